import os

import pytest

from tests.lti.conftest import database_kind, environment, site, workers  # noqa: F401


@pytest.fixture
def desk(tmp_path, monkeypatch):
    """An empty working folder, with none of the user's own settings in reach."""
    for variable in [name for name in os.environ if name.startswith("CASTIG_")]:
        monkeypatch.delenv(variable)
    for variable in ("HOME", "XDG_CONFIG_HOME", "APPDATA"):
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    return tmp_path
