"""The names that have a meaning of their own in an expression."""

from castig_xl.model.expression import FUNCTIONS

# From each spelling, in lower case, to the function's own name.
FUNCTION_NAMES = {name: name for name in FUNCTIONS} | {
    "ln": "log",
    "arcsin": "asin",
    "arccos": "acos",
    "arctan": "atan",
}
GREEK = {"ξ": "xi", "θ": "theta", "φ": "phi", "α": "alpha", "β": "beta", "γ": "gamma", "ν": "nu"}
# These two letters are always their names. The others are so only where that name is a known symbol.
PI_SIGN, XI_SIGN = "π", "ξ"
NOT_PARAMETERS = frozenset(["pi", PI_SIGN, "xi", XI_SIGN, *FUNCTIONS])
# They are so usual that reading one as a product of parameters needs no warning.
USUAL_PRODUCTS = frozenset(["EA", "AE", "EI", "EIy", "EIz", "GJ", "GA"])
# Each is spelt nearly as some unit is, and is no typo for it.
NOT_MISSPELT_UNITS = ("phi", "rho", "eta", "tau")
# In a load or a stiffness these are constants, though a position along the member may be meant.
USUAL_POSITION = "x"
POSITIONS = (USUAL_POSITION, "y", "z", "s")
