"""A member's properties: those typed, those that follow from them, and its compliance."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from castig_xl.errors import CastigError, listed
from castig_xl.model.expression import PI, Expression
from castig_xl.model.sections import SHAPES, Section
from castig_xl.model.structure import Array, Catalogue, Flags, Indices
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
from castig_xl.reading.building.rows import Quantities, Rows
from castig_xl.reading.building.tapers import stays_positive
from castig_xl.reading.cells import Cell, text_of
from castig_xl.reading.matching import suggestion
from castig_xl.reading.values.columns import STAND_IN, Values
from castig_xl.reading.values.names import BLANK
from castig_xl.reading.vocabulary.words import read_shape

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
_MAY_TAPER_TO_ZERO = ("I", "Iy", "Iz", "EI", "EIy", "EIz", "b", "h", "d")
_MAY_BE_ZERO = ("nu", "alpha", "density", "A min")
PRODUCTS = {"EA": ("E", "A"), "EIy": ("E", "Iy"), "EIz": ("E", "Iz"), "GJ": ("G", "J"), "GA": ("G", "A")}
SAME = {"Iy": "I", "Iz": "I", "EIy": "EI", "EIz": "EI", "f": "shear factor", "fz": "shear factor"}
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
_SHAPE_NAMES = list(SHAPES)
_LABEL = len(SHAPES)
_LISTED = _LABEL + 1


class Properties:
    """The section and material columns of Members or Sections, completed row by row."""

    def __init__(self, rows: Rows, sections: "SectionRows | None" = None) -> None:
        self.rows, self.sections = rows, sections
        self.values = rows.given_values(MEMBER_QUANTITIES)
        self.units: dict[str, Unit] = {name: each.unit for name, each in self.values.items() if each.unit}
        # A zero counts as a blank where the member has no use for the column.
        self.zeros: dict[str, Flags] = {}
        # What each member gives itself, and keeps when sizing picks another of the Sections for it.
        self.material: dict[str, Array] = {}
        for name, values in self.values.items():
            self._check_sign(name, values)
        with np.errstate(all="ignore"):
            self._complete()
        if sections:
            ours, theirs = self.units.get("density"), sections.properties.units.get("density")
            if ours and theirs and ours.dimension != theirs.dimension:
                rows.fail(
                    0,
                    "density",
                    "density is a weight in one table and a mass in Sections, or the reverse. Use one kind.",
                )
            self.units = sections.properties.units | self.units

    def has(self, name: str) -> Flags:
        return self.values[name].given if name in self.values else np.zeros(self.rows.count, bool)

    def _check_sign(self, name: str, values: Values) -> None:
        rows, numbers = self.rows, values.numbers
        if name == "nu":
            wrong = (numbers <= -1) | (numbers > 0.5)
            wrong[list(values.symbolic)] = False
            rows.refuse(wrong, name, "nu must be above -1 and at most 0.5. Check the value.")
        if name in ("nu", "alpha"):
            return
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

    def _complete(self) -> None:
        values = self.values
        for name, source in SAME.items():
            if source in values:
                self.derive(name, (source,), lambda same: same)
                if source in self.units:
                    self.units.setdefault(name, self.units[source])
        self._check_products()
        typed = {name: self.has(name) for name in (*MATERIAL, *PRODUCTS)} if self.sections else {}
        if "section" in self.rows.present:
            self._take_sections()
        self.derive("depth", ("h",), lambda same: same)
        self.derive("width", ("b",), lambda same: same)
        self.derive("G", ("E", "nu"), lambda modulus, nu: modulus / (2 * (1 + nu)))
        for product, (modulus, size) in PRODUCTS.items():
            if product in values:
                self.derive(size, (product, modulus), lambda whole, part: whole / part, finite=True)
                self.derive(modulus, (product, size), lambda whole, part: whole / part, finite=True)
        self.derive("G", ("E", "nu"), lambda modulus, nu: modulus / (2 * (1 + nu)))
        for product, factors in PRODUCTS.items():
            self.derive(product, factors, lambda modulus, size: modulus * size)
        if typed:
            for product, (modulus, _) in PRODUCTS.items():
                typed[modulus] = typed[modulus] | typed[product]
            for name in (name for name in MATERIAL if name in values):
                numbers = values[name].numbers
                self.material[name] = np.where(typed[name] & np.isfinite(numbers), numbers, np.nan)

    def derive(
        self,
        name: str,
        sources: tuple[str, ...],
        formula: Callable[..., Any],
        where: Flags | None = None,
        finite: bool = False,
    ) -> None:
        """Fill a property's blanks by a formula, in floats and in expressions alike."""
        if not all(source in self.values for source in sources):
            return
        inputs = [self.values[source] for source in sources]
        old = self.values.get(name)
        numbers = formula(*(each.numbers for each in inputs))
        plain = not any(each.forms for each in inputs)
        if plain and old is None and where is None and not finite:
            self.values[name] = Values(numbers)
            return
        wanted = np.logical_and.reduce(
            [np.isfinite(each.numbers) if finite else each.given for each in inputs]
        )
        if where is not None:
            wanted &= where
        new = Values(np.full(self.rows.count, np.nan))
        if old is not None:
            wanted &= ~old.given
            new = Values(old.numbers, dict(old.forms), set(old.symbolic), old.unit)
        new.numbers = np.where(wanted, numbers, new.numbers)
        for row in {row for each in inputs for row in each.forms if wanted[row]}:
            if all(math.isfinite(each.numbers[row]) for each in inputs):
                new.forms[row] = formula(*(each.form(row) for each in inputs))
                if any(row in each.symbolic for each in inputs):
                    new.symbolic.add(row)
                    new.numbers[row] = STAND_IN
        self.values[name] = new

    def _check_products(self) -> None:
        for product, (modulus, size) in PRODUCTS.items():
            if not {product, modulus, size} <= self.values.keys():
                continue
            whole, first, second = (self.values[name] for name in (product, modulus, size))
            differs = np.abs(first.numbers * second.numbers / whole.numbers - 1) > 0.01
            differs[list(whole.symbolic | first.symbolic | second.symbolic)] = False
            differs &= np.isfinite(whole.numbers)
            column = product if product in self.rows.present else "EI"
            self.rows.refuse(
                differs, column, f"{column} is not {modulus} times {size}. Give one or the other."
            )

    def _shapes(self) -> Indices:
        """Each row's shape, or _LABEL (IPE 200 beside its A and I), or _LISTED plus a row of Sections."""
        rows = self.rows
        faults: dict[Cell, str] = {}
        misspelt: set[Cell] = set()

        def read(cell: Cell) -> int:
            name = text_of(cell)
            if self.sections and name in self.sections.index:
                return _LISTED + self.sections.index[name]
            try:
                return _SHAPE_NAMES.index(read_shape(cell))
            except CastigError as error:
                faults[cell] = str(error)
            if self.sections:
                return _LISTED + self.sections.index.find(cell)
            if len(name) > 2 and suggestion(name, _SHAPE_NAMES):
                misspelt.add(cell)
            return _LABEL

        shapes, cells = rows.codes("section", read), rows.cells("section")
        labelled = shapes == _LABEL
        if labelled.any():
            typed = np.logical_or.reduce([self.has(name) for name in ("A", "Iz", "J", *PRODUCTS)])
            wrong = [
                row for row in np.flatnonzero(labelled).tolist() if not typed[row] or cells[row] in misspelt
            ]
            rows.refuse(wrong, "section", lambda row: faults[cells[row]])
            rows.warn(labelled, "section", lambda _: "this section is only a label: it gives no A or I.")
        return shapes

    def _take_listed(self, chosen: Indices) -> None:
        """Fill blanks from the row of Sections that each member names, where `chosen` is not negative."""
        assert self.sections
        source, named = self.sections.properties, np.flatnonzero(chosen >= 0).tolist()
        typed = source.rows.present | ({"EIy", "EIz"} if "EI" in source.rows.present else set())
        for name, theirs in source.values.items():
            if name in PRODUCTS and name not in typed:
                continue
            forms = (
                {row: theirs.forms[chosen[row]] for row in named if chosen[row] in theirs.forms}
                if theirs.forms
                else {}
            )
            self.values["listed"] = Values(
                np.where(chosen >= 0, theirs.numbers[chosen.clip(0)], np.nan), forms
            )
            self.derive(name, ("listed",), lambda same: same)
        self.rows.failed.update(row for row in named if chosen[row] in source.rows.failed)

    def _take_sections(self) -> None:
        rows, shapes = self.rows, self._shapes()
        if (shapes >= _LISTED).any():
            self._take_listed(shapes - _LISTED)
        for code in np.unique(shapes[(shapes > BLANK) & (shapes < _LABEL)]).tolist():
            name, chosen = _SHAPE_NAMES[code], shapes == code
            shape = SHAPES[name]
            sized = np.logical_and.reduce([self.has(size) for size in shape.sizes])
            rows.refuse(
                chosen & ~sized,
                "section",
                f"the section {name} needs {listed(shape.sizes)}. "
                f"Give each a positive value.{rows.ignored_hint}",
            )
            if not sized.any():
                continue
            self._check_walls(name, chosen & sized)
            for field in Section._fields:

                def formula(
                    *sizes: Any, field: str = field, of: Callable[..., Section] = shape.properties
                ) -> Any:
                    return getattr(of(*sizes, PI if isinstance(sizes[0], Expression) else math.pi), field)

                self.derive(field, shape.sizes, formula, chosen)

    def _check_walls(self, name: str, chosen: Flags) -> None:
        shape = SHAPES[name]
        sizes = [self.values[size] for size in shape.sizes]
        wrong = np.zeros(self.rows.count, bool)
        for clearance in shape.clearances(*(size.numbers for size in sizes)):
            wrong |= clearance < 0
        for row in {row for size in sizes for row in size.forms if chosen[row]}:
            gaps = shape.clearances(*(size.form(row) for size in sizes))
            wrong[row] = not all(stays_positive(gap, or_zero=True) for gap in gaps)
        self.rows.refuse(
            wrong & chosen,
            "section",
            f"the walls of this {name} section are too thick for it. Check its sizes.",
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


class SectionRows:
    """The Sections table: the catalogue that members may name and from which sizing picks."""

    def __init__(self, rows: Rows) -> None:
        self.index = rows.names("section", rows.cells("name"), "name")
        self.properties = Properties(rows)
        for name, zeros in self.properties.zeros.items():
            if name in ("A", "I", "Iz", "EA", "EI"):
                rows.refuse(zeros, name, f"{name} is zero. Give it a positive value, or leave it blank.")
        shown = {
            name: values for name, values in self.properties.values.items() if name in (*PUBLISHED, "nu")
        }
        unfit = {row for values in shown.values() for row, form in values.forms.items() if form.symbols}
        rows.refuse(
            sorted(unfit),
            None,
            "a listed section must be in numbers. Remove xi, and give every symbol a value.",
        )
        arrays = {name: values.array(False, np.nan) for name, values in shown.items()}
        self.catalogue = Catalogue(self.index.names, arrays, rows.places)
