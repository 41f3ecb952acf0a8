"""A solution as the JSON of `castig solve --json` and of the web API."""

import keyword
from typing import Any

import numpy as np

from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Array, Flags, Value
from castig_xl.model.model import DIRECTIONS
from castig_xl.working.notes import assumptions, neglected_terms
from castig_xl.working.results import model_directions, supported_directions


def solution_json(solution: Solution, case: str | None = None) -> dict[str, Any]:
    """Values are SI where the model has units. The maps are for `case`, or for all loads together."""
    model = solution.model
    result: dict[str, Any] = {
        "answers": {question.name: _plain(solution.answer(question)) for question in model.questions},
        "indeterminacy": solution.degree,
    }
    shown = solution.shown_case(case)
    response = solution.response(shown)
    # Closed forms for every node can cost far more than the few that were asked for.
    if shown == case and not (model.exact and model.questions):
        with solution.guarded():
            axial = _plain_list(solution, response.axial)
            result["displacements"] = _by_node(solution, response.shape, model_directions(solution))
            result["reactions"] = _by_node(solution, response.reactions, supported_directions(solution))
            result["axial"] = dict(zip(model.members.names, axial, strict=True))
    cases = dict.fromkeys([shown, *(question.case for question in model.questions)])
    return result | {
        "units": "SI" if model.units.given else None,
        "neglected": neglected_terms(solution),
        "assumptions": assumptions(solution),
        "checks": {
            "equilibrium": response.checks.equilibrium,
            "compatibility": response.checks.compatibility,
        },
        "warnings": [str(warning) for warning in solution.warnings(*cases)],
    }


def _plain(value: Value) -> float | str:
    if isinstance(value, float) or not value.free_symbols:
        return float(value)
    from castig_xl.notation.formulas import formula_text

    # SymPy's parser is Python's, and would stumble on a bare `lambda`.
    reserved = {s: type(s)(f"Symbol('{s}')") for s in value.free_symbols if keyword.iskeyword(s.name)}
    return formula_text(value.xreplace(reserved))


def _plain_list(solution: Solution, values: Array) -> list[float | str]:
    tidied = solution.algebra.tidy(values)
    return [_plain(value) for value in tidied] if solution.model.exact else list(tidied.tolist())


def _by_node(solution: Solution, values: Array, flags: Flags) -> dict[str, dict[str, float | str]]:
    names = solution.model.nodes.names
    result: dict[str, dict[str, float | str]] = {}
    for (node, axis), value in zip(
        np.argwhere(flags).tolist(), _plain_list(solution, values[flags]), strict=True
    ):
        result.setdefault(names[node], {})[DIRECTIONS[axis]] = value
    return result
