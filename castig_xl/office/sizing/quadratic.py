"""The step of sizing: a quadratic programme with a diagonal Hessian, by Mehrotra's interior-point method.

SciPy's constrained optimisers keep a dense Hessian, which a thousand areas make too slow.
"""

from dataclasses import dataclass

import numpy as np

from castig_xl.model.arrays import Array

# The price of breaking a limit, against a weight of 1. It makes every programme feasible.
PENALTY = 1e3
MOST_ITERATIONS = 50


@dataclass(frozen=True)
class Programme:
    """Least cost·d + ½ curvature·d² with excess + rates d ≤ 0 and low ≤ d ≤ high."""

    cost: Array
    curvature: Array
    excess: Array
    rates: Array
    low: Array
    high: Array

    def solved(self, tolerance: float) -> tuple[Array, Array, Array]:
        """The step, the multipliers of the constraints, and those of the lower bounds."""
        count, width = len(self.cost), np.maximum(self.high - self.low, 1e-13)
        over = self.excess + self.rates @ (self.low + width / 2)
        broken, start = np.maximum(over, 0) + 0.01, np.full(len(over), 1 / max(len(over), 1))
        # Four blocks: above `low`, below `high`, within each constraint, and by how much it is broken.
        gaps = np.concatenate([width / 2, width / 2, broken - over, broken])
        pull = np.abs(self.cost) + np.abs(self.rates).T @ start + 1e-3 / count
        prices = np.concatenate([pull, pull, start, PENALTY - start])
        for _ in range(MOST_ITERATIONS):
            products = gaps * prices
            if (total := products.sum()) < tolerance:
                break
            try:
                newton = _Newton(self, gaps, prices)
                to_gaps, to_prices = newton.step(-products)
                reach = min(1, _reach(gaps, to_gaps), _reach(prices, to_prices))
                centring = ((gaps + reach * to_gaps) @ (prices + reach * to_prices) / total) ** 3
                to_gaps, to_prices = newton.step(
                    centring * total / len(gaps) - products - reach * to_gaps * to_prices
                )
            except np.linalg.LinAlgError:
                break
            reach = min(1, 0.995 * min(_reach(gaps, to_gaps), _reach(prices, to_prices)))
            gaps, prices = gaps + reach * to_gaps, prices + reach * to_prices
        return self.low + gaps[:count], prices[2 * count :][: len(over)], prices[:count]


class _Newton:
    """The linearised optimality conditions, reduced to the fewer of variables and constraints."""

    def __init__(self, programme: Programme, gaps: Array, prices: Array) -> None:
        self._rates = rates = programme.rates
        self._gaps, self._prices = gaps, prices
        limits, count = rates.shape
        self._blocks = low, high, within, broken = (
            slice(count),
            slice(count, 2 * count),
            slice(2 * count, 2 * count + limits),
            slice(2 * count + limits, None),
        )
        self._ratio = ratio = prices / gaps
        self._stiffness = programme.curvature + ratio[low] + ratio[high]
        self._give = 1 / ratio[within] + 1 / ratio[broken] + 1e-12
        slope = programme.cost + programme.curvature * (programme.low + gaps[low])
        self._residual = slope + prices[within] @ rates - prices[low] + prices[high]
        scaled = rates / np.sqrt(self._stiffness) if limits <= count else rates.T / np.sqrt(self._give)
        self._matrix = scaled @ scaled.T
        self._matrix.flat[:: len(scaled) + 1] += self._give if limits <= count else self._stiffness

    def step(self, wanted: Array) -> tuple[Array, Array]:
        """The changes of gaps and prices that change their products by `wanted`."""
        rates, (low, high, within, broken) = self._rates, self._blocks
        per_gap, per_price = wanted / self._gaps, wanted / self._prices
        push, shortfall = per_gap[low] - per_gap[high] - self._residual, per_price[broken] - per_price[within]
        if len(shortfall) <= len(push):
            price = np.linalg.solve(self._matrix, rates @ (push / self._stiffness) - shortfall)
            move = (push - price @ rates) / self._stiffness
        else:
            move = np.linalg.solve(self._matrix, push + (shortfall / self._give) @ rates)
            price = (rates @ move - shortfall) / self._give
        slack = per_price[within] - price / self._ratio[within]
        gaps = np.concatenate([move, -move, slack, per_price[broken] + price / self._ratio[broken]])
        return gaps, per_gap - self._ratio * gaps


def _reach(values: Array, change: Array) -> float:
    """How much of the change keeps the values positive."""
    return 1 / max(-float((change / values).min()), 1e-9)
