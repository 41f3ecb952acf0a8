"""A member's properties as formulas on the typed cells, found in the order that the reader finds them."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from castig_xl.errors import CastigError
from castig_xl.model.sections import SHAPES, Section, Shape
from castig_xl.reading.building.properties import MEMBER_QUANTITIES, PRODUCTS, SAME
from castig_xl.reading.vocabulary.words import read_shape
from castig_xl.workbook.engine.live_values import PI, NotLive, Number, exceeds, least, total, value_of
from castig_xl.workbook.sheets.model.inputs import MID_LENGTH, InputRule, LiveInputs

_ANY_SIGN = ("nu", "alpha", "density")
LEAST_NU, MOST_NU = -1.0, 0.5
# The properties that another can be worked out from, and how.
Way = tuple[tuple[str, ...], Callable[..., Any]]
# From xi to a property's formula there.
Route = Callable[[Number], Number]


class MemberProperties:
    def __init__(self, inputs: LiveInputs, row: int, table: str = "Members") -> None:
        self._inputs, self._row, self._table = inputs, row, table
        self._section = inputs.cell(table, row, "section")
        # The row of Sections that a member names.
        self._listed: MemberProperties | None = None
        if table == "Members" and "Sections" in inputs.blocks:
            names = inputs.blocks["Sections"].columns["name"]
            if self._section in names:
                self._listed = MemberProperties(inputs, names.index(self._section), "Sections")

    def has(self, name: str) -> bool:
        return self._route(name, ()) is not None

    def get(self, name: str, xi: Number = MID_LENGTH) -> Number:
        route = self._route(name, ())
        if route is None:
            raise NotLive(f"{name} of a member cannot be traced to its cells")
        return route(xi)

    def faults(self) -> Iterator[tuple[str, Number]]:
        """What the reader would refuse after an edit, beyond each cell's own rule. Ask after every `get`."""
        label = self._inputs.row_label(self._table, self._row)
        for cause, fault in (*self._material_faults(), *self._size_faults()):
            yield f"{label}: {cause}", fault
        if self._listed:
            yield from self._listed.faults()

    def _material_faults(self) -> Iterator[tuple[str, Number]]:
        if nu := self._ends("nu"):
            wrong = total(exceeds(each, MOST_NU) + 1 - exceeds(each, LEAST_NU) for each in nu)
            yield f"nu is not above {LEAST_NU:g} and at most {MOST_NU:g}", wrong
        if density := self._ends("density"):
            yield "density is negative", exceeds(0.0, least(*density))

    def _size_faults(self) -> Iterator[tuple[str, Number]]:
        tapered = [name for name in MEMBER_QUANTITIES if name not in _ANY_SIGN and self._varies(name)]
        if ends := [end for name in tapered for end in self._ends(name)]:
            yield "a taper is not positive at an end", 1 - exceeds(least(*ends), 0.0)
        if clearances := self._clearances(is_tapered=bool(tapered)):
            yield "the walls are too thick for the section", exceeds(0.0, least(*clearances))

    def _clearances(self, is_tapered: bool) -> list[Number]:
        """Between the walls of a section, if an edit can change every one of its sizes."""
        shape = self._shape()
        if not shape:
            return []
        sizes = [self._ends(size, both=is_tapered) for size in shape.sizes]
        if not all(sizes):
            return []
        return [gap for at_end in zip(*sizes, strict=True) for gap in shape.clearances(*at_end)]

    def _varies(self, name: str) -> bool:
        return self._inputs.varies(self._table, self._row, name)

    def _ends(self, name: str, both: bool = False) -> list[Number]:
        """The values of a cell that an edit can change: at each end of the member, if it is tapered."""
        key = self._table, self._row, name
        if key not in self._inputs.live and not self._varies(name):
            return []
        places = (0.0, 1.0) if both or self._varies(name) else (MID_LENGTH,)
        return [self._inputs.number(*key, None, xi) for xi in places]

    def _shape(self) -> Shape | None:
        if not self._section or self._listed:
            return None
        try:
            return SHAPES[read_shape(self._section)]
        except CastigError:
            return None  # a label such as IPE 200

    def _route(self, name: str, path: tuple[str, ...]) -> Route | None:
        """`path` holds the properties that wait for this one, so that none is derived from itself."""
        if typed := self._typed_route(name):
            return typed
        if name in path or isinstance(self._cell(name), str):
            return None
        return self._listed_route(name) or self._derived_route(name, path)

    def _cell(self, name: str) -> Any:
        return self._inputs.cell(self._table, self._row, name)

    def _typed_route(self, name: str) -> Route | None:
        """A zero counts as a blank, where the property has to be positive."""
        cell = self._cell(name)
        is_number = cell is not None and not isinstance(cell, str)
        if self._varies(name) or (is_number and (value_of(cell) != 0 or name in _ANY_SIGN)):
            rule = InputRule.NUMBER if name in _ANY_SIGN else InputRule.POSITIVE
            return partial(self._inputs.number, self._table, self._row, name, rule)
        return None

    def _listed_route(self, name: str) -> Route | None:
        if not self._listed:
            return None
        # The member's own I comes before its section's Iz.
        if name in SAME and self._cell(SAME[name]):
            return None
        # A product that Sections has no column for is made here, where the member's own E can count.
        has_column = self._inputs.has("Sections", name) or self._inputs.has("Sections", SAME.get(name, name))
        if name in PRODUCTS and not has_column:
            return None
        return self._listed._route(name, ())

    def _derived_route(self, name: str, path: tuple[str, ...]) -> Route | None:
        for sources, combine in self._ways(name):
            routes = [route for source in sources if (route := self._route(source, (*path, name)))]
            if len(routes) == len(sources):
                return partial(_combined, combine, routes)
        return None

    def _ways(self, name: str) -> Iterator[Way]:
        if name in SAME:
            yield (SAME[name],), lambda same: same
        if name in Section._fields and (shape := self._shape()):
            yield shape.sizes, lambda *sizes: getattr(shape.properties(*sizes, PI), name)
        if name == "G":
            yield ("E", "nu"), lambda modulus, nu: modulus / (2 * (1 + nu))
        if name in PRODUCTS:
            yield PRODUCTS[name], lambda modulus, size: modulus * size
        for product, (first, second) in PRODUCTS.items():
            if name in (first, second):
                other = second if name == first else first
                yield (product, other), lambda whole, part: whole / part


def _combined(combine: Callable[..., Number], routes: list[Route], xi: Number) -> Number:
    return combine(*(route(xi) for route in routes))
