"""Practice and trials never show the numbers of graded work."""

from urllib.parse import parse_qs, urlsplit

import pytest
from sqlalchemy import update

from castig_xl.exercises import library
from castig_xl.exercises.instance import instance_of
from lti_app.storage.tables import Work
from tests.lti.answers import NUMERIC, key_of, listed, practice_seed, with_last_wrong

ACTIONS = ("draft", "submit", "worksheet", "upload", "solution")


def seed_in(response):
    assert response.status_code == 303
    return int(parse_qs(urlsplit(response.headers["Location"]).query)["seed"][0])


def twin_of(exercise, seed):
    """A seed that a practice address takes, and that draws the same values."""
    values = instance_of(exercise, seed).values
    return next(
        small
        for small in range(1, 1_000_000)
        if all(each.draw(small, 0) == values[each.symbol] for each in exercise.parameters if each.varies)
    )


@pytest.mark.slow
@pytest.mark.parametrize("exercise", library(), ids=lambda exercise: exercise.name)
def test_neither_new_numbers_nor_a_sweep_of_seeds_shows_a_graded_variant(site, link, join, exercise):
    link.custom["exercise"], address = exercise.name, f"/practice/{exercise.name}"
    students = [join(id) for id in ("5", "6")]
    shown = {seed_in(site.http.post(f"{address}/new")) for _ in range(6)}
    # With few variants, the sweep meets the students' own. With many, go straight to them.
    for seed in (*range(1, 13), *(twin_of(exercise, each.work.seed) for each in students)):
        response = site.http.get(f"{address}?seed={seed}")
        shown.add(seed if response.status_code == 200 else seed_in(response))
    keys = [key_of(exercise, seed) for seed in shown]
    assert [each.who[1].id for each in students if each.key in keys] == []


@pytest.mark.slow
def test_many_presses_show_all_of_practices_variants_and_none_of_a_class(site, link, join):
    link.custom["exercise"] = name = "arc-quarter"
    graded = {tuple(join(str(id)).key.values()) for id in range(20, 40)}
    seeds = {seed_in(site.http.post(f"/practice/{name}/new")) for _ in range(60)}
    shown = {tuple(key_of(listed(name), seed).values()) for seed in seeds}
    assert shown.isdisjoint(graded)
    assert len(shown) >= 6 and len(graded) >= 10


def test_a_graded_variant_is_not_shown_marked_or_downloaded_under_another_seed(site, join):
    ann = join("5")
    seed = twin_of(listed(NUMERIC), ann.work.seed)
    assert key_of(listed(NUMERIC), seed) == ann.key
    for action in ACTIONS:
        page = site.client().post(f"/practice/{NUMERIC}/{action}", {"seed": seed} | ann.key)
        assert (page.status, "kept for graded work" in page.text) == (409, True)
    instead = practice_seed(site, NUMERIC, seed)
    assert instead != seed and instead == practice_seed(site, NUMERIC, seed)
    assert practice_seed(site, NUMERIC, instead) == instead


def test_the_last_practice_seed_leads_to_a_page(site):
    assert site.http.get(f"/practice/{NUMERIC}?seed=999999", follow_redirects=True).status_code == 200


def test_a_guest_cannot_try_a_graded_variant_but_a_teacher_can(join):
    ann, guest, teacher = join("5"), join("8", "Mentor"), join("3", "Instructor")
    form = {"seed": twin_of(listed(NUMERIC), ann.work.seed)} | ann.key
    assert {guest.client.post(f"/trial/{action}", form).status for action in ACTIONS} == {409}
    assert "Every step is right" in teacher.client.post("/trial/submit", form).text
    own = key_of(listed(NUMERIC), int(guest.page.fields["seed"]))
    assert "Every step is right" in guest.post("/trial/submit", **own).text


def test_stored_work_keeps_a_seed_that_practice_may_show(site, join):
    ann, seed = join("5"), practice_seed(site, NUMERIC)
    with site.tool.database.writing() as session:
        session.execute(update(Work).values(seed=seed))
    ann.open()
    assert "Every step is right" in ann.submit(key_of(listed(NUMERIC), seed)).text
    assert ann.work.seed == seed


@pytest.mark.slow
def test_new_numbers_after_a_solution_have_forces_that_the_student_has_not_had(link, join):
    # Its load has six values, of which four are kept for graded work.
    link.custom |= {"exercise": "truss-dummy-load", "attempts": "1"}
    ann, teacher, forces = join("5"), join("3", "Instructor"), set()
    for _ in range(4):
        ann.open()
        forces.add(ann.key["entry:force:AC"])
        ann.submit(with_last_wrong(ann.key))
        assert "Worked solution" in ann.go("/work/solution").text
        teacher.go("/class/student", work=ann.work.id)
        teacher.post("/class/grant")
    assert len(forces) == 4
    ann.open()
    assert "Every step is right" in ann.submit(ann.key).text
