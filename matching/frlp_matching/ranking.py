"""Ranking, run on many independent draws of the ranks at once."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from frlp_matching.online import Decision
from frlp_models.functions.piecewise import PiecewiseLinear

Floats = NDArray[np.float64]

# Each vertex has its own stretch of one random stream, so its ranks depend only on when it came.
_STRETCH = 0x9E3779B97F4A7C15
_BLOCK = 2**18  # ranks that are compared in one step


class Ranking:
    """Each column of the arrays is a sample. A vertex has a row only while it is in play."""

    def __init__(self, g: PiecewiseLinear, samples: int, seed: np.random.SeedSequence) -> None:
        self.samples = samples
        self._g = np.array(g.knots, dtype=float), np.array(g.values, dtype=float)
        self._stream = np.random.PCG64DXSM(seed)
        self._random = np.random.Generator(self._stream)
        self._position = 0
        self._arrived = 0
        self._turn: dict[int, int] = {}
        self._row: dict[int, int] = {}
        self._spare: list[int] = []
        self._rank: Floats = np.empty((0, samples))
        self._cost: Floats = np.empty((0, samples))  # g(rank), and infinite once taken
        self._taken = np.empty(0, dtype=np.int64)
        self._moments: Floats = np.empty((0, 2))
        self.sizes = np.zeros(samples, dtype=np.int64)
        # For each vertex that has left, the mean of its dual and of the square of its dual.
        self.moments: dict[int, tuple[float, float]] = {}

    def arrive(self, u: int, neighbours: list[int]) -> Decision:
        self._turn[u] = self._arrived
        self._arrived += 1
        return Decision({})

    def leave(self, u: int, neighbours: list[int]) -> Decision:
        return self.choose(u, neighbours, np.zeros(len(neighbours)))

    def choose(self, u: int, neighbours: list[int], prices: Floats) -> Decision:
        """u leaves. Where it is free, it takes the free neighbour of least g(rank) + price."""
        rows = self._rows(neighbours)
        counts = np.zeros(len(rows), dtype=np.int64)
        own = np.zeros(2)
        for columns in self._blocks(u, len(rows)):
            block = np.ix_(rows, columns)
            costs = self._cost[block] + prices[:, None]
            least = costs.min(axis=0)
            found = least < np.inf
            choice = np.where(costs == least, self._rank[block], 2).argmin(axis=0)[found]
            columns, least = columns[found], least[found]
            self._cost[rows[choice], columns] = np.inf
            self.sizes[columns] += 1
            counts += np.bincount(choice, minlength=len(rows))
            for power in 1, 2:
                self._moments[rows, power - 1] += np.bincount(choice, least**power, len(rows))
                own[power - 1] += ((1 - least) ** power).sum()
        self._taken[rows] += counts
        del self._turn[u]
        if u in self._row:
            self._spare.append(self._row.pop(u))
            own += self._moments[self._spare[-1]]
        self.moments[u] = float(own[0]) / self.samples, float(own[1]) / self.samples
        chosen = np.flatnonzero(counts).tolist()
        return Decision({neighbours[i]: int(counts[i]) / self.samples for i in chosen})

    def levels(self, vertices: list[int]) -> Floats:
        """For each vertex, the share of the samples in which it has been taken."""
        rows = self._rows(vertices)
        return self._taken[rows] / self.samples

    def costs(self, u: int, neighbours: list[int]) -> Floats:
        """g(rank) of each neighbour, infinite if it is taken, in the samples where u can choose."""
        rows = self._rows(neighbours)
        costs: Floats = self._cost[np.ix_(rows, self._where_free(u))]
        return costs.compress(np.isfinite(costs).any(axis=0), axis=1)

    def _where_free(self, u: int) -> NDArray[np.int64]:
        if u not in self._row:
            return np.arange(self.samples)
        return np.flatnonzero(self._cost[self._row[u]] < np.inf)

    def _blocks(self, u: int, degree: int) -> Iterator[NDArray[np.int64]]:
        if degree:
            free, step = self._where_free(u), max(1, _BLOCK // degree)
            yield from (free[start : start + step] for start in range(0, len(free), step))

    def _rows(self, vertices: list[int]) -> NDArray[np.int64]:
        for v in vertices:
            if v not in self._row:
                self._draw(v)
        return np.array([self._row[v] for v in vertices], dtype=np.int64)

    def _draw(self, v: int) -> None:
        if not self._spare:
            self._grow()
        self._row[v] = row = self._spare.pop()
        start = self._turn[v] * _STRETCH
        self._stream.advance((start - self._position) % 2**128)
        self._position = start + self.samples
        self._rank[row] = self._random.random(self.samples)
        self._cost[row] = np.interp(self._rank[row], *self._g)
        self._taken[row] = self._moments[row] = 0

    def _grow(self) -> None:
        used = len(self._rank)
        more = used // 2 + 1
        self._spare.extend(range(used, used + more))
        self._rank = np.pad(self._rank, [(0, more), (0, 0)])
        self._cost = np.pad(self._cost, [(0, more), (0, 0)])
        self._moments = np.pad(self._moments, [(0, more), (0, 0)])
        self._taken = np.pad(self._taken, (0, more))
