"""The words of exercises: in the Exercise table, in a class list, and around a student's answer.

A name that ends in KEYS holds words as `key_of` gives them: in lower case, with letters and digits alone.
"""

from castig_xl.model.model import Direction

# The Exercise table

# Each setting, and its other names.
SETTING_WORDS = {
    "title": "name",
    "topic": "subject",
    "prompt": "question, text",
    "steps": "ask, step",
    "tolerance": "tol",
    "weights": "weight, marks",
    "movement unit": "deflection unit",
    "energy unit": "energy units",
    "require": "condition",
    "conventions": "convention, sign convention, sign conventions",
}
# The values of `conventions`, and their other names.
CONVENTION_WORDS = {"free": "any, own, lenient", "strict": "stated, as stated"}
# A prompt that has one of these asks for least work, which needs no flexibility terms.
LEAST_WORK_PHRASES = (
    "least work",
    "least energy",
    "minimum energy",
    "minimum strain energy",
    "minimum complementary energy",
    "Menabrea",
)
SETTING_NOTE_KEYS = ("note", "notes", "comment")
# Each kind of step in `steps` and `weights`, and its other names.
STEP_WORDS = {
    "degree": "indeterminacy, degree of indeterminacy, degree of static indeterminacy",
    "released forces": "released, released structure",
    "flexibility": "flexibilities, flexibility terms, compatibility",
    "redundants": "redundant",
    "reactions": "reaction",
    "forces": "force, bar forces, member forces, internal forces, moments, torques, N, M, M(x)",
    "energies": "energy, member energies, strain energy",
    "unit forces": "unit, unit load, unit-load forces, virtual forces, derivatives, dM/dQ, ∂M/∂Q",
    "products": "product, integrals, integral, terms",
    "answer": "answers, result, deflection",
    "typed": "typed steps",
}
EVERY_STEP_KEYS = ("all",)
# As in "the forces per segment and the answer".
STEP_FILLERS = ("the", "each", "per segment")
STEP_JOINERS = ("and",)
# The first word of a row that the author works out, as in "step u [kJ]".
TYPED_STEP_WORDS, TYPED_MISTAKE_WORDS = ("step",), ("mistake",)
# The first word of an author's hint, and what may lead in to its target, as in "hint for AB".
HINT_WORDS, HINT_LEAD_INS = ("hint", "hints"), ("for", "on")

# A class list

# Each column, and its other headers.
CLASS_LIST_COLUMNS = {
    "name": ["student", "students", "names", "student name", "full name"],
    "first name": ["first", "given name", "forename"],
    "last name": ["last", "surname", "family name"],
    "id": ["student id", "id number", "student number", "student no"],
    "sis user id": [],
    "username": ["login", "sis login id"],
    "email": ["email address", "mail"],
}
NAME_SUFFIX_KEYS = ("jr", "sr", "ii", "iii", "iv")
# Rows of a Canvas gradebook that are not people.
NOT_STUDENT_KEYS = ("pointspossible", "studenttest", "total")

# A student's entry

ZERO_WORDS = ("zero",)
# Words after a value, parted by spaces, and the sense that they give it.
AXIAL_SENSES = {"t tens tensile tension": 1, "c comp compr compressive compression": -1}
DIRECTION_SENSES = {
    "right rightward rightwards →": Direction(0),
    "left leftward leftwards ←": Direction(0, -1),
    "up upward upwards ↑": Direction(1),
    "down downward downwards ↓": Direction(1, -1),
    "ccw acw anticlockwise anti-clockwise counterclockwise counter-clockwise ↺": Direction(5),
    "cw clockwise ↻": Direction(5, -1),
}
# Words that may lead in to a sense, and how that sense then begins. Before other words, "in" is inches.
LEAD_INS = {"in": ("tension", "compression"), "to the": ("left", "right")}
