"""Steps that the author types as formulas, for what no structure's working contains."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from castig_xl.errors import CastigError, listed
from castig_xl.exercises.authoring.settings import ExerciseSettings, TypedRow
from castig_xl.exercises.scheme.items import Item, Rule, Scheme, Values
from castig_xl.exercises.scheme.mistakes import MISTAKES, Slip, halves
from castig_xl.exercises.scheme.sample_points import as_rows
from castig_xl.exercises.steps import StepKind
from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Array
from castig_xl.model.expression import Expression, expression_of
from castig_xl.model.units import NUMBER, Unit
from castig_xl.reading import Quantity, parse_expression, parse_unit
from castig_xl.reading.matching import quoted, suggestion
from castig_xl.reading.values.bounds import check_bounds
from castig_xl.reading.values.parameters import Measure, Parameters
from castig_xl.working.naming import question_dimension

NO_UNIT = Unit("", Fraction(1), NUMBER)


@dataclass(frozen=True)
class TypedValue:
    """`formula` is as typed, and `value` is SI with the parameters and earlier steps written out."""

    row: TypedRow
    unit: Unit
    formula: Expression
    value: Expression
    mistakes: tuple[tuple[TypedRow, Expression], ...]


def typed_values(
    settings: ExerciseSettings, parameters: Parameters, solution: Solution | None
) -> list[TypedValue]:
    """A formula may use the parameters, the names in Find, and the steps above it."""
    _check_mistakes(settings)
    if not settings.typed_steps:
        return []
    scope = _first_scope(parameters, solution)
    found = []
    for row in settings.typed_steps:
        mistakes = tuple((m, _formula(m, scope)) for m in settings.typed_mistakes if m.name == row.name)
        formula = _formula(row, scope)
        unit, measure = _measured(row, formula, scope)
        scope.measures[row.name] = measure
        scope.known.add(row.name)
        found.append(TypedValue(row, unit or NO_UNIT, formula, measure.value, mistakes))
    return found


def _check_mistakes(settings: ExerciseSettings) -> None:
    names = [row.name for row in settings.typed_steps]
    for row in settings.typed_mistakes:
        if row.name not in names:
            raise CastigError(f"there is no step {row.name}.{suggestion(row.name, names)}", row.place)
        if row.bracketed and row.bracketed not in MISTAKES:
            raise CastigError(f"{quoted(row.bracketed)} is not one of {', '.join(MISTAKES)}.", row.place)


def _first_scope(parameters: Parameters, solution: Solution | None) -> Parameters:
    """What the first step may use: the parameters, the model's symbols, and the names in Find."""
    scope = Parameters(parameters.measures, bound=())
    scope.known = set(parameters.known)
    if solution is None:
        return scope
    samples = getattr(solution.algebra, "samples", None)  # only a closed form has them
    scope.known |= set(map(str, getattr(samples, "symbols", ())))
    for question in solution.model.questions:
        if question.name not in scope.known:
            dimension = question_dimension(question) if solution.model.units.given else None
            scope.measures[question.name] = Measure(expression_of(solution.answer(question)), dimension)
            scope.known.add(question.name)
    return scope


def _measured(row: TypedRow, formula: Expression, scope: Parameters) -> tuple[Unit | None, Measure]:
    try:
        if row.name in scope.known:
            raise CastigError(f"the name {row.name} is in use already. Give this step another.")
        unit = parse_unit(row.bracketed) if row.bracketed else None
        measure = scope.measure(Quantity(formula), unit.dimension if unit else NUMBER, unit, row.formula)
        check_bounds(measure.value, row.formula)
    except CastigError as error:
        raise CastigError(str(error), row.place) from None
    return unit, measure


def _formula(row: TypedRow, scope: Parameters) -> Expression:
    try:
        formula = parse_expression(row.formula, scope.known)
    except CastigError as error:
        raise CastigError(str(error), row.place) from None
    if unknown := sorted(formula.symbols - scope.known):
        raise CastigError(
            f"{listed(unknown)} is not a parameter, a name in Find or an earlier step. "
            "List a symbol that has no value in Parameters too.",
            row.place,
        )
    return formula


def add_typed_steps(
    scheme: Scheme, typed: list[TypedValue], parameters: Parameters, answers: Mapping[str, Item]
) -> None:
    given = dict(scheme.points.values)
    given |= {name: measure.value.evaluate(given) for name, measure in parameters.measures.items()}
    earlier = {name: item for name, item in answers.items() if name not in given}
    rows = []

    def rule(formula: Expression) -> Rule:
        names = sorted(formula.symbols & earlier.keys())

        def compute(*values: Array) -> Array:
            return as_rows(formula.evaluate(given | dict(zip(names, values, strict=True))))

        return Rule([earlier[name] for name in names], compute)

    for step in typed:
        row, value = step.row, step.value
        truth = as_rows(value.evaluate(scheme.points.values))
        shown = value.exact() if scheme.points.symbols else float(truth[0, 0])
        label = f"{row.wording}, {row.name}"
        item = scheme.add(
            f"typed:{row.name}", label, StepKind.TYPED, step.unit, shown, rule(step.formula), truth=truth
        )
        item.slips += [
            partial(_slips, [(mistake, rule(formula)) for mistake, formula in step.mistakes]),
            halves,
        ]
        earlier[row.name] = item
        rows.append((row.name, row.wording, item))
    scheme.add_list("Further steps" if scheme.parts else "Steps", rows)


def _slips(foreseen: list[tuple[TypedRow, Rule]], values: Values, expected: Array) -> Iterator[Slip]:
    for row, rule in foreseen:
        yield Slip(row.bracketed or "foreseen", rule.compute(*map(values, rule.inputs)), row.wording)
