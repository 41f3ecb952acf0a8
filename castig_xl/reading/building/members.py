"""The Members table."""

import math
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np

from castig_xl.errors import CastigError
from castig_xl.model.expression import Expression
from castig_xl.model.structure import (
    COMPONENTS,
    TERM_OF_COMPONENT,
    TERMS,
    Array,
    Flags,
    Indices,
    Kind,
    Members,
)
from castig_xl.model.units import ANGLE, LENGTH, Units
from castig_xl.reading import input_limits
from castig_xl.reading.building.laws import read_laws
from castig_xl.reading.building.nodes import NodeRows
from castig_xl.reading.building.rows import Quantities, Rows
from castig_xl.reading.building.stiffness import Properties, SectionRows
from castig_xl.reading.building.tapers import hinges_at_tips
from castig_xl.reading.cells import Cell, is_blank, is_date, text_of
from castig_xl.reading.matching import quoted
from castig_xl.reading.values.columns import Values, filled
from castig_xl.reading.values.names import BLANK, NameIndex
from castig_xl.reading.values.quantities import read_quantity
from castig_xl.reading.vocabulary.words import read_hinge, read_kind, read_neglected

DEGREES = Quantities(ANGLE, degrees=True)
# For each of COMPONENTS: the stiffness, the form factor, and what to type.
_SOURCES = (
    ("EA", None, "EA, or E and A"),
    ("GA", "f", ""),
    ("GA", "fz", ""),
    ("GJ", None, "GJ, or G and J"),
    ("EIy", None, "EIy or EI, or E and Iy or I"),
    ("EIz", None, "EI, or E and I"),
)
_TERM_BITS = [1 << TERMS.index(term) for term in TERM_OF_COMPONENT]
_FEEDS = {
    "EA": ("E", "A", "EA"),
    "GJ": ("G", "J", "GJ"),
    "EIy": ("Iy", "EIy"),
    "EIz": ("E", "I", "Iz", "EI", "EIz"),
}


class MemberRows:
    """Read first; `members` completes them once the units and the number of dimensions are known."""

    def __init__(self, rows: Rows, nodes: NodeRows, sections: SectionRows | None) -> None:
        self.rows, self.nodes, self.exact = rows, nodes, rows.reading.exact
        most = input_limits.EXACT_MEMBERS if self.exact else input_limits.MEMBERS
        if rows.count > most:
            remedy = "Give every symbol a value in Parameters." if self.exact else "Split the model."
            raise CastigError(
                f"there are {rows.count:,} members, and the limit is {most:,}. {remedy}", rows.places[most]
            )
        self.start, self.end = rows.references("from", nodes.index), rows.references("to", nodes.index)
        self.index = self._names()
        self.names = self.index.names
        for column, ends in (("from", self.start), ("to", self.end)):
            rows.refuse(
                ends == BLANK,
                column,
                lambda row: f"member {self.names[row]} needs both its nodes. Name them.",
            )
        self.properties = Properties(rows, sections)
        self.has_law = rows.codes("law", lambda _: 0) != BLANK
        self.kind = self._kinds()
        self.sweep = rows.values("sweep", DEGREES)
        self.lengths = self._lengths()

    def _names(self) -> NameIndex:
        rows = self.rows
        cells = rows.cells("member")
        aliases: dict[Cell, int] = {}
        if (
            "member" not in rows.present
            or is_date(cells[0])
            or (len(cells) < 5000 and any(issubclass(kind, date) for kind in set(map(type, cells))))
        ):
            cells, nodes = list(cells), self.nodes.index.names
            for row, cell in enumerate(cells):
                if min(self.start[row], self.end[row]) < 0:
                    cells[row] = f"in row {row + 1}" if cell is None else cell
                    continue
                ends = nodes[self.start[row]], nodes[self.end[row]]
                if "member" not in rows.present or _was_typed_as(cell, ends):
                    cells[row] = "-".join(ends)
                    aliases[cell] = BLANK if cell in aliases else row
        index = rows.names("member", cells, "member")
        index.aliases = {cell: row for cell, row in aliases.items() if row != BLANK}
        return index

    def _kinds(self) -> Indices:
        rows, has = self.rows, self.properties.has
        kind = rows.codes("type", read_kind)
        self.untyped = kind == BLANK
        if self.untyped.any():
            bends = has("Iz") | has("Iy") | has("EIz") | has("EIy")
            twists, stretches = has("GJ"), has("EA")
            implied = np.where(twists & ~stretches, Kind.SHAFT, Kind.BAR)
            implied[bends & (has("E") | has("EIz") | has("EIy") | ~twists)] = Kind.BEAM
            springs = has("k") | self.has_law
            unclear = np.where(springs, implied != Kind.BAR, twists & stretches & ~bends)
            implied[springs] = Kind.SPRING
            rows.refuse(
                self.untyped & unclear,
                "type",
                lambda row: (
                    f"the stiffnesses of member {self.names[row]} do not show its type. "
                    "Give it one: bar, beam, shaft or spring."
                ),
            )
            kind = np.where(self.untyped, implied, kind)
        return kind

    def _lengths(self) -> Array:
        """Along each member; NaN where that is symbolic or unread."""
        rows, points = self.rows, self.nodes.points
        if not len(points):
            return np.full(rows.count, np.nan)
        spans = points.take(self.end, axis=0, mode="clip") - points.take(self.start, axis=0, mode="clip")
        chords = np.sqrt(np.einsum("ij,ij->i", spans, spans))
        if rows.failed:
            chords[(self.start < 0) | (self.end < 0)] = np.nan
        short = chords <= 1e-12 * np.fmax.reduce(np.abs(points), axis=None)
        if self.exact:
            for row in np.flatnonzero(np.isnan(chords)).tolist():
                ends = self.start[row], self.end[row]
                if row not in rows.failed and self.nodes.rows.failed.isdisjoint(ends):
                    short[row] = all(
                        span.equals(0) if span.is_number else span == 0 for span in self._exact_spans(row)
                    )
        rows.refuse(
            short,
            "to",
            lambda row: (
                f"member {self.names[row]} has zero length: its two ends are at one point. "
                "Check its nodes and their coordinates."
            ),
        )
        if "sweep" not in rows.present:
            return np.asarray(chords)
        sweep, curved = self.sweep.array(False), self.sweep.nonzero
        sweep[list(self.sweep.symbolic)] = np.nan
        rows.refuse(
            curved & (self.kind != Kind.BEAM),
            "sweep",
            "only a beam can be an arc. Give it EI, or remove the sweep.",
        )
        rows.refuse(
            np.abs(sweep) > 2 * math.pi * (1 - 1e-9),
            "sweep",
            "an arc must sweep less than 360°. Make a ring from two or more arcs.",
        )
        return np.asarray(chords / np.sinc(sweep / (2 * math.pi)))

    def _exact_spans(self, row: int) -> list[Any]:
        coordinates = self.nodes.nodes.coordinates
        return [
            span.factor(deep=False) if span.is_Add and span.count_ops() < 12 else span
            for span in coordinates[self.end[row]] - coordinates[self.start[row]]
        ]

    def exact_length(self, row: int) -> Any:
        return exact_length(self._exact_spans(row), self._sweeps[row])

    @cached_property
    def _sweeps(self) -> Array:
        return self.sweep.array(self.exact)

    def members(self, space: bool, units: Units) -> Members:
        rows = self.rows
        if "length" in rows.present:
            self._check_lengths(units)
        hinges = rows.codes("hinge", read_hinge, 0).clip(0) * (self.kind == Kind.BEAM)
        roll = rows.values("roll", DEGREES)
        if "roll" in rows.present and not space:
            rows.refuse(
                roll.nonzero & (self.kind == Kind.BEAM),
                "roll",
                "a member of a plane model cannot be rolled. Remove the roll, and give the I about global z.",
            )
            roll = Values(np.zeros(rows.count))
        neglected = self._neglected()
        compliance, tapers = self._compliance(space, neglected)
        hinges |= hinges_at_tips(rows, tapers, space)
        properties, varying = self.properties.published()
        if {"A min", "A max"} <= properties.keys() and not self.exact:
            rows.refuse(
                properties["A min"] > properties["A max"],
                "A max",
                "A max is less than A min. Mend one of them.",
            )
        return Members(
            self.names,
            self.index,
            self.start,
            self.end,
            self.kind.astype(np.int8),
            compliance,
            (hinges[:, None] & (1, 2)) > 0 if hinges.any() else np.zeros((rows.count, 2), bool),
            self._sweeps,
            roll.array(self.exact),
            rows.places,
            properties,
            tapers,
            varying,
            read_laws(rows, units) if "law" in rows.present else {},
            rows.each("group", text_of, "", "") if "group" in rows.present else (),
            neglected,
            self.properties.material,
        )

    def _check_lengths(self, units: Units) -> None:
        """A typed length may be rounded, and for an arc it may be the chord."""
        rows = self.rows
        for table, start in zip(rows.tables, rows.places.starts, strict=False):
            unit = rows.header_unit(table, "length", LENGTH) or units.length
            for row, cell in enumerate(table.columns.get("length", ()), start):
                if is_blank(cell) or row in rows.failed or self.nodes.rows.failed:
                    continue
                try:
                    self._check_length(row, cell, unit, table.sheet.decimal_for(cell))
                except CastigError as error:
                    rows.fail(row, "length", str(error))

    def _check_length(self, row: int, cell: Cell, unit: Any, decimal: str) -> None:
        length = float(self.lengths[row])
        scale = float(unit.factor) if unit else 1.0
        if type(cell) is float and abs(cell * scale - length) <= 1e-3 * length:
            return
        parameters = self.rows.reading.parameters
        quantity = read_quantity(cell, LENGTH, parameters.known, decimal)
        typed = parameters.measure(quantity, LENGTH, unit, cell).value
        if typed.symbols or length != length:
            if not self.exact:
                return
            ratio = (typed.exact() / self.exact_length(row)).factor()
            if not ratio.is_number or not ratio.is_real or abs(ratio - 1) < 0.01:
                return
            shown = str(self.exact_length(row))
        else:
            value = float(typed.evaluate())
            step = 1 / quantity.value.value.denominator
            rounding = (
                10 ** math.floor(math.log10(step))
                / 2
                * (float(quantity.unit.factor) if quantity.unit else scale)
            )
            chord = length * np.sinc(np.nan_to_num(self.sweep.numbers[row]) / (2 * math.pi))
            if min(abs(value - length), abs(value - chord)) <= min(
                max(rounding * 1.001, 2e-3 * length), 0.02 * length
            ):
                return
            shown = f"{length / scale:.6g} {unit.name if unit else ''}".strip()
        raise CastigError(
            f"the length of member {self.names[row]} is typed as {quoted(text_of(cell))}, but its nodes "
            f"are {shown} apart. "
            "Mend the length or the nodes."
        )

    def _neglected(self) -> Flags | None:
        rows, values = self.rows, self.properties.values
        if "neglect" not in rows.present and not rows.has_rigid:
            return None
        flags: Flags = (rows.codes("neglect", read_neglected, 0).clip(0)[:, None] & _TERM_BITS) > 0
        for component, (name, _, _) in enumerate(_SOURCES):
            if name in values:
                flags[:, component] |= np.isinf(values[name].numbers)
        return flags

    def _compliance(
        self, space: bool, neglected: Flags | None
    ) -> tuple[Array, dict[tuple[int, int], Expression]]:
        rows, properties, kind = self.rows, self.properties, self.kind
        bar, spring, shaft, beam = (kind == each for each in (Kind.BAR, Kind.SPRING, Kind.SHAFT, Kind.BEAM))
        if "law" in rows.present:
            rows.refuse(
                self.has_law & (shaft | beam),
                "law",
                "only a bar or a spring can have a law. Change its type.",
            )
            rows.refuse(
                self.has_law & properties.has("k"), "law", "a spring has either k or a law. Remove one."
            )
            rows.warn(
                self.has_law & properties.has("EA"),
                "law",
                lambda _: "the law alone gives this member's elongation, and its EA is not used.",
            )
            bar, spring = bar & ~self.has_law, spring & ~self.has_law
        any_beam = bool(beam.any())
        compliance = filled((rows.count, 6), self.exact)
        tapers: dict[tuple[int, int], Expression] = {}
        # For each component: the members that must have its stiffness, and those that may.
        cases = [(0, "EA", bar, bar | beam), (0, "k", spring, spring)]
        if space:
            cases += [(3, "GJ", shaft | beam, shaft | beam), (4, "EIy", beam, beam), (2, "GA", None, beam)]
        if any_beam:
            cases += [(5, "EIz", beam, beam), (1, "GA", None, beam)]
            self._warn_of_shear(beam)
            if not space:
                self._warn_of_two_inertias(beam)
        for component, name, needed, counted in cases:
            if neglected is not None:
                kept = ~neglected[:, component]
                needed, counted = None if needed is None else needed & kept, counted & kept
            if needed is not None:
                self._require(name, component, needed, counted)
            factor = _SOURCES[component][1]
            if name not in properties.values or (factor and factor not in properties.values):
                continue
            key = f"1/{name} {COMPONENTS[component]}"
            with np.errstate(all="ignore"):
                properties.derive(
                    key, (name, factor) if factor else (name,), lambda whole, part=1: part / whole
                )
            values = properties.values[key]
            compliance[:, component] = np.where(counted, values.array(self.exact), compliance[:, component])
            tapers |= {
                (row, component): form
                for row, form in values.forms.items()
                if counted[row] and "xi" in form.symbols
            }
        return compliance, tapers

    def _require(self, name: str, component: int, needed: Flags, counted: Flags) -> None:
        rows = self.rows
        for column, zeros in self.properties.zeros.items():
            feeds = column in _FEEDS.get(name, (name,))
            rows.refuse(
                zeros & ((counted & feeds) | (self.untyped & (column in _FEEDS["EIz"]))),
                column,
                f"{column} is zero. "
                "Give it a positive value, or leave it blank if the member has no use for it.",
            )

        def missing(row: int) -> str:
            kind = Kind(self.kind[row])
            what = "member" if self.untyped[row] and kind == Kind.BAR else kind.name.lower()
            where = " in a space model" if kind == Kind.BEAM and name != "EIz" else ""
            wanted = "k or a law" if name == "k" else _SOURCES[component][2]
            term = TERM_OF_COMPONENT[component]
            remedy = f"Give it {wanted}.{rows.ignored_hint}"
            if name == "EIz" and self.properties.has("Iy")[row]:
                remedy += (
                    " Iy is for bending out of the x-y plane; the strong axis of steel tables is I here."
                )
            return f"{what} {self.names[row]}{where} has no {term} stiffness. {remedy}"

        rows.refuse(needed & ~self.properties.has(name), None, missing)

    def _warn_of_two_inertias(self, beam: Flags) -> None:
        values = self.properties.values
        for both, in_plane in (("I", "Iz"), ("EI", "EIz")):
            if {both, in_plane} <= self.rows.present and {both, in_plane} <= values.keys():
                first, second = values[both].numbers, values[in_plane].numbers
                differs = values[both].given & ~np.isclose(first, second, rtol=1e-9, atol=0)
                self.rows.warn(
                    beam & differs, both, lambda _: "this is not used, since a plane model takes Iz or EIz."
                )

    def _warn_of_shear(self, beam: Flags) -> None:
        rows, has = self.rows, self.properties.has
        if "GA" in rows.present:
            rows.warn(
                beam & has("GA") & ~has("f"),
                "GA",
                lambda _: "shear is left out, since there is no shear factor.",
            )
        if "shear factor" in rows.present:
            rows.warn(
                beam & has("shear factor") & ~has("GA"),
                "shear factor",
                lambda _: "shear is left out, since there is no GA, or G and A.",
            )


def exact_length(spans: Any, sweep: Any) -> Any:
    import sympy

    chord = sympy.sqrt(sympy.factor_terms(sum(span**2 for span in spans)))
    return chord if sweep == 0 else chord * sweep / (2 * sympy.sin(sweep / 2))


def _was_typed_as(cell: Cell, ends: tuple[str, str]) -> bool:
    """Whether a date is what a spreadsheet makes of the name 1-2 for a member between nodes 1 and 2."""
    if not is_date(cell) or not hasattr(cell, "month"):
        return False
    return any({str(cell.month), str(other)} == set(ends) for other in (cell.day, cell.year % 100))
