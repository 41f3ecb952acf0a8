"""The Deflections, Energy and Results sheets, and the answers to Find."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from castig_xl.model.structure import COMPONENTS, DIRECTIONS, TERM_OF_COMPONENT, TERMS, Question
from castig_xl.model.units import ENERGY, LENGTH
from castig_xl.workbook.engine.live_values import (
    Cells,
    LiveValue,
    Number,
    absolute,
    choose,
    exceeds,
    is_zero,
    matrix_product,
    quoted,
    sum_of_products,
    total,
    transposed,
)
from castig_xl.workbook.engine.pages import Grid, Page
from castig_xl.workbook.sheets.equilibrium.sheet import just_beyond
from castig_xl.workbook.sheets.forces.sheet import ForcesSheet
from castig_xl.workbook.sheets.forces.stations import StationRun, is_spring
from castig_xl.workbook.sheets.members.sheet import STIFFNESSES, Vector
from castig_xl.working.naming import (
    force_dimension,
    movement_dimension,
    question_phrase,
    question_unit,
    value_text,
)
from castig_xl.working.results import model_directions, supported_directions
from castig_xl.working.table import Column


def _product(rows: range, *columns: Cells) -> Number:
    parts = [column.rows(rows.start, rows.stop) for column in columns]
    if any(part.vacant.all() for part in parts):
        return 0.0
    product: Any = sum_of_products(*parts) if len(rows) > 1 else np.prod([part.at(0) for part in parts])  # type: ignore[arg-type]
    return product  # type: ignore[no-any-return]


def _share(part: Number, whole: Number, rounding: float = 0.0) -> Number | None:
    with np.errstate(all="ignore"):
        return None if is_zero(part) else choose(exceeds(absolute(whole), rounding), part / whole, 0.0)


class ResultSheets:
    """`shares` holds what a chart can show: a title, the members' names and their shares."""

    def __init__(self, forces: ForcesSheet) -> None:
        self.forces, self.layout, self.loading = forces, forces.layout, forces.loading
        self.model = model = forces.layout.model
        self.deflections = Page.of_results("Deflections", "deflections by unit load")
        self.energy = Page.of_results("Energy", "strain energy and members' shares")
        self.results = Page.of_results("Results", "reactions, forces and displacements")
        self._cases = list(self.loading.cases)
        self._parts: dict[int, tuple[list[Number], Number, float]] = {}
        self.shares: list[tuple[str, Cells, Cells]] = []
        self.phrases = [self._phrase(k) for k in range(len(model.questions))]
        for column, k in enumerate(self.loading.probes, len(self._cases)):
            self._write_deflection(k, column)
        wanted = [self._cases[0], *(q.case for q in model.questions if q.quantity.endswith("energy"))]
        self._energies = {case: self._write_energy(case) for case in dict.fromkeys(wanted)}
        self._write_participation()
        self._write_results()
        self.answers = [self._answer(k, question) for k, question in enumerate(model.questions)]

    def _phrase(self, index: int, prefix: str = "") -> str | LiveValue:
        """What a question asks, with a position that follows its cell."""
        question, at = self.model.questions[index], self.loading.positions.get(index)
        phrase = question_phrase(self.model, question)
        before, found, after = phrase.partition(
            f" at {value_text(question.at, self.model.units.of(LENGTH))} from "
        )
        if not (found and isinstance(at, LiveValue)):
            return prefix + phrase
        start, end = (
            quoted(f"{prefix}{before} at "),
            quoted(f" {self.layout.unit(LENGTH)}".rstrip() + f" from {after}"),
        )
        return LiveValue(
            f"{start.text}&ROUND({at.text},4)&{end.text}",
            f"{start.value}{round(at.value, 4):.15g}{end.value}",
        )

    def _lines(self, case: int) -> list[StationRun]:
        """The members' stretches, then each support that can do work, as a stretch of member -1."""
        forces = self.forces
        working = ~forces.flexibility.vacant[:, 0] | ~forces.imposed.vacant[:, case]
        rows = [row for row in range(forces.first_support, forces.count) if working[row]]
        return [*forces.stretches, *(StationRun(-1, forces.axis(row), 0.0, 0.0, row, 1) for row in rows)]

    def _owner(self, line: StationRun) -> str:
        if line.member >= 0:
            return self.model.members.names[line.member]
        direction = self.forces.supports[line.first - self.forces.first_support]
        return f"support {self.model.nodes.names[direction // 6]}"

    def _write_deflection(self, index: int, column: int) -> None:
        forces, layout, question = self.forces, self.layout, self.model.questions[index]
        case, unit = self._cases.index(question.case), question_unit(self.model, question).name
        lines, real, virtual = self._lines(case), forces.final.column(case), forces.final.column(column)
        sampled = any(line.count > 1 for line in lines)
        note = (
            "f = ∂F/∂Q is the force under a unit load Q. e₀ is what "
            "temperature, misfit or settlement imposes."
        )
        title = self._phrase(index, f"{question.name}: ")
        grid = self.deflections.table(title, len(lines), note, totals=True)
        grid.labels("Member", map(self._owner, lines))
        grid.labels("Force", [forces.force_name(line.first) for line in lines])

        def add(header: Column, content: Callable[[StationRun], Number | None]) -> Cells:
            return grid.column(header, [content(line) for line in lines])

        if sampled:
            add(Column("From x", layout.unit(LENGTH)), lambda line: line.start if line.member >= 0 else None)
        add(
            Column("To x" if sampled else "L", layout.unit(LENGTH)),
            lambda line: line.end if line.member >= 0 else None,
        )
        kinds = {"k" if is_spring(layout, s.member) else STIFFNESSES[s.component] for s in forces.stretches}
        stiffness = "S" if len(kinds) != 1 else kinds.pop()
        add(
            layout.stiffness_headers.get(stiffness, Column("Stiffness S")),
            lambda line: forces.stiffnesses.at(line.first + line.count // 2) or None,
        )
        for letter, values in (("F", real), ("f", virtual)):
            for name, place in (("start", 0), ("middle", 1), ("end", 2)) if sampled else (("", 1),):
                cells = [
                    values.at(s.first + (s.count - 1) * place // 2) if s.count > 1 or place == 1 else None
                    for s in lines
                ]
                grid.column(Column(f"{letter} {name}".strip()), cells)
        formula = (
            f"∫ F f ds / {stiffness}"
            if sampled
            else "F f / k"
            if stiffness == "k"
            else f"F f L / {stiffness}"
        )
        parts = [
            add(
                Column(formula, unit),
                lambda line: _product(line.rows, real, virtual, forces.flexibility) or None,
            ),
            add(
                Column("f e₀", unit),
                lambda line: _product(line.rows, virtual, forces.imposed.column(case)) or None,
            ),
        ]
        sums = grid.column(Column("Sum", unit), [a + b for a, b in zip(*parts, strict=True)], keep=True)
        for part in parts:
            grid.total(part)
        answer, rounding = grid.total(sums), self._rounding(question)
        grid.column(Column("Share", share=True), [_share(part, answer, rounding) for part in sums])
        by_member = [
            total(sums.at(k) for k, line in enumerate(lines) if line.member == m) for m in range(layout.count)
        ]
        self._parts[index] = by_member, answer, rounding

    def _rounding(self, question: Question) -> float:
        """A power of ten, in the unit shown, below which a deflection is zero and has no shares."""
        assert question.direction is not None
        levers = np.repeat([1, self.layout.structure.geometry.typical_length], 3)
        reach = np.abs(self.layout.solution.response(question.case).displacements * levers).max()
        size = reach / levers[question.direction.axis] / float(question_unit(self.model, question).factor)
        return float(10 ** np.floor(np.log10(size) - 11)) if size else 0.0

    def _write_energy(self, case: str | None) -> tuple[Cells, Number, Cells | None, Number]:
        """Gives U by row and in all, then likewise U* if Find asks for it."""
        forces, index, unit = self.forces, self._cases.index(case), self.layout.unit(ENERGY)
        real, lines, count = forces.final.column(index), self._lines(index), self.layout.count
        owned: dict[int, list[StationRun]] = defaultdict(list)
        for line in lines:
            owned[line.member if line.member >= 0 else count].append(line)
        wants_complement = any(
            q.quantity == "complementary energy" and q.case == case for q in self.model.questions
        )
        rows = range(
            count
            + (
                count in owned
                and (wants_complement or bool(len(self.layout.structure.statics.elastic_unknowns)))
            )
        )
        grid = self.energy.table(
            self.loading.cases[case].titled("Strain energy"),
            len(rows),
            "U = ½ Σ w F², by term.",
            totals=True,
        )
        names = grid.labels("Member", [*self.model.members.names, "supports"][: len(rows)])

        def stored(row: int, term: str) -> Number | None:
            chosen = (
                s
                for s in owned[row]
                if (TERM_OF_COMPONENT[s.component] if row < count else "supports") == term
            )
            return total(_product(s.rows, real, real, forces.flexibility) for s in chosen) / 2 or None

        terms = [
            grid.column(Column(term.capitalize(), unit), [stored(row, term) for row in rows])
            for term in (*TERMS, "supports")
        ]
        sums = grid.column(Column("U", unit), [total(parts) for parts in zip(*terms, strict=True)], keep=True)
        for term in terms:
            grid.total(term)
        whole = grid.total(sums)
        shares = grid.column(Column("Share", share=True), [_share(part, whole) for part in sums], keep=True)
        self.shares.append(("Members' shares of the strain energy", names, shares))
        if not wants_complement:
            return sums, whole, None, 0.0
        imposed = forces.imposed.column(index)
        work = [sums.at(row) + total(_product(s.rows, real, imposed) for s in owned[row]) for row in rows]
        complement = grid.column(Column("U* = U + Σ F e₀", unit), work, keep=True)
        return sums, whole, complement, grid.total(complement)

    def _write_participation(self) -> None:
        if not self._parts:
            return
        note = (
            "Stiffening a member by 1% throughout lessens the deflection by about 1% of its elastic part. "
            "Where a total is not 100%, the rest comes from supports that settle or yield."
        )
        grid = self.energy.table("Members' shares of each deflection", self.layout.count, note, totals=True)
        names = grid.labels("Member", self.model.members.names)
        for place, (index, (parts, answer, rounding)) in enumerate(self._parts.items()):
            name = self.model.questions[index].name
            shares = grid.column(
                Column(name, share=True), [_share(part, answer, rounding) for part in parts], keep=True
            )
            grid.total(shares)
            self.shares.insert(place, (f"Members' shares of {name}", names, shares))

    def internal_force(self, case: int, member: int, component: int, x: Number) -> Number:
        layout, length = self.layout, self.layout.length[member]
        if not layout.structure.carried[member, component]:
            return 0.0
        shares = layout.coefficients(member, component, 1.0 if x is length else x / length)
        from_ends = total(share * self.forces.unknowns.at(k, case) for k, share in shares.items())
        return from_ends + self.loading.states[case].span_force(member, component, x, just_beyond(x, length))

    def _reactions(self, case: int, node: int) -> Vector:
        forces = self.forces
        rows = {row: k for k, row in enumerate(forces.supports, forces.first_support)}
        local = [forces.final.at(rows[6 * node + k], case) if 6 * node + k in rows else 0.0 for k in range(6)]
        return self.layout.turned(node, local, -1)

    def _node_table(
        self, title: str, flags: Any, values: Callable[[int], Vector], dimension: Any
    ) -> dict[int, Vector]:
        nodes = np.flatnonzero(flags.any(axis=1)).tolist()
        grid = self.results.table(title, len(nodes))
        grid.labels("Node", [self.model.nodes.names[node] for node in nodes])
        rows = [
            [part if on else None for part, on in zip(values(node), flags[node], strict=True)]
            for node in nodes
        ]
        columns = self._six_columns(grid, DIRECTIONS, dimension, rows)
        return {node: [column.at(row) for column in columns] for row, node in enumerate(nodes)}

    def _six_columns(
        self, grid: Grid, names: Sequence[str], dimension: Any, rows: list[list[Any]]
    ) -> list[Cells]:
        return [
            grid.column(Column(name, self.layout.unit(dimension(k))), [row[k] for row in rows])
            for k, name in enumerate(names)
        ]

    def _write_results(self) -> None:
        layout, members, solution = self.layout, self.model.members, self.layout.solution
        shown = self.loading.states[0]
        flags = supported_directions(solution)
        self.reactions = self._node_table(
            shown.titled("Reactions"), flags, lambda n: self._reactions(0, n), force_dimension
        )
        carried, places = layout.structure.carried, []
        for member in range(layout.count):
            varies = carried[member].sum() > 1 or member in self.loading.span_loads
            places += [(member, 0), (member, 1)] if varies else [(member, -1)]
        grid = self.results.table(shown.titled("Member forces"), len(places))
        grid.labels("Member", [members.names[member] for member, _ in places])
        nodes = [
            None if end < 0 else self.model.nodes.names[(members.start, members.end)[end][m]]
            for m, end in places
        ]
        grid.labels("At", nodes)
        rows = [
            [
                self.internal_force(0, m, c, layout.length[m] if end == 1 else 0.0) if carried[m, c] else None
                for c in range(6)
            ]
            for m, end in places
        ]
        columns = self._six_columns(grid, COMPONENTS, force_dimension, rows)
        self.end_forces = {
            (m, max(end, 0)): [column.at(k) for column in columns] for k, (m, end) in enumerate(places)
        }
        moved = self._movements()
        self.displacements = self._node_table(
            shown.titled("Displacements"), model_directions(solution), moved, movement_dimension
        )

    def _movements(self) -> Callable[[int], Vector]:
        """The unit-load method for every direction at once: the equilibrium equations, transposed."""
        forces, equilibrium, layout = self.forces, self.forces.equilibrium, self.layout
        statics, deformed = layout.structure.statics, list(forces.deformations.column(0))
        work: list[Number] = [0.0] * statics.count
        for row, (stretch, _, xi, _) in enumerate(forces.stations):
            for unknown, share in layout.coefficients(stretch.member, stretch.component, xi).items():
                work[unknown] += share * deformed[row]
        for row, deformation in zip(forces.supports, deformed[forces.first_support :], strict=True):
            if row not in equilibrium.held:
                work[int(statics.elastic_unknowns[statics.elastic_rows == row][0])] += deformation
                continue
            for unknown in range(statics.count):
                work[unknown] += (
                    equilibrium.matrix.at(statics.count + equilibrium.held.index(row), unknown) * deformation
                )
        grid = self.deflections.table(
            self.loading.states[0].titled("Every joint at once"),
            statics.count,
            "v is the deformation through which each unknown force works. The movements are u = (B⁻¹)ᵀ v"
            + (", and at a release u is the gap, which is 0." if equilibrium.symbols else "."),
        )
        grid.labels("Force", [name.header for name in equilibrium.names])
        deformations = grid.column(Column("v"), work, keep=True)
        grid.labels("Direction", [*map(equilibrium.direction_name, equilibrium.free), *equilibrium.symbols])
        solved = grid.array([Column("u")], matrix_product(transposed(equilibrium.inverse), deformations))
        free = {row: solved.at(k) for k, row in enumerate(equilibrium.free)}

        def moved(node: int) -> Vector:
            local = [
                free.get(6 * node + k, part) for k, part in enumerate(self.loading.states[0].movements[node])
            ]
            return layout.turned(node, layout.within_model(node, local), -1)

        return moved

    def _answer(self, index: int, question: Question) -> Number:
        case = self._cases.index(question.case)
        if question.quantity == "deflection":
            return self._parts[index][1]
        if question.quantity == "reaction":
            assert question.node is not None and question.direction is not None
            return self._reactions(case, question.node)[question.direction.axis] * float(
                question.direction.sign
            )
        if question.quantity in COMPONENTS:
            assert question.member is not None
            return self.internal_force(
                case, question.member, COMPONENTS.index(question.quantity), self.loading.positions[index]
            )
        strain, strain_total, complement, complement_total = self._energies[question.case]
        if question.quantity == "energy" or complement is None:
            return strain_total if question.member is None else strain.at(question.member)
        return complement_total if question.member is None else complement.at(question.member)
