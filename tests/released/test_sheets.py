"""Exercise sheets that were handed out can still be marked, whatever becomes of the marker's rules."""

import re
import shutil
from pathlib import Path

import click
import pytest

from tests.released.commands import printed, printed_json
from tests.released.pins import assert_honours, on_every, on_every_release, read

on_every_exercise = on_every("sheets/marks.json")


@pytest.fixture(autouse=True)
def teachers_computer(release, desk):
    shutil.copytree(release / "sheets", desk, dirs_exist_ok=True)
    shutil.move("issued", Path(click.get_app_dir("castig"), "issued"))


def entries(marking):
    return [(step["id"], step["entry"]) for step in marking["steps"]]


def marked(file, pinned, *options):
    """Today's marking of a sheet, which must be read as the same variant with the same entries."""
    today = printed_json("castig", "mark", file, *options)
    identity = ("student", "exercise", "fingerprint", "seed")
    assert [today[key] for key in identity] == [pinned[key] for key in identity]
    assert entries(today) == entries(pinned)
    assert pinned.keys() <= today.keys() and pinned["steps"][0].keys() <= today["steps"][0].keys()
    return today


@on_every_exercise
def test_a_key_scores_full_marks(name, pinned):
    today = marked(f"{name}-key.xlsx", pinned["key"])
    assert (today["score"], {step["verdict"] for step in today["steps"]}) == (1, {"right"})


@on_every_exercise
def test_a_blank_scores_nothing(name, pinned):
    today = marked(f"{name}-blank.xlsx", pinned["blank"])
    assert (today["score"], {step["verdict"] for step in today["steps"]}) == (0, {"blank"})


@on_every_exercise
def test_a_sheet_with_one_wrong_entry_scores_in_between(name, pinned):
    for copy in pinned.keys() & {"filled", "marked"}:
        assert 0 < marked(f"{name}-{copy}.xlsx", pinned[copy])["score"] < 1


@on_every_release
def test_typed_steps_are_marked_on_another_computer_from_the_authors_file(release):
    shutil.rmtree(click.get_app_dir("castig"))
    pinned = read(release, "sheets/marks.json")["own-typed"]
    assert marked("own-typed-key.xlsx", pinned["key"], "--exercise", pinned["exercise"])["score"] == 1


def key_made_today(pinned):
    places = ("-o", "blank.xlsx", "--key", "key.xlsx")
    if "class" in pinned:
        places = ("--class", pinned["class"], "-o", "blanks", "--key", "keys")
    printed("castig", "worksheet", pinned["exercise"], "--seed", pinned["seed"], *places)
    key = printed_json("castig", "mark", places[-1])
    return key[0] if "class" in pinned else key


def values(marking):
    return [
        [step, float(entry) if re.fullmatch(r"-?[\d.]+(e[-+]?\d+)?", entry) else entry]
        for step, entry in entries(marking)
    ]


@on_every_exercise
def test_a_seed_gives_the_variant_that_it_gave(name, pinned):
    today = key_made_today(pinned)
    assert today["seed"] == pinned["key"]["seed"]
    # A key is written to six figures.
    assert_honours(values(today), values(pinned["key"]), tolerance=2e-5)


@on_every_release
def test_a_printed_key_is_that_of_its_seed(release):
    page = Path("truss-key.html").read_text(encoding="utf-8")
    on_paper = map(float, re.findall(r"</span>(-?[\d.]+)</td>", page))
    today = key_made_today(read(release, "sheets/marks.json")["truss"])
    assert sorted(value for _, value in values(today)) == pytest.approx(sorted(on_paper), rel=2e-5)
