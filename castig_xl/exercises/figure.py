"""The figure of a variant: the loads, and the origins, signs and unit loads of its working. No results."""

from collections.abc import Mapping

from castig_xl.drawing.problem import problem_scene
from castig_xl.drawing.scene import Scene
from castig_xl.drawing.setting_out import Origin, SettingOut
from castig_xl.drawing.svg import svg
from castig_xl.drawing.view import FULL
from castig_xl.exercises.entries.interpreting import scheme_as_chosen
from castig_xl.exercises.scheme.columns import question_name
from castig_xl.exercises.scheme.derivation import Derivation
from castig_xl.exercises.scheme.stretches import Varying
from castig_xl.exercises.variants import Variant, solved
from castig_xl.model.model import M, Question


def figure_scene(
    variant: Variant, typed: Mapping[str, str] | None = None, room: tuple[float, float] = FULL
) -> Scene | None:
    """With the redundants chosen in `typed`, or else the suggested ones."""
    solution = solved(variant)
    if solution is None:
        return None
    working = scheme_as_chosen(variant, typed or {}).working
    assert working is not None
    method = working.compatibility
    redundants = tuple(zip(method.symbols, method.first.redundants, strict=True)) if method else ()
    setting_out = SettingOut(_origins(working), _unit_loads(working), redundants)
    return problem_scene(solution, room=room, setting_out=setting_out)


def figure_svg(variant: Variant) -> str:
    """Empty for an exercise without a structure."""
    scene = figure_scene(variant)
    return svg(scene) if scene else ""


def _origins(working: Derivation) -> tuple[Origin, ...]:
    """For each member that has a row of functions, or a force to find at a section."""
    rows = [item.row for item in working.scheme.asked if isinstance(item.row, Varying)]
    variables = {row.segment.member: row.segment.variable for row in rows}
    bent = {row.segment.member for row in rows if row.axis == M}
    questions = working.solution.model.questions
    bent |= {each.member for each in questions if each.quantity == "M" and each.member is not None}
    return tuple(
        Origin(member, variables.get(member, ""), member in bent) for member in sorted({*variables, *bent})
    )


def _unit_loads(working: Derivation) -> tuple[tuple[str, Question], ...]:
    """Only those whose steps are asked for."""
    model, dummy, several = working.solution.model, working.scheme.dummy, len(working.unit_loads) > 1
    return tuple(
        (f"{dummy} for {question_name(model, question)}" if several else dummy, question)
        for question, load in working.unit_loads.items()
        if any(item.asked for _, items in load.table() for item in items)
    )
