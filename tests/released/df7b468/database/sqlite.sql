BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0001');
CREATE TABLE courses (
	id INTEGER NOT NULL, 
	platform_id INTEGER NOT NULL, 
	context_id TEXT NOT NULL, 
	title TEXT NOT NULL, 
	roster_url TEXT NOT NULL, 
	CONSTRAINT pk_courses PRIMARY KEY (id), 
	CONSTRAINT fk_courses_platform_id FOREIGN KEY(platform_id) REFERENCES platforms (id) ON DELETE CASCADE, 
	CONSTRAINT uq_courses_platform_id UNIQUE (platform_id, context_id)
);
INSERT INTO "courses" VALUES(1,1,'2','Structural Mechanics','https://lms.invalid/roster');
CREATE TABLE deployments (
	platform_id INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	CONSTRAINT pk_deployments PRIMARY KEY (platform_id, name), 
	CONSTRAINT fk_deployments_platform_id FOREIGN KEY(platform_id) REFERENCES platforms (id) ON DELETE CASCADE
);
INSERT INTO "deployments" VALUES(1,'1');
CREATE TABLE grades (
	work_id INTEGER NOT NULL, 
	score DOUBLE NOT NULL, 
	submitted_at DOUBLE NOT NULL, 
	sent_score DOUBLE, 
	last_stamp DOUBLE NOT NULL, 
	next_try DOUBLE, 
	claimed_until DOUBLE NOT NULL, 
	tries INTEGER NOT NULL, 
	error TEXT NOT NULL, 
	CONSTRAINT pk_grades PRIMARY KEY (work_id), 
	CONSTRAINT fk_grades_work_id FOREIGN KEY(work_id) REFERENCES works (id) ON DELETE CASCADE
);
INSERT INTO "grades" VALUES(1,1.0,1.79810800534320282934e+09,1.0,1.79810800751030898099e+09,NULL,0.0,0,'');
INSERT INTO "grades" VALUES(2,0.5,1.79810800550372576716e+09,0.5,1.79810800740045928958e+09,NULL,0.0,0,'');
INSERT INTO "grades" VALUES(4,0.9,1.79810800611103892331e+09,0.9,1.79810800746629476541e+09,NULL,0.0,0,'');
INSERT INTO "grades" VALUES(6,0.5,1.79810800713843774796e+09,0.5,1.79810800748584198949e+09,NULL,0.0,0,'');
INSERT INTO "grades" VALUES(7,0.375,1.79810800765921950336e+09,NULL,1.79810800771309542648e+09,NULL,0.0,1,'lms.invalid answered 400: Incorrect score received. Moodle says this of a non-student, such as a teacher who has switched to the student role.');
INSERT INTO "grades" VALUES(8,0.6,1.79810800791620135309e+09,NULL,0.0,0.0,0.0,0,'');
CREATE TABLE invitations (
	digest TEXT NOT NULL, 
	tries_left INTEGER NOT NULL, 
	expires DOUBLE NOT NULL, 
	CONSTRAINT pk_invitations PRIMARY KEY (digest)
);
CREATE TABLE links (
	id INTEGER NOT NULL, 
	course_id INTEGER NOT NULL, 
	resource_link_id TEXT NOT NULL, 
	title TEXT NOT NULL, 
	carried JSON NOT NULL, 
	edits JSON NOT NULL, 
	line_item_url TEXT NOT NULL, 
	line_items_url TEXT NOT NULL, 
	column_claimed_until DOUBLE NOT NULL, 
	CONSTRAINT pk_links PRIMARY KEY (id), 
	CONSTRAINT fk_links_course_id FOREIGN KEY(course_id) REFERENCES courses (id) ON DELETE CASCADE, 
	CONSTRAINT uq_links_course_id UNIQUE (course_id, resource_link_id)
);
INSERT INTO "links" VALUES(1,1,'1','A two-bar bracket','{"exercise": "truss-two-bars", "points": "10", "attempts": "3", "due": "2999-01-31T17:00:00+00:00", "solution": "finished"}','{}','https://lms.invalid/lineitems/2/lineitem?type_id=1','https://lms.invalid/lineitems?type_id=1',0.0);
INSERT INTO "links" VALUES(2,1,'3','The stiffness of a bracket','{"upload": "457c769f39d8644199c0e5bdbcfbc85b", "points": "20", "attempts": "2", "solution": "finished"}','{"upload": "457c769f39d8644199c0e5bdbcfbc85b", "points": "20", "attempts": "4", "solution": "finished"}','https://lms.invalid/lineitems/4/lineitem?type_id=1','https://lms.invalid/lineitems?type_id=1',0.0);
INSERT INTO "links" VALUES(3,1,'5','A cantilever with a uniform load','{"exercise": "cantilever-uniform-load", "points": "5", "attempts": "1", "solution": "never"}','{}','https://lms.invalid/lineitems/6/lineitem?type_id=1','https://lms.invalid/lineitems?type_id=1',0.0);
CREATE TABLE logins (
	state_digest TEXT NOT NULL, 
	platform_id INTEGER NOT NULL, 
	nonce TEXT NOT NULL, 
	binding_digest TEXT NOT NULL, 
	storage_target TEXT NOT NULL, 
	deployment TEXT NOT NULL, 
	target_host TEXT NOT NULL, 
	expires DOUBLE NOT NULL, 
	CONSTRAINT pk_logins PRIMARY KEY (state_digest), 
	CONSTRAINT fk_logins_platform_id FOREIGN KEY(platform_id) REFERENCES platforms (id) ON DELETE CASCADE
);
CREATE TABLE platforms (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	issuer TEXT NOT NULL, 
	client_id TEXT NOT NULL, 
	auth_url TEXT NOT NULL, 
	token_url TEXT NOT NULL, 
	jwks_url TEXT NOT NULL, 
	CONSTRAINT uq_platforms_issuer UNIQUE (issuer, client_id)
);
INSERT INTO "platforms" VALUES(1,'https://lms.invalid','released','https://lms.invalid/auth','https://lms.invalid/token','https://lms.invalid/jwks');
CREATE TABLE sources (
	id TEXT NOT NULL, 
	platform_id INTEGER, 
	course_id INTEGER, 
	title TEXT NOT NULL, 
	filename TEXT NOT NULL, 
	content BLOB NOT NULL, 
	CONSTRAINT pk_sources PRIMARY KEY (id), 
	CONSTRAINT fk_sources_course_id FOREIGN KEY(course_id) REFERENCES courses (id) ON DELETE SET NULL, 
	CONSTRAINT fk_sources_platform_id FOREIGN KEY(platform_id) REFERENCES platforms (id) ON DELETE CASCADE
);
INSERT INTO "sources" VALUES('457c769f39d8644199c0e5bdbcfbc85b',1,1,'The stiffness of a bracket','bracket.csv',X'45786572636973650A7469746C652C5468652073746966666E657373206F66206120627261636B65740A70726F6D70742C54686520627261636B657420636172726965732050203D207B507D2E2046696E6420746865206465666C656374696F6E206F6620432E0A73746570732C666F726365733B20756E697420666F726365733B2070726F64756374733B20616E737765720A746F6C6572616E63652C31250A776569676874732C616E73776572203D20330A73746570206B205B6B4E2F6D6D5D2C53746966666E657373203D20502F760A6D697374616B65206B2C546861742069732074686520666C65786962696C6974792E203D20762F500A0A506172616D65746572730A73796D626F6C2C756E69742C6D696E2C6D61782C737465702C63686F696365730A502C6B4E2C32302C36302C352C0A682C6D2C2C2C2C312E353B20323B20330A0A4E6F6465730A6E6F64652C78205B6D5D2C79205B6D5D0A412C302C680A422C302C300A432C342C300A0A4D656D626572730A6D656D6265722C66726F6D2C746F2C45205B4750615D2C41205B6D6D5E325D0A41432C412C432C3230302C3830300A42432C422C432C3230302C313630300A0A537570706F7274730A6E6F64652C747970650A412C70696E0A422C70696E0A0A4C6F6164730A6E6F64652C46790A432C2D500A0A46696E640A6E616D652C7175616E746974792C6E6F64652C646972656374696F6E0A762C6465666C656374696F6E2C432C646F776E0A');
INSERT INTO "sources" VALUES('333bbb4dd9816de16a26fa8b4c2721715065adcde6a24cc2621e993631df58ac',NULL,NULL,'A two-bar bracket','truss-two-bars.csv',X'45786572636973650A7469746C652C412074776F2D62617220627261636B65740A746F7069632C4465666C656374696F6E73206F6620747275737365730A70726F6D70742C412074696520414320616E64206120686F72697A6F6E74616C2073747275742042432063617272792050203D207B507D20617420432E20426F746820617265206F6620737465656C2E0A70726F6D70742C46696E642074686520766572746963616C206465666C656374696F6E206F6620432062792074686520756E69742D6C6F6164206D6574686F642E0A73746570732C22666F726365732C20756E697420666F726365732C2070726F64756374732C20616E73776572220A0A506172616D65746572730A73796D626F6C2C756E69742C6D696E2C6D61782C737465702C63686F696365730A502C6B4E2C32302C36302C350A612C6D2C312E362C322E382C302E340A682C6D2C2C2C2C302E393B20312E323B20312E350A41312C6D6DC2B22C3630302C313030302C3130300A41322C6D6DC2B22C313230302C323030302C3230300A0A4E6F6465730A6E6F64652C78205B6D5D2C79205B6D5D0A412C302C680A422C302C300A432C612C300A0A4D656D626572730A6D656D6265722C66726F6D2C746F2C45205B4750615D2C410A41432C412C432C3230302C41310A42432C422C432C3230302C41320A0A537570706F7274730A6E6F64652C747970650A412C70696E0A422C70696E0A0A4C6F6164730A6E6F64652C46790A432C2D500A0A46696E640A6E616D652C7175616E746974792C6E6F64652C646972656374696F6E0A762C6465666C656374696F6E2C432C646F776E0A');
INSERT INTO "sources" VALUES('6d38c23cd7016fd76d789e1a32410e6b93ab2f5931231ec531e199c344f0bede',NULL,NULL,'A cantilever with a uniform load','cantilever-uniform-load.csv',X'45786572636973650A7469746C652C412063616E74696C657665722077697468206120756E69666F726D206C6F61640A746F7069632C4465666C656374696F6E73206F66206265616D7320616E64206672616D65730A70726F6D70742C22412063616E74696C65766572206F66206C656E677468207B6D7D4C20616E642062656E64696E672073746966666E657373204549206973206275696C7420696E20617420422E2049742063617272696573206120756E69666F726D206C6F616420772C20616E64206120666F726365206F66207B6E7D774C20617420697473206672656520656E6420412E220A70726F6D70742C2246696E6420746865206465666C656374696F6E206F6620412E205468652074776F206C6F616473207368617265207468652073796D626F6C20772C20736F20646966666572656E74696174652077697468207265737065637420746F20612064756D6D79206C6F616420512C206E6F7420746F20772E220A73746570732C22666F726365732C20756E697420666F726365732C2070726F64756374732C20616E73776572220A0A506172616D65746572730A73796D626F6C2C63686F696365730A6E2C323B20333B20343B20353B20363B20370A6D2C323B20333B20343B20353B20360A0A4E6F6465730A6E6F64652C780A412C300A422C6D2A4C0A0A4D656D626572730A6D656D6265722C66726F6D2C746F2C45490A41422C412C422C45490A0A537570706F7274730A6E6F64652C747970650A422C66697865640A0A4C6F6164730A6E6F64652C6D656D6265722C46792C77790A412C2C2D6E2A772A4C2C0A2C41422C2C2D770A0A46696E640A6E616D652C7175616E746974792C6E6F64652C646972656374696F6E0A762C6465666C656374696F6E2C412C646F776E0A');
CREATE TABLE students (
	id INTEGER NOT NULL, 
	course_id INTEGER NOT NULL, 
	subject TEXT NOT NULL, 
	name TEXT NOT NULL, 
	is_test BOOLEAN NOT NULL, 
	CONSTRAINT pk_students PRIMARY KEY (id), 
	CONSTRAINT fk_students_course_id FOREIGN KEY(course_id) REFERENCES courses (id) ON DELETE CASCADE, 
	CONSTRAINT uq_students_course_id UNIQUE (course_id, subject)
);
INSERT INTO "students" VALUES(1,1,'s1','Student 1',0);
INSERT INTO "students" VALUES(2,1,'s2','Student 2',0);
INSERT INTO "students" VALUES(3,1,'s3','Student 3',0);
INSERT INTO "students" VALUES(4,1,'s4','Student 4',0);
CREATE TABLE submissions (
	work_id INTEGER NOT NULL, 
	number INTEGER NOT NULL, 
	seed INTEGER NOT NULL, 
	entries JSON NOT NULL, 
	score DOUBLE NOT NULL, 
	marks JSON NOT NULL, 
	submitted_at DOUBLE NOT NULL, 
	CONSTRAINT pk_submissions PRIMARY KEY (work_id, number), 
	CONSTRAINT fk_submissions_work_id FOREIGN KEY(work_id) REFERENCES works (id) ON DELETE CASCADE
);
INSERT INTO "submissions" VALUES(1,1,145272509,'{"force:AC": "85.29", "force:BC": "-77.7778", "unit v:AC": "2.43686", "unit v:BC": "-2.22222", "product v:AC": "3.79856", "product v:BC": "0.864198", "answer:v": "98765"}',0.75,'{"force:AC": {"label": "N in AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "force:BC": {"label": "N in BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "unit v:AC": {"label": "\u2202N/\u2202Q in AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "unit v:BC": {"label": "\u2202N/\u2202Q in BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "product v:AC": {"label": "Product for AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "product v:BC": {"label": "Product for BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "answer:v": {"label": "Deflection of C, down", "verdict": "wrong", "marks": 0.0, "out_of": 2.0, "feedback": "This is not right.", "mistake": ""}}',1.79810800530719184881e+09);
INSERT INTO "submissions" VALUES(1,2,145272509,'{"force:AC": "85.29", "force:BC": "-77.7778", "unit v:AC": "2.43686", "unit v:BC": "-2.22222", "product v:AC": "3.79856", "product v:BC": "0.864198", "answer:v": "4.66276"}',1.0,'{"force:AC": {"label": "N in AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "force:BC": {"label": "N in BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "unit v:AC": {"label": "\u2202N/\u2202Q in AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "unit v:BC": {"label": "\u2202N/\u2202Q in BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "product v:AC": {"label": "Product for AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "product v:BC": {"label": "Product for BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "answer:v": {"label": "Deflection of C, down", "verdict": "right", "marks": 2.0, "out_of": 2.0, "feedback": "", "mistake": ""}}',1.79810800534320282934e+09);
INSERT INTO "submissions" VALUES(2,1,612178002,'{"force:AC": "50.9932", "force:BC": "-44.4444", "unit v:AC": "2.03973", "unit v:BC": "-1.77778"}',0.5,'{"force:AC": {"label": "N in AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "force:BC": {"label": "N in BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "unit v:AC": {"label": "\u2202N/\u2202Q in AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "unit v:BC": {"label": "\u2202N/\u2202Q in BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "product v:AC": {"label": "Product for AC", "verdict": "blank", "marks": 0.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "product v:BC": {"label": "Product for BC", "verdict": "blank", "marks": 0.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "answer:v": {"label": "Deflection of C, down", "verdict": "blank", "marks": 0.0, "out_of": 2.0, "feedback": "", "mistake": ""}}',1.79810800550372576716e+09);
INSERT INTO "submissions" VALUES(4,1,862425548,'{"force:AC": "41.6667", "force:BC": "-33.3333", "unit v:AC": "1.66667", "unit v:BC": "-1.33333", "product v:AC": "2.17014", "product v:BC": "0.555556", "answer:v": "2.72569", "typed:k": "98765"}',0.9,'{"force:AC": {"label": "N in AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "force:BC": {"label": "N in BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "unit v:AC": {"label": "\u2202N/\u2202Q in AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "unit v:BC": {"label": "\u2202N/\u2202Q in BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "product v:AC": {"label": "Product for AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "product v:BC": {"label": "Product for BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "answer:v": {"label": "Deflection of C, down", "verdict": "right", "marks": 3.0, "out_of": 3.0, "feedback": "", "mistake": ""}, "typed:k": {"label": "Stiffness, k", "verdict": "wrong", "marks": 0.0, "out_of": 1.0, "feedback": "This is not right.", "mistake": ""}}',1.79810800611103892331e+09);
INSERT INTO "submissions" VALUES(6,1,68760436,'{"force:AB/M1": "-w*x*(7*L + x/2)", "unit v:AB/M1": "-x", "answer:v": "w L^4/EI"}',0.5,'{"force:AB/M1": {"label": "M in AB (M at x from A, 0 to 4L)", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "unit v:AB/M1": {"label": "\u2202M/\u2202Q in AB (M at x from A, 0 to 4L)", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "answer:v": {"label": "Deflection of A, down", "verdict": "wrong", "marks": 0.0, "out_of": 2.0, "feedback": "This is not right.", "mistake": ""}}',1.79810800713843774796e+09);
INSERT INTO "submissions" VALUES(7,1,274878287,'{"force:AC": "63.4648", "force:BC": "-58.3333", "unit v:AC": "2.53859"}',0.375,'{"force:AC": {"label": "N in AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "force:BC": {"label": "N in BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "unit v:AC": {"label": "\u2202N/\u2202Q in AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "unit v:BC": {"label": "\u2202N/\u2202Q in BC", "verdict": "blank", "marks": 0.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "product v:AC": {"label": "Product for AC", "verdict": "blank", "marks": 0.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "product v:BC": {"label": "Product for BC", "verdict": "blank", "marks": 0.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "answer:v": {"label": "Deflection of C, down", "verdict": "blank", "marks": 0.0, "out_of": 2.0, "feedback": "", "mistake": ""}}',1.79810800765921950336e+09);
INSERT INTO "submissions" VALUES(8,1,127614242,'{"force:AC": "66.6667", "force:BC": "-53.3333", "unit v:AC": "1.66667", "unit v:BC": "-1.33333", "product v:AC": "3.47222", "product v:BC": "0.888889"}',0.6,'{"force:AC": {"label": "N in AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "force:BC": {"label": "N in BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "unit v:AC": {"label": "\u2202N/\u2202Q in AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "unit v:BC": {"label": "\u2202N/\u2202Q in BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "product v:AC": {"label": "Product for AC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "product v:BC": {"label": "Product for BC", "verdict": "right", "marks": 1.0, "out_of": 1.0, "feedback": "", "mistake": ""}, "answer:v": {"label": "Deflection of C, down", "verdict": "blank", "marks": 0.0, "out_of": 3.0, "feedback": "", "mistake": ""}, "typed:k": {"label": "Stiffness, k", "verdict": "blank", "marks": 0.0, "out_of": 1.0, "feedback": "", "mistake": ""}}',1.79810800791620135309e+09);
CREATE TABLE tool_keys (
	kid TEXT NOT NULL, 
	private_pem TEXT NOT NULL, 
	signs_from DOUBLE NOT NULL, 
	CONSTRAINT pk_tool_keys PRIMARY KEY (kid)
);
CREATE TABLE visits (
	digest TEXT NOT NULL, 
	course_id INTEGER NOT NULL, 
	link_id INTEGER, 
	student_id INTEGER, 
	role TEXT NOT NULL, 
	platform_due DOUBLE, 
	deep_linking JSON NOT NULL, 
	expires DOUBLE NOT NULL, 
	CONSTRAINT pk_visits PRIMARY KEY (digest), 
	CONSTRAINT fk_visits_course_id FOREIGN KEY(course_id) REFERENCES courses (id) ON DELETE CASCADE, 
	CONSTRAINT fk_visits_link_id FOREIGN KEY(link_id) REFERENCES links (id) ON DELETE CASCADE, 
	CONSTRAINT fk_visits_student_id FOREIGN KEY(student_id) REFERENCES students (id) ON DELETE CASCADE
);
INSERT INTO "visits" VALUES('835f742ce0f5026386b3de53785d6e21529f1a2568957bbbcfb918c05d3780be',1,NULL,NULL,'teacher',NULL,'{"deployment": "1", "return_url": "https://lms.invalid/return?course=2", "multiple": true, "data": null}',1.79813680309933853146e+09);
INSERT INTO "visits" VALUES('1d798b54c3e9d4d62258c91d746ef782c33dc49f8a2ed5b1a7bb9e16d6b2d227',1,1,1,'student',NULL,'{}',1.79813680507246899603e+09);
INSERT INTO "visits" VALUES('f2bac41c1bdc42392601fbbf85ed77fec5a4d0eab3ca48f48eb7e6b424826343',1,1,2,'student',NULL,'{}',1.79813680541171979905e+09);
INSERT INTO "visits" VALUES('9af509d8503573177ed804cf7cb7befdd796ec7116155f49354a42de68f55081',1,1,3,'student',NULL,'{}',1.79813680557456541061e+09);
INSERT INTO "visits" VALUES('e8e001504866838b55e34233985e11085b31b93ecc9cc795e73ad498181742b0',1,2,1,'student',NULL,'{}',1.79813680600984382622e+09);
INSERT INTO "visits" VALUES('b14e66955cb99c5b13e06d36dab7e3e9ffd83d8dd790eef52dacb44cfd8bdc18',1,2,2,'student',NULL,'{}',1.79813680617975735665e+09);
INSERT INTO "visits" VALUES('3810c1ed795985440eece5fd7c4aec6911f0a3e4e9995c290d4c5708e0d8ede6',1,3,1,'student',NULL,'{}',1.79813680629353260997e+09);
INSERT INTO "visits" VALUES('3d74664706425979404f6e06d646255b15338868bd3bd134b1d19e296c814725',1,3,NULL,'teacher',NULL,'{}',1.79813680719526934625e+09);
INSERT INTO "visits" VALUES('fee68f28418cc9b5e13e709ee465488accd12dd042014255d12dd90c0c8f4079',1,2,NULL,'teacher',NULL,'{}',1.79813680734811902044e+09);
INSERT INTO "visits" VALUES('dbeea635b9d20337b445d627b528a37ee427e11cf74a6359a70e45ed7e07c13d',1,1,4,'student',NULL,'{}',1.79813680755738711358e+09);
INSERT INTO "visits" VALUES('67ef4199926179f91fd6acff0e33575db18f9ee93b2b6347254601e1eb6f3e5a',1,2,3,'student',NULL,'{}',1.79813680777592968941e+09);
INSERT INTO "visits" VALUES('bf89fc9ddaa46ee0319051ae6072d106e55dcf861da1341df252f66aeadf6ff5',1,1,NULL,'teacher',NULL,'{}',1.79813680800398755076e+09);
INSERT INTO "visits" VALUES('18cb71d4f6439a0b6ad3b5fd23e2278f52fff80ca32107456021098616674d5c',1,2,NULL,'teacher',NULL,'{}',1798136808.06192);
INSERT INTO "visits" VALUES('2dc6319d8859396a1a3b4cf910bdd2746fcdcdf182627f4d5112c84affdf4d74',1,3,NULL,'teacher',NULL,'{}',1.79813680810903263091e+09);
INSERT INTO "visits" VALUES('d27903998f3660f459540cbfa81e93477ce11cf4087ab8b5b750473d0664ee75',1,1,1,'student',NULL,'{}',1.79813680814535880084e+09);
INSERT INTO "visits" VALUES('b1ed0b43547b587259ba3353c9c21ca29b9ba4eeff3a117a0c7bc3adb0a5f18c',1,1,2,'student',NULL,'{}',1.79813680818178296084e+09);
INSERT INTO "visits" VALUES('58c99c136bf56533a15141f781550953fb30248dfa1730e257cc23a01958035d',1,1,3,'student',NULL,'{}',1.79813680821732592581e+09);
INSERT INTO "visits" VALUES('3bb8af34120127efa58dfc3491697514ddf5d34ab94026a57e5d8a1b0f657e04',1,2,1,'student',NULL,'{}',1.7981368082549951076e+09);
INSERT INTO "visits" VALUES('5b47504f73f6f5a0f6fc6c4a9fca0e4f758a7a1f4e23e829a4cd7528747310ab',1,2,2,'student',NULL,'{}',1.79813680828883624071e+09);
INSERT INTO "visits" VALUES('3b342986c00649801ae91122a45a7027bec8a6f7fbebd323695a94fa66a97027',1,3,1,'student',NULL,'{}',1.79813680831339883802e+09);
INSERT INTO "visits" VALUES('c3110135667cccb29f9acb7c6f87e737d30647ce6b4186441a0209cde755868d',1,1,4,'student',NULL,'{}',1.79813680835969448091e+09);
INSERT INTO "visits" VALUES('c044761687d256659568876d91f52c8aec7b5f4b0c7f6657716e455d19f8abd9',1,2,3,'student',NULL,'{}',1.79813680840638160708e+09);
CREATE TABLE works (
	id INTEGER NOT NULL, 
	link_id INTEGER NOT NULL, 
	student_id INTEGER NOT NULL, 
	source_id TEXT NOT NULL, 
	seed INTEGER NOT NULL, 
	draft JSON NOT NULL, 
	platform_due DOUBLE, 
	saw_solution BOOLEAN NOT NULL, 
	extra_attempts INTEGER NOT NULL, 
	granted_through INTEGER NOT NULL, 
	CONSTRAINT pk_works PRIMARY KEY (id), 
	CONSTRAINT fk_works_link_id FOREIGN KEY(link_id) REFERENCES links (id) ON DELETE CASCADE, 
	CONSTRAINT fk_works_source_id FOREIGN KEY(source_id) REFERENCES sources (id), 
	CONSTRAINT fk_works_student_id FOREIGN KEY(student_id) REFERENCES students (id) ON DELETE CASCADE, 
	CONSTRAINT uq_works_link_id UNIQUE (link_id, student_id)
);
INSERT INTO "works" VALUES(1,1,1,'333bbb4dd9816de16a26fa8b4c2721715065adcde6a24cc2621e993631df58ac',145272509,'{"force:AC": "85.29", "force:BC": "-77.7778", "unit v:AC": "2.43686", "unit v:BC": "-2.22222", "product v:AC": "3.79856", "product v:BC": "0.864198", "answer:v": "4.66276"}',NULL,0,0,0);
INSERT INTO "works" VALUES(2,1,2,'333bbb4dd9816de16a26fa8b4c2721715065adcde6a24cc2621e993631df58ac',612178002,'{"force:AC": "50.9932", "force:BC": "-44.4444", "unit v:AC": "2.03973", "unit v:BC": "-1.77778", "product v:AC": "0.954706"}',NULL,0,0,0);
INSERT INTO "works" VALUES(3,1,3,'333bbb4dd9816de16a26fa8b4c2721715065adcde6a24cc2621e993631df58ac',910925047,'{"force:AC": "94.3398", "force:BC": "-80"}',NULL,0,0,0);
INSERT INTO "works" VALUES(4,2,1,'457c769f39d8644199c0e5bdbcfbc85b',862425548,'{"force:AC": "41.6667", "force:BC": "-33.3333", "unit v:AC": "1.66667", "unit v:BC": "-1.33333", "product v:AC": "2.17014", "product v:BC": "0.555556", "answer:v": "2.72569", "typed:k": "98765"}',NULL,0,0,0);
INSERT INTO "works" VALUES(5,2,2,'457c769f39d8644199c0e5bdbcfbc85b',821096753,'{"force:AC": "170.88", "force:BC": "-160", "unit v:AC": "2.848"}',NULL,0,0,0);
INSERT INTO "works" VALUES(6,3,1,'6d38c23cd7016fd76d789e1a32410e6b93ab2f5931231ec531e199c344f0bede',68760436,'{"force:AB/M1": "-w*x*(7*L + x/2)", "unit v:AB/M1": "-x", "answer:v": "w L^4/EI"}',NULL,0,1,2);
INSERT INTO "works" VALUES(7,1,4,'333bbb4dd9816de16a26fa8b4c2721715065adcde6a24cc2621e993631df58ac',274878287,'{"force:AC": "63.4648", "force:BC": "-58.3333", "unit v:AC": "2.53859"}',NULL,0,0,0);
INSERT INTO "works" VALUES(8,2,3,'457c769f39d8644199c0e5bdbcfbc85b',127614242,'{"force:AC": "66.6667", "force:BC": "-53.3333", "unit v:AC": "1.66667", "unit v:BC": "-1.33333", "product v:AC": "3.47222", "product v:BC": "0.888889"}',NULL,0,0,0);
CREATE INDEX ix_logins_expires ON logins (expires);
CREATE INDEX ix_visits_expires ON visits (expires);
CREATE INDEX ix_works_student_id ON works (student_id);
CREATE INDEX ix_grades_next_try ON grades (next_try);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('platforms',1);
COMMIT;
