"""Comparisons that the tests of the hand methods share."""

import pytest
import sympy

from castig_xl.reading import parse_expression


def assert_formula(found, expected):
    """`found` is a closed form or its text, and must be exact."""
    found = parse_expression(found).exact() if isinstance(found, str) else sympy.S(found)
    assert not found.has(sympy.Float), found
    assert sympy.simplify(sympy.expand_log(found - parse_expression(expected).exact(), force=True)) == 0, (
        found
    )


def assert_refused(result, *phrases):
    assert isinstance(result, str), result
    assert result.startswith("#CASTIG"), result
    assert "Unexpected" not in result
    for phrase in phrases:
        assert phrase in result


def close(expected, rel=1e-10):
    return pytest.approx(expected, rel=rel, abs=0 if expected else 1e-12)


def column(result):
    return [row[0] for row in result]
