"""A closed-form model at typical values of its symbols: good for shapes, never for answers."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any

import numpy as np

from castig_xl.mechanics.solution import Solution
from castig_xl.model.expression import Expression, exact_symbol
from castig_xl.model.model import Model


def sample_model(solution: Solution) -> Model:
    model, floats = solution.model, solution.algebra.floats
    if not model.exact:
        return model

    def sampled(item: Any, variable: str = "xi") -> Any:
        if isinstance(item, np.ndarray):
            return floats(item) if item.dtype == object else item
        if isinstance(item, Expression):
            names = item.symbols - {variable}
            return item.substitute({name: float(floats(exact_symbol(name))) for name in names})
        if isinstance(item, Mapping):
            return {key: sampled(value, variable) for key, value in item.items()}
        if is_dataclass(item) and not isinstance(item, type):
            columns = (column.name for column in fields(item))
            return replace(
                item, **{c: sampled(getattr(item, c), "F" if c == "laws" else "xi") for c in columns}
            )
        return item

    with np.errstate(invalid="ignore"):  # blanks are NaN
        tables = {name: sampled(getattr(model, name)) for name in ("nodes", "members", "supports", "loads")}
    return replace(model, **tables, exact=False, redundants=(), questions=(), limits=())


def sample_solution(solution: Solution) -> Solution:
    if not solution.model.exact:
        return solution
    return solution.remembered("sample", lambda: Solution(sample_model(solution)))
