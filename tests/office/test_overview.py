"""What the overview says of sizing."""

import pytest
from pytest import approx

from castig_xl import solve
from castig_xl.office.overview import overview
from tests.office.models import BRACKET, rows
from tests.office.trusses import TEN_BARS


@pytest.mark.slow
def test_the_overview_sizes_a_model_with_limits_and_reports_one_that_fails():
    assert overview(solve(TEN_BARS).solution).sizing.weight == approx(5060.85, rel=1e-5)
    failed = overview(solve(rows(BRACKET.format(limits="stress,10", most=0.25, more=""))).solution)
    assert failed.sizing is None and "cannot be met" in failed.notes[0]
