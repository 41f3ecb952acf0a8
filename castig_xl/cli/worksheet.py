"""`castig worksheet`."""

from collections.abc import Sequence
from pathlib import Path

import click

from castig_xl.cli.folders import make_folder, progress
from castig_xl.cli.issued import keep
from castig_xl.errors import CastigError
from castig_xl.exercises import Exercise, Variant, answer_key, find_exercise, variant
from castig_xl.exercises.authoring.shipped import library_exercise
from castig_xl.exercises.checking import check_portable, refuse_doubts
from castig_xl.exercises.handouts.class_list import ListedStudent, file_stems, read_class
from castig_xl.exercises.showing.plain import is_numeral, typable
from castig_xl.files import save
from castig_xl.reading import read_file

_PAGES = (".html", ".htm")
_PATH = click.Path(path_type=Path)


@click.command()
@click.argument("exercise")
@click.option("--seed", default=1, show_default=True, type=click.IntRange(0), help="Which variant to write.")
@click.option(
    "-o", "--output", type=_PATH, help="A workbook (.xlsx), a page (.html), or for a class a folder."
)
@click.option("--key", type=_PATH, help="Also write the same sheet filled in.")
@click.option(
    "--class", "--class-list", "class_list", type=_PATH, help="A list of students: one variant each."
)
def worksheet(
    exercise: str, seed: int, output: Path | None, key: Path | None, class_list: Path | None
) -> None:
    """Write a worksheet for EXERCISE, which is a name in the library or a file."""
    found = find_exercise(exercise)
    if output is None:
        output = Path(f"{found.name}-{seed}" if class_list else f"{found.name}-{seed}.xlsx")
    if key and key.resolve() == output.resolve():
        raise CastigError("The key needs a place of its own. Give --key another name than the worksheet's.")
    targets = [output, key] if key else [output]
    for target in targets:
        _check_target(target, exercise, class_list)
    sheets = _variants(found, seed, class_list)
    for _, drawn in sheets:
        refuse_doubts(drawn)
    check_portable(sheets[0][1])
    _write(output, sheets, filled=False)
    if key:
        _write(key, sheets, filled=True)
    if any(target.suffix.lower() not in _PAGES for target in targets):
        _keep_typed_steps(found, exercise)


def _check_target(target: Path, exercise: str, class_list: Path | None) -> None:
    inputs = [path.resolve() for path in (Path(exercise), class_list) if path and path.is_file()]
    if target.resolve() in inputs:
        raise CastigError(f"{target} is an input file, which is never replaced. Give another name.")
    suffix = target.suffix.lower()
    if class_list and suffix == ".xlsx":
        raise CastigError(
            f"A class needs a workbook each. In place of {target}, name a folder or an .html page."
        )
    if not class_list and suffix not in (".xlsx", *_PAGES):
        raise CastigError(f"{target} is neither a workbook nor a page. End its name in .xlsx or .html.")


def _variants(exercise: Exercise, seed: int, class_list: Path | None) -> list[tuple[ListedStudent, Variant]]:
    students = _students(class_list, seed) if class_list else [ListedStudent()]
    return [
        (student, variant(exercise, student.seed if class_list else seed))
        for student in progress(students, "Drawing")
    ]


def _keep_typed_steps(exercise: Exercise, named: str) -> None:
    shipped = library_exercise(exercise.name)
    if not exercise.settings.typed_steps or (shipped and shipped.fingerprint == exercise.fingerprint):
        return
    try:
        where = f"They are kept in {keep(exercise)}. On another computer, mark"
    except CastigError:
        where = "No copy could be kept on this computer, so mark"
    click.echo(f"Typed steps are answers, so worksheets do not hold them. {where} with --exercise {named}.")


def _students(class_list: Path, seed: int) -> list[ListedStudent]:
    sheets = read_file(class_list)
    if encoding := sheets[0].guessed_encoding:
        click.echo(f"{class_list} was read as {encoding}. If names look wrong, save it as UTF-8.", err=True)
    return read_class(sheets, seed)


def _as_typed(key: dict[str, str]) -> dict[str, str]:
    return {step: text if is_numeral(text) else typable(text) for step, text in key.items()}


def _write(target: Path, sheets: Sequence[tuple[ListedStudent, Variant]], filled: bool) -> None:
    def entries(drawn: Variant) -> dict[str, str]:
        return answer_key(drawn) if filled else {}

    if target.suffix.lower() in _PAGES:
        from castig_xl.exercises.handouts.page import Handout, handouts_page

        save(
            target,
            handouts_page([Handout(drawn, entries(drawn), str(who)) for who, drawn in sheets]).encode(),
        )
    else:
        from castig_xl.exercises.handouts.workbook import worksheet_bytes

        paths = [target]
        if target.suffix.lower() != ".xlsx":
            make_folder(target)
            paths = [target / f"{stem}.xlsx" for stem in file_stems([str(who) for who, _ in sheets])]
        for path, (who, drawn) in progress(list(zip(paths, sheets, strict=True)), "Writing"):
            save(path, worksheet_bytes(drawn, _as_typed(entries(drawn)), who))
    count = f"{len(sheets)} sheets" if len(sheets) > 1 else f"seed {sheets[0][1].seed}"
    click.echo(f"Wrote {target} ({count}, fingerprint {sheets[0][1].exercise.fingerprint}).")
