"""The teacher's copies of exercises whose worksheets cannot hold them, kept by fingerprint."""

import re
from pathlib import Path

import click

from castig_xl.cli.folders import make_folder
from castig_xl.exercises import Exercise
from castig_xl.files import save


def _copy(fingerprint: str) -> Path:
    return Path(click.get_app_dir("castig"), "issued", f"{fingerprint}.csv")


def keep(exercise: Exercise) -> Path:
    path = _copy(exercise.fingerprint)
    make_folder(path.parent)
    save(path, exercise.portable(with_formulas=True).encode(errors="replace"))
    return path


def kept(fingerprint: str) -> str:
    """Its tables, or "". The fingerprint comes from a student's file, and may be anything."""
    try:
        return _copy(fingerprint).read_bytes().decode() if re.fullmatch("[0-9a-f]+", fingerprint) else ""
    except (OSError, UnicodeError):
        return ""
