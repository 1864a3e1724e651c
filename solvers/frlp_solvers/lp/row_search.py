"""Separation: finding the rows of a family that a solution violates most.

A *line* of a family is all of its rows that agree on some fixed axes. The search gives the worst
row of each line, by a full scan if the line is short, and by local descent if it is long.
"""

import math
from collections.abc import Iterable

import numpy as np

from frlp_models.base.budget import Budget
from frlp_solvers.lp.families import Ints, RowFamily, Slack
from frlp_solvers.lp.highs import Floats

_VALUES_AT_ONCE = 1 << 17  # values computed at once: small enough to stay in the cache
# Rows looked at on each line. A descent starts from a scan of this many.
_QUICK, _THOROUGH = 64, 1024
# It is quicker to scan a short line whole; and a thorough search does so with a longer one.
_SHORT_LINE, _LONG_LINE = 600, 12_000
_MANY_ROWS = 2_000_000  # in a larger family, only a line as short as a descent's scan is short


class RowSearch:
    def __init__(self, family: RowFamily) -> None:
        self.family = family
        self._lengths = {
            fixed: math.prod(size for axis, size in enumerate(family.shape) if axis not in fixed)
            for fixed in family.lines
        }
        self._short = _QUICK if math.prod(family.shape) > _MANY_ROWS else _SHORT_LINE
        self._random = np.random.default_rng(0)
        self._previous: dict[tuple[int, ...], Ints] = {}
        self._taken: dict[tuple[int, ...], None] = {}  # a set that keeps its order

    @property
    def taken(self) -> Ints:
        """The sites of all the rows that `take` has given, in order."""
        return self._as_array(self._taken)

    @property
    def can_look_harder(self) -> bool:
        return max(self._lengths.values()) > self._short

    def worst(
        self, x: Floats, budget: Budget, thorough: bool = False, one_per_cell: bool = True
    ) -> tuple[Ints, Floats]:
        """Sites and their slacks. Descent may miss a row, so the prover has the last word."""
        slack = self.family.slack(x)
        if self.family.shape == (1,) and not self.family.orders:  # an inequality with no point
            site = np.zeros(1, np.intp)
            return site[:, None], slack([site])
        found = []
        for fixed, length in self._lengths.items():
            if length <= (_LONG_LINE if thorough else self._short):
                sites, values = self._scan(slack, fixed, 1, budget)
            else:
                effort = _THOROUGH if thorough else _QUICK
                sites, values = self._descend(slack, fixed, effort, budget)
            self._previous[fixed] = sites
            if one_per_cell:
                sites, values = self._worst_of_each_cell(fixed, sites, values)
            found.append((sites, values))
        sites, values = (np.concatenate(part) for part in zip(*found, strict=True))
        return sites[np.isfinite(values)], values[np.isfinite(values)]

    def take(self, sites: Ints) -> Ints:
        """Those of the sites that were not taken before, once each."""
        new = {site: None for site in map(tuple, sites.tolist()) if site not in self._taken}
        self._taken |= new
        return self._as_array(new)

    def _as_array(self, sites: Iterable[tuple[int, ...]]) -> Ints:
        return np.array(list(sites), np.intp).reshape(-1, len(self.family.shape))

    def _scan(
        self, slack: Slack, fixed: tuple[int, ...], stride: int, budget: Budget
    ) -> tuple[Ints, Floats]:
        shape, sites = self.family.shape, self.family.lines_with_rows(fixed)
        options = {
            axis: np.unique(np.r_[0, self._random.integers(stride) : size : stride, size - 1])[None]
            for axis, size in enumerate(shape)
            if axis not in fixed
        }
        return best_among(slack, sites, options, budget)

    def _descend(
        self, slack: Slack, fixed: tuple[int, ...], effort: int, budget: Budget
    ) -> tuple[Ints, Floats]:
        """A coarse scan of each line, and then steps that shrink to one site."""
        shape = self.family.shape
        free = [axis for axis in range(len(shape)) if axis not in fixed]
        stride = math.ceil((self._lengths[fixed] / effort) ** (1 / len(free)))
        sites, values = self._scan(slack, fixed, stride, budget)
        step = stride
        while step > 1:
            step = (step + 1) // 2
            moves = np.array([0, -step, step])
            options = {a: _within(sites[:, [a]] + moves, shape[a]) for a in free}
            sites, values = best_among(slack, sites, options, budget)
        # A line's worst row is often beside its last one, or beside its neighbour's.
        neighbours = (np.roll(sites, shift, axis=0) for shift in (1, -1))
        starts = np.concatenate([self._previous.get(fixed, sites), *neighbours])
        options = {a: _within(starts[:, [a]] + np.arange(-1, 2), shape[a]) for a in free}
        rivals, rival_values = best_among(slack, np.tile(sites, (3, 1)), options, budget)
        all_sites, all_values = np.concatenate([sites, rivals]), np.r_[values, rival_values]
        best = all_values.reshape(4, -1).argmin(axis=0) * len(sites) + np.arange(len(sites))
        return all_sites[best], all_values[best]

    def _worst_of_each_cell(
        self, fixed: tuple[int, ...], sites: Ints, values: Floats
    ) -> tuple[Ints, Floats]:
        order = np.argsort(values, kind="stable")
        cells = sites[order][:, fixed] // self.family.sites_per_cell
        keys = np.ravel_multi_index(tuple(cells.T), [self.family.shape[axis] for axis in fixed])
        chosen = order[np.unique(keys, return_index=True)[1]]
        return sites[chosen], values[chosen]


def _within(sites: Ints, size: int) -> Ints:
    """As np.clip, which is slower."""
    return np.minimum(np.maximum(sites, 0), size - 1)


def best_among(
    slack: Slack, sites: Ints, options: dict[int, Ints], budget: Budget
) -> tuple[Ints, Floats]:
    """Each line's least slack over all combinations of its options, which lines may share."""
    counts = [choices.shape[1] for choices in options.values()]
    result, values = sites.copy(), np.empty(len(sites))
    index_shapes = [
        (-1, *(c if k == place else 1 for k in range(len(counts))))
        for place, c in enumerate(counts)
    ]
    batch = max(1, _VALUES_AT_ONCE // math.prod(counts))
    for start in range(0, len(sites), batch):
        budget.check()
        part = slice(start, start + batch)
        index = [column.reshape(-1, *[1] * len(counts)) for column in sites[part].T]
        offered = {axis: c if len(c) == 1 else c[part] for axis, c in options.items()}
        for place, (axis, choices) in enumerate(offered.items()):
            index[axis] = choices.reshape(*index_shapes[place])
        slacks = slack(index).reshape(len(sites[part]), -1)
        best, lines = slacks.argmin(axis=1), np.arange(len(slacks))
        values[part] = slacks[lines, best]
        picks = np.unravel_index(best, counts) if counts else ()
        for (axis, choices), pick in zip(offered.items(), picks, strict=True):
            result[part, axis] = choices[lines if len(choices) > 1 else 0, pick]
    return result, values
