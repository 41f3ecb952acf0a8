"""`castig mark`."""

import json
from pathlib import Path

import click

from castig_xl.cli.folders import make_folder
from castig_xl.cli.issued import kept
from castig_xl.errors import CastigError
from castig_xl.exercises import Exercise, Marking, find_exercise
from castig_xl.exercises.handouts.class_list import file_stems
from castig_xl.exercises.handouts.feedback import Feedback
from castig_xl.exercises.handouts.gradebook import compare, grades_csv
from castig_xl.exercises.handouts.grading import Graded, grade
from castig_xl.exercises.showing.wording import label_text
from castig_xl.files import save
from castig_xl.reading import file_bytes

GRADES = "grades.csv"


@click.command()
@click.argument("path", type=click.Path(path_type=Path))
@click.option(
    "--json", "as_json", is_flag=True, help="Print JSON: an object for a file, a list for a folder."
)
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    help="Where to write feedback: an .xlsx for a file, or a folder (default: marked, inside PATH).",
)
@click.option("--exercise", help="Accept only worksheets made from this exercise.")
def mark(path: Path, as_json: bool, output: Path | None, exercise: str | None) -> None:
    """Mark the filled-in worksheet PATH, or every one in the folder PATH."""
    named = find_exercise(exercise) if exercise else None
    if path.is_dir():
        _mark_folder(path, output or path / "marked", named, as_json)
        return
    if output and output.suffix.lower() != ".xlsx":
        raise CastigError(f"The feedback is a workbook. End the name {output} in .xlsx.")
    graded = grade(file_bytes(path), path.name, named, kept)
    if output:
        save(output, _feedback(graded), path)
    if as_json:
        click.echo(json.dumps(graded.json()))
        return
    drawn = graded.variant
    _say(
        f"{drawn.title} ({drawn.exercise.name}, seed {drawn.seed}, fingerprint {drawn.exercise.fingerprint})"
    )
    _print_marks(graded.marking)
    if graded.basis == "worksheet":
        _say(
            "Marked against the sheet's own copy of the exercise. Check its fingerprint, or give --exercise."
        )
    for notice in graded.notices:
        _say(f"Notice: {notice}")
    whose = f" for {graded.student}" if graded.student.name else ""
    _say(f"Score{whose}: {graded.marking.score:.1%}")


def _print_marks(marking: Marking) -> None:
    feedback = Feedback.of(marking)
    for line in filter(
        None, [*feedback.fault_lines(), feedback.carried_line(), *map(label_text, marking.conventions)]
    ):
        _say(line)
    for step in marking.steps:
        entry = label_text(step.read_as) or step.entry
        _say(f"  {step.verdict:14} {step.marks:g}/{step.out_of:g}  {label_text(step.label)}: {entry}")
        if step.feedback and step not in (*feedback.faults, *feedback.carried):
            _say(f"{'':22}{label_text(step.feedback)}")


def _say(text: str, err: bool = False) -> None:
    """Students' text must not drive the terminal."""
    click.echo("".join(letter if letter.isprintable() else " " for letter in text), err=err)


def _feedback(graded: Graded) -> bytes:
    from castig_xl.exercises.handouts.workbook import worksheet_bytes

    return worksheet_bytes(graded.variant, graded.filled.entries, graded.student, marking=graded.marking)


def _handed_in(folder: Path, output: Path) -> list[Path]:
    """Without hidden files, a spreadsheet's lock files, or what an earlier marking wrote."""
    written = {grades.parent for grades in folder.rglob(GRADES)} - {folder}
    return sorted(
        path
        for path in folder.rglob("*")
        if path.is_file()
        and not any(part.startswith((".", "~$", "__MACOSX")) for part in path.relative_to(folder).parts)
        and not (path.parent in written and path.stem.endswith(("-marked", "grades")))
        and output.resolve() not in path.resolve().parents
    )


def _mark_folder(folder: Path, output: Path, exercise: Exercise | None, as_json: bool) -> None:
    if output.resolve() in (folder.resolve(), *folder.resolve().parents):
        raise CastigError(
            "The feedback needs a folder of its own, apart from the students' files. Name another."
        )
    paths = _handed_in(folder, output)
    if not paths:
        raise CastigError(f"There are no files in {folder}. Put the filled-in worksheets there.")
    make_folder(output)
    batch, failures = [], []
    names = [path.relative_to(folder) for path in paths]
    stems = file_stems([str(name.with_suffix("")) for name in names])
    for number, (name, stem) in enumerate(zip(names, stems, strict=True), 1):
        try:
            graded = grade(file_bytes(folder / name), name.as_posix(), exercise, kept)
        except Exception as error:  # one student's file must never stop the rest
            cause = str(error) if isinstance(error, CastigError) else f"Castig failed on it: {error!r}"
            failures.append((name.as_posix(), cause))
            _say(f"[{number}/{len(names)}] {name}: not marked. {cause}", err=True)
            continue
        batch.append(graded)
        _say(f"[{number}/{len(names)}] {name}: {graded.marking.score:.1%}", err=as_json)
        try:
            save(output / f"{stem}-marked.xlsx", _feedback(graded))
        except CastigError as error:
            graded.notices.append(f"No feedback was written. {error}")
    compare(batch)
    for graded in batch:
        for notice in graded.notices:
            _say(f"Notice on {graded.file}: {notice}", err=as_json)
    save(output / GRADES, grades_csv(batch, failures))
    _say(f"Marked {len(batch)} of {len(names)} files. Feedback and {GRADES} are in {output}.", err=as_json)
    if as_json:
        unread = [{"file": file, "error": cause} for file, cause in failures]
        click.echo(json.dumps([*(graded.json() for graded in batch), *unread]))
