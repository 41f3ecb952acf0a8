"""Workbooks that a release wrote still solve, and their formulas still calculate."""

import re

import openpyxl
import pytest

from castig_xl import udfs
from tests.released.commands import printed, printed_json
from tests.released.pins import assert_honours, on_every, on_every_release

on_both_hosts = pytest.mark.parametrize("host", ["excel", "calc"])


def formulas(book):
    for sheet in book:
        for row in sheet.iter_rows():
            yield from (cell for cell in row if cell.data_type == "f")


def values(cells, blank=None):
    return [[blank if cell.value is None else cell.value for cell in row] for row in cells]


def prefixes(path):
    texts = [getattr(cell.value, "text", cell.value) for cell in formulas(openpyxl.load_workbook(path))]
    return {prefix for text in texts for prefix in re.findall(r"([\w.]*)CASTIG_\w+\(", text)}


@on_every("workbooks/answers.json")
def test_a_workbook_solves_to_its_answers(release, name, pinned):
    assert_honours(printed_json("castig", "solve", release / "workbooks" / name), pinned)


@on_every_release
@on_both_hosts
def test_a_starters_formulas_give_what_it_has_stored(release, host):
    path = release / "workbooks" / f"starter-{host}.xlsx"
    book, stored = openpyxl.load_workbook(path), openpyxl.load_workbook(path, data_only=True)
    [(sheet, area)] = book.defined_names["model"].destinations
    model = values(stored[sheet][area])
    arrays = [cell for cell in formulas(book) if hasattr(cell.value, "ref")]
    assert arrays
    for cell in arrays:
        page = stored[cell.parent.title]
        name, addresses = re.fullmatch(r"=[\w.]*(CASTIG_\w+)\(model(.*)\)", cell.value.text).groups()
        arguments = [page[address].value for address in addresses.split(",")[1:]]
        assert_honours(getattr(udfs, name)(model, *arguments), values(page[cell.value.ref], blank=""))
    answers = [
        cell
        for cell in formulas(book)
        if cell not in arrays and re.search(r"INDEX\([\w.]*CASTIG_FIND", cell.value)
    ]
    shown = [stored[cell.parent.title][cell.coordinate].value for cell in answers]
    found = [each for row in udfs.CASTIG_FIND(model) for each in row]
    assert_honours(found, [each for each in shown if each not in (None, "")])


@on_every_release
@on_both_hosts
def test_a_host_knows_the_functions_by_the_same_names(release, host, desk):
    printed("castig", "new", "truss", "today.xlsx", "--for", host)
    assert prefixes("today.xlsx") == prefixes(release / "workbooks" / f"starter-{host}.xlsx")
