"""Supports and loads typed as columns of Nodes, rewritten as tables of their own on the same cells."""

from collections.abc import Collection, Iterable

from castig_xl.model.model import DIRECTIONS
from castig_xl.reading.cells import Cell, is_blank
from castig_xl.reading.locating.blocks import Block, key_in
from castig_xl.reading.locating.model_outline import ModelOutline, held_by, name_in
from castig_xl.reading.locating.support_flags import (
    flagged_directions,
    fold_flags,
    is_flag,
    is_held,
    is_nothing,
)
from castig_xl.reading.locating.unit_rows import take_unit_row
from castig_xl.reading.matching import key_of, quoted
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable, headed
from castig_xl.reading.vocabulary import other_headers
from castig_xl.reading.vocabulary.schema import COLUMNS, FORCES, SPRINGS
from castig_xl.reading.vocabulary.words import PINNED

# The column that each sheet column stands for.
Meanings = dict[int, str]


class NodeColumns:
    """The headers of a Nodes table that are none of its own."""

    def __init__(self, nodes: InputTable, block: Block, problems: ProblemLog) -> None:
        self._nodes, self._block, self._problems = nodes, block, problems
        own = nodes.positions.values()
        self._spare = {at: key_in(cell) for at, cell in block.header.items() if at not in own}

    def tables(self, outline: ModelOutline) -> list[InputTable]:
        """`outline` is of the tables that stand alone."""
        if not self._spare or "node" not in self._nodes.positions or not len(self._nodes):
            return []
        found = [table for table in (self._supports(outline), self._loads()) if table is not None]
        for table in found:
            self._nodes.lent |= {name: at for name, at in table.positions.items() if name != "node"}
        return [table for table in found if len(table)]

    def _cells(self, position: int) -> list[Cell]:
        return [self._nodes.sheet.cell(row, position) for row in self._nodes.rows]

    def _named(self, title: str, wanted: Collection[str]) -> Meanings:
        columns = COLUMNS[title]
        return {at: columns[key] for at, key in self._spare.items() if columns.get(key) in wanted}

    def _table(self, title: str, names: Meanings, rows: Iterable[int], problems: ProblemLog) -> InputTable:
        nodes, sheet = self._nodes, self._nodes.sheet
        names = {nodes.positions["node"]: "node"} | dict(sorted(names.items()))
        header = {at: self._block.header[at] for at in names}
        table = headed(title, sheet, nodes.header_row, header, names.values(), problems)
        for row in range(nodes.header_row + 1, nodes.rows[0]):
            take_unit_row(table, row, problems)
        table.rows, table.first_column = list(rows), list(names)[1]
        table.columns = {
            name: [sheet.cell(row, at) for row in table.rows] for name, at in table.positions.items()
        }
        return table

    def _loads(self) -> InputTable | None:
        names = self._named("Loads", FORCES)
        if not names:
            return None
        if "Mz" not in names.values():
            names |= {at: "Mz" for at, key in self._spare.items() if other_headers.LOAD_SIZES.get(key) == "M"}
        nodes, sheet = self._nodes, self._nodes.sheet
        # A load in a row without a node is refused, and not lost.
        rows = {*nodes.rows, *filter(self._has_no_node, range(nodes.rows[0], nodes.bottom))}
        loaded = [row for row in sorted(rows) if not all(is_nothing(sheet.cell(row, at)) for at in names)]
        return self._table("Loads", names | self._named("Loads", ["case"]), loaded, self._problems)

    def _has_no_node(self, row: int) -> bool:
        return all(is_blank(self._nodes.sheet.cell(row, at)) for at in self._nodes.positions.values())

    def _supports(self, outline: ModelOutline) -> InputTable | None:
        """Beside a Supports table, columns that repeat any of it or are not plain are left unread."""
        is_alone = not outline.supports
        names = self._restraints(is_alone) | self._named("Supports", SPRINGS)
        if not names:
            return None
        sheet = self._nodes.sheet
        rows = [row for row in self._nodes.rows if not all(is_nothing(sheet.cell(row, at)) for at in names)]
        problems = self._problems if is_alone else ProblemLog()
        table = self._table("Supports", names | self._angles(rows), rows, problems)
        for name in {"type", *SPRINGS}.intersection(table.columns):
            table.columns[name] = [None if is_nothing(cell) else cell for cell in table.columns[name]]
        if not table.columns.keys().isdisjoint(DIRECTIONS):
            fold_flags(table, problems)
            self._refuse_moments_as_flags(table, problems)
        return table if is_alone or (_adds_plain_supports(table, outline) and not problems.errors) else None

    def _restraints(self, is_alone: bool) -> Meanings:
        """The column of types if it holds supports, and else any flags."""
        types, flags = self._types(is_alone), self._flags(is_alone)
        return flags if flags and not self._are_supports(types) else types

    def _are_supports(self, types: Meanings) -> bool:
        cells = [cell for at in types for cell in self._cells(at) if not is_nothing(cell)]
        return bool(cells) and all(held_by(cell) is not None for cell in cells)

    def _types(self, is_alone: bool) -> Meanings:
        for at, key in self._spare.items():
            if key in other_headers.NODE_SUPPORT_KEYS:
                return {at: "type"}
        for at, key in self._spare.items():
            may_be_types = is_alone and key in other_headers.NODE_TYPE_KEYS
            if may_be_types and self._are_supports({at: "type"}) and not self._may_be_joints(at):
                return {at: "type"}
        return {}

    def _may_be_joints(self, position: int) -> bool:
        """A node's type may be that of its joint: a hinge in a beam, or a pin at most nodes of a truss."""
        cells = self._cells(position)
        if any(key_of(str(cell)) in other_headers.JOINT_TYPE_KEYS for cell in cells):
            return True
        return not any(map(is_nothing, cells)) and sum(held_by(cell) == PINNED for cell in cells) > 1

    def _flags(self, is_alone: bool) -> Meanings:
        """Headers such as ux are as often over results, so they need flags under them and no rival."""
        keys = {at: key for at, key in self._spare.items() if key not in other_headers.NO_NODE_FLAG_KEYS}
        flags = {
            at: direction
            for (at, key), direction in zip(keys.items(), flagged_directions((*keys.values(),)), strict=True)
            if direction
            and (key not in other_headers.BARE_FLAG_KEYS or (is_alone and all(map(is_flag, self._cells(at)))))
        }
        holds = (name in "xyz" and any(map(is_held, self._cells(at))) for at, name in flags.items())
        return (
            flags if any(holds) or not other_headers.BARE_FLAG_KEYS.issuperset(map(keys.get, flags)) else {}
        )

    def _angles(self, supported: Collection[int]) -> Meanings:
        """An angle at a node without a support shows the column to be something else."""
        others = set(self._nodes.rows).difference(supported)
        return {
            at: name
            for at, name in self._named("Supports", ["angle"]).items()
            if others and all(is_nothing(self._nodes.sheet.cell(row, at)) for row in others)
        }

    def _refuse_moments_as_flags(self, supports: InputTable, problems: ProblemLog) -> None:
        """In Rx, Ry, Mz the last is a flag, though in Fx, Fy, Mz it is a load."""
        loads = self._named("Loads", FORCES)
        for at, name in loads.items():
            cells = self._cells(at)
            stands_apart = at - 1 not in loads and at - 1 in supports.positions.values()
            is_flagged = all(map(is_flag, cells)) and any(map(is_held, cells))
            if name[0] == "M" and f"r{name[1]}" not in supports.positions and stands_apart and is_flagged:
                problems.error(
                    f"{quoted(self._block.header[at])} could be a load or a support's flag. "
                    f'Head flags "fix r{name[1]}", or move the load to a table titled Loads.',
                    self._nodes.sheet_place(at),
                )


def _adds_plain_supports(table: InputTable, outline: ModelOutline) -> bool:
    """Each is of a known type, at a node that has none yet."""
    repeats = any(name_in(cell) in outline.supports for cell in table.columns["node"])
    are_words = all(is_blank(cell) or held_by(cell) is not None for cell in table.columns.get("type", ()))
    return are_words and not repeats
