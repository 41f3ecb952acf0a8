"""The Energy sheet: strain energy by member and term, and the members' shares of each deflection."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from castig_xl.model.model import TERM_OF_COMPONENT, TERMS, Question
from castig_xl.model.units import ENERGY
from castig_xl.workbook.engine.live_values import Cells, Number, blank_if_zero, product_over, share_of, total
from castig_xl.workbook.engine.pages import Grid, Page, Shares
from castig_xl.workbook.sheets.deflections import Deflection
from castig_xl.workbook.sheets.forces.restraints import Restraint
from castig_xl.workbook.sheets.forces.sheet import ForcesSheet
from castig_xl.working.table import Column

STRAIN, COMPLEMENTARY = "energy", "complementary energy"


class _Holder(NamedTuple):
    """A member, or a group of restraints. Each of its `parts` is a term and its rows of the Forces sheet."""

    name: str
    parts: list[tuple[str, range]]

    def rows_of(self, term: str) -> list[range]:
        return [rows for own_term, rows in self.parts if own_term == term]


class _Energies(NamedTuple):
    """The members come first in `by_holder`."""

    by_holder: Cells
    whole: Number


class EnergySheet:
    """`shares` has those of each deflection, and then those of each strain energy."""

    def __init__(self, forces: ForcesSheet, deflections: Mapping[int, Deflection]) -> None:
        self._forces, self._members, self._loading = forces, forces.members, forces.loading
        self._questions = forces.members.model.questions
        self._unit = forces.members.unit(ENERGY)
        self.page = Page.of_results("Energy", "strain energy and members' shares")
        self._energies: dict[tuple[str, str | None], _Energies] = {}  # by quantity and case
        shown = next(iter(self._loading.cases))
        asked = [
            question.case for question in self._questions if question.quantity in (STRAIN, COMPLEMENTARY)
        ]
        of_energies = [self._write_energy(case) for case in dict.fromkeys([shown, *asked])]
        self.shares = [*self._write_deflection_shares(deflections), *of_energies]

    def answer(self, question: Question) -> Number:
        energies = self._energies[question.quantity, question.case]
        return energies.whole if question.member is None else energies.by_holder.at(question.member)

    def _member_holders(self) -> list[_Holder]:
        holders = [_Holder(name, []) for name in self._members.names]
        for run in self._forces.runs:
            holders[run.member].parts.append((TERM_OF_COMPONENT[run.component], run.rows))
        return holders

    def _group_holders(self, case: int, with_complementary: bool) -> list[_Holder]:
        """Each group is a term of its own. One without springs stores nothing, and counts only in U*."""
        groups: dict[str, list[Restraint]] = {}
        for restraint in self._forces.working_restraints(case):
            groups.setdefault(restraint.group, []).append(restraint)
        return [
            _Holder(group, [(group, restraint.rows) for restraint in restraints])
            for group, restraints in groups.items()
            if with_complementary or any(restraint.unknown is not None for restraint in restraints)
        ]

    def _write_energy(self, case: str | None) -> Shares:
        """U, and U* too if Find asks for it."""
        index = self._loading.case_index(case)
        with_complementary = any(
            question.quantity == COMPLEMENTARY and question.case == case for question in self._questions
        )
        groups = self._group_holders(index, with_complementary)
        holders = [*self._member_holders(), *groups]
        title = self._loading.cases[case].titled("Strain energy")
        grid = self.page.table(title, len(holders), "U = ½ Σ w F², by term.", totals=True)
        names = grid.labels("Member", [holder.name for holder in holders])
        strain = self._write_strain_energy(grid, index, holders, [*TERMS, *(group.name for group in groups)])
        shares = [share_of(part, strain.whole) for part in strain.by_holder]
        share_cells = grid.column(Column("Share", share=True), shares, keep=True)
        self._energies[STRAIN, case] = strain
        if with_complementary:
            self._energies[COMPLEMENTARY, case] = self._write_complementary(grid, index, holders, strain)
        return Shares("Members' shares of the strain energy", names, share_cells)

    def _write_strain_energy(
        self, grid: Grid, case: int, holders: Sequence[_Holder], terms: Sequence[str]
    ) -> _Energies:
        real, flexibility = self._forces.final.column(case), self._forces.flexibility

        def stored(holder: _Holder, term: str) -> Number | None:
            twice = total(product_over(rows, real, real, flexibility) for rows in holder.rows_of(term))
            return blank_if_zero(twice / 2)

        columns = [
            grid.column(Column(term.capitalize(), self._unit), [stored(holder, term) for holder in holders])
            for term in terms
        ]
        sums = [total(parts) for parts in zip(*columns, strict=True)]
        by_holder = grid.column(Column("U", self._unit), sums, keep=True)
        for column in columns:
            grid.total(column)
        return _Energies(by_holder, grid.total(by_holder))

    def _write_complementary(
        self, grid: Grid, case: int, holders: Sequence[_Holder], strain: _Energies
    ) -> _Energies:
        real, imposed = self._forces.final.column(case), self._forces.imposed.column(case)
        sums = [
            stored + total(product_over(rows, real, imposed) for _, rows in holder.parts)
            for holder, stored in zip(holders, strain.by_holder, strict=True)
        ]
        by_holder = grid.column(Column("U* = U + Σ F e₀", self._unit), sums, keep=True)
        return _Energies(by_holder, grid.total(by_holder))

    def _write_deflection_shares(self, deflections: Mapping[int, Deflection]) -> list[Shares]:
        if not deflections:
            return []
        groups = [restraint.group for restraint in self._forces.restraints if not restraint.is_support]
        sources = ", and from ".join(["supports that settle or yield", *dict.fromkeys(groups)])
        note = (
            "Stiffening a member by 1% throughout lessens the deflection by about 1% of its elastic part. "
            f"Where a total is not 100%, the rest comes from {sources}."
        )
        grid = self.page.table("Members' shares of each deflection", self._members.count, note, totals=True)
        names = grid.labels("Member", self._members.names)
        found = []
        for index, deflection in deflections.items():
            name = self._questions[index].name
            shares = [share_of(part, deflection.answer, deflection.rounding) for part in deflection.by_member]
            cells = grid.column(Column(name, share=True), shares, keep=True)
            grid.total(cells)
            found.append(Shares(f"Members' shares of {name}", names, cells))
        return found
