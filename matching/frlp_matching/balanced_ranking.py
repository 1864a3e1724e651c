"""Balanced Ranking: Ranking, with a price on each vertex for the level that it is about to have."""

import numpy as np

from frlp_matching.online import Decision
from frlp_matching.ranking import Floats, Ranking
from frlp_models.base.budget import Budget
from frlp_models.functions.piecewise import PiecewiseLinear

_MOST_SWEEPS = 200


class BalancedRanking(Ranking):
    """Prices come from a rehearsal on other samples, so they never depend on the actual ranks."""

    def __init__(
        self,
        f: PiecewiseLinear,
        g: PiecewiseLinear,
        samples: int,
        seed: np.random.SeedSequence,
        budget: Budget,
    ) -> None:
        super().__init__(g, samples, seed)
        self._rehearsal = Ranking(g, samples, seed.spawn(1)[0])
        self._f = np.array(f.knots, dtype=float), np.array(f.values, dtype=float)
        self._budget = budget
        self._prices: list[Floats] = [np.empty(0)]
        self._outcomes: list[Floats] = [np.empty(0)]

    def arrive(self, u: int, neighbours: list[int]) -> Decision:
        self._rehearsal.arrive(u, neighbours)
        return super().arrive(u, neighbours)

    def leave(self, u: int, neighbours: list[int]) -> Decision:
        prices = self._lookahead_prices(u, neighbours)
        self._rehearsal.choose(u, neighbours, prices)
        matched = self.choose(u, neighbours, prices).matched
        self._prices.append(prices)
        self._outcomes.append(self.levels(neighbours))
        return Decision(matched, dict(zip(neighbours, prices.tolist(), strict=True)))

    def prices_and_levels(self) -> tuple[Floats, Floats]:
        """Every price so far, and the level that it led to in the actual samples."""
        return np.concatenate(self._prices), np.concatenate(self._outcomes)

    def price_of(self, levels: Floats) -> Floats:
        return np.asarray(np.interp(levels, *self._f))

    def _lookahead_prices(self, u: int, neighbours: list[int]) -> Floats:
        """Prices that equal f of the levels to which they lead, approached from above."""
        levels = self._rehearsal.levels(neighbours)
        costs = self._rehearsal.costs(u, neighbours)
        floor = self.price_of(levels)
        if not costs.size:
            return floor
        # Adding one amount to every price changes no choice, so this start is high enough.
        wins = np.bincount((costs + floor[:, None]).argmin(axis=0), minlength=len(levels))
        prices: Floats = floor + (self.price_of(levels + wins / self.samples) - floor).max()
        # Settle well below the sampling error, which is of the order of 1/√samples.
        settled = 1e-3 / np.sqrt(self.samples)
        for _ in range(_MOST_SWEEPS):
            self._budget.check()
            before = prices.copy()
            self._sweep(prices, costs, levels)
            if (before - prices).max() <= settled:
                break
        return prices

    def _sweep(self, prices: Floats, costs: Floats, levels: Floats) -> None:
        """Lower each price in turn to the least that is at least f of the level it leads to."""
        later = np.full_like(costs, np.inf)
        for v in range(len(prices) - 1, 0, -1):
            np.minimum(later[v], costs[v] + prices[v], out=later[v - 1])
        earlier = np.full(costs.shape[1], np.inf)
        floor = self.price_of(levels)
        for v, cost in enumerate(costs):
            rival = np.minimum(earlier, later[v])
            contested = np.flatnonzero(cost + floor[v] < rival)
            # v wins a sample if its price is under that sample's limit. From the highest limit
            # down, a price at or above limit number k wins at most k samples.
            limits = np.append(-np.sort(cost[contested] - rival[contested]), floor[v])
            due = self.price_of(levels[v] + np.arange(len(limits)) / self.samples)
            prices[v] = min(prices[v], np.maximum(limits, due).min())
            np.minimum(earlier, cost + prices[v], out=earlier)
