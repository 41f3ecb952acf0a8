"""Temperature and misfit: the amount of each of STRAIN_KINDS, and how it deforms the member."""

from collections.abc import Iterator

from castig_xl.mechanics.member.free_strains import STRAIN_KINDS, StrainKind
from castig_xl.model.model import Kind
from castig_xl.model.units import LENGTH
from castig_xl.reading.vocabulary.schema import TEMPERATURES
from castig_xl.workbook.engine.live_values import Number, Vector, is_zero, total
from castig_xl.workbook.sheets.loading.load_rows import LoadCells
from castig_xl.workbook.sheets.loading.load_sets import LoadSet
from castig_xl.workbook.sheets.members.sheet import MembersSheet
from castig_xl.working.table import Column


def typed_amounts(members: MembersSheet, rows: LoadCells, member: int, case: int) -> Vector:
    """In the order of STRAIN_KINDS."""
    uniform, top, bottom = (rows.summed("member", member, column, case) for column in TEMPERATURES)
    is_beam = members.model.members.kind[member] == Kind.BEAM
    gradient = bottom - top if is_beam else 0.0
    return [uniform + (top + bottom) / 2, gradient, rows.summed("member", member, "misfit", case)]


def amount_headers(members: MembersSheet) -> list[Column]:
    """In the order of STRAIN_KINDS."""
    typed_units = members.inputs.blocks["Loads"].units
    degrees = "K" if any(typed_units.get(column) for column in TEMPERATURES) else ""
    return [
        Column("dT at the axis", degrees),
        Column("dT bottom − top", degrees),
        Column("misfit", members.unit(LENGTH)),
    ]


def can_take(members: MembersSheet, member: int, kind: StrainKind) -> bool:
    if members.model.members.kind[member] == Kind.SHAFT:
        return False
    return all(members.properties[member].has(name) for name in kind.needs)


def strains_in(case: LoadSet, member: int, component: int) -> Iterator[tuple[StrainKind, Number]]:
    """Those that this internal force works through, and that any edit could make other than zero."""
    if member not in case.strains:
        return
    for kind, amount in zip(STRAIN_KINDS, case.strains[member], strict=True):
        if kind.component == component and not is_zero(amount):
            yield kind, amount


def free_deformation(
    members: MembersSheet, case: LoadSet, member: int, component: int, xi: Number, ds: Number
) -> Number:
    """e₀ of a length ds at xi."""
    parts = []
    for kind, amount in strains_in(case, member, component):
        strain = amount
        if kind.needs:
            # The first property makes a strain of the amount, and a depth makes a curvature of that.
            coefficient, *depths = (members.properties[member].get(name, xi) for name in kind.needs)
            strain = coefficient * amount
            for depth in depths:
                strain /= depth
        parts.append(strain * ds / members.length[member] if kind.over_length else strain * ds)
    return total(parts)
