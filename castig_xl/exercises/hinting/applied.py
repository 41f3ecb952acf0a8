"""What is applied to the structure in one column of the working, by name and place."""

import re
from collections.abc import Mapping, Sequence, Set
from typing import NamedTuple

from castig_xl.errors import Place
from castig_xl.exercises.authoring.exercise import Exercise
from castig_xl.exercises.hinting.equations import Cut
from castig_xl.exercises.hinting.layout import Layout
from castig_xl.model.loads import NodeLoad, SpreadLoad
from castig_xl.model.model import Question, Redundant
from castig_xl.reading import text_of

_SYMBOL = re.compile(r"[-+−]?([^\W\d]\w*)")
_NODAL_COLUMNS = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")
_SPREAD_COLUMNS = ("wx", "wy", "wz", "torque")

# By sheet, row and header, each cell of Loads that holds one symbol and nothing else.
Symbols = Mapping[tuple[str, int | None, str], str]


class Applied(NamedTuple):
    """At a `node`, or else on a `member` from `start` to `end`, which are equal for a point load."""

    name: str
    node: int | None = None
    member: int | None = None
    start: float = 0
    end: float = 0


def load_symbols(exercise: Exercise) -> Symbols:
    return {
        (table.sheet.name, table.rows[row], header): symbol[1]
        for table in exercise.tables("Loads")
        for row, record in enumerate(table.records())
        for header in (*_NODAL_COLUMNS, *_SPREAD_COLUMNS)
        if (symbol := _SYMBOL.fullmatch(text_of(record.get(header))))
    }


def _called(kind: str, symbols: Symbols, place: Place, *headers: str) -> str:
    own = [symbol for header in headers if (symbol := symbols.get((place.sheet, place.row, header)))]
    return f"the {kind} {own[0]}" if len(own) == 1 else f"the {kind}"


def real_loads(layout: Layout, case: str | None, symbols: Symbols) -> list[Applied]:
    loading, found = layout.solution.response(case).action.loading, []
    for load, axis in loading.separated():
        if isinstance(load, SpreadLoad):
            found.append(_spread(layout, load, symbols))
            continue
        assert axis is not None
        kind = "force" if axis < 3 else "torque" if axis == 3 else "couple"
        called = _called(kind, symbols, load.place, _NODAL_COLUMNS[axis])
        if isinstance(load, NodeLoad):
            found.append(Applied(f"{called} at {layout.nodes[load.node]}", load.node))
        else:
            at = layout.number(load.at)
            found.append(
                Applied(f"{called} on {layout.member_names[load.member]}", None, load.member, at, at)
            )
    return list(dict.fromkeys(found))


def _spread(layout: Layout, load: SpreadLoad, symbols: Symbols) -> Applied:
    name, length = layout.member_names[load.member], layout.solution.structure.geometry.length[load.member]
    called = f"{_called('distributed load', symbols, load.place, *_SPREAD_COLUMNS)} on {name}"
    limits = (layout.number(at) for at in (load.start, length if load.end is None else load.end))
    # Only self-weight is written out without a row of its own.
    return Applied(f"the weight of {name}" if load.place.row is None else called, None, load.member, *limits)


def unit_loads(layout: Layout, question: Question) -> list[Applied]:
    assert question.direction is not None
    called = f"the unit {'couple' if question.direction.axis >= 3 else 'load'}"
    nodes = [node for node in (question.node, question.relative_to) if node is not None]
    found = [Applied(f"{called} at {layout.nodes[node]}", node) for node in nodes]
    if question.node is None and question.member is not None:
        at, name = layout.number(question.at), layout.member_names[question.member]
        found.append(Applied(f"{called} on {name}", None, question.member, at, at))
    return found


def redundant_loads(layout: Layout, redundant: Redundant, symbol: str) -> list[Applied]:
    """A cut link pulls on both its joints. A pair within a beam is in balance, so no free body feels it."""
    if redundant.member is None:
        nodes = [redundant.node]
    else:
        nodes = [*layout.ends(redundant.member)] if redundant.member in layout.links else []
    return [Applied(f"{symbol} at {layout.nodes[node]}", node) for node in nodes if node is not None]


def on_body(layout: Layout, loads: list[Applied], nodes: Set[int], cuts: Sequence[Cut]) -> list[str]:
    """Those at its nodes, on any member that reaches one, and on its own side of each cut."""
    whole, parts = [], []
    for load in loads:
        cut = next((each for each in cuts if each.member == load.member), None)
        if load.member is None:
            acts = load.node in nodes
        elif cut is None:
            acts = not nodes.isdisjoint(layout.ends(load.member))
        elif load.start < cut.at < load.end:
            parts.append(f"its share of {load.name}")
            continue
        else:
            acts = (load.start >= cut.at) == cut.ahead
        whole += [load.name] if acts else []
    return list(dict.fromkeys([*whole, *parts]))
