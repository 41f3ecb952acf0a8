"""The working sheets of a live workbook, each built on those before it, and the answers that they give."""

from castig_xl.mechanics.solution import Solution
from castig_xl.model.model import COMPONENTS, Question, Redundant
from castig_xl.model.units import LENGTH
from castig_xl.workbook.engine.live_values import LiveValue, Number, quoted
from castig_xl.workbook.engine.pages import Page
from castig_xl.workbook.sheets.deflections import DeflectionsSheet
from castig_xl.workbook.sheets.energy import EnergySheet
from castig_xl.workbook.sheets.equilibrium.sheet import EquilibriumSheet
from castig_xl.workbook.sheets.forces.sheet import ForcesSheet
from castig_xl.workbook.sheets.loading.sheet import LoadingSheet
from castig_xl.workbook.sheets.members.sheet import MembersSheet
from castig_xl.workbook.sheets.model.inputs import LiveInputs
from castig_xl.workbook.sheets.results import ResultsSheet
from castig_xl.working.naming import question_phrase, value_text

POSITION_DECIMALS = 4


class LiveCalculation:
    """`phrases` and `answers` have an entry for each question in Find. `case` is the one shown in full."""

    def __init__(
        self, solution: Solution, inputs: LiveInputs, case: str | None, redundants: tuple[Redundant, ...]
    ) -> None:
        questions = solution.model.questions
        self.members = MembersSheet(solution, inputs)
        self.loading = LoadingSheet(self.members, case)
        self.equilibrium = EquilibriumSheet(self.members, self.loading, redundants)
        self.forces = ForcesSheet(self.members, self.loading, self.equilibrium)
        titles = {
            index: self._phrase(index, f"{questions[index].name}: ") for index in self.loading.unit_loads
        }
        self.deflections = DeflectionsSheet(self.forces, titles)
        self.energy = EnergySheet(self.forces, self.deflections.found)
        self.results = ResultsSheet(self.forces, self.deflections)
        self.phrases = [self._phrase(index) for index in range(len(questions))]
        self.answers = [self._answer(index, question) for index, question in enumerate(questions)]

    def pages(self) -> list[Page]:
        """The results, and then the working in its order."""
        pages = [self.results.page, self.members.page, self.loading.page, self.equilibrium.page]
        pages.append(self.forces.page)
        if self.forces.redundants:
            pages.append(self.forces.redundants.page)
        return [*pages, self.deflections.page, self.energy.page]

    def _phrase(self, index: int, prefix: str = "") -> str | LiveValue:
        """What a question asks, with a position that follows its cell."""
        model = self.members.model
        question, position = model.questions[index], self.loading.positions.get(index)
        phrase = question_phrase(model, question)
        as_typed = value_text(question.at, model.units.of(LENGTH))
        before, found, after = phrase.partition(f" at {as_typed} from ")
        if not found or not isinstance(position, LiveValue):
            return prefix + phrase
        unit = f" {self.members.unit(LENGTH)}".rstrip()
        start, end = quoted(f"{prefix}{before} at "), quoted(f"{unit} from {after}")
        return LiveValue(
            f"{start.text}&ROUND({position.text},{POSITION_DECIMALS})&{end.text}",
            f"{start.value}{round(position.value, POSITION_DECIMALS):.15g}{end.value}",
        )

    def _answer(self, index: int, question: Question) -> Number:
        case = self.loading.case_index(question.case)
        if question.quantity == "deflection":
            return self.deflections.found[index].answer
        if question.quantity == "reaction":
            assert question.node is not None and question.direction is not None
            reaction = self.results.reaction(case, question.node)
            return reaction[question.direction.axis] * float(question.direction.sign)
        if question.quantity in COMPONENTS:
            assert question.member is not None
            component = COMPONENTS.index(question.quantity)
            return self.results.internal_force(
                case, question.member, component, self.loading.positions[index]
            )
        return self.energy.answer(question)
