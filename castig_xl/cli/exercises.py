"""`castig exercises` and `castig check-exercise`."""

import json
from dataclasses import asdict
from pathlib import Path

import click

from castig_xl import exercises as core
from castig_xl.errors import CastigError
from castig_xl.files import save


@click.command()
@click.argument("name", required=False)
@click.option("--json", "as_json", is_flag=True, help="Print a JSON list.")
@click.option(
    "-o", "--output", type=click.Path(path_type=Path), help="Copy the exercise NAME here, to adapt it."
)
def exercises(name: str | None, as_json: bool, output: Path | None) -> None:
    """List the library of exercises in teaching order, or give the source of the one named."""
    if name:
        source = core.find_exercise(name)
        if output is None:
            click.echo(source.portable(with_formulas=True), nl=False)
        elif output.suffix.lower() != Path(source.filename).suffix or output.exists():
            raise CastigError(f"Give a name that is not in use and that ends as {source.filename} does.")
        else:
            save(output, source.source)
        return
    if output:
        raise CastigError("Name the exercise to copy, as in: castig exercises truss-two-bars -o mine.csv")
    library = core.library()
    if as_json:
        click.echo(json.dumps([{"name": e.name, "title": e.title, "topic": e.topic} for e in library]))
        return
    width, topic = max(len(exercise.name) for exercise in library), ""
    for exercise in library:
        if exercise.topic != topic:
            click.secho(topic := exercise.topic, bold=True)
        click.echo(f"  {exercise.name:{width}}  {exercise.title}")


@click.command()
@click.argument("file")
@click.option("--seeds", default=50, show_default=True, type=click.IntRange(1), help="How many seeds to try.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def check_exercise(file: str, seeds: int, as_json: bool) -> None:
    """Try the exercise in FILE over many seeds, and say what is wrong with it."""
    exercise = core.find_exercise(file)
    check = core.check_exercise(exercise, seeds)
    if as_json:
        click.echo(json.dumps({"ok": check.ok, "fingerprint": exercise.fingerprint, **asdict(check)}))
    else:
        click.echo(f"{exercise.title} (fingerprint {exercise.fingerprint})")
        click.echo(f"Seeds tried: {check.tried}. Different variants: {check.distinct}.")
        for reason, count in check.skipped.items():
            click.echo(f"Draws skipped because {reason.rstrip('.')}: {count}.")
        for warning in check.warnings:
            click.echo(f"Warning: {warning}")
    if check.errors:
        raise CastigError("\n".join(check.errors))
    if not as_json:
        click.echo("No errors: the key of every variant scores full marks.")
