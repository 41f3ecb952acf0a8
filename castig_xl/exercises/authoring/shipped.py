"""The exercises that come with the package."""

from importlib.resources import files
from pathlib import Path

from castig_xl.errors import CastigError
from castig_xl.exercises.authoring.exercise import Exercise, load_exercise
from castig_xl.reading import file_bytes
from castig_xl.reading.matching import suggestion

_FOLDER = files("castig_xl.exercises") / "library"


def _names() -> list[str]:
    return (_FOLDER / "order.txt").read_text(encoding="utf-8").split()


def _shipped(name: str) -> Exercise:
    return load_exercise((_FOLDER / f"{name}.csv").read_bytes(), f"{name}.csv")


def library() -> tuple[Exercise, ...]:
    """In teaching order."""
    return tuple(map(_shipped, _names()))


def library_exercise(name: str) -> Exercise | None:
    return _shipped(name) if name in _names() else None


def find_exercise(name_or_path: str | Path) -> Exercise:
    """The exercise in a file, or else the one of that name in the library."""
    path = Path(name_or_path)
    if not path.is_file() and (exercise := library_exercise(str(name_or_path))):
        return exercise
    if not path.exists() and not path.suffix:
        hint = suggestion(str(name_or_path), _names()) or " `castig exercises` lists them."
        raise CastigError(f"There is no file and no exercise in the library named {name_or_path}.{hint}")
    return load_exercise(file_bytes(path), path.name)
