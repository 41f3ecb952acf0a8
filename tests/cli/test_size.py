"""`castig size`, and the worksheet that it writes."""

import json
import zipfile

import openpyxl
import pytest
import xlsxwriter
from click.testing import CliRunner
from pytest import approx

from castig_xl import office, solve, udfs
from castig_xl.cli import castig
from tests.office.models import BRACKET, LISTED, SIMPLE, SPACE, beam
from tests.office.trusses import TEN_BARS, ten_bars

POUND = 4.4482216152605


def size(*arguments):
    return CliRunner().invoke(castig, ["size", *map(str, arguments)])


def written(folder, text, name="in.csv"):
    (folder / name).write_bytes("\r\n".join(line.strip() for line in text.splitlines()).encode())
    return folder / name


def test_json_and_text():
    found = json.loads(size(TEN_BARS, "--json").stdout)
    assert found["weight"] == approx(5060.85, rel=1e-5)
    assert list(found["areas"]) == [str(k) for k in range(1, 11)]
    governing = {limit["where"] for limit in found["limits"] if limit["verdict"] == "governs"}
    assert governing == {"node 1, y", "member 5"}
    text = size(TEN_BARS).stdout
    assert "5060.9" in text and "no code check" in text and "buckling" in text


def test_units_and_a_semicolon_file(tmp_path):
    text = TEN_BARS.read_text().replace("x,y", "x [in],y [in]").replace("Fy", "Fy [kip]")
    text = text.replace("E,A,density,A min", "E [ksi],A,density [lb/in^3],A min [in^2]").replace(
        ",10,", ",50 cm^2,"
    )
    text = text.replace("deflection,2", "deflection,50.8 mm").replace("stress,25", "stress,25 ksi")
    source = written(tmp_path, "sep=;\nBrücke\n\n" + text.replace(",", ";").replace(".", ","))
    found = json.loads(size(source, "--json", "-o", tmp_path / "out.csv").stdout)
    assert found["weight"] == approx(5060.85 * POUND, rel=1e-5)
    before, after = (path.read_bytes().split(b"\r\n") for path in (source, tmp_path / "out.csv"))
    assert sum(old != new for old, new in zip(before, after, strict=True)) == 10
    assert solve(tmp_path / "out.csv").deflection(1, "down") == approx(2)


def test_progress_goes_to_standard_error(monkeypatch):
    monkeypatch.setattr("castig_xl.cli.size.REPORT_EVERY", 0)
    result = size(TEN_BARS, "--json")
    assert "Design 2: weight" in result.stderr
    assert json.loads(result.stdout)["areas"]


def test_the_input_is_never_replaced_and_a_failure_writes_nothing(tmp_path):
    source = written(tmp_path, BRACKET.format(limits="stress,10", most=0.25, more=""))
    before = source.read_bytes()
    for target, message in (
        (source, "input file"),
        (tmp_path / "out.csv", "cannot be met"),
        ("out.pdf", ".csv"),
    ):
        result = size(source, "--json", "-o", target)
        assert (result.exit_code, result.stdout) == (2, "")
        assert message in result.stderr
    assert list(tmp_path.iterdir()) == [source]
    assert source.read_bytes() == before


@pytest.mark.slow
def test_a_workbook_keeps_its_formulas_formats_and_charts(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "in.xlsx") as book:
        page = book.add_worksheet("R&D")
        for row, cells in enumerate(ten_bars()):
            page.write_row(row, 0, cells)
        page.write_formula("B3", "=2*360", None, 720)
        page.write_formula("F12", "=1+1", book.add_format({"bold": True}), 2)
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": "='R&D'!$F$12:$F$21"})
        book.add_worksheet("Plot").insert_chart("A1", chart)
    for name in ("out.xlsx", "out.csv"):
        assert size(tmp_path / "in.xlsx", "-o", tmp_path / name).exit_code == 0
        assert solve(tmp_path / name).deflection(1, "down") == approx(2)
    page = openpyxl.load_workbook(tmp_path / "out.xlsx")["R&D"]
    assert (page["B3"].value, page["F12"].value, page["F12"].font.b) == (
        "=2*360",
        approx(30.52, abs=0.01),
        True,
    )
    assert "xl/charts/chart1.xml" in zipfile.ZipFile(tmp_path / "out.xlsx").namelist()


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
@pytest.mark.parametrize(
    ("headers", "cells"),
    [("E,A,I", "2000,1,1"), ("E,section,b,h", "2000,rect,1,2"), ("EA,EI,A", "2000,2000,1")],
)
def test_the_chosen_section_is_written(tmp_path, name, headers, cells):
    text = beam(SIMPLE, "member,wy\nAB,-0.02\n\nLimits\nquantity,limit\nstress,0.1", cells, 100)
    result = size(written(tmp_path, text.replace("E,A,I", headers) + LISTED), "--json", "-o", tmp_path / name)
    assert json.loads(result.stdout)["sections"] == {"AB": "s3"}
    sag = 5 * 0.02 * 100**4 / (384 * 2000 * 400 * 2.1**3)
    assert solve(tmp_path / name).deflection_at("AB", 50, "down") == approx(sag)


def test_a_round_bar_gets_an_area(tmp_path):
    text = BRACKET.format(limits="stress,10", most="", more="").replace("E,A,", "type,E,section,d,")
    size(written(tmp_path, text.replace("1000,1,", "bar,1000,circle,1,")), "-o", tmp_path / "out.csv")
    assert solve(tmp_path / "out.csv").deflection("C", "left") == approx(10 * 4 / 1000)


@pytest.mark.slow
def test_a_space_frame_is_written_as_it_was_analysed(tmp_path):
    shapes = "\n".join(f"r{b}{h},rect,{b},{h}" for b in (1, 2, 3) for h in (1, 2, 3))
    source = written(
        tmp_path, f"{SPACE}\nLimits\nquantity,limit\nstress,12\n\nSections\nname,section,b,h\n{shapes}"
    )
    design = office.size(solve(source))
    assert size(source, "-o", tmp_path / "out.csv").exit_code == 0
    again = solve(tmp_path / "out.csv")
    assert again.deflection("C", "z") == approx(design.analysis.deflection("C", "z"), rel=1e-9)
    b, h = map(int, design.sections["DE"][1:])
    corner = abs(again.force("DE", "N", "L")) / (b * h) + 6 * abs(again.force("DE", "M", "L")) / (b * h**2)
    corner += 6 * abs(again.force("DE", "My", "L")) / (h * b**2)
    assert corner <= 12


@pytest.mark.slow
@pytest.mark.parametrize("with_units", [False, True])
@pytest.mark.parametrize("has_column", [False, True])
def test_areas_may_be_left_blank(tmp_path, has_column, with_units):
    text = TEN_BARS.read_text().replace(",10000,10,", ",10000,," if has_column else ",10000,")
    text = text if has_column else text.replace("E,A,", "E,")
    if with_units:
        for plain, united in (("x,y", "x [in],y [in]"), ("Fy", "Fy [kip]"), (",E,", ",E [ksi],")):
            text = text.replace(plain, united)
        text = text.replace("density,A min", "density [lb/in^3],A min [in^2]")
        text = text.replace("deflection,2", "deflection,2 in").replace("stress,25", "stress,25 ksi")
    source, target = written(tmp_path, text), tmp_path / "out.csv"
    found = json.loads(size(source, "--json", "-o", target).stdout)
    assert found["weight"] == approx(5060.85 * (POUND if with_units else 1), rel=1e-5)
    assert solve(target).deflection(1, "down") == approx(2, rel=1e-6)
    assert "before" not in size(source).stdout
    weight = udfs.CASTIG_SIZE([line.split(",") for line in text.splitlines()], "weight")
    assert weight == approx(5.06085 if with_units else 5060.85, rel=1e-5)


def test_a_beam_may_leave_its_section_blank(tmp_path):
    text = """Nodes\nnode,x\nA,0\nB,3\n\nMembers\nfrom,to,type,E\nA,B,beam,100\n
    Supports\nnode,type\nA,fixed\n\nLoads\nnode,Fy\nB,-10\n\nLimits\nquantity,limit\ndeflection,0.5\n
    Sections\nname,A,I\nlight,1,1\nmedium,2,2\nheavy,3,9"""
    found = json.loads(size(written(tmp_path, text), "--json", "-o", tmp_path / "out.csv").stdout)
    # PL³/3EI is 0.9/I.
    assert found["sections"] == {"A-B": "medium"}
    assert solve(tmp_path / "out.csv").deflection("B", "down") == approx(0.45)


def test_a_member_that_is_not_sized_needs_its_area(tmp_path):
    text = TEN_BARS.read_text().replace("1,5,3,bar,10000,10,", "1,5,3,bar,10000*(1+xi),,")
    refused = size(written(tmp_path, text))
    assert refused.exit_code == 2 and "no axial stiffness" in refused.stderr


def test_a_resized_workbook_opens_in_calc(calc, tmp_path):
    book = openpyxl.Workbook()
    for line in TEN_BARS.read_text().replace("E,A,", "E,").replace(",10000,10,", ",10000,").splitlines():
        book.active.append([float(cell) if cell[-1:].isdigit() else cell for cell in line.split(",")])
    book.create_sheet("# mine")["A1"] = "=0.1*360*(SUM(Sheet!H12:H17)+SQRT(2)*SUM(Sheet!H18:H21))"
    book.save(tmp_path / "in.xlsx")
    assert size(tmp_path / "in.xlsx", "-o", tmp_path / "out.xlsx").exit_code == 0
    assert calc.open(tmp_path / "out.xlsx")["'# mine'!A1"] == approx(5060.85, rel=1e-5)


def test_a_resized_workbook_stores_no_result_of_the_old_sizes(tmp_path):
    stale = {"J12": "=F12*2", "F22": "=SUM(F12:F21)", "M3": "=F12", "K60": "=F13", "I12": "=F12*3"}
    with xlsxwriter.Workbook(tmp_path / "in.xlsx") as book:
        page = book.add_worksheet("Truss")
        cells = ten_bars()
        cells.insert(21, ["Total"])
        for row, line in enumerate(cells):
            page.write_row(row, 0, line)
        page.write_row("I11", ["cost", "# double"])
        page.write_formula("B3", "=2*360", None, 720)
        for address, formula in stale.items():
            page.write_formula(address, formula, None, 1)
        book.add_worksheet("Mine").write_array_formula("A1:A2", "{=Truss!F12:F13}", None, 1)
    done = size(tmp_path / "in.xlsx", "-o", tmp_path / "out.xlsx")
    assert done.exit_code == 0, done.output
    assert solve(tmp_path / "out.xlsx").deflection(1, "down") == approx(2)
    stored = openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)
    assert stored["Truss"]["B3"].value == 720
    assert {stored["Truss"][address].value for address in stale} | {stored["Mine"]["A2"].value} == {None}
    formulas = openpyxl.load_workbook(tmp_path / "out.xlsx")["Truss"]
    assert {address: formulas[address].value for address in stale} == stale
