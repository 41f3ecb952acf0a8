"""The Sections table, and the `section` column, which names one of its rows or a shape."""

import math
from functools import partial
from typing import Any

import numpy as np

from castig_xl.doubts import Doubt
from castig_xl.errors import CastigError, listed
from castig_xl.model.arrays import Flags, Indices
from castig_xl.model.expression import PI, Expression
from castig_xl.model.model import Catalogue
from castig_xl.model.sections import SHAPES, Section, Shape
from castig_xl.reading.building.properties import MATERIAL, PRODUCTS, PUBLISHED, Properties, unchanged
from castig_xl.reading.building.rows import Rows
from castig_xl.reading.building.tapers import stays_positive
from castig_xl.reading.cells import Cell, is_blank, text_of
from castig_xl.reading.locating.remedies import remedy
from castig_xl.reading.matching import key_of, quoted, suggestion
from castig_xl.reading.values.columns import Values
from castig_xl.reading.values.names import BLANK
from castig_xl.reading.vocabulary.structural_words import ARC_ENTRIES, Topic
from castig_xl.reading.vocabulary.words import read_shape

# A section's code is an index into _SHAPE_NAMES, or _LABEL (IPE 200 beside its own A and I), or _LISTED
# plus a row of Sections.
_SHAPE_NAMES = list(SHAPES)
_LABEL = len(SHAPES)
_LISTED = _LABEL + 1
ABOUT_Y, ABOUT_Z = ("Iy", "EIy"), ("Iz", "EIz")


class SectionRows:
    """The Sections table: the catalogue that members may name and from which sizing picks."""

    def __init__(self, rows: Rows) -> None:
        self.index = rows.names("section", rows.cells("name"), "name")
        self.properties = read_properties(rows, None)
        for name, zeros in self.properties.zeros.items():
            if name in ("A", "I", "Iz", "EA", "EI"):
                rows.refuse(zeros, name, f"{name} is zero. Give it a positive value, or leave it blank.")
        shown = {
            name: values for name, values in self.properties.values.items() if name in (*PUBLISHED, "nu")
        }
        unfit = {row for values in shown.values() for row, form in values.forms.items() if form.symbols}
        rows.refuse(
            sorted(unfit),
            None,
            "a listed section must be in numbers. Remove xi, and give every symbol a value.",
        )
        arrays = {name: values.array(False, np.nan) for name, values in shown.items()}
        self.catalogue = Catalogue(self.index.names, arrays, rows.places)


def read_properties(rows: Rows, sections: SectionRows | None) -> Properties:
    """What is typed comes first, then what the section gives, then what follows from those."""
    properties = Properties(rows)
    with np.errstate(all="ignore"):
        properties.take_defaults()
        properties.check_products()
        own_material = _typed_material(properties) if sections else {}
        properties.typed_both_ways = properties.has_any(*ABOUT_Y) & properties.has_any(*ABOUT_Z)
        typed_shear = properties.has("GA")
        if "section" in rows.present:
            _take_sections(properties, sections)
        properties.default_shear_factors(typed_shear)
        properties.derive_the_rest()
    for name, typed in own_material.items():
        if name in properties.values:
            numbers = properties.values[name].numbers
            properties.material[name] = np.where(typed & np.isfinite(numbers), numbers, np.nan)
    if sections:
        _take_units(properties, sections.properties)
    return properties


def _typed_material(properties: Properties) -> dict[str, Flags]:
    """The rows that give each of MATERIAL themselves. One that gives EA gives E."""
    typed = {name: properties.has(name) for name in MATERIAL}
    for product, (modulus, _) in PRODUCTS.items():
        typed[modulus] = typed[modulus] | properties.has(product)
    return typed


def _take_units(properties: Properties, source: Properties) -> None:
    ours, theirs = properties.units.get("density"), source.units.get("density")
    if ours and theirs and ours.dimension != theirs.dimension:
        properties.rows.fail(
            0,
            "density",
            "density is a weight in one table and a mass in Sections, or the reverse. Use one kind.",
        )
    properties.units = source.units | properties.units


def _take_sections(properties: Properties, sections: SectionRows | None) -> None:
    codes = _section_codes(properties, sections)
    if sections and (codes >= _LISTED).any():
        _take_listed(properties, sections.properties, codes - _LISTED)
    for code in np.unique(codes[(codes > BLANK) & (codes < _LABEL)]).tolist():
        _take_shape(properties, _SHAPE_NAMES[code], codes == code)


def _section_codes(properties: Properties, sections: SectionRows | None) -> Indices:
    rows = properties.rows
    faults: dict[Cell, str] = {}
    misspelt: set[Cell] = set()

    def read(cell: Cell) -> int:
        name = text_of(cell)
        if sections and name in sections.index:
            return _LISTED + sections.index[name]
        try:
            return _SHAPE_NAMES.index(read_shape(cell))
        except CastigError as error:
            faults[cell] = str(error)
        if sections:
            return _LISTED + sections.index.find(cell)
        if len(name) > 2 and suggestion(name, _SHAPE_NAMES):
            misspelt.add(cell)
        return _LABEL

    codes, cells = rows.codes("section", read), rows.cells("section")
    labelled = codes == _LABEL
    if labelled.any():
        typed = properties.has_any("A", "Iz", "J", *PRODUCTS)
        wrong = [row for row in np.flatnonzero(labelled).tolist() if not typed[row] or cells[row] in misspelt]
        rows.refuse(wrong, "section", lambda row: faults[cells[row]])
        _warn_of_labels(rows, labelled, cells)
    return codes


def _warn_of_labels(rows: Rows, labelled: Flags, cells: list[Cell]) -> None:
    """The header shape is a synonym, under which people also type arc."""
    arcs = np.zeros(rows.count, bool)
    if words := {cell for cell in set(cells) if key_of(str(cell)) in ARC_ENTRIES}:
        pairs = zip(cells, rows.cells("sweep"), strict=True)
        arcs = labelled & np.array([cell in words and is_blank(sweep) for cell, sweep in pairs])
    rows.doubt(
        Doubt.UNUSED,
        arcs,
        "section",
        lambda row: f"{quoted(cells[row])} is read as the name of a section. {remedy(Topic.ARCS)}.",
    )
    rows.warn(
        labelled & ~arcs,
        "section",
        lambda row: f"{quoted(cells[row])} is not looked up: the properties typed in this row are used.",
    )


def _take_listed(properties: Properties, source: Properties, chosen: Indices) -> None:
    """Fill blanks from the row of Sections that each member names, where `chosen` is not negative."""
    named = np.flatnonzero(chosen >= 0).tolist()
    typed = set(source.rows.present)
    if "EI" in typed:
        typed |= {"EIy", "EIz"}
    for name, theirs in source.values.items():
        # A product that was not typed is worked out afresh, since the member may have its own E.
        if name in PRODUCTS and name not in typed:
            continue
        taken = Values(np.where(chosen >= 0, theirs.numbers[chosen.clip(0)], np.nan))
        if theirs.forms:
            taken.forms = {row: theirs.forms[chosen[row]] for row in named if chosen[row] in theirs.forms}
        properties.fill(name, [taken], unchanged)
    properties.typed_both_ways |= (chosen >= 0) & source.typed_both_ways[chosen.clip(0)]
    properties.rows.failed.update(row for row in named if chosen[row] in source.rows.failed)


def _take_shape(properties: Properties, name: str, chosen: Flags) -> None:
    rows, shape = properties.rows, SHAPES[name]
    sized = np.logical_and.reduce([properties.has(size) for size in shape.sizes])
    rows.refuse(
        chosen & ~sized,
        "section",
        f"the section {name} needs {listed(shape.sizes)}. Give each a positive value.{rows.ignored_hint}",
    )
    if not sized.any():
        return
    _check_walls(properties, name, chosen & sized)
    for field in Section._fields:
        properties.derive(field, shape.sizes, partial(_property_of_shape, shape, field), chosen)


def _property_of_shape(shape: Shape, field: str, *sizes: Any) -> Any:
    pi = PI if isinstance(sizes[0], Expression) else math.pi
    return getattr(shape.properties(*sizes, pi), field)


def _check_walls(properties: Properties, name: str, chosen: Flags) -> None:
    shape = SHAPES[name]
    sizes = [properties.values[size] for size in shape.sizes]
    wrong = np.zeros(properties.rows.count, bool)
    for clearance in shape.clearances(*(size.numbers for size in sizes)):
        wrong |= clearance < 0
    for row in {row for size in sizes for row in size.forms if chosen[row]}:
        gaps = shape.clearances(*(size.form(row) for size in sizes))
        wrong[row] = not all(stays_positive(gap, or_zero=True) for gap in gaps)
    properties.rows.refuse(
        wrong & chosen,
        "section",
        f"the walls of this {name} section are too thick for it. Check its sizes.",
    )
