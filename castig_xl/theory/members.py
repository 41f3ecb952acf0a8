"""The strain energy of one member under a constant force."""

from castig_xl.model.arrays import Value
from castig_xl.model.units import ENERGY, FORCE, LENGTH, MOMENT, NUMBER, RIGIDITY, Dimension
from castig_xl.reading.vocabulary.words import is_rigid
from castig_xl.theory.inputs import Inputs
from castig_xl.theory.ranges import Given

# No product of a few numbers between these can overflow.
_SMALLEST, _LARGEST = 1e-30, 1e30


def axial_energy(force: Given, length: Given, ea: Given, unit: str | None = None) -> Value:
    """N²L / 2EA."""
    return _energy(("force", force, FORCE), length, ("ea", ea, FORCE), 1, unit)


def bending_energy(moment: Given, length: Given, ei: Given, unit: str | None = None) -> Value:
    """M²L / 2EI."""
    return _energy(("moment", moment, MOMENT), length, ("ei", ei, RIGIDITY), 1, unit)


def torsion_energy(torque: Given, length: Given, gj: Given, unit: str | None = None) -> Value:
    """T²L / 2GJ."""
    return _energy(("torque", torque, MOMENT), length, ("gj", gj, RIGIDITY), 1, unit)


def shear_energy(shear: Given, length: Given, ga: Given, factor: Given, unit: str | None = None) -> Value:
    """f V²L / 2GA, where f is the form factor: 6/5 for a rectangle."""
    return _energy(("shear", shear, FORCE), length, ("ga", ga, FORCE), factor, unit)


def _energy(
    force: tuple[str, Given, Dimension],
    length: Given,
    stiffness: tuple[str, Given, Dimension],
    factor: Given,
    unit: str | None,
) -> Value:
    if unit is None and _are_ordinary(force[1], length, stiffness[1], factor):
        return force[1] ** 2 * length * (factor / (2 * stiffness[1]))
    inputs = Inputs()
    energy = inputs.read(*force) ** 2 * inputs.not_negative("length", length, LENGTH)
    energy *= inputs.positive("factor", factor, NUMBER) / 2
    energy *= 0 if is_rigid(stiffness[1]) else 1 / inputs.positive(*stiffness)
    with inputs.settled() as work:
        return work.result(energy, work.unit(ENERGY, unit))


def _are_ordinary(force: Given, *positive: Given) -> bool:
    """Bare numbers that no check could refuse. They skip the parser, since a column may hold thousands."""
    bounded = type(force) in (int, float) and abs(force) < _LARGEST
    return bounded and all(type(each) in (int, float) and _SMALLEST < each < _LARGEST for each in positive)
