"""A student's solution to each exercise of the library, in the units of its sheet. Nothing here uses Castig.

Each takes the data `p` and a pen `s`. `s(step, value)` writes a step down and gives back what was written,
which may hold a slip; every later step is worked from that.
"""

from functools import cache

import sympy
from sympy import cos, pi, sin, sqrt

x, theta = sympy.symbols("x theta", positive=True)
SOLUTIONS = {}


def solution(work):
    SOLUTIONS[work.__name__.replace("_", "-")] = work
    return work


@cache
def primitive(term, variable):
    return sympy.integrate(term, variable)


def integral(function, end, start=0, variable=x):
    terms = (
        term.as_independent(variable, as_Add=False) for term in sympy.Add.make_args(sympy.expand(function))
    )
    total = sum(factor * primitive(term, variable) for factor, term in terms)
    return sympy.expand(at(total, end, variable) - at(total, start, variable))


def at(function, where, variable=x):
    return sympy.sympify(function).xreplace({variable: where})


def slope(function):
    return sympy.diff(function, x)


def area(d):
    return pi * d**2 / 4


def polar(d):
    return pi * d**4 / 32


def column(s, prefix):
    """A pen for one column, and what it has written."""
    written = {}

    def write(row, value):
        written[row] = s(f"{prefix}:{row}", value)
        return written[row]

    return write, written


def filled(s, prefix, statics, *loads):
    write, written = column(s, prefix)
    statics(write, *loads)
    return written


def work(first, second, row, flexibility):
    """`flexibility` is L/AE of a bar, or a segment's 1/EI with its limits."""
    if isinstance(flexibility, tuple):
        return flexibility[0] * integral(first[row] * second[row], *flexibility[1:])
    return first[row] * second[row] * flexibility


def total_work(first, second, rows):
    return sum(work(first, second, *row) for row in rows.items())


def products(s, name, forces, rates, rows):
    return sum(s(f"product {name}:{row}", work(forces, rates, row, rows[row])) for row in rows)


def deflection(s, name, statics, rows, loads, unit_loads):
    forces, rates = filled(s, "force", statics, *loads), filled(s, f"unit {name}", statics, *unit_loads)
    return s(f"answer:{name}", products(s, name, forces, rates, rows))


def one_redundant(s, released, rates, rows, free=0, imposed=0):
    f = s("flexibility:1,1", total_work(rates, rates, rows))
    return s("redundant:1", (imposed - s("gap:1", total_work(released, rates, rows) + free)) / f)


@solution
def spring_energy(p, s):
    s("answer:u", 2e3 * s("answer:U", p.P**2 / p.k / 2e3) / p.P)


@solution
def springs_series(p, s):
    outer = s("force:BC", p.F)
    inner = s("force:AB", outer + p.P)
    s("answer:U", s("energy:AB", inner**2 / p.k1 / 2e3) + s("energy:BC", outer**2 / p.k2 / 2e3))


@solution
def bar_stepped(p, s):
    bars = [("AB", p.a, p.d1), ("BC", p.b, p.d2)]
    energy = sum(s(f"energy:{bar}", 1e3 * p.P**2 * length / (400 * area(d))) for bar, length, d in bars)
    s("answer:u", 2 * s("answer:U", energy) / p.P)


@solution
def energy_density(p, s):
    s("typed:us", p.s**2 / (2 * p.E))
    s("typed:ut", p.t**2 / (2 * p.G))
    strain = s("typed:ey", p.sy / p.E / 1e3)
    s("typed:ub", s("typed:ur", 1e3 * p.sy * strain / 2) / 1e3 + (p.sy + p.su) * (p.er - strain) / 2)


@solution
def energy_distortion(p, s):
    shear = s("typed:G", p.E / (2 + 2 * p.nu))
    volume = s("typed:uv", 1e3 * (1 - 2 * p.nu) * (p.s1 + p.s2 + p.s3) ** 2 / (6 * p.E))
    squares = (p.s1 - p.s2) ** 2 + (p.s2 - p.s3) ** 2 + (p.s3 - p.s1) ** 2
    shape = s("typed:ud", 1e3 * squares / (12 * shear))
    s("typed:u", volume + shape)
    s("typed:n", sqrt(s("typed:uy", 1e3 * p.sy**2 / (6 * shear)) / shape))


@solution
def shaft_twist(p, s):
    def statics(write):
        write("AB/T1", write("BC/T1", p.TC) + p.TB)

    rows = {"AB/T1": (1 / (11200 * polar(p.d1)), p.a), "BC/T1": (1 / (11200 * polar(p.d2)), p.b)}
    torques = filled(s, "force", statics)
    s("answer:U", sum(s(f"energy:{row}", work(torques, torques, row, rows[row]) / 2) for row in rows))
    s("answer:phi", products(s, "phi", torques, dict.fromkeys(rows, 1), rows))


@solution
def beam_cross_term(p, s):
    spread, point = s("force@udl:AB/M1", -p.w * x**2 / 2), s("force@end:AB/M1", -p.P * x)
    moments = {"Uw": spread, "UP": point, "U": s("force:AB/M1", spread + point)}
    one, two, both = (s(f"answer:{k}", 500 * integral(m**2, p.L) / p.EI) for k, m in moments.items())
    s("typed:yw", s("typed:Ux", both - one - two) / p.P)


@solution
def spring_nonlinear(p, s):
    stretch = s("answer:u", p.c * sqrt(p.P / p.F0))
    s("answer:U", p.P * stretch / 1e3 - s("answer:Uc", 2 * p.P * stretch / 3e3))


@solution
def truss_two_bars(p, s):
    tie = sqrt(p.a**2 + p.h**2)

    def statics(write, load):
        write("BC", -write("AC", load * tie / p.h) * p.a / tie)

    deflection(s, "v", statics, {"AC": 5 * tie / p.A1, "BC": 5 * p.a / p.A2}, [p.P], [1])


@solution
def truss_dummy_load(p, s):
    def statics(write, right, down):
        write("BC", (5 * right - 3 * write("AC", (3 * right + 4 * down) / 5)) / 4)

    rows = {"AC": 20 * p.L / (p.m * p.EA), "BC": 15 * p.L / p.EA}
    deflection(s, "u", statics, rows, [0, p.n * p.P], [sympy.S.One, 0])


@solution
def truss_warren(p, s):
    web = sqrt(p.a**2 / 4 + p.h**2)
    c, t = p.a / 2 / web, p.h / web

    def statics(write, across, up, down, push):
        rafter = write("AD", -up / t)
        chord = write("AB", -across - rafter * c)
        first = write("BD", -rafter)
        write("DE", (rafter - first) * c - push)
        second = write("BE", down / t - first)
        write("BC", chord + (first - second) * c)
        write("CE", -second)

    right = s("reaction:C/y", p.P / 2 + p.H * p.h / (2 * p.a))
    loads = [s("reaction:A/x", -p.H), s("reaction:A/y", p.P - right), p.P, p.H]
    rows = dict.fromkeys(["AB", "BC", "DE"], 5 * p.a / p.Ac)
    rows |= dict.fromkeys(["AD", "BD", "BE", "CE"], 5 * web / p.Aw)
    deflection(s, "v", statics, rows, loads, [0, 0.5, 1, 0])


@solution
def truss_cantilever_us(p, s):
    d = sqrt(p.a**2 + p.h**2)

    def statics(write, inner, outer):
        tie = write("DE", outer * d / p.h)
        chord = write("CE", -tie * p.a / d)
        write("AD", tie * p.a / d)
        brace = write("AC", (inner - write("CD", -tie * p.h / d)) * d / p.h)
        write("BC", chord - brace * p.a / d)

    sizes = {"AD": p.a / p.A1, "BC": p.a / p.A1, "AC": d / p.A1}
    sizes |= {"CD": p.h / p.A2, "CE": p.a / p.A2, "DE": d / p.A2}
    deflection(s, "v", statics, {bar: 12 * size / 29000 for bar, size in sizes.items()}, [p.W, p.P], [1, 0])


@solution
def truss_temperature(p, s):
    d = sqrt(p.a**2 + p.h**2)

    def statics(write, load):
        rafter = write("AC", -load * d / (2 * p.h))
        write("AB", -rafter * p.a / d)
        write("BC", rafter)

    forces, rates = filled(s, "force", statics, p.P), filled(s, "unit v", statics, 1)
    elastic = products(s, "v", forces, rates, {"AB": 10 * p.a / 900, "AC": d / 320, "BC": d / 320})
    heat = s("product v:AC/temperature", rates["AC"] * 1.2e-2 * p.T * d)
    s("answer:v", elastic + heat + s("product v:AB/misfit", -rates["AB"] * p.e))


@solution
def truss_participation(p, s):
    d = sqrt(p.a**2 + p.h**2)

    def statics(write, load):
        write("AC", -write("BC", -load * d / p.h) * p.a / d)

    rows = {"AC": 1e3 * p.a / (p.E * p.A1), "BC": 1e3 * d / (p.E * p.A2)}
    forces = filled(s, "force", statics, p.P)
    tie = s("answer:U1", work(forces, forces, "AC", rows["AC"]) / 2)
    total = s("answer:v", 2 * s("answer:U", tie + work(forces, forces, "BC", rows["BC"]) / 2) / p.P)
    share = s("typed:v1", 2 * tie / p.P)
    s("typed:s", -share / p.A1)
    s("typed:v2", total - share / 2)


@solution
def first_theorem(p, s):
    d = sqrt(1 + p.n**2)
    stretch, middle = s("typed:e", p.v / d), s("typed:U1", p.m * p.EA * p.v**2 / (2 * p.L))
    energy = s("typed:U", middle + 2 * s("typed:U2", p.EA * stretch**2 / (2 * p.L * d)))
    s("typed:F", sympy.diff(energy, p.v))


@solution
def cantilever_end_load(p, s):
    moment = s("force:AB/M1", -p.m * p.P * x)
    for name, rate in (("v", -x), ("theta", -1)):
        s(f"answer:{name}", integral(moment * s(f"unit {name}:AB/M1", rate), p.n * p.L) / p.EI)


@solution
def cantilever_uniform_load(p, s):
    def statics(write, point, spread):
        write("AB/M1", -point * x - spread * x**2 / 2)

    deflection(s, "v", statics, {"AB/M1": (1 / p.EI, p.m * p.L)}, [p.n * p.w * p.L, p.w], [1, 0])


@solution
def beam_point_load(p, s):
    def statics(write, left, load):
        write("AB/M2", write("AB/M1", left * x) - load * (x - p.a))

    s("reaction:A/x", 0)
    left = s("reaction:A/y", p.P - s("reaction:B/y", p.P * p.a / p.L))
    rows = {"AB/M1": (1e5 / (210 * p.I), p.a), "AB/M2": (1e5 / (210 * p.I), p.L, p.a)}
    deflection(s, "v", statics, rows, [left, p.P], [1 - p.a / p.L, 1])


@solution
def beam_overhang_us(p, s):
    def statics(write, left, spread, tip):
        write("AB/M1", left * x - spread * x**2 / 2)
        write("BC/M1", -tip * (p.a - x))

    s("reaction:A/x", 0)
    left = s("reaction:A/y", p.w * p.L / 2 - p.P * p.a / p.L)
    s("reaction:B/y", p.w * p.L + p.P - left)
    rows = {"AB/M1": (1728 / (29000 * p.I), p.L), "BC/M1": (1728 / (29000 * p.I), p.a)}
    deflection(s, "v", statics, rows, [left, p.w, p.P], [p.a / p.L, 0, -1])


@solution
def shear_form_factor(p, s):
    section, inertia = s("typed:A", p.b * p.h), s("typed:I", p.b * p.h**3 / 12)
    squared = s("typed:K", 8 * p.h * s("typed:S0", p.b * p.h**2 / 8) ** 2 / (15 * p.b))
    s("typed:U", 1e3 * s("typed:f", section * squared / inertia**2) * p.V**2 * p.L / (2 * p.G * section))


@solution
def beam_shear(p, s):
    def statics(write, load):
        write("AB/V1", slope(write("AB/M1", -load * x)))

    rows = {"AB/M1": (12 / (200 * p.b * p.h**3), p.L), "AB/V1": (1.2 / (80 * p.b * p.h), p.L)}
    deflection(s, "v", statics, rows, [p.P], [1])


@solution
def beam_reciprocity(p, s):
    def statics(write, tip, inner):
        write("BC/M1", at(write("AB/M1", -tip * x), x + p.m * p.L) - inner * x)

    rows = {"AB/M1": (1 / p.EI, p.m * p.L), "BC/M1": (1 / p.EI, p.n * p.L)}
    for name, case, loads, unit_loads in (("vBA", "one", (p.P, 0), (0, 1)), ("vAB", "two", (0, p.P), (1, 0))):
        moments = filled(s, f"force@{case}", statics, *loads)
        s(f"answer:{name}", total_work(moments, filled(s, f"unit {name}", statics, *unit_loads), rows))


@solution
def beam_temperature(p, s):
    moment, rate = s("force:AB/M1", p.w * x * (p.L - x) / 2), s("unit theta:AB/M1", 1 - x / p.L)
    bending = s("product theta:AB/M1", integral(moment * rate, p.L) / p.EI)
    s("answer:theta", bending + s("product theta:AB/temperature", integral(rate, p.L) * 1.2e-2 * p.T / p.h))


@solution
def frame_bracket(p, s):
    def statics(write, spread, push, tip):
        write("BC/M1", at(write("AB/M1", -spread * x**2 / 2 - tip * x), p.a) - push * x)

    rows = {"AB/M1": (1e3 / p.EI, p.a), "BC/M1": (500 / p.EI, p.h)}
    deflection(s, "v", statics, rows, [p.w, p.H, 0], [0, 0, 1])


@solution
def arc_quarter(p, s):
    def statics(write, down, left):
        write("AB/M1", -down * p.R * sin(theta) - left * p.R * (1 - cos(theta)))

    rows = {"AB/M1": (p.R / p.EI, pi / 2, 0, theta)}
    deflection(s, "v", statics, rows, [p.n * p.P, p.m * p.P], [1, 0])


@solution
def crank_torsion(p, s):
    def statics(write, load):
        arm = write("AB/M1", -load * x)
        write("BC/M1", at(slope(arm), p.a) * x)
        write("BC/T1", -at(arm, p.a))

    bending, twisting = 1 / (1e5 * polar(p.d)), 1 / (8e4 * polar(p.d))
    rows = {"AB/M1": (bending, p.a), "BC/M1": (bending, p.b), "BC/T1": (twisting, p.b)}
    deflection(s, "v", statics, rows, [p.P], [1])


@solution
def shaft_fixed_ends(p, s):
    def statics(write, end, middle):
        write("AB/T1", write("BC/T1", end) + middle)

    rows = {"AB/T1": (12.5 / polar(p.d1), p.a), "BC/T1": (12.5 / polar(p.d2), p.b)}
    torque = one_redundant(
        s, filled(s, "released", statics, 0, p.T), filled(s, "rate 1", statics, 1, 0), rows
    )
    s("answer:TA", -p.T - s("answer:TC", torque))


@solution
def beam_propped(p, s):
    span, w = p.n * p.L, p.m * p.w
    released, rate = s("released:AB/M1", -w * x**2 / 2), s("rate 1:AB/M1", x)
    s("degree", 1)
    prop = s("reaction:A/y", one_redundant(s, {"M": released}, {"M": rate}, {"M": (1 / p.EI, span)}))
    s("reaction:B/x", 0)
    s("reaction:B/y", w * span - prop)
    s("reaction:B/rz", prop * span - w * span**2 / 2)
    s("answer:Mm", prop * span / 2 - w * span**2 / 8)


@solution
def truss_braced_panel(p, s):
    d = sqrt(p.a**2 + p.h**2)

    def statics(write, push, pull):
        cut = write("BD", pull)
        write("AD", -cut * p.h / d)
        write("AB", -cut * p.a / d)
        brace = write("AC", -write("CD", -push - cut * p.a / d) * d / p.a)
        write("BC", -brace * p.h / d)

    rows = dict.fromkeys(["AB", "CD"], 5 * p.a / p.A1) | dict.fromkeys(["BC", "AD"], 5 * p.h / p.A1)
    rows |= dict.fromkeys(["AC", "BD"], 5 * d / p.A2)
    s("degree", 1)
    released, rates = filled(s, "released", statics, p.H, 0), filled(s, "rate 1", statics, 0, 1)
    pull = one_redundant(s, released, rates, rows)
    forces = {bar: s(f"force:{bar}", released[bar] + pull * rates[bar]) for bar in rows}
    s("answer:u", total_work(forces, filled(s, "unit u", statics, 1, 0), rows))


@solution
def truss_misfit(p, s):
    d = sqrt(p.a**2 + p.h**2)
    rates = {"AD": -d / (2 * p.h), "BD": 1, "CD": -d / (2 * p.h)}
    rows = {bar: 12 * (p.h if bar == "BD" else d) / (29000 * p.A) for bar in rates}
    pull = one_redundant(s, dict.fromkeys(rates, 0), rates, rows, free=-p.e)
    s("answer:NAD", s("answer:NBD", pull) * rates["AD"])


@solution
def beam_settlement(p, s):
    def statics(write, spread, prop):
        """The second span is worked from the right, with the reaction that balances the left one."""
        span = p.a + p.b
        first = write("AB/M1", (spread * span / 2 - prop * p.b / span) * x - spread * x**2 / 2)
        right = spread * span - prop - at(slope(first), 0)
        write("BC/M1", right * (p.b - x) - spread * (p.b - x) ** 2 / 2)

    s("degree", 1)
    released, rates = filled(s, "released", statics, p.w, 0), filled(s, "rate 1", statics, 0, 1)
    rows = {"AB/M1": (1e3 / p.EI, p.a), "BC/M1": (1e3 / p.EI, p.b)}
    prop = s("reaction:B/y", one_redundant(s, released, rates, rows, imposed=-p.s))
    s("reaction:A/x", 0)
    left = s("reaction:A/y", p.w * (p.a + p.b) / 2 - prop * p.b / (p.a + p.b))
    s("reaction:C/y", p.w * (p.a + p.b) - prop - left)
    s("answer:MB", left * p.a - p.w * p.a**2 / 2)


@solution
def beam_elastic_prop(p, s):
    def statics(write, spread, prop):
        write("AB/M1", write("support A (y)", prop) * x - spread * x**2 / 2)

    rows = {"AB/M1": (1e3 / p.EI, p.L), "support A (y)": 1e3 / p.k}
    prop = one_redundant(s, filled(s, "released", statics, p.w, 0), filled(s, "rate 1", statics, 0, 1), rows)
    s("answer:v", 1e3 * s("answer:RA", prop) / p.k)


@solution
def frame_portal(p, s):
    span = p.n * p.L

    def statics(write, spread, thrust):
        post = write("AB/M1", thrust * x)
        beam = write("BC/M1", at(post, p.L) + spread * x * (span - x) / 2)
        write("CD/M1", at(beam, span) - at(slope(post), p.L) * x)

    s("degree", 1)
    rows = {"AB/M1": (1 / p.EI, p.L), "BC/M1": (1 / (p.m * p.EI), span), "CD/M1": (1 / p.EI, p.L)}
    thrust = one_redundant(
        s, filled(s, "released", statics, p.w, 0), filled(s, "rate 1", statics, 0, 1), rows
    )
    s("answer:MB", -s("answer:H", -thrust) * p.L)


@solution
def frame_two_redundants(p, s):
    def statics(write, spread, across, up):
        write("BC/M1", at(write("AB/M1", up * x - spread * x**2 / 2), p.a) + across * x)

    s("degree", 2)
    rows = {"AB/M1": (1e3 / p.EI, p.a), "BC/M1": (1e3 / p.EI, p.h)}
    released = filled(s, "released", statics, p.w, 0, 0)
    rates = {1: filled(s, "rate 1", statics, 0, 1, 0), 2: filled(s, "rate 2", statics, 0, 0, 1)}
    f11, f12, f22 = (
        s(f"flexibility:{i},{j}", total_work(rates[i], rates[j], rows)) for i, j in ((1, 1), (1, 2), (2, 2))
    )
    d1, d2 = (s(f"gap:{i}", total_work(released, rates[i], rows)) for i in rates)
    first = s("redundant:1", (f12 * d2 - f22 * d1) / (f11 * f22 - f12**2))
    second = s("redundant:2", -(d2 + f12 * first) / f22)
    across, up = s("reaction:A/x", first), s("reaction:A/y", second)
    s("reaction:C/x", -across)
    s("reaction:C/y", p.w * p.a - up)
    s("reaction:C/rz", across * p.h + up * p.a - p.w * p.a**2 / 2)
    s("answer:MB", up * p.a - p.w * p.a**2 / 2)
