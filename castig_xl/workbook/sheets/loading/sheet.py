"""The Loading sheet: what each case asked for, and each unit load, puts on nodes and members."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from castig_xl.mechanics.member.free_strains import STRAIN_KINDS
from castig_xl.model.loads import Axes
from castig_xl.model.model import Question
from castig_xl.model.units import FORCE, LENGTH
from castig_xl.reading.vocabulary.schema import END_INTENSITIES, FORCES, INTENSITIES, MOVEMENTS
from castig_xl.workbook.engine.live_values import Number, Vector, exceeds, is_zero, norm
from castig_xl.workbook.engine.pages import Grid, Page
from castig_xl.workbook.sheets.loading.load_rows import LoadCells
from castig_xl.workbook.sheets.loading.load_sets import LoadSet
from castig_xl.workbook.sheets.loading.member_loads import MemberLoads, intensity_dimension
from castig_xl.workbook.sheets.loading.spans import SpanLoad, StraightLoad
from castig_xl.workbook.sheets.loading.strains import amount_headers, can_take, typed_amounts
from castig_xl.workbook.sheets.members.sheet import MembersSheet
from castig_xl.working.naming import force_dimension, movement_dimension
from castig_xl.working.table import Column

_UNIT_LOAD = "Q: "  # begins the name of one


class LoadingSheet:
    """`load_sets` are the `cases`, of which the one `shown` is first, and then the `unit_loads`.

    `unit_loads` and `positions` are by the number of the question in Find.
    """

    def __init__(self, members: MembersSheet, case: str | None) -> None:
        self._members = members
        self.page = Page.of_results("Loading", "the loads on nodes and members")
        questions = members.model.questions
        names = list(dict.fromkeys([case, *(question.case for question in questions)]))
        self._rows = LoadCells(members, self.page, names)
        self._member_loads = MemberLoads(members, self._rows)
        self.faults = self._rows.faults
        self.cases = {name: LoadSet(title) for name, title in zip(names, self._rows.titles, strict=True)}
        self.shown = self.cases[case]
        self.positions = {
            index: self._asked_at(question, question.member)
            for index, question in enumerate(questions)
            if question.member is not None
        }

        self.span_loads: dict[int, list[SpanLoad]] = defaultdict(list)  # by member, of every load set
        self._straight_loads: list[StraightLoad] = []
        self._add_typed_member_loads()
        self._add_self_weight()
        self.unit_loads = {
            index: self._unit_load(question, self.positions.get(index, 0.0))
            for index, question in enumerate(questions)
            if question.quantity == "deflection"
        }
        self.load_sets = [*self.cases.values(), *self.unit_loads.values()]

        self._write_point_loads([load for load in self._straight_loads if load.end is None])
        self._write_spread_loads([load for load in self._straight_loads if load.end is not None])
        for index, load_set in enumerate(self.cases.values()):
            self._write_nodes(load_set, index)
            self._write_strains(load_set, index)
        for load_set in self.unit_loads.values():
            self._carry_to_nodes(load_set)

    def case_index(self, case: str | None) -> int:
        return list(self.cases).index(case)

    def _asked_at(self, question: Question, member: int) -> Number:
        row = self._members.inputs.row_of(question.place)
        return self._member_loads.position("Find", row, "at", member)

    def _kept(self, member: int, loads: Iterable[SpanLoad]) -> list[SpanLoad]:
        kept = list(loads)
        self.span_loads[member] += kept
        self._straight_loads += [load for load in kept if isinstance(load, StraightLoad)]
        return kept

    def _add_typed_member_loads(self) -> None:
        for row, member in self._rows.span_rows.items():
            loads = self._kept(member, self._member_loads.of_row(row, member))
            for index, case in enumerate(self.cases.values()):
                case.spans[member] += [(self._rows.factor(row, index), load) for load in loads]

    def _add_self_weight(self) -> None:
        factors = [self._rows.self_weight(index) for index in range(len(self.cases))]
        if is_zero(factors[0]):
            return
        for member in range(self._members.count):
            for load in self._member_loads.own_weight(member):
                self._kept(member, [load])
                for case, factor in zip(self.cases.values(), factors, strict=True):
                    case.spans[member].append((factor, load))

    def _unit_load(self, question: Question, at: Number) -> LoadSet:
        assert question.direction is not None
        load_set = LoadSet(_UNIT_LOAD + question.name)
        force: Vector = [0.0] * len(FORCES)
        force[question.direction.axis] = float(question.direction.sign)
        if question.relative_to is not None:
            load_set.add(question.relative_to, force, -1.0)
        if question.node is not None:
            load_set.add(question.node, force)
        elif question.member is not None:
            loads = self._member_loads.at_point(load_set.name, question.member, at, force, Axes.GLOBAL)
            load_set.spans[question.member] += [(1.0, load) for load in self._kept(question.member, loads)]
        return load_set

    def _straight_table(self, kind: str, start_header: str, loads: Sequence[StraightLoad]) -> Grid:
        """As each part of a load is written, here and below, the load comes to refer to that cell."""
        grid = self.page.table(
            f"{kind} loads on members, in the member's axes",
            len(loads),
            "Before any factor. The from node takes its share as on a simple "
            "span, and the to node takes the rest.",
        )
        grid.labels("Load", [load.label for load in loads])
        grid.labels("Member", [self._members.names[load.member] for load in loads])
        starts = grid.column(Column(start_header, self._members.unit(LENGTH)), [load.start for load in loads])
        for load, start in zip(loads, starts, strict=True):
            load.start = start
        return grid

    def _write_point_loads(self, loads: Sequence[StraightLoad]) -> None:
        if not loads:
            return
        grid = self._straight_table("Point", "at", loads)
        forces = grid.vectors(self._force_headers(), [load.first for load in loads])
        for load, force in zip(loads, forces, strict=True):
            load.first = force
        self._write_shares(grid, loads)

    def _write_spread_loads(self, loads: Sequence[StraightLoad]) -> None:
        if not loads:
            return
        grid = self._straight_table("Distributed", "start", loads)
        ends = grid.column(Column("end", self._members.unit(LENGTH)), [load.end for load in loads])
        blanks = [None] * len(END_INTENSITIES)
        firsts = grid.vectors(self._intensity_headers(INTENSITIES), [load.first for load in loads])
        lasts = grid.vectors(
            self._intensity_headers(END_INTENSITIES), [load.last or blanks for load in loads]
        )
        for load, end, first, last in zip(loads, ends, firsts, lasts, strict=True):
            load.first = first
            if load.last:
                load.last = last
            if load.stops_short:
                load.end = end
        self._write_shares(grid, loads)

    def _write_shares(self, grid: Grid, loads: Sequence[StraightLoad]) -> None:
        headers = [Column(f"Share of from node, {axis}", self._members.unit(FORCE)) for axis in "yz"]
        shares = grid.vectors(headers, [load.shares() for load in loads])
        for load, share in zip(loads, shares, strict=True):
            load.from_share = share
            if not load.label.startswith(_UNIT_LOAD):
                self._member_loads.check_carried(load)

    def _force_headers(self) -> list[Column]:
        return [Column(name, self._members.unit(force_dimension(axis))) for axis, name in enumerate(FORCES)]

    def _intensity_headers(self, names: Sequence[str]) -> list[Column]:
        return [Column(name, self._members.unit(intensity_dimension(k))) for k, name in enumerate(names)]

    def _carry_to_nodes(self, load_set: LoadSet) -> None:
        for member, loads in load_set.spans.items():
            for factor, load in loads:
                for node, share in zip(self._members.nodes_of(member), load.on_nodes(), strict=True):
                    load_set.add(node, share, factor)

    def _write_nodes(self, case: LoadSet, index: int) -> None:
        members, names = self._members, self._members.model.nodes.names
        nodes = range(len(names))
        case.nodes = {
            node: [self._rows.summed("node", node, name, index) for name in FORCES] for node in nodes
        }
        self._carry_to_nodes(case)
        note = (
            "Forces are in global axes, with the shares of loads on members. "
            "Movements are in the support's axes."
        )
        grid = self.page.table(case.titled("On the nodes"), len(names), note)
        grid.labels("Node", names)
        forces = grid.vectors(self._force_headers(), [case.nodes[node] for node in nodes])
        headers = [
            Column(name, members.unit(movement_dimension(axis))) for axis, name in enumerate(MOVEMENTS)
        ]
        movements = grid.vectors(headers, [self._typed_movement(node, index) for node in nodes])
        case.nodes, case.movements = dict(enumerate(forces)), dict(enumerate(movements))

    def _typed_movement(self, node: int, case: int) -> list[Number | None]:
        supported = self._members.structure.statics.freedoms.supported[node]
        return [
            self._rows.summed("node", node, name, case) if is_supported else None
            for name, is_supported in zip(MOVEMENTS, supported, strict=True)
        ]

    def _write_strains(self, case: LoadSet, index: int) -> None:
        members = self._members
        amounts = [self._strains_taken(case, index, member) for member in range(members.count)]
        if all(is_zero(amount) for own in amounts for amount in own):
            return
        grid = self.page.table(case.titled("Temperature and misfit"), members.count)
        grid.labels("Member", members.names)
        case.strains = dict(enumerate(grid.vectors(amount_headers(members), amounts)))

    def _strains_taken(self, case: LoadSet, index: int, member: int) -> Vector:
        """An amount that the member cannot take counts as 0, and as a fault."""
        members = self._members
        taken: Vector = []
        refused: Vector = []
        for kind, amount in zip(STRAIN_KINDS, typed_amounts(members, self._rows, member, index), strict=True):
            if can_take(members, member, kind):
                taken.append(amount)
            else:
                taken.append(0.0)
                refused.append(amount)
        if not is_zero(lost := norm(*refused)):
            cause = f"member {members.names[member]} lacks the alpha, depth or type for its strain"
            self.faults.append((f"{case.name}: {cause}", exceeds(lost, 0.0)))
        return taken
