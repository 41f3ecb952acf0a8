"""The tables of a worksheet: their titles, their headers, and the synonyms of both.

- A synonym goes into the list that follows the name of its `Header` or `TableKind`.
- A column is one more `Header` in its table, which a module of `reading.building` then reads.
- A table is one more `TableKind`, listed in `TABLE_KINDS`.

Finding the tables needs no other change. Case, spaces and accents do not count in any of these words.
"""

from itertools import product

from castig_xl.reading.vocabulary.declaring import Header, TableKind, by_key, either_way, phrases, words

# Groups of columns, in the order of the model's arrays.
FORCES = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")
MOVEMENTS = ("dx", "dy", "dz", "drx", "dry", "drz")
INTENSITIES = ("wx", "wy", "wz", "torque")
END_INTENSITIES = tuple(f"{name} end" for name in INTENSITIES)
TEMPERATURES = ("dT", "dT top", "dT bottom")
STRAINS = (*TEMPERATURES, "misfit")
SPRINGS = ("kx", "ky", "kz", "krx", "kry", "krz")
LOAD_COLUMNS = frozenset([*FORCES, *MOVEMENTS, *INTENSITIES, *END_INTENSITIES, *STRAINS, "self weight"])

# Columns that hold names, and not quantities.
NAME_COLUMNS = ("node", "member", "from", "to", "relative to", "name", "case", "combination", "group")
# Columns that say what a row is about, so that a row of data has one of them filled.
SUBJECT_COLUMNS = ("node", "member", "from", "to", "symbol", "combination", "quantity")
# Columns with which a table usually begins.
FIRST_COLUMNS = ("node", "member", "name", "symbol", "combination", "quantity", "case")

# As in "node id". Alone, such a word heads a table's `name_column`, the first listed if there are several.
LABELS = "name, label, id, no, nr, number"
# As in "start node" and "joint i".
_ENDS = "node, joint, end, point"

# Headers that several tables share.
NODE = Header(
    "node",
    "nodes, joint, joints, point, " + phrases("node, joint", LABELS),
    searched=True,
    unsearched="at node",
)
MEMBER = Header(
    "member",
    "members, element, " + phrases("member, element", LABELS),
    searched=True,
    unsearched="elem, bar, beam, on member, " + phrases("bar", LABELS),
)
CASE = Header("case", "load case, loadcase, LC")
AT = Header("at", "position, distance, location")
DIRECTION = Header("direction", "dir, dof")
QUANTITY = Header("quantity", searched=True)
UNIT = Header("unit", "units")
_TARGETS = (NODE, MEMBER, DIRECTION, Header("relative to", "relative"), CASE)
_PROPERTIES = (
    Header(
        "E",
        "modulus, Young's modulus, Young modulus, elastic modulus, modulus of elasticity, E modulus, E mod",
    ),
    Header("G", "shear modulus, modulus of rigidity"),
    Header("nu", "ν, Poisson, Poisson's ratio, Poisson ratio"),
    Header("A", "Ax, CSA, area, section area, cross-section area, cross-sectional area, sectional area"),
    Header("I", "inertia, moment of inertia, second moment, second moment of area, 2nd moment of area, MOI"),
    Header("Iy", "Iyy"),
    Header("Iz", "Izz"),
    Header("J", "torsion constant, torsional constant, polar moment, It, Ip"),
    Header("EA", "AE, axial stiffness, axial rigidity"),
    Header("EI", "bending stiffness, flexural rigidity, flexural stiffness"),
    Header("EIy", "EIyy"),
    Header("EIz", "EIzz"),
    Header("GJ", "JG, torsional rigidity"),
    Header("GA", "AG"),
    Header("shear factor", "f, form factor, shear form factor"),
    Header("section", "shape, cross-section, profile"),
    Header("b", "width, breadth"),
    Header("h", "height"),
    Header("d", "diameter, dia, outer diameter"),
    Header("t", "thickness, wall, wall thickness"),
    Header("tw", "web thickness"),
    Header("tf", "flange thickness"),
    Header("alpha", "α, thermal expansion, expansion coefficient, CTE"),
    Header("depth"),
    Header("density", "rho, ρ, unit weight, specific weight"),
)
PROPERTY_COLUMNS = frozenset(header.name for header in _PROPERTIES)

NODES = TableKind(
    "Nodes",
    "node, joints, joint, points, coordinates, node coordinates, nodal coordinates",
    [
        NODE,
        Header("x", "x coord, x coordinate, coord x, x position", searched=True),
        Header("y", "y coord, y coordinate, coord y, y position"),
        Header("z", "z coord, z coordinate, coord z, z position"),
    ],
    required=("node",),
    shown_by=("x", "y", "z"),
    name_column="node",
)
MEMBERS = TableKind(
    "Members",
    "member, elements, element, bars, beams",
    [
        MEMBER,
        Header(
            "from",
            "start, node A",
            searched=True,
            unsearched="begin, near, n1, ni, j1, "
            + either_way("from, start, first, near, left, i, 1", _ENDS),
        ),
        Header(
            "to", "end, far, node B, n2, nj, j2, " + either_way("to, end, second, far, right, j, 2", _ENDS)
        ),
        Header("type", "kind, member type, element type"),
        Header("k", "stiffness, spring constant, spring stiffness, spring rate"),
        Header("neglect", "ignore"),
        Header("hinge", "hinges, release, releases"),
        Header("sweep", "arc angle, included angle"),
        Header("roll", "roll angle"),
        Header("law"),
        Header("length", "L"),
        Header("group"),
        Header("A min", "min A, min area, minimum area, area min"),
        Header("A max", "max A, max area, maximum area, area max"),
        *_PROPERTIES,
    ],
    required=("from", "to"),
    name_column="member",
)
SUPPORTS = TableKind(
    "Supports",
    "support, restraints, boundary conditions",
    [
        NODE,
        Header(
            "type",
            "support, support type, kind, restraint, restraints, fixity, held, condition, "
            "direction, directions, support condition, boundary condition, BC, type of support",
        ),
        Header("angle", "inclination"),
        *map(Header, SPRINGS),
    ],
    required=("node",),
    shown_by=("type", *SPRINGS),
    name_column="node",
)
LOADS = TableKind(
    "Loads",
    "load, loading, loadings, settlements",
    [
        NODE,
        MEMBER,
        CASE,
        AT,
        *map(Header, MOVEMENTS),
        Header("axes", "axis"),
        Header("start", "from"),
        Header("end", "to"),
        Header("Fx", "load x, x load", searched=True, unsearched="Px, force x, x force"),
        Header("Mx", searched=True, unsearched="moment x"),
        Header("Fy", "load y", searched=True, unsearched="Py, force y, y force, y load"),
        Header("My", searched=True, unsearched="moment y"),
        Header("Fz", "load z", searched=True, unsearched="Pz, force z, z force, z load"),
        Header("Mz", searched=True, unsearched="moment z"),
        Header("wx", "wx start", searched=True, unsearched="qx, UDL x, wx1"),
        Header("wx end", "qx end, wx2"),
        Header("wy", "wy start", searched=True, unsearched="qy, UDL y, wy1"),
        Header("wy end", "qy end, wy2"),
        Header("wz", "wz start", searched=True, unsearched="qz, UDL z, wz1"),
        Header("wz end", "qz end, wz2"),
        Header("torque", "torque start"),
        Header("torque end"),
        Header("dT", "ΔT, delta T, temperature, temperature change"),
        Header("dT top", "ΔT top"),
        Header("dT bottom", "ΔT bottom, dT bot"),
        Header("misfit", "lack of fit"),
        Header("self weight", searched=True),
    ],
    shown_by=("self weight", *product(("node", "member"), LOAD_COLUMNS)),
)
COMBINATIONS = TableKind(
    "Combinations",
    "combination, load combinations, combos",
    [
        Header("combination", "combo, load combination", searched=True),
        CASE,
        Header("factor", "load factor, multiplier"),
    ],
    required=("combination", "case", "factor"),
    name_column="combination",
)
PARAMETERS = TableKind(
    "Parameters",
    "parameter, variables, symbols, params",
    [
        Header("symbol", "parameter, variable", searched=True),
        Header("value"),
        UNIT,
        Header("min", "minimum"),
        Header("max", "maximum"),
        Header("step"),
        Header("choices"),
    ],
    required=("symbol",),
    shown_by=("value", "min", "choices"),
    name_column="symbol",
)
REDUNDANTS = TableKind(
    "Redundants",
    "redundant, redundancies",
    [NODE, MEMBER, DIRECTION, Header("quantity", "force"), AT],
    shown_by=("member", ("node", "direction")),
)
FIND = TableKind(
    "Find",
    "questions",
    [Header("name"), QUANTITY, AT, *_TARGETS],
    required=("quantity",),
    shown_by=("name", "node", "member"),
    name_column="name",
)
LIMITS = TableKind(
    "Limits",
    "limit",
    [QUANTITY, Header("limit", "allowable, max, maximum, value"), *_TARGETS],
    required=("quantity", "limit"),
)
SECTIONS = TableKind(
    "Sections",
    "catalogue, catalog",
    [Header("name", "designation"), *_PROPERTIES],
    required=("name",),
    shown_by=("A", "I", "Iz", "section", "EA", "EI"),
    name_column="name",
)
OPTIONS = TableKind(
    "Options", "", [Header("option", "setting", searched=True), Header("value")], required=("option", "value")
)
# Free text in two columns, without headers.
EXERCISE = TableKind("Exercise", "")

TABLE_KINDS = (
    NODES,
    MEMBERS,
    SUPPORTS,
    LOADS,
    COMBINATIONS,
    PARAMETERS,
    REDUNDANTS,
    FIND,
    LIMITS,
    SECTIONS,
    OPTIONS,
    EXERCISE,
)

# The rest is derived. A key is a word as `key_of` gives it.
KINDS = {kind.title: kind for kind in TABLE_KINDS}
REQUIRED = {kind.title: kind.required for kind in TABLE_KINDS}
# From a key to the title that it stands for, and in each table to the column.
TITLES = by_key({kind.title: words(kind.synonyms) for kind in TABLE_KINDS})
COLUMNS = {
    kind.title: by_key({header.name: header.spellings for header in kind.headers})
    for kind in TABLE_KINDS
    if kind.headers
}
HEADER_KEYS = frozenset[str]().union(*COLUMNS.values())
KNOWN_KEYS = HEADER_KEYS.union(TITLES)
