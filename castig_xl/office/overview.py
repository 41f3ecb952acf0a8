"""The design-office results worth showing for a solved model, in bounded time."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from castig_xl.errors import CastigError
from castig_xl.mechanics.solution import Solution
from castig_xl.model.model import Kind
from castig_xl.office.envelopes import envelope_tables, enveloped
from castig_xl.office.extremes import extremes_table
from castig_xl.office.influence import InfluenceLine, deck, influence_line
from castig_xl.office.participation import Participation, participation
from castig_xl.office.sizing import Sizing, size
from castig_xl.office.sizing.limits import design_cases
from castig_xl.office.sizing.verdicts import checks_table
from castig_xl.working.table import Table

MOST_MEMBERS = 5000
GENERAL_COST = 25  # an arc or a taper takes as long as this many plain members, at least
MOST_QUESTIONS = 8
MOST_DECK_MEMBERS = 200
MOST_ENVELOPED, MOST_SIZED, MOST_PICKED = 50_000, 1000, 150  # members times cases


@dataclass
class Overview:
    """`notes` says what was left out, and why."""

    participations: list[Participation] = field(default_factory=list)
    extremes: Table | None = None
    envelopes: list[Table] = field(default_factory=list)
    influence_lines: list[InfluenceLine] = field(default_factory=list)
    limits: Table | None = None
    sizing: Sizing | None = None
    notes: list[str] = field(default_factory=list)

    def tables(self) -> list[Table]:
        tables = [table for each in self.participations for table in (each.table(), each.group_table())]
        tables += [
            self.extremes,
            *self.envelopes,
            *(line.table() for line in self.influence_lines),
            self.limits,
        ]
        return [table for table in (*tables, *(self.sizing.tables() if self.sizing else ())) if table]

    @contextmanager
    def attempting(self, what: str) -> Iterator[None]:
        try:
            yield
        except CastigError as error:
            self.notes.append(f"{what}: {error}")


def overview(solution: Solution, case: str | None = None) -> Overview:
    model, found = solution.model, Overview()
    cost = len(model.members.names) + GENERAL_COST * int(solution.structure.general.sum())
    if cost > MOST_MEMBERS:
        found.notes.append(
            "Participation, extremes, envelopes, influence lines and sizing are left out of a large model. "
            "The cell functions and `castig size` give them."
        )
        return found
    _add_participations(found, solution)
    if model.exact:
        found.notes.append("Extremes, envelopes, influence lines and sizing need a value for every symbol.")
        return found
    if (model.members.kind >= Kind.SHAFT).any():
        with found.attempting("Extremes are left out"):
            found.extremes = extremes_table(solution, case)
    _add_envelopes(found, solution, cost)
    if _has_influence_lines(solution):
        _add_influence_lines(found, solution)
    if model.limits:
        _add_limits_and_sizing(found, solution, cost)
    return found


def _add_participations(found: Overview, solution: Solution) -> None:
    deflections = [question for question in solution.model.questions if question.quantity == "deflection"]
    for question in deflections[:MOST_QUESTIONS]:
        with found.attempting(f"Participation in {question.name} is left out"):
            shares = participation(solution, question)
            if solution.model.exact:
                shares.table()  # any refusal comes now
            found.participations.append(shares)
    if len(deflections) > MOST_QUESTIONS:
        found.notes.append(f"Participation is shown for the first {MOST_QUESTIONS} deflections.")


def _add_envelopes(found: Overview, solution: Solution, cost: int) -> None:
    cases = len(enveloped(solution.model))
    if cases < 2 or not solution.model.loads.combinations:
        return
    if cost * cases > MOST_ENVELOPED:
        found.notes.append("Envelopes are left out, for their size. CASTIG_ENVELOPE gives them.")
        return
    with found.attempting("Envelopes are left out"):
        found.envelopes = envelope_tables(solution)


def _add_limits_and_sizing(found: Overview, solution: Solution, cost: int) -> None:
    model = solution.model
    with found.attempting("Limits"):
        found.limits = checks_table(solution, "Limits, for the design as typed")
    if cost * len(design_cases(model)) > (MOST_PICKED if model.sections else MOST_SIZED):
        found.notes.append("Sizing is left out of a large model. `castig size` does it.")
        return
    with found.attempting("Sizing"):
        found.sizing = solution.remembered("sizing", lambda: size(solution))


def _has_influence_lines(solution: Solution) -> bool:
    """They need a linear model, a question other than energy, and a beam for the load to cross."""
    members = solution.model.members
    asks = any(not question.quantity.endswith("energy") for question in solution.model.questions)
    is_upright = np.abs(solution.structure.geometry.x[:, 1]) >= 1 - 1e-9
    return asks and bool(((members.kind == Kind.BEAM) & ~is_upright).any()) and not members.laws


def _add_influence_lines(found: Overview, solution: Solution) -> None:
    run = deck(solution)
    if len(run) > MOST_DECK_MEMBERS:
        found.notes.append("Influence lines are left out: there are too many beams. Use CASTIG_INFLUENCE.")
        return
    # Questions that differ only in name or case share a line.
    distinct = {
        (q.quantity, q.node, q.member, q.at, q.direction, q.relative_to): q
        for q in reversed(solution.model.questions)
        if not q.quantity.endswith("energy")
    }
    asked = sorted(distinct.values(), key=solution.model.questions.index)
    for question in asked[:MOST_QUESTIONS]:
        with found.attempting(f"The influence line of {question.name} is left out"):
            line = influence_line(solution, question, run, divisions=20 if len(run) <= 10 else 4)
            if line.ordinates.values.any():
                found.influence_lines.append(line)
    if len(asked) > MOST_QUESTIONS:
        found.notes.append(f"Influence lines are shown for the first {MOST_QUESTIONS} questions.")
