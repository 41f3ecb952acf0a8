"""The derivation: each member cut into segments, with its forces as functions and their integrals."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from castig_xl.mechanics.algebra.curves import Curve
from castig_xl.mechanics.member.rod import Rod
from castig_xl.mechanics.solution import Solution
from castig_xl.mechanics.system.response import Response
from castig_xl.model.arrays import Value
from castig_xl.model.expression import Expression, exact_symbol
from castig_xl.model.model import COMPONENTS, TERM_OF_COMPONENT, Kind
from castig_xl.model.units import FORCE, LENGTH, RIGIDITY, Dimension
from castig_xl.working.formula import Formula, curve_in_units
from castig_xl.working.naming import force_dimension, free_symbol
from castig_xl.working.table import in_unit

STIFFNESS_NAMES = ("EA", "GA/f", "GA/f", "GJ", "EIy", "EI")
# Past this many members the working is given per member, not per segment.
MOST_MEMBERS = 500


@dataclass(frozen=True)
class Segment:
    """One internal force over one stretch of a member. Values are SI.

    The variable is measured from the member's `from` node, `origin`: a distance, or on an arc the angle
    turned, with ds = radius × dθ. `rates` holds the force from each unit load or unit redundant.
    """

    solution: Solution
    member: int
    component: int
    start: Value
    end: Value
    force: Curve
    rates: tuple[Curve, ...]

    @property
    def rod(self) -> Rod:
        return self.solution.structure.rod(self.member)

    @property
    def name(self) -> str:
        return self.solution.model.members.names[self.member]

    @property
    def origin(self) -> str:
        model = self.solution.model
        return model.nodes.names[int(model.members.start[self.member])]

    @property
    def symbol(self) -> str:
        return COMPONENTS[self.component]

    @property
    def term(self) -> str:
        return TERM_OF_COMPONENT[self.component]

    @property
    def variable(self) -> str:
        return free_symbol(self.solution, *(("theta", "phi") if self.rod.curved else ("x", "s")))

    @property
    def stiffness_name(self) -> str:
        spring = self.solution.model.members.kind[self.member] == Kind.SPRING
        return "kL" if spring else STIFFNESS_NAMES[self.component]

    @property
    def taper(self) -> Expression | None:
        """The compliance in xi, where it varies."""
        return self.rod.tapers.get(self.component)

    def integral(self, first: Curve, second: Curve, low: Value = None, high: Value = None) -> Value:
        """∫ first × second / stiffness ds, over the segment unless other limits are given."""
        solution = self.solution
        limits = (self.start if low is None else low), (self.end if high is None else high)
        with solution.guarded():
            value = self.rod.integral(first, second, self.taper, *limits)
            compliance = 1 if self.taper else solution.structure.compliance[self.member, self.component]
            return solution.algebra.tidy(value * compliance)

    @property
    def x_unit(self) -> Fraction:
        return Fraction(1) if self.rod.curved else self.solution.model.units.of(LENGTH).factor

    def limits(self) -> tuple[Value, Value]:
        """In the model's own length unit, or radians."""
        return in_unit(self.start, self.x_unit), in_unit(self.end, self.x_unit)

    def stiffness(self) -> Value:
        """In the model's own units; for a taper, a SymPy expression in the segment's variable."""
        solution = self.solution
        unit = solution.model.units.of(RIGIDITY if self.component >= 3 else FORCE)
        if self.taper is None:
            compliance = solution.structure.compliance[self.member, self.component]
            return in_unit(solution.algebra.tidy(1 / compliance), unit)
        import sympy

        xi = exact_symbol(self.variable) / in_unit(solution.algebra.tidy(self.rod.span), self.x_unit)
        stiffness = in_unit(1 / self.taper.exact({"xi": xi}), unit)
        return solution.algebra.tidy(stiffness) if solution.model.exact else sympy.N(stiffness, 5)

    def shown(self, curve: Curve, per: Dimension | None = None) -> Curve:
        """A force, or a force per unit of a load of dimension `per`, in the model's own units."""
        units = self.solution.model.units
        factor = units.of(force_dimension(self.component)).factor / (units.of(per).factor if per else 1)
        return curve_in_units(curve, factor, self.x_unit)

    def force_formula(self, loads: Sequence[tuple[str, Dimension]] = ()) -> Formula:
        """M(x), with the dummy loads or redundants (symbol, dimension) still in it if any are given."""
        rates = ((name, self.shown(rate, per)) for (name, per), rate in zip(loads, self.rates, strict=False))
        return Formula(self.variable, (("", self.shown(self.force)), *rates))

    def rate_formula(self, per: Dimension, which: int = 0) -> Formula:
        """∂M/∂Q."""
        return Formula(self.variable, (("", self.shown(self.rates[which], per)),))


def segments(
    solution: Solution,
    loaded: Response,
    units: Sequence[Response] = (),
    members: Iterable[int] | None = None,
    neglected: bool = False,
) -> list[Segment]:
    """For each energy term that counts (with `neglected`, for every force that a member carries).

    Raises ClosedFormError where symbolic positions on a member have no known order.
    """
    structure, found = solution.structure, []
    counted = structure.carried & (np.asarray(structure.compliance != 0, dtype=bool) | neglected)
    responses = [loaded, *units]
    with solution.guarded():
        for member in range(len(counted)) if members is None else members:
            rod = structure.rod(member)
            stretches = rod.segments(*(response.field(member) for response in responses))
            for component in (c for c in (5, 4, 3, 0, 1, 2) if counted[member, c]):
                for pieces in stretches:
                    force, *rates = (
                        _cleaned(piece.forces[component], response, rod, component)
                        for piece, response in zip(pieces, responses, strict=True)
                    )
                    start, end = (solution.algebra.tidy(x) for x in (pieces[0].start, pieces[0].end))
                    found.append(Segment(solution, member, component, start, end, force, tuple(rates)))
    return found


def _cleaned(curve: Curve, response: Response, rod: Rod, component: int) -> Curve:
    """Tidied, and without coefficients that are only rounding."""
    if curve.algebra.exact:
        return curve.tidied()
    floor = 1e-13 * response.force_scale * (rod.length if component >= 3 else 1)
    terms = {
        term: float(value) for term, value in curve.terms.items() if abs(value) * rod.span ** term[0] > floor
    }
    return Curve(curve.algebra, terms, curve.extra)
