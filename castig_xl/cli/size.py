"""`castig size`."""

import json
import time
from dataclasses import replace
from pathlib import Path

import click

from castig_xl.mechanics.solution import Solution
from castig_xl.model.model import Model
from castig_xl.office import sizing
from castig_xl.office.sizing.starting import read_for_sizing
from castig_xl.office.sizing.worksheet import check_target, write_resized
from castig_xl.office.weight import weight_unit
from castig_xl.reading import read_file
from castig_xl.working.naming import value_text

REPORT_EVERY = 1.0  # seconds


class _Progress:
    """A line on standard error now and then, so that a short run says nothing."""

    def __init__(self, model: Model) -> None:
        self._unit, self._count, self._due = weight_unit(model), 0, time.monotonic() + REPORT_EVERY

    def __call__(self, weight: float, worst: float) -> None:
        self._count += 1
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + REPORT_EVERY
            shown = value_text(weight, self._unit)
            click.echo(f"Design {self._count}: weight {shown}, at {worst:.1%} of its worst limit", err=True)


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object, in SI units.")
@click.option(
    "-o", "--output", type=click.Path(path_type=Path), help="Write the resized worksheet (.csv or .xlsx)."
)
def size(file: Path, as_json: bool, output: Path | None) -> None:
    """Find the lightest design that meets the Limits table in FILE.

    Bars get any area between A min and A max. With a Sections table, bars and beams get one of its rows.
    This is no code check, and it ignores buckling.
    """
    if output:
        check_target(file, output)
    model = read_for_sizing(read_file(file))
    design = sizing.size(Solution(model), _Progress(model))
    lost = write_resized(design, file, output) if output else None
    if as_json:
        click.echo(json.dumps(design.to_json(), allow_nan=False))
    else:
        from rich.text import Text

        from castig_xl.cli.text import print_table, terminal

        console = terminal()
        console.print(Text(f"Weight: {value_text(design.weight, weight_unit(model))}", style="bold"))
        print_table(design.design_table(), console)
        limits = design.limits_table()
        print_table(
            replace(limits, notes=(*limits.notes, *(f"Warning: {text}" for text in design.warnings))), console
        )
    if output:
        click.echo(f"Wrote {output}. {lost or ''}".strip(), err=True)
