"""Words around and among the tables: those that mark results, copies, totals, notes, flags and senses.

Case does not count in any of them but RESULTS_MARK and the two of the contents sheet.
"""

from castig_xl.reading.vocabulary.declaring import keys, phrases, words

# A sheet whose first cell begins so is one that we wrote, and is not read.
RESULTS_MARK = "Castig results"
# The sheet on which Apple Numbers lists the titles of the tables that it has exported, and a word that
# its first rows hold.
CONTENTS_SHEET, CONTENTS_MARK = "Export Summary", "Numbers"

# Titles.
_RESULTS = "results, result, output, answers"
_OUTCOMES = "reaction, reactions, check, checks"
_MOVEMENTS = "displacements, deflections"
_MEMBERS = "member, element, bar, beam, truss, internal, axial"
_INTERNAL = "stresses, bending moments, stresses and strains"
# A title that has one of these anywhere in it stands over results or working.
RESULT_WORDS = words(
    _RESULTS, "answer, working, solution", phrases("unit, dummy, virtual", "load, loads, force, forces")
)
# These leave no doubt of it, whatever else the title says.
PLAIN_RESULT_WORDS = words(_RESULTS)
# A title stands over results too if it is one of these and no more.
RESULT_TITLES = words(
    _OUTCOMES,
    phrases("support, member, internal, nodal, node, joint", _OUTCOMES),
    _MOVEMENTS,
    phrases("nodal, node, joint", f"{_MOVEMENTS}, displacement, rotations"),
    phrases("reaction, support reaction", "force, forces"),
    phrases("reaction, support", "moments"),
    phrases("reactions at, reactions at the", "supports"),
    _INTERNAL,
    phrases(_MEMBERS, f"{_INTERNAL}, stress"),
)
# And one of these, unless its headers are those of loads along a member.
FORCE_TITLES = words(
    phrases(f"{_MEMBERS}, end, member end, element end, shear, normal", "force, forces"),
    phrases(_MEMBERS, "axial forces, forces and stresses"),
    "forces in members, forces in the members, forces in bars, forces and stresses",
    "stabkräfte, schnittgrößen",
)
# With one of these, such a title is over loads.
IMPOSED = words("applied, imposed, prescribed, enforced, specified, given, input, settlement, external")
# After a blank row, one of these ends the table above it.
CLOSING_TITLE_KEYS = frozenset(keys(_RESULTS, "notes, summary, checks, calculations"))
# In a title or a sheet's name, these mark a copy.
OUTDATED = words("old, copy, backup, previous, superseded, unused, not used")
# The quick search takes a word with a number, as Node 1 or Load 2, for a name in the data. But not these.
NUMBERED_TITLES = words("combination, parameter, redundant")

# Rows that are not data.
TOTAL = "total"
TOTALS = words(
    TOTAL,
    "totals, grand total, grand totals, subtotal, subtotals, sub-total, sub-totals, sum, sums, summe, Σ, ∑",
)
NOTES = "note, notes, comment, comments, remark, remarks"
NOTE_LABELS = words(NOTES, "source")
# Labels in a sheet's heading or footer. So is any word followed by BY, as in "Drawn by".
TITLE_BLOCK_LABELS = words("date, project, job, job no, job no., client, revision, engineer, author, checked")
BY = "by"
# The beginnings of supports and of quantities, which show a row of words to be data and not prose.
DATA_STEMS = words(
    "pin, fix, roll, encas, clamp, built, hinge, fully",
    "defl, displ, react, rot, slope, twist, energ, stress, strain, compl",
    "angle, bending, shear, axial, normal",
)
# In a row of units, these stand under a column that has none.
NO_UNIT = words("[-], (-)")

# Flags in Supports, with TRUE and FALSE as spreadsheets in other languages write them to a text file.
HELD = frozenset(
    words(
        "1, true, x, ✓, ✔, ×, y, yes, fix, fixed, held, restrained, wahr, vrai, verdadero, vero, waar, истина"
    )
)
FREE = frozenset(words("0, false, n, no, free, falsch, faux, falso, onwaar, ложь"))
# These say which they are, whatever their header.
PLAIN_FLAGS = frozenset(words("fix, fixed, held, restrained, free"))

# Senses, where they stand outside a column of directions.
UP = "up"
DOWN = "down"
# As in "downwards".
SENSE_ENDINGS = words("wards, ward")
# Each negative sense, and the loads that it might be thought to turn.
NEGATIVE_SENSES = {
    DOWN: ("Fy", "wy", "dy"),
    "left": ("Fx", "wx", "dx"),
    "cw": ("Mz",),
    "clockwise": ("Mz",),
}
NEGATIVE_ARROWS = words("↓, ←")
POSITIVE = "positive"
NEGATIVE = "negative"
# As in +ve and -ve.
SIGN_ENDING = "ve"
# A hyphen before one of these, as in kip-ft, is no minus.
HYPHENATED_UNITS = words("ft, in, mm, m")

# In a list of names, as in "nodes B and C".
IN_LISTS = ("and", "all", "node", "nodes", "joint", "joints", "member", "members")
