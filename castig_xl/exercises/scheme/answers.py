"""The last steps: the questions in Find, and how each follows from the working above it."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from castig_xl.exercises.scheme.balances import reaction_balances
from castig_xl.exercises.scheme.columns import (
    Summand,
    case_tag,
    case_words,
    question_name,
    sum_rule,
    sum_slips,
)
from castig_xl.exercises.scheme.derivation import ENERGIES, Derivation
from castig_xl.exercises.scheme.items import Balance, Item, Rule
from castig_xl.exercises.scheme.stretches import Varying
from castig_xl.exercises.scheme.unit_loads import load_along
from castig_xl.exercises.steps import StepKind, capital
from castig_xl.model.arrays import Array
from castig_xl.model.model import COMPONENTS, Question
from castig_xl.working.energy_function import single_loads
from castig_xl.working.naming import question_phrase, question_unit


def add_answers(working: Derivation) -> dict[str, Item]:
    """Returns them by their names in Find."""
    scheme, model = working.scheme, working.solution.model
    totals = _energy_totals(working)
    rows = [("U", item.step.label, item) for item in totals.values() if item.step.id.startswith("total")]
    answers = {}
    for question in model.questions:
        name = question_name(model, question)
        answers[name] = item = _answer(working, question, totals.get(question.case))
        rows.append((name, item.step.label, item))
        if question.quantity == "energy" and question.member is None:
            totals[question.case] = item
    for case in working.forces:
        own = {q: answers[question_name(model, q)] for q in model.questions if q.case == case}
        _link_reactions(working, case, own)
        _link_energies(working, case, own)
    notes = (
        ["An answer is positive in the direction named."] if any(q.direction for q in model.questions) else []
    )
    if any(question.quantity in COMPONENTS for question in model.questions) and not scheme.parts:
        notes += working.columns.conventions()
    scheme.add_list("Answers" if len(rows) > 1 else "Answer", rows, notes)
    return answers


def _energy_totals(working: Derivation) -> dict[str | None, Item]:
    """Where members' energies are asked for and Find has no use for them."""
    totals = {}
    found = any(question.quantity in ENERGIES for question in working.solution.model.questions)
    for (quantity, case), terms in working.energies.items():
        if len(terms) == 1 and quantity == "energy":
            totals[case] = terms[0].item
        elif not found:
            totals[case] = item = working.scheme.add(
                f"total{case_tag(case)}",
                f"Strain energy of the structure{case_words(case)}",
                StepKind.ENERGIES,
                working.columns.energy_unit(),
                working.solution.answer(Question("", quantity, case=case)),
                sum_rule(term.item for term in terms),
            )
            item.slips.append(partial(sum_slips, terms))
    return totals


def _answer(working: Derivation, question: Question, energy: Item | None) -> Item:
    model, columns = working.solution.model, working.columns
    terms: list[Summand] = []
    if question.direction and question.quantity == "deflection":
        unit, terms = columns.movement_unit(question.direction.axis), working.unit_loads[question].terms
        rules = [
            *working.unit_loads[question].sum_rules(),
            *(_from_energy(working, question, energy) if energy else []),
        ]
        if not any(term.item.asked for term in terms) and energy and energy.asked:
            rules.reverse()
        rules += _from_spring(working, question)
    elif question.quantity in ENERGIES:
        rows = zip(columns.stretches, working.energies[question.quantity, question.case], strict=True)
        terms = [term for stretch, term in rows if question.member in (None, stretch.member)]
        unit, rules = columns.energy_unit(), [sum_rule(term.item for term in terms)]
    else:
        unit, rules = question_unit(model, question), _from_forces(working, question)
    identifier, label = f"answer:{question_name(model, question)}", capital(question_phrase(model, question))
    item = working.scheme.add(
        identifier, label, StepKind.ANSWER, unit, working.solution.answer(question), *rules
    )
    item.slips.append(partial(sum_slips, terms))
    item.axial, item.direction = question.quantity == "N", question.direction
    if question.quantity in COMPONENTS and rules:
        item.row = rules[0].inputs[0].row
    return item


def _from_energy(working: Derivation, question: Question, energy: Item) -> list[Rule]:
    """δ = 2U/P, where the only load acts along the deflection."""
    loads = single_loads(working.solution, question.case)
    size = load_along(loads, question, working.scheme.points) if len(loads) == 1 else None
    return [] if size is None else [Rule([energy], partial(np.multiply, 2 / size))]


def _from_spring(working: Derivation, question: Question) -> Iterator[Rule]:
    """δ = R/k, at an elastic support."""
    assert question.direction is not None
    for stretch in working.columns.stretches:
        if stretch.support and stretch.support == (question.node, question.direction.axis):
            movement = partial(stretch.works, np.full((1, 1), -question.direction.sign))
            yield Rule([working.reactions[question.case][stretch.support]], movement)


def _link_reactions(working: Derivation, case: str | None, answers: Mapping[Question, Item]) -> None:
    """A reaction that is asked for only as an answer is what the other answers follow from."""
    reactions, scheme = working.reactions[case], working.scheme
    stated: dict[Item, tuple[Item, int]] = {}
    for question, item in answers.items():
        reaction = _reaction_asked(working, question)
        if reaction and question.direction and not reaction.asked:
            stated[reaction] = item, question.direction.sign
    if not stated:
        return

    def restated(rule: Rule) -> Rule:
        inputs, signs = zip(*(stated.get(source, (source, 1)) for source in rule.inputs), strict=True)
        return Rule(inputs, lambda *values: rule.compute(*map(np.multiply, values, signs)))

    others = (item for question, item in answers.items() if question.quantity != "reaction")
    for item in (*working.forces[case].items.values(), *others):
        item.rules += [restated(rule) for rule in item.rules if stated.keys() & rule.inputs]
    for balance in reaction_balances(working.solution, scheme.points, reactions):
        terms = {stated[r][0]: stated[r][1] * factor for r, factor in balance.terms.items() if r in stated}
        scheme.balances += [Balance("", terms)] if len(terms) > 1 else []


def _link_energies(working: Derivation, case: str | None, answers: Mapping[Question, Item]) -> None:
    wholes = {q.quantity: item for q, item in answers.items() if q.quantity in ENERGIES and q.member is None}
    for quantity, whole in wholes.items():
        parts = {
            q.member: item for q, item in answers.items() if q.quantity == quantity and item is not whole
        }
        if parts:
            whole.rules.append(_from_members(working, working.energies[quantity, case], parts))
    if len(wholes) == len(ENERGIES):
        wholes["energy"].rules += _from_complement(working, case, answers, wholes["complementary energy"])


def _from_members(working: Derivation, terms: list[Summand], answered: Mapping[int | None, Item]) -> Rule:
    """A whole is the sum of its members' energies, with the answer for each member that has one."""
    rows = zip(working.columns.stretches, terms, strict=True)
    others = [term.item for stretch, term in rows if stretch.member not in answered]
    return sum_rule([*answered.values(), *others])


def _from_complement(
    working: Derivation, case: str | None, answers: Mapping[Question, Item], complement: Item
) -> Iterator[Rule]:
    """U = ΣPδ − U*."""
    loads = working.solution.response(case).action.node_loads
    for question, movement in answers.items():
        if question.quantity == "deflection" and question.node is not None and (way := question.direction):
            size = way.sign * working.scheme.points.of(loads[question.node, way.axis])
            yield Rule([movement, complement], partial(_less, size))


def _less(load: Array, movement: Array, energy: Array) -> Array:
    return np.asarray(load * movement - energy)


def _reaction_asked(working: Derivation, question: Question) -> Item | None:
    if question.quantity != "reaction" or question.node is None or question.direction is None:
        return None
    return working.reactions[question.case].get((question.node, question.direction.axis))


def _from_forces(working: Derivation, question: Question) -> list[Rule]:
    if question.quantity == "reaction" and question.direction:
        reaction = _reaction_asked(working, question)
        return [Rule([reaction], partial(np.multiply, question.direction.sign))] if reaction else []
    rules: list[Rule] = []
    for stretch, item in working.forces[question.case].items.items():
        if (stretch.member, stretch.axis) != (question.member, COMPONENTS.index(question.quantity)):
            continue
        if not isinstance(stretch, Varying):
            return [Rule([item], np.positive)]
        x = working.scheme.points.of(question.at / stretch.segment.rod.scale)
        if ((stretch.start <= x * (1 + 1e-9)) & (x <= stretch.end * (1 + 1e-9))).all():
            rules.insert(0, Rule([item], partial(stretch.extended, x=x)))
    return rules
