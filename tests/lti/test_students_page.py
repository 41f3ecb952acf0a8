"""What the page of an exercise shows: the figure, typeset entries, hints, and the order of feedback."""

import json
import re

from sqlalchemy import update

from castig_xl.exercises import answer_key, find_exercise, hints, variant
from lti_app.storage.tables import Submission
from tests.lti.answers import practice_seed

SEED = {"seed": "1"}


def posted(entries):
    return SEED | {f"entry:{step}": text for step, text in entries.items()}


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


def test_each_step_has_a_folded_hint(site):
    seed = practice_seed(site, "truss-warren")
    sheet = variant(find_exercise("truss-warren"), seed)
    page = site.client().post("/practice/truss-warren/submit", {"seed": seed})
    folds = re.findall(r'(?s)<tr class="hints">.*?<details>(.*?)</details>', page.html)
    assert len(folds) == 3 + 7 + 1  # one for each reaction, bar and answer
    assert sorted(re.findall(r'data-hint="([^"]+)"', "".join(folds))) == sorted(s.id for s in sheet.steps)
    assert hints(sheet)["force:AD"][0] in page.text


def test_the_figure_and_the_hints_follow_the_students_redundant(site):
    chosen, client = posted({"choice:1": "MB"}), site.client()
    assert "X₁ is reaction y at A" in client.post("/practice/beam-propped/submit", SEED).text
    assert "X₁ is reaction rz at B" in client.post("/practice/beam-propped/submit", chosen).text
    assert json.loads(client.post("/practice/beam-propped/draft", chosen).html).keys() == {"choice:1"}
    redrawn = json.loads(client.post("/practice/beam-propped/draft", chosen | {"redraw": "1"}).html)[
        "redrawn"
    ]
    assert "reaction rz at B" in redrawn["figure"] and "reaction rz at B" in redrawn["caption"]
    assert (
        redrawn["hints"]["rate 1:AB/M1"]
        not in hints(variant(find_exercise("beam-propped"), 1))["rate 1:AB/M1"]
    )


def test_the_echo_and_the_key_are_typeset_and_the_authors_tables_are_not_shown(site):
    page = site.client().post("/practice/beam-propped/solution", posted({"flexibility:1,1": "2L^3/EI"}))
    assert re.search(r'class="reading">Read as <math[^>]*><mfrac>', page.html)
    key = answer_key(variant(find_exercise("beam-propped"), 1))
    assert page.html.count('class="key">Answer: <math') == sum(
        "L" in t or "x" in t.split()[0] for t in key.values()
    )
    assert not [text for text in ("**", "n*L", "m*w") if text in page.html]
    assert re.search(r"(?s)<details class=\"in-words\">.*6L.*?</details>", page.html)


def test_an_echo_has_engineering_exponents_and_an_unreadable_entry_stays_text(site):
    entries = posted({"force:AC": "3.5e8", "force:BC": "<img src=x>"})
    notes = json.loads(site.client().post("/practice/truss-two-bars/draft", entries).html)
    assert notes["force:AC"]["html"] == "Read as 350 × 10⁶ kN"
    assert notes["force:BC"]["unreadable"] and "<" not in notes["force:BC"]["html"]
