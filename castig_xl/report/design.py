"""For the design office: which member to stiffen, extremes, envelopes, influence lines and sizing."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from castig_xl.drawing.plot import line_plot
from castig_xl.drawing.scene import Scene
from castig_xl.drawing.shares import share_scene
from castig_xl.mechanics.solution import Solution
from castig_xl.model.units import LENGTH
from castig_xl.office.influence import InfluenceLine
from castig_xl.office.overview import overview
from castig_xl.report.markup import Block, Heading, figures
from castig_xl.report.phrases import asked
from castig_xl.report.tabular import table_html
from castig_xl.working.ordinates import shown

MOST_MARKS = 24


def design_blocks(solution: Solution, case: str | None, remarks: list[str]) -> Iterator[Block]:
    """Adds to `remarks` what was left out, which belongs with the report's closing notes."""
    found, model = overview(solution, case), solution.model
    remarks += found.notes
    if found.participations and len(model.members.names) > 1:
        yield Heading("Which member to stiffen")
        for share in found.participations:
            if share.shares.any():
                yield figures(
                    share_scene(solution, share.shares, f"Shares of the {asked(model, share.question)}")
                )
            yield table_html(share.table())
            yield table_html(share.group_table())
    if found.extremes or found.envelopes:
        yield Heading("Extremes and envelopes" if found.envelopes else "Extremes")
        yield from map(table_html, [found.extremes, *found.envelopes])
    if found.influence_lines:
        yield Heading("Influence lines")
        yield from (figures(_influence_scene(line)) for line in found.influence_lines)
    if found.limits or found.sizing:
        yield Heading("Limits and sizing")
        yield from map(table_html, [found.limits, *(found.sizing.tables() if found.sizing else ())])


def _influence_scene(line: InfluenceLine) -> Scene:
    table, ordinates, model = line.table(), line.ordinates, line.solution.model
    distances = shown(ordinates.distance, model.units.of(LENGTH))
    change = np.diff(ordinates.member, prepend=-1) != 0
    marks: dict[float, dict[str, None]] = {}
    for k in np.flatnonzero(change | np.roll(change, -1)) if change.sum() <= MOST_MARKS else ():
        ends = model.members.end if ordinates.at[k] else model.members.start
        marks.setdefault(round(distances[k], 9), {})[model.nodes.names[ends[ordinates.member[k]]]] = None
    named = [(at, ", ".join(names)) for at, names in marks.items()]
    x_label, y_label = map(str, table.columns[-2:])
    scene = line_plot(distances, [row[-1] for row in table.rows], table.title, x_label, y_label, named)
    return replace(scene, note=table.notes[0])
