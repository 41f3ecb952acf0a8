"""The arguments of cell functions, read against a model as the worksheet's own cells are."""

import numpy as np

from castig_xl.budget import time_limit
from castig_xl.errors import CastigError, listed
from castig_xl.model.arrays import Value
from castig_xl.model.expression import constant
from castig_xl.model.model import Members, Model, Nodes
from castig_xl.model.units import LENGTH
from castig_xl.reading.building.cases import find_case
from castig_xl.reading.building.lengths import chord_per_length, exact_length
from castig_xl.reading.building.positions import ROUNDING, exactly_on, off_member
from castig_xl.reading.cells import Cell, is_blank
from castig_xl.reading.matching import quoted
from castig_xl.reading.values.names import NameIndex, Names
from castig_xl.reading.values.parameters import Measure, Parameters
from castig_xl.reading.values.quantities import Quantity, finite, read_quantity


def node_index(model: Model, cell: Cell) -> int:
    return _index(model.nodes, "node").find(cell)


def member_index(model: Model, cell: Cell) -> int:
    return _index(model.members, "member").find(cell)


def _index(named: Nodes | Members, what: str) -> NameIndex:
    return named.index if isinstance(named.index, NameIndex) else NameIndex(Names(list(named.names)), what)


def case_name(model: Model, cell: Cell) -> str | None:
    """A case or a combination. A blank is None: all loads together."""
    return (
        None
        if is_blank(cell)
        else find_case(cell, [*model.loads.cases, *model.loads.combinations], model.warnings)
    )


def read_position(model: Model, cell: Cell, member: int | None = None) -> Value:
    """A distance along a member: 0 if blank, and in the model's length unit if bare.

    With `member` it is checked to lie on it, and in a numeric model an L without a value is its length.
    """
    parameters = Parameters.of(model)
    quantity = read_quantity(0 if is_blank(cell) else cell, LENGTH, parameters.known)
    if quantity.unit and not model.units.given:
        raise CastigError(
            f"the position {quoted(cell)} has a unit, but the model has none. Give a bare number."
        )
    if member is None:
        return _distance(model, quantity, parameters, cell)
    length = _length(model, member)
    if not model.exact and "L" in quantity.value.symbols - parameters.known:
        own = Measure(constant(length), LENGTH if model.units.given else None)
        parameters = Parameters({**parameters.measures, "L": own})
    at = _on_member(_distance(model, quantity, parameters, cell), length, model.exact)
    if at is None:
        raise CastigError(off_member(model.members.names[member], length, model.units.length))
    return at


def _distance(model: Model, quantity: Quantity, parameters: Parameters, cell: Cell) -> Value:
    value = parameters.measure(quantity, LENGTH, model.units.length, cell).value
    if value.symbols and (not model.exact or "xi" in value.symbols):
        raise CastigError(
            f"the position {quoted(cell)} has no value for {listed(sorted(value.symbols))}. Give a number."
        )
    return value.exact() if model.exact else finite(value, cell)


def _on_member(at: Value, length: Value, exact: bool) -> Value | None:
    """A position, moved to an end that it rounds to. None if it is off the member."""
    if exact:
        with time_limit():
            return exactly_on(at, length)
    if not -ROUNDING <= at / length <= 1 + ROUNDING:
        return None
    return min(max(at, 0.0), length)


def _length(model: Model, member: int) -> Value:
    members, coordinates = model.members, model.nodes.coordinates
    spans = coordinates[members.end[member]] - coordinates[members.start[member]]
    sweep = members.sweep[member]
    if model.exact:
        return exact_length(spans, sweep)
    return float(np.linalg.norm(spans) / chord_per_length(sweep))
