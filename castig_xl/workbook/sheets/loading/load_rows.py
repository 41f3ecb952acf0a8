"""The rows of Loads: their factors in each case, their sums by node and member, and their faults."""

from collections.abc import Sequence

from castig_xl.doubts import Doubt
from castig_xl.model.model import Model
from castig_xl.reading.vocabulary.schema import (
    END_INTENSITIES,
    FORCES,
    INTENSITIES,
    LOAD_COLUMNS,
    MOVEMENTS,
    STRAINS,
)
from castig_xl.workbook.engine.live_values import (
    Cells,
    LiveValue,
    Number,
    exceeds,
    formula,
    is_zero,
    matches,
    norm,
    sum_of_products,
    total,
)
from castig_xl.workbook.engine.pages import Page
from castig_xl.workbook.sheets.loading.load_sets import ONLY_CASE
from castig_xl.workbook.sheets.members.sheet import MembersSheet
from castig_xl.workbook.sheets.model.inputs import InputRule
from castig_xl.working.table import Column

_IN_PLANE = frozenset(["Fx", "Fy", "Mz", "dx", "dy", "drz", "wx", "wy", "wx end", "wy end", *STRAINS])
_ALONG = ("at", *INTENSITIES, *END_INTENSITIES)


def case_title(model: Model, case: str | None) -> str:
    return case or ("all loads" if len(model.loads.cases) > 1 else ONLY_CASE)


class LoadCells:
    """Loads on nodes, and strains, are found by name, so any row can be retyped or added.

    `span_rows` maps each row that can load a member between its ends to that member, which is fixed.
    """

    def __init__(self, members: MembersSheet, page: Page, cases: Sequence[str | None]) -> None:
        self._members, self._inputs, self._model = members, members.inputs, members.model
        inputs, model = members.inputs, members.model
        asks_combination = not model.loads.combinations.keys().isdisjoint(cases)
        self._needs_cases = asks_combination and Doubt.UNUSED not in model.accepted
        self.titles = [case_title(model, case) for case in cases]
        self.faults: list[tuple[str, Number]] = []
        self.count = inputs.blocks["Loads"].count if "Loads" in inputs.blocks else 0
        self.columns = {
            name for name in LOAD_COLUMNS if inputs.has("Loads", name) and (model.space or name in _IN_PLANE)
        }
        named = [inputs.cell("Loads", row, "member") for row in range(self.count)]
        can_span = any(inputs.has("Loads", name) for name in _ALONG)
        self.span_rows = {
            row: model.members.index[name] for row, name in enumerate(named) if name and can_span
        }
        self._known_cases: Cells | None = None
        # For each case, the factor on each row. None stands for all loads together.
        self._factors: list[Cells | None] = [None] * len(cases)
        if inputs.has("Loads", "case"):
            self._write_factors(page, cases)
        for row in range(self.count):
            self._check(row)

    def label(self, row: int) -> str:
        return self._inputs.row_label("Loads", row)

    def _weight(self, case: str, within: str) -> Number:
        """The factor on a case within a case or a combination."""
        inputs = self._inputs
        if within not in self._model.loads.combinations:
            return 1.0 if case == within else 0.0
        block = inputs.blocks["Combinations"].columns
        return total(
            inputs.number("Combinations", row, "factor", InputRule.NUMBER) * self._weight(case, part)
            for row, (name, part) in enumerate(zip(block["combination"], block["case"], strict=True))
            if name == within
        )

    def _write_factors(self, page: Page, asked: Sequence[str | None]) -> None:
        typed = [self._inputs.typed("Loads", row, "case", InputRule.ANYTHING) for row in range(self.count)]
        names = [name for name in self._model.loads.cases if name]
        if not names:
            return
        grid = page.table("Factors on the cases", len(names))
        self._known_cases = grid.labels("Case", names)
        weights = [
            grid.column(
                Column(title), [self._weight(name, case) if case else 1.0 for name in names], keep=True
            )
            for case, title in zip(asked, self.titles, strict=True)
        ]
        if any(asked):
            self._write_row_factors(
                page, asked, [matches(self._known_cases, name) for name in typed], weights
            )

    def _write_row_factors(
        self,
        page: Page,
        asked: Sequence[str | None],
        row_cases: Sequence[LiveValue],
        weights: Sequence[Cells],
    ) -> None:
        grid = page.table("Factors on the rows of Loads", self.count)
        grid.labels("Load", [self.label(row) for row in range(self.count)])
        for index, case in enumerate(asked):
            if case:
                factors = [sum_of_products(own_case, weights[index]) for own_case in row_cases]
                self._factors[index] = grid.column(Column(case), factors)

    def factor(self, row: int, case: int) -> Number:
        factors = self._factors[case]
        return 1.0 if factors is None else factors.at(row)

    def self_weight(self, case: int) -> Number:
        rows = [
            row for row in range(self.count) if self._inputs.cell("Loads", row, "self weight") is not None
        ]
        return total(
            self._inputs.number("Loads", row, "self weight", InputRule.NUMBER_OR_BLANK)
            * self.factor(row, case)
            for row in rows
        )

    def _names(self, owner: str) -> Cells:
        return self._inputs.column(f"{owner.capitalize()}s", owner)

    def summed(self, owner: str, index: int, column: str, case: int) -> Number:
        """The total of a column over the rows that name a node or a member."""
        inputs = self._inputs
        if column not in self.columns or not inputs.has("Loads", owner):
            return 0.0
        name = inputs.typed(f"{owner.capitalize()}s", index, owner)
        parts = [matches(inputs.column("Loads", owner), name), inputs.column("Loads", column)]
        if (factors := self._factors[case]) is not None:
            parts.append(factors)
        return inputs.converted(sum_of_products(*parts), "Loads", column)

    def _check(self, row: int) -> None:
        inputs = self._inputs
        is_span = row in self.span_rows
        rule = None if is_span else InputRule.ANYTHING
        node = inputs.typed("Loads", row, "node", rule) if inputs.has("Loads", "node") else None
        member = inputs.typed("Loads", row, "member", rule) if inputs.has("Loads", "member") else None
        if is_span:
            # Its forces act on its member, whatever node it names.
            node = None
        faults: list[Number] = []
        if node:
            faults.append(self._any_in(row, (*FORCES, *MOVEMENTS)) * _unknown(node, self._names("node")))
        if member:
            faults.append(self._any_in(row, STRAINS) * _unknown(member, self._names("member")))
        if node and member:
            faults.append(exceeds(_length(node) * _length(member), 0.0))
        if node:
            faults += [self._moves_unsupported(row, node, axis) for axis in range(len(MOVEMENTS))]
        if inputs.has("Loads", "case"):
            case = inputs.typed("Loads", row, "case")
            faults.append(exceeds(_length(case), 0.0) * _unknown(case, self._known_cases))
            if node and self._needs_cases:
                lost = self._any_in(row, (*FORCES, *MOVEMENTS, *STRAINS)) * (1 - exceeds(_length(case), 0.0))
                self.faults.append((f"{self.label(row)}: no case, so a combination would miss it", lost))
        if not is_zero(fault := total(faults)):
            self.faults.append(
                (f"{self.label(row)}: an unknown name, or a load that its target cannot take", fault)
            )

    def _any_in(self, row: int, columns: Sequence[str]) -> Number:
        """1 if any of these cells holds a load. Asking makes them live."""
        cells = [
            self._inputs.typed("Loads", row, name, InputRule.NUMBER_OR_BLANK)
            for name in columns
            if name in self.columns
        ]
        return exceeds(norm(*cells), 0.0) if cells else 0.0

    def _moves_unsupported(self, row: int, node: LiveValue, axis: int) -> Number:
        supported = self._members.structure.statics.freedoms.supported[:, axis].nonzero()[0].tolist()
        is_supported = total(matches(self._inputs.typed("Nodes", each, "node"), node) for each in supported)
        return self._any_in(row, [MOVEMENTS[axis]]) * (1 - is_supported)


def _unknown(name: LiveValue, known: Cells | None) -> Number:
    """1 if the name is none of those known."""
    found: Number = 0.0 if known is None else sum_of_products(matches(known, name))
    return 1 - found


def _length(name: LiveValue) -> LiveValue:
    return formula("LEN", float(len(name.value)), name)
