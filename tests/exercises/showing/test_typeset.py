"""Wording, entries and keys as MathML, and wording as plain text."""

import re
from xml.etree import ElementTree

import pytest

from castig_xl.exercises import answer_key, check_exercise, find_exercise, library, read_entries, variant
from castig_xl.exercises.showing.typeset import as_html, echo_html, key_html
from castig_xl.exercises.showing.wording import as_text, with_values
from tests.exercises.samples import ranged, written

LINEAR = {"mfrac": "[{}]/[{}]", "msup": "{}^[{}]", "msub": "{}_[{}]", "msqrt": "√[{}]"}


def parsed(html):
    return ElementTree.fromstring(f"<p>{str(html).replace('<wbr>', '')}</p>")


def outline(html):
    """What a reader sees, with square brackets for what is set above or below the line."""

    def seen(element):
        parts = [seen(child) + (child.tail or "") for child in element]
        return (
            LINEAR[element.tag].format(*parts)
            if element.tag in LINEAR
            else (element.text or "") + "".join(parts)
        )

    return seen(parsed(html)).replace("\xa0", " ")


@pytest.mark.parametrize(
    ("typed", "typeset", "text"),
    [
        (r"Use $\delta = \frac{PL^3}{3EI}$.", "Use δ=[PL^[3]]/[3EI].", "Use δ = PL³/(3EI)."),
        (r"$$\sqrt{a^2+b^2}$$", "√[a^[2]+b^[2]]", "√(a² + b²)"),
        (r"$\frac{1}{2} k x_1$", "[1]/[2]kx_[1]", "(1/2)kx₁"),
        (r"$\frac{a+b}{2}$", "[a+b]/[2]", "(a + b)/2"),
        (r"$M = -R\sin\theta$", "M=−Rsinθ", "M = −R sin θ"),
        (r"$ \sigma_y $", "σ_[y]", "σ_y"),
        (r"$5 buys $x$", "$5 buys x", "$5 buys x"),
    ],
)
def test_latex_between_dollar_signs(typed, typeset, text):
    assert (outline(as_html(typed)), as_text(typed)) == (typeset, text)


@pytest.mark.parametrize(
    "text",
    [
        "It costs $5 and $10.",
        "From $5-$10.",
        "From 5$ to 10$.",
        "<b>A</b> & B",
        r"$\frac{1}$ and $x^$",
        r"$\def\a{\a\a}\a$",
        "$" + "{" * 400 + "x" + "}" * 400 + "^$",
    ],
)
def test_what_is_no_formula_stays_text(text):
    page = parsed(as_html(text))
    assert (page.text, len(page), as_text(text)) == (text, 0, text)


def test_deeply_nested_groups_are_read():
    assert as_text("$" + "{x" * 40 + "}y" * 40 + "$") == "x" * 40 + "y" * 40


def test_a_dollar_sign_may_be_escaped():
    assert as_text(r"\$x\$") == "$x$"


@pytest.mark.parametrize(
    "latex",
    [
        r"\text{<img src=x>}",
        r"\text{&#60;b&#62;}",
        r"\href{page.html}{x}",
        r"\style{color:red}{x}",
        r"\class{a}{x}",
    ],
)
def test_a_formula_brings_no_markup_link_or_style(latex):
    elements = list(parsed(as_html(f"${latex}$")).iter())[1:]
    assert elements and all(each.tag.startswith("m") and not each.attrib for each in elements)


@pytest.mark.parametrize(
    ("typed", "text"),
    [
        (r"$P = {P}$ and {P}", "P = 30 kN and 30 kN"),
        (r"$\frac{P}{n} x^{n}$", "(P/n)x^n"),
        (r"$\frac{{P}}{{n}}$", "30 kN/3"),
        (r"${n}L \times {n}$", "3L × 3"),
        (r"$e = {e}$", "e = 5 %"),
    ],
)
def test_values_go_into_a_formula_but_not_into_the_braces_of_latex(typed, text):
    assert as_text(with_values(typed, {"P": "30 kN", "n": "3", "e": "5 %"})) == text


def test_the_braces_of_latex_are_no_fault_in_an_exercise():
    exercise = written(ranged("P,kN,10,90,1"), r",With $P = {P}$, find $\frac{P}{k}$.")
    assert check_exercise(exercise, 2).ok
    assert not [warning for warning in check_exercise(exercise, 2).warnings if "{" in warning]


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("-3P*x**2/2L", "−[3Px^[2]]/[2L]"),
        ("P(L - x) - (P x - P L)", "P(L−x)−(Px−PL)"),
        ("2*3 P x", "2·3Px"),
        ("P*-x", "P(−x)"),
        ("P (2x)^2/L", "[P(2x)^[2]]/[L]"),
        ("3.5e8 P x", "350×10^[6]Px"),
        ("P<x - L>^2/L", "[P⟨x−L⟩^[2]]/[L]"),
        ("sqrt(2) P x", "√[2]Px"),
    ],
)
def test_an_entry_is_echoed_as_it_was_understood(typed, shown):
    sheet = variant(find_exercise("cantilever-end-load"), 1)
    [reading] = read_entries(sheet, {"force:AB/M1": typed}).values()
    assert outline(echo_html(reading.read_as, reading.expression, reading.unit)) == shown


def test_an_echo_keeps_its_unit_and_the_letters_that_were_put_in():
    sheet = variant(find_exercise("beam-point-load"), 1)  # P is 40 kN
    [reading] = read_entries(sheet, {"force:AB/M1": "0.5Px"}).values()
    assert outline(echo_html(reading.read_as, reading.expression, reading.unit)) == "0.5·P·x = 20x kN·m"


@pytest.mark.parametrize(
    ("key", "shown"),
    [
        ("216*L**3*P/EI", "[216PL^[3]]/[EI]"),
        ("80 - 11.429*x", "80−11.429x"),
        ("3.33333e7", "33.3333 × 10⁶"),
    ],
)
def test_a_key(key, shown):
    assert outline(key_html(key, "expression")) == shown


@pytest.mark.sweep
@pytest.mark.parametrize("exercise", library(), ids=lambda exercise: exercise.name)
def test_no_key_of_the_library_is_left_as_typed(exercise):
    sheet = variant(exercise, 1)
    key = answer_key(sheet)
    shown = [outline(key_html(key[step.id], step.form)) for step in sheet.steps]
    assert all(shown) and not re.search(r"\*|\de-?\d|sqrt|theta", " ".join(shown))
