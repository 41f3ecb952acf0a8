"""Writing files safely."""

import os

import pytest

from castig_xl.errors import CastigError
from castig_xl.files import save


def test_a_name_that_the_system_cannot_spell_is_refused_and_leaves_nothing(tmp_path, monkeypatch):
    # As under LANG=C with UTF-8 mode off.
    monkeypatch.setattr(os, "replace", lambda source, target: str(target).encode("ascii"))
    with pytest.raises(CastigError, match="PYTHONUTF8"):
        save(tmp_path / "Brücke.xlsx", b"content")
    assert list(tmp_path.iterdir()) == []
