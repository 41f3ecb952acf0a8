"""The tables of a worksheet, their columns, and the other names that people give both."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from castig_xl.reading.matching import key_of
from castig_xl.reading.numerals import plain_signs
from castig_xl.reading.vocabulary.units import unit_or_none

FORCES = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")
MOVEMENTS = ("dx", "dy", "dz", "drx", "dry", "drz")
INTENSITIES = ("wx", "wy", "wz", "torque")
END_INTENSITIES = tuple(f"{name} end" for name in INTENSITIES)
STRAINS = ("dT", "dT top", "dT bottom", "misfit")
SPRINGS = ("kx", "ky", "kz", "krx", "kry", "krz")
LOAD_COLUMNS = frozenset([*FORCES, *MOVEMENTS, *INTENSITIES, *END_INTENSITIES, *STRAINS, "self weight"])

# Headers that name a load but not its direction.
LOAD_SIZES = {
    key: letter
    for letter, keys in {
        "F": "p f force load pointload magnitude value verticalload horizontalload",
        "w": "w q udl distributedload uniformload lineload",
        "M": "m moment couple",
    }.items()
    for key in keys.split()
}
SENSE_KEYS = frozenset(["direction", "dir", "sense"])

_LABELS = ("id", "name", "no", "nr", "number", "label")
_NODE = ", ".join(
    ["node, nodes, joint, joints, point, at node"]
    + [f"{thing} {label}" for thing in ("node", "joint") for label in _LABELS]
)
_MEMBER = ", ".join(
    ["member, members, element, elem, bar, beam, on member"]
    + [f"{thing} {label}" for thing in ("member", "element", "bar") for label in _LABELS]
)
_CASE = "case, load case, loadcase, LC"
_AT = "at, position, distance, location"
_DIRECTION = "direction, dir, dof"
_TARGETS = f"{_NODE}\n{_MEMBER}\n{_DIRECTION}\nrelative to, relative\n{_CASE}"
_SECTION = """
    E, modulus, Young's modulus, Young modulus, elastic modulus, modulus of elasticity, E modulus, E mod
    G, shear modulus, modulus of rigidity
    nu, ν, Poisson, Poisson's ratio, Poisson ratio
    A, Ax, CSA, area, section area, cross-section area, cross-sectional area, sectional area
    I, inertia, moment of inertia, second moment, second moment of area, 2nd moment of area, MOI
    Iy, Iyy
    Iz, Izz
    J, torsion constant, torsional constant, polar moment, It, Ip
    EA, AE, axial stiffness, axial rigidity
    EI, bending stiffness, flexural rigidity, flexural stiffness
    EIy, EIyy
    EIz, EIzz
    GJ, JG, torsional rigidity
    GA, AG
    shear factor, f, form factor, shear form factor
    section, shape, cross-section, profile
    b, width, breadth
    h, height
    d, diameter, dia, outer diameter
    t, thickness, wall, wall thickness
    tw, web thickness
    tf, flange thickness
    alpha, α, thermal expansion, expansion coefficient, CTE
    depth
    density, rho, ρ, unit weight, specific weight
"""


def _ends(words: str) -> str:
    """As in "from node", "joint i" and "end 1"."""
    things = ("node", "joint", "end", "point")
    return ", ".join(f"{word} {thing}, {thing} {word}" for word in words.split() for thing in things)


# One column a line, with the name that the program uses first.
_COLUMNS = {
    "Nodes": "\n".join([_NODE, *(f"{a}, {a} coord, {a} coordinate, coord {a}, {a} position" for a in "xyz")]),
    "Members": f"""
        {_MEMBER}
        from, start, begin, near, node A, n1, ni, j1, {_ends("from start first near left i 1")}
        to, end, far, node B, n2, nj, j2, {_ends("to end second far right j 2")}
        type, kind, member type, element type
        k, stiffness, spring constant, spring stiffness, spring rate
        neglect, ignore
        hinge, hinges, release, releases
        sweep, arc angle, included angle
        roll, roll angle
        law
        length, L
        group
        A min, min A, min area, minimum area, area min
        A max, max A, max area, maximum area, area max
        {_SECTION}
    """,
    "Supports": "\n".join(
        [
            _NODE,
            "type, support, support type, kind, restraint, restraints, fixity, held, condition, "
            "direction, directions, support condition, boundary condition, BC, type of support",
            "angle, inclination",
            *SPRINGS,
        ]
    ),
    "Loads": "\n".join(
        [
            *(_NODE, _MEMBER, _CASE, _AT, *MOVEMENTS, "axes, axis", "start, from", "end, to"),
            *(f"F{a}, P{a}, force {a}, load {a}, {a} force, {a} load\nM{a}, moment {a}" for a in "xyz"),
            *(f"w{a}, q{a}, UDL {a}, w{a} start, w{a}1\nw{a} end, q{a} end, w{a}2" for a in "xyz"),
            "torque, torque start\ntorque end",
            "dT, ΔT, delta T, temperature, temperature change",
            "dT top, ΔT top\ndT bottom, ΔT bottom, dT bot",
            "misfit, lack of fit\nself weight",
        ]
    ),
    "Combinations": f"combination, combo, load combination\n{_CASE}\nfactor, load factor, multiplier",
    "Parameters": "symbol, parameter, variable\nvalue\nunit, units\nmin, minimum\nmax, maximum"
    "\nstep\nchoices",
    "Redundants": f"{_NODE}\n{_MEMBER}\n{_DIRECTION}\nquantity, force\n{_AT}",
    "Find": f"name\nquantity\n{_AT}\n{_TARGETS}",
    "Limits": f"quantity\nlimit, allowable, max, maximum, value\n{_TARGETS}",
    "Sections": f"name, designation\n{_SECTION}",
}
# The column that a header such as "name" or "id" stands for when that column is otherwise missing.
NAME_COLUMN = {
    "Nodes": "node",
    "Members": "member",
    "Supports": "node",
    "Combinations": "combination",
    "Parameters": "symbol",
    "Find": "name",
    "Sections": "name",
}
NAME_COLUMNS = ("node", "member", "from", "to", "relative to", "name", "case", "combination", "group")
NAME_KEYS = ("name", "label", "id", "no", "nr", "number", "tag")
_SERIAL_KEYS = ("sno", "srno", "slno", "item", "itemno", "loadno", "loadid")
NOTE_KEYS = frozenset(
    ["note", "notes", "comment", "comments", "remark", "remarks", "description", *_SERIAL_KEYS]
)
REQUIRED = {
    "Nodes": ("node",),
    "Members": ("from", "to"),
    "Supports": ("node",),
    "Combinations": ("combination", "case", "factor"),
    "Parameters": ("symbol",),
    "Find": ("quantity",),
    "Limits": ("quantity", "limit"),
    "Sections": ("name",),
}
_TITLES = {
    "Nodes": "node, joints, joint, points, coordinates, node coordinates, nodal coordinates",
    "Members": "member, elements, element, bars, beams",
    "Supports": "support, restraints, boundary conditions",
    "Loads": "load, loading, loadings, settlements",
    "Combinations": "combination, load combinations, combos",
    "Parameters": "parameter, variables, symbols, params",
    "Redundants": "redundant, redundancies",
    "Find": "questions",
    "Limits": "limit",
    "Sections": "catalogue, catalog",
    "Exercise": "exercise",
}


def by_key(columns: Mapping[str, Iterable[str]]) -> dict[str, str]:
    """From the key of each name and synonym to the name."""
    return {key_of(other): name for name, others in columns.items() for other in (name, *others)}


def _lines(text: str) -> dict[str, list[str]]:
    lines = [line.strip().split(", ") for line in text.splitlines() if line.strip()]
    # As in "Area A".
    return {name: [*others, *(other + name for other in others if len(other) > 3)] for name, *others in lines}


COLUMNS = {title: by_key(_lines(text)) for title, text in _COLUMNS.items()}
TITLES = by_key({title: others.split(", ") for title, others in _TITLES.items()})
_BRACKETED = re.compile(r"(.*?) ?(?:\[(.*)\]|\((.*)\)|\{(.*)\}):?")
_UNIT_SEPARATOR = re.compile(r" in |, ?| ?/ ?|[ _]")
_REVERSED = re.compile(r"^- ?[^\W\d_](?!.*-$)|\w.*[↓←↻]|[↓←↻] ?\w")
HEADER_KEYS = frozenset[str]().union(*COLUMNS.values())
KNOWN_KEYS = HEADER_KEYS.union(TITLES)


@lru_cache(maxsize=4096)
def split_header(text: str) -> tuple[str, str]:
    """The key and the unit of `E [GPa]`, `A (in^2)`, `x in m`, `Fy, kN` or `x/m`."""
    text = plain_signs(text[:200])
    if text.startswith("#"):
        return "#", ""
    if bracketed := _BRACKETED.fullmatch(text):
        name, unit = bracketed[1], next(filter(None, bracketed.groups()[1:]), "").strip()
        # As in "Area (A)" or "dT (top)".
        if key_of(text) in KNOWN_KEYS and key_of(unit):
            return _signed_key(text), ""
        return _signed_key(name), unit.strip("-")
    if key_of(text) not in KNOWN_KEYS:
        for cut in _UNIT_SEPARATOR.finditer(text):
            name, unit = _signed_key(text[: cut.start()]), text[cut.end() :]
            if name in KNOWN_KEYS and unit_or_none(unit):
                return name, unit
    return _signed_key(text), ""


def _signed_key(name: str) -> str:
    """-Fy and Fy ↓ are not Fy."""
    return "-" + key_of(name) if _REVERSED.search(name) else key_of(name)


def is_known(text: str) -> bool:
    """Whether a text is a title or a header."""
    key = split_header(text)[0]
    return key in KNOWN_KEYS or key.strip("0123456789") in TITLES
