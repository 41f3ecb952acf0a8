"""The shortest of the many ways to write sines and cosines."""

from functools import lru_cache
from math import prod

import sympy
from sympy.simplify.fu import TR5, TR6, TR8

from castig_xl.mechanics.algebra.exact.rational import Polynomial, Ratio, Ring
from castig_xl.mechanics.algebra.exact.spelling import TRIGONOMETRIC
from castig_xl.model.arrays import Value

_simplified = lru_cache(maxsize=512)(sympy.trigsimp)
# Brackets are multiplied together in search of a shorter form only up to this many terms.
MOST_TERMS_MULTIPLIED = 40


def without_half_angles(ring: Ring, ratio: Ratio) -> Value | None:
    """In θ, if a ratio in θ/2 has no need of it. Every arc's chord brings in half its sweep."""
    for angle in dict.fromkeys(g.args[0] for g in ring.generators if g.func in (sympy.sin, sympy.cos)):
        if angle.is_number or angle.as_coeff_Mul()[0].q % 2:
            continue
        parts = [(ratio.numerator, 1), *((factor, -power) for factor, power in ratio.denominator.items())]
        doubled = [(*found, power) for part, power in parts if (found := _doubled(ring, part, angle))]
        sines = sum(odd * power for _, odd, power in doubled)
        if len(doubled) == len(parts) and sines % 2 == 0:
            forms = (form**power for form, _, power in doubled)
            return sympy.Mul(*forms, ((1 - sympy.cos(2 * angle)) / 2) ** (-sines // 2))
    return None


def _doubled(ring: Ring, polynomial: Polynomial, angle: Value) -> tuple[Value, int] | None:
    """The polynomial in twice the angle, after multiplying by its sine 0 or 1 times."""
    halves = sympy.sin(angle), sympy.cos(angle)
    sine, cosine = sympy.sin(2 * angle), sympy.cos(2 * angle)
    terms, parities = [], set()
    for monomial, coefficient in polynomial.items():
        powers = dict(zip(ring.generators, monomial, strict=True))
        sines, cosines = (powers.pop(half, 0) for half in halves)
        parities.add(odd := (sines + cosines) % 2)
        squares = ((1 - cosine) / 2) ** ((sines + odd) // 2), ((1 + cosine) / 2) ** (cosines // 2)
        others = (generator**power for generator, power in powers.items())
        terms.append(sympy.Mul(int(coefficient), (sine / 2) ** (cosines % 2), *squares, *others))
    total = sympy.Add(*terms)
    return (total, parities.pop()) if len(parities) == 1 and not total.has(*halves) else None


def shortest_trigonometric(expression: Value) -> Value:
    """Each bracket in sines, in cosines or in whole angles, whichever is shortest."""
    forms = [expression, _shortest(expression)]
    # Half angles are often spread over several brackets.
    waves, plain = sympy.sift(sympy.Mul.make_args(expression), lambda f: f.has(*TRIGONOMETRIC), binary=True)
    halves = sympy.Mul(*waves).as_numer_denom()
    if (len(waves) > 1 or waves[0].is_Pow) and max(map(_most_terms, halves)) <= MOST_TERMS_MULTIPLIED:
        above, below = (_shortest(_in_whole_angles(part)) for part in halves)
        forms.append(sympy.Mul(*plain, above, 1 / below))
    if sympy.count_ops(expression) < 40:
        forms.append(sympy.Mul(*plain, _simplified(sympy.Mul(*waves))))
    # trigsimp can turn a half into 0.5.
    return min((form for form in forms if not form.has(sympy.Float)), key=sympy.count_ops)


def _most_terms(part: Value) -> int:
    """How many terms it might multiply out to."""
    if part.is_Add or part.is_Mul:
        return int((sum if part.is_Add else prod)(map(_most_terms, part.args)))
    return int(_most_terms(part.base) ** abs(part.exp)) if part.is_Pow and part.exp.is_Integer else 1


@lru_cache(maxsize=512)
def _shortest(part: Value) -> Value:
    if part.is_Mul:
        return sympy.Mul(*map(_shortest, part.args))
    if part.is_Pow:
        return _shortest(part.base) ** part.exp
    if not part.is_Add or not part.has(*TRIGONOMETRIC):
        return part
    flat, whole_angles = sympy.expand(part), _in_whole_angles(part)
    single = sympy.expand(sympy.expand_trig(whole_angles))
    squares = (sympy.expand(rewrite(form)) for rewrite in (TR5, TR6) for form in (flat, single))
    return min(part, *map(sympy.factor_terms, dict.fromkeys([whole_angles, *squares])), key=sympy.count_ops)


def _in_whole_angles(part: Value) -> Value:
    """With no product or power of sines and cosines left."""
    terms = (term.as_independent(*TRIGONOMETRIC, as_Add=False) for term in sympy.Add.make_args(part.expand()))
    return sympy.Add(*(plain * wave for plain, waves in terms for wave in _as_sum(waves)))


@lru_cache(maxsize=2048)
def _as_sum(waves: Value) -> tuple[Value, ...]:
    for _ in range(3):
        waves = sympy.expand(TR8(waves))
    return tuple(sympy.Add.make_args(waves))
