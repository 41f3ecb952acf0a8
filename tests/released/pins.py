"""The releases' folders, and what it means to honour a result that one of them gave."""

import json
import re
from pathlib import Path

import pytest
import sympy

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/names.json"))
assert RELEASES, "no release is pinned"

on_every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)

# Keys whose values are wording, which may change.
_WORDING = {"assumptions", "description", "error", "errors", "message", "notes", "title", "warnings"}
_FAILURE = "#CASTIG"


def read(release, name):
    return json.loads((release / name).read_text(encoding="utf-8"))


def on_every(file, section=None, named_by=None):
    """Run a test with `release`, `name` and `pinned` for each entry of a file, or of a section of it."""
    cases = []
    for release in RELEASES:
        entries = read(release, file)[section] if section else read(release, file)
        named = [(entry[named_by], entry) for entry in entries] if named_by else entries.items()
        cases += [pytest.param(release, name, entry, id=f"{release.name}-{name}") for name, entry in named]
    return pytest.mark.parametrize(("release", "name", "pinned"), cases)


def tolerance_of(name):
    """Sizing stops near its optimum, at a point that depends on the machine's rounding."""
    return 1e-3 if re.search(r"(\b|_)size\b", name.lower()) else 1e-8


def in_order(pinned, today):
    """Whether `today` has all of `pinned` in the same order, whatever lies between."""
    return [each for each in today if each in pinned] == list(pinned)


def assert_honours(today, pinned, tolerance=1e-8):
    """A pinned key that begins with a dot is an attribute, and {"sympy": text} is a SymPy expression."""
    rounding = 1e-12 * max(map(abs, _numbers(pinned)), default=0)

    def compare(new, old, where):
        fault = f"{where} was {old!r}, and is {new!r}"
        if isinstance(old, dict) and "sympy" in old:
            assert isinstance(new, sympy.Expr) and _same_closed_form(str(new), old["sympy"]), fault
        elif isinstance(old, dict):
            for key, value in old.items():
                is_attribute = key.startswith(".")
                assert hasattr(new, key[1:]) if is_attribute else key in new, f"{where} has lost {key}"
                found = getattr(new, key[1:]) if is_attribute else new[key]
                if key.lstrip(".") in _WORDING:
                    assert isinstance(found, str if isinstance(value, str) else list | tuple), fault
                    assert found or not value, f"{where} no longer has any {key}"
                else:
                    compare(found, value, f"{where}[{key}]")
        elif isinstance(old, list):
            # Saved array formulas have a fixed size, so a table may not even grow.
            assert isinstance(new, list | tuple) and len(new) == len(old), fault
            for index, pair in enumerate(zip(new, old, strict=True)):
                compare(*pair, f"{where}[{index}]")
        elif isinstance(old, str):
            assert isinstance(new, str) and _same_text(new, old), fault
        elif _is_number(old):
            slack = rounding if abs(old) <= rounding else tolerance * abs(old)
            assert _is_number(new) and abs(new - old) <= slack, fault
        else:
            assert new is old, fault

    compare(today, pinned, "the result")


def _is_number(value):
    return isinstance(value, int | float) and not isinstance(value, bool)


def _numbers(pinned):
    if isinstance(pinned, dict | list):
        for each in pinned.values() if isinstance(pinned, dict) else pinned:
            yield from _numbers(each)
    elif _is_number(pinned):
        yield pinned


def _same_text(new, old):
    """A failure or a sentence may be reworded, but neither may become the other."""
    if old.startswith(_FAILURE) or old.endswith("."):
        return bool(new) and new.startswith(_FAILURE) == old.startswith(_FAILURE)
    return _same_closed_form(new, old)


def _same_closed_form(new, old):
    if new == old:
        return True
    names = set(re.findall(r"\b[A-Za-z]\w*\b(?!\()", f"{new} {old}")) - {"pi"}
    symbols = {name: sympy.Symbol(name, positive=True) for name in names}
    try:
        return sympy.simplify(sympy.sympify(new, symbols) - sympy.sympify(old, symbols)) == 0
    except (sympy.SympifyError, TypeError):  # a label, which must stay as it is
        return False
