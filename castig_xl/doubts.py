"""Doubts: warnings that the answer may be for another structure than the one described.

A cell's number cannot carry a warning, so a doubt withholds the answer until it is mended or accepted.
"""

from collections.abc import Collection, Iterable
from dataclasses import replace
from enum import StrEnum

from castig_xl.errors import CastigError, Problem


class Doubt(StrEnum):
    """Each value is the word that goes under `accept` in Options."""

    UNUSED = "unused"
    UNJOINED = "unjoined"
    TIE = "tie"
    WEAK_AXIS = "weak axis"
    FLAGS = "flags"
    MECHANISM = "mechanism"
    ANGLE = "angle"
    COPY = "copy"
    SYMBOL = "symbol"
    SIGN = "sign"
    BAR = "bar"
    HINGE = "hinge"
    UP = "up"
    KINK = "kink"


def how_to_accept(doubt: str) -> str:
    return f'To solve it as it stands, add the row "accept, {doubt}" to a table titled Options.'


def unaccepted(problems: Iterable[Problem], accepted: Collection[str]) -> list[Problem]:
    """The doubts that stand, each saying how to pass it over."""
    return [
        replace(problem, message=f"{problem.message} {how_to_accept(problem.doubt)}")
        for problem in problems
        if problem.doubt and problem.doubt not in accepted
    ]


def withhold_if_in_doubt(problems: Iterable[Problem], accepted: Collection[str]) -> None:
    if standing := unaccepted(problems, accepted):
        raise CastigError(standing)
