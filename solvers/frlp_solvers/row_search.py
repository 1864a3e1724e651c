"""Finding the worst row on each line of a family, by a full scan or by descent."""

import math

import numpy as np

from frlp_models.budget import Budget
from frlp_solvers.families import Ints, Slack, TableFamily
from frlp_solvers.highs import Floats

_SLAB = 1 << 18  # values computed at once: small enough to stay in the cache
_QUICK_SCAN = 1 << 21  # a family of this many rows is always scanned whole
_LONGEST_SCAN = 1 << 27


class RowSearch:
    def __init__(self, family: TableFamily) -> None:
        self.family = family
        self._size = math.prod(family.shape)
        self._random = np.random.default_rng(0)
        self._previous: dict[tuple[int, ...], Ints] = {}

    @property
    def can_look_harder(self) -> bool:
        return self._size > _QUICK_SCAN

    def worst(self, x: Floats, budget: Budget, thorough: bool = False) -> tuple[Ints, Floats]:
        """Sites and their slacks. A thorough search misses no row, unless the family is vast."""
        slack = self.family.slack(x)
        whole = self._size <= (_LONGEST_SCAN if thorough else _QUICK_SCAN)
        found = []
        for fixed in self.family.lines:
            if whole:
                sites, values = self._scan(slack, fixed, 1, budget)
            else:
                effort = _QUICK_SCAN * (4 if thorough else 1) // 4
                sites, values = self._descend(slack, fixed, effort, budget)
            self._previous[fixed] = sites
            found.append(self._worst_of_each_cell(fixed, sites, values))
        sites, values = (np.concatenate(part) for part in zip(*found, strict=True))
        return sites[np.isfinite(values)], values[np.isfinite(values)]

    def _scan(
        self, slack: Slack, fixed: tuple[int, ...], stride: int, budget: Budget
    ) -> tuple[Ints, Floats]:
        shape = self.family.shape
        lines = np.indices([shape[axis] for axis in fixed]).reshape(len(fixed), -1)
        sites = np.zeros((lines.shape[1], len(shape)), np.intp)
        sites[:, fixed] = lines.T
        options = {
            axis: np.unique(np.r_[0, self._random.integers(stride) : size : stride, size - 1])[None]
            for axis, size in enumerate(shape)
            if axis not in fixed
        }
        return _best(slack, sites, options, budget)

    def _descend(
        self, slack: Slack, fixed: tuple[int, ...], effort: int, budget: Budget
    ) -> tuple[Ints, Floats]:
        """A coarse scan of each line, and then steps that shrink to one site."""
        shape = self.family.shape
        free = [axis for axis in range(len(shape)) if axis not in fixed]
        stride = math.ceil((self._size / effort) ** (1 / max(len(free), 1)))
        sites, values = self._scan(slack, fixed, stride, budget)
        step = stride
        while step > 1 and free:
            step = (step * 3 + 2) // 5
            moves = np.array([0, -step, step])
            options = {a: np.clip(sites[:, [a]] + moves, 0, shape[a] - 1) for a in free}
            sites, values = _best(slack, sites, options, budget)
        # A line's worst row is often beside its last one, or beside its neighbour's.
        for shift in (0, 1, -1, 4, -4) if free else ():
            start = np.roll(sites if shift else self._previous.get(fixed, sites), shift, axis=0)
            moves = np.arange(-1, 2) * max(abs(shift), 1)
            options = {a: np.clip(start[:, [a]] + moves, 0, shape[a] - 1) for a in free}
            rivals, rival_values = _best(slack, sites, options, budget)
            better = rival_values < values
            sites[better], values[better] = rivals[better], rival_values[better]
        return sites, values

    def _worst_of_each_cell(
        self, fixed: tuple[int, ...], sites: Ints, values: Floats
    ) -> tuple[Ints, Floats]:
        order = np.argsort(values, kind="stable")
        cells = sites[order][:, fixed] // self.family.sites_per_cell
        keys = np.ravel_multi_index(tuple(cells.T), [self.family.shape[axis] for axis in fixed])
        chosen = order[np.unique(keys, return_index=True)[1]]
        return sites[chosen], values[chosen]


def _best(
    slack: Slack, sites: Ints, options: dict[int, Ints], budget: Budget
) -> tuple[Ints, Floats]:
    """Each line's least slack over all combinations of its options, which lines may share."""
    counts = [choices.shape[1] for choices in options.values()]
    result, values = sites.copy(), np.empty(len(sites))
    batch = max(1, _SLAB // math.prod(counts))
    for start in range(0, len(sites), batch):
        budget.check()
        part = slice(start, start + batch)
        index = [column.reshape(-1, *[1] * len(counts)) for column in sites[part].T]
        offered = {axis: c if len(c) == 1 else c[part] for axis, c in options.items()}
        for place, (axis, choices) in enumerate(offered.items()):
            others = [k + 1 for k in range(len(counts)) if k != place]
            index[axis] = np.expand_dims(choices, others)
        table = slack(index).reshape(len(sites[part]), -1)
        best, lines = table.argmin(axis=1), np.arange(len(table))
        values[part] = table[lines, best]
        picks = np.unravel_index(best, counts) if counts else ()
        for (axis, choices), pick in zip(offered.items(), picks, strict=True):
            result[part, axis] = choices[lines if len(choices) > 1 else 0, pick]
    return result, values
