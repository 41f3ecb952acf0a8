"""A solution as tables in a terminal."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from castig_xl.errors import CastigError, OverBudgetError
from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Value
from castig_xl.model.model import Question
from castig_xl.working import notes, results
from castig_xl.working.deflection import deflection_working
from castig_xl.working.energy import cross_term_table, energy_working
from castig_xl.working.energy_function import work_check
from castig_xl.working.naming import question_unit, value_text
from castig_xl.working.redundants import redundant_working
from castig_xl.working.table import Column, Table, number_text

MOST_ROWS = 200
MOST_COLUMNS = 14
Part = Table | str | None


def print_solution(solution: Solution, case: str | None, console: Console) -> None:
    # All that can refuse the model comes first, so that a refusal never follows a number.
    answers = results.answers_table(solution)
    warnings = solution.warnings(case, *(question.case for question in solution.model.questions))
    _print(notes.summary(solution), console)
    for warning in warnings:
        console.print(Text(_printable(f"Warning: {warning}"), style="bold yellow"))
    _print(answers, console)
    for step in _steps(solution, case):
        try:
            for part in step():
                _print(part, console)
        except OverBudgetError as error:
            _print(f"\nThe rest of the working is left out. {error}", console)
            break
        except CastigError as error:
            _print(f"\nPart of the working is left out. {error}", console)
    _print("\n" + "\n".join(notes.model_notes(solution, case)), console)


def _steps(solution: Solution, case: str | None) -> Iterator[Callable[[], Iterator[Part]]]:
    def forces() -> Iterator[Part]:
        yield results.reactions_table(solution, case)
        yield results.member_forces_table(solution, case)
        if not (solution.model.lacking or (solution.model.exact and solution.model.questions)):
            yield results.displacements_table(solution, case)

    def redundants() -> Iterator[Part]:
        working = redundant_working(solution, case)
        yield working.values_table()
        yield working.forces_table()
        yield working.segments_table()
        yield working.compatibility_table()

    def deflection(question: Question) -> Iterator[Part]:
        yield deflection_working(solution, question).table()

    def energy() -> Iterator[Part]:
        yield energy_working(solution, case).table()
        yield cross_term_table(solution, case)
        if (check := work_check(solution, case)) and check.load.question:
            moved = question_unit(solution.model, check.load.question)
            yield (
                f"\nCheck, for the single load: 2U/P = {value_text(check.from_energy, moved)}, "
                f"and the load moves {value_text(check.deflection, moved)}."
            )

    yield forces
    if solution.degree:
        yield redundants
    yield from (partial(deflection, q) for q in solution.model.questions if q.quantity == "deflection")
    if not solution.model.lacking:
        yield energy


def print_table(table: Table, console: Console) -> None:
    if len(table.columns) > MOST_COLUMNS:
        _print(f"\n{table.title}: too wide to print; write a workbook or a report with -o.", console)
        return
    if len(table.rows) > MOST_ROWS:
        note = (
            f"The first {MOST_ROWS} of {len(table.rows)} rows are shown; a workbook (-o) or --json has more."
        )
        table = replace(table, rows=table.rows[:MOST_ROWS], notes=(note, *table.notes))
    grid = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for k, column in enumerate(table.columns):
        numeric = all(row[k] is None or isinstance(row[k], float) for row in table.rows)
        grid.add_column(
            Text(_printable(str(column))), justify="right" if numeric else "left", overflow="fold"
        )
    for style, rows in (("", table.rows), ("bold", table.footer)):
        for row in rows:
            grid.add_row(*(Text(_cell(*pair)) for pair in zip(row, table.columns, strict=True)), style=style)
    console.print(Text("\n" + _printable(table.title), style="bold"))
    console.print(grid)
    for note in table.notes:
        console.print(Text(_printable(note), style="dim"))


def _print(part: Part, console: Console) -> None:
    if isinstance(part, Table):
        if part.rows:
            print_table(part, console)
    elif part:
        console.print(Text(_printable(part)))


def _cell(value: Value, column: Column) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:.1%}" if column.share else number_text(value)
    if hasattr(value, "free_symbols"):
        from castig_xl.notation.formulas import formula_text

        return formula_text(value)
    return _printable(str(value))


def _printable(text: str) -> str:
    """A name must not be able to send commands to the terminal."""
    return "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text)


def terminal() -> Console:
    """Off a terminal there is no edge to fold at, and folded numbers cannot be searched for."""
    console = Console(highlight=False, markup=False, emoji=False)
    if not console.is_terminal:
        console.width = 200
    return console
