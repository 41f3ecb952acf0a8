"""From sheets to a model."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import chain, filterfalse

from castig_xl.budget import time_limit
from castig_xl.model.model import Kind, Model, Proviso
from castig_xl.model.units import FORCE, Units
from castig_xl.reading.building.alignment import put_in_line
from castig_xl.reading.building.hinge_supports import doubt_hinges_as_supports
from castig_xl.reading.building.joints import check_joints
from castig_xl.reading.building.limits import read_limits
from castig_xl.reading.building.loaded_bars import doubt_loaded_bars
from castig_xl.reading.building.loads import LoadRows
from castig_xl.reading.building.members import MemberRows
from castig_xl.reading.building.nodes import NodeRows
from castig_xl.reading.building.options import read_accepted
from castig_xl.reading.building.plausibility import warn_of_implausible_members
from castig_xl.reading.building.positions import unit_of_positions
from castig_xl.reading.building.questions import leave_the_plane, read_questions
from castig_xl.reading.building.redundants import read_redundants
from castig_xl.reading.building.rows import Rows
from castig_xl.reading.building.sections import SectionRows
from castig_xl.reading.building.statics_only import asks_only_statics, settle_types
from castig_xl.reading.building.supports import read_supports, refuse_reactions_as_rotations
from castig_xl.reading.building.weak_axis import doubt_weak_axes
from castig_xl.reading.cells import Cell, Sheet, plain_cells
from castig_xl.reading.locating.directed_loads import refuse_moments_without_axis
from castig_xl.reading.locating.inline_parameters import warn_of_unread_values
from castig_xl.reading.locating.table_finding import is_skipped, locate
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable
from castig_xl.reading.values.context import ReadingContext, SymbolFound
from castig_xl.reading.values.parameters import read_parameters
from castig_xl.reading.values.unclear_groups import refuse_unclear_groups
from castig_xl.reading.vocabulary.schema import REQUIRED
from castig_xl.reading.vocabulary.units import parse_unit, part_of

_EXAMPLE_HEADERS = {"Nodes": "node, x, y", "Members": "member, from, to, E, A"}


def read_model(
    sheets: Sequence[Sheet], *, parameters: Mapping[str, Cell] | None = None, exact: bool = False
) -> Model:
    """The model that the sheets describe, or one CastigError with all that is wrong with them.

    `parameters` overrides cells of the Parameters table. `exact` forces a closed-form model, which
    symbols otherwise do.
    """
    problems = ProblemLog()
    with plain_cells(sheets):
        tables = _by_title(locate(sheets, problems))
        problems.accepted = read_accepted(_whole(tables, "Options"), problems)
        _warn_of_guessed_encodings(sheets, problems)
        _require_nodes_and_members(tables, problems)
        refuse_unclear_groups(chain.from_iterable(tables.values()), problems)
        values = read_parameters(_whole(tables, "Parameters"), parameters or {}, problems)
        if not exact:
            with suppress(SymbolFound):
                return _model(sheets, tables, ReadingContext(values, False, problems.copy()))
        import sympy  # noqa: F401 - loading it is not algebra, and must not be cut short

        with time_limit():
            return _model(sheets, tables, ReadingContext(values, True, problems))


def _warn_of_guessed_encodings(sheets: Sequence[Sheet], problems: ProblemLog) -> None:
    for sheet in sheets:
        if sheet.guessed_encoding:
            problems.warn(
                f"The file was read as {sheet.guessed_encoding}. If names look wrong, save it as UTF-8."
            )


def _require_nodes_and_members(tables: dict[str, list[InputTable]], problems: ProblemLog) -> None:
    """Without them, every other table would only add errors that follow from that."""
    for title, headers in _EXAMPLE_HEADERS.items():
        if title not in tables:
            problems.error(
                f"There is no {title} table. Type {title} in a cell, with headers such as {headers} below."
            )
        elif not any(tables[title]) and all(table.positions for table in tables[title]):
            problems.error("the table has no rows. Add them under the headers.", tables[title][0].place())
    if not all(any(tables.get(title, ())) and _are_whole(tables[title]) for title in _EXAMPLE_HEADERS):
        problems.raise_errors()


def _by_title(tables: Iterable[InputTable]) -> dict[str, list[InputTable]]:
    titled: dict[str, list[InputTable]] = {}
    for table in tables:
        titled.setdefault(table.title, []).append(table)
    return titled


def _are_whole(tables: list[InputTable]) -> bool:
    return all(name in table.positions for table in tables for name in REQUIRED.get(table.title, ()))


def _whole(tables: dict[str, list[InputTable]], title: str) -> list[InputTable]:
    """A table that lacks a column has been reported, and its rows would only repeat that."""
    return [table for table in tables.get(title, ()) if _are_whole([table])]


def _model(sheets: Sequence[Sheet], tables: dict[str, list[InputTable]], reading: ReadingContext) -> Model:
    def rows(title: str) -> Rows:
        return Rows(_whole(tables, title), reading)

    nodes = NodeRows(rows("Nodes"))
    reading.length_unit = unit_of_positions(nodes)
    sections = SectionRows(rows("Sections")) if any(_whole(tables, "Sections")) else None
    member_rows = MemberRows(rows("Members"), nodes, sections)
    support_rows = rows("Supports")
    supports = read_supports(support_rows, nodes.index)
    supports_are_sound = not support_rows.failed and _are_whole(tables.get("Supports", []))
    put_in_line(member_rows, supports)
    load_rows = LoadRows(rows("Loads"), member_rows)
    loads = load_rows.loads(supports, rows("Combinations"), supports_are_sound)
    cases = [*loads.cases, *loads.combinations]
    find_rows = rows("Find")
    questions = read_questions(find_rows, member_rows, supports if supports_are_sound else None, cases)
    settle_types(member_rows, load_rows, supports, questions)
    redundants = read_redundants(rows("Redundants"), member_rows)
    limits = read_limits(rows("Limits"), member_rows, cases)
    plane = not (nodes.space or load_rows.space or Kind.SHAFT.value in member_rows.kind)
    if plane:
        refuse_reactions_as_rotations(support_rows, find_rows)
    space = not plane or leave_the_plane(questions)
    if space:
        refuse_moments_without_axis(load_rows.rows.tables, reading.problems)
    units = _units(member_rows, load_rows) if reading.has_units else Units()
    members = member_rows.members(space, units, asks_only_statics(questions, limits))
    if not nodes.space and load_rows.act_chiefly_in_the_plane:
        doubt_weak_axes(member_rows, sections)
    reading.check_units()
    reading.problems.raise_errors()
    warn_of_implausible_members(member_rows, reading)
    doubt_loaded_bars(member_rows, loads, questions)
    doubt_hinges_as_supports(support_rows, nodes.index, supports, members)
    check_joints(member_rows, members, supports)
    if reading.symbols:
        warn_of_unread_values(filterfalse(is_skipped, sheets), reading.symbols, reading.problems)
    if reading.problems.on_zeros:
        reading.provisos.append(Proviso(reading.problems.on_zeros, cases=(None, "")))
    warnings = tuple(reading.problems.warnings)
    return Model(
        nodes.nodes,
        members,
        supports,
        loads,
        space,
        reading.exact,
        units,
        reading.parameters,
        redundants,
        questions,
        limits,
        warnings,
        sections.catalogue if sections else None,
        reading.problems.accepted,
        tuple(reading.provisos),
        member_rows.lacking,
    )


def _units(members: MemberRows, loads: LoadRows) -> Units:
    """Lengths as in Nodes, and forces as in Loads or else as in Members."""
    columns = members.properties.units
    length = members.nodes.unit or parse_unit("m")
    force = loads.force_unit
    # Symbols without a unit stand for newtons.
    if force is None and not members.exact:
        typed = (part_of(unit, FORCE) for name, unit in columns.items() if name != "density")
        force = next(filter(None, typed), parse_unit("lb" if length.name in ("in", "ft") else "N"))
    return Units(length, force or parse_unit("N"), columns)
