"""A student's solution to each exercise of the library, in the units of its sheet. Nothing here uses Castig.

Each takes the data `p` and a pen `s`. `s(step, value)` writes a step down and gives back what was written,
which may be rounded or hold a slip; every later step is worked from that.
"""

from math import pi

from tests.exercises.simulation.formulas import at, cos, sin, slope, sqrt, surd, x
from tests.exercises.simulation.methods import (
    deflection,
    filled,
    force_method,
    one_redundant,
    products,
    total_work,
    work,
)

SOLUTIONS = {}


def solution(work):
    SOLUTIONS[work.__name__.replace("_", "-")] = work
    return work


def area(s, d):
    return s.note(pi * d**2 / 4)


def polar(s, d):
    return s.note(pi * d**4 / 32)


def triangle(s, across, up):
    """The length of a sloping bar, and the cosine and sine of its slope."""
    length = s.note(sqrt(across**2 + up**2))
    return length, s.note(across / length), s.note(up / length)


@solution
def spring_energy(p, s):
    s("answer:u", 2e3 * s("answer:U", p.P**2 / p.k / 2e3) / p.P)


@solution
def springs_series(p, s):
    outer = s("force:BC", s.load("F", p.F))
    inner = s("force:AB", outer + s.load("P", p.P))
    s("answer:U", s("energy:AB", inner**2 / p.k1 / 2e3) + s("energy:BC", outer**2 / p.k2 / 2e3))


@solution
def bar_stepped(p, s):
    bars = [("AB", p.a, p.d1), ("BC", p.b, p.d2)]
    energy = sum(s(f"energy:{bar}", 1e3 * p.P**2 * length / (400 * area(s, d))) for bar, length, d in bars)
    s("answer:u", 2 * s("answer:U", energy) / p.P)


@solution
def energy_density(p, s):
    s("typed:us", p.s**2 / (2 * p.E))
    s("typed:ut", p.t**2 / (2 * p.G))
    strain = s("typed:ey", p.sy / p.E / 1e3)
    elastic = s("typed:ur", 1e3 * p.sy * strain / 2) / 1e3
    s("typed:ub", s.total(elastic, (p.sy + p.su) * s.note(p.er - strain) / 2))


@solution
def energy_distortion(p, s):
    shear = s("typed:G", p.E / (2 + 2 * p.nu))
    volume = s("typed:uv", 1e3 * (1 - 2 * p.nu) * (p.s1 + p.s2 + p.s3) ** 2 / (6 * p.E))
    squares = s.total((p.s1 - p.s2) ** 2, (p.s2 - p.s3) ** 2, (p.s3 - p.s1) ** 2)
    shape = s("typed:ud", 1e3 * squares / (12 * shear))
    s("typed:u", volume + shape)
    s("typed:n", sqrt(s("typed:uy", 1e3 * p.sy**2 / (6 * shear)) / shape))


@solution
def shaft_twist(p, s):
    def statics(write):
        write("AB/T1", write("BC/T1", s.load("TC", p.TC)) + s.load("TB", p.TB))

    s.line(AB=p.a, BC=p.b)
    rows = {"AB/T1": 1 / (11200 * polar(s, p.d1)), "BC/T1": 1 / (11200 * polar(s, p.d2))}
    torques = filled(s, "force", statics)
    s("answer:U", sum(s(f"energy:{row}", work(s, torques, torques, row, rows) / 2) for row in rows))
    s("answer:phi", products(s, "phi", torques, dict.fromkeys(rows, 1), rows))


@solution
def beam_cross_term(p, s):
    s.line(AB=p.L)
    spread = s("force@udl:AB/M1", -s.load("w", p.w) * x**2 / 2)
    point = s("force@end:AB/M1", -s.load("P", p.P) * x)
    moments = {"Uw": spread, "UP": point, "U": s("force:AB/M1", spread + point)}
    one, two, both = (s(f"answer:{k}", 500 * s.integral("AB/M1", m, m) / p.EI) for k, m in moments.items())
    s("typed:yw", s("typed:Ux", both - one - two) / p.P)


@solution
def spring_nonlinear(p, s):
    stretch = s("answer:u", p.c * s.note(sqrt(p.P / p.F0)))
    s("answer:U", s.note(p.P * stretch / 1e3) - s("answer:Uc", 2 * p.P * stretch / 3e3))


@solution
def truss_two_bars(p, s):
    tie, c, t = triangle(s, p.a, p.h)

    def statics(write, load):
        write("BC", -write("AC", load / t) * c)

    deflection(s, "v", statics, {"AC": 5 * tie / p.A1, "BC": 5 * p.a / p.A2}, [s.load("P", p.P)], [1])


@solution
def truss_dummy_load(p, s):
    def statics(write, right, down):
        write("BC", (5 * right - 3 * write("AC", (3 * right + 4 * down) / 5)) / 4)

    rows = {"AC": 20 * p.L / (p.m * p.EA), "BC": 15 * p.L / p.EA}
    deflection(s, "u", statics, rows, [0, s.load("P", p.n * p.P)], [1, 0])


@solution
def truss_warren(p, s):
    web, c, t = triangle(s, p.a / 2, p.h)

    def statics(write, across, up, down, push):
        rafter = write("AD", -up / t)
        chord = write("AB", s.total(-across, -rafter * c))
        first = write("BD", -rafter)
        write("DE", s.total(rafter * c, -first * c, -push))
        second = write("BE", s.total(down / t, -first))
        write("BC", s.total(chord, first * c, -second * c))
        write("CE", -second)

    weight, wind = s.load("P", p.P), s.load("H", p.H)
    right = s("reaction:C/y", s.total(weight / 2, wind * p.h / (2 * p.a)))
    loads = [s("reaction:A/x", -wind), s("reaction:A/y", weight - right), weight, wind]
    rows = dict.fromkeys(["AB", "BC", "DE"], 5 * p.a / p.Ac)
    rows |= dict.fromkeys(["AD", "BD", "BE", "CE"], 5 * web / p.Aw)
    deflection(s, "v", statics, rows, loads, [0, 0.5, 1, 0])


@solution
def truss_cantilever_us(p, s):
    d, c, t = triangle(s, p.a, p.h)

    def statics(write, inner, outer):
        tie = write("DE", outer / t)
        chord = write("CE", -tie * c)
        write("AD", tie * c)
        brace = write("AC", (inner - write("CD", -tie * t)) / t)
        write("BC", s.total(chord, -brace * c))

    sizes = {"AD": p.a / p.A1, "BC": p.a / p.A1, "AC": d / p.A1}
    sizes |= {"CD": p.h / p.A2, "CE": p.a / p.A2, "DE": d / p.A2}
    rows = {bar: 12 * size / 29000 for bar, size in sizes.items()}
    deflection(s, "v", statics, rows, [s.load("W", p.W), s.load("P", p.P)], [1, 0])


@solution
def truss_temperature(p, s):
    d, c, t = triangle(s, p.a, p.h)

    def statics(write, load):
        rafter = write("AC", -load / (2 * t))
        write("AB", -rafter * c)
        write("BC", rafter)

    forces, rates = filled(s, "force", statics, s.load("P", p.P)), filled(s, "unit v", statics, 1)
    elastic = products(s, "v", forces, rates, {"AB": 10 * p.a / 900, "AC": d / 320, "BC": d / 320})
    heat = s("product v:AC/temperature", rates["AC"] * s.note(1.2e-2 * p.T * d))
    s("answer:v", elastic + heat + s("product v:AB/misfit", -rates["AB"] * p.e))


@solution
def truss_participation(p, s):
    d, c, t = triangle(s, p.a, p.h)

    def statics(write, load):
        write("AC", -write("BC", -load / t) * c)

    rows = {"AC": 1e3 * p.a / (p.E * p.A1), "BC": 1e3 * d / (p.E * p.A2)}
    forces = filled(s, "force", statics, s.load("P", p.P))
    tie = s("answer:U1", work(s, forces, forces, "AC", rows) / 2)
    total = s("answer:v", 2 * s("answer:U", s.total(tie, work(s, forces, forces, "BC", rows) / 2)) / p.P)
    share = s("typed:v1", 2 * tie / p.P)
    s("typed:s", -share / p.A1)
    s("typed:v2", s.total(total, -share / 2))


@solution
def first_theorem(p, s):
    d = s.note(surd(1 + p.n**2))
    stretch, middle = s("typed:e", p.v / d), s("typed:U1", p.m * p.EA * p.v**2 / (2 * p.L))
    energy = s("typed:U", middle + 2 * s("typed:U2", p.EA * stretch**2 / (2 * p.L * d)))
    s("typed:F", slope(energy, "v"))


@solution
def cantilever_end_load(p, s):
    s.line(AB=p.n * p.L)
    moment = s("force:AB/M1", -s.load("P", p.m * p.P) * x)
    for name, rate in (("v", -x), ("theta", -1)):
        s(f"answer:{name}", s.integral("AB/M1", moment, s(f"unit {name}:AB/M1", rate)) / p.EI)


@solution
def cantilever_uniform_load(p, s):
    s.line(AB=p.m * p.L)
    moment = s("force:AB/M1", -s.load("end", p.n * p.w * p.L) * x - s.load("w", p.w) * x**2 / 2)
    s("answer:v", s.integral("AB/M1", moment, s("unit v:AB/M1", -x)) / p.EI)


@solution
def beam_point_load(p, s):
    def statics(write, left, load):
        write("AB/M2", write("AB/M1", left * x) - load * (x - p.a))

    s.line(AB=p.L, cut=p.a)
    load = s.load("P", p.P)
    s("reaction:A/x", 0)
    left = s("reaction:A/y", load - s("reaction:B/y", load * p.a / p.L))
    rows = dict.fromkeys(["AB/M1", "AB/M2"], 1e5 / s.note(210 * p.I))
    deflection(s, "v", statics, rows, [left, load], [s.note(1 - p.a / p.L), 1])


@solution
def beam_overhang_us(p, s):
    def statics(write, left, spread, tip):
        write("AB/M1", left * x - spread * x**2 / 2)
        write("BC/M1", -tip * (p.a - x))

    s.line(AB=p.L, BC=p.a)
    spread, tip = s.load("w", p.w), s.load("P", p.P)
    s("reaction:A/x", 0)
    left = s("reaction:A/y", s.total(spread * p.L / 2, -tip * p.a / p.L))
    s("reaction:B/y", s.total(spread * p.L, tip, -left))
    rows = dict.fromkeys(["AB/M1", "BC/M1"], 1728 / s.note(29000 * p.I))
    deflection(s, "v", statics, rows, [left, spread, tip], [s.note(p.a / p.L), 0, -1])


@solution
def shear_form_factor(p, s):
    section, inertia = s("typed:A", p.b * p.h), s("typed:I", p.b * p.h**3 / 12)
    squared = s("typed:K", 8 * p.h * s("typed:S0", p.b * p.h**2 / 8) ** 2 / (15 * p.b))
    s("typed:U", 1e3 * s("typed:f", section * squared / inertia**2) * p.V**2 * p.L / (2 * p.G * section))


@solution
def beam_shear(p, s):
    def statics(write, load):
        write("AB/V1", slope(write("AB/M1", -load * x)))

    s.line(AB=p.L)
    rows = {"AB/M1": 1 / (200 * s.note(p.b * p.h**3 / 12)), "AB/V1": 1.2 / (80 * s.note(p.b * p.h))}
    deflection(s, "v", statics, rows, [s.load("P", p.P)], [1])


@solution
def beam_reciprocity(p, s):
    def statics(write, tip, inner):
        write("BC/M1", at(write("AB/M1", -tip * x), x + p.m * p.L) - inner * x)

    s.line(AB=p.m * p.L, BC=p.n * p.L)
    rows, load = dict.fromkeys(["AB/M1", "BC/M1"], 1 / p.EI), s.load("P", p.P)
    for name, case, loads, unit in (("vBA", "one", (load, 0), (0, 1)), ("vAB", "two", (0, load), (1, 0))):
        moments = filled(s, f"force@{case}", statics, *loads)
        s(f"answer:{name}", total_work(s, moments, filled(s, f"unit {name}", statics, *unit), rows))


@solution
def beam_temperature(p, s):
    s.line(AB=p.L)
    moment = s("force:AB/M1", s.load("w", p.w) * x * (p.L - x) / 2)
    rate = s("unit theta:AB/M1", 1 - x / p.L)
    bending = s("product theta:AB/M1", s.integral("AB/M1", moment, rate) / p.EI)
    heat = s("product theta:AB/temperature", s.integral("AB/M1", rate) * s.note(1.2e-2 * p.T / p.h))
    s("answer:theta", bending + heat)


@solution
def frame_bracket(p, s):
    def statics(write, spread, push, tip):
        write("BC/M1", at(write("AB/M1", -spread * x**2 / 2 - tip * x), p.a) - push * x)

    s.frame(AB=p.a, BC=p.h)
    rows = {"AB/M1": 1e3 / p.EI, "BC/M1": 500 / p.EI}
    deflection(s, "v", statics, rows, [s.load("w", p.w), s.load("H", p.H), 0], [0, 0, 1])


@solution
def arc_quarter(p, s):
    s.quarter_circle("AB")
    down, left = s.load("down", p.n * p.P), s.load("left", p.m * p.P)
    moment = s("force:AB/M1", -down * p.R * sin - left * p.R * (1 - cos))
    s("answer:v", s.integral("AB/M1", moment, s("unit v:AB/M1", -p.R * sin)) * p.R / p.EI)


@solution
def crank_torsion(p, s):
    def statics(write, load):
        arm = write("AB/M1", -load * x)
        write("BC/M1", at(slope(arm), p.a) * x)
        write("BC/T1", -at(arm, p.a))

    s.frame(AB=p.a, BC=p.b)
    bending, twisting = 1 / (1e5 * polar(s, p.d)), 1 / (8e4 * polar(s, p.d))
    rows = {"AB/M1": bending, "BC/M1": bending, "BC/T1": twisting}
    deflection(s, "v", statics, rows, [s.load("P", p.P)], [1])


@solution
def shaft_fixed_ends(p, s):
    def statics(write, middle, end):
        write("AB/T1", write("BC/T1", end) + middle)

    s.line(AB=p.a, BC=p.b)
    rows, load = {"AB/T1": 12.5 / polar(s, p.d1), "BC/T1": 12.5 / polar(s, p.d2)}, s.load("T", p.T)
    choice = (-load, -1) if s.chooses("reaction rx at A") else ()
    s("answer:TA", -load - s("answer:TC", force_method(s, statics, rows, load, *choice)))


@solution
def beam_propped(p, s):
    def statics(write, spread, prop):
        write("AB/M1", prop * x - spread * x**2 / 2)

    span, w = p.n * p.L, s.load("w", p.m * p.w)
    s.line(AB=span)
    s("degree", 1)
    choice = (w * span / 2, 1 / span) if s.chooses("reaction rz at B") else ()
    prop = s("reaction:A/y", force_method(s, statics, {"AB/M1": 1 / p.EI}, w, *choice))
    s("reaction:B/x", 0)
    s("reaction:B/y", w * span - prop)
    s("reaction:B/rz", s.total(prop * span, -w * span**2 / 2))
    s("answer:Mm", s.total(prop * span / 2, -w * span**2 / 8), force_in="AB/M1")


@solution
def truss_braced_panel(p, s):
    d, c, t = triangle(s, p.a, p.h)

    def cut_at_bd(write, push, pull):
        cut = write("BD", pull)
        write("AD", -cut * t)
        write("AB", -cut * c)
        write("BC", -write("AC", -write("CD", -push - cut * c) / c) * t)

    def cut_at_ac(write, push, pull):
        cut = write("AC", pull)
        write("BC", -cut * t)
        brace = write("BD", -(push + write("CD", -cut * c)) / c)
        write("AD", -brace * t)
        write("AB", -brace * c)

    statics = cut_at_ac if s.chooses("N in AC") else cut_at_bd
    rows = dict.fromkeys(["AB", "CD"], 5 * p.a / p.A1) | dict.fromkeys(["BC", "AD"], 5 * p.h / p.A1)
    rows |= dict.fromkeys(["AC", "BD"], 5 * d / p.A2)
    s("degree", 1)
    released, rates = filled(s, "released", statics, s.load("H", p.H), 0), filled(s, "rate 1", statics, 0, 1)
    pull = one_redundant(s, released, rates, rows)
    forces = {bar: s(f"force:{bar}", s.total(released[bar], pull * rates[bar])) for bar in rows}
    s("answer:u", total_work(s, forces, filled(s, "unit u", statics, 1, 0), rows))


@solution
def truss_misfit(p, s):
    d, _, t = triangle(s, p.a, p.h)
    outer, middle = (1, s.note(-2 * t)) if s.chooses("N in AD") else (s.note(-1 / (2 * t)), 1)
    rates = {"AD": outer, "BD": middle, "CD": outer}
    rows = {bar: 12 * (p.h if bar == "BD" else d) / (29000 * p.A) for bar in rates}
    redundant = one_redundant(s, dict.fromkeys(rates, 0), rates, rows, free=-p.e * middle)
    s("answer:NAD", s("answer:NBD", redundant * middle, force_in="BD") * outer / middle, force_in="AD")


@solution
def beam_settlement(p, s):
    span, w = p.a + p.b, s.load("w", p.w)

    def statics(write, spread, prop):
        """The second span is worked from the right, with the reaction that balances the left one."""
        first = write("AB/M1", s.note(spread * span / 2 - prop * p.b / span) * x - spread * x**2 / 2)
        right = s.note(spread * span - prop - at(slope(first), 0))
        write("BC/M1", right * (p.b - x) - spread * (p.b - x) ** 2 / 2)

    s.line(AB=p.a, BC=p.b)
    s("degree", 1)
    if s.chooses("M in AB at B"):
        rows, rate = dict.fromkeys(["AB/M1", "BC/M1"], 1 / p.EI), s.note(-1 / p.a) + s.note(-1 / p.b)
        prop = force_method(s, statics, rows, w, w * span / 2, rate, free=s.note(rate * p.s / 1e3))
    else:
        prop = force_method(s, statics, dict.fromkeys(["AB/M1", "BC/M1"], 1e3 / p.EI), w, imposed=-p.s)
    prop = s("reaction:B/y", prop)
    s("reaction:A/x", 0)
    left = s("reaction:A/y", s.total(w * span / 2, -prop * p.b / span))
    s("reaction:C/y", s.total(w * span, -prop, -left))
    s("answer:MB", s.total(left * p.a, -w * p.a**2 / 2), force_in="BC/M1")


@solution
def beam_elastic_prop(p, s):
    def statics(write, spread, prop):
        write("AB/M1", write("support A (y)", prop) * x - spread * x**2 / 2)

    s.line(AB=p.L)
    w = s.load("w", p.w)
    scale, *choice = (1, w * p.L / 2, 1 / p.L) if s.chooses("reaction rz at B") else (1e3,)
    prop = force_method(s, statics, {"AB/M1": scale / p.EI, "support A (y)": scale / p.k}, w, *choice)
    s("answer:v", 1e3 * s("answer:RA", prop) / p.k)


@solution
def frame_portal(p, s):
    span = p.n * p.L

    def statics(write, spread, thrust):
        post = write("AB/M1", thrust * x)
        beam = write("BC/M1", at(post, p.L) + spread * x * (span - x) / 2)
        write("CD/M1", at(beam, span) - at(slope(post), p.L) * x)

    s.frame(AB=p.L, BC=span, CD=p.L)
    s("degree", 1)
    rows = {"AB/M1": 1 / p.EI, "BC/M1": 1 / (p.m * p.EI), "CD/M1": 1 / p.EI}
    thrust = force_method(s, statics, rows, s.load("w", p.w), rate=-1 if s.chooses("reaction x at A") else 1)
    s("answer:MB", -s("answer:H", -thrust) * p.L, force_in="BC/M1")


@solution
def frame_two_redundants(p, s):
    def statics(write, spread, across, up):
        write("BC/M1", at(write("AB/M1", up * x - spread * x**2 / 2), p.a) + across * x)

    s.frame(AB=p.a, BC=p.h)
    s("degree", 2)
    rows, w = dict.fromkeys(["AB/M1", "BC/M1"], 1e3 / p.EI), s.load("w", p.w)
    way = -1 if s.chooses("reaction x at C") else 1
    released = filled(s, "released", statics, w, 0, 0)
    rates = {1: filled(s, "rate 1", statics, 0, way, 0), 2: filled(s, "rate 2", statics, 0, 0, 1)}
    pairs = ((1, 1), (1, 2), (2, 2))
    f11, f12, f22 = (s(f"flexibility:{i},{j}", total_work(s, rates[i], rates[j], rows)) for i, j in pairs)
    d1, d2 = (s(f"gap:{i}", total_work(s, released, rates[i], rows)) for i in rates)
    first = s("redundant:1", s.total(f12 * d2, -f22 * d1) / s.total(f11 * f22, -(f12**2)))
    second = s("redundant:2", -s.total(d2, f12 * first) / f22)
    across, up = s("reaction:A/x", way * first), s("reaction:A/y", second)
    s("reaction:C/x", -across)
    s("reaction:C/y", w * p.a - up)
    s("reaction:C/rz", s.total(across * p.h, up * p.a, -w * p.a**2 / 2))
    s("answer:MB", s.total(up * p.a, -w * p.a**2 / 2), force_in="BC/M1")
