"""A member's properties: those typed, and those that follow from them."""

import math
from collections.abc import Callable
from operator import mul, truediv
from typing import Any

import numpy as np

from castig_xl.model.arrays import Array, Flags
from castig_xl.model.expression import Expression, constant
from castig_xl.model.units import (
    AREA,
    FORCE,
    FORCE_PER_LENGTH,
    INERTIA,
    LENGTH,
    NUMBER,
    RIGIDITY,
    STRESS,
    Dimension,
    Unit,
)
from castig_xl.reading.building.rows import Rows
from castig_xl.reading.building.tapers import stays_positive
from castig_xl.reading.values.columns import STAND_IN, Values
from castig_xl.reading.values.quantity_column import Quantities

WEIGHT_DENSITY = Dimension(length=-3, force=1)
MASS_DENSITY = Dimension(length=-4, force=1, time=2)
SIZES = ("b", "h", "d", "t", "tw", "tf")
_STIFFNESSES = {
    STRESS: ("E", "G"),
    AREA: ("A",),
    INERTIA: ("I", "Iy", "Iz", "J"),
    FORCE: ("EA", "GA"),
    RIGIDITY: ("EI", "EIy", "EIz", "GJ"),
}
MEMBER_QUANTITIES = {
    **{
        name: Quantities(wanted, along=True, rigid=True)
        for wanted, names in _STIFFNESSES.items()
        for name in names
    },
    **dict.fromkeys([*SIZES, "depth"], Quantities(LENGTH, along=True)),
    **dict.fromkeys(["A min", "A max"], Quantities(AREA)),
    "k": Quantities(FORCE_PER_LENGTH, rigid=True),
    "nu": Quantities(NUMBER),
    "shear factor": Quantities(NUMBER, along=True),
    "alpha": Quantities(Dimension(temperature=-1)),
    "density": Quantities((WEIGHT_DENSITY, MASS_DENSITY)),
}
# These give a bending stiffness, which may fall to nothing at a tip that takes no moment.
_MAY_TAPER_TO_ZERO = ("I", "Iy", "Iz", "EI", "EIy", "EIz", "b", "h", "d")
_MAY_BE_ZERO = ("density", "A min")
PRODUCTS = {"EA": ("E", "A"), "EIy": ("E", "Iy"), "EIz": ("E", "Iz"), "GJ": ("G", "J"), "GA": ("G", "A")}
# Each of these, where it is blank, is the same as another.
SAME = {"Iy": "I", "Iz": "I", "EIy": "EI", "EIz": "EI", "f": "shear factor", "fz": "shear factor"}
# Those that the model holds.
PUBLISHED = (
    "E",
    "G",
    "A",
    "Iy",
    "Iz",
    "J",
    "f",
    "fz",
    *PRODUCTS,
    "k",
    "alpha",
    "depth",
    "width",
    "density",
    "A min",
    "A max",
)
MATERIAL = ("E", "G", "nu", "f", "fz", "density")
# A typed product may differ by this share from its typed factors, which are often rounded.
_PRODUCT_TOLERANCE = 0.01


class Properties:
    """The section and material columns of Members or Sections. `sections.read_properties` completes them."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self.values = rows.given_values(MEMBER_QUANTITIES)
        self.units: dict[str, Unit] = {name: each.unit for name, each in self.values.items() if each.unit}
        # A zero counts as a blank where the member has no use for the column.
        self.zeros: dict[str, Flags] = {}
        # What each member gives itself, and keeps when sizing picks another of the Sections for it.
        self.material: dict[str, Array] = {}
        # The rows whose stiffnesses about y and z are both typed, here or in Sections, and not a shape's.
        self.typed_both_ways: Flags = np.zeros(rows.count, bool)
        for name, values in self.values.items():
            if name == "nu":
                self._check_poissons_ratio(values)
            elif name != "alpha":
                self._check_sign(name, values)

    def has(self, name: str) -> Flags:
        return self.values[name].given if name in self.values else np.zeros(self.rows.count, bool)

    def has_any(self, *names: str) -> Flags:
        return np.asarray(np.logical_or.reduce([self.has(name) for name in names]))

    def _check_poissons_ratio(self, values: Values) -> None:
        wrong = (values.numbers <= -1) | (values.numbers > 0.5)
        wrong[list(values.symbolic)] = False
        self.rows.refuse(wrong, "nu", "nu must be above -1 and at most 0.5. Check the value.")

    def _check_sign(self, name: str, values: Values) -> None:
        rows, numbers = self.rows, values.numbers
        for row, form in values.forms.items():
            if "xi" in form.symbols and not stays_positive(form, but_for_ends=name in _MAY_TAPER_TO_ZERO):
                rows.fail(
                    row, name, f"{name} is not positive and finite all along the member. Mend its taper."
                )
            elif row in values.symbolic and values.exact(row).is_negative:
                rows.fail(row, name, f"{name} is negative. Make it positive.")
        if np.fmin.reduce(numbers) > 0:
            return
        for row in np.flatnonzero(numbers < 0).tolist():
            if "xi" not in values.form(row).symbols:
                rows.fail(row, name, f"{name} is negative. Make it positive.")
            numbers[row] = STAND_IN
        if name not in _MAY_BE_ZERO:
            self.zeros[name] = numbers == 0
            kept = {row: form for row, form in values.forms.items() if numbers[row]}
            self.values[name] = Values(
                np.where(numbers == 0, np.nan, numbers), kept, values.symbolic, values.unit
            )

    def take_defaults(self) -> None:
        """Fill blanks as SAME says."""
        for name, source in SAME.items():
            if source in self.values:
                self.derive(name, (source,), unchanged)
                if source in self.units:
                    self.units.setdefault(name, self.units[source])

    def derive_the_rest(self) -> None:
        self.derive("depth", ("h",), unchanged)
        self.derive("width", ("b",), unchanged)
        self.derive("G", ("E", "nu"), _shear_modulus)
        for product, (modulus, size) in PRODUCTS.items():
            if product in self.values:
                self.derive(size, (product, modulus), truediv, finite=True)
                self.derive(modulus, (product, size), truediv, finite=True)
        # Again, since a product may have given E.
        self.derive("G", ("E", "nu"), _shear_modulus)
        for product, factors in PRODUCTS.items():
            self.derive(product, factors, mul)

    def default_shear_factors(self, typed: Flags) -> None:
        """A typed GA counts with no factor. G and A do not, since they are typed for other terms."""
        if typed.any():
            ones = Values(np.ones(self.rows.count))
            if self.rows.reading.exact:
                ones.forms = dict.fromkeys(range(self.rows.count), constant(1))
            for name in ("f", "fz"):
                self.fill(name, [ones], unchanged, typed)

    def derive(
        self,
        name: str,
        sources: tuple[str, ...],
        formula: Callable[..., Any],
        where: Flags | None = None,
        finite: bool = False,
    ) -> None:
        """Fill a property's blanks from other properties, if there are such. See `fill`."""
        if all(source in self.values for source in sources):
            self.fill(name, [self.values[source] for source in sources], formula, where, finite)

    def fill(
        self,
        name: str,
        inputs: list[Values],
        formula: Callable[..., Any],
        where: Flags | None = None,
        finite: bool = False,
    ) -> None:
        """Fill a property's blanks by a formula, in floats and in expressions alike.

        Only the rows in `where` are filled and, with `finite`, only those in which no input is rigid.
        """
        numbers = formula(*(each.numbers for each in inputs))
        fills_every_row = name not in self.values and where is None and not finite
        if fills_every_row and not any(each.forms for each in inputs):
            self.values[name] = Values(numbers)
            return
        old = self.values.get(name) or Values(np.full(self.rows.count, np.nan))
        wanted = ~old.given
        for each in inputs:
            wanted &= np.isfinite(each.numbers) if finite else each.given
        if where is not None:
            wanted &= where
        new = Values(np.where(wanted, numbers, old.numbers), dict(old.forms), set(old.symbolic), old.unit)
        _fill_forms(new, inputs, formula, wanted)
        self.values[name] = new

    def check_products(self) -> None:
        for product, (modulus, size) in PRODUCTS.items():
            if not {product, modulus, size} <= self.values.keys():
                continue
            whole, first, second = (self.values[name] for name in (product, modulus, size))
            differs = np.abs(first.numbers * second.numbers / whole.numbers - 1) > _PRODUCT_TOLERANCE
            differs[list(whole.symbolic | first.symbolic | second.symbolic)] = False
            differs &= np.isfinite(whole.numbers)
            column = product if product in self.rows.present else "EI"
            self.rows.refuse(
                differs, column, f"{column} is not {modulus} times {size}. Give one or the other."
            )

    def published(self) -> tuple[dict[str, Array], dict[tuple[int, str], Expression]]:
        """The model's `properties` and `varying`."""
        exact = self.rows.reading.exact
        shown = {name: self.values[name] for name in PUBLISHED if name in self.values}
        varying = {
            (row, name): form
            for name, each in shown.items()
            for row, form in each.forms.items()
            if "xi" in form.symbols
        }
        return {name: each.array(exact, np.nan) for name, each in shown.items()}, varying


def unchanged(value: Any) -> Any:
    return value


def _shear_modulus(modulus: Any, nu: Any) -> Any:
    return modulus / (2 * (1 + nu))


def _fill_forms(result: Values, inputs: list[Values], formula: Callable[..., Any], wanted: Flags) -> None:
    """In each wanted row where an input is an expression and none is rigid."""
    for row in {row for each in inputs for row in each.forms if wanted[row]}:
        if not all(math.isfinite(each.numbers[row]) for each in inputs):
            continue
        result.forms[row] = formula(*(each.form(row) for each in inputs))
        if any(row in each.symbolic for each in inputs):
            result.symbolic.add(row)
            result.numbers[row] = STAND_IN
