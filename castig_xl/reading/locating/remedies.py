"""How to type what some unread input looks like."""

from collections.abc import Sequence

from castig_xl.reading.locating.structural_texts import form_of_load
from castig_xl.reading.vocabulary.structural_words import LoadForm, Topic

TITLE_HINT = (
    "If it is part of the model, give it a title such as Loads or Find with that table's headers, or label "
    "its cells with CASTIG_TABLE. If not, begin its title with #."
)
_OF_TOPICS = {
    Topic.LOADS: "Type them in Loads, under headers such as Fy or wy, or a factor under self weight",
    Topic.AXES: "Type projected or local in a column of Loads headed axes. A load on a node takes Fx and Fy",
    Topic.DIRECTION: "A load acts as its header says, so type it under Fx or wx for x, and Fy or wy for y",
    Topic.SUPPORTS: "Type them in Supports, under node and type",
    Topic.SPRINGS: "Type them in Supports, under kx, ky or krz",
    Topic.HINGES: "Type from, to or both in a column of Members headed hinge, to say which ends are pinned",
    Topic.ONE_WAY: "Members and supports act both ways, so leave out any that would go slack or lift off",
    Topic.SHAPE: "Give the shape by x, y and z in Nodes, and by sweep in Members",
    Topic.ARCS: "A member is straight unless its included angle is typed in a column headed sweep",
    Topic.MEMBERS: "Put them under the title Members",
    Topic.EXTREME: "Ask for the value at a position, under at",
}
_OF_LOADS = {
    LoadForm.MOVEMENT: "Type a support's movement in Loads, under node and dy (negative if down), dx or drz",
    LoadForm.MOMENT: "Type a moment in Loads, under Mz (counter-clockwise), My or Mx (a torque about x)",
    LoadForm.TEMPERATURE: "Type a temperature change in Loads, under member and dT",
    LoadForm.MISFIT: "Type it in Loads, under member and misfit, as the length by which a member is too long",
}


def remedy(topic: Topic, kind: str = "", texts: Sequence[str] = ()) -> str:
    """`kind` is the table in which it stands, and `texts` are its title or headers."""
    if topic is Topic.LOADS and (form := form_of_load(*texts)):
        return _OF_LOADS[form]
    if topic is Topic.SUPPORTS and kind == "Members":
        return f"{_OF_TOPICS[Topic.HINGES]}. A support goes in Supports, under node and type"
    return _OF_TOPICS[topic]
