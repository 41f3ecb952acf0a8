import pytest

from castig_xl.working.table import number_text


@pytest.mark.parametrize("error", [-1e-13, -2e-16, 0, 2e-16, 1e-13])
@pytest.mark.parametrize(
    ("half", "figures", "text"),
    [(624.375, 5, "624.38"), (-28.125, 4, "-28.13"), (1.03125e-7, 5, "1.0313e-7"), (123445, 5, "123450")],
)
def test_a_half_rounds_away_from_zero_whatever_its_rounding_error(half, figures, text, error):
    assert number_text(half * (1 + error), figures) == text


def test_just_under_a_half_rounds_down():
    assert number_text(624.3749999) == "624.37"
