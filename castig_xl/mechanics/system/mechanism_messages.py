"""What a refusal for a mechanism says."""

import numpy as np

from castig_xl.errors import MechanismError, listed
from castig_xl.model.arrays import Array
from castig_xl.model.model import DIRECTIONS, Model

_MOST_NODES = 12


def moving_nodes(model: Model, motion: Array) -> tuple[int, str]:
    """Of (nodes, 6) movements: the first node that moves, and a phrase for all with their directions."""
    moving = np.abs(motion) > 1e-6 * np.abs(motion).max()
    nodes = np.flatnonzero(moving.any(axis=1))
    nodes = nodes[np.argsort(~moving[nodes, :3].any(axis=1), kind="stable")]
    names = model.nodes.names
    phrases = [
        f"{names[n]} ({', '.join(DIRECTIONS[a] for a in np.flatnonzero(moving[n]))})"
        for n in nodes[:_MOST_NODES]
    ]
    return int(nodes[0]), listed(phrases + [""] * (len(nodes) - len(phrases)), _MOST_NODES)


def mechanism_error(model: Model, motion: Array, verdict: str, way_out: str = "") -> MechanismError:
    """`verdict` says whether the loads move it."""
    node, phrase = moving_nodes(model, motion)
    parts = (
        f"The structure is a mechanism: {phrase} can move without straining any member.",
        verdict,
        "Add a member or a support, or remove a hinge.",
        way_out,
        possible_causes(model),
    )
    return MechanismError(" ".join(filter(None, parts)), model.nodes.places[node])


def possible_causes(model: Model) -> str:
    """What the user typed, or left out, that may have been meant to hold the structure."""
    causes = []
    passed_over = (each for each in model.warnings if each.unread and each.place.table != "Find")
    if unread := [f"{each.unread} at {each.place}" for each in passed_over]:
        causes.append(f"What is missing may be in {listed(unread)}, which {_was(len(unread))} not read.")
    if model.lacking and model.lacking.taken_as_bars:
        causes.append("Members with no type and no stiffness were taken as bars: type beam if they bend.")
    return " ".join(causes)


def _was(count: int) -> str:
    return "was" if count == 1 else "were"
