"""Programs written against a release still run."""

import inspect
from importlib import import_module
from pkgutil import resolve_name

import pytest

import castig_xl
from castig_xl.output.report import report_fragment, report_html, stylesheet
from tests.released.pins import assert_honours, on_every, on_every_release, read, tolerance_of


@on_every("names.json", "exports")
def test_a_module_exports_its_names(release, name, pinned):
    module = import_module(name)
    assert [each for each in pinned if not (each in module.__all__ and hasattr(module, each))] == []


@on_every("names.json", "classes")
def test_a_class_keeps_its_bases(release, name, pinned):
    assert set(map(resolve_name, pinned)) <= set(inspect.getmro(resolve_name(name)))


@on_every("names.json", "signatures")
def test_a_signature_gains_only_optional_trailing_arguments(release, name, pinned):
    parameters = inspect.signature(resolve_name(name)).parameters.values()
    today = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    kept, added = today[: len(pinned)], today[len(pinned) :]
    assert len(kept) == len(pinned)
    for new, old in zip(kept, pinned, strict=True):
        assert new.kind in (new.POSITIONAL_OR_KEYWORD, new.VAR_POSITIONAL)
        # One that was required may have become optional.
        assert old in (str(new), str(new.replace(default=new.empty)))
    assert [each for each in added if each.default is each.empty and not str(each).startswith("*")] == []


@on_every("calls.json", named_by="name")
def test_a_call_gives_what_it_gave(release, name, pinned):
    def argument(given):
        is_model = isinstance(given, dict) and "solved" in given
        return castig_xl.solve(release / "models" / given["solved"]) if is_model else given

    def call():
        arguments = list(map(argument, pinned["arguments"]))
        if not name.startswith("castig_xl:Analysis."):
            return resolve_name(name)(*arguments)
        member = getattr(arguments[0], name.rpartition(".")[2])
        return member(*arguments[1:]) if _has_signature(release, name) else member

    if "raises" in pinned:
        with pytest.raises(resolve_name(pinned["raises"])):
            call()
    else:
        assert_honours(call(), pinned["result"], tolerance_of(name))


def _has_signature(release, name):
    return name in read(release, "names.json")["signatures"]


@on_every_release
def test_the_report_is_written_as_the_manual_showed(release):
    solution = castig_xl.solve(release / "models" / "truss-aluminium.csv").solution
    page = report_html(solution, title="Tutorial 3")
    assert "<title>Tutorial 3</title>" in page
    assert stylesheet() in page and ".castig-report" in stylesheet()
    assert 'class="castig-report"' in report_fragment(solution)
