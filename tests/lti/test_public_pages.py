"""The calculator, the API and practice, with no LMS."""

import datetime
import io
import json
import re
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

from castig_xl.cli import castig
from castig_xl.examples import EXAMPLES
from castig_xl.exercises import library
from tests.lti.answers import NUMERIC, key_of, listed, practice_seed, with_last_wrong
from tests.lti.clients import Page

CASES = Path(__file__).parents[1] / "data" / "cases"
# The end of a bar moves by PL/EA = 10 × 2 / 1000.
BAR = [
    *(["Nodes"], ["node", "x"], ["A", 0], ["B", 2], []),
    *(["Members"], ["member", "from", "to", "EA"], ["AB", "A", "B", 1000], []),
    *(["Supports"], ["node", "type"], ["A", "pin"], []),
    *(["Loads"], ["node", "Fx", "case"], ["B", 4, "dead"], ["B", 6, "live"], []),
    *(["Find"], ["name", "quantity", "node", "direction"], ["u", "deflection", "B", "x"]),
]
BAR_CSV = "\n".join(",".join(map(str, row)) for row in BAR)


def workbook_of(rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


def changed(row, cells):
    return [*BAR[:row], cells, *BAR[row + 1 :]]


def test_the_api_takes_every_form(site):
    requests = [
        {"data": BAR_CSV, "content_type": "text/csv"},
        {"data": BAR_CSV.encode("utf-16"), "content_type": "text/csv"},
        {"data": workbook_of(BAR), "content_type": "application/octet-stream"},
        {"data": {"file": (io.BytesIO(workbook_of(BAR)), "bar.xlsx")}},
        {"json": BAR},
        {"json": {"rows": BAR}},
        {"json": {"sheets": [{"name": "One", "rows": BAR[:5]}, {"name": "Two", "rows": BAR[5:]}]}},
    ]
    for request in requests:
        assert site.http.post("/api/solve", **request).json["answers"] == {"u": pytest.approx(0.02)}
    assert site.http.post("/api/solve?case=live", json=BAR).json["axial"] == {"AB": pytest.approx(6)}


@pytest.mark.parametrize(
    "name", ["truss-aluminium", "beam-propped", "refused-mechanism", "refused-unknown-node"]
)
def test_the_api_says_what_the_command_line_says(site, name):
    file = CASES / f"{name}.csv"
    printed = CliRunner().invoke(castig, ["solve", str(file), "--json"])
    response = site.http.post("/api/solve", data=file.read_bytes(), content_type="text/csv")
    if name.startswith("refused"):
        assert (response.status_code, response.json["error"]) == (422, printed.stderr.strip())
    else:
        assert response.json == json.loads(printed.stdout)


def test_an_error_points_at_its_cell(site):
    [problem] = site.http.post("/api/solve", json=changed(7, ["AB", "A", "C", 1000])).json["problems"]
    assert (problem["table"], problem["row"], problem["column"]) == ("Members", 7, 2)


@pytest.mark.parametrize(
    "body",
    [
        "",
        "{",
        "5",
        "[5]",
        "[[[]]]",
        '[[{"a": 1}]]',
        '{"sheets": []}',
        '{"sheets": [5]}',
        '[["\\ud800"]]',
        "[" * 100_000,
    ]
    + [
        json.dumps(BAR).replace("1000", number)
        for number in ("NaN", "1e999", "9" * 5000, "true", '"9^9^9^9"')
    ],
    ids=lambda body: str(len(body)),
)
def test_bad_json_gets_a_message(site, body):
    response = site.http.post("/api/solve", data=body, content_type="application/json")
    assert (response.status_code in (400, 422), bool(response.json["error"])) == (True, True)


def test_limits_on_size_and_rate(site):
    large = site.http.post("/api/solve", data=b" " * (2 * 2**20 + 1), content_type="text/csv")
    assert (large.status_code, "2 MB" in large.json["error"]) == (413, True)
    site.configure(max_members=3, solves_per_minute=2)
    truss = {"data": (CASES / "truss-aluminium.csv").read_bytes(), "content_type": "text/csv"}
    assert "7 members, and this server takes up to 3" in site.http.post("/api/solve", **truss).json["error"]
    responses = [site.http.post("/api/solve", json=BAR) for _ in range(2)]
    assert [response.status_code for response in responses] == [200, 429]
    assert responses[1].headers["Retry-After"] == "30"
    assert (
        site.http.post("/api/solve", json=BAR, environ_base={"REMOTE_ADDR": "127.0.0.2"}).status_code == 200
    )


def test_an_operator_can_require_a_launch(site, lms):
    site.configure(require_launch=True)
    assert {site.http.get(path).status_code for path in ("/", "/practice", f"/practice/{NUMERIC}")} == {403}
    for path in ("/api/solve", "/calculator/results", "/calculator/workbook"):
        assert site.http.post(path, json=BAR).status_code == 403
        assert site.http.post(path, json=BAR, headers={"Authorization": "Bearer guess"}).status_code == 403
    client = site.client()
    assert client.open(lms, lms.enrol("5"), lms.add_link({"exercise": "calculator"})).status == 200
    assert (
        site.http.post(
            "/api/solve", json=BAR, headers={"Authorization": f"Bearer {client.token}"}
        ).status_code
        == 200
    )


@pytest.mark.parametrize("cell", ["#N/A", "=1+1", datetime.date(2024, 1, 2), datetime.time(1, 2)])
def test_a_faulty_cell_is_still_one_after_a_trip_through_the_grid(site, cell):
    file = (io.BytesIO(workbook_of(changed(15, ["B", cell, "dead"]))), "bar.xlsx")
    grid = site.http.post("/calculator/cells", data={"file": file}).json
    [problem] = site.http.post("/calculator/results", json=grid).json["problems"]
    assert (problem["row"], problem["column"]) == (15, 1)


def test_results_and_downloads_keep_names_as_text(site):
    rows = changed(7, ["=<img src=x>", "A", "B", 1000])
    results = site.http.post("/calculator/results?case=gone", json=rows).json
    assert (results["cases"], results["shown"]) == (["dead", "live"], None)
    report = site.http.post("/calculator/report", json=rows)
    assert report.headers["Content-Disposition"].startswith("attachment")
    for html in (results["html"], report.text):
        assert ("&lt;img" in html, "<img" in html) == (True, False)
    book = site.http.post("/calculator/workbook", json=rows).data
    assert site.http.post("/api/solve", data=book).json["axial"] == {"=<img src=x>": pytest.approx(10)}


def assert_needs_nothing_inline(html):
    assert not re.search(
        r"<style|<script(?![^>]* src=\"/)|<[^>]* (style|on\w+)=|(src|href)=\"(https?:)?//", html
    )


@pytest.mark.slow
def test_every_example_solves(site):
    for name in EXAMPLES:
        grid = site.http.post("/calculator/example", data={"name": name}).json
        html = site.http.post("/calculator/results", json=grid).json["html"]
        assert "<svg" in html
        assert_needs_nothing_inline(html)


@pytest.mark.slow
def test_every_exercise_can_be_answered_in_its_form(site):
    index = site.http.get("/practice").text
    for exercise in library():
        assert f'"/practice/{exercise.name}"' in index
        seed = practice_seed(site, exercise.name, 7)
        key = key_of(exercise, seed)
        page = site.client().post(f"/practice/{exercise.name}/submit", {"seed": seed} | key)
        assert "Score: 100%" in page.text, exercise.name
        assert_needs_nothing_inline(page.html)
        assert page.fields.keys() - {"seed"} <= key.keys()


def test_practice_gives_feedback_and_the_solution(site):
    page = Page(site.http.get(f"/practice/{NUMERIC}", follow_redirects=True))
    key = key_of(listed(NUMERIC), int(page.fields["seed"]))
    form = page.fields | with_last_wrong(key)
    assert "Not right" in site.client().post(f"/practice/{NUMERIC}/submit", form).text
    assert (
        f"Answer: {list(key.values())[-1]}" in site.client().post(f"/practice/{NUMERIC}/solution", form).text
    )
    assert site.http.get("/practice/nothing").status_code == 404


def test_the_solution_releases_the_students_own_redundant(site):
    form = {"seed": practice_seed(site, "beam-settlement"), "entry:choice:1": "Ay"}
    page = site.client().post("/practice/beam-settlement/solution", form)
    assert "X1, the reaction y at A" in page.text


@pytest.mark.parametrize("path", ["/", "/practice", "/healthz", "/lti/jwks", "/lti/launch", "/missing"])
def test_every_response_is_locked_down(site, path):
    headers = site.http.get(path).headers
    assert headers["Content-Security-Policy"].startswith(
        "default-src 'none'; script-src 'self'; style-src 'self';"
    )
    assert (headers["X-Content-Type-Options"], headers["Cache-Control"]) == ("nosniff", "no-store")


def test_a_doubt_withholds_the_answers_and_points_at_its_cell(site):
    pushed = [*BAR[:6], [*BAR[6], "type"], [*BAR[7], "tie"], *BAR[8:15], ["B", -14, "dead"], *BAR[16:]]
    for path in ("/api/solve", "/calculator/results", "/calculator/report", "/calculator/workbook"):
        [problem] = site.http.post(path, json=pushed).json["problems"]
        assert (problem["table"], problem["row"], problem["column"]) == ("Members", 7, 4)
    accepted = [*pushed, [], ["Options"], ["option", "value"], ["accept", "tie"]]
    assert site.http.post("/api/solve", json=accepted).json["answers"] == {"u": pytest.approx(-8 * 2 / 1000)}


def test_a_hidden_sheet_is_still_hidden_after_a_trip_through_the_grid(site):
    book, file = openpyxl.load_workbook(io.BytesIO(workbook_of(BAR))), io.BytesIO()
    hidden = book.create_sheet("Loads_old")
    hidden.sheet_state = "hidden"
    for row in (["Loads"], ["node", "Fx"], ["B", 500]):
        hidden.append(row)
    book.save(file)
    grid = site.http.post("/calculator/cells?name=bar.xlsx", data=file.getvalue()).json
    assert site.http.post("/api/solve", json=grid).json["axial"] == {"AB": pytest.approx(10)}
