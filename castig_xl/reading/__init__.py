"""From cells to a model: files, tables, headers, units and expressions."""

from castig_xl.reading.arguments import case_name, member_index, node_index, read_position
from castig_xl.reading.cells import BadCell, Cell, Sheet, check_cell, is_blank, sheets_of, text_of
from castig_xl.reading.files.opening import file_bytes, read_bytes, read_file
from castig_xl.reading.files.text import read_text
from castig_xl.reading.locating.plain_tables import headed_table
from castig_xl.reading.locating.table_finding import find_tables
from castig_xl.reading.numerals import parse_number
from castig_xl.reading.reader import read_model
from castig_xl.reading.table import InputTable
from castig_xl.reading.values.expressions import parse_expression
from castig_xl.reading.values.quantities import Quantity, read_quantity, read_unit
from castig_xl.reading.vocabulary.units import parse_unit
from castig_xl.reading.vocabulary.words import read_component, read_direction

__all__ = [
    "BadCell",
    "Cell",
    "InputTable",
    "Quantity",
    "Sheet",
    "case_name",
    "check_cell",
    "file_bytes",
    "find_tables",
    "headed_table",
    "is_blank",
    "member_index",
    "node_index",
    "parse_expression",
    "parse_number",
    "parse_unit",
    "read_bytes",
    "read_component",
    "read_direction",
    "read_file",
    "read_model",
    "read_position",
    "read_quantity",
    "read_text",
    "read_unit",
    "sheets_of",
    "text_of",
]
