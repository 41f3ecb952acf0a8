import gc
import shutil

import pytest
from hypothesis import settings
from playwright.sync_api import sync_playwright

from tests.calc import Calc
from tests.joint_springs import joint_spring  # noqa: F401
from tests.needs import require

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
    "--test-third-party-cookie-phaseout",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
]


def pytest_collection_finish():
    # The libraries and the collected tests live to the end, so the garbage collector need not search them.
    gc.freeze()


@pytest.fixture(scope="session")
def calc():
    """One Calc with the add-in for all tests, since it takes seconds to start."""
    with Calc(addin=True) as running:
        yield running


@pytest.fixture(scope="module")
def chromium():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    require(path, "Chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=_FLAGS)
