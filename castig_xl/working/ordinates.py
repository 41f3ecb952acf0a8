"""Ordinates along a run of members, for charts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from castig_xl.errors import CastigError
from castig_xl.mechanics.member.profile import SAME_FRACTION, Profile
from castig_xl.mechanics.solution import Solution
from castig_xl.mechanics.system.along_members import offsets_along
from castig_xl.model.arrays import Array, Flags, Indices
from castig_xl.model.model import COMPONENTS, DIRECTIONS
from castig_xl.model.units import LENGTH, Dimension, Unit
from castig_xl.working.along import along_members
from castig_xl.working.naming import case_phrase, force_dimension, movement_dimension
from castig_xl.working.table import Column, Table

DIVISIONS = 20
MOST_ORDINATES = 1_000_000
Run = Sequence[int] | None


@dataclass(frozen=True)
class Ordinates:
    """In SI. `at` is from each member's `from` node, and `distance` is along the whole run."""

    member: Indices
    at: Array
    distance: Array
    points: Array  # (ordinates, 3)
    values: Array  # with a last axis more where several profiles were asked for

    def table(
        self,
        solution: Solution,
        title: str,
        columns: list[Column],
        cells: list[list[float] | list[str]],
        notes: Sequence[str] = (),
    ) -> Table:
        length, names = solution.model.units.of(LENGTH), solution.model.members.names
        where = [[names[m] for m in self.member], shown(self.at, length), shown(self.distance, length)]
        headers = (Column("Member"), Column("At", length.name), Column("Distance", length.name), *columns)
        if (np.diff(self.distance)[np.diff(self.member) == 0] == 0).any():
            notes = (*notes, "Two rows at one position are the two sides of a jump.")
        return Table(title, headers, tuple(zip(*where, *cells, strict=True)), notes=tuple(notes))


def shown(values: Array, unit: Unit) -> list[float]:
    result: list[float] = (values * unit.factor.denominator / unit.factor.numerator + 0.0).tolist()
    return result


def quantity_dimension(quantity: str) -> Dimension:
    if quantity in COMPONENTS:
        return force_dimension(COMPONENTS.index(quantity))
    return LENGTH if quantity == "deflection" else movement_dimension(DIRECTIONS.index(quantity.lstrip("-")))


def quantity_name(quantity: str) -> str:
    if quantity.lstrip("-") not in DIRECTIONS:
        return quantity
    return f"{'rotation' if 'r' in quantity else 'deflection'} {quantity}"


def ordinates(
    solution: Solution,
    quantity: str,
    case: str | None = None,
    members: Run = None,
    divisions: int = DIVISIONS,
) -> Ordinates:
    return ordinates_of(solution, [along_members(solution, case).profile(quantity)], members, divisions)


def diagram_table(
    solution: Solution,
    quantity: str,
    case: str | None = None,
    members: Run = None,
    divisions: int = DIVISIONS,
    unit: Unit | None = None,
) -> Table:
    found, name = ordinates(solution, quantity, case, members, divisions), quantity_name(quantity)
    unit = unit or solution.model.units.of(quantity_dimension(quantity))
    title = f"Diagram of {name}{case_phrase(solution.model, case)}"
    return found.table(solution, title, [Column(name, unit.name)], [shown(found.values, unit)])


def ordinates_of(solution: Solution, profiles: list[Profile], members: Run, divisions: int) -> Ordinates:
    """At equal divisions, at each member's peaks, and on both sides of every jump."""
    model, geometry = solution.model, solution.structure.geometry
    run = np.arange(len(geometry.length)) if members is None else np.array(members, dtype=np.intp)
    if len(np.unique(run)) < len(run):
        raise CastigError("A member is named twice in the run. Name each once, in the order of travel.")
    if not 1 <= divisions <= MOST_ORDINATES / len(run):
        raise CastigError(
            f"The divisions of each member must number from 1 to {max(MOST_ORDINATES // len(run), 1):,}, "
            f"not {divisions:,}."
        )
    place = np.full(len(geometry.length), -1)
    place[run] = np.arange(len(run))
    member, at = _stations(profiles, run, place, geometry.length, divisions)
    member, at = np.repeat(member, 2), np.repeat(at, 2)
    after = np.arange(len(at)) % 2 == 1
    values = np.stack([profile.at(member, at, after) for profile in profiles], axis=1)
    jumps = np.abs(values[::2] - values[1::2]).max(axis=1) > 1e-9 * np.abs(values).max()
    backward = _backward(solution, run)[place[member]]
    kept = np.flatnonzero(after | np.repeat(jumps, 2))
    kept = kept[np.lexsort((np.where(backward[kept], -kept, kept), place[member[kept]]))]
    member, at, lengths = member[kept], at[kept], geometry.length[run]
    before = (np.cumsum(lengths) - lengths)[place[member]]
    distance = before + np.where(backward[kept], geometry.length[member] - at, at)
    offsets = offsets_along(geometry, model.members.sweep, member, at[:, None])[..., 0]
    points = model.nodes.coordinates[model.members.start[member]] + offsets
    return Ordinates(member, at, distance, points, values[kept] if len(profiles) > 1 else values[kept, 0])


def _stations(
    profiles: list[Profile], run: Indices, place: Indices, length: Array, divisions: int
) -> tuple[Indices, Array]:
    found = [profile.joints() for profile in profiles]
    found.append(
        (np.repeat(run, divisions + 1), (length[run, None] * np.arange(divisions + 1) / divisions).ravel())
    )
    found += [(run, at[run]) for p in profiles for at in (p.range.least_at, p.range.greatest_at)]
    member, at = (np.concatenate(column) for column in zip(*found, strict=True))
    order = np.lexsort((at, member))
    order = order[place[member[order]] >= 0]
    apart = np.diff(at[order], prepend=0) > 2 * SAME_FRACTION * length[member[order]]
    new = apart | (np.diff(member[order], prepend=-1) != 0)
    # Of stations that coincide, keep a joint or a division before a peak, whose position is rounded.
    chosen = np.minimum.reduceat(order, np.flatnonzero(new))
    return member[chosen], at[chosen]


def _backward(solution: Solution, run: Indices) -> Flags:
    """Which members the run passes from `to` to `from`."""
    members = solution.model.members
    ends = list(zip(members.start[run].tolist(), members.end[run].tolist(), strict=True))
    backward, reached = [], None
    for (start, end), ahead in zip(ends, [*ends[1:], ()], strict=True):
        backward.append(end == reached if reached in (start, end) else start in ahead and end not in ahead)
        reached = start if backward[-1] else end
    return np.array(backward)
