"""What must hold for every declared function."""

import re
from pathlib import Path

import pytest

from castig_xl import udfs
from castig_xl.functions import cell_functions
from castig_xl.hosts import reference
from tests.functions.examples import assert_same, held_arguments

# The reserved identifiers of the VBA language specification, [MS-VBAL] 3.3.5.2.
VBA_WORDS = """
abs addressof and any array as attribute boolean byref byte byval call case cbool cbyte ccur cdate cdbl cdec
cdecl cint circle clng clnglng clngptr close const csng cstr currency cvar cverr date debug decimal declare
defbool defbyte defcur defdate defdbl defdec defint deflng deflnglng deflngptr defobj defsng defstr defvar
dim do doevents double each else elseif empty end endif enum eqv erase event exit false fix for friend
function get global gosub goto if imp implements in input inputb int integer is lbound len lenb let like
lineinput lock long longlong longptr loop lset me mod new next not nothing null on open option optional or
paramarray preserve print private pset public put raiseevent redim rem resume return rset scale seek select
set sgn shared single spc static stop string sub tab then to true type typeof ubound unlock until variant
wend while with withevents write xor
"""
# The wrappers use these themselves, and xlwings fills in an argument named "caller".
WRAPPER_WORDS = "activeworkbook application argsarray caller err range thisworkbook xlpy"

every_function = pytest.mark.parametrize("function", cell_functions().values(), ids=list(cell_functions()))


@every_function
def test_names_and_help_suit_excel(function):
    assert re.fullmatch(r"CASTIG(_[A-Z0-9]+)+", function.name)
    names = [each.name.lower() for each in function.arguments]
    assert all(re.fullmatch(r"[a-z][a-z0-9_]*", name) for name in names)
    assert len(set(names)) == len(names)
    assert not set(names) & {*VBA_WORDS.split(), *WRAPPER_WORDS.split(), *map(str.lower, cell_functions())}
    assert len(",".join(names)) < 255
    if any(each.repeats for each in function.arguments):
        assert "k" not in names  # the wrapper's loop counter
        assert not any(each.optional for each in function.arguments)
    for help in [function.help, *(each.kind.help for each in function.arguments)]:
        assert 0 < len(help) <= 255, help


@every_function
def test_the_example_runs_by_position_and_by_name(function):
    udf, arguments = getattr(udfs, function.name), held_arguments(function)
    named = {each.name: given for each, given in zip(function.arguments, arguments, strict=False)}
    repeats = any(each.repeats for each in function.arguments)
    assert_same(udf(*arguments) if repeats else udf(**named), function(*arguments))


@every_function
def test_an_error_in_any_argument_is_a_failure(function):
    arguments = held_arguments(function)
    arguments += [None] * (len(function.arguments) - len(arguments))
    for position in range(len(arguments)):
        result = function(*arguments[:position], "#N/A", *arguments[position + 1 :])
        while isinstance(result, list):
            result = result[0]
        assert result.startswith("#CASTIG")
        assert "#N/A" in result


@pytest.mark.sweep
@every_function
def test_an_odd_value_in_any_argument_is_never_an_unexpected_fault(function):
    arguments = held_arguments(function)
    arguments += [None] * (len(function.arguments) - len(arguments))
    for position in range(len(arguments)):
        for odd in (0, -1, "what?", None):
            result = function(*arguments[:position], odd, *arguments[position + 1 :])
            assert "#CASTIG Unexpected" not in str(result), (function.argument_at(position).name, odd)


def test_the_reference_page_is_current():
    page = Path(__file__).parents[2] / "docs" / "functions.md"
    current = page.read_text(encoding="utf-8") == reference.page()
    assert current, "run: python -m castig_xl.hosts.reference docs/functions.md"
