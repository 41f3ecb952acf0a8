"""`castig solve`."""

import json
from pathlib import Path

import click

from castig_xl.errors import CastigError
from castig_xl.files import save
from castig_xl.mechanics.solution import Solution
from castig_xl.reading import Sheet, case_name, read_file, read_model


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object, in SI units.")
@click.option("--case", help="The case or combination to show. Default: all loads together.")
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    help="Write a live workbook (.xlsx) or a report (.html).",
)
def solve(file: Path, as_json: bool, case: str | None, output: Path | None) -> None:
    """Solve the worksheet in FILE, and show the answers and the working."""
    if output and output.suffix.lower() not in (".xlsx", ".html", ".htm"):
        raise CastigError(f"{output} is neither a workbook nor a report. End its name in .xlsx or .html.")
    sheets = read_file(file)
    solution = Solution(read_model(sheets))
    case = case_name(solution.model, case)
    printed = None
    if as_json:
        from castig_xl.working.json_result import solution_json

        printed = json.dumps(solution_json(solution, case), allow_nan=False)
    case = solution.shown_case(case)
    if output:
        save(output, _document(solution, sheets, case, output, file), source=file)
        for warning in solution.warnings(case):
            click.echo(f"Warning: {warning}", err=True)
        click.echo(f"Wrote {output}", err=as_json)
    if printed:
        click.echo(printed)
    elif not output:
        from castig_xl.cli.text import print_solution, terminal

        print_solution(solution, case, terminal())


def _document(solution: Solution, sheets: list[Sheet], case: str | None, output: Path, file: Path) -> bytes:
    if output.suffix.lower() == ".xlsx":
        from castig_xl.workbook import live_workbook

        return live_workbook(solution, sheets, case)
    from castig_xl.report.page import report_page

    return report_page(solution, case, title=file.stem).encode()
