"""The example in each rule's docstring is read as it says, and would not be without that rule."""

import inspect
import re
from typing import NamedTuple

import pytest

from castig_xl.reading import Sheet
from castig_xl.reading.locating import table_finding
from castig_xl.reading.problem_log import ProblemLog
from tests.reading.worksheets import cells

DECISIONS = {
    name: rules for name, rules in vars(table_finding).items() if name.isupper() and isinstance(rules, tuple)
}
RULES = [
    pytest.param(decision, rule, id=rule.__name__) for decision, rules in DECISIONS.items() for rule in rules
]


class Example(NamedTuple):
    sheets: list[Sheet]
    outcome: list[str]


def example_of(rule):
    """[sheet Name] or [hidden sheet Name] begins a sheet, and [Excel table Name at C1] places a table."""
    _, _, example = inspect.getdoc(rule).partition("\n\n")
    source, _, outcome = example.partition("\n=> ")
    sheets = [] if re.match(r"\[(hidden )?sheet", source) else [Sheet("", [])]
    for line in source.splitlines():
        if sheet := re.fullmatch(r"\[(hidden )?sheet (.+)\]", line):
            sheets.append(Sheet(sheet[2], [], hidden=bool(sheet[1])))
        elif table := re.fullmatch(r"\[Excel table (\w+) at ([A-Z])(\d)\]", line):
            sheets[-1].table_names[int(table[3]) - 1, ord(table[2]) - ord("A")] = table[1]
        else:
            sheets[-1].rows.extend(cells(line + "\n"))
    return Example(sheets, re.split(r";\s+", outcome))


def read(sheets):
    problems = ProblemLog()
    tables = table_finding.locate(sheets, problems)
    return [
        *(f"{table.title}({', '.join(table.columns)}) {len(table)}" for table in tables),
        *(f"error {problem.message}" for problem in problems.errors),
        *(f"{'doubt' if problem.doubt else 'warning'} {problem.message}" for problem in problems.warnings),
    ] or ["nothing"]


def agrees(said, found):
    """A message is quoted in part."""
    if message := re.fullmatch(r'(error|doubt|warning) "(.+)"', said):
        return found.startswith(message[1]) and message[2] in found
    return said == found


def comes_true(example):
    found = read(example.sheets)
    return len(found) == len(example.outcome) and all(map(agrees, example.outcome, found))


@pytest.mark.parametrize(("decision", "rule"), RULES)
def test_the_rule_decides_its_example(decision, rule, monkeypatch):
    assert comes_true(example_of(rule)), read(example_of(rule).sheets)
    others = tuple(other for other in DECISIONS[decision] if other is not rule)
    monkeypatch.setattr(table_finding, decision, others)
    assert not comes_true(example_of(rule)), "the example is read the same without the rule"


def test_the_method_names_every_list_of_rules():
    assert set(re.findall(r"\b[A-Z]+(?:_[A-Z]+)+\b", table_finding.__doc__)) == set(DECISIONS)


def test_every_rule_is_in_a_list():
    listed = {rule for rules in DECISIONS.values() for rule in rules}
    for module in {inspect.getmodule(rule) for rule in listed}:
        for name, function in inspect.getmembers(module, inspect.isfunction):
            assert function in listed or "\n=> " not in (inspect.getdoc(function) or ""), name
