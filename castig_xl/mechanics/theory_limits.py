"""Where a model goes beyond what its theory covers, or the theory means less than the user may think."""

import numpy as np

from castig_xl.errors import Problem, listed
from castig_xl.mechanics.algebra.protocol import given
from castig_xl.mechanics.member.basic_forces import MY_FROM, MY_TO, TORQUE
from castig_xl.mechanics.system.response import Response
from castig_xl.mechanics.system.structure import Structure
from castig_xl.model.arrays import Array, Value
from castig_xl.model.model import Kind, Model

THIN = 5  # radius over depth
ALONG = np.linspace(0.001, 0.999, 17)  # a taper may vanish at an end
# Sampled angles stop a little short of the ends of their range, which are mostly round.
ROUND_ANGLE, SHORTFALL = 15, 0.03


def limits_of_arcs(structure: Structure) -> list[Problem]:
    return [*_thick_arcs(structure), *_assumed_sweeps(structure)]


def _thick_arcs(structure: Structure) -> list[Problem]:
    model, geometry = structure.model, structure.geometry
    thick = []
    for member in np.flatnonzero(geometry.curved).tolist():
        depth, is_estimate = _depth(structure, member)
        ratio = geometry.radius[member] / depth if depth is not None else THIN
        if not _has_symbols(ratio) and float(ratio) < THIN * (1 - 1e-9):
            thick.append((float(ratio), member, is_estimate))
    if not thick:
        return []
    ratio, member, is_estimate = min(thick)
    names = model.members.names
    message = f"the radius of arc {names[member]} is only {ratio:.3g} times its depth"
    if is_estimate:
        message += ", taken as that of a rectangle with its I and A (type a depth if it is another shape)"
    message += f". The theory is that of thin arcs, which loses accuracy below {THIN} depths."
    if others := [names[other] for _, other, _ in thick if other != member]:
        message += f" The same holds for {listed(others)}."
    return [
        Problem(f"{message} Check the results by the theory of thick arcs.", model.members.places[member])
    ]


def _depth(structure: Structure, member: int) -> tuple[Value | None, bool]:
    """The greatest depth of a member, if it can be told, and whether that is an estimate."""
    model = structure.model
    if (depth := _along(model, member, "depth")) is not None:
        return depth.max(), False
    for names in (("Iz", "A"), ("EIz", "EA")):
        inertia, area = (_along(model, member, name) for name in names)
        if inertia is not None and area is not None:
            return (12 * inertia / area).max() ** (structure.algebra.one / 2), True
    return None, False


def _along(model: Model, member: int, name: str) -> Array | None:
    """A property at several places if it varies, or else in the middle."""
    members = model.members
    if (member, name) in members.varying and not model.exact:
        return np.asarray(members.varying[member, name].evaluate({"xi": ALONG}))
    if name not in members.properties:
        return None
    middle = members.properties[name][member : member + 1]
    return middle if given(middle)[0] else None


def _has_symbols(value: Value) -> bool:
    return bool(getattr(value, "free_symbols", None))


def _assumed_sweeps(structure: Structure) -> list[Problem]:
    members, samples = structure.model.members, getattr(structure.algebra, "samples", None)
    if samples is None:
        return []
    first_with: dict[Value, int] = {}
    for member, sweep in enumerate(members.sweep):
        if _has_symbols(sweep):
            first_with.setdefault(abs(sweep), member)
    found = []
    for sweep, member in first_with.items():
        low, high = (_round_degrees(angle) for angle in samples.extent(sweep))
        if (low, high) != (0, 360):
            message = (
                f"the sweep of arc {members.names[member]} is symbolic, and is taken to be between {low}° "
                f"and {high}° in size. The closed forms may not hold outside that range, so give it a value "
                "there."
            )
            found.append(Problem(message, members.places[member]))
    return found


def _round_degrees(angle: float) -> int:
    degrees = float(np.degrees(angle))
    nearest = ROUND_ANGLE * round(degrees / ROUND_ANGLE)
    return nearest if abs(degrees - nearest) <= SHORTFALL * nearest else round(degrees)


def rigid_torsion(response: Response) -> list[Problem]:
    """`neglect torsion` takes away the twist, where the books' grillage takes away the torque."""
    structure = response.structure
    members = structure.model.members
    if members.torsion_neglected is None or structure.statics.degree <= 0:
        return []
    chosen = np.flatnonzero(members.torsion_neglected & (members.kind == Kind.BEAM))
    if not structure.model.space or not len(chosen):
        return []
    # In an arc, the moments about the chord's y twist it too.
    moments = np.abs(structure.algebra.floats(response.basic[chosen][:, [TORQUE, MY_FROM, MY_TO]]))
    torque = np.where(structure.geometry.curved[chosen], moments.max(axis=1), moments[:, 0])
    twisted = chosen[torque > 1e-9 * response.force_scale * structure.geometry.typical_length]
    if not len(twisted):
        return []
    message = (
        '"neglect torsion" makes a member rigid in torsion, not free of torque, and there is torque in '
        f"{listed(members.names[member] for member in twisted.tolist())}. For a grillage whose beams take "
        "none, remove it and give them a very small GJ. If they are meant to be rigid, type rigid as GJ."
    )
    return [Problem(message, members.places[int(twisted[0])])]
