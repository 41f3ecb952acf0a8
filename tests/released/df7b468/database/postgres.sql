CREATE TABLE public.alembic_version (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.courses (
    id integer NOT NULL,
    platform_id integer NOT NULL,
    context_id text NOT NULL,
    title text NOT NULL,
    roster_url text NOT NULL
);
CREATE SEQUENCE public.courses_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.courses_id_seq OWNED BY public.courses.id;
CREATE TABLE public.deployments (
    platform_id integer NOT NULL,
    name text NOT NULL
);
CREATE TABLE public.grades (
    work_id integer NOT NULL,
    score double precision NOT NULL,
    submitted_at double precision NOT NULL,
    sent_score double precision,
    last_stamp double precision NOT NULL,
    next_try double precision,
    claimed_until double precision NOT NULL,
    tries integer NOT NULL,
    error text NOT NULL
);
CREATE TABLE public.invitations (
    digest text NOT NULL,
    tries_left integer NOT NULL,
    expires double precision NOT NULL
);
CREATE TABLE public.links (
    id integer NOT NULL,
    course_id integer NOT NULL,
    resource_link_id text NOT NULL,
    title text NOT NULL,
    carried json NOT NULL,
    edits json NOT NULL,
    line_item_url text NOT NULL,
    line_items_url text NOT NULL,
    column_claimed_until double precision NOT NULL
);
CREATE SEQUENCE public.links_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.links_id_seq OWNED BY public.links.id;
CREATE TABLE public.logins (
    state_digest text NOT NULL,
    platform_id integer NOT NULL,
    nonce text NOT NULL,
    binding_digest text NOT NULL,
    storage_target text NOT NULL,
    deployment text NOT NULL,
    target_host text NOT NULL,
    expires double precision NOT NULL
);
CREATE TABLE public.platforms (
    id integer NOT NULL,
    issuer text NOT NULL,
    client_id text NOT NULL,
    auth_url text NOT NULL,
    token_url text NOT NULL,
    jwks_url text NOT NULL
);
CREATE SEQUENCE public.platforms_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.platforms_id_seq OWNED BY public.platforms.id;
CREATE TABLE public.sources (
    id text NOT NULL,
    platform_id integer,
    course_id integer,
    title text NOT NULL,
    filename text NOT NULL,
    content bytea NOT NULL
);
CREATE TABLE public.students (
    id integer NOT NULL,
    course_id integer NOT NULL,
    subject text NOT NULL,
    name text NOT NULL,
    is_test boolean NOT NULL
);
CREATE SEQUENCE public.students_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.students_id_seq OWNED BY public.students.id;
CREATE TABLE public.submissions (
    work_id integer NOT NULL,
    number integer NOT NULL,
    seed integer NOT NULL,
    entries json NOT NULL,
    score double precision NOT NULL,
    marks json NOT NULL,
    submitted_at double precision NOT NULL
);
CREATE TABLE public.tool_keys (
    kid text NOT NULL,
    private_pem text NOT NULL,
    signs_from double precision NOT NULL
);
CREATE TABLE public.visits (
    digest text NOT NULL,
    course_id integer NOT NULL,
    link_id integer,
    student_id integer,
    role text NOT NULL,
    platform_due double precision,
    deep_linking json NOT NULL,
    expires double precision NOT NULL
);
CREATE TABLE public.works (
    id integer NOT NULL,
    link_id integer NOT NULL,
    student_id integer NOT NULL,
    source_id text NOT NULL,
    seed integer NOT NULL,
    draft json NOT NULL,
    platform_due double precision,
    saw_solution boolean NOT NULL,
    extra_attempts integer NOT NULL,
    granted_through integer NOT NULL
);
CREATE SEQUENCE public.works_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.works_id_seq OWNED BY public.works.id;
ALTER TABLE ONLY public.courses ALTER COLUMN id SET DEFAULT nextval('public.courses_id_seq'::regclass);
ALTER TABLE ONLY public.links ALTER COLUMN id SET DEFAULT nextval('public.links_id_seq'::regclass);
ALTER TABLE ONLY public.platforms ALTER COLUMN id SET DEFAULT nextval('public.platforms_id_seq'::regclass);
ALTER TABLE ONLY public.students ALTER COLUMN id SET DEFAULT nextval('public.students_id_seq'::regclass);
ALTER TABLE ONLY public.works ALTER COLUMN id SET DEFAULT nextval('public.works_id_seq'::regclass);
INSERT INTO public.alembic_version VALUES ('0001');
INSERT INTO public.courses VALUES (1, 1, '2', 'Structural Mechanics', 'https://lms.invalid/roster');
INSERT INTO public.deployments VALUES (1, '1');
INSERT INTO public.grades VALUES (2, 0.5, 1798108009.6649218, 0.5, 1798108010.2116284, NULL, 0, 0, '');
INSERT INTO public.grades VALUES (6, 0.5, 1798108010.015207, 0.5, 1798108010.2413702, NULL, 0, 0, '');
INSERT INTO public.grades VALUES (4, 0.9, 1798108009.8662271, 0.9, 1798108010.2628133, NULL, 0, 0, '');
INSERT INTO public.grades VALUES (1, 1, 1798108009.5726762, 1, 1798108010.2873724, NULL, 0, 0, '');
INSERT INTO public.grades VALUES (7, 0.375, 1798108010.3960018, NULL, 1798108010.489959, NULL, 0, 1, 'lms.invalid answered 400: Incorrect score received. Moodle says this of a non-student, such as a teacher who has switched to the student role.');
INSERT INTO public.grades VALUES (8, 0.6, 1798108010.6096728, NULL, 0, 0, 0, 0, '');
INSERT INTO public.links VALUES (1, 1, '1', 'A two-bar bracket', '{"exercise": "truss-two-bars", "points": "10", "attempts": "3", "due": "2999-01-31T17:00:00+00:00", "solution": "finished"}', '{}', 'https://lms.invalid/lineitems/2/lineitem?type_id=1', 'https://lms.invalid/lineitems?type_id=1', 0);
INSERT INTO public.links VALUES (3, 1, '5', 'A cantilever with a uniform load', '{"exercise": "cantilever-uniform-load", "points": "5", "attempts": "1", "solution": "never"}', '{}', 'https://lms.invalid/lineitems/6/lineitem?type_id=1', 'https://lms.invalid/lineitems?type_id=1', 0);
INSERT INTO public.links VALUES (2, 1, '3', 'The stiffness of a bracket', '{"upload": "457c769f39d8644199c0e5bdbcfbc85b", "points": "20", "attempts": "2", "solution": "finished"}', '{"upload": "457c769f39d8644199c0e5bdbcfbc85b", "points": "20", "attempts": "4", "solution": "finished"}', 'https://lms.invalid/lineitems/4/lineitem?type_id=1', 'https://lms.invalid/lineitems?type_id=1', 0);
INSERT INTO public.platforms VALUES (1, 'https://lms.invalid', 'released', 'https://lms.invalid/auth', 'https://lms.invalid/token', 'https://lms.invalid/jwks');
INSERT INTO public.sources VALUES ('457c769f39d8644199c0e5bdbcfbc85b', 1, 1, 'The stiffness of a bracket', 'bracket.csv', '\x45786572636973650a7469746c652c5468652073746966666e657373206f66206120627261636b65740a70726f6d70742c54686520627261636b657420636172726965732050203d207b507d2e2046696e6420746865206465666c656374696f6e206f6620432e0a73746570732c666f726365733b20756e697420666f726365733b2070726f64756374733b20616e737765720a746f6c6572616e63652c31250a776569676874732c616e73776572203d20330a73746570206b205b6b4e2f6d6d5d2c53746966666e657373203d20502f760a6d697374616b65206b2c546861742069732074686520666c65786962696c6974792e203d20762f500a0a506172616d65746572730a73796d626f6c2c756e69742c6d696e2c6d61782c737465702c63686f696365730a502c6b4e2c32302c36302c352c0a682c6d2c2c2c2c312e353b20323b20330a0a4e6f6465730a6e6f64652c78205b6d5d2c79205b6d5d0a412c302c680a422c302c300a432c342c300a0a4d656d626572730a6d656d6265722c66726f6d2c746f2c45205b4750615d2c41205b6d6d5e325d0a41432c412c432c3230302c3830300a42432c422c432c3230302c313630300a0a537570706f7274730a6e6f64652c747970650a412c70696e0a422c70696e0a0a4c6f6164730a6e6f64652c46790a432c2d500a0a46696e640a6e616d652c7175616e746974792c6e6f64652c646972656374696f6e0a762c6465666c656374696f6e2c432c646f776e0a');
INSERT INTO public.sources VALUES ('333bbb4dd9816de16a26fa8b4c2721715065adcde6a24cc2621e993631df58ac', NULL, NULL, 'A two-bar bracket', 'truss-two-bars.csv', '\x45786572636973650a7469746c652c412074776f2d62617220627261636b65740a746f7069632c4465666c656374696f6e73206f6620747275737365730a70726f6d70742c412074696520414320616e64206120686f72697a6f6e74616c2073747275742042432063617272792050203d207b507d20617420432e20426f746820617265206f6620737465656c2e0a70726f6d70742c46696e642074686520766572746963616c206465666c656374696f6e206f6620432062792074686520756e69742d6c6f6164206d6574686f642e0a73746570732c22666f726365732c20756e697420666f726365732c2070726f64756374732c20616e73776572220a0a506172616d65746572730a73796d626f6c2c756e69742c6d696e2c6d61782c737465702c63686f696365730a502c6b4e2c32302c36302c350a612c6d2c312e362c322e382c302e340a682c6d2c2c2c2c302e393b20312e323b20312e350a41312c6d6dc2b22c3630302c313030302c3130300a41322c6d6dc2b22c313230302c323030302c3230300a0a4e6f6465730a6e6f64652c78205b6d5d2c79205b6d5d0a412c302c680a422c302c300a432c612c300a0a4d656d626572730a6d656d6265722c66726f6d2c746f2c45205b4750615d2c410a41432c412c432c3230302c41310a42432c422c432c3230302c41320a0a537570706f7274730a6e6f64652c747970650a412c70696e0a422c70696e0a0a4c6f6164730a6e6f64652c46790a432c2d500a0a46696e640a6e616d652c7175616e746974792c6e6f64652c646972656374696f6e0a762c6465666c656374696f6e2c432c646f776e0a');
INSERT INTO public.sources VALUES ('6d38c23cd7016fd76d789e1a32410e6b93ab2f5931231ec531e199c344f0bede', NULL, NULL, 'A cantilever with a uniform load', 'cantilever-uniform-load.csv', '\x45786572636973650a7469746c652c412063616e74696c657665722077697468206120756e69666f726d206c6f61640a746f7069632c4465666c656374696f6e73206f66206265616d7320616e64206672616d65730a70726f6d70742c22412063616e74696c65766572206f66206c656e677468207b6d7d4c20616e642062656e64696e672073746966666e657373204549206973206275696c7420696e20617420422e2049742063617272696573206120756e69666f726d206c6f616420772c20616e64206120666f726365206f66207b6e7d774c20617420697473206672656520656e6420412e220a70726f6d70742c2246696e6420746865206465666c656374696f6e206f6620412e205468652074776f206c6f616473207368617265207468652073796d626f6c20772c20736f20646966666572656e74696174652077697468207265737065637420746f20612064756d6d79206c6f616420512c206e6f7420746f20772e220a73746570732c22666f726365732c20756e697420666f726365732c2070726f64756374732c20616e73776572220a0a506172616d65746572730a73796d626f6c2c63686f696365730a6e2c323b20333b20343b20353b20363b20370a6d2c323b20333b20343b20353b20360a0a4e6f6465730a6e6f64652c780a412c300a422c6d2a4c0a0a4d656d626572730a6d656d6265722c66726f6d2c746f2c45490a41422c412c422c45490a0a537570706f7274730a6e6f64652c747970650a422c66697865640a0a4c6f6164730a6e6f64652c6d656d6265722c46792c77790a412c2c2d6e2a772a4c2c0a2c41422c2c2d770a0a46696e640a6e616d652c7175616e746974792c6e6f64652c646972656374696f6e0a762c6465666c656374696f6e2c412c646f776e0a');
INSERT INTO public.students VALUES (1, 1, 's1', 'Student 1', false);
INSERT INTO public.students VALUES (2, 1, 's2', 'Student 2', false);
INSERT INTO public.students VALUES (3, 1, 's3', 'Student 3', false);
INSERT INTO public.students VALUES (4, 1, 's4', 'Student 4', false);
INSERT INTO public.submissions VALUES (1, 1, 145272509, '{"force:AC": "85.29", "force:BC": "-77.7778", "unit v:AC": "2.43686", "unit v:BC": "-2.22222", "product v:AC": "3.79856", "product v:BC": "0.864198", "answer:v": "98765"}', 0.75, '{"force:AC": {"label": "N in AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "force:BC": {"label": "N in BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "unit v:AC": {"label": "\u2202N/\u2202Q in AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "unit v:BC": {"label": "\u2202N/\u2202Q in BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "product v:AC": {"label": "Product for AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "product v:BC": {"label": "Product for BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "answer:v": {"label": "Deflection of C, down", "verdict": "wrong", "marks": 0.0, "out_of": 2.0, "feedback": "This is not right.", "mistake": ""}}', 1798108009.5362358);
INSERT INTO public.submissions VALUES (1, 2, 145272509, '{"force:AC": "85.29", "force:BC": "-77.7778", "unit v:AC": "2.43686", "unit v:BC": "-2.22222", "product v:AC": "3.79856", "product v:BC": "0.864198", "answer:v": "4.66276"}', 1, '{"force:AC": {"label": "N in AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "force:BC": {"label": "N in BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "unit v:AC": {"label": "\u2202N/\u2202Q in AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "unit v:BC": {"label": "\u2202N/\u2202Q in BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "product v:AC": {"label": "Product for AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "product v:BC": {"label": "Product for BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "answer:v": {"label": "Deflection of C, down", "verdict": "right", "marks": 2.0, "out_of": 2.0, "feedback": "", "mistake": ""}}', 1798108009.5726762);
INSERT INTO public.submissions VALUES (2, 1, 612178002, '{"force:AC": "50.9932", "force:BC": "-44.4444", "unit v:AC": "2.03973", "unit v:BC": "-1.77778"}', 0.5, '{"force:AC": {"label": "N in AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "force:BC": {"label": "N in BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "unit v:AC": {"label": "\u2202N/\u2202Q in AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "unit v:BC": {"label": "\u2202N/\u2202Q in BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "product v:AC": {"label": "Product for AC", "verdict": "blank", "marks": 0.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "product v:BC": {"label": "Product for BC", "verdict": "blank", "marks": 0.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "answer:v": {"label": "Deflection of C, down", "verdict": "blank", "marks": 0.0, "out_of": 2.0, "feedback": "", "mistake": ""}}', 1798108009.6649218);
INSERT INTO public.submissions VALUES (4, 1, 862425548, '{"force:AC": "41.6667", "force:BC": "-33.3333", "unit v:AC": "1.66667", "unit v:BC": "-1.33333", "product v:AC": "2.17014", "product v:BC": "0.555556", "answer:v": "2.72569", "typed:k": "98765"}', 0.9, '{"force:AC": {"label": "N in AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "force:BC": {"label": "N in BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "unit v:AC": {"label": "\u2202N/\u2202Q in AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "unit v:BC": {"label": "\u2202N/\u2202Q in BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "product v:AC": {"label": "Product for AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "product v:BC": {"label": "Product for BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "answer:v": {"label": "Deflection of C, down", "verdict": "right", "marks": 3.0, "out_of": 3.0, "feedback": "", "mistake": ""}, "typed:k": {"label": "Stiffness, k", "verdict": "wrong", "marks": 0.0, "out_of": 1.0, "feedback": "This is not right.", "mistake": ""}}', 1798108009.8662271);
INSERT INTO public.submissions VALUES (6, 1, 68760436, '{"force:AB/M1": "-w*x*(7*L + x/2)", "unit v:AB/M1": "-x", "answer:v": "w L^4/EI"}', 0.5, '{"force:AB/M1": {"label": "M in AB (M at x from A, 0 to 4L)", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "unit v:AB/M1": {"label": "\u2202M/\u2202Q in AB (M at x from A, 0 to 4L)", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "answer:v": {"label": "Deflection of A, down", "verdict": "wrong", "marks": 0.0, "out_of": 2.0, "feedback": "This is not right.", "mistake": ""}}', 1798108010.015207);
INSERT INTO public.submissions VALUES (7, 1, 274878287, '{"force:AC": "63.4648", "force:BC": "-58.3333", "unit v:AC": "2.53859"}', 0.375, '{"force:AC": {"label": "N in AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "force:BC": {"label": "N in BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "unit v:AC": {"label": "\u2202N/\u2202Q in AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "unit v:BC": {"label": "\u2202N/\u2202Q in BC", "verdict": "blank", "marks": 0.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "product v:AC": {"label": "Product for AC", "verdict": "blank", "marks": 0.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "product v:BC": {"label": "Product for BC", "verdict": "blank", "marks": 0.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "answer:v": {"label": "Deflection of C, down", "verdict": "blank", "marks": 0.0, "out_of": 2.0, "feedback": "", "mistake": ""}}', 1798108010.3960018);
INSERT INTO public.submissions VALUES (8, 1, 127614242, '{"force:AC": "66.6667", "force:BC": "-53.3333", "unit v:AC": "1.66667", "unit v:BC": "-1.33333", "product v:AC": "3.47222", "product v:BC": "0.888889"}', 0.6, '{"force:AC": {"label": "N in AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "force:BC": {"label": "N in BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "unit v:AC": {"label": "\u2202N/\u2202Q in AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "unit v:BC": {"label": "\u2202N/\u2202Q in BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "product v:AC": {"label": "Product for AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "product v:BC": {"label": "Product for BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "answer:v": {"label": "Deflection of C, down", "verdict": "blank", "marks": 0.0, "out_of": 3.0, "feedback": "", "mistake": ""}, "typed:k": {"label": "Stiffness, k", "verdict": "blank", "marks": 0.0, "out_of": 1.0, "feedback": "", "mistake": ""}}', 1798108010.6096728);
INSERT INTO public.visits VALUES ('97017290e5fc2ed7a605e80b8dbf87011430ba54ebfcf60d7e6dc57bf811d928', 1, NULL, NULL, 'teacher', NULL, '{"deployment": "1", "return_url": "https://lms.invalid/return?course=2", "multiple": true, "data": null}', 1798136808.9687514);
INSERT INTO public.visits VALUES ('87984d96bdc947509e15eed88caa698ca5e4d56a918b00eb69ea73939e411fb4', 1, 1, 1, 'student', NULL, '{}', 1798136809.280052);
INSERT INTO public.visits VALUES ('4244e55e3a0aade62d28c2573d07c90a7d25c8dd905441076468c492daa77480', 1, 1, 2, 'student', NULL, '{}', 1798136809.6200688);
INSERT INTO public.visits VALUES ('3e13557aac1e9062dacbac050ccfef3499c4e9fd7c266f3b75732ac05f19db7d', 1, 1, 3, 'student', NULL, '{}', 1798136809.720125);
INSERT INTO public.visits VALUES ('8df76595d902b1c289685581242446d492dd66df7061fe3c9b39fee1e1647a00', 1, 2, 1, 'student', NULL, '{}', 1798136809.8377316);
INSERT INTO public.visits VALUES ('47ccddc77afbdd9aeceb62aaee6402a7f7eb9e0621da99afce69c6677c0a0baf', 1, 2, 2, 'student', NULL, '{}', 1798136809.922027);
INSERT INTO public.visits VALUES ('1ac9a51099bcd06131b9772dab4d7fbdf4adca89f062e40ff0b019785a24d9ab', 1, 3, 1, 'student', NULL, '{}', 1798136809.9803755);
INSERT INTO public.visits VALUES ('2232e51b003ad789b8f484b375a6cb490efa20fa051bcb369024c24e45604b89', 1, 3, NULL, 'teacher', NULL, '{}', 1798136810.0628932);
INSERT INTO public.visits VALUES ('e7ef99e8049941b4003c5cdfdb15413c891969a7a251aa9ef4c92bee2c20c0c7', 1, 2, NULL, 'teacher', NULL, '{}', 1798136810.1636508);
INSERT INTO public.visits VALUES ('3e87d8a597aaf529002cadd506c178476cb47e729b8f626bfc2a72da914dba05', 1, 1, 4, 'student', NULL, '{}', 1798136810.3402395);
INSERT INTO public.visits VALUES ('88fd6b969e606f937818762ecdd5f65c1fee93df0d868cbdec443008e3b7a6ec', 1, 2, 3, 'student', NULL, '{}', 1798136810.557205);
INSERT INTO public.visits VALUES ('01cae0072e3451c8cf983990d45ee2d104f66d1f8e4abe6b2ea96dccaa977cff', 1, 1, NULL, 'teacher', NULL, '{}', 1798136810.6954994);
INSERT INTO public.visits VALUES ('0e77e04c1de731f7e33186889034cebf0356987591ec4faae44bdf2a99cda109', 1, 2, NULL, 'teacher', NULL, '{}', 1798136810.7995656);
INSERT INTO public.visits VALUES ('5325586875a318fa60ebe0d64c84f04d8a41cb344b9a6cfeb02a2f8e9e485c46', 1, 3, NULL, 'teacher', NULL, '{}', 1798136810.8631291);
INSERT INTO public.visits VALUES ('9fc21c77460089089894f348927158cdb17a6c3519ab01d4a5dc40c9e0bb60f1', 1, 1, 1, 'student', NULL, '{}', 1798136810.9053447);
INSERT INTO public.visits VALUES ('266f1439e7783d12c41bb240f3fece3daea3a422f12e430f5e130eb935e010dd', 1, 1, 2, 'student', NULL, '{}', 1798136810.9574237);
INSERT INTO public.visits VALUES ('10776675c723ace9dc3189f42ea27b036981f43a5a43b6bbd06cb6731354af6e', 1, 1, 3, 'student', NULL, '{}', 1798136811.0311918);
INSERT INTO public.visits VALUES ('b60ab401774ba4df88672b86f5af5393159dbebb6ff43199188d8088c6b839da', 1, 2, 1, 'student', NULL, '{}', 1798136811.0878606);
INSERT INTO public.visits VALUES ('a1e8e1ae814a535319ff5c6c312348e83ffbd754c931e5e63b321cd026cc8f93', 1, 2, 2, 'student', NULL, '{}', 1798136811.1459267);
INSERT INTO public.visits VALUES ('b9dc8bf2c8ea2f0777b1ee43dcf50a687d1089dd61a843328698abd4a152f26e', 1, 3, 1, 'student', NULL, '{}', 1798136811.1939316);
INSERT INTO public.visits VALUES ('a1057e36b390f75aaa33b87c88f4669707f60e216b1686d36e5010b3c2cd2915', 1, 1, 4, 'student', NULL, '{}', 1798136811.2424533);
INSERT INTO public.visits VALUES ('5018adddabdd390a6448de8c36247981eb2bdc6bcf90aa39d6e67b37ed45addb', 1, 2, 3, 'student', NULL, '{}', 1798136811.2919993);
INSERT INTO public.works VALUES (1, 1, 1, '333bbb4dd9816de16a26fa8b4c2721715065adcde6a24cc2621e993631df58ac', 145272509, '{"force:AC": "85.29", "force:BC": "-77.7778", "unit v:AC": "2.43686", "unit v:BC": "-2.22222", "product v:AC": "3.79856", "product v:BC": "0.864198", "answer:v": "4.66276"}', NULL, false, 0, 0);
INSERT INTO public.works VALUES (2, 1, 2, '333bbb4dd9816de16a26fa8b4c2721715065adcde6a24cc2621e993631df58ac', 612178002, '{"force:AC": "50.9932", "force:BC": "-44.4444", "unit v:AC": "2.03973", "unit v:BC": "-1.77778", "product v:AC": "0.954706"}', NULL, false, 0, 0);
INSERT INTO public.works VALUES (3, 1, 3, '333bbb4dd9816de16a26fa8b4c2721715065adcde6a24cc2621e993631df58ac', 910925047, '{"force:AC": "94.3398", "force:BC": "-80"}', NULL, false, 0, 0);
INSERT INTO public.works VALUES (4, 2, 1, '457c769f39d8644199c0e5bdbcfbc85b', 862425548, '{"force:AC": "41.6667", "force:BC": "-33.3333", "unit v:AC": "1.66667", "unit v:BC": "-1.33333", "product v:AC": "2.17014", "product v:BC": "0.555556", "answer:v": "2.72569", "typed:k": "98765"}', NULL, false, 0, 0);
INSERT INTO public.works VALUES (5, 2, 2, '457c769f39d8644199c0e5bdbcfbc85b', 821096753, '{"force:AC": "170.88", "force:BC": "-160", "unit v:AC": "2.848"}', NULL, false, 0, 0);
INSERT INTO public.works VALUES (6, 3, 1, '6d38c23cd7016fd76d789e1a32410e6b93ab2f5931231ec531e199c344f0bede', 68760436, '{"force:AB/M1": "-w*x*(7*L + x/2)", "unit v:AB/M1": "-x", "answer:v": "w L^4/EI"}', NULL, false, 1, 2);
INSERT INTO public.works VALUES (7, 1, 4, '333bbb4dd9816de16a26fa8b4c2721715065adcde6a24cc2621e993631df58ac', 274878287, '{"force:AC": "63.4648", "force:BC": "-58.3333", "unit v:AC": "2.53859"}', NULL, false, 0, 0);
INSERT INTO public.works VALUES (8, 2, 3, '457c769f39d8644199c0e5bdbcfbc85b', 127614242, '{"force:AC": "66.6667", "force:BC": "-53.3333", "unit v:AC": "1.66667", "unit v:BC": "-1.33333", "product v:AC": "3.47222", "product v:BC": "0.888889"}', NULL, false, 0, 0);
SELECT pg_catalog.setval('public.courses_id_seq', 1, true);
SELECT pg_catalog.setval('public.links_id_seq', 3, true);
SELECT pg_catalog.setval('public.platforms_id_seq', 1, true);
SELECT pg_catalog.setval('public.students_id_seq', 4, true);
SELECT pg_catalog.setval('public.works_id_seq', 8, true);
ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.courses
    ADD CONSTRAINT pk_courses PRIMARY KEY (id);
ALTER TABLE ONLY public.deployments
    ADD CONSTRAINT pk_deployments PRIMARY KEY (platform_id, name);
ALTER TABLE ONLY public.grades
    ADD CONSTRAINT pk_grades PRIMARY KEY (work_id);
ALTER TABLE ONLY public.invitations
    ADD CONSTRAINT pk_invitations PRIMARY KEY (digest);
ALTER TABLE ONLY public.links
    ADD CONSTRAINT pk_links PRIMARY KEY (id);
ALTER TABLE ONLY public.logins
    ADD CONSTRAINT pk_logins PRIMARY KEY (state_digest);
ALTER TABLE ONLY public.platforms
    ADD CONSTRAINT pk_platforms PRIMARY KEY (id);
ALTER TABLE ONLY public.sources
    ADD CONSTRAINT pk_sources PRIMARY KEY (id);
ALTER TABLE ONLY public.students
    ADD CONSTRAINT pk_students PRIMARY KEY (id);
ALTER TABLE ONLY public.submissions
    ADD CONSTRAINT pk_submissions PRIMARY KEY (work_id, number);
ALTER TABLE ONLY public.tool_keys
    ADD CONSTRAINT pk_tool_keys PRIMARY KEY (kid);
ALTER TABLE ONLY public.visits
    ADD CONSTRAINT pk_visits PRIMARY KEY (digest);
ALTER TABLE ONLY public.works
    ADD CONSTRAINT pk_works PRIMARY KEY (id);
ALTER TABLE ONLY public.courses
    ADD CONSTRAINT uq_courses_platform_id UNIQUE (platform_id, context_id);
ALTER TABLE ONLY public.links
    ADD CONSTRAINT uq_links_course_id UNIQUE (course_id, resource_link_id);
ALTER TABLE ONLY public.platforms
    ADD CONSTRAINT uq_platforms_issuer UNIQUE (issuer, client_id);
ALTER TABLE ONLY public.students
    ADD CONSTRAINT uq_students_course_id UNIQUE (course_id, subject);
ALTER TABLE ONLY public.works
    ADD CONSTRAINT uq_works_link_id UNIQUE (link_id, student_id);
CREATE INDEX ix_grades_next_try ON public.grades USING btree (next_try);
CREATE INDEX ix_logins_expires ON public.logins USING btree (expires);
CREATE INDEX ix_visits_expires ON public.visits USING btree (expires);
CREATE INDEX ix_works_student_id ON public.works USING btree (student_id);
ALTER TABLE ONLY public.courses
    ADD CONSTRAINT fk_courses_platform_id FOREIGN KEY (platform_id) REFERENCES public.platforms(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.deployments
    ADD CONSTRAINT fk_deployments_platform_id FOREIGN KEY (platform_id) REFERENCES public.platforms(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.grades
    ADD CONSTRAINT fk_grades_work_id FOREIGN KEY (work_id) REFERENCES public.works(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.links
    ADD CONSTRAINT fk_links_course_id FOREIGN KEY (course_id) REFERENCES public.courses(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.logins
    ADD CONSTRAINT fk_logins_platform_id FOREIGN KEY (platform_id) REFERENCES public.platforms(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.sources
    ADD CONSTRAINT fk_sources_course_id FOREIGN KEY (course_id) REFERENCES public.courses(id) ON DELETE SET NULL;
ALTER TABLE ONLY public.sources
    ADD CONSTRAINT fk_sources_platform_id FOREIGN KEY (platform_id) REFERENCES public.platforms(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.students
    ADD CONSTRAINT fk_students_course_id FOREIGN KEY (course_id) REFERENCES public.courses(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.submissions
    ADD CONSTRAINT fk_submissions_work_id FOREIGN KEY (work_id) REFERENCES public.works(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.visits
    ADD CONSTRAINT fk_visits_course_id FOREIGN KEY (course_id) REFERENCES public.courses(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.visits
    ADD CONSTRAINT fk_visits_link_id FOREIGN KEY (link_id) REFERENCES public.links(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.visits
    ADD CONSTRAINT fk_visits_student_id FOREIGN KEY (student_id) REFERENCES public.students(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.works
    ADD CONSTRAINT fk_works_link_id FOREIGN KEY (link_id) REFERENCES public.links(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.works
    ADD CONSTRAINT fk_works_source_id FOREIGN KEY (source_id) REFERENCES public.sources(id);
ALTER TABLE ONLY public.works
    ADD CONSTRAINT fk_works_student_id FOREIGN KEY (student_id) REFERENCES public.students(id) ON DELETE CASCADE;
