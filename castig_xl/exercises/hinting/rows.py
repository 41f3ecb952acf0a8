"""Hints for the rows of a table: the force, the energy and the product of a bar, segment or spring."""

from dataclasses import dataclass
from math import isclose

from castig_xl.exercises.hinting.applied import Applied
from castig_xl.exercises.hinting.layout import Layout, Unknown, spoken
from castig_xl.exercises.hinting.statics import Statics
from castig_xl.exercises.scheme.stretches import Stretch, Varying
from castig_xl.model.model import Kind

_STIFFNESS = {
    "N": "axial stiffness AE",
    "V": "shear stiffness GA/f, where f is the form factor",
    "Vz": "shear stiffness GA/f, where f is the form factor",
    "T": "torsional stiffness GJ",
    "My": "bending stiffness EIy",
    "M": "bending stiffness EI",
}


def row_name(row: Stretch) -> str:
    return spoken("member", row.name)


@dataclass(frozen=True)
class Rows:
    """`landmarks` are all that may end a segment within a member."""

    layout: Layout
    landmarks: list[Applied]

    def force(self, statics: Statics, row: Stretch) -> list[str]:
        if isinstance(row, Varying):
            start, end = self.limits(row)
            first, last = self._limit_words(row)
            return statics.cut(row.segment.member, row.axis, (start + end) / 2, f"between {first} and {last}")
        unknown = Unknown(None, *row.support) if row.support else Unknown(row.member)
        if unknown in statics.layout.released:
            return [
                "You released this force. Ask what, of the loads in this column, acts across the release."
            ]
        return statics.unknown(unknown)

    def limits(self, row: Varying) -> tuple[float, float]:
        """As distances along the member."""
        segment, number = row.segment, self.layout.number
        scale = number(segment.rod.scale)
        return number(segment.start) * scale, number(segment.end) * scale

    def _limit_words(self, row: Varying) -> tuple[str, str]:
        layout, member = self.layout, row.segment.member
        length = layout.number(layout.solution.structure.geometry.length[member])
        marks = [(at, layout.nodes[node]) for at, node in zip((0, length), layout.ends(member), strict=True)]
        for load in (load for load in self.landmarks if load.member == member):
            if load.start == load.end:
                marks.append((load.start, load.name))
            else:
                marks += [(load.start, f"the start of {load.name}"), (load.end, f"the end of {load.name}")]

        def words(limit: float, otherwise: str) -> str:
            return next((name for at, name in marks if isclose(at, limit, abs_tol=1e-9 * length)), otherwise)

        start, end = self.limits(row)
        first, last = words(start, "the start of this segment"), words(end, "the end of this segment")
        return first, f"the next {last.removeprefix('the ')}" if last == first else last

    def product(self, row: Stretch, rate: str) -> list[str]:
        """`rate` has {} for the force's symbol."""
        force, unit = row.symbol, rate.format(row.symbol)
        if row.law:
            return [
                f"Multiply {unit} by the elongation that the law of {row_name(row)} gives for its real force."
            ]
        if isinstance(row, Varying):
            return self._integral(row, f"Integrate {force} times {unit}")
        return [f"Multiply {force} by {unit}, keeping their signs, and {self._flexibility(row)}."]

    def energy(self, row: Stretch, complementary: bool) -> list[str]:
        if row.law:
            what = "elongation with respect to force" if complementary else "force with respect to elongation"
            return [f"{row_name(row)} is not linear. Integrate {what}, by its law, up to its own force."]
        if isinstance(row, Varying):
            return self._integral(row, f"Integrate half the square of {row.symbol}")
        return [f"Take half the square of the force in {row_name(row)}, and {self._flexibility(row)}."]

    def _flexibility(self, row: Stretch) -> str:
        if row.member is None or self.layout.members.kind[row.member] == Kind.SPRING:
            return f"divide by the stiffness k of {row_name(row)}"
        return f"multiply by the length of {row_name(row)} over its own {_STIFFNESS[row.symbol]}"

    def _integral(self, row: Varying, what: str) -> list[str]:
        first, last = self._limit_words(row)
        spring = self.layout.members.kind[row.segment.member] == Kind.SPRING
        stiffness = "stiffness k times its length" if spring else _STIFFNESS[row.symbol]
        hints = [f"{what} along {row_name(row)}, from {first} to {last}. Divide by its own {stiffness}."]
        if row.segment.taper:
            hints.append("The stiffness varies along the member, so it stays inside the integral.")
        if row.segment.rod.curved:
            hints.append(
                "On an arc, ds is the radius times the step in angle, and the limits are in radians."
            )
        else:
            hints.append(f"Measure the limits from the origin that you used for {row.symbol}.")
        return hints
