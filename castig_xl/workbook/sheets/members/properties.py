"""A member's properties as formulas on the typed cells, found in the order that the reader finds them."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from castig_xl.errors import CastigError
from castig_xl.model.sections import SHAPES, Section, Shape
from castig_xl.reading.building.properties import MEMBER_QUANTITIES, PRODUCTS, SAME
from castig_xl.reading.vocabulary.words import read_shape
from castig_xl.workbook.engine.live_values import PI, NotLive, Number, exceeds, least, total, value_of
from castig_xl.workbook.sheets.model.inputs import InputRule, LiveInputs

_ANY_SIGN = ("nu", "alpha", "density")
Way = tuple[tuple[str, ...], Callable[..., Any]]


class MemberProperties:
    def __init__(self, inputs: LiveInputs, row: int, table: str = "Members") -> None:
        self._inputs, self._row, self._table = inputs, row, table
        names = (
            inputs.blocks["Sections"].columns["name"]
            if table == "Members" and "Sections" in inputs.blocks
            else []
        )
        self._section = inputs.cell(table, row, "section")
        self._listed = (
            MemberProperties(inputs, names.index(self._section), "Sections")
            if self._section in names
            else None
        )

    def has(self, name: str) -> bool:
        return self._route(name, ()) is not None

    def get(self, name: str, xi: Number = 0.5) -> Number:
        route = self._route(name, ())
        if route is None:
            raise NotLive(f"{name} of a member cannot be traced to its cells")
        return route(xi)

    def faults(self) -> Iterator[tuple[str, Number]]:
        """What the reader would refuse after an edit, beyond each cell's own rule. Ask after every `get`."""
        row = self._inputs.blocks[self._table].top + self._row + 1
        label = f"{self._table}, row {row}"
        if nu := self._ends("nu"):
            wrong = total(exceeds(each, 0.5) + 1 - exceeds(each, -1.0) for each in nu)
            yield f"{label}: nu is not above -1 and at most 0.5", wrong
        if density := self._ends("density"):
            yield f"{label}: density is negative", exceeds(0.0, least(*density))
        tapered = [name for name in MEMBER_QUANTITIES if name not in _ANY_SIGN and self._varies(name)]
        if ends := [end for name in tapered for end in self._ends(name)]:
            yield f"{label}: a taper is not positive at an end", 1 - exceeds(least(*ends), 0.0)
        shape = self._shape()
        if shape and all(sizes := [self._ends(size, both=bool(tapered)) for size in shape.sizes]):
            gaps = [gap for end in zip(*sizes, strict=True) for gap in shape.clearances(*end)]
            if gaps:
                yield f"{label}: the walls are too thick for the section", exceeds(0.0, least(*gaps))
        if self._listed:
            yield from self._listed.faults()

    def _varies(self, name: str) -> bool:
        return self._inputs.varies(self._table, self._row, name)

    def _ends(self, name: str, both: bool = False) -> list[Number]:
        """The values of a cell that an edit can change: at each end of the member, if it is tapered."""
        key = self._table, self._row, name
        if key not in self._inputs.live and not self._varies(name):
            return []
        places = (0.0, 1.0) if both or self._varies(name) else (0.5,)
        return [self._inputs.number(*key, None, xi) for xi in places]

    def _shape(self) -> Shape | None:
        if not self._section or self._listed:
            return None
        try:
            return SHAPES[read_shape(self._section)]
        except CastigError:
            return None  # a label such as IPE 200

    def _route(self, name: str, path: tuple[str, ...]) -> Callable[[Number], Number] | None:
        inputs, table, row = self._inputs, self._table, self._row
        cell = inputs.cell(table, row, name)
        is_number = cell is not None and not isinstance(cell, str) and (value_of(cell) or name in _ANY_SIGN)
        if is_number or inputs.varies(table, row, name):
            rule = InputRule.NUMBER if name in _ANY_SIGN else InputRule.POSITIVE
            return partial(inputs.number, table, row, name, rule)
        if name in path or isinstance(cell, str):
            return None
        if self._listed and not (name in SAME and inputs.cell(table, row, SAME[name])):
            typed = inputs.has("Sections", name) or inputs.has("Sections", SAME.get(name, name))
            if (name not in PRODUCTS or typed) and (listed := self._listed._route(name, ())):
                return listed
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
        for product, factors in PRODUCTS.items():
            if name in factors:
                yield (product, factors[factors[0] == name]), lambda whole, part: whole / part


def _combined(combine: Callable[..., Number], routes: list[Callable[[Number], Number]], xi: Number) -> Number:
    return combine(*(route(xi) for route in routes))
