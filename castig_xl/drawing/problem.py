"""The problem as it is set: structure, supports, loads, names and dimensions, and no results."""

from castig_xl.drawing.canvas import MOST_LINES
from castig_xl.drawing.dimensions import draw_dimensions
from castig_xl.drawing.loads import LoadPainter
from castig_xl.drawing.scene import Scene
from castig_xl.drawing.setting_out import SettingOut
from castig_xl.drawing.sketch import Sketch
from castig_xl.drawing.view import FULL, View
from castig_xl.errors import listed
from castig_xl.mechanics.solution import Solution
from castig_xl.model.model import DIRECTIONS, Kind, Model
from castig_xl.working.naming import case_phrase


def problem_scene(
    solution: Solution,
    case: str | None = None,
    room: tuple[float, float] = FULL,
    setting_out: SettingOut | None = None,
) -> Scene:
    """`room` is the width and height for the members, in pixels. Loads and labels lie around it."""
    with solution.guarded():
        sketch = Sketch(View.of(solution, room))
        sketch.structure()
        loads = LoadPainter(sketch, case)
        loads.draw()
        if setting_out:
            setting_out.draw(sketch)
        sketch.names()
        draw_dimensions(sketch, loads.stations)
        sketch.triad()
    model = solution.model
    if len(model.members.names) > MOST_LINES:
        loads.notes.append(f"{MOST_LINES:,} of the {len(model.members.names):,} members are drawn.")
    supports = listed(_support_phrase(model, row) for row in range(len(model.supports.node)))
    description = (
        f"{_members_phrase(model)} Supports: {supports}. Loads: {listed(loads.spoken, 12) or 'none'}."
    )
    if setting_out:
        description = " ".join([description, *setting_out.spoken(sketch.view)])
        loads.notes += setting_out.legend(solution)
    title = f"The structure and its loads{case_phrase(model, case)}"
    return sketch.scene(title, description, " ".join(dict.fromkeys(loads.notes)))


def _members_phrase(model: Model) -> str:
    counts = {kind.name.lower(): int((model.members.kind == kind).sum()) for kind in Kind}
    kinds = listed(
        f"{count} {name}s" if count > 1 else f"1 {name}" for name, count in counts.items() if count
    )
    nodes = listed(model.nodes.names, 12)
    return f"A {'space' if model.space else 'plane'} structure of {kinds}, joining {nodes}."


def _support_phrase(model: Model, row: int) -> str:
    supports = model.supports
    present = range(6) if model.space else (0, 1, 5)
    held = " ".join(DIRECTIONS[axis] for axis in present if supports.held[row, axis])
    elastic = " ".join(DIRECTIONS[axis] for axis in present if supports.stiffness[row, axis] != 0)
    usual = {"x y rz": "fixed", "x y z rx ry rz": "fixed", "x y z": "pinned", "y": "on a roller"}
    usual |= {} if model.space else {"x y": "pinned"}
    parts = [usual.get(held, f"held in {held}") if held else "", f"elastic in {elastic}" if elastic else ""]
    return f"{model.nodes.names[supports.node[row]]} {', '.join(filter(None, parts))}"
