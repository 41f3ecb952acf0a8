"""Segments whose internal forces are typed as functions of position, read into terms of the energy."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from castig_xl.errors import CastigError, listed
from castig_xl.model.expression import PI, Expression, constant
from castig_xl.model.units import (
    ANGLE,
    FORCE,
    FORCE_PER_LENGTH,
    LENGTH,
    MOMENT,
    NUMBER,
    RIGIDITY,
    Dimension,
)
from castig_xl.reading import is_blank, text_of
from castig_xl.reading.matching import key_of, quoted, suggestion
from castig_xl.reading.vocabulary.hand_methods import (
    HEADER_VARIABLES,
    POSSIBLE_VARIABLE,
    SEGMENT_COLUMNS,
    SEGMENT_NOTE_KEYS,
    SEGMENTS_TITLE_KEYS,
    USUAL_VARIABLES,
    segment_column,
)
from castig_xl.reading.vocabulary.words import is_rigid
from castig_xl.theory.inputs import Inputs, IntegrationVariable
from castig_xl.theory.ranges import Given, blamed_on, name_of, rows_of

Segments = Sequence[Mapping[str, Given]] | Sequence[Sequence[Given]]


class _Action(NamedTuple):
    dimension: Dimension
    stiffness: str
    stiffness_dimension: Dimension


ACTIONS = {
    "N": _Action(FORCE, "EA", FORCE),
    "M": _Action(MOMENT, "EI", RIGIDITY),
    "V": _Action(FORCE, "GA", FORCE),
    "T": _Action(MOMENT, "GJ", RIGIDITY),
}
_SPRINGS = {"N": FORCE_PER_LENGTH, "V": FORCE_PER_LENGTH, "M": MOMENT, "T": MOMENT}
# A name, then any variable as in M(x), then any unit in square or round brackets.
_HEADER = re.compile(rf"(.*?)(?:\((?:{'|'.join(HEADER_VARIABLES)})\))?\s*(?:\[(.*)\]|\((.*)\))?")
_LONGEST_HEADER = 100  # no more is matched, which bounds the work
# A full turn may be typed rounded up, as 6.29.
_TURN_ROUNDING = 0.01


class EnergyIntegral(NamedTuple):
    """It stores ½ ∫ force² × weight d(variable), from `low` to `high`."""

    segment: str
    action: str
    force: Expression
    weight: Expression
    variable: str
    low: Expression
    high: Expression
    is_spring: bool = False


class TypedSegment:
    """The filled cells of one row. `labels` says what a message calls a cell, if not by row and column."""

    def __init__(
        self,
        name: str,
        cells: Mapping[str, Given],
        units: Mapping[str, str] | None = None,
        labels: Mapping[str, str] | None = None,
    ) -> None:
        self._name, self._units, self._labels = name, units or {}, labels or {}
        self._cells = {column: cell for column, cell in cells.items() if not is_blank(cell)}

    def _label(self, column: str) -> str:
        return self._labels.get(column, f"segment {self._name}, {column}")

    def _read(
        self, inputs: Inputs, column: str, wanted: Dimension, variable: IntegrationVariable | None = None
    ) -> Expression:
        if column not in self._cells:
            raise CastigError(f"{self._label(column)}: it is missing. Give it a value.")
        cell, unit, loaded = self._cells[column], self._units.get(column, ""), column in ACTIONS
        stiffness = column in ("EA", "EI", "GA", "GJ", "k")
        return inputs.read(
            self._label(column), cell, wanted, variable, unit=unit, loaded=loaded, stiffness=stiffness
        )

    def terms(self, inputs: Inputs) -> list[EnergyIntegral]:
        actions = [action for action in ACTIONS if action in self._cells]
        if not actions:
            raise CastigError(f"Segment {self._name} has no force. Give N, M, V or T, or clear its row.")
        if "k" in self._cells:
            return [self._spring(inputs, actions)]
        variable, low, high, scale = self._path(inputs)
        terms = []
        for action in actions:
            dimension, column, rigidity = ACTIONS[action]
            force = self._read(inputs, action, dimension, variable)
            self._refuse_macaulay(action, variable.name)
            if is_rigid(self._cells.get(column)):
                terms.append(EnergyIntegral(self._name, action, force, constant(0), variable.name, low, high))
                continue
            weight = scale / self._positive(inputs, column, rigidity, variable, low, high)
            if action == "V":
                weight *= self._positive(inputs, "shear factor", NUMBER, variable, low, high)
            term = EnergyIntegral(self._name, action, force, weight, variable.name, low, high)
            if "variable" not in self._cells:
                self._refuse_other_variables(inputs, term)
            terms.append(term)
        return terms

    def _refuse_other_variables(self, inputs: Inputs, term: EnergyIntegral) -> None:
        """Where the variable is not named, a force may have been written in another."""
        force = term.force
        suspects = (force * term.weight).symbols & USUAL_VARIABLES
        if term.variable not in force.symbols:
            suspects |= set(filter(POSSIBLE_VARIABLE.fullmatch, force.symbols))
            if "radius" in self._cells:
                suspects |= _angles_in(force)
        for name in sorted(suspects - (term.high - term.low).symbols - {term.variable}):
            if not inputs.is_declared(name):
                raise CastigError(
                    f"{self._label(term.action)}: {name} would count as a constant, since the variable is "
                    f"{term.variable}: x along a line, or theta with a radius. Name {name} as the "
                    "variable, or list it in parameters."
                )

    def _refuse_macaulay(self, action: str, variable: str) -> None:
        pattern = rf"[\[{{] *{re.escape(variable)} *[-−][^\[\]{{}}()+-]*[\]}}]"
        if bracket := re.search(pattern, str(self._cells[action])):
            raise CastigError(
                f"{self._label(action)}: {bracket[0]} may be a Macaulay bracket. Give each stretch its own "
                "segment, or use round brackets if it holds throughout."
            )

    def _path(self, inputs: Inputs) -> tuple[IntegrationVariable, Expression, Expression, Expression]:
        """The variable, its limits, and the length along the segment for each unit of it."""
        curved = "radius" in self._cells
        name = name_of(self._label("variable"), self._cells.get("variable", "theta" if curved else "x"))
        if inputs.is_declared(name):
            raise CastigError(
                f"{self._label('variable')}: {name} is the variable of integration, so it cannot also be a "
                "load or a parameter. Rename one of them."
            )
        wanted = ANGLE if curved else LENGTH
        low = self._read(inputs, "from", wanted) if "from" in self._cells else constant(0)
        high = self._read(inputs, "to", wanted)
        inputs.require(high - low, f"{self._label('to')}: it lies before the lower limit. Swap the limits.")
        if not curved:
            return IntegrationVariable(name, LENGTH), low, high, constant(1)
        radius = self._read(inputs, "radius", LENGTH)
        inputs.require(radius, f"{self._label('radius')}: it must be greater than zero.", strict=True)
        # A coil has many turns, and says so with π, a symbol or degrees.
        if high.kind == "number":
            inputs.require(
                2 * PI + _TURN_ROUNDING - (high - low),
                f'{self._label("to")}: angles are in radians, and this is more than a turn. Write "90 deg" '
                'or "pi/2"; for several turns, "6*pi".',
            )
        return IntegrationVariable(name, NUMBER), low, high, radius

    def _positive(
        self,
        inputs: Inputs,
        column: str,
        wanted: Dimension,
        variable: IntegrationVariable,
        low: Expression,
        high: Expression,
    ) -> Expression:
        value = self._read(inputs, column, wanted, variable)
        message = f"{self._label(column)}: it must be greater than zero between the limits. Check its signs."
        inputs.require_between(value, variable.name, low, high, message)
        return value

    def _spring(self, inputs: Inputs, actions: Sequence[str]) -> EnergyIntegral:
        if extra := set(self._cells) - {"segment", "k", actions[0]}:
            raise CastigError(
                f"Segment {self._name} is a spring, which has k and one force or moment. "
                f"Clear its {listed(sorted(extra))}."
            )
        action = actions[0]
        force = self._read(inputs, action, ACTIONS[action].dimension)
        stiffness = self._read(inputs, "k", _SPRINGS[action])
        inputs.require(stiffness, f"{self._label('k')}: it must be greater than zero.", strict=True)
        return EnergyIntegral(
            self._name, action, force, 1 / stiffness, "", constant(0), constant(1), is_spring=True
        )


def _angles_in(expression: Expression) -> frozenset[str]:
    if expression.kind in ("sin", "cos"):
        return expression.symbols
    return frozenset().union(*map(_angles_in, expression.operands))


def read_segments(segments: Segments) -> list[TypedSegment]:
    """From a header row and the rows below it, or from a mapping for each segment."""
    rows = _header_and_rows(segments)
    if rows and key_of(str(rows[0][0])) in SEGMENTS_TITLE_KEYS:
        del rows[0]
    if len(rows) < 2:
        raise CastigError(
            "segments: there are none. Give a header row (from, to, M, EI, ...) and a row for each segment."
        )
    typed = []
    with blamed_on("segments"):
        positions, units = _columns(rows)
        for number, row in enumerate(rows[1:], 1):
            cells = {column: row[position] for column, position in positions.items()}
            typed.append(TypedSegment(text_of(cells.get("segment")) or str(number), cells, units))
    return typed


def _header_and_rows(segments: Segments) -> list[list[Given]]:
    records = [record for record in segments if isinstance(record, Mapping)]
    if not records:
        return [row for row in rows_of(segments) if not all(map(is_blank, row))]
    headers = list(dict.fromkeys(header for record in records for header in record))
    return [headers, *([record.get(header) for header in headers] for record in records)]


def _columns(rows: Sequence[Sequence[Given]]) -> tuple[dict[str, int], dict[str, str]]:
    """The position and the unit of each column."""
    positions: dict[str, int] = {}
    units: dict[str, str] = {}
    for position, header in enumerate(map(text_of, rows[0])):
        is_note = header.startswith("#") or key_of(header) in SEGMENT_NOTE_KEYS
        if is_note or all(is_blank(row[position]) for row in rows):
            continue
        column, unit = _column_and_unit(header)
        if column in positions:
            raise CastigError(f"there are two columns for {column}. Give the second a row of its own.")
        positions[column], units[column] = position, unit
    if "shear factor" in positions and "V" not in positions:
        raise CastigError("there is a shear factor but no V. Add V, or head an axial force N.")
    return positions, units


def _column_and_unit(header: str) -> tuple[str, str]:
    parts = _HEADER.fullmatch(header[:_LONGEST_HEADER])
    if parts and (column := segment_column(parts[1])):
        return column, parts[2] or parts[3] or ""
    hint = suggestion(header, SEGMENT_COLUMNS) if len(header) > 2 else ""
    raise CastigError(
        f"{quoted(header)} is not a known header.{hint} The first row names the columns, from "
        f"{listed(SEGMENT_COLUMNS, 20)}."
    )
