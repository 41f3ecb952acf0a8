"""The rows of Loads: their factors in each case, their sums by node and member, and their faults."""

from collections.abc import Sequence

from castig_xl.model.structure import Model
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
from castig_xl.workbook.sheets.members.sheet import MembersSheet
from castig_xl.workbook.sheets.model.inputs import InputRule
from castig_xl.working.table import Column

ONLY_CASE = "loads"
_IN_PLANE = frozenset(["Fx", "Fy", "Mz", "dx", "dy", "drz", "wx", "wy", "wx end", "wy end", *STRAINS])
_ALONG = ("at", *INTENSITIES, *END_INTENSITIES)


def case_title(model: Model, case: str | None) -> str:
    return case or ("all loads" if len(model.loads.cases) > 1 else ONLY_CASE)


class LoadCells:
    """Loads on nodes, and strains, are found by name, so any row can be retyped or added.

    `span_rows` maps each row that can load a member between its ends to that member, which is fixed.
    """

    def __init__(self, layout: MembersSheet, page: Page, cases: Sequence[str | None]) -> None:
        self._layout, self._inputs, self._model = layout, layout.inputs, layout.model
        inputs, model = layout.inputs, layout.model
        self.titles = [case_title(model, case) for case in cases]
        self.faults: list[tuple[str, Number]] = []
        self.count = inputs.blocks["Loads"].count if "Loads" in inputs.blocks else 0
        self.columns = {
            name for name in LOAD_COLUMNS if inputs.has("Loads", name) and (model.space or name in _IN_PLANE)
        }
        members = [inputs.cell("Loads", row, "member") for row in range(self.count)]
        can_span = any(inputs.has("Loads", name) for name in _ALONG)
        self.span_rows = {
            row: model.members.index[name] for row, name in enumerate(members) if name and can_span
        }
        self._factors = self._write_factors(page, cases) if inputs.has("Loads", "case") else None
        for row in range(self.count):
            self._check(row)

    def label(self, row: int) -> str:
        return f"Loads, row {self._inputs.blocks['Loads'].top + row + 1}"

    def _weight(self, case: str, within: str) -> Number:
        """The factor on a case within a case or a combination."""
        inputs = self._inputs
        if within not in self._model.loads.combinations:
            return float(case == within)
        block = inputs.blocks["Combinations"].columns
        return total(
            inputs.number("Combinations", row, "factor", InputRule.NUMBER) * self._weight(case, part)
            for row, (name, part) in enumerate(zip(block["combination"], block["case"], strict=True))
            if name == within
        )

    def _write_factors(self, page: Page, asked: Sequence[str | None]) -> list[Cells | None]:
        inputs, names = self._inputs, [name for name in self._model.loads.cases if name]
        typed = [inputs.typed("Loads", row, "case", InputRule.ANYTHING) for row in range(self.count)]
        self._known_cases = None
        if not names:
            return [None] * len(asked)
        grid = page.table("Factors on the cases", len(names))
        self._known_cases = known = grid.labels("Case", names)
        weights = [
            grid.column(
                Column(title), [self._weight(name, case) if case else 1.0 for name in names], keep=True
            )
            for case, title in zip(asked, self.titles, strict=True)
        ]
        if not any(asked):
            return [None]
        grid = page.table("Factors on the rows of Loads", self.count)
        grid.labels("Load", [self.label(row) for row in range(self.count)])
        return [
            grid.column(Column(case), [sum_of_products(matches(known, name), column) for name in typed])
            if case
            else None
            for case, column in zip(asked, weights, strict=True)
        ]

    def factor(self, row: int, case: int) -> Number:
        factors = self._factors and self._factors[case]
        return factors.at(row) if isinstance(factors, Cells) else 1.0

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
        if self._factors and isinstance(factors := self._factors[case], Cells):
            parts.append(factors)
        return inputs.converted(sum_of_products(*parts), "Loads", column)

    def _check(self, row: int) -> None:
        inputs, spans = self._inputs, row in self.span_rows
        names: dict[str, LiveValue] = {
            owner: inputs.typed("Loads", row, owner, None if spans else InputRule.ANYTHING)
            for owner in ("node", "member")
            if inputs.has("Loads", owner)
        }

        def any_in(columns: Sequence[str]) -> Number:
            cells = [
                inputs.typed("Loads", row, name, InputRule.NUMBER_OR_BLANK)
                for name in columns
                if name in self.columns
            ]
            return exceeds(norm(*cells), 0.0) if cells else 0.0

        faults: list[Number] = []
        for owner, columns in (("node", () if spans else (*FORCES, *MOVEMENTS)), ("member", STRAINS)):
            if owner in names:
                faults.append(
                    any_in(columns) * (1 - sum_of_products(matches(self._names(owner), names[owner])))
                )
        if len(names) == 2 and not spans:
            faults.append(exceeds(_length(names["node"]) * _length(names["member"]), 0.0))
        freedoms = self._layout.structure.statics.freedoms
        for axis, column in enumerate(MOVEMENTS if "node" in names and not spans else ()):
            holding = freedoms.supported[:, axis].nonzero()[0].tolist()
            held = total(matches(inputs.typed("Nodes", node, "node"), names["node"]) for node in holding)
            faults.append(any_in([column]) * (1 - held))
        if inputs.has("Loads", "case"):
            case = inputs.typed("Loads", row, "case")
            known = sum_of_products(matches(self._known_cases, case)) if self._known_cases else 0.0
            faults.append(exceeds(_length(case), 0.0) * (1 - known))
        if not is_zero(fault := total(faults)):
            self.faults.append(
                (f"{self.label(row)}: an unknown name, or a load that its target cannot take", fault)
            )


def _length(name: LiveValue) -> LiveValue:
    return formula("LEN", float(len(name.value)), name)
