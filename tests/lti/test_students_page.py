"""What the page of an exercise shows: the figure, typeset entries, hints, and the order of feedback."""

import json
import re

from sqlalchemy import update

from castig_xl.exercises import answer_key, find_exercise, hints, variant
from lti_app.storage.tables import Submission
from tests.lti.answers import practice_seed


class Practice:
    def __init__(self, site, name):
        self.client, self.name, self.seed = site.client(), name, practice_seed(site, name)
        self.sheet = variant(find_exercise(name), self.seed)

    def post(self, action, entries=None, **fields):
        typed = {f"entry:{step}": text for step, text in (entries or {}).items()}
        return self.client.post(f"/practice/{self.name}/{action}", {"seed": self.seed} | typed | fields)

    def draft(self, entries, **fields):
        return json.loads(self.post("draft", entries, **fields).html)


def two_slips(key):
    """A wrong force that is carried into its product, and a wrong answer."""
    doubled = {step: str(1.7 * float(key[step])) for step in key if re.search(r"(force|product v):AC", step)}
    return key | doubled | {list(key)[-1]: "98765"}


def remarks(page):
    return re.search(r'(?s)<section class="remarks".*?</section>', page.html)[0]


def test_feedback_leads_with_the_first_wrong_step_and_folds_what_follows(lms, join):
    ann = join("5", link=lms.add_link({"exercise": "truss-two-bars"}))
    page = ann.submit(two_slips(ann.key))
    before, _, folded = remarks(page).partition("<details>")
    assert re.search(r"(?s)Start here: <a[^>]*>N in AC</a>.*Also not right: <a[^>]*>Deflection", before)
    assert "Product for AC" in folded and "Product for AC" not in before
    [stored] = ann.work.submissions
    assert stored.marks["product v:AC"]["feedback"] not in page.html.replace(folded, "")
    assert [step for step, mark in stored.marks.items() if "first" in mark] == ["force:AC"]


def test_stored_marks_are_shown_as_they_are_with_or_without_the_newer_keys(site, lms, join):
    ann = join("5", link=lms.add_link({"exercise": "truss-two-bars"}))
    ann.submit(two_slips(ann.key))
    kept = ("label", "verdict", "marks", "out_of", "feedback", "mistake")
    marks = {step: {key: mark[key] for key in kept} for step, mark in ann.work.submissions[0].marks.items()}

    def shown():
        with site.tool.database.writing() as session:
            session.execute(update(Submission).values(marks=marks))
        return re.sub(r"<[^>]*>", "", remarks(ann.open()))

    marks["force:AC"]["feedback"] = "As it was said of L**2."
    assert "Start here: N in AC. As it was said of L²." in shown()
    marks["answer:v"]["first"] = True
    marks["force:AC"]["conventions"] = ["Compression is taken as positive."]
    assert "Start here: Deflection of C" in shown() and "Compression is taken as positive." in shown()


def test_a_declared_convention_is_kept_and_marked_by(lms, join):
    ann = join("5", link=lms.add_link({"exercise": "truss-two-bars"}))
    assert re.search(r'<details class="declarations">\s*<summary>My own origins and signs', ann.page.html)
    assert "selected" not in ann.page.html and "Work it out from my entries" in ann.page.text
    declared = {"entry:sign:N": "positive in compression"}
    assert "Fill in at least one step first" in ann.submit(declared).text
    assert '"positive in compression" selected' in ann.open().html

    # The key has tension positive, so its forces are now the wrong way round.
    assert "Not right" in ann.submit(ann.key | declared).text
    forces = {name: f"-({text})" for name, text in ann.key.items() if re.search(":(force|unit v):", name)}
    page = ann.submit(ann.key | forces | declared | {"entry:sense:Q": "no such option"})
    assert "Every step is right" in page.text and "positive in compression" in remarks(page)
    assert [name for name in ann.work.submissions[1].entries if name.startswith("s")] == ["sign:N"]


def test_each_step_has_a_folded_hint(site):
    practice = Practice(site, "truss-warren")
    page, steps = practice.post("submit"), practice.sheet.steps
    folds = re.findall(r'(?s)<tr class="hints">.*?<details>(.*?)</details>', page.html)
    assert len(folds) == 3 + 7 + 1  # one for each reaction, bar and answer
    assert sorted(re.findall(r'data-hint="([^"]+)"', "".join(folds))) == sorted(step.id for step in steps)
    assert hints(practice.sheet)["force:AD"][0] in page.text


def test_the_figure_and_the_hints_follow_the_students_redundant(site):
    practice, chosen = Practice(site, "beam-propped"), {"choice:1": "MB"}
    assert "X₁ is reaction y at A" in practice.post("submit").text
    assert "X₁ is reaction rz at B" in practice.post("submit", chosen).text
    assert practice.draft(chosen).keys() == {"choice:1"}
    usual, own = (practice.draft(entries, redraw="1")["redrawn"] for entries in ({}, chosen))
    assert "reaction rz at B" in own["figure"] and "reaction rz at B" in own["caption"]
    assert own["hints"]["rate 1:AB/M1"] != usual["hints"]["rate 1:AB/M1"]


def test_the_echo_and_the_key_are_typeset_and_the_authors_tables_are_not_shown(site):
    practice = Practice(site, "beam-propped")
    page = practice.post("solution", {"flexibility:1,1": "2L^3/EI"})
    assert re.search(r'class="reading">Read as <math[^>]*><mfrac>', page.html)
    formulas = [text for text in answer_key(practice.sheet).values() if re.search("[Lx]", text)]
    assert page.html.count('class="key">Answer: <math') == len(formulas) > 5
    assert not [text for text in ("**", "n*L", "m*w") if text in page.html]
    length = re.search(r"length (\dL)", practice.sheet.prompt)[1]
    assert f">{length}</td>" in re.search(r'(?s)<details class="in-words">.*?</details>', page.html)[0]


def test_an_echo_has_engineering_exponents_and_an_unreadable_entry_stays_text(site):
    notes = Practice(site, "truss-two-bars").draft({"force:AC": "3.5e8", "force:BC": "<img src=x>"})
    assert notes["force:AC"]["html"] == "Read as 350 × 10⁶ kN"
    assert notes["force:BC"]["unreadable"] and "<" not in notes["force:BC"]["html"]
