"""One spelling for each logarithm, power and angle, so that equal things cancel as polynomials."""

from collections import defaultdict
from collections.abc import Collection
from functools import lru_cache
from math import gcd, lcm
from typing import Any

import sympy

from castig_xl.model.arrays import Value

TRIGONOMETRIC = (sympy.sin, sympy.cos, sympy.tan)
HIGHEST_MULTIPLE = 12


def respelt(functions: Collection[Value]) -> dict[Value, Value]:
    """For those of `functions` that are better written in terms of others."""
    waves = {f: f.func(sympy.expand(f.args[0])) for f in functions if f.func in TRIGONOMETRIC}
    inner = {wave for form in waves.values() for wave in form.atoms(*TRIGONOMETRIC)}
    in_base_angles = _in_base_angles(inner)
    found = {f: form.xreplace(in_base_angles) for f, form in waves.items()}
    for function in functions:
        if function.func == sympy.log:
            found[function] = sympy.expand_log(sympy.log(sympy.factor(function.args[0])))
        elif function.is_Pow and function.exp.is_Add:
            found[function] = sympy.Mul(*(function.base**term for term in function.exp.args), evaluate=False)
    return {function: form for function, form in found.items() if form != function}


def denested(radicands: Collection[Value]) -> dict[Value, Value]:
    """Square roots of sums of numbers, in as few of them as will do: √(2 - √2) is (√2 - 1) √(2 + √2)."""
    kept, found = [sympy.S.One], {}
    for radicand in sorted(radicands, key=lambda number: -float(number)):
        for known in kept:
            ratio = _plain_root(radicand, known)
            if ratio is not None:
                found[radicand] = ratio * sympy.sqrt(known)
                break
        else:
            kept.append(radicand)
    return found


@lru_cache(maxsize=256)
def _plain_root(above: Value, below: Value) -> Value | None:
    """√(above / below), if it can be written with roots of whole numbers alone."""
    root = sympy.sqrtdenest(sympy.sqrt(sympy.expand(above * sympy.radsimp(1 / below))))
    return root if is_surd(root) else None


def is_surd(value: Value) -> bool:
    """Whether it is made of rational numbers and their square roots alone."""
    if value.is_Add or value.is_Mul:
        return all(map(is_surd, value.args))
    return bool(value.is_Rational or (value.is_Pow and value.base.is_Integer and value.exp == sympy.S.Half))


def _in_base_angles(waves: set[Value]) -> dict[Value, Value]:
    """Each angle as a multiple of the smallest fraction of it present: θ as twice θ/2."""
    terms = {wave: [term.as_coeff_Mul() for term in sympy.Add.make_args(wave.args[0])] for wave in waves}
    numbers: dict[Any, set[Any]] = defaultdict(set)
    for number, angle in (pair for pairs in terms.values() for pair in pairs):
        numbers[angle].add(number)
    rewritten: dict[tuple[Any, Any], Value] = {}
    bases = {}
    for angle, present in numbers.items():
        stand_in = sympy.Dummy()
        base, multiples = _turns(present) if angle == sympy.pi else _common_fraction(present)
        if all(abs(times) <= HIGHEST_MULTIPLE for times, _ in multiples.values()):
            bases[stand_in] = base * angle
            rewritten |= {(n, angle): k * stand_in + rest * sympy.pi for n, (k, rest) in multiples.items()}

    def expanded(wave: Value) -> Value:
        whole = sum(rewritten[pair] for pair in terms[wave])
        form = sympy.sin(whole) / sympy.cos(whole) if wave.func == sympy.tan else wave.func(whole)
        return sympy.expand_trig(form).xreplace(bases)

    return {wave: expanded(wave) for wave in waves if all(pair in rewritten for pair in terms[wave])}


def _common_fraction(fractions: set[Any]) -> tuple[Any, dict[Any, tuple[Any, Any]]]:
    """The greatest of which all of these are multiples; and each multiple, with nothing left over."""
    base = sympy.Rational(gcd(*(n.p for n in fractions)), lcm(*(n.q for n in fractions)))
    return base, {fraction: (fraction / base, 0) for fraction in fractions}


def _turns(fractions: set[Any]) -> tuple[Any, dict[Any, tuple[Any, Any]]]:
    """A fraction of π of which all of these are small multiples, give or take angles with known sines."""

    def split(fraction: Any, base: Any) -> tuple[Any, Any]:
        if (12 * fraction).is_Integer:
            return 0, fraction
        for times in sorted(range(-HIGHEST_MULTIPLE, HIGHEST_MULTIPLE + 1), key=abs):
            if (2 * (fraction - times * base)).is_Integer:
                return times, fraction - times * base
        return sympy.oo, 0

    options = [(base, {f: split(f, base) for f in fractions}) for base in sorted(fractions)]
    return min(options, key=lambda option: max(abs(times) for times, _ in option[1].values()))
