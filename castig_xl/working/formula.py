"""A force along a member as the reader sees it: M(x), with any dummy load or redundants still in it."""

from dataclasses import dataclass
from fractions import Fraction

from castig_xl.mechanics.algebra.curves import Curve, Term
from castig_xl.model.arrays import Value
from castig_xl.model.expression import exact_symbol
from castig_xl.working.table import in_unit, number_text


@dataclass(frozen=True)
class Formula:
    """Σ curve × symbol, in the units shown. The part with the symbol "" stands alone."""

    variable: str
    parts: tuple[tuple[str, Curve], ...]

    @property
    def writable(self) -> bool:
        """False for numbers under a load that is no polynomial: those curves are only ever sampled."""
        return all(curve.extra is None or curve.algebra.exact for _, curve in self.parts)

    def expression(self) -> Value:
        """As SymPy, in positive symbols, with any floats unrounded. Needs `writable`."""
        import sympy

        x, total = exact_symbol(self.variable), sympy.S.Zero
        for name, curve in self.parts:
            own = curve.algebra.tidy(curve.extra(x)) if curve.extra else sympy.S.Zero
            for (power, harmonic), coefficient in curve.terms.items():
                wave = (sympy.cos if harmonic >= 0 else sympy.sin)(abs(harmonic) * x)
                whole = isinstance(coefficient, float) and abs(abs(coefficient) - 1) < 1e-12
                own += (round(coefficient) if whole else coefficient) * x**power * wave
            if curve.algebra.exact:
                own = min(own, sympy.factor_terms(own), key=sympy.count_ops)
            total += own * exact_symbol(name) if name else own
        return total

    def __str__(self) -> str:
        if not self.writable:
            return "(integrated in numbers)"
        if any(curve.algebra.exact for _, curve in self.parts):
            return str(self.expression())
        pieces = []
        for name, curve in self.parts:
            terms = [self._term(term, value) for term, value in sorted(curve.terms.items())]
            text = " + ".join(terms)
            if name and terms:
                text = f"({text})*{name}" if len(terms) > 1 else _times(text, name)
            pieces += [text] if terms else []
        return " + ".join(pieces).replace("+ -", "- ") or "0"

    def _term(self, term: Term, coefficient: float) -> str:
        (power, harmonic), x = term, self.variable
        factors = [x if power == 1 else f"{x}^{power}"] if power else []
        if harmonic:
            angle = x if abs(harmonic) == 1 else f"{abs(harmonic)}*{x}"
            factors.append(f"{'cos' if harmonic > 0 else 'sin'}({angle})")
        return _times(number_text(coefficient), "*".join(factors)) if factors else number_text(coefficient)


def _times(number: str, factor: str) -> str:
    return {"1": factor, "-1": f"-{factor}"}.get(number, f"{number}*{factor}")


def curve_in_units(curve: Curve, unit: Fraction, x_unit: Fraction) -> Curve:
    """The same function with its value in `unit` and its variable in `x_unit`."""
    terms = {term: in_unit(value, unit / x_unit ** term[0]) for term, value in curve.terms.items()}
    extra, one = curve.extra, curve.algebra.one
    stretch, shrink = in_unit(one, 1 / x_unit), in_unit(one, unit)
    return Curve(curve.algebra, terms, (lambda x: extra(x * stretch) * shrink) if extra else None)
