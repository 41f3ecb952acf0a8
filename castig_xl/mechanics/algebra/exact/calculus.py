"""Exact integrals. Polynomials, sines and tapers are done directly; SymPy's own answers are checked."""

import numpy as np
import sympy

from castig_xl.errors import ClosedFormError
from castig_xl.mechanics.algebra.exact.compact import compact
from castig_xl.mechanics.algebra.exact.sampling import Samples, in_floats
from castig_xl.model.arrays import Value


def definite_integral(integrand: Value, x: Value, low: Value, high: Value, samples: Samples) -> Value:
    """`high` may hold a symbol that `samples` lacks, for a running integral."""
    total = sympy.S.Zero
    for function, coefficient in _by_function(integrand, x).items():
        total += coefficient * _integral(function, x, low, high, samples)
    return total


def _by_function(integrand: Value, x: Value) -> dict[Value, Value]:
    """The integrand as a sum of constants times functions of x, multiplied out only as far as x goes."""
    if not integrand.has(x):
        return {sympy.S.One: integrand}
    collected: dict[Value, Value] = {}
    if integrand.is_Add:
        pairs = [pair for term in integrand.args for pair in _by_function(term, x).items()]
    elif integrand.is_Mul or (integrand.is_Pow and integrand.exp.is_Integer and integrand.exp > 0):
        first, second = (
            integrand.as_two_terms() if integrand.is_Mul else (integrand.base, integrand / integrand.base)
        )
        right = _by_function(second, x).items()
        pairs = [(f * g, a * b) for f, a in _by_function(first, x).items() for g, b in right]
    else:
        pairs = [(integrand, sympy.S.One)]
    for function, coefficient in pairs:
        collected[function] = collected.get(function, 0) + coefficient
    return collected


def _integral(function: Value, x: Value, low: Value, high: Value, samples: Samples) -> Value:
    power, rest = 0, function
    if (exponent := function.as_powers_dict().get(x)) is not None and sympy.S(exponent).is_Integer:
        power, rest = max(int(exponent), 0), function / x ** max(int(exponent), 0)
    if rest == 1:
        return (high ** (power + 1) - low ** (power + 1)) / sympy.S(power + 1)
    if (value := _of_linear_power(power, rest, x, low, high, samples)) is not None:
        return value
    if (primitive := _of_waves(power, rest, x)) is not None:
        return primitive.xreplace({x: high}) - primitive.xreplace({x: low})
    if function.is_rational_function(x):
        parts = sympy.Add.make_args(sympy.apart(compact(function), x))
        if len(parts) > 1:
            return sum(definite_integral(part, x, low, high, samples) for part in parts)
    return _by_sympy(function, x, low, high, samples)


def _of_linear_power(
    power: int, rest: Value, x: Value, low: Value, high: Value, samples: Samples
) -> Value | None:
    """∫ x^power (a + b x)^n dx, by the substitution u = a + b x."""
    base, exponent = rest.as_base_exp()
    slope = sympy.diff(base, x)
    if exponent.has(x) or slope.has(x) or slope == 0:
        return None
    offset = base.xreplace({x: sympy.S.Zero})
    first, last = (compact(offset + slope * end) for end in (low, high))
    signs = {samples.sign(first), samples.sign(last)} - {None}
    if (exponent <= -1) is sympy.true and (0 in signs or len(signs) > 1):
        raise _diverges(rest)
    total = sympy.S.Zero
    for k in range(power + 1):
        raised = exponent + k + 1
        part = sympy.log(compact(last / first)) if raised == 0 else (last**raised - first**raised) / raised
        total += sympy.binomial(power, k) * (-offset) ** (power - k) * part
    return total / slope ** (power + 1)


def _of_waves(power: int, rest: Value, x: Value) -> Value | None:
    """An antiderivative of x^power times a product of sines and cosines of linear arguments."""
    from sympy.simplify.fu import TR8

    for wave, exponent in rest.as_powers_dict().items():
        whole = sympy.S(exponent).is_Integer and exponent > 0
        if not whole or wave.func not in (sympy.sin, sympy.cos) or sympy.diff(wave.args[0], x).has(x):
            return None
    waves = _by_function(rest if rest.is_Function else TR8(rest), x)
    total = sympy.S.Zero
    for wave, coefficient in waves.items():
        if wave == 1:
            total += coefficient * x ** (power + 1) / (power + 1)
            continue
        if not wave.is_Function:
            further = _of_waves(power, wave, x) if wave != rest else None
            if further is None:
                return None
            total += coefficient * further
            continue
        frequency, factor = sympy.diff(wave.args[0], x), coefficient * x**power
        while factor != 0:  # by parts
            wave = -sympy.diff(wave, x) / frequency**2
            total, factor = total + factor * wave, -sympy.diff(factor, x)
    return total


def _by_sympy(function: Value, x: Value, low: Value, high: Value, samples: Samples) -> Value:
    """Believed only if it is elementary, real, and agrees with quadrature at several samples."""
    t = sympy.Dummy("t", positive=True)
    integrand = function.xreplace({x: t})
    try:
        result = sympy.integrate(integrand, (t, low, high), conds="none", meijerg=False)
    except (NotImplementedError, ValueError, TypeError, sympy.PolynomialError):
        raise _no_closed_form(function, x) from None
    if result.has(sympy.oo, -sympy.oo, sympy.zoo):
        raise _diverges(function)
    result = result.replace(sympy.asinh, lambda a: sympy.log(a + sympy.sqrt(a**2 + 1)))
    if result.has(sympy.I):
        result = sympy.expand(sympy.expand_log(result))
    # Tanh-sinh quadrature copes with roots at the ends.
    steps = np.linspace(-3, 3, 601)
    points = (1 + np.tanh(np.pi / 2 * np.sinh(steps))) / 2
    weights = np.pi / 4 * np.cosh(steps) / np.cosh(np.pi / 2 * np.sinh(steps)) ** 2 * 0.01
    for values in samples.few():
        for free in (integrand.free_symbols | sympy.S(high).free_symbols) - {t} - set(values):
            values[free] = in_floats(low, dict(values)) + 0.01
        start, end, claimed = (in_floats(part, dict(values)) for part in (low, high, result))
        heights = in_floats(integrand, values | {t: start + (end - start) * points}) * (end - start)
        if not abs(claimed - heights @ weights) <= 1e-6 * (np.abs(heights) @ weights):
            raise _no_closed_form(function, x)
    return result


def _no_closed_form(function: Value, x: Value) -> ClosedFormError:
    shown = function.xreplace({x: sympy.Symbol("x")})
    return ClosedFormError(
        f"No closed form was found for the integral of {shown}. Give the symbols values in a Parameters "
        "table, and it will be integrated in numbers."
    )


def _diverges(function: Value) -> ClosedFormError:
    shown = str(function).replace("_", "")
    return ClosedFormError(
        f"The integral of {shown} is infinite between its limits. Look for a stiffness that falls to zero."
    )
