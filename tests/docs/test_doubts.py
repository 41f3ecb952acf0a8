"""The example in docs/doubts.md gives what the page says, and the page lists every doubt."""

import csv
import re

import pytest

import castig_xl
from castig_xl.doubts import Doubt
from tests.docs.pages import blocks, code_spans, sections, tables

SECTIONS = sections("doubts.md")
EXAMPLE = SECTIONS["Accepting a doubt"]


def sag_in_mm(text):
    return 1000 * castig_xl.solve(list(csv.reader(text.splitlines()))).answers["sag"]


def test_the_example():
    (_, beam), (_, options) = blocks(EXAMPLE, "csv")
    with pytest.raises(
        castig_xl.CastigError, match=re.escape(re.search(r"^> (.*)", EXAMPLE, re.MULTILINE)[1])
    ):
        sag_in_mm(beam)
    found = [sag_in_mm(beam.replace("Iy [cm^4],Iz", "Iz [cm^4],Iy")), sag_in_mm(f"{beam}\n{options}")]
    assert found == pytest.approx([5e3 * 8 * 6**4 / (384 * 210e6 * each) for each in (8356e-8, 604e-8)])
    assert [f"{value:.5g}" for value in found] == re.findall(r"\*\*(\S+) mm\*\*", EXAMPLE)


def test_every_doubt_is_listed():
    (listed,) = tables(SECTIONS["The doubts"])
    assert {word for first, _ in listed for word in code_spans(first)} == set(Doubt)
