"""The arguments of one hand calculation: read, checked against each other, and given an algebra."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from castig_xl.budget import time_limit
from castig_xl.errors import CastigError
from castig_xl.model.expression import Expression, exact_symbol, symbol
from castig_xl.model.units import NUMBER, Dimension
from castig_xl.reading import Quantity, is_blank, read_quantity, read_unit
from castig_xl.reading.matching import quoted
from castig_xl.reading.values.bounds import check_bounds
from castig_xl.reading.values.quantities import Wanted, choices_of, described
from castig_xl.reading.vocabulary.units import unit_or_none
from castig_xl.theory.calculation import Calculation
from castig_xl.theory.dimensions import AS_ONE, MARKS, Known, Mismatch, dimension_of, marked
from castig_xl.theory.ranges import Given, Parameters, blamed_on, parameter_rows

SECONDS = 6.0  # for a closed form, while a spreadsheet waits
# Where a quantity that varies is tested for its sign, as fractions of the range.
STATIONS = (Fraction(1, 10**6), *(Fraction(k, 24) for k in range(1, 24)), 1 - Fraction(1, 10**6))


class IntegrationVariable(NamedTuple):
    name: str
    dimension: Dimension


class _Fit(NamedTuple):
    expression: Expression
    wanted: Wanted
    label: str
    variable: IntegrationVariable | None = None


class _Requirement(NamedTuple):
    expression: Expression
    strict: bool
    message: str

    def holds(self, sample: Mapping[Any, Any]) -> Any:
        value = self.expression.evaluate(AS_ONE | {each.name: value for each, value in sample.items()})
        return value > 0 if self.strict else value >= 0


class Inputs:
    """Either every quantity has a unit or none has. Any symbol left without a value makes a closed form.

    `unknowns` are the symbols to differentiate by. With units, each has the first of `kinds` that fits.
    """

    def __init__(
        self, parameters: Parameters = None, unknowns: Collection[str] = (), kinds: Sequence[Dimension] = ()
    ) -> None:
        self._unknowns, self._kinds = frozenset(unknowns), kinds
        self._fits: list[_Fit] = []
        self._requirements: list[_Requirement] = []
        self._free: set[str] = set()
        self._in_stiffnesses: set[str] = set()
        self._elsewhere: set[str] = set()
        self._with_unit = ""
        # Symbols that bring a unit of their own, to which a column's unit must not be applied as well.
        self._measured = set(self._unknowns)
        self._dimensions: dict[str, Dimension | None] = {}
        self._parameters: dict[str, Expression] = {}
        self._presets: dict[str, Expression] = {}
        rows = parameter_rows(parameters)
        self._declared = {*rows, *self._unknowns}
        for position, (name, (cell, unit)) in enumerate(rows.items()):
            self._define(name, cell, unit, list(rows)[position + 1 :])

    def _define(self, name: str, cell: Given, unit: str, later: Collection[str]) -> None:
        if is_blank(cell) and not unit:
            return
        label = f"parameter {name}"
        value = self._parsed(label, name if is_blank(cell) else cell, None, None, unit, name)
        if too_late := value.symbols.intersection(later):
            other = min(too_late)
            raise CastigError(f"{label}: it uses {other}, which is listed after it. Move {other} up.")
        if name in self._unknowns:
            self._presets[name] = value.substitute(self._presets)
        else:
            self._parameters[name] = value

    def read(
        self,
        label: str,
        cell: Given,
        wanted: Wanted,
        variable: IntegrationVariable | None = None,
        *,
        unit: str = "",
        loaded: bool = False,
        stiffness: bool = False,
    ) -> Expression:
        """`unit` is that of the cell's column. Only a `loaded` expression may hold the unknowns."""
        value = self._parsed(label, cell, wanted, variable, unit)
        names = value.symbols - {*MARKS, variable.name if variable else ""}
        if not loaded and (stray := names & self._unknowns):
            raise CastigError(
                f"{label}: it cannot depend on {min(stray)}. Use another symbol for one of them."
            )
        self._free |= names - self._unknowns
        (self._in_stiffnesses if stiffness else self._elsewhere).update(names)
        self._fits.append(_Fit(value, wanted, label, variable))
        return value

    def positive(self, label: str, cell: Given, wanted: Wanted, stiffness: bool = False) -> Expression:
        value = self.read(label, cell, wanted, stiffness=stiffness)
        self.require(
            value, f"{label}: it must be greater than zero. Check its value and its sign.", strict=True
        )
        return value

    def not_negative(self, label: str, cell: Given, wanted: Wanted, stiffness: bool = False) -> Expression:
        value = self.read(label, cell, wanted, stiffness=stiffness)
        self.require(value, f"{label}: it cannot be negative. Check its sign.")
        return value

    def column(self, label: str, cells: Mapping[int, Given], wanted: Wanted) -> list[Expression]:
        """`cells` are by row number. A blank is zero."""
        return [
            self.read(f"{label}, row {row}", 0 if is_blank(cell) else cell, wanted)
            for row, cell in cells.items()
        ]

    def has_value(self, name: str) -> bool:
        return name in self._presets

    def is_declared(self, name: str) -> bool:
        return name in self._declared

    def value_of(self, unknown: str, cell: Given = None) -> Expression:
        """What an unknown is set to after differentiation: `cell`, or its parameter, or else itself."""
        label = f"the value of {unknown}"
        if is_blank(cell):
            value = self._presets.get(unknown, symbol(unknown))
        else:
            value = self._parsed(label, cell, None, None, "").substitute(self._presets)
        self._free |= value.symbols - set(MARKS)
        if value != symbol(unknown):
            # The symbol in "P kN" stands for a plain number.
            self.agree(label, symbol(unknown) - value.substitute({unknown: 1}), None)
        return value

    def require(self, expression: Expression, message: str, strict: bool = False) -> None:
        """It is not negative, nor zero if `strict`. Symbols are taken to make it so, where they can."""
        self._requirements.append(_Requirement(expression, strict, message))

    def require_between(
        self, expression: Expression, variable: str, low: Expression, high: Expression, message: str
    ) -> None:
        """It is positive from `low` to `high`, though it may fall to zero at either."""
        for station in STATIONS if variable in expression.symbols else STATIONS[:1]:
            self.require(
                expression.substitute({variable: low + (high - low) * station}), message, strict=True
            )

    def agree(self, label: str, expression: Expression, wanted: Wanted) -> None:
        """Check the units of something made of several inputs."""
        self._fits.append(_Fit(expression, wanted, label))

    def dimension(self, expression: Expression) -> Dimension | None:
        """Once settled. None where it is zero or there are no units."""
        return dimension_of(expression, self._dimensions) if self._with_unit else None

    @contextmanager
    def settled(self) -> Iterator[Calculation]:
        """Makes every check, then bounds the time spent on a closed form."""
        if self._with_unit:
            self._check_units()
        if not self._free:
            self._check_requirements({})
            with np.errstate(all="ignore"):
                yield Calculation(bool(self._with_unit))
            return
        from castig_xl.mechanics.algebra.exact.algebra import Exact
        from castig_xl.mechanics.algebra.exact.sampling import Samples

        with time_limit(SECONDS):
            samples = Samples(map(exact_symbol, self._free), preferred=[r.holds for r in self._requirements])
            self._check_requirements(next(samples.few()))
            stiffnesses = set(map(exact_symbol, self._in_stiffnesses - self._elsewhere))
            yield Calculation(bool(self._with_unit), Exact(samples, stiffnesses))

    def _check_requirements(self, sample: Mapping[Any, Any]) -> None:
        for requirement in self._requirements:
            if not requirement.holds(sample):
                raise CastigError(requirement.message)

    def _check_units(self) -> None:
        undecided = dict.fromkeys(self._unknowns)
        for name in self._unknowns:
            fits = [fit for fit in self._fits if name in fit.expression.symbols]
            counts = [sum(_is_fitting(undecided | {name: kind}, fit) for fit in fits) for kind in self._kinds]
            self._dimensions[name] = self._kinds[counts.index(max(counts))]
        for fit in self._fits:
            if _is_fitting(self._dimensions, fit):
                continue
            needed = f"It must be {described(fit.wanted)}. " if fit.wanted else ""
            if fit.expression.symbols.isdisjoint(MARKS) and not (fit.variable and fit.expression.symbols):
                raise CastigError(
                    f"{fit.label}: it has no unit, though {self._with_unit} has one. {needed}"
                    "Give every quantity its unit, or none."
                )
            raise CastigError(
                f"{fit.label}: its units do not fit together. {needed}Give each quantity in it a unit "
                "(inside an expression, by naming it in parameters), or use no units at all."
            )

    def _parsed(
        self,
        label: str,
        cell: Given,
        wanted: Wanted,
        variable: IntegrationVariable | None,
        unit: str,
        defines: str = "",
    ) -> Expression:
        with blamed_on(label):
            quantity, cell = self._quantity(cell, wanted, variable)
            value = quantity.value.substitute(self._parameters)
            if self._parameters:
                check_bounds(value.substitute(AS_ONE), str(cell))
            own = quantity.unit
            measured = not self._measured.isdisjoint(quantity.value.symbols - {defines})
            if own is None and unit and not measured:
                own = read_unit(unit, wanted)
        if defines and (own or measured):
            self._measured.add(defines)
        if own and own.dimension._replace(angle=0) != NUMBER:
            self._with_unit = self._with_unit or label
        return marked(Quantity(value, own))

    def _quantity(
        self, cell: Given, wanted: Wanted, variable: IntegrationVariable | None
    ) -> tuple[Quantity, Given]:
        """What a cell holds, and the cell to quote, which for a SymPy expression is its text."""
        varying = self._unknowns | {variable.name} if variable else self._unknowns
        known = self._declared | varying
        if hasattr(cell, "free_symbols"):
            from castig_xl.notation.formulas import formula_text

            known |= {each.name for each in cell.free_symbols}
            cell = formula_text(cell)
        quantity = read_quantity(cell, wanted, known)
        for name in sorted(quantity.value.symbols - known):
            _refuse_unmeant_symbol(name, cell, varying)
        return quantity, cell


def _is_fitting(known: Known, fit: _Fit) -> bool:
    if fit.variable:
        known = {**known, fit.variable.name: fit.variable.dimension}
    try:
        found = dimension_of(fit.expression, known)
    except Mismatch:
        return False
    choices = [dimension._replace(angle=0) for dimension in choices_of(fit.wanted)]
    return found is None or not choices or found in choices


def _refuse_unmeant_symbol(name: str, text: str, varying: Collection[str]) -> None:
    """Read as one constant, Px or a stray kN would give a closed form that looks right and is not."""
    remedy = f"If {name} is one symbol, list it in parameters."
    if len(name) > 1 and unit_or_none(name) and re.search(rf"(?:[\d)]|[\w)] ){re.escape(name)}\b", text):
        raise CastigError(
            f"{name} in {quoted(text)} looks like a unit, but does not fit there. Inside an expression, give "
            f"a quantity its unit by naming it in parameters. {remedy}"
        )
    for part in sorted(varying):
        if part in name and name.replace(part, "", 1)[:1].isalpha() and "_" not in name:
            raise CastigError(f"{name} could be a product with {part}. Put * between the factors. {remedy}")
