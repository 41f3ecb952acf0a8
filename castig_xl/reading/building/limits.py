"""The Limits table."""

from collections.abc import Iterable

from castig_xl.model.model import Limit
from castig_xl.model.units import ANGLE, LENGTH, STRESS, Dimension
from castig_xl.reading.building.members import MemberRows
from castig_xl.reading.building.rows import Rows
from castig_xl.reading.building.targets import Target, read_targets
from castig_xl.reading.values.quantity_column import Quantities
from castig_xl.reading.vocabulary.words import read_limited


def read_limits(rows: Rows, members: MemberRows, cases: Iterable[str]) -> tuple[Limit, ...]:
    if not rows.count:
        return ()
    targets = read_targets(rows, members, cases)
    quantities = rows.each("quantity", read_limited, "", "")
    dimensions = list(map(_dimension, quantities, targets))
    limits: dict[int, Limit] = {}
    # The one column holds lengths, angles and stresses, which are read apart.
    for dimension in dict.fromkeys(dimensions):
        chosen = [row for row, each in enumerate(dimensions) if each == dimension and quantities[row]]
        values = rows.values_in(chosen, "limit", Quantities(dimension))
        bounds = values.array(rows.reading.exact).tolist()
        for row in chosen:
            target = targets[row]
            _check_limit(rows, row, target, dimension, values.numbers[row])
            limits[row] = Limit(
                quantity=quantities[row],
                limit=bounds[row],
                node=target.node,
                member=target.member,
                direction=target.direction,
                case=target.case,
                place=rows.places[row],
                relative_to=target.relative_to,
            )
    unsaid = [row for row, quantity in enumerate(quantities) if not quantity]
    rows.refuse(unsaid, "quantity", "no quantity is given. Use deflection or stress.")
    return tuple(limits[row] for row in sorted(limits))


def _dimension(quantity: str, target: Target) -> Dimension:
    if quantity != "deflection":
        return STRESS
    is_rotation = target.direction is not None and target.direction.axis >= 3
    return ANGLE if is_rotation else LENGTH


def _check_limit(rows: Rows, row: int, target: Target, dimension: Dimension, size: float) -> None:
    is_about_nodes = (target.node, target.direction, target.relative_to) != (None, None, None)
    if not size > 0:  # a blank is NaN
        rows.refuse([row], "limit", "the limit must be a positive magnitude. Type one.")
    elif dimension == STRESS and is_about_nodes:
        rows.refuse([row], "node", "a stress limit applies to members. Leave node and direction blank.")
    elif target.node is not None and target.member is not None:
        rows.refuse([row], "member", "the limit has both a node and a member. Keep one of them.")
