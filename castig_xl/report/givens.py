"""What is given and what is asked: the tables beside the drawing of the problem."""

from collections.abc import Iterator

from castig_xl.mechanics.algebra.protocol import given
from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Value
from castig_xl.model.model import MY, VZ, Kind, M, N, T, V
from castig_xl.model.units import (
    AREA,
    FORCE,
    FORCE_PER_LENGTH,
    INERTIA,
    LENGTH,
    NUMBER,
    RIGIDITY,
    STRESS,
    Dimension,
    Unit,
)
from castig_xl.report import mathml as m
from castig_xl.report import phrases
from castig_xl.report.markup import Block, equations, paragraph
from castig_xl.report.tabular import MOST_ROWS, SAMPLE_ROWS, table_html
from castig_xl.working.table import Column, Table, in_unit

# Each property's dimension, and those that make it needless.
_PROPERTIES: dict[str, tuple[Dimension, tuple[str, ...]]] = {
    "E": (STRESS, ()),
    "G": (STRESS, ()),
    "A": (AREA, ()),
    "Iz": (INERTIA, ()),
    "Iy": (INERTIA, ()),
    "J": (INERTIA, ()),
    "f": (NUMBER, ()),
    "EA": (FORCE, ("E", "A")),
    "EIz": (RIGIDITY, ("E", "Iz")),
    "EIy": (RIGIDITY, ("E", "Iy")),
    "GJ": (RIGIDITY, ("G", "J")),
    "GA": (FORCE, ("G", "A")),
    "k": (FORCE_PER_LENGTH, ()),
    "alpha": (Dimension(temperature=-1), ()),
    "depth": (LENGTH, ()),
}
# The internal forces that each property stiffens against.
_SERVES = {"E": [N, MY, M], "G": [V, VZ, T], "A": [N, V, VZ], "Iz": [M], "Iy": [MY], "J": [T], "f": [V, VZ]}
_SERVES |= {"EA": [N], "EIz": [M], "EIy": [MY], "GJ": [T], "GA": [V, VZ], "k": [N]}


def given_blocks(solution: Solution, case: str | None) -> Iterator[Block]:
    model = solution.model
    yield table_html(_members_table(solution))
    if len(model.members.names) <= MOST_ROWS and (model.nodes.coordinates[:, 2] != 0).any():
        unit = model.units.of(LENGTH)
        rows = (
            [n, *(in_unit(v, unit) for v in p)]
            for n, p in zip(model.nodes.names, model.nodes.coordinates, strict=True)
        )
        yield table_html(
            Table.of("Nodes", [Column("Node"), *(Column(axis, unit.name) for axis in "xyz")], rows)
        )
    if case is not None and case in model.loads.combinations:
        factors = zip(model.loads.combinations[case], model.loads.cases, strict=True)
        yield paragraph("The loads drawn include the factors of the combination:", kind="lead")
        yield equations(
            m.chain(
                m.words(case),
                m.total(m.times(f, m.words(f"× {name}" if f != 1 else name)) for f, name in factors),
            )
        )


def _type_words(solution: Solution, member: int) -> str:
    members = solution.model.members
    name = "arc" if solution.structure.geometry.curved[member] else Kind(members.kind[member]).name.lower()
    return f"nonlinear {name}" if member in members.laws else name


def _members_table(solution: Solution) -> Table:
    model, structure = solution.model, solution.structure
    members, length = model.members, model.units.of(LENGTH)
    shown = range(len(members.names) if len(members.names) <= MOST_ROWS else SAMPLE_ROWS)
    units = {
        name: model.units.columns.get(name) or model.units.of(dimension)
        for name, (dimension, _) in _PROPERTIES.items()
        if name in members.properties
    }
    strain = model.loads.strain

    def has(name: str, member: int) -> bool:
        return name in members.properties and bool(given(members.properties[name][member : member + 1])[0])

    def cell(name: str, member: int, unit: Unit) -> Value:
        parts = _PROPERTIES[name][1]
        if name in _SERVES:
            used = (structure.compliance[member, _SERVES[name]] != 0).any()
        else:
            used = member in (strain.member if name == "alpha" else strain.bowed_members())
        if not (used and has(name, member)) or (parts and all(has(part, member) for part in parts)):
            return None
        if varying := members.varying.get((member, name)):
            value = in_unit(varying.exact(), unit).factor()
            return value if model.exact else value.evalf(5)
        return in_unit(solution.algebra.tidy(members.properties[name][member]), unit)

    rows = [
        [
            members.names[k],
            f"{model.nodes.names[members.start[k]]} → {model.nodes.names[members.end[k]]}",
            _type_words(solution, k),
            None
            if members.kind[k] == Kind.SPRING
            else in_unit(solution.algebra.tidy(structure.geometry.length[k]), length),
            *(cell(name, k, unit) for name, unit in units.items()),
            phrases.law_of(solution, k) if k in members.laws else None,
        ]
        for k in shown
    ]
    headers = {"alpha": "α"} | ({} if model.space else {"Iz": "I", "EIz": "EI"})
    columns = [Column("Member"), Column("Runs"), Column("Type"), Column("Length", length.name)]
    columns += [Column(headers.get(name, name), unit.name) for name, unit in units.items()]
    columns.append(Column("Elongation e(F)", length.name))
    notes = []
    if len(shown) < len(members.names):
        notes.append(f"The first {len(shown)} of {len(members.names):,} members are shown.")
    if members.varying:
        notes.append("ξ runs from 0 to 1 along a member.")
    return Table.of("Members", columns, rows, (), notes)
