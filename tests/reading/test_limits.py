"""Oversized input ends in a result or our own error, in a process with capped memory and time."""

import io
import os
import subprocess
import sys
import zipfile

import openpyxl
import pytest

from castig_xl.reading import input_limits
from tests.reading.worksheets import BARE, cells, text

CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (15, 15))
from castig_xl.errors import CastigError
from castig_xl.reading import read_file, read_model
try:
    print(len(read_model(read_file(sys.argv[1])).members.names), "members")
except CastigError as error:
    print(error)
"""
SHEET = "xl/worksheets/sheet1.xml"


def workbook(chunks, marker=b"</sheetData>"):
    """The beam's workbook, with more XML before a marker in its sheet."""
    book, plain, packed = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in cells():
        book.active.append(row)
    book.save(plain)
    with (
        zipfile.ZipFile(plain) as source,
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in set(source.namelist()) - {SHEET}:
            target.writestr(name, source.read(name))
        head, _, tail = source.read(SHEET).partition(marker)
        with target.open(SHEET, "w") as part:
            for chunk in (head, *chunks, marker, tail):
                part.write(chunk)
    return packed.getvalue()


def spreadsheet(rows):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as target:
        target.writestr("content.xml", f"<office:body><table:table>{rows}</table:table></office:body>")
    return packed.getvalue()


def formatted_to_the_last_row():
    row = b'<row r="%d" s="0" customFormat="1"><c r="A%d" s="0"/><c r="B%d" s="0"/></row>'
    return workbook([b"".join(row % (n, n, n) for n in range(100, 1_048_577))])


def doubling_parameters():
    chain = "|".join(f"a{n},a{n + 1}*a{n + 1}+a{n + 1}" for n in range(35))
    return text(BARE, Parameters=f"symbol,value|{chain}|a35,x", Loads="node,Fy|B,a0").encode()


def cell(typed):
    return lambda: text(BARE, Loads=f"node,Fy|B,{typed}").encode()


FILES = {
    "formatting": (formatted_to_the_last_row, "2 members"),
    "zip bomb": (
        lambda: workbook([b" " * 10**6] * (input_limits.UNPACKED_BYTES // 10**6 + 1)),
        "more than 1,000 MB",
    ),
    "endless cell": (
        lambda: workbook([b'<row><c t="str"><v>', *[b"a" * 10**6] * 50, b"</v></c></row>"]),
        "in one cell",
    ),
    "endless tags": (lambda: workbook([b"<a/>" * 10**6] * 100), "limit"),
    "entities": (lambda: workbook([b'<!DOCTYPE a [<!ENTITY b "c">]>'], b"<worksheet"), "damaged"),
    "far corner": (lambda: workbook([b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>']), "limit"),
    "repeated cells": (
        lambda: spreadsheet(
            '<table:table-row table:number-rows-repeated="1048576"><table:table-cell office:value="1" '
            'office:value-type="float" table:number-columns-repeated="16384"/></table:table-row>'
        ),
        "limit",
    ),
    "large file": (lambda: b"a" * (input_limits.FILE_BYTES + 1), "larger than"),
    "many cells": (lambda: b"," * (input_limits.CELLS + 1), "limit"),
    "wide and long": (lambda: b"a," * 10**5 + b"\n" * 10**5 + b"a", "limit"),
    "many tables": (lambda: b"node,x\nA,1\n" * 10**5, "limit"),
    "many titles": (lambda: b"Loads\n" * 10**6, "limit"),
    "many faults": (
        lambda: text(BARE, Loads="node,Fy" + "".join(f"|Z{n},1" for n in range(10**5))).encode(),
        "stopped after",
    ),
    "many members": (
        lambda: text(BARE, Members="from,to,EA" + "|A,B,1" * (input_limits.MEMBERS + 1)).encode(),
        "limit",
    ),
    "doubling parameters": (doubling_parameters, "Simplify"),
    "tower": (cell("9^9^9^9"), "exponent"),
    "brackets": (cell("(" * 5000 + "1" + ")" * 5000), "limit"),
    "overflow": (cell("1e999"), "too large"),
    "division": (cell("1/0"), "divides by zero"),
}


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the caps need Linux")
@pytest.mark.parametrize("name", FILES)
def test_within_caps(tmp_path, name):
    make, said = FILES[name]
    path = tmp_path / "input"
    path.write_bytes(make())
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    run = subprocess.run(
        [sys.executable, "-c", CAPPED, path], capture_output=True, text=True, env=environment, check=False
    )
    path.unlink()
    assert (run.returncode, run.stderr) == (0, "")
    assert said in run.stdout
