"""The compliance of each member, for each force that its type carries."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from castig_xl.model.arrays import Array, Flags, Indices
from castig_xl.model.expression import Expression
from castig_xl.model.model import COMPONENTS, MY, TERM_OF_COMPONENT, TERMS, VZ, Kind, M, N, T, V
from castig_xl.reading import input_limits
from castig_xl.reading.building.properties import Properties
from castig_xl.reading.values.columns import Values, filled
from castig_xl.reading.vocabulary.words import read_neglected


class _Source(NamedTuple):
    """The properties from which a compliance comes, and what to type where it is missing."""

    component: int
    stiffness: str
    form_factor: str | None = None
    to_type: str | None = None  # None if a member may go without it


_AXIAL = _Source(N, "EA", to_type="EA, or E and A")
_SPRING = _Source(N, "k", to_type="k or a law")
_SHEAR = _Source(V, "GA", form_factor="f")
_SHEAR_OUT_OF_PLANE = _Source(VZ, "GA", form_factor="fz")
_TORSION = _Source(T, "GJ", to_type="GJ, or G and J")
_BENDING_OUT_OF_PLANE = _Source(MY, "EIy", to_type="EIy or EI, or E and Iy or I")
_BENDING = _Source(M, "EIz", to_type="EI, or E and I")
# `rigid` in one of these switches its term off. A rigid spring just has no compliance.
_SWITCHABLE = (_AXIAL, _SHEAR, _SHEAR_OUT_OF_PLANE, _TORSION, _BENDING_OUT_OF_PLANE, _BENDING)
_TERM_BITS = [1 << TERMS.index(term) for term in TERM_OF_COMPONENT]
# The columns in which a zero makes each stiffness zero.
_FEEDS = {
    "EA": ("E", "A", "EA"),
    "GJ": ("G", "J", "GJ"),
    "EIy": ("Iy", "EIy"),
    "EIz": ("E", "I", "Iz", "EI", "EIz"),
}


class _Use(NamedTuple):
    """The members that must have a stiffness, and those in which it counts if they have it."""

    source: _Source
    needed: Flags
    counted: Flags


class MemberStiffness:
    """`untyped` marks the members whose `kind` was inferred. `missing` says what each member lacks."""

    def __init__(
        self, properties: Properties, names: Sequence[str], kind: Indices, untyped: Flags, has_law: Flags
    ) -> None:
        self._rows, self._properties, self._names = properties.rows, properties, names
        self._kind, self._untyped, self._has_law = kind, untyped, has_law
        self.missing: dict[int, str] = {}

    def neglected(self) -> Flags | None:
        """For each member and component, whether `neglect` or `rigid` switches it off."""
        rows, values = self._rows, self._properties.values
        if "neglect" not in rows.present and not rows.has_rigid:
            return None
        terms = rows.codes("neglect", read_neglected, 0).clip(0)
        flags: Flags = (terms[:, None] & _TERM_BITS) > 0
        for source in _SWITCHABLE:
            if source.stiffness in values:
                flags[:, source.component] |= np.isinf(values[source.stiffness].numbers)
        return flags

    def torsion_neglected(self, neglected: Flags | None) -> Flags | None:
        """The members whose torsion is switched off, though they do not say that it is rigid."""
        if neglected is None:
            return None
        typed = self._properties.values.get(_TORSION.stiffness)
        return neglected[:, T] if typed is None else neglected[:, T] & ~np.isinf(typed.numbers)

    def compliances(
        self, space: bool, neglected: Flags | None
    ) -> tuple[Array, dict[tuple[int, int], Expression]]:
        """The model's `compliance` and `tapers`."""
        exact = self._rows.reading.exact
        compliance = filled((self._rows.count, len(COMPONENTS)), exact)
        tapers: dict[tuple[int, int], Expression] = {}
        for source, needed, counted in self._uses(space):
            component = source.component
            if neglected is not None:
                kept = ~neglected[:, component]
                needed, counted = needed & kept, counted & kept
            if source.to_type:
                self._require(source, needed, counted)
            values = self._compliance_from(source)
            if values is None:
                continue
            compliance[:, component] = np.where(counted, values.array(exact), compliance[:, component])
            for row, form in values.forms.items():
                if counted[row] and "xi" in form.symbols:
                    tapers[row, component] = form
        return compliance, tapers

    def _uses(self, space: bool) -> list[_Use]:
        """What each type of member carries. Columns that conflict, or go unused, are reported on the way."""
        kinds = (Kind.BAR, Kind.SPRING, Kind.SHAFT, Kind.BEAM)
        bar, spring, shaft, beam = (self._kind == each for each in kinds)
        if "law" in self._rows.present:
            self._check_laws(shaft | beam)
            bar, spring = bar & ~self._has_law, spring & ~self._has_law
        nobody = np.zeros(self._rows.count, bool)
        uses = [_Use(_AXIAL, bar, bar | beam), _Use(_SPRING, spring, spring)]
        if space:
            uses.append(_Use(_TORSION, shaft | beam, shaft | beam))
            uses.append(_Use(_BENDING_OUT_OF_PLANE, beam, beam))
            uses.append(_Use(_SHEAR_OUT_OF_PLANE, nobody, beam))
        if beam.any():
            uses.append(_Use(_BENDING, beam, beam))
            uses.append(_Use(_SHEAR, nobody, beam))
            self._warn_of_shear(beam)
            if not space:
                self._warn_of_two_inertias(beam)
        return uses

    def _compliance_from(self, source: _Source) -> Values | None:
        properties = self._properties
        names = (source.stiffness, source.form_factor) if source.form_factor else (source.stiffness,)
        if not all(name in properties.values for name in names):
            return None
        key = f"1/{source.stiffness} {COMPONENTS[source.component]}"
        with np.errstate(all="ignore"):
            properties.derive(key, names, _compliance)
        return properties.values[key]

    def _check_laws(self, lawless: Flags) -> None:
        rows, has_law, has = self._rows, self._has_law, self._properties.has
        rows.refuse(has_law & lawless, "law", "only a bar or a spring can have a law. Change its type.")
        rows.refuse(has_law & has("k"), "law", "a spring has either k or a law. Remove one.")
        rows.warn(
            has_law & has("EA"),
            "law",
            lambda _: "the law alone gives this member's elongation, and its EA is not used.",
        )

    def _require(self, source: _Source, needed: Flags, counted: Flags) -> None:
        rows, name = self._rows, source.stiffness
        for column, zeros in self._properties.zeros.items():
            matters = counted & (column in _FEEDS.get(name, (name,)))
            # With no type, a zero here may be what turned a beam into a bar.
            if column in _FEEDS["EIz"]:
                matters |= self._untyped
            rows.refuse(
                zeros & matters,
                column,
                f"{column} is zero. "
                "Give it a positive value, or leave it blank if the member has no use for it.",
            )
        for row in np.flatnonzero(needed & ~self._properties.has(name))[: input_limits.PROBLEMS].tolist():
            self.missing.setdefault(row, self._missing(source, row))

    def _missing(self, source: _Source, row: int) -> str:
        kind = Kind(self._kind[row])
        what = "member" if self._untyped[row] and kind == Kind.BAR else kind.name.lower()
        where = " in a space model" if kind == Kind.BEAM and source != _BENDING else ""
        term = TERM_OF_COMPONENT[source.component]
        remedy = f"Give it {source.to_type}.{self._rows.ignored_hint}"
        if what == "member":
            remedy += " A beam needs I, and a shaft J. Sizes give these only with a section, such as circle."
        if source == _BENDING and self._properties.has("Iy")[row]:
            remedy += " Iy is for bending out of the x-y plane; the strong axis of steel tables is I here."
        return f"{what} {self._names[row]}{where} has no {term} stiffness. {remedy}"

    def _warn_of_two_inertias(self, beam: Flags) -> None:
        values = self._properties.values
        for both, in_plane in (("I", "Iz"), ("EI", "EIz")):
            if {both, in_plane} <= self._rows.present and {both, in_plane} <= values.keys():
                first, second = values[both].numbers, values[in_plane].numbers
                differs = values[both].given & ~np.isclose(first, second, rtol=1e-9, atol=0)
                self._rows.warn(
                    beam & differs, both, lambda _: "this is not used, since a plane model takes Iz or EIz."
                )

    def _warn_of_shear(self, beam: Flags) -> None:
        rows, has = self._rows, self._properties.has
        if "shear factor" in rows.present:
            rows.warn(
                beam & has("shear factor") & ~has("GA"),
                "shear factor",
                lambda _: "shear is left out, since there is no GA, or G and A.",
            )


def _compliance(stiffness: Any, form_factor: Any = 1) -> Any:
    return form_factor / stiffness
