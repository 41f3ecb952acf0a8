"""The sections that each member may take from the Sections table, and what it becomes with each."""

import numpy as np

from castig_xl.errors import CastigError, listed
from castig_xl.mechanics.solution import Solution
from castig_xl.mechanics.system.structure import Structure
from castig_xl.model.arrays import Array, Flags, Indices
from castig_xl.model.model import Kind, Model, T
from castig_xl.office.sizing.limits import STRESS_PROPERTIES, Allowed, stress_factors
from castig_xl.office.sizing.variables import densities, uniform_and_elastic, variables_of, with_sections
from castig_xl.reading.building.properties import MATERIAL, PRODUCTS

# A section replaces all of these. Of its own MATERIAL, a member keeps what the section does not give.
GEOMETRY = ("A", "Iy", "Iz", "J", "depth", "width")


class SectionChoices:
    """Arrays are (sized members, sections, ...), but those on weight and `open` are (variables, sections)."""

    def __init__(self, solution: Solution, allowed: Allowed) -> None:
        self.model = model = solution.model
        assert model.sections is not None
        self.names, self._sections, structure = model.sections.names, model.sections, solution.structure
        kind, bends = model.members.kind, bool(np.isfinite(self._listed("Iz")).any())
        able = uniform_and_elastic(model, own_modulus=not np.isfinite(self._listed("E")).all())
        self.variables = variables = variables_of(
            model, able & ((kind == Kind.BAR) | ((kind == Kind.BEAM) & bends))
        )
        members = variables.members
        self.properties = of = {name: self._listed(name) + np.zeros((len(members), 1)) for name in GEOMETRY}
        for name in MATERIAL:
            own = model.members.material.get(name, np.full(len(kind), np.nan))[members, None]
            of[name] = np.where(np.isnan(self._listed(name)), own, self._listed(name))
        of["G"] = np.where(np.isnan(of["G"]), of["E"] / (2 + 2 * of.pop("nu")), of["G"])
        of |= {name: of[modulus] * of[size] for name, (modulus, size) in PRODUCTS.items()}
        terms = [
            1 / of["EA"],
            of["f"] / of["GA"],
            of["fz"] / of["GA"],
            1 / of["GJ"],
            1 / of["EIy"],
            1 / of["EIz"],
        ]
        counted = (
            structure.carried
            if model.members.neglected is None
            else structure.carried & ~model.members.neglected
        )
        self.compliance = np.nan_to_num(np.stack(terms, axis=2)) * counted[members, None]
        self.stress_factors = np.nan_to_num(stress_factors(*(of[name] for name in STRESS_PROPERTIES)))
        self.open = self._open(allowed, counted[members, T])
        self.member_weights = self._densities(structure) * of["A"] * structure.geometry.length[members, None]
        self.weights = np.where(self.open, variables.summed(self.member_weights), np.inf)
        # Each variable's sections from the lightest open one, and each section's place in that order.
        self.by_weight = np.argsort(self.weights, axis=1, kind="stable")
        self.places = np.argsort(self.by_weight, axis=1)

    def _listed(self, name: str) -> Array:
        return self._sections.properties.get(name, np.full(len(self.names), np.nan))

    def _densities(self, structure: Structure) -> Array:
        density, variables = self.properties["density"], self.variables
        unknown = (np.isnan(density) & self.open[variables.owner]).any(axis=0)
        if not unknown.any():
            return density
        if np.isfinite(self._listed("density")).any():
            first = int(unknown.argmax())
            raise CastigError(
                f"section {self.names[first]} has no density, though others have. Give it one.",
                self._sections.places[first],
            )
        return np.where(np.isnan(density), densities(structure, variables.members)[:, None], density)

    def _open(self, allowed: Allowed, twisted: Flags) -> Flags:
        """The sections that give all that a variable's members need, within its bounds."""
        model, variables, members = self.model, self.variables, self.variables.members
        beam, stressed = (
            model.members.kind[members] == Kind.BEAM,
            (allowed.stress[:, members] >= 0).any(axis=(0, 2)),
        )
        bowed = np.isin(members, model.loads.strain.bowed_members())
        needs = {"A": beam | True, "Iz": beam, "Iy": beam & model.space, "J": beam & model.space}
        needs |= {"depth": beam & (stressed | bowed), "width": beam & stressed & model.space}
        needs |= {"E": beam | True, "G": twisted}
        lacking = {name: needed[:, None] & np.isnan(self.properties[name]) for name, needed in needs.items()}
        complete = variables.summed(np.any(list(lacking.values()), axis=0).astype(int)) == 0
        area = self._listed("A")
        within = (area >= variables.least[:, None] * (1 - 1e-9)) & (
            area <= variables.most[:, None] * (1 + 1e-9)
        )
        for variable in np.flatnonzero(~(complete & within).any(axis=1)):
            own = variables.owner == variable
            missing = listed(
                name if model.space else name.removesuffix("z")
                for name in lacking
                if lacking[name][own].any()
            )
            cause = "lies between its A min and A max" if complete[variable].any() else f"gives its {missing}"
            raise CastigError(
                f"no row of Sections suits {variables.names[variable]}: none {cause}. Add one that does.",
                model.members.places[members[own][0]],
            )
        return np.asarray(complete & within)

    def of_members(self, values: Array, choice: Indices) -> Array:
        """Each sized member's entry, for one section per variable."""
        return np.asarray(values[np.arange(len(values)), choice[self.variables.owner]])

    def applied(self, choice: Indices) -> Model:
        properties = {name: self.of_members(values, choice) for name, values in self.properties.items()}
        return with_sections(
            self.model, self.variables.members, properties, self.of_members(self.compliance, choice)
        )
