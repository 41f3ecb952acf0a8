"""Loads on a sketch, each with its value. An arrow shows the sense, so a label gives only the size."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from castig_xl.drawing.actions import ARROW_LENGTH, Spot, draw_action, sense_words
from castig_xl.drawing.canvas import direction
from castig_xl.drawing.dimensions import Station
from castig_xl.drawing.load_labels import LoadLabels
from castig_xl.drawing.scene import LOAD, Points
from castig_xl.drawing.sketch import Sketch
from castig_xl.drawing.spread_loads import SpreadPainter
from castig_xl.model.arrays import Array, Value
from castig_xl.model.loads import Axes, NodeLoad, PointLoad, StrainLoad
from castig_xl.model.model import Kind
from castig_xl.model.units import LENGTH, TEMPERATURE, Dimension, Unit
from castig_xl.reading import parse_unit
from castig_xl.working.naming import force_dimension, movement_dimension

# In pixels.
_MOVEMENT_LENGTH = 30  # shorter than a force
_BEYOND_BAND = 26  # how far a force's arrow stands out of a distributed load
_SMALL_LENGTHS = {"m": parse_unit("mm"), "ft": parse_unit("in")}


class _Arrow(NamedTuple):
    """Loads that would have the same arrow share one, with their values joined in its label."""

    spot: Spot
    vector: complex
    axis: int
    sign: float
    moves: bool


class LoadPainter:
    """Draws the loads of one case, and keeps in `notes` what no arrow can show.

    `stations` are where loads start, stop or act along members.
    """

    def __init__(self, sketch: Sketch, case: str | None, colour: str = LOAD) -> None:
        self._sketch, self._view = sketch, sketch.view
        self._labels = LoadLabels(sketch.view, case, colour)
        self._spread = SpreadPainter(sketch, self._labels)
        self._arrows: dict[_Arrow, list[str]] = defaultdict(list)
        self.notes, self.spoken = self._labels.notes, self._labels.spoken
        self.stations: list[Station] = []

    def draw(self) -> None:
        # Floats give the places and the senses, and the loads as typed give the labels.
        loads, typed = self._view.model.loads, self._view.solution.model.loads
        self._spread.draw()  # first, so that arrows can reach beyond the bands
        self.stations += self._spread.stations
        for row in self._labels.rows(loads.nodal):
            self._add_node_load(loads.nodal.row(row), typed.nodal.row(row))
        for row in self._labels.rows(loads.point):
            self._add_point_load(loads.point.row(row), typed.point.row(row))
        self._draw_arrows()
        for row in self._labels.rows(loads.strain):
            self._write_strain(typed.strain.row(row))
        if loads.self_weight @ self._labels.weights:
            self.notes.append("Self-weight acts on every member.")
            self.spoken.append("self-weight")
        if self._labels.crowded:
            self.notes.append("Only some of the loads are labelled.")

    def _add_node_load(self, load: NodeLoad, typed: NodeLoad) -> None:
        spot = Spot(load.node)
        self._add_arrows(spot, self._view.axes, load.case, load.force, typed.force)
        if load.movement.any():
            axes = self._view.support_axes(load.node)
            self._add_arrows(spot, axes, load.case, load.movement, typed.movement, moves=True)

    def _add_point_load(self, load: PointLoad, typed: PointLoad) -> None:
        view = self._view
        spot = Spot(None, load.member, float(load.at / view.geometry.length[load.member]))
        axes = view.load_axes(load.member, spot.fraction) if load.axes == Axes.LOCAL else view.axes
        self._add_arrows(spot, axes, load.case, load.force, typed.force)
        self.stations.append((load.member, typed.at))

    def _add_arrows(
        self, spot: Spot, axes: Points, case: int, values: Array, typed: Array, moves: bool = False
    ) -> None:
        for axis in map(int, np.flatnonzero(values)):
            sign = float(np.sign(values[axis] * self._labels.weights[case]))
            dimension = movement_dimension(axis) if moves else force_dimension(axis)
            text = self._labels.text(typed[axis], case, self._unit(dimension), sign)
            self._arrows[_Arrow(spot, complex(axes[axis % len(axes)]), axis, sign, moves)].append(text)

    def _unit(self, dimension: Dimension) -> Unit:
        """The lengths among loads are settlements and misfits, which nobody gives in metres or feet."""
        unit = self._view.model.units.of(dimension)
        return _SMALL_LENGTHS.get(unit.name, unit)

    def _draw_arrows(self) -> None:
        model = self._view.model
        for arrow, texts in self._arrows.items():
            self._draw_arrow(arrow, " + ".join(texts))
        if model.space and any(arrow.axis >= 3 for arrow in self._arrows):
            note = "Each ring passes in front of its member."
            if not (model.members.kind == Kind.SHAFT).all():
                note = f"A double arrow is a moment, by the right-hand rule. {note}"
            self.notes.append(note)

    def _draw_arrow(self, arrow: _Arrow, text: str) -> None:
        model, (spot, vector, axis, sign, moves) = self._view.model, arrow
        if spot.node is None:
            place = f"on {model.members.names[spot.member]}"
        else:
            place = f"at {model.nodes.names[spot.node]}"
        if moves:
            text, length = f"moves {text}", float(_MOVEMENT_LENGTH)
        else:
            band = self._spread.height_over(spot, -direction(vector * sign))
            length = max(ARROW_LENGTH, band + _BEYOND_BAND)
        label = self._labels.label(text, f"{sense_words(vector, axis, sign, model.space)} {place}")
        draw_action(self._sketch, spot, vector, axis, sign, label, length, dashed=moves)

    def _write_strain(self, load: StrainLoad) -> None:
        half = load.gradient / 2
        if half != 0:
            self._write_amount(load, "ΔT top = ", load.temperature - half, TEMPERATURE, face=1)
            self._write_amount(load, "ΔT bottom = ", load.temperature + half, TEMPERATURE, face=-1)
        else:
            self._write_amount(load, "ΔT = ", load.temperature, TEMPERATURE)
        self._write_amount(load, "misfit ", load.misfit, LENGTH)

    def _write_amount(
        self, load: StrainLoad, name: str, value: Value, dimension: Dimension, face: int = 0
    ) -> None:
        """On the member's top (1) or bottom (-1) face, or else wherever there is room."""
        if value == 0:
            return
        view, member = self._view, load.member
        text = name + self._labels.text(value, load.case, self._unit(dimension))
        label = self._labels.label(text, f"on {view.model.members.names[member]}")
        if label.text and face:
            side = view.local_axes(member, 0.5)[1] * face
            self._sketch.label(label, list(view.path(member, [0.5, 0.3, 0.7])), side, gap=7)
        elif label.text:
            # Beside a steep bar, a long label would cross the next one.
            is_steep = (
                view.model.members.kind[member] == Kind.BAR and abs(view.tangent(member, 0.5).imag) > 0.8
            )
            if not (is_steep and self._sketch.tag(label, list(view.path(member, [0.5, 0.3, 0.7])))):
                self._sketch.beside(member, label)
