"""A closed form as a book prints it: cancelled, factored, and term by term where that is as short."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection
from itertools import combinations
from math import prod
from typing import Any

import sympy

from castig_xl.mechanics.algebra.exact.rational import Polynomial, Ratio, Ring
from castig_xl.mechanics.algebra.exact.spelling import TRIGONOMETRIC, is_surd
from castig_xl.mechanics.algebra.exact.trigonometry import shortest_trigonometric, without_half_angles
from castig_xl.model.arrays import Value

# Past this many terms no reader gains from a search for a shorter form.
MOST_TERMS_REARRANGED = 60
MOST_TERMS_CONJUGATED = 200
Sign = Callable[[Value], int | None]


def _evident_sign(value: Value) -> int | None:
    return int(sympy.sign(value)) if value.is_number and value.is_real else None


def compact(expression: Value, stiffnesses: Collection[Any] = (), sign: Sign = _evident_sign) -> Value:
    """`stiffnesses` are symbols by which a sum is worth splitting, as in PL³/3EI + PL/GA.

    `sign` says which brackets are known to be negative; they are turned round.
    """
    expression = sympy.S(expression)
    if expression.is_Atom:
        return expression
    ring = Ring([expression])
    ratio = _reduced(ring, ring.cancelled(ring.ratio(expression)))
    if not ratio.numerator:
        return sympy.S.Zero
    if (whole := without_half_angles(ring, ratio)) is not None:
        return compact(whole, stiffnesses, sign)
    best = _factored(ring, ratio, sign)
    if len(ratio.numerator) <= MOST_TERMS_REARRANGED:
        apart = _by_stiffness(ring, ratio, stiffnesses, sign)
        if apart is not None and sympy.count_ops(apart) <= 1.3 * sympy.count_ops(best) + 2:
            best = apart
        if best.has(*TRIGONOMETRIC):
            best = shortest_trigonometric(best)
    return best


def _reduced(ring: Ring, ratio: Ratio) -> Ratio:
    """With squares of roots and of sines multiplied out, and number roots moved above the line."""
    relations = ring.relations
    generator = dict(zip(ring.generators, ring.ring.gens, strict=False))
    if not relations:
        return ratio
    roots = [generator[g] for g in ring.generators if g.is_Pow and is_surd(g.base) and g.exp == sympy.S.Half]
    root_of = {relation.ring.gens[_first_nonzero(relation.LM)]: relation for relation in relations}
    result = Ratio(ratio.numerator.rem(relations), Counter())
    for factor, power in ratio.denominator.items():
        above, factor, power = _cleared_of_roots(ring, factor.rem(relations), power, roots, root_of)
        numerator = (result.numerator * above).rem(relations)
        result = ring.divided(Ratio(numerator, result.denominator), factor, power)
    result = ring.cancelled(result)
    for root, relation in root_of.items():
        if relation.degree(root) == 2 and len(result.numerator) <= MOST_TERMS_CONJUGATED:
            result = _shortest_by_conjugates(ring, result, root)
    return result


def _cleared_of_roots(
    ring: Ring, factor: Polynomial, power: int, roots: list[Polynomial], root_of: dict[Polynomial, Polynomial]
) -> tuple[Polynomial, Polynomial, int]:
    """1 / factor^power as above / below^n, where `below` has fewer roots. Gives (above, below, n)."""
    if 0 < sum(factor.degree(root) > 0 for root in roots) <= 2:
        multiple = _rationalising(ring, factor, roots)
        return multiple**power, (factor * multiple).rem(ring.relations), power
    if factor in root_of:
        # A root below the line becomes its base there, which can cancel.
        order = root_of[factor].degree(factor)
        whole = -(-power // order)  # rounded up
        return factor ** (whole * order - power), factor**order - root_of[factor], whole
    return ring.ring.one, factor, power


def _shortest_by_conjugates(ring: Ring, ratio: Ratio, root: Polynomial) -> Ratio:
    """Tries the factors below the line that hold this square root one by one, and then together."""
    holding = [factor for factor in ratio.denominator if factor.degree(root) > 0]
    singly = [[factor] for factor in holding] if len(holding) > 1 else []
    for factors in [*singly, holding]:
        ratio = min(ratio, _without_below(ring, ratio, root, factors), key=_size)
    return ratio


def _rationalising(ring: Ring, factor: Polynomial, roots: list[Polynomial]) -> Polynomial:
    """The number that frees one coefficient of `factor` from these roots, if that makes it simpler."""
    if len(factor) > MOST_TERMS_REARRANGED:
        return ring.ring.one
    others = [k for k, generator in enumerate(ring.ring.gens) if generator not in roots]
    options = [ring.ring.one]
    for group in _grouped(factor, others):
        shared = tuple(power * (k in others) for k, power in enumerate(group.LM))
        coefficient, multiple = group.quo_term((shared, sympy.ZZ(1))), ring.ring.one
        for root in roots:
            if coefficient.degree(root) > 0:
                conjugate = coefficient.compose(root, -root)
                coefficient, multiple = (coefficient * conjugate).rem(ring.relations), multiple * conjugate
        # A conjugate can be zero in value, where roots depend on each other in a way that the ring misses.
        if abs(ring.expression(multiple).evalf(30)) > 1e-15:
            options.append(multiple.rem(ring.relations))

    def complexity(multiple: Polynomial) -> tuple[int, int, int]:
        product = (factor * multiple).rem(ring.relations).primitive()[1]
        return len(product), sum(product.degree(root) for root in roots), product.l1_norm()

    return min(options, key=complexity)


def _without_below(ring: Ring, ratio: Ratio, root: Polynomial, factors: list[Polynomial]) -> Ratio:
    """The ratio times the conjugates of these factors below, which brings hidden common factors to light."""
    holding = Counter({factor: power for factor, power in ratio.denominator.items() if factor in factors})
    if not holding or prod(len(factor) ** power for factor, power in holding.items()) > MOST_TERMS_REARRANGED:
        return ratio
    result = Ratio(ratio.numerator, ratio.denominator - holding)
    # One factor at a time, since their product would have to be factored again.
    for factor, power in holding.items():
        conjugate = factor.compose(root, -root)
        if not (below := (factor * conjugate).rem(ring.relations)):
            return ratio
        above = (result.numerator * conjugate**power).rem(ring.relations)
        result = ring.divided(Ratio(above, result.denominator), below, power)
    return ring.cancelled(result)


def _size(ratio: Ratio) -> int:
    return len(ratio.numerator) + sum(len(factor) - 1 for factor in ratio.denominator)


def _first_nonzero(powers: tuple[int, ...]) -> int:
    return next(k for k, power in enumerate(powers) if power)


def _factored(ring: Ring, ratio: Ratio, sign: Sign) -> Value:
    number, factors = ring.factored(ratio.numerator)
    below = ratio.denominator.items()
    powers = [*factors.items(), *((factor, -power) for factor, power in below if not factor.is_ground)]
    parts = [(_collected(ring, factor), power) for factor, power in _recombined(powers)]
    coefficient = sympy.Rational(number, prod(int(f.LC) ** power for f, power in below if f.is_ground))
    for k, (part, power) in enumerate(parts):
        is_odd = power % 2 == 1
        if _reads_better_negated(part, sign, takes_a_minus=is_odd and bool(coefficient < 0)):
            parts[k] = (-part, power)
            coefficient = -coefficient if is_odd else coefficient
    product = sympy.Mul(*(part**power for part, power in parts))
    # A plain product would multiply the number into a lone bracket.
    if product.is_Add and abs(coefficient) != 1:
        return sympy.Mul(coefficient, product, evaluate=False)
    return coefficient * product


def _reads_better_negated(part: Value, sign: Sign, takes_a_minus: bool) -> bool:
    """A bracket should be positive. One of unknown sign takes in a leading minus: (b - a) for -(a - b)."""
    if not (part.is_Add and any(term.could_extract_minus_sign() for term in part.args)):
        return False
    known = sign(part) if len(part.args) <= MOST_TERMS_REARRANGED else None
    return takes_a_minus if known is None else known == -1


def _recombined(powers: list[tuple[Polynomial, int]]) -> list[tuple[Polynomial, int]]:
    """a³ + b³ is shorter than its factors."""
    for first, second in combinations(powers, 2):
        sizes = len(first[0]), len(second[0])
        small = first[1] == second[1] and min(sizes) > 1 and max(sizes) < 8
        if small and len(product := first[0] * second[0]) <= max(sizes):
            return _recombined([*(p for p in powers if p not in (first, second)), (product, first[1])])
    return powers


def _collected(ring: Ring, polynomial: Polynomial) -> Value:
    """An irreducible factor, with what multiplies each root, logarithm or π gathered and factored."""
    polynomial, ratios = _in_ratios(ring, polynomial)
    plain = ring.expression(polynomial).xreplace(ratios)
    special = [k for k, g in enumerate(ring.generators) if not g.is_Symbol and polynomial.degree(k) > 0]
    if not special or not 2 < len(polynomial) <= MOST_TERMS_REARRANGED:
        return plain
    groups = _grouped(polynomial, special)
    if len(groups) < 2:
        return plain
    terms = []
    for group in groups:
        number, factors = ring.factored(group)
        terms.append(
            sympy.Mul(number, *(ring.expression(f) ** n for f, n in _recombined([*factors.items()])))
        )
    return min(plain, sympy.Add(*terms).xreplace(ratios), key=sympy.count_ops)


def _in_ratios(ring: Ring, polynomial: Polynomial) -> tuple[Polynomial, dict[Value, Value]]:
    """log a - log b as log(a/b), since only a ratio has no units: one logarithm goes, and the rest change."""
    pairs = zip(ring.generators, ring.ring.gens, strict=False)
    logs = {log: x for log, x in pairs if log.func == sympy.log and polynomial.degree(x) > 0}
    of_symbols = {log: x for log, x in logs.items() if not log.is_number}
    for chosen in (logs, of_symbols):
        if len(chosen) > 1 and not sum(polynomial.diff(x) for x in chosen.values()):
            below = min(chosen, key=str)
            if len(polynomial) == 2:  # on its own, it reads best with no minus before it
                below = min(chosen, key=lambda log: polynomial.coeff_wrt(chosen[log], 1).LC)
            ratios = {log: sympy.log(log.args[0] / below.args[0]) for log in chosen}
            return polynomial.coeff_wrt(chosen[below], 0), ratios
    return polynomial, {}


def _grouped(polynomial: Polynomial, by: list[int]) -> list[Polynomial]:
    groups: dict[tuple[int, ...], dict[Any, Any]] = defaultdict(dict)
    for monomial, coefficient in polynomial.items():
        groups[tuple(monomial[k] for k in by)][monomial] = coefficient
    return [polynomial.ring.from_dict(terms) for terms in groups.values()]


def _by_stiffness(ring: Ring, ratio: Ratio, stiffnesses: Collection[Any], sign: Sign) -> Value | None:
    by = [k for k, generator in enumerate(ring.generators) if generator in stiffnesses]
    if any(len(factor) > 1 and factor.degree(k) > 0 for factor in ratio.denominator for k in by):
        return None
    groups = _grouped(ratio.numerator, by)
    if len(groups) < 2:
        return None
    return sympy.Add(
        *(_factored(ring, ring.cancelled(Ratio(group, ratio.denominator)), sign) for group in groups)
    )
