"""Whatever is typed or saved, the only outcomes are a result and our own error."""

import datetime
import io
import random
import zipfile
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from castig_xl.errors import CastigError
from castig_xl.model.units import ANGLE, FORCE, LENGTH
from castig_xl.reading import parse_expression, read_bytes, read_model, read_quantity, sheets_of
from castig_xl.reading.cells import NO_RESULT
from castig_xl.reading.vocabulary import schema
from tests.reading.worksheets import cells, text

pytestmark = pytest.mark.filterwarnings("error")
SEEDS = [
    cells(path.read_text(encoding="utf-8"))
    for path in sorted((Path(__file__).parents[1] / "data").glob("*/*.csv"))
]
PIECES = [
    *"0123456789+-*/^().,' eEx%\"[]²½π√°×−_#=٣\ud800",
    *["sqrt(", "log(", "exp(", "tan(", "asin(", "xi", "pi", "L", "F", "kN", "mm", "ft", "**", "1e99"],
]
HEADERS = sorted({name for columns in schema.COLUMNS.values() for name in columns.values()})
ODD = [
    *(None, "", " ", 0.0, 1.0, -1.0, 1e300, 1e-300, 1e59, 1e-59, float("nan"), float("inf"), True, 10**400),
    *(Decimal("NaN"), Decimal(2), NO_RESULT, datetime.date(2025, 1, 2), datetime.time(1), -2146826246, b"x"),
    *("#N/A", "rigid", "xi", "1-xi", "1+xi", "F^2", "L", "-L", "2 m", "3 kN", "A", "B", "AB", "bar", "beam"),
    *("shaft", "spring", "tube", "rect", "I", "both", "local", "twist", "energy", "stress", "M", "z", "rz"),
    *("Total", "a note here", "[mm]", "360", *schema.COLUMNS, "Exercise"),
]


def scribble(draw):
    return "".join(draw.choices(PIECES, k=draw.randint(1, 9)))


@pytest.mark.slow
def test_expressions(count=6000, seed=1):
    draw, read = random.Random(seed), 0
    for _ in range(count):
        typed = scribble(draw)
        with suppress(CastigError):
            read_quantity(
                typed, draw.choice([None, LENGTH, FORCE, ANGLE]), {"L"}, draw.choice(["", ",", "."])
            ).in_si()
        with suppress(CastigError):
            assert not parse_expression(typed, {"L", "E"}).exact().is_Float
            read += 1
    assert read > count / 20


def mutated(draw):
    rows = [list(row) for row in draw.choice(SEEDS)]
    if draw.random() < 0.3:
        rows += [
            ["Parameters"],
            ["symbol", "value"],
            *([name, draw.choice([2.0, "2 m", "3 kN", "L/2"])] for name in "LPEk"),
        ]
    for _ in range(draw.randint(1, 3)):
        at, choice = draw.randrange(len(rows)), draw.random()
        row = rows[at]
        if choice < 0.4 and row:
            row[draw.randrange(len(row))] = draw.choice([*ODD, scribble(draw), draw.choice(HEADERS)])
        elif choice < 0.85:
            title = draw.choice([k for k, line in enumerate(rows[:-1]) if len(line) == 1] or [0])
            names = sorted(set(schema.COLUMNS.get(rows[title][0] if rows[title] else "", {"": "x"}).values()))
            rows[title + 1].append(draw.choice(names) + draw.choice(["", "", "", " [m]", " [kN]"]))
            cell = draw.choice(ODD + [2.0] * 30)
            for line in rows[title + 2 :]:
                if len(line) < 2:
                    break
                line.append(cell)
        elif choice < 0.93:
            del rows[at]
        else:
            rows.insert(draw.randrange(len(rows)), list(row))
    return rows


@pytest.mark.slow
def test_tables(count=1200, seed=1):
    draw, read = random.Random(seed), 0
    for _ in range(count):
        with suppress(CastigError):
            model = read_model(sheets_of(mutated(draw)))
            read += 1
            if not model.exact:
                for array in (model.nodes.coordinates, model.members.compliance, model.loads.nodal.force):
                    assert np.isfinite(array).all()
                assert (model.members.compliance >= 0).all()
    assert read > count / 20


def damaged(data, draw):
    data = bytearray(data)
    for _ in range(draw.randint(1, 3)):
        at = draw.randrange(len(data))
        data[at : at + draw.randint(0, 3)] = draw.choice([draw.randbytes(1), b"9", b"-", b'"', b""])
    return bytes(data)


@pytest.mark.slow
def test_files(count=250, seed=1):
    draw, book, stream = random.Random(seed), openpyxl.Workbook(), io.BytesIO()
    for row in cells():
        book.active.append(row)
    book.save(stream)
    with zipfile.ZipFile(stream) as archive:
        parts = {
            name: archive.read(name)
            for name in archive.namelist()
            if "theme" not in name and "docProps" not in name
        }
    read = 0
    for _ in range(count):
        repacked, chosen = io.BytesIO(), draw.choice(sorted(parts))
        with zipfile.ZipFile(repacked, "w") as archive:
            for name, part in parts.items():
                archive.writestr(name, damaged(part, draw) if name == chosen else part)
        for data in (repacked.getvalue(), damaged(stream.getvalue(), draw), damaged(text().encode(), draw)):
            with suppress(CastigError):
                read += bool(read_model(read_bytes(data)))
    assert read > count / 10
