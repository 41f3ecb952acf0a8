"""The first line of CASTIG_CHECK counts the warnings of every case."""

from castig_xl import udfs
from tests.worksheets import rows_of

# Euler's load is π².
STRUT = """Nodes|node,x,y|A,0,0|B,0,1
    Members|member,from,to,type,EA,EI|AB,A,B,{kind},1e6,1
    Supports|node,type|A,pin|B,x
    Loads|case,node,Fy|{loads}
"""


def check(loads, more="", kind="beam"):
    return [line for (line,) in udfs.CASTIG_CHECK(rows_of(STRUT.format(loads=loads, kind=kind) + more))]


def test_a_sound_model_is_ok():
    assert check("dead,B,-0.5")[0].startswith("OK. A plane model")


def test_a_warning_of_one_case_counts_though_all_together_have_none():
    first, warning, *_ = check("dead,B,-2|wind,B,2")
    assert first.startswith("1 warning. ")
    assert warning.startswith("Warning: ") and '"dead" is at most 4.93' in warning


def test_a_warning_of_a_combination_counts_though_nothing_asks_for_it():
    first, warning, *_ = check("dead,B,-0.5", "Combinations|combination,case,factor|ULS,dead,4")
    assert first.startswith("1 warning. ") and '"ULS" is at most 4.93' in warning


def test_the_count_is_that_of_the_lines():
    lines = check("dead,B,-2", "Find|name,quantity,member,case|N,N,AB,dead")
    lines = [line for line in lines if "warning" in line.lower()]
    assert lines[0].startswith(f"{len(lines) - 1} warning")


def test_a_case_that_is_withheld_is_a_warning_while_another_is_sound():
    question = "Find|name,quantity,member,case|N,N,AB,wind"
    first, *rest = check("dead,B,0.1|wind,B,-0.5", question, kind="tie")
    warnings = [line for line in rest if "compression" in line]
    assert first.startswith(f"{sum(line.startswith('Warning: ') for line in rest)} warnings. ")
    assert ["under all loads together" in warnings[0], "under wind" in warnings[1]] == [True, True]
    assert all(line.startswith("Warning: ") and "accept, tie" in line for line in warnings)
    assert rest[-1].startswith("Equilibrium holds")


def test_it_is_an_error_when_every_case_is_withheld():
    (line,) = check("wind,B,-0.5", kind="tie")
    assert line.startswith("#CASTIG") and "compression" in line
