"""Which loads of a case are drawn, and what is written and said of them."""

import numpy as np

from castig_xl.drawing.canvas import some_of
from castig_xl.drawing.lettering import quantity_text
from castig_xl.drawing.scene import Label
from castig_xl.drawing.view import View
from castig_xl.mechanics.loading import case_factors
from castig_xl.model.arrays import Value
from castig_xl.model.loads import LoadTable
from castig_xl.model.units import Unit

# More labels than these would hide a detailed picture, and a plain one.
MOST_LABELS, FEW_LABELS = 30, 6
MOST_ARROWS = 1000  # of one kind, so that a file's size is bounded


class LoadLabels:
    """`factors` has one for each case, as typed; `weights` are the same in floats.

    `notes` are for what no arrow can show, and `spoken` for the text alternative.
    """

    def __init__(self, view: View, case: str | None, colour: str) -> None:
        self._view, self.colour = view, colour
        solution = view.solution
        self.factors = case_factors(solution.model.loads, case, solution.algebra)
        self.weights = solution.algebra.floats(self.factors)
        count = sum(len(table.acting(self.weights)) for table in view.model.loads.tables)
        self.crowded = count > (MOST_LABELS if view.detailed else FEW_LABELS)
        self.notes: list[str] = []
        self.spoken: list[str] = []
        self._several_cases = np.count_nonzero(self.weights) > 1
        self._written: set[str] = set()

    def rows(self, table: LoadTable) -> list[int]:
        """Those to draw."""
        rows = table.acting(self.weights)
        if len(rows) > MOST_ARROWS:
            self.notes.append(f"{MOST_ARROWS} of {len(rows)} loads of one kind are drawn.")
        return [int(row) for row in rows[some_of(len(rows), MOST_ARROWS)]]

    def text(self, value: Value, case: int, unit: Unit, sign: float = 1) -> str:
        """An arrow shows the sense, so its `sign` is taken out of the value."""
        return self.with_case(quantity_text(value * self.factors[case] * int(sign), unit), case)

    def with_case(self, text: str, case: int) -> str:
        name = self._view.model.loads.cases[case]
        return f"{text} ({name})" if self._several_cases and name else text

    def label(self, text: str, place: str) -> Label:
        """In a crowd, each value is written once, and only the first few are."""
        self.spoken.append(f"{text} {place}")
        if self.crowded and (text in self._written or len(self._written) >= FEW_LABELS):
            text = ""
        self._written.add(text)
        italic = self._view.solution.model.exact and not self._view.model.units.given
        return Label(text, colour=self.colour, size=15 if italic else 13, italic=italic)
