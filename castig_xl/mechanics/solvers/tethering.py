"""Solving a free body, or an accepted mechanism, under loads that do not move it."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from castig_xl.doubts import Doubt, how_to_accept
from castig_xl.errors import MechanismError, Problem, listed
from castig_xl.mechanics.loading import Loading
from castig_xl.mechanics.solvers.stability import LARGE, free_motions_of
from castig_xl.mechanics.system.action import Action
from castig_xl.mechanics.system.free_motions import FreeMotions
from castig_xl.mechanics.system.mechanism_messages import mechanism_error, moving_nodes
from castig_xl.mechanics.system.structure import Structure
from castig_xl.model.model import Model

# Motions times equations, and motions: past either, finding them all takes too long.
MOST_ENTRIES, MOST_MOTIONS = 20_000_000, 1000


def tethered(structure: Structure) -> Structure:
    """The mechanism held where its loads need no holding, or its refusal."""
    model, statics = structure.model, structure.statics
    is_accepted = Doubt.MECHANISM in model.accepted
    is_allowed = is_accepted or (model.is_free_body and _is_meant_to_be_free(model))
    rows = len(statics.free_rows)
    # One motion mixes all that there are, which is enough to tell whether the loads move it.
    most = min(MOST_MOTIONS, MOST_ENTRIES // rows) if is_allowed or rows <= LARGE else 0
    basis = np.array(list(islice(free_motions_of(structure), most + 1)))
    lever = np.tile(np.repeat([1, structure.geometry.typical_length], 3), len(model.nodes.names))
    motions = FreeMotions.of(basis, statics.free_rows, lever)
    held = Structure(model, structure.algebra, motions)
    refusals = dict(_tried_loadings(held))
    balanced = [case for case, refusal in refusals.items() if refusal is None]
    if refusals and not balanced:
        raise next(filter(None, refusals.values()))
    if not is_allowed:
        way_out = how_to_accept(Doubt.MECHANISM) if balanced else ""
        raise mechanism_error(model, motions.reach(), _verdict(refusals), way_out)
    if len(basis) > most:
        verdict = f"It has over {most:,} free motions, which is too many to solve it as it stands."
        raise mechanism_error(model, motions.reach(), verdict)
    return held


def _is_meant_to_be_free(model: Model) -> bool:
    """Loads that balance show it, unless supports may be in what was not read. Strains always balance."""
    loads, unread = model.loads, {each.place.table for each in model.warnings if each.unread}
    if loads.row_count > len(loads.strain.case):
        unread &= {"", "Nodes", "Supports"}
    return bool(loads.row_count) and not unread


def _tried_loadings(held: Structure) -> Iterator[tuple[str | None, MechanismError | None]]:
    """Each loading with its refusal, if it has one."""
    loads = held.loads
    if not loads.row_count:
        return
    for case in loads.every_case:
        try:
            Action(held, Loading.of_case(loads, case, held.algebra))
        except MechanismError as refusal:
            yield case, refusal
        else:
            yield case, None


def _verdict(refusals: dict[str | None, MechanismError | None]) -> str:
    if not refusals:
        return "There are no loads to move it."
    moving = [
        "all cases together" if case is None else case or "no case"
        for case, refusal in refusals.items()
        if refusal
    ]
    if not moving:
        return "These loads do not move it, though others would."
    return f"The loads of {listed(moving)} move it, and the others do not."


def accepted_mechanism(structure: Structure) -> list[Problem]:
    if structure.motions is None or structure.model.is_free_body:
        return []
    node, phrase = moving_nodes(structure.model, structure.motions.reach())
    message = (
        f"The structure is a mechanism: {phrase} can move without straining any member. It is solved for "
        "loads that do not move it, and movements that depend on that motion are left out."
    )
    return [Problem(message, structure.model.nodes.places[node], Doubt.MECHANISM)]
