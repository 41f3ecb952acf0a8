"""The Loading sheet: what each case asked for, and each unit load, puts on nodes and members."""

import contextlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from castig_xl.errors import CastigError
from castig_xl.model.loads import Axes, SpreadLoads
from castig_xl.model.structure import Kind, N, Question, T
from castig_xl.model.units import FORCE, FORCE_PER_LENGTH, LENGTH, MOMENT
from castig_xl.reading.building.positions import ROUNDING
from castig_xl.reading.vocabulary.schema import END_INTENSITIES, FORCES, INTENSITIES, MOVEMENTS
from castig_xl.reading.vocabulary.units import GRAVITY
from castig_xl.reading.vocabulary.words import read_axes
from castig_xl.workbook.engine.live_values import (
    NotLive,
    Number,
    absolute,
    choose,
    exceeds,
    formula,
    is_zero,
    median,
    norm,
    total,
    value_of,
)
from castig_xl.workbook.engine.pages import Page
from castig_xl.workbook.sheets.loading.load_rows import ONLY_CASE, LoadCells
from castig_xl.workbook.sheets.loading.spans import SpanLoad, StraightLoad, TabulatedLoad, unit_point
from castig_xl.workbook.sheets.members.sheet import MembersSheet, Vector
from castig_xl.workbook.sheets.model.inputs import InputRule
from castig_xl.working.naming import force_dimension, movement_dimension
from castig_xl.working.table import Column

_NOTHING: Vector = [0.0] * 6


@dataclass
class State:
    """A case or a unit load. `nodes` is in global axes; `strains` holds dT, its gradient and the misfit."""

    name: str
    nodes: dict[int, Vector] = field(default_factory=dict)
    spans: dict[int, list[tuple[Number, SpanLoad]]] = field(default_factory=lambda: defaultdict(list))
    movements: dict[int, Vector] = field(default_factory=dict)
    strains: dict[int, Vector] = field(default_factory=dict)

    def add(self, node: int, load: Sequence[Number], factor: Number = 1.0) -> None:
        self.nodes[node] = [a + factor * b for a, b in zip(self.nodes.get(node, _NOTHING), load, strict=True)]

    def titled(self, title: str) -> str:
        return title if self.name == ONLY_CASE else f"{title}: {self.name}"

    def span_force(self, member: int, component: int, x: Number, beyond: Number) -> Number:
        return total(factor * load.force(component, x, beyond) for factor, load in self.spans.get(member, ()))


class LoadingSheet:
    """`cases` are the real states, the one shown first; `probes` has one per deflection in Find."""

    def __init__(self, layout: MembersSheet, case: str | None) -> None:
        self.layout, self.inputs, self.model = layout, layout.inputs, layout.model
        self.page = Page.of_results("Loading", "the loads on nodes and members")
        questions = self.model.questions
        names = list(dict.fromkeys([case, *(question.case for question in questions)]))
        self.rows = LoadCells(layout, self.page, names)
        self.faults = self.rows.faults
        self.cases = {name: State(title) for name, title in zip(names, self.rows.titles, strict=True)}
        self.probes = {
            k: State(f"Q: {q.name}") for k, q in enumerate(questions) if q.quantity == "deflection"
        }
        self._straight: list[tuple[str, StraightLoad]] = []
        self.span_loads: dict[int, list[SpanLoad]] = defaultdict(list)
        self.positions = {k: self._asked_at(q) for k, q in enumerate(questions) if q.member is not None}
        self._add_member_loads()
        for k, state in self.probes.items():
            self._add_probe(state, questions[k], self.positions.get(k, 0.0))
        for point in (True, False):
            self._write_straight([pair for pair in self._straight if (pair[1].end is None) == point], point)
        for index, state in enumerate(self.states):
            self._gather(state, index)

    @property
    def states(self) -> list[State]:
        return [*self.cases.values(), *self.probes.values()]

    def _position(self, title: str, row: int, column: str, member: int, blank: Number = 0.0) -> Number:
        """Like the reader, takes a position that is off its member only by rounding to be at the end."""
        if self.inputs.cell(title, row, column) is None:
            return blank
        typed, length = (
            self.inputs.number(title, row, column, self.layout.geometry_rule),
            self.layout.length[member],
        )
        on_member: Number = median(0.0, typed, length)
        where = f"{title}, row {self.inputs.blocks[title].top + row + 1}"
        self.faults.append(
            (f"{where}: {column} is off the member", exceeds(absolute(typed - on_member), ROUNDING * length))
        )
        return on_member

    def _asked_at(self, question: Question) -> Number:
        assert question.member is not None
        return self._position("Find", self.inputs.row_of(question.place), "at", question.member)

    def _add_member_loads(self) -> None:
        inputs, states = self.inputs, list(self.cases.values())
        for row, member in self.rows.span_rows.items():
            axes = read_axes(typed) if (typed := inputs.cell("Loads", row, "axes")) else Axes.GLOBAL
            loads = [*self._point(row, member, axes), *self._spread(row, member, axes)]
            for index, state in enumerate(states):
                state.spans[member] += [(self.rows.factor(row, index), load) for load in loads]
            self.span_loads[member] += loads
        weights = [self.rows.self_weight(index) for index in range(len(states))]
        for member in range(self.layout.count) if not is_zero(weights[0]) else ():
            for load in self._own_weight(member):
                self.span_loads[member].append(load)
                for state, weight in zip(states, weights, strict=True):
                    state.spans[member].append((weight, load))

    def _magnitudes(self, row: int, names: Sequence[str]) -> Vector:
        return [
            self.inputs.number("Loads", row, name, InputRule.NUMBER_OR_BLANK)
            if name in self.rows.columns and not self.inputs.varies("Loads", row, name)
            else 0.0
            for name in names
        ]

    def _keep(self, label: str, load: StraightLoad) -> Iterator[StraightLoad]:
        self._straight.append((label, load))
        yield load

    def _point(self, row: int, member: int, axes: int) -> Iterator[SpanLoad]:
        if self.inputs.cell("Loads", row, "at") is not None:
            at, load = self._position("Loads", row, "at", member), self._magnitudes(row, FORCES)
            yield from self._point_loads(self.rows.label(row), member, at, load, axes % Axes.PROJECTED)

    def _point_loads(
        self, label: str, member: int, at: Number, load: Vector, axes: int
    ) -> Iterator[SpanLoad]:
        layout = self.layout
        if not layout.tabulated[member]:
            if axes != Axes.LOCAL:
                load = [*layout.to_local(member, load[:3]), *layout.to_local(member, load[3:])]
            yield from self._keep(label, StraightLoad(layout, member, at, load))
            return
        for axis, amount in enumerate(load):
            if not is_zero(amount):
                loads = unit_point(layout, member, value_of(at) * layout.size(LENGTH), axis, axes)
                with self._if_carried(label, amount):
                    yield TabulatedLoad(layout, member, loads, amount, force_dimension(axis))

    @contextlib.contextmanager
    def _if_carried(self, label: str, amount: Number) -> Iterator[None]:
        try:
            yield
        except CastigError:
            self.faults.append(
                (f"{label}: the member cannot carry this load", exceeds(absolute(amount), 0.0))
            )

    def _spread(self, row: int, member: int, axes: int) -> Iterator[SpanLoad]:
        inputs, layout, label = self.inputs, self.layout, self.rows.label(row)
        first, last = self._magnitudes(row, INTENSITIES), self._magnitudes(row, END_INTENSITIES)
        shaped = [k for k, name in enumerate(INTENSITIES) if inputs.varies("Loads", row, name)]
        if all(map(is_zero, first + last)) and not shaped:
            return
        for k, name in enumerate(END_INTENSITIES):
            if is_zero(last[k]):
                last[k] = first[k]
            else:
                given = formula(
                    "ISNUMBER", inputs.cell("Loads", row, name) is not None, inputs.typed("Loads", row, name)
                )
                last[k] = choose(given, last[k], first[k])
        start = self._position("Loads", row, "start", member)
        end = self._position("Loads", row, "end", member, layout.length[member])
        if not is_zero(start) or end is not layout.length[member]:
            self.faults.append((f"{label}: the load does not end beyond its start", 1 - exceeds(end, start)))
        yield from self._spread_loads(label, member, (start, end), first, last, axes)
        spread = self.model.loads.spread
        for (index, k), shape in spread.shapes.items():
            if inputs.row_of(spread.places[index]) == row:
                loads = self._unit_spread(member, (start, end), axes, np.zeros((2, 4)))
                yield self._tabulated(replace(loads, shapes={(0, k): shape}), 1.0, None)

    def _spread_loads(
        self, label: str, member: int, extent: tuple[Number, Number], first: Vector, last: Vector, axes: int
    ) -> Iterator[SpanLoad]:
        uniform = all(a is b for a, b in zip(first, last, strict=True))
        if not self.layout.tabulated[member]:
            ends = self._local(member, first, axes), None if uniform else self._local(member, last, axes)
            load = StraightLoad(
                self.layout, member, extent[0], ends[0], extent[1], ends[1], degree=3 - uniform
            )
            yield from self._keep(label, load)
            return
        for k, pair in enumerate(zip(first, last, strict=True)):
            for amount, shape in (
                [(pair[0], (1, 1))] if pair[0] is pair[1] else zip(pair, ((1, 0), (0, 1)), strict=True)
            ):
                if not is_zero(amount):
                    loads = self._unit_spread(member, extent, axes, np.outer(shape, np.arange(4) == k))
                    with self._if_carried(label, amount):
                        yield self._tabulated(loads, amount, k)

    def _unit_spread(
        self, member: int, extent: tuple[Number, Number], axes: int, ends: np.ndarray
    ) -> SpreadLoads:
        start, end = (np.array([value_of(x) * self.layout.size(LENGTH)]) for x in extent)
        first, last = ends.astype(float)[:, None]
        kinds = np.array([axes], dtype=np.int8)
        places = self.model.members.places[member : member + 1]
        return SpreadLoads(np.zeros(1, np.intp), np.array([member]), start, end, first, last, kinds, places)

    def _tabulated(self, spread: SpreadLoads, amount: Number, column: int | None) -> TabulatedLoad:
        member = int(spread.member[0])
        loads = unit_point(self.layout, member, 0.0, 0, Axes.GLOBAL)
        loads = replace(loads, spread=spread, point=replace(loads.point, force=loads.point.force * 0))
        per = None if column is None else FORCE if column == 3 else FORCE_PER_LENGTH
        return TabulatedLoad(self.layout, member, loads, amount, per)

    def _local(self, member: int, intensity: Vector, axes: int) -> Vector:
        if axes == Axes.LOCAL:
            return intensity
        along, x = intensity[:3], self.layout.x[member]
        if axes == Axes.PROJECTED:
            along = [w * norm(*x[:k], *x[k + 1 :]) for k, w in enumerate(along)]
        return [*self.layout.to_local(member, along), intensity[3]]

    def _own_weight(self, member: int) -> Iterator[SpanLoad]:
        layout, properties = self.layout, self.layout.properties[member]
        if (member, "A") in self.model.members.varying:
            raise NotLive("it has self-weight on a tapered member")
        if properties.has("density") and properties.has("A"):
            unit = self.model.units.columns.get("density")
            gravity = float(GRAVITY) / layout.size(LENGTH) if unit and unit.dimension.time else 1.0
            down: Vector = [0.0, -properties.get("density") * properties.get("A") * gravity, 0.0, 0.0]
            yield from self._spread_loads(
                "Self-weight", member, (0.0, layout.length[member]), down, down, Axes.GLOBAL
            )

    def _add_probe(self, state: State, question: Question, at: Number) -> None:
        assert question.direction is not None
        load: Vector = [float(question.direction.sign * (k == question.direction.axis)) for k in range(6)]
        if question.relative_to is not None:
            state.add(question.relative_to, load, -1.0)
        if question.node is not None:
            state.add(question.node, load)
        elif question.member is not None:
            loads = list(self._point_loads(state.name, question.member, at, load, Axes.GLOBAL))
            state.spans[question.member] += [(1.0, each) for each in loads]
            self.span_loads[question.member] += loads

    def _write_straight(self, labelled: list[tuple[str, StraightLoad]], point: bool) -> None:
        """Write the loads in their members' axes, and make them refer to those cells from here on."""
        if not labelled:
            return
        layout, loads, unit = self.layout, [load for _, load in labelled], self.layout.unit
        grid = self.page.table(
            f"{'Point' if point else 'Distributed'} loads on members, in the member's axes",
            len(loads),
            "Before any factor. The from node takes its share as on a simple "
            "span, and the to node takes the rest.",
        )
        grid.labels("Load", [label for label, _ in labelled])
        grid.labels("Member", [self.model.members.names[load.member] for load in loads])
        starts = grid.column(Column("at" if point else "start", unit(LENGTH)), [load.start for load in loads])
        ends = grid.column(Column("end", unit(LENGTH)), [load.end for load in loads])
        dimensions = [FORCE] * 3 + [MOMENT] * 3 if point else [FORCE_PER_LENGTH] * 3 + [FORCE]
        headers = [
            Column(*pair)
            for pair in zip(FORCES if point else INTENSITIES, map(unit, dimensions), strict=True)
        ]
        firsts = [grid.column(header, [load.first[k] for load in loads]) for k, header in enumerate(headers)]
        lasts = [
            grid.column(
                replace(header, header=f"{header.header} end"), [load.last and load.last[k] for load in loads]
            )
            for k, header in enumerate(headers)
        ]
        for row, (label, load) in enumerate(labelled):
            load.start, load.first = starts.at(row), [column.at(row) for column in firsts]
            load.last = load.last and [column.at(row) for column in lasts]
            load.marks = [] if is_zero(load.start) else [load.start]
            if load.end is not None and load.end is not layout.length[load.member]:
                load.end = ends.at(row)
                load.marks.append(load.end)
            if not label.startswith("Q: "):
                self._check_carried(label, load)
        shares = [load.shares() for load in loads]
        columns = [
            grid.column(Column(f"Share of from node, {'yz'[k]}", unit(FORCE)), [s[k] for s in shares])
            for k in (0, 1)
        ]
        for row, load in enumerate(loads):
            load.from_share = [column.at(row) for column in columns]

    def _check_carried(self, label: str, load: StraightLoad) -> None:
        for component in (N, T):
            parts = [each[component] for each in (load.first, load.last) if each]
            if not self.layout.structure.carried[load.member, component] and not all(map(is_zero, parts)):
                stray = exceeds(norm(*parts), 1e-9 * norm(*load.first, *(load.last or ())))
                self.faults.append((f"{label}: the member cannot carry this load", stray))

    def _gather(self, state: State, index: int) -> None:
        members, nodes = self.model.members, range(len(self.model.nodes.names))
        is_case = index < len(self.cases)
        if is_case:
            state.nodes = {
                node: [self.rows.summed("node", node, name, index) for name in FORCES] for node in nodes
            }
        for member, loads in state.spans.items():
            for factor, load in loads:
                for node, share in zip(
                    (members.start[member], members.end[member]), load.on_nodes(), strict=True
                ):
                    state.add(int(node), share, factor)
        if is_case:
            self._write_nodes(state, index)
            self._write_strains(state, index)

    def _write_nodes(self, state: State, index: int) -> None:
        names, unit, freedoms = (
            self.model.nodes.names,
            self.layout.unit,
            self.layout.structure.statics.freedoms,
        )
        note = (
            "Forces are in global axes, with the shares of loads on members. "
            "Movements are in the support's axes."
        )
        grid = self.page.table(state.titled("On the nodes"), len(names), note)
        grid.labels("Node", names)
        nodes, supported = range(len(names)), freedoms.supported
        forces = [
            grid.column(Column(name, unit(force_dimension(k))), [state.nodes[node][k] for node in nodes])
            for k, name in enumerate(FORCES)
        ]
        movements = [
            grid.column(
                Column(name, unit(movement_dimension(k))),
                [
                    self.rows.summed("node", node, name, index) if supported[node, k] else None
                    for node in nodes
                ],
            )
            for k, name in enumerate(MOVEMENTS)
        ]
        state.nodes = {node: [column.at(node) for column in forces] for node in nodes}
        state.movements = {node: [column.at(node) for column in movements] for node in nodes}

    def _write_strains(self, state: State, index: int) -> None:
        members, strains = self.model.members, []
        for member, properties in enumerate(self.layout.properties):
            uniform, top, bottom, misfit = (
                self.rows.summed("member", member, name, index)
                for name in ("dT", "dT top", "dT bottom", "misfit")
            )
            parts = [
                uniform + (top + bottom) / 2,
                bottom - top if members.kind[member] == Kind.BEAM else 0.0,
                misfit,
            ]
            heats = properties.has("alpha") and members.kind[member] != Kind.SHAFT
            usable = heats, heats and properties.has("depth"), members.kind[member] != Kind.SHAFT
            if not is_zero(lost := norm(*(part for part, on in zip(parts, usable, strict=True) if not on))):
                cause = f"member {members.names[member]} lacks the alpha, depth or type for its strain"
                self.faults.append((f"{state.name}: {cause}", exceeds(lost, 0.0)))
            strains.append([part if on else 0.0 for part, on in zip(parts, usable, strict=True)])
        if all(is_zero(part) for parts in strains for part in parts):
            return
        grid = self.page.table(state.titled("Temperature and misfit"), len(strains))
        grid.labels("Member", members.names)
        degrees = (
            "K"
            if any(self.inputs.blocks["Loads"].units.get(name) for name in ("dT", "dT top", "dT bottom"))
            else ""
        )
        headers = (
            Column("dT at the axis", degrees),
            Column("dT bottom − top", degrees),
            Column("misfit", self.layout.unit(LENGTH)),
        )
        columns = [grid.column(header, [parts[k] for parts in strains]) for k, header in enumerate(headers)]
        state.strains = {member: [column.at(member) for column in columns] for member in range(len(strains))}
