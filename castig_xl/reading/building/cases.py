"""Load cases, and the Combinations table."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from itertools import groupby, pairwise, product, zip_longest

import numpy as np

from castig_xl.doubts import Doubt
from castig_xl.errors import CastigError, Problem, listed
from castig_xl.model.arrays import Array, Flags, Indices
from castig_xl.model.model import Proviso
from castig_xl.model.units import NUMBER
from castig_xl.reading import input_limits
from castig_xl.reading.building.rows import Rows
from castig_xl.reading.cells import Cell, text_of
from castig_xl.reading.locating.titles import kind_named
from castig_xl.reading.matching import one_typo_apart, quoted, suggestion
from castig_xl.reading.table import COMBINATIONS_HINT
from castig_xl.reading.values.columns import filled
from castig_xl.reading.values.quantity_column import Quantities

# These mean nothing in a name, where W+ and W-, or 1.1 and 11, are two cases. WindNS is two words.
_BETWEEN_WORDS = re.compile(r"[\s_]+|[.,;:]+$|(?<=[a-z])(?=[A-Z])")
_SHORTEST_MISSPELT = 4


def _folded(name: str) -> str:
    """Dead and dead are one case, but P and p, or Ta and TA, are two."""
    return name.casefold() if len(name) > 2 else name


def read_cases(rows: Rows, loaded: Indices) -> tuple[tuple[str, ...], Indices]:
    """The names of the cases in Loads, and each row's case. "" is among them only if it has a load."""
    if "case" not in rows.present:
        return ("",), np.zeros(rows.count, np.intp)
    names = rows.each("case", text_of, "", "")
    spellings: dict[str, str] = {}
    unnamed_load = "" in map(names.__getitem__, loaded.tolist())
    for name in dict.fromkeys(names):
        if name or unnamed_load:
            spellings.setdefault(_folded(name), name)
    if len(spellings) > input_limits.CASES:
        raise CastigError(
            f"there are more than {input_limits.CASES:,} cases, which is the limit. Join some.",
            rows.places[0],
        )
    order = {folded: index for index, folded in enumerate(spellings)}
    indices = {name: order.get(_folded(name), 0) for name in set(names)}
    cases = tuple(spellings.values()) or ("",)
    if unnamed_load and len(cases) > 1:
        _doubt_ditto_cases(rows, names, loaded, spellings)
    return cases, np.fromiter(map(indices.__getitem__, names), np.intp, rows.count)


def _doubt_ditto_cases(rows: Rows, names: list[str], loaded: Indices, spellings: dict[str, str]) -> None:
    """A case that is typed once, above rows with none, looks like the heading of them all."""
    has_load = set(loaded.tolist())
    for table, start in zip(rows.tables, rows.places.starts, strict=False):
        listed_rows = [row for row in range(start, start + len(table)) if names[row] or row in has_load]
        runs = [(name, list(run)) for name, run in groupby(listed_rows, lambda row: _folded(names[row]))]
        if not runs or not runs[0][0]:
            continue
        for (name, named), (following, blank) in pairwise(runs):
            if len(named) == 1 and not following:
                case = spellings[name]
                message = (
                    f"this load has a blank case, so it is not in {case}, though it stands under it. "
                    "Type the case in every row."
                )
                problem = Problem(message, rows.places.of(blank[0], "case"), Doubt.UNUSED)
                rows.reading.provisos.append(Proviso(problem, cases=(case,)))


def doubt_loads_in_no_combination(rows: Rows, unnamed: Flags, combinations: Collection[str]) -> None:
    """`unnamed` marks the loads with a blank case."""
    if combinations and unnamed.any():
        place = rows.places.of(int(unnamed.argmax()), "case")
        rows.reading.problems.warn("loads with a blank case are in no combination. Give them a case.", place)
        message = "this load has a blank case, so the combination leaves it out. Type its case."
        problem = Problem(message, place, Doubt.UNUSED)
        rows.reading.provisos.append(Proviso(problem, cases=tuple(combinations)))


def doubt_misspelt_cases(
    rows: Rows, cases: tuple[str, ...], case_of_row: Indices, combinations: Mapping[str, Array]
) -> None:
    """A case that no combination takes, spelt almost as one that some do, has lost its loads to a slip."""
    if not combinations:
        return
    names, takes = np.array(list(combinations), dtype=object), np.array(list(combinations.values())) != 0
    is_taken = np.any(takes, axis=0)
    words = [list(map(_folded, _words_of(case))) for case in cases]
    for stray, meant in product(np.flatnonzero(~is_taken), np.flatnonzero(is_taken)):
        if words[stray] and _is_slip(words[stray], words[meant]):
            message = (
                f"{quoted(cases[stray])} is a case of its own, which no combination takes. "
                f"Did you mean {quoted(cases[meant])}? If not, give it a name that differs more."
            )
            place = rows.places.of(int((case_of_row == stray).argmax()), "case")
            affected = (cases[meant], *names[takes[:, meant]])
            rows.reading.provisos.append(Proviso(Problem(message, place, Doubt.UNUSED), cases=affected))


def _is_slip(first: list[str], second: list[str]) -> bool:
    """Of names' words. A letter dropped, added or swapped is one. A changed letter, end or tag is meant."""
    if "".join(first) == "".join(second):
        return True
    differing = [pair for pair in zip_longest(first, second, fillvalue="") if pair[0] != pair[1]]
    if len(differing) != 1:
        return False
    one, other = differing[0]
    are_words = (one + other).isalpha() and max(len(one), len(other)) >= _SHORTEST_MISSPELT
    if not are_words or not one_typo_apart(one, other):
        return False
    if len(one) == len(other):
        return sorted(one) == sorted(other)
    return (one[0], one[-1]) == (other[0], other[-1])


def _words_of(case: str) -> list[str]:
    return [word for word in _BETWEEN_WORDS.split(unicodedata.normalize("NFKC", case)) if word]


def find_case(cell: Cell, names: Iterable[str], warnings: Iterable[Problem] = ()) -> str:
    """The one of the cases and combinations that a cell names. `warnings` tell of what was not read."""
    typed, named = text_of(cell), [name for name in names if name]
    if typed in named:
        return typed
    alike = [name for name in named if name.casefold() == typed.casefold()]
    if len(alike) == 1:
        return alike[0]
    choices = f" There are: {listed(named)}." if named else " Loads names no case."
    hint = suggestion(typed, named) or choices
    raise CastigError(
        f"{quoted(typed)} is not a case in Loads or a combination.{hint}{_unread_hint(warnings)}"
    )


def _unread_hint(warnings: Iterable[Problem]) -> str:
    """Of the unread table that is most likely to hold the combinations."""
    tables = [problem for problem in warnings if problem.unread.startswith("the table")]
    if not tables:
        return ""
    table = next(
        (problem for problem in tables if kind_named(problem.unread)[0] == "Combinations"), tables[0]
    )
    where = f" at {table.place}" if table.unread.endswith('"') else ""
    return f" It may be in {table.unread}{where}, which was not read. {COMBINATIONS_HINT}"


def read_combinations(rows: Rows, cases: tuple[str, ...]) -> dict[str, Array]:
    """A factor per case. A blank name continues the combination above, and one may include another."""
    if not rows.count:
        return {}
    exact = rows.reading.exact
    parts = _rows_of_combinations(rows, cases)
    included = rows.each("case", lambda cell: find_case(cell, [*cases, *parts]), "", "")
    values = rows.values("factor", Quantities(NUMBER))
    rows.refuse(
        [row for row, case in enumerate(included) if not case],
        "case",
        "no case is given. Name one from Loads.",
    )
    rows.refuse(~values.given, "factor", "the factor is blank. Type it, even if it is 1.")
    factors = values.array(exact)
    combinations: dict[str, Array] = {}

    def combined(name: str, path: tuple[str, ...]) -> Array:
        if name not in combinations:
            total = filled(len(cases), exact)
            for row in parts[name]:
                case = included[row]
                if case in (*path, name) or len(path) > input_limits.EXPRESSION_DEPTH:
                    rows.refuse(
                        [row],
                        "case",
                        f"combination {name} includes itself, or is nested too deep. Name cases here.",
                    )
                elif case in parts:
                    total += factors[row] * combined(case, (*path, name))
                elif case:
                    total[cases.index(case)] += factors[row]
            combinations[name] = total
        return combinations[name]

    return {name: combined(name, ()) for name in parts}


def _rows_of_combinations(rows: Rows, cases: tuple[str, ...]) -> dict[str, list[int]]:
    names = rows.each("combination", text_of, "", "")
    spellings: dict[str, str] = {}
    parts: dict[str, list[int]] = {}
    taken = set(map(_folded, cases))
    name = ""
    for row, typed in enumerate(names):
        name = spellings.setdefault(_folded(typed), typed) if typed else name
        if not name:
            rows.refuse([row], "combination", "the combination has no name. Give it one.")
        elif _folded(name) in taken:
            rows.refuse([row], "combination", f"{quoted(name)} is also a case in Loads. Rename one of them.")
        else:
            parts.setdefault(name, []).append(row)
    if len(parts) > input_limits.CASES:
        raise CastigError(
            f"there are more than {input_limits.CASES:,} combinations, which is the limit.", rows.places[0]
        )
    return parts
