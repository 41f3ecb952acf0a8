"""The Options table. People use its title for blocks of their own, so what it holds must show it."""

import re

from castig_xl.reading.cells import Cell, Sheet, is_blank
from castig_xl.reading.locating.blocks import Block, key_in
from castig_xl.reading.matching import key_of, one_typo_apart
from castig_xl.reading.table import InputTable
from castig_xl.reading.vocabulary.other_headers import SETTING_VALUE_KEYS
from castig_xl.reading.vocabulary.schema import COLUMNS
from castig_xl.reading.vocabulary.words import OPTIONS, read_doubt

# As in "accept, tie" or "accept: tie", typed in one cell.
_OPTION_AND_VALUE = re.compile(r"\s*(\w+)[\s,;:=]+(\w.*)", re.S)
# Rows under a title, in which the first option is looked for.
_DEEPEST_OPTION = 12


def _is_doubt(cell: Cell) -> bool:
    """A misspelt one too, so that it is refused and not passed over."""
    first = key_of(re.split("[;,]", cell)[0]) if isinstance(cell, str) else ""
    return len(first) > 2 and any(one_typo_apart(first, key) for key in read_doubt.meanings)


def _option_at(sheet: Sheet, row: int, column: int) -> tuple[Cell, Cell]:
    option, value = sheet.cell(row, column), sheet.cell(row, column + 1)
    both = _OPTION_AND_VALUE.fullmatch(option) if isinstance(option, str) else None
    if both and key_of(both[1]) in OPTIONS and _is_doubt(both[2]):
        return both[1], f"{both[2]}; {value}" if _is_doubt(value) else both[2]
    return option, value


def is_option(sheet: Sheet, row: int, column: int) -> bool:
    """Whether a row gives a word, and not a number as a parameter called `up` would, to a known option."""
    option, value = _option_at(sheet, row, column)
    if not isinstance(value, str) or not value.strip().lstrip("+-−")[:1].isalpha():
        return False
    key = key_in(option)
    return key in OPTIONS or (_is_doubt(value) and any(one_typo_apart(key, known) for known in OPTIONS))


def are_option_headers(sheet: Sheet, row: int, column: int) -> bool:
    names = (COLUMNS["Options"].get(key_in(sheet.cell(row, column + step))) for step in (0, 1))
    return tuple(names) == ("option", "value")


def options_begin(sheet: Sheet, top: int, column: int) -> bool:
    """Whether the first filled rows from `top` down hold an option."""
    has_begun = False
    for row in range(top, top + _DEEPEST_OPTION):
        if is_option(sheet, row, column):
            return True
        if has_begun and is_blank(sheet.cell(row, column)) and not is_option(sheet, row + 1, column):
            break
        has_begun |= not is_blank(sheet.cell(row, column + 1))
    return False


def give_option_headers(block: Block) -> None:
    """Where it has none, the row above its first stands for them."""
    second = block.header.get(block.left + 1)
    if key_in(second) not in SETTING_VALUE_KEYS:
        block.row -= 1
        block.header = {block.left: "option", block.left + 1: "value"}
    block.keys = ("option", "value", *block.keys[2 : len(block.header)])


def options_table(block: Block, neighbours: list[Block]) -> InputTable:
    """It ends at a blank row that no option follows. Doubts that run on into further cells are joined."""
    sheet, left = block.sheet, block.left
    positions = {"option": left, "value": left + 1}
    table = InputTable("Options", sheet, block.row, positions, {name: name for name in positions})
    rows: list[int] = []
    table.columns = {"option": [], "value": []}
    for row in range(block.row + 1, block.bottom):
        option, value = _option_at(sheet, row, left)
        if is_blank(option) and is_blank(value):
            continue
        if row - 1 not in (block.row, *rows[-1:]) and not is_option(sheet, row, left):
            block.bottom = row
            break
        rows.append(row)
        table.columns["option"].append(option)
        more = _further_doubts(block, row, neighbours)
        table.columns["value"].append("; ".join([str(value), *more]) if more and value else value)
    table.rows = rows
    return table


def _further_doubts(block: Block, row: int, neighbours: list[Block]) -> list[str]:
    doubts: list[str] = []
    column = block.left + 2
    while column not in block.header and _is_doubt(cell := block.sheet.cell(row, column)):
        if any(other.holds(row, column) for other in neighbours):
            break
        doubts.append(cell)
        column += 1
    return doubts
