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
BENDING_SENSES = {"sagging": 1, "hogging": -1}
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

# The letters that may stand for the coordinate, each with its spellings. A subscript or a prime may follow.
DISTANCE_LETTERS = ("x", "y", "z", "s", "u")
ANGLE_LETTERS = ("θ theta", "φ phi", "α alpha", "β beta", "ψ", "t")
# Each of a member's properties that may be left as its letter, and the model's name for it.
PROPERTY_LETTERS = {
    **{name: name for name in ("E", "G", "A", "J", "k", "alpha", "EA", "GJ", "GA")},
    "I": "Iz",
    "EI": "EIz",
}
LENGTH_LETTER, SPRING_LETTER = "L", "k"
# Each may go before the symbol of a change in temperature, as in ΔT.
CHANGE_PREFIXES = ("Δ", "d")
# Their two letters may come in either order, or apart.
RIGIDITIES = ("EI", "EA", "GJ", "GA")
# These name forces and energies, so they are no slip for a small letter.
RESULT_LETTERS = "MNVTRFUX"
ROOT = "sqrt"
# Their brackets may be left out, as in R sinθ and sqrt 2.
BARE_FUNCTIONS = ("sin", "cos", "tan", ROOT)
MACAULAY_OPENINGS, MACAULAY_CLOSINGS = "<⟨〈‹❬⟪《«", ">⟩〉›❭⟫》»"

# A redundant

# For a reaction along each axis: its letters, and the words that go before the name of its node.
REACTION_LETTERS = {"x": ("H",), "y": ("R", "V"), "rz": ("M",), "rx": ("T",)}
REACTION_PHRASES = {
    "x": ("horizontal reaction at", "thrust at", "horizontal thrust at"),
    "y": ("vertical reaction at",),
    "rz": ("moment at", "moment reaction at"),
    "rx": ("torque at",),
}
ANY_REACTION_LETTER, ANY_REACTION_PHRASE = "R", "reaction at"
BAR_LETTER, BAR_PHRASES = "F", ("bar", "member", "force in", "force in bar")
JOINT_MOMENT_PHRASES = ("M at", "moment at", "hinge at")
# Each stands for the redundant, where there is only one.
REDUNDANT_LETTERS = ("X", "R")
# Words that choose a redundant as its letter does.
REDUNDANT_WORD_KEYS = {"thrust": "H", "horizontalthrust": "H", "horizontalreaction": "H"}
# In a prompt, these capitals are words, the energy and the dummy load.
NOT_REDUNDANT_LETTERS = ("A", "I", "U", "Q")

# LaTeX in a student's entry, without the backslashes

LATEX_FRACTIONS, LATEX_ROOT, LATEX_MICRO = ("frac", "dfrac", "tfrac", "cfrac"), "sqrt", "mu"
# Each leaves its argument as it is.
LATEX_WRAPPERS = ("text", "textrm", "textit", "textbf", "mathrm", "mathit", "mathbf", "operatorname", "boxed")
LATEX_SIGNS = {
    **dict.fromkeys([*"()[]!$", "left", "right", "displaystyle", "rm"], ""),
    **{f"{size}{side}": "" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r")},
    **dict.fromkeys([*" ,;:\\", "quad", "qquad"], " "),
    **{sign: sign for sign in "{}%"},
    **{name: f" {name}" for name in ("sin", "cos", "tan", "arcsin", "arccos", "arctan", "ln", "log", "exp")},
    **dict.fromkeys(["cdot", "cdotp", "times", "ast"], "*"),
    **dict.fromkeys(["circ", "degree"], "°"),
    "div": "/",
    "langle": "⟨",
    "rangle": "⟩",
    "lt": "<",
    "gt": ">",
    "prime": "'",
    "pi": "π",
    "theta": "θ",
    "vartheta": "θ",
    "phi": "φ",
    "varphi": "φ",
    "psi": "ψ",
    "alpha": "α",
    "beta": "β",
    "gamma": "γ",
    "delta": "δ",
    "Delta": "Δ",
    "nu": "ν",
    "uparrow": "↑",
    "downarrow": "↓",
    "leftarrow": "←",
    "rightarrow": "→",
    "circlearrowleft": "↺",
    "circlearrowright": "↻",
}
LATEX_EQUALS = ("approx", "simeq")
