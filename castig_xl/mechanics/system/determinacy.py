"""Which movements a model does not fix: those of its free motions, and all of them if it has no stiffness."""

import numpy as np

from castig_xl.errors import CastigError, MechanismError, Place, Problem, listed
from castig_xl.mechanics.system.structure import Structure
from castig_xl.model.arrays import Array, Flags, Indices
from castig_xl.model.model import DIRECTIONS, Model

_STILL = 1e-9  # of the greatest movement in a free motion


def require_stiffness(model: Model, purpose: str) -> None:
    """`purpose` begins a sentence that goes on "stiffnesses"."""
    if model.lacking:
        reason = Problem(f"{purpose} stiffnesses, and none is typed.")
        raise CastigError([*model.lacking.problems, reason])


def _global_motions(structure: Structure) -> Array:
    """(motions, nodes, 6) in global axes, as lengths."""
    assert structure.motions
    freedoms, algebra = structure.statics.freedoms, structure.algebra
    shapes = (structure.motions.shapes * structure.motions.lever).reshape(
        len(structure.motions.shapes), -1, 6
    )
    if not freedoms.skew and not len(freedoms.inclined):
        return np.asarray(shapes)
    every = np.arange(shapes.shape[1])
    own = (freedoms.within_model(algebra.zeros(shape.shape) + shape) for shape in shapes)
    return np.array([algebra.floats(freedoms.turned(every, shape, -1)) for shape in own])


def loose_directions(structure: Structure) -> Flags:
    """(nodes, 6) in global axes: where a free motion moves the nodes."""
    if structure.motions is None:
        return np.zeros(structure.statics.freedoms.held.shape, dtype=bool)
    return np.asarray((np.abs(_global_motions(structure)) > _STILL).any(axis=0))


def loose_along(structure: Structure) -> Flags:
    """(members, 6): the same for any point of each member, in a structure that has free motions."""
    members = structure.model.members
    motions = _global_motions(structure)
    start, end = motions[:, members.start], motions[:, members.end]
    loose: Flags = np.maximum(np.abs(start), np.abs(end)).max(axis=0) > _STILL
    swings = np.abs(end - start)[..., :3].max(axis=(0, 2)) > _STILL
    loose[:, 3:] |= swings[:, None]
    # Turning takes the points of an arc where it does not take its ends.
    loose[:, :3] |= (loose[:, 3:].any(axis=1) & structure.geometry.curved)[:, None]
    return np.asarray(loose)


def require_fixed(structure: Structure, nodes: Indices, axes: Indices) -> None:
    """For movements of these nodes, each along its axis."""
    if structure.motions and (loose := loose_directions(structure)[nodes, axes]).any():
        names = structure.model.nodes.names
        pairs = zip(nodes[loose].tolist(), axes[loose].tolist(), strict=True)
        raise undetermined(
            structure, f"the movement of {listed(f'{names[n]} ({DIRECTIONS[a]})' for n, a in pairs)}"
        )


def undetermined(structure: Structure, what: str, place: Place | None = None) -> MechanismError:
    why = "has no supports" if structure.model.is_free_body else "is a mechanism"
    return MechanismError(
        f"{what} depends on a free motion, since the structure {why}. Ask for a movement that the motion "
        "leaves alone, such as one node's relative to another along the line between them, or add a support.",
        place,
    )
