import pytest

from tests.calc import Calc


@pytest.fixture(scope="package")
def calc():
    with Calc(addin=True) as running:
        yield running
