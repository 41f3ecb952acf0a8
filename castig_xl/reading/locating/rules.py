"""How a decision is made from an ordered list of rules.

A rule is a function that gives its answer, or None where it has nothing to say. Its docstring ends with a
sheet in CSV and, after "=>", all that is read from that sheet: each table with its columns and its number of
rows, and some words of each error, doubt and warning. The tests run every example, and check that it
comes out otherwise without its rule.
"""

from collections.abc import Callable, Sequence
from typing import TypeVar

Subject = TypeVar("Subject")
Answer = TypeVar("Answer")
Rules = Sequence[Callable[[Subject], Answer | None]]


def decide(rules: Rules[Subject, Answer], subject: Subject, otherwise: Answer) -> Answer:
    """The answer of the first rule that has one."""
    for rule in rules:
        answer = rule(subject)
        if answer is not None:
            return answer
    return otherwise
