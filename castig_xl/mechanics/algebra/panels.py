"""Cutting a range into panels, each short enough for a function's series on it to settle."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TypeVar

Panel = TypeVar("Panel")


def halved_panels(edges: Sequence[float], settle: Callable[[float, float, int], Panel | None]) -> list[Panel]:
    """From left to right, starting with the panels between `edges`.

    `settle` is given a panel's ends and the number already settled. It returns what to keep of the panel, or
    None to have it halved, and it must see that the halving ends.
    """
    waiting = list(pairwise(edges))[::-1]
    settled: list[Panel] = []
    while waiting:
        low, high = waiting.pop()
        panel = settle(low, high, len(settled))
        if panel is None:
            middle = (low + high) / 2
            waiting += [(middle, high), (low, middle)]
        else:
            settled.append(panel)
    return settled
