"""The Loads table, sorted into loads on nodes, at points, along members, and strains."""

from collections.abc import Iterable

import numpy as np

from castig_xl.doubts import Doubt
from castig_xl.model.arrays import Array, Flags, Indices
from castig_xl.model.expression import Expression
from castig_xl.model.loads import Axes, Loads, NodeLoads, PointLoads, SpreadLoads, StrainLoads
from castig_xl.model.model import DIRECTIONS, Kind, Supports
from castig_xl.model.units import ANGLE, FORCE, FORCE_PER_LENGTH, LENGTH, MOMENT, NUMBER, TEMPERATURE, Unit
from castig_xl.reading.building.cases import (
    doubt_loads_in_no_combination,
    doubt_misspelt_cases,
    read_cases,
    read_combinations,
)
from castig_xl.reading.building.members import MemberRows
from castig_xl.reading.building.positions import POSITION, on_members
from castig_xl.reading.building.properties import MASS_DENSITY
from castig_xl.reading.building.rows import Rows
from castig_xl.reading.matching import key_of
from castig_xl.reading.values.columns import filled
from castig_xl.reading.values.names import BLANK
from castig_xl.reading.values.quantity_column import Quantities
from castig_xl.reading.vocabulary.schema import (
    COLUMNS,
    END_INTENSITIES,
    FORCES,
    INTENSITIES,
    MOVEMENTS,
    STRAINS,
    TEMPERATURES,
)
from castig_xl.reading.vocabulary.units import GRAVITY, part_of
from castig_xl.reading.vocabulary.words import read_axes

LOAD_QUANTITIES = {
    **{name: Quantities(FORCE if axis < 3 else MOMENT) for axis, name in enumerate(FORCES)},
    **{
        name: Quantities(FORCE_PER_LENGTH if axis < 3 else FORCE, along=True)
        for axis, name in enumerate(INTENSITIES)
    },
    **{
        name: Quantities(FORCE_PER_LENGTH if axis < 3 else FORCE) for axis, name in enumerate(END_INTENSITIES)
    },
    **{name: Quantities(LENGTH if axis < 3 else ANGLE) for axis, name in enumerate(MOVEMENTS)},
    **dict.fromkeys(TEMPERATURES, Quantities(TEMPERATURE)),
    "misfit": Quantities(LENGTH),
    **dict.fromkeys(["at", "start", "end"], POSITION),
    "self weight": Quantities(NUMBER),
}
_IN_PLANE = ("Fx", "Fy", "Mz", "wx", "wy", "wx end", "wy end")
_SLIGHT = 0.01
_OUT_OF_PLANE = ("Fz", "Mx", "My", "dz", "drx", "dry", "wz", "torque", "wz end", "torque end")
# Where an intensity in xi must be finite. The ends are left out, since it may have a pole there.
_INSIDE = (np.arange(256) + 0.5) / 256


class LoadRows:
    def __init__(self, rows: Rows, members: MemberRows) -> None:
        self.rows, self.members, self.exact = rows, members, rows.reading.exact
        self.node = rows.references("node", members.nodes.index)
        self.member = rows.references("member", members.index)
        self.values = rows.given_values(LOAD_QUANTITIES)
        self.axes = rows.codes("axes", read_axes, Axes.GLOBAL).astype(np.int8)
        self._none = np.zeros(rows.count, bool)
        self.forced, self.moved = self._any(FORCES), self._any(MOVEMENTS)
        self.spread, self.strained = self._any(INTENSITIES + END_INTENSITIES), self._any(STRAINS)
        self.space = bool(self._any(_OUT_OF_PLANE).any())
        self.placed = self.forced | self.moved | self.spread | self.strained
        self.loaded = self.placed | self._any(["self weight"])
        self.cases, self.case = read_cases(rows, self.loaded.nonzero()[0])
        self._check_self_weight_as_note()
        self._check_targets()

    @property
    def force_unit(self) -> Unit | None:
        units = (
            part_of(each.unit, FORCE)
            for each in self.values.values()
            if each.unit and each.unit.dimension.force
        )
        return next(filter(None, units), None)

    @property
    def act_chiefly_in_the_plane(self) -> bool:
        """Whether any loads out of it are slight, by a rough comparison of the values."""
        if not self.space:
            return True
        inside, outside = (
            max((np.nanmax(np.abs(self.values[name].numbers), initial=0) for name in names), default=0)
            for names in (self.values.keys() & _IN_PLANE, self.values.keys() & _OUT_OF_PLANE)
        )
        return bool(outside <= _SLIGHT * inside)

    def _any(self, names: Iterable[str]) -> Flags:
        flags = self._none
        for name in names:
            if name in self.values:
                flags = flags | self.values[name].nonzero
        return flags

    def _given(self, name: str) -> Flags:
        return self.values[name].given if name in self.values else self._none

    def _stack(self, names: tuple[str, ...], chosen: Indices) -> Array:
        stack = filled((len(chosen), len(names)), self.exact)
        if not len(chosen):
            return stack
        for axis, name in enumerate(names):
            if name in self.values:
                stack[:, axis] = self.values[name].array(self.exact)[chosen]
        return stack

    def _positions(self, name: str, used: Flags, blank: float = 0.0) -> Array:
        if name not in self.values:
            return filled(self.rows.count, self.exact, blank)
        return on_members(self.rows, name, self.values[name], self.member, used, self.members, blank)

    def _check_self_weight_as_note(self) -> None:
        """Above loads, and with no density in Members, it is the heading of weights that are typed out."""
        problems = self.rows.reading.problems
        for place, note in self.rows.notes():
            if COLUMNS["Loads"].get(key_of(note)) != "self weight":
                continue
            message = "this is read as a note. To add self weight, give it a column with a factor of 1."
            heads_loads = any(
                table.sheet.name == place.sheet and (place.row or 0) + 1 in table.rows
                for table in self.rows.tables
            )
            is_heading = heads_loads and not self.members.properties.has("density").any()
            if is_heading or note.startswith("#") or self._any(["self weight"]).any():
                problems.warn(message, place)
            else:
                problems.doubt(Doubt.UNUSED, message, place)

    def _check_targets(self) -> None:
        refuse = self.rows.refuse
        on_node, on_member = self.node != BLANK, self.member != BLANK
        refuse(
            self.placed & ~on_node & ~on_member,
            None,
            f"the load has no node or member. Name one.{self.rows.ignored_hint}",
        )
        # With only forces on nodes, as in a large truss, none of the rest can apply.
        if self.values.keys() <= set(FORCES) and self.rows.present.isdisjoint(["member", "axes"]):
            return
        refuse(
            self.placed & on_node & on_member,
            None,
            "the load has both a node and a member. Give each its own row.",
        )
        refuse(
            on_node & (self.spread | self.strained),
            None,
            "this kind of load acts on a member. Name one in place of the node.",
        )
        refuse(
            on_member & self.moved,
            None,
            "only a supported node can be moved. Name one in place of the member.",
        )
        refuse(
            on_member & self.forced & ~self._given("at"),
            "at",
            "a force or moment on a member needs a position. "
            "Give at, or use wx or wy for a distributed load.",
        )
        refuse(
            self.loaded & self._any(["at"]) & ~(on_member & self.forced),
            "at",
            "at places a force or moment on a member, and this row has none. "
            "A distributed load takes start and end.",
        )
        refuse(
            self.loaded & self._any(["start", "end"]) & (~self.spread | self.strained),
            "start",
            "start and end bound only a distributed load. Put other loads in a row without them.",
        )
        if "axes" in self.rows.present:
            refuse(
                on_node & self.placed & (self.axes == Axes.LOCAL),
                "axes",
                "a load on a node has no local axes. Leave it blank.",
            )
            self.axes[(self.axes == Axes.PROJECTED) & ~self.spread] = Axes.GLOBAL

    def loads(self, supports: Supports, combinations: Rows, supports_are_sound: bool) -> Loads:
        rows = self.rows
        if supports_are_sound and self.moved.any():
            self._check_movements(supports)
        nodal = ((self.forced | self.moved) & (self.node >= 0)).nonzero()[0]
        on_member = self.forced & (self.member >= 0)
        point = on_member.nonzero()[0]
        point_axes = self.axes[point] % np.int8(Axes.PROJECTED)  # a point load that is projected is global
        combined = read_combinations(combinations, self.cases)
        if "" in self.cases:
            doubt_loads_in_no_combination(rows, self.loaded & (self.case == self.cases.index("")), combined)
        doubt_misspelt_cases(rows, self.cases, self.case, combined)
        return Loads(
            self.cases,
            combined,
            NodeLoads(
                self.case[nodal],
                self.node[nodal],
                self._stack(FORCES, nodal),
                self._stack(MOVEMENTS, nodal),
                rows.places_of(nodal),
            ),
            PointLoads(
                self.case[point],
                self.member[point],
                self._positions("at", on_member)[point],
                self._stack(FORCES, point),
                point_axes,
                rows.places_of(point),
            ),
            self._spread_loads(),
            self._strain_loads(),
            self._self_weight(),
        )

    def _check_movements(self, supports: Supports) -> None:
        names = self.members.nodes.index.names
        # The last row, which holds nothing, is for a blank or unread node.
        acts = np.zeros((len(names) + 1, 6), bool)
        acts[supports.node] = supports.held | (supports.stiffness != 0)
        for axis, name in enumerate(MOVEMENTS):
            free = self._any([name]) & ~acts[self.node.clip(BLANK), axis]
            for row in free.nonzero()[0].tolist():
                node = names[self.node[row]] if self.node[row] >= 0 else ""
                self.rows.refuse(
                    [row],
                    name,
                    f"no support holds node {node} in {DIRECTIONS[axis]}, "
                    f"so {name} cannot move it. Hold that direction in Supports.",
                )

    def _spread_loads(self) -> SpreadLoads:
        rows = self.rows
        chosen = (self.spread & (self.member >= 0)).nonzero()[0]
        start, end = self._positions("start", self.spread), self._positions("end", self.spread, np.nan)
        if len(chosen) and not rows.present.isdisjoint(["start", "end"]):
            self._check_order(start, end, chosen)
        first = self._stack(INTENSITIES, chosen)
        last = first.copy()
        shapes = {}
        for axis, (name, end_name) in enumerate(zip(INTENSITIES, END_INTENSITIES, strict=True)):
            if end_name in self.values:
                ends = self.values[end_name]
                last[:, axis] = np.where(ends.given[chosen], ends.array(self.exact)[chosen], first[:, axis])
            for row, form in self._shapes(name, end_name).items():
                index = int(np.searchsorted(chosen, row))
                shapes[index, axis] = form
                first[index, axis] = last[index, axis] = filled(1, self.exact)[0]
        return SpreadLoads(
            self.case[chosen],
            self.member[chosen],
            start[chosen],
            end[chosen],
            first,
            last,
            self.axes[chosen],
            rows.places_of(chosen),
            shapes,
        )

    def _shapes(self, name: str, end_name: str) -> dict[int, Expression]:
        """The intensities of one column that are in xi, by row."""
        if name not in self.values:
            return {}
        forms = self.values[name].forms
        shapes = {row: form for row, form in forms.items() if "xi" in form.symbols and self.member[row] >= 0}
        for row, form in shapes.items():
            if self._given(end_name)[row]:
                self.rows.refuse(
                    [row], end_name, f"{name} is in xi, so it cannot have {end_name} too. Remove one."
                )
            if form.symbols == {"xi"} and not np.isfinite(form.evaluate({"xi": _INSIDE})).all():
                self.rows.refuse([row], name, f"{name} has no finite value on part of the member. Mend it.")
        return shapes

    def _check_order(self, start: Array, end: Array, chosen: Indices) -> None:
        bounded = self._given("end")[chosen]
        if self.exact:
            empty = [row for row in chosen[bounded].tolist() if (end[row] - start[row]).is_nonpositive]
        else:
            ends = np.where(bounded, end[chosen], self.members.lengths.numbers[self.member[chosen]])
            empty = chosen[ends <= start[chosen]].tolist()
        self.rows.refuse(
            empty, "end", "the load must end beyond its start. Both are distances from the from node."
        )

    def _strain_loads(self) -> StrainLoads:
        rows, members = self.rows, self.members
        chosen = (self.strained & (self.member >= 0)).nonzero()[0]
        member = self.member[chosen]
        uniform, top, bottom = self._stack(TEMPERATURES, chosen).T
        (misfit,) = self._stack(("misfit",), chosen).T
        gradient = bottom - top
        if len(chosen):
            kind, has = members.kind[member], members.properties.has
            remedy = f"Add it in Members.{members.rows.ignored_hint}"
            heated = self._any(TEMPERATURES)[chosen]
            for lacking, needs in (
                (heated & ~has("alpha")[member], "a temperature change needs alpha"),
                (
                    (gradient != 0) & (kind == Kind.BEAM) & ~has("depth")[member],
                    "a temperature gradient needs depth",
                ),
            ):
                for row in chosen[lacking].tolist():
                    if self.member[row] not in members.rows.failed:
                        name = members.names[self.member[row]]
                        rows.refuse([row], None, f"{needs}, and member {name} has none. {remedy}")
            rows.refuse(
                chosen[kind == Kind.SHAFT].tolist(),
                None,
                "a shaft only twists, so it takes no temperature or misfit. Make it a beam.",
            )
        return StrainLoads(
            self.case[chosen], member, uniform + (top + bottom) / 2, gradient, misfit, rows.places_of(chosen)
        )

    def _check_sense_of_self_weight(self) -> None:
        """Other programs take -1 for downward. Beside a positive factor, it takes weight away on purpose."""
        factors = self.values["self weight"].numbers
        message = "a negative factor makes self weight act upward. For its usual sense, type 1."
        if (factors > 0).any():
            self.rows.warn(factors < 0, "self weight", lambda _: message)
        else:
            self.rows.doubt(Doubt.SIGN, factors < 0, "self weight", lambda _: message)

    def _self_weight(self) -> Array:
        rows, members = self.rows, self.members
        weight = filled(len(self.cases), self.exact)
        weighed = self._any(["self weight"])
        if not weighed.any():
            return weight
        rows.refuse(
            weighed & ((self.node != BLANK) | (self.member != BLANK)),
            "self weight",
            "self weight acts on the whole structure. Give it a row with no node or member.",
        )
        self._check_sense_of_self_weight()
        has = members.properties.has
        members.rows.refuse(
            ~(has("density") & has("A")) & (members.kind != Kind.SPRING),
            "density",
            lambda row: (
                f"self weight needs the density and A of member {members.names[row]}. "
                f"Give both; a density of 0 makes it weightless.{members.rows.ignored_hint}"
            ),
        )
        np.add.at(weight, self.case[weighed], self.values["self weight"].array(self.exact)[weighed])
        unit = members.properties.units.get("density")
        if unit and unit.dimension == MASS_DENSITY:
            return weight * (GRAVITY if self.exact else float(GRAVITY))
        return weight
