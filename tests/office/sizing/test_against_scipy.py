"""Plane trusses sized a second time, by SciPy's SLSQP on a stiffness method that shares no code with ours."""

from itertools import takewhile

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize

from castig_xl import office, solve
from tests.office.trusses import seventeen_bars, ten_bars, two_hundred_bars


class Truss:
    def __init__(self, sheet):
        nodes, bars, pins, loads, limits = (
            list(takewhile(bool, sheet[sheet.index([title]) + 2 :]))
            for title in ("Nodes", "Members", "Supports", "Loads", "Limits")
        )
        place = {name: k for k, (name, *_) in enumerate(nodes)}
        points = np.array([point for _, *point in nodes], dtype=float)
        start, end = (np.array([place[bar[k]] for bar in bars]) for k in (1, 2))
        runs, every = points[end] - points[start], np.arange(len(bars))
        lengths = np.hypot(*runs.T)
        strains = np.zeros((len(bars), len(nodes), 2))
        strains[every, end], strains[every, start] = runs, -runs
        cases = list(dict.fromkeys(load[0] for load in loads))
        forces = np.zeros((len(nodes), 2, len(cases)))
        for case, node, *force in loads:
            forces[place[node], :, cases.index(case)] += force
        free = np.repeat([name not in dict(pins) for name in place], 2)
        self.strains = strains.reshape(len(bars), -1)[:, free] / lengths[:, None] ** 2
        self.forces = forces.reshape(-1, len(cases))[free]
        modulus, _, density, self.least = bars[0][4:]
        self.stiffness = modulus * lengths
        groups = [bar[3] or bar[0] for bar in bars]
        self.groups = np.array([[own == group for group in dict.fromkeys(groups)] for own in groups], float)
        self.per_area = density * lengths @ self.groups
        movements, measures = np.eye(len(free))[:, free], []
        for quantity, limit, *where in limits:
            chosen = movements[[2 * place[where[0]] + "xy".index(where[1])]] if where else movements[free]
            measures.append((modulus * self.strains if quantity == "stress" else chosen) / limit)
        self.measures = np.vstack(measures)

    def ratios(self, bar_areas):
        matrix = self.strains.T * (self.stiffness * bar_areas) @ self.strains
        return np.abs(self.measures @ np.linalg.solve(matrix, self.forces)).ravel()

    def lightest(self):
        start = np.full(len(self.per_area), self.ratios(self.groups.sum(axis=1)).max())
        cost = self.per_area / (self.per_area @ start) * 100
        limits = {"type": "ineq", "fun": lambda areas: 1 - self.ratios(self.groups @ areas)}
        bounds = [(self.least, None)] * len(start)
        found = minimize(
            cost.__matmul__,
            start,
            jac=lambda _: cost,
            bounds=bounds,
            constraints=limits,
            options={"maxiter": 500},
        )
        return self.per_area @ found.x * max(1, self.ratios(self.groups @ found.x).max())


@pytest.mark.slow
@pytest.mark.parametrize(
    "sheet",
    [ten_bars(limits=[("stress", 25)]), seventeen_bars(), two_hundred_bars()],
    ids=["10 bars, stress only", "17 bars", "200 bars in groups"],
)
def test_the_design_meets_its_limits_and_is_no_heavier(sheet):
    design, truss = office.size(solve(sheet)), Truss(sheet)
    assert truss.ratios(np.array(list(design.areas.values()))).max() == approx(1, abs=1e-6)
    assert design.weight <= truss.lightest() * (1 + 1e-4)
