"""Headers that are not simply a column's synonyms: their meaning depends on what stands beside them."""

from castig_xl.reading.vocabulary import schema
from castig_xl.reading.vocabulary.declaring import by_key, either_way, keys, phrases, words
from castig_xl.reading.vocabulary.layout_words import NOTES

# In any table.
NAME_KEYS = keys(schema.LABELS, "tag")
NOTE_KEYS = frozenset(keys(NOTES, "description, S. no, Sr. no, Sl. no, item, item no, load no, load id"))
# Any list may have this header, so it says nothing of what the list is.
COMMONPLACE_KEYS = keys("name")
# Headers with which a table may begin.
LEADING_KEYS = frozenset(
    key
    for columns in schema.COLUMNS.values()
    for key, name in columns.items()
    if name in schema.FIRST_COLUMNS
).union(NAME_KEYS)
# Headers that are hardly ever data. Those left out are as likely to be a member's type or a name.
SURE_KEYS = LEADING_KEYS.union(keys("from")).difference(keys("bar, beam, point, no, LC"))
# Headers that show a block of any other columns to be about the structure.
STRUCTURE_KEYS = frozenset(keys("node, joint, member"))
# Headers that may also stand above a group of columns, as Nodes does above from and to.
GROUP_KEYS = frozenset(keys("nodes, joints"))

# In Members and Sections.
# From and to, where they stand together at the left. Anywhere else they are I and J.
END_LETTER_KEYS = keys("i, j")
# The column I, unless another header gives a bending stiffness. Steel tables call the strong axis x.
STRONG_AXIS_KEYS = keys("Ix, Ixx")
# Beside the weak axis y, and with no z, these are the strong axis: its column, and that of the weak one.
STRONG_BESIDE_WEAK = {STRONG_AXIS_KEYS: ("Iz", "Iy"), keys("EIx, EIxx"): ("EIz", "EIy")}
# A title made of these stands over properties of members.
PROPERTY_TITLE_WORDS = frozenset(
    keys(
        "properties, property, material, materials, area, areas, section, sections, cross, sectional",
        "stiffness, stiffnesses, moduli, member, members, element, bar, beam, and, of, data",
    )
)
# These titles are searched for, since the headers under them may not be.
PROPERTY_TITLES = words("properties, materials, areas")
# A member's name, if the first column is headed so.
MEMBER_NAME_KEYS = keys("span, segment, mbr, mem")
# A section's name, if nothing else heads the names.
SECTION_NAME_KEYS = keys("section")

# In Parameters, these head descriptions where one of SYMBOL_KEYS heads the symbols.
DESCRIPTION_KEYS = keys("parameter, variable")
SYMBOL_KEYS = frozenset(
    key for key, name in schema.COLUMNS["Parameters"].items() if name == "symbol"
).difference(DESCRIPTION_KEYS)
# In Find, beside a header "name", this heads the quantity.
QUANTITY_KEY = "type"

# In Loads: the size of a force, a distributed load or a moment, whose direction is in another column.
_PLAIN_FORCES = "P, load, point load"
_PLAIN_INTENSITIES = "w, UDL"
LOAD_SIZES = {
    **dict.fromkeys(keys(_PLAIN_FORCES, "F, force, magnitude, value, vertical load, horizontal load"), "F"),
    **dict.fromkeys(keys(_PLAIN_INTENSITIES, "q, distributed load, uniform load, line load"), "w"),
    **dict.fromkeys(keys("M, moment, couple"), "M"),
}
# These show a table to be Loads. Force, value and M do not, since they also head results.
PLAIN_LOAD_KEYS = keys(_PLAIN_FORCES, _PLAIN_INTENSITIES)
# Nor do these head results under a title such as Member forces.
PLAIN_INTENSITY_KEYS = frozenset(keys(_PLAIN_INTENSITIES))
# The two ends of a load that changes along a member, without its direction: what follows wx or wy.
UNDIRECTED_ENDS = {
    **dict.fromkeys(keys(phrases("w, q, UDL", "1, a, i, start")), ""),
    **dict.fromkeys(keys(phrases("w, q, UDL", "2, b, j, end")), " end"),
}
SENSE_KEYS = frozenset(keys("direction, dir, sense"))
# Such a column may say that a size is a moment or a distributed load, and is not read.
LOAD_TYPE_KEYS = frozenset(keys("type, kind"))
# A load that has no column, and must not pass for a column of the user's own.
UNREAD_LOAD_KEYS = keys("settlement")

# In Supports: a column of flags for each direction, headed as "ux", "fix ux" or "ux fixed".
_FLAGGED = {
    "x": "x, ux, dx, Tx, Fx, trans x",
    "y": "y, uy, dy, Ty, Fy, trans y",
    "z": "z, uz, dz, Tz, Fz, trans z",
    "rx": "rx, drx, urx, Mx, rot x, rotation x, θx, theta x, φx",
    "ry": "ry, dry, ury, My, rot y, rotation y, θy, theta y, φy",
    "rz": "rz, drz, urz, Mz, rot z, rotation z, θz, theta z, φz, M, moment, rot, rotation, θ, theta, φ",
}
_HOLDING = "fix, fixed, fixity, held, hold, restrain, restraint, restrained, support, dof"
FLAG_DIRECTIONS = by_key(
    {direction: words(listed, either_way(_HOLDING, listed)) for direction, listed in _FLAGGED.items()}
)
# These are flags only where there are no others.
_FREEING = "free, freedom, release, released, active"
FREE_FLAG_DIRECTIONS = by_key(
    {direction: words(either_way(_FREEING, listed)) for direction, listed in _FLAGGED.items()}
)
# Under these, 1 may mean free. The bare ones do not say.
FREEING_FLAG_KEYS = frozenset(keys(either_way(f"dof, {_FREEING}", ", ".join(_FLAGGED.values()))))
BARE_FLAG_KEYS = frozenset(keys(*_FLAGGED.values()))
# Flags of the reactions along the axes, or else of the rotations about them.
REACTION_KEYS = keys("Rx, Ry, Rz")
# These head results as often as flags, though each is a letter away from a load.
RESULT_KEYS = (*keys("ux, uy, uz"), *REACTION_KEYS)
# Beside a column of types, these are refused, as flags or settlements that would be lost.
MOVEMENT_KEYS = (*RESULT_KEYS, *keys("dx, dy, dz, Tx, Ty, Tz"))

# In Nodes: headers over supports, and those that are so only if all their cells are.
NODE_TYPE_KEYS = frozenset(keys("type, kind, condition, node type"))
NODE_SUPPORT_KEYS = (
    frozenset(
        key for key, name in schema.COLUMNS["Supports"].items() if name == "type" and "direction" not in key
    )
    .difference(NODE_TYPE_KEYS)
    .union(keys("supports, constraint, constraints"))
)
# As a node's type, these may be a joint as well as a support.
JOINT_TYPE_KEYS = frozenset(keys("hinge, hinged, rigid"))
# There these are coordinates, offsets or loads, and no flags.
NO_NODE_FLAG_KEYS = frozenset([*keys("x, y, z, M, moment, θ, theta, φ"), *schema.COLUMNS["Loads"]])

# In Exercise: a first row with this in its second cell is a header, which the table does not need.
SETTING_VALUE_KEYS = keys("value")

# For the hint "Did you mean": the column that a header was meant for, by table. None is for no column.
_MEANT_PROPERTY = {**dict.fromkeys(STRONG_AXIS_KEYS, "I"), **dict.fromkeys(keys("El, EIx"), "EI")}
MEANT_COLUMNS: dict[str, dict[str, str | None]] = {
    "Members": {**_MEANT_PROPERTY, "weight": None, "gap": None},
    "Sections": {**_MEANT_PROPERTY},
    "Loads": {"w1": "wy", "w2": "wy end"},
    "Supports": {**dict.fromkeys(keys("kr, kθ, kφ, km"), "krz"), "kv": "ky"},
}
# Short synonyms are near to too many words for that hint, except these.
TELLING_KEYS = keys("area")
