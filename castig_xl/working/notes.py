"""What a reader must know to trust the results: units, signs, neglected terms, assumptions and checks."""

import numpy as np

from castig_xl.errors import listed
from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Value
from castig_xl.model.model import TERM_OF_COMPONENT, TERMS
from castig_xl.model.units import FORCE, LENGTH
from castig_xl.notation.term_order import positive_first

SIGN_CONVENTIONS = (
    "Axes are right-handed, with y up. Rotations and moments follow the right-hand rule, so rz is "
    "counter-clockwise. Reactions act on the structure.",
    "A member's local x runs from its `from` node to its `to` node. N is positive in tension, M when it "
    "stretches the local −y side (sagging, drawn left to right), V = dM/dx, and T by the right-hand rule.",
)


def summary(solution: Solution) -> str:
    model, degree = solution.model, solution.degree
    members = len(model.members.names)
    kind = f"statically indeterminate to degree {degree}" if degree else "statically determinate"
    count = f"{len(model.nodes.names)} nodes and {members} member{'s' * (members != 1)}"
    free = " It has no supports, and its loads balance." if model.is_free_body else ""
    return f"A {'space' if model.space else 'plane'} model of {count}, {kind}.{free}"


def units_note(solution: Solution) -> str:
    units = solution.model.units
    if not units.given:
        return "No units are given, so results are in the units of the input; rotations are in radians."
    return (
        f"Lengths are in {units.of(LENGTH).name}, forces in {units.of(FORCE).name} and rotations in radians."
    )


def neglected_terms(solution: Solution) -> dict[str, list[str]]:
    """For each energy term, the members that carry its force but store none of its energy."""
    structure, members = solution.structure, solution.model.members
    if solution.model.lacking:
        return {}
    left_out = structure.carried & np.asarray(structure.compliance == 0, dtype=bool)
    left_out[structure.nonlinear] = False
    kinds = np.array(TERM_OF_COMPONENT)
    found = {term: np.flatnonzero(left_out[:, kinds == term].any(axis=1)) for term in TERMS}
    return {term: [members.names[m] for m in rows.tolist()] for term, rows in found.items() if len(rows)}


def neglected_notes(solution: Solution) -> list[str]:
    if lacking := solution.model.lacking:
        taken = "bars" if lacking.taken_as_bars else "beams" if lacking.taken_as_beams else ""
        types = f" Members with no type are taken as {taken}." if taken else ""
        return [f"No stiffness is typed, so there are only reactions and forces, by statics.{types}"]
    count = len(solution.model.members.names)
    return [
        f"{term.capitalize()} energy is left out of "
        f"{'every member' if len(names) == count > 1 else listed(names)}."
        for term, names in neglected_terms(solution).items()
    ]


def assumptions(solution: Solution) -> list[str]:
    """What a closed form takes for granted, beyond that symbols are positive."""
    assumed = getattr(solution.algebra, "assumed", ())
    return (
        [f"The closed forms take {listed(f'{_written(value)} > 0' for value in assumed)}."] if assumed else []
    )


def _written(value: Value) -> str:
    return " + ".join(map(str, positive_first(value.as_ordered_terms()))).replace("+ -", "- ")


def checks_note(solution: Solution, case: str | None = None) -> str:
    if solution.model.exact:
        return "The algebra is exact. Symbols are positive, and a symbolic position lies within its member."
    checks = solution.response(case).checks
    return (
        f"Equilibrium holds to {max(checks.equilibrium, 1e-16):.0e} of the largest force, and compatibility "
        f"to {max(checks.compatibility, 1e-16):.0e} of the largest movement."
    )


def model_notes(solution: Solution, case: str | None = None) -> list[str]:
    return [
        units_note(solution),
        *neglected_notes(solution),
        *assumptions(solution),
        checks_note(solution, case),
    ]
