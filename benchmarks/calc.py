"""1,000 formulas on one 100-member truss, in real Calc through the installed add-in."""

import math
import statistics
import tempfile
from itertools import cycle, islice
from pathlib import Path
from typing import Any

import xlsxwriter

from castig_xl.functions import cell_functions
from castig_xl.hosts.calc.libreoffice import find_program_folder
from castig_xl.hosts.spelling import call, literal
from tests.calc import Calc, Values

PANELS = 20
FORMULAS = 1000
TARGET = 2.0  # seconds
NODES = [f"{chord}{at}" for at in range(PANELS + 1) for chord in "BT"]
BARS = [
    (f"{start}{at}", f"{end}{at + 1}") for at in range(PANELS) for start, end in ("BB", "TT", "BT", "TB")
][:-1] + [(f"B{at}", f"T{at}") for at in range(PANELS + 1)]


def truss(load: float) -> list[list[Any]]:
    """Cross-braced but for its last panel, with the load at mid-span in the last row."""
    return [
        *(["Nodes"], ["node", "x [m]", "y [m]"]),
        *([node, 2.0 * int(node[1:]), 3.0 * (node[0] == "T")] for node in NODES),
        *([], ["Members"], ["member", "from", "to", "E [GPa]", "A [mm^2]"]),
        *([f"{start}_{end}", start, end, 200.0, 1500.0] for start, end in BARS),
        *([], ["Supports"], ["node", "type"], ["B0", "pin"], [f"B{PANELS}", "roller"]),
        *([], ["Loads"], ["node", "Fy [kN]"], [f"B{PANELS // 2}", -load]),
    ]


def questions() -> list[tuple[str, ...]]:
    different = [
        ("CASTIG_REACTION", "B0", "y"),
        ("CASTIG_ENERGY",),
        ("CASTIG_DEFLECTION", f"B{PANELS // 2}", "down"),
        *((name, f"{start}_{end}") for start, end in BARS for name in ("CASTIG_FORCE", "CASTIG_ENERGY")),
        *(("CASTIG_DEFLECTION", node, direction) for node in NODES for direction in "xy"),
    ]
    return list(islice(cycle(different), FORMULAS))


def write(path: Path, rows: list[list[Any]]) -> None:
    with xlsxwriter.Workbook(path) as book:
        model, answers = book.add_worksheet("Model"), book.add_worksheet("Answers")
        for position, row in enumerate(rows):
            model.write_row(position, 0, row)
        for position, (name, *arguments) in enumerate(questions()):
            formula = call("calc", name, f"Model!A1:E{len(rows)}", *map(literal, arguments))
            answers.write_formula(position, 0, f"={formula}")


def agrees(values: Values, load: float) -> bool:
    """With statics, with work = energy, and cell by cell with the functions called from Python."""
    found = [row[0] for row in values.sheets["Answers"]]
    if values.errors():
        return False
    rows = truss(load)
    expected = [cell_functions()[name](rows, *arguments) for name, *arguments in questions()]
    reaction, energy, deflection = found[:3]
    pairs = [(reaction, load / 2), (energy, load * deflection / 2), *zip(found, expected, strict=True)]
    return all(math.isclose(first, second, rel_tol=1e-9, abs_tol=1e-10) for first, second in pairs)


def run() -> bool:
    if not find_program_folder():
        print("Calc: not measured, since LibreOffice was not found.")
        return True
    rows = truss(50.0)
    with tempfile.TemporaryDirectory() as folder, Calc(addin=True) as calc:
        write(path := Path(folder, "formulas.xlsx"), rows)
        agreed = agrees(calc.open(path), 50.0)
        seconds = statistics.median(calc.recalculate() for _ in range(5))
        agreed &= agrees(calc.edit({f"Model!B{len(rows)}": -80.0}), 80.0)
    print(
        f"Calc, {FORMULAS:,} formulas on {len(BARS)} members, warm: {seconds:.2f} s "
        f"(target under {TARGET:g} s: {'met' if seconds < TARGET else 'MISSED'}); "
        f"answers {'agree' if agreed else 'DISAGREE'}"
    )
    return agreed
