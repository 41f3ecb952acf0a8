"""The algebra of a hand solution: sums of products of powers. SymPy is too slow for so many scripts."""

import math
from collections import Counter
from fractions import Fraction

COORDINATES = ("x", "sin(theta)", "cos(theta)")
CONSTANTS = {"pi": math.pi}
# Closed forms are compared at these values, of which no two have a simple ratio.
SYMBOLS = {"P": 1.37, "w": 0.83, "L": 1.71, "R": 2.23, "EI": 3.11, "EA": 4.73, "v": 0.59}


class Formula:
    """`terms` maps a sorted tuple of (name, power) to its coefficient. A number has the one key ()."""

    def __init__(self, terms):
        self.terms = {powers: factor for powers, factor in terms.items() if factor}

    def __bool__(self):
        return bool(self.terms)

    def __add__(self, other):
        terms = dict(self.terms)
        for powers, factor in formula(other).terms.items():
            total = terms.get(powers, 0) + factor
            terms[powers] = 0 if abs(total) < 1e-11 * abs(factor) else total
        return Formula(terms)

    def __mul__(self, other):
        pairs = ((a, b) for a in self.terms.items() for b in formula(other).terms.items())
        return sum((Formula({_merged(a[0], b[0]): a[1] * b[1]}) for a, b in pairs), ZERO)

    def __pow__(self, power):
        if power >= 0:
            return math.prod([self] * power, start=ONE)
        if not self:
            raise ZeroDivisionError
        ((powers, factor),) = self.terms.items()
        return Formula({tuple((name, n * power) for name, n in powers): factor**power})

    def __neg__(self):
        return self * -1

    def __sub__(self, other):
        return self + -other

    def __rsub__(self, other):
        return -self + other

    def __truediv__(self, other):
        return self * formula(other) ** -1

    def __rtruediv__(self, other):
        return self**-1 * other

    __radd__ = __add__
    __rmul__ = __mul__

    def __float__(self):
        known = SYMBOLS | CONSTANTS
        return float(sum(c * math.prod(known[k] ** n for k, n in key) for key, c in self.terms.items()))

    def __repr__(self):
        return self.text()

    @property
    def names(self):
        return {name for powers in self.terms for name, _ in powers}

    def parts(self):
        return [Formula({powers: factor}) for powers, factor in self.terms.items()]

    def power_of(self, name):
        """Of a single term."""
        (powers,) = self.terms
        return dict(powers).get(name, 0)

    def put(self, values):
        """With each name that is in `values` replaced."""
        if not self.names & values.keys():
            return self
        total = ZERO
        for powers, factor in self.terms.items():
            kept = Formula({tuple(pair for pair in powers if pair[0] not in values): factor})
            total += math.prod((formula(values[k]) ** n for k, n in powers if k in values), start=kept)
        return total

    def rounded(self):
        """With each coefficient as a decimal of three figures."""
        return Formula({key: float(f"{c:.3g}") for key, c in self.put(CONSTANTS).terms.items()})

    def text(self, fractions=False):
        terms = (_term_text(powers, factor, fractions) for powers, factor in self.terms.items())
        return " + ".join(terms).replace("+ -", "- ") or "0"


def _merged(first, second):
    if not (first and second):
        return first or second
    powers = Counter(dict(first))
    powers.update(dict(second))
    return tuple(sorted(pair for pair in powers.items() if pair[1]))


def _term_text(powers, factor, fractions):
    ratio = Fraction(abs(factor)).limit_denominator(10**7) if fractions else None
    above, below = map(str, ratio.as_integer_ratio()) if ratio else (f"{abs(factor):.9g}", "1")

    def product(number, sign):
        names = [k if n == sign else f"{k}^{abs(n)}" for k, n in powers if n * sign > 0]
        return names if number == "1" and names else [number, *names]

    top, bottom = "*".join(product(above, 1)), "*".join(product(below, -1))
    divisor = "" if bottom == "1" else f"/({bottom})" if "*" in bottom else f"/{bottom}"
    return ("-" if factor < 0 else "") + top + divisor


def formula(value):
    return value if isinstance(value, Formula) else Formula({(): value})


def symbol(name):
    return Formula({((name, 1),): 1})


def sqrt(value):
    if float(value) < 0:
        raise ArithmeticError("the root of a negative number")
    return formula(math.sqrt(value))


def surd(value):
    """A root that a closed form keeps as it is."""
    name = f"sqrt({float(value):g})"
    CONSTANTS[name] = math.sqrt(value)
    return symbol(name)


def at(function, where):
    return formula(function).put({"x": where})


def slope(function, name="x"):
    return sum((term * term.power_of(name) / symbol(name) for term in formula(function).parts()), ZERO)


ZERO, ONE, PI = formula(0), formula(1), symbol("pi")
x, sin, cos = map(symbol, COORDINATES)
