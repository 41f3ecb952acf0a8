import datetime
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pytest
import sympy

from castig_xl.errors import CastigError, Place
from castig_xl.functions import cell_function, column, number, registry, sheet, table, text, value
from castig_xl.model.expression import symbol

NOT_AVAILABLE, SPILL = -2146826246, -2146826243  # as COM sends #N/A and #SPILL!


@pytest.fixture
def declare(monkeypatch):
    monkeypatch.setattr(registry, "_declared", {})

    def declared(body, closed_forms=False, **kinds):
        cell_function("CASTIG_TRIAL", "Help.", example=(), closed_forms=closed_forms, **kinds)(body)
        return registry._declared["CASTIG_TRIAL"]

    return declared


@pytest.fixture
def product(declare):
    return declare(lambda a, b=10: a * b, a=number("a"), b=number("b"))


def fails(result, *words):
    return isinstance(result, str) and result.startswith("#CASTIG ") and all(w in result for w in words)


@pytest.mark.parametrize("blank", [None, "", " ", [[None]], (("",),), []])
def test_a_blank_is_the_default_or_is_refused(product, blank):
    assert product(2, blank) == 20
    assert fails(product(blank, 2), "a is blank", "CASTIG_TRIAL(a, [b])")


@pytest.mark.parametrize(
    "two", [2, 2.0, " 2 ", "2,0", Decimal("2.00"), np.int64(2), [[2]], np.array([[2.0]])]
)
def test_a_number_in_any_dress(product, two):
    assert product(two, 0.5) == 1
    assert type(product(two, 0.5)) is float


@pytest.mark.parametrize(
    "bad",
    [
        "#N/A",
        "#DIV/0!",
        "#NAME?",
        "Err:502",
        NOT_AVAILABLE,
        SPILL,
        float("nan"),
        "inf",
        10**400,
        "x",
        True,
        {},
    ],
    ids=lambda bad: str(bad)[:12],
)
def test_an_error_is_neither_a_blank_nor_a_number(product, bad):
    assert fails(product(2, bad), "b: ")


def test_an_earlier_failure_is_passed_on_unchanged(declare):
    earlier = "#CASTIG Nodes!B3: no such thing."
    for kind in (number, text, column, table, sheet):
        assert declare(lambda a: 1, a=kind("a"))(earlier) == earlier


def test_names_are_text(declare):
    echo = declare(lambda name: name, name=text("name"))
    assert echo([1, 1.0, "1", 1.5, "=A1", "#1"]) == [["1"], ["1"], ["1"], ["1.5"], ["=A1"], ["#1"]]
    assert fails(echo(datetime.datetime(2026, 1, 2)), "name: ", "date")


def test_choices_ignore_case(declare):
    echo = declare(lambda name: name, name=text("name", ["N", "Vy"]))
    assert echo("vY") == "Vy"
    assert fails(echo("Q"), "N and Vy")


def test_ranges_map_in_their_own_shape(product):
    assert product([[1], [2]], 3) == [[3], [6]]
    assert product([[1, 2]], [[3, 4]]) == [[3, 8]]
    assert product([[1], [2]], [[3, 4]]) == [[3, 4], [6, 8]]
    assert fails(product([1, 2], [1, 2, 3]), "a is 2 × 1", "b is 3 × 1")
    assert fails(product([1] * 2000, [[1] * 2000]), "Select only")


def test_each_row_of_a_range_fails_alone(product):
    whole, empty, missing, broken, default = product([1, None, None, "#REF!", 5], [2, "", 2, 2, None])
    assert (whole, empty, default) == ([2], [""], [50])
    assert fails(missing[0], "blank")
    assert fails(broken[0], "#REF!")


def test_rows_stack_but_tables_do_not(declare):
    assert declare(lambda a: [[a, -a]], a=number("a"))([1, 2]) == [[1, -1], [2, -2]]
    assert fails(declare(lambda a: [[a], [a]], a=number("a"))([1, 2]), "gives a table")


def test_a_model_is_read_once_and_not_copied(declare):
    seen = []
    rows = [["Nodes", None], [1.0, "#N/A"]]
    function = declare(lambda model, a: a, model=sheet("model", read=seen.append), a=number("a"))
    assert function(rows, [1, 2, 3]) == [[1], [2], [3]]
    assert len(seen) == 1
    assert seen[0] is rows


def test_columns_and_tables(declare):
    echo = declare(lambda a: [a], a=column("a"))
    assert echo([[1], [""], ["w"]]) == echo([[1, None, "w"]]) == [[1, "", "w"]]
    assert fails(echo([[1, 2], [3, 4]]), "one column")
    assert fails(echo([1, SPILL]), "a: in row 2", "error")
    assert declare(lambda a: len(a[1]), a=table("a"))([[1, 2], [3]]) == 2


def test_repeated_ranges_skip_those_left_out(declare):
    count = declare(lambda *parts: len(parts), parts=sheet("parts"))
    assert count([[1, 2]], None, [[3, 4]]) == 2
    assert fails(count(), "CASTIG_TRIAL(parts, ...)")


def test_too_many_arguments(product):
    assert fails(product(1, 2, 3), "too many")


@pytest.mark.parametrize(
    ("returned", "expected"),
    [
        (np.float32(0.5), 0.5),
        (-0.0, 0.0),
        (2**40, 2.0**40),
        (sympy.Rational(1, 4), 0.25),
        (symbol("L") * 3, "3*L"),
        (np.arange(2), [[0.0], [1.0]]),
        ([["a", None, 1], [np.str_("b")]], [["a", "", 1.0], ["b", "", ""]]),
        ([True, False], [["yes"], ["no"]]),
        ([], "none"),
    ],
)
def test_results_are_plain(declare, returned, expected):
    assert repr(declare(lambda: returned)()) == repr(expected)


@pytest.mark.parametrize(
    "returned",
    [None, float("nan"), [[1, np.inf]], 1j, sympy.sqrt(-2), sympy.zoo, object(), "x" * 40000],
    ids=lambda returned: type(returned).__name__,
)
def test_what_no_cell_can_hold_is_a_failure(declare, returned):
    assert fails(declare(lambda: returned)())


def test_exceptions_become_text(declare):
    def refuse():
        raise CastigError("no such node.", Place("Members", "Members", 6, 2))

    assert declare(refuse)() == "#CASTIG Members!C7: no such node."
    assert fails(declare(lambda: [][0])(), "IndexError", "report")
    assert fails(declare(lambda: 1 / 0)(), "zero")


def test_form_chooses_how_a_closed_form_is_written(declare):
    function = declare(lambda a: sympy.Symbol(a) ** 2 / 8, closed_forms=True, a=value("a"))
    assert function("L") == "L**2/8"
    assert function("L", "Formula") == "=L^2/8"
    assert function("L", "latex") == r"\frac{L^{2}}{8}"
    assert fails(function("L", "html"), "form", "latex")


def test_a_parameter_without_a_kind_is_refused(declare):
    with pytest.raises(TypeError):
        declare(lambda a, b: a, a=number("a"))


def test_importing_the_functions_is_light():
    heavy = "{'sympy', 'flask', 'xlsxwriter', 'openpyxl'}"
    script = f"import sys, castig_xl.udfs; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
