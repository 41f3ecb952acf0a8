"""What other programs put into a workbook beside its cells, and their other ways of writing a cell."""

import io
import re
import zipfile

import pytest
import xlsxwriter

from castig_xl.reading import Sheet, read_bytes, read_model
from castig_xl.reading.files import zipped_xml
from tests.reading.worksheets import TABLES, assert_is_the_beam, cells, text


def zipped(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def written(fill, name="Sheet1"):
    """The parts of a workbook of one sheet, as text."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        fill(book.add_worksheet(name))
    with zipfile.ZipFile(stream) as archive:
        return {part: archive.read(part).decode() for part in archive.namelist()}


def xlsx_rows(sheet_data, shared="<si><t>text</t></si>"):
    parts = written(lambda sheet: sheet.write("A1", "text"))
    parts["xl/worksheets/sheet1.xml"] = f"<worksheet><sheetData>{sheet_data}</sheetData></worksheet>"
    parts["xl/sharedStrings.xml"] = f"<sst>{shared}</sst>"
    return read_bytes(zipped(parts))[0].rows


def ods_sheets(rows, more="", styles=""):
    body = f'<table:table table:name="S">{rows}</table:table>{more}'
    return read_bytes(zipped({"content.xml": f"<office:document>{styles}{body}</office:document>"}))


def ods_cell(content, attributes=""):
    row = f"<table:table-row><table:table-cell {attributes}>{content}</table:table-cell></table:table-row>"
    return ods_sheets(row)[0].cell(0, 0)


def excel_tables(sheet):
    left = 0
    for title, body in TABLES.items():
        header, *rows = cells(body.replace("|", "\n"))
        options = {"name": title, "data": rows, "columns": [{"header": name} for name in header]}
        sheet.add_table(0, left, len(rows), left + len(header) - 1, options)
        left += len(header)


@pytest.mark.parametrize("extension", ['<x14:table altText="Joints"/>', '<other:table ref="Z9"/>'])
def test_an_excel_table_with_an_extension(extension):
    parts = written(excel_tables)
    for name in parts:
        parts[name] = parts[name].replace("</table>", f"<extLst><ext>{extension}</ext></extLst></table>")
    (sheet,) = read_bytes(zipped(parts))
    assert list(sheet.table_names.values()) == list(TABLES)
    assert_is_the_beam(read_model([sheet]))


def test_an_export_from_numbers_lists_its_tables_on_a_sheet_of_their_own():
    listing = [[None, title, f"Sheet 1 - {title}"] for title in TABLES]
    contents = Sheet("Export Summary", [["Exported from Numbers"], *listing])
    tables = [Sheet(f"Sheet 1 - {title}", cells(text({title: body}))) for title, body in TABLES.items()]
    read = read_model([contents, *tables])
    assert_is_the_beam(read)
    assert read.warnings == ()


def test_strict_open_xml():
    parts = written(excel_tables)
    strict = r"http://purl.oclc.org/ooxml/\1/"
    for name in parts:
        parts[name] = re.sub(
            "http://schemas.openxmlformats.org/(officeDocument|spreadsheetml)/2006/", strict, parts[name]
        )
    assert_is_the_beam(read_model(read_bytes(zipped(parts))))


@pytest.mark.parametrize("chunk", [1, 7, 23, 1 << 20])
@pytest.mark.parametrize("gap", ["", "\n  "])
@pytest.mark.parametrize("empty", ['<c r="C1" s="1"/>', '<c r="C1" s="1"></c>', '<c s="1"/><c/>'])
def test_cells_and_rows_without_an_address_follow_empty_ones(empty, gap, chunk, monkeypatch):
    monkeypatch.setattr(zipped_xml, "_CHUNK", chunk)
    first = f'<row r="1"><c r="A1"><v>1</v></c>{empty}{gap}<c><v>4</v></c></row>'
    others = f'<row r="2"/><row r="3"><c r="B3" s="1"/></row>{gap}<row><c><v>5</v></c></row>'
    assert xlsx_rows(first + others) == [[1, None, None, 4], [], [], [5]]


@pytest.mark.parametrize(
    ("stored", "meant"),
    [
        ("_x03B1_", "α"),
        ("_x0394_T_x000D_", "ΔT\r"),
        ("_x005F_x03B1_", "_x03B1_"),
        ("_xD835__xDEFC_", "\U0001d6fc"),
        ("_xD835_", "\ufffd"),
        ("k_x1_", "k_x1_"),
    ],
)
def test_escapes_in_every_kind_of_text(stored, meant):
    kinds = f'<c t="s"><v>0</v></c><c t="inlineStr"><is><t>{stored}</t></is></c>'
    kinds += f'<c t="str"><f>A1</f><v>{stored}</v></c>'
    assert xlsx_rows(f"<row>{kinds}</row>", f"<si><r><t>{stored}</t></r></si>") == [[meant] * 3]


def test_escapes_in_the_names_of_sheets_and_tables():
    parts = written(lambda sheet: sheet.add_table("A1:B2", {"name": "T_x00E9_"}), "S_x03B1_")
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace("<sheet ", '<sheet state="hidden" ')
    (sheet,) = read_bytes(zipped(parts))
    assert (sheet.name, sheet.hidden, sheet.table_names) == ("Sα", True, {(0, 0): "Té"})


def test_a_guide_to_pronunciation_is_no_part_of_the_text():
    guided = '<si><t>節点</t><rPh sb="0" eb="1"><t>セツ</t></rPh><rPh sb="1" eb="2"><t>テン</t></rPh></si>'
    assert xlsx_rows('<row><c t="s"><v>0</v></c></row>', guided) == [["節点"]]


SHAPES = "line rect ellipse circle polyline polygon path connector measure caption custom-shape g frame a"


@pytest.mark.parametrize(
    "tag", [*(f"draw:{name}" for name in SHAPES.split()), "dr3d:scene", "office:annotation"]
)
def test_the_label_of_a_drawing_is_not_its_cells_value(tag):
    drawn = f"<{tag}><svg:title>Sketch</svg:title><text:p>10 <text:span>kN</text:span></text:p></{tag}>"
    assert ods_cell(drawn) is None
    assert ods_cell(f"{drawn}<text:p>pin</text:p>") == "pin"
    assert ods_cell(f"<text:p>rol{drawn}ler</text:p>") == "roller"
    assert ods_cell(drawn, 'office:value-type="float" office:value="3"') == 3


def test_repeated_rows_and_covered_cells():
    number = 'office:value-type="float" office:value="{}"'.format
    rows = f"""<table:table-row-group><table:table-row table:number-rows-repeated="2">
        <table:table-cell table:number-columns-repeated="2" {number(1)}/>
        </table:table-row></table:table-row-group>
        <table:table-row><table:table-cell table:number-columns-spanned="3" {number(2)}/>
        <table:covered-table-cell table:number-columns-repeated="2" {number(9)}/>
        <table:table-cell {number(3)}/></table:table-row>
        <table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row>"""
    assert ods_sheets(rows)[0].rows == [[1, 1], [1, 1], [2, None, None, 3]]


def test_cells_kept_from_another_file_are_no_sheet():
    hidden = '<style:style style:name="kept"><style:table-properties table:display="false"/></style:style>'
    kept = """<table:table table:name="'file:///old.ods'#Loads" table:style-name="kept"/>"""
    assert [sheet.name for sheet in ods_sheets("", kept, hidden)] == ["S"]
