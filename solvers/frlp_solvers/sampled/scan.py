"""Finding where a slack is least: a lattice over its region, and a descent from the lowest sites.

The descent tries a step in several directions, and shortens the step when none is better. It needs
no derivative, as the least slack is often at a kink.
"""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from frlp_models.statement.lemma import Constraint
from frlp_models.syntax import nodes, trees
from frlp_solvers.lp.highs import Floats
from frlp_solvers.sampled.estimates import Places
from frlp_solvers.sampled.evaluator import Evaluator
from frlp_solvers.sampled.integrals import is_running
from frlp_solvers.sampled.kinks import Lines, most_kinks
from frlp_solvers.sampled.regions import Region, Shares

Measure = Callable[[Places], Floats]  # what is to be least. A place where it is NaN is passed over


class Effort(NamedTuple):
    sites: int  # of each point, where the knots do not ask for more
    places: int  # of the whole lattice, likewise
    work: float  # the most values of nodes on a lattice, and in a descent


QUICK, THOROUGH = Effort(128, 1000, 1e7), Effort(1024, 40_000, 3e7)

_PARTS = 16
_NEAR_THE_ENDS = np.array([1e-4, 1 - 1e-4])  # where a slack that is zero at an end shows its slope
_BESIDE_A_JUMP = 1e-10
_SAME_SITE = 1e-12
_FEWEST_SITES, _FEWEST_STARTS = 3, 4
_STEPS, _POLISHING_STEPS, _POLISHED = 12, 60, 8
_SHORTENING, _SHORTEST_STEP = 0.4, 1e-11
_POPULATION, _GENERATIONS = 24, 100
_SAMPLES_OF_A_CELL, _SAMPLES_OF_AN_EXTREMUM = 7, 200


class Found(NamedTuple):
    shares: Floats  # a row for each point, and a column for each place
    values: Floats  # rising

    @staticmethod
    def among(shares: Floats, values: Floats) -> "Found":
        order = np.argsort(values, kind="stable")
        order = order[values[order] < np.inf]
        return Found(shares[:, order], values[order])

    @property
    def least(self) -> float:
        return float(self.values.min(initial=np.inf))

    def first(self, count: int) -> "Found":
        return Found(self.shares[:, :count], self.values[:count])

    def joined(self, other: "Found") -> "Found":
        return Found.among(np.c_[self.shares, other.shares], np.r_[self.values, other.values])


class Scan:
    """Of one constraint, with the knots that the evaluator's functions have."""

    def __init__(self, constraint: Constraint, evaluator: Evaluator, effort: Effort) -> None:
        self.region = region = Region(constraint, evaluator)
        self._budget, slack, dimensions = evaluator.budget, constraint.slack, len(region.points)
        most = most_sites(constraint, evaluator, effort) if dimensions else 1
        wanted = min(round(effort.places ** (1 / max(dimensions, 1))), effort.sites)
        self._axes = [
            _sites(Lines(evaluator, point, Places(), *ends), slack, wanted, most)
            for point, ends in zip(region.points, region.ends, strict=True)
        ]
        self._lattice = region.nearest(np.ix_(*self._axes))
        self._directions = _directions(dimensions, region.normals)
        descent = _work(slack, evaluator) * _STEPS * len(self._directions) if dimensions else 1
        self._most_starts = max(int(effort.work / descent), _FEWEST_STARTS)

    def on_lattice(self, measure: Measure) -> Found:
        """For each site of each point, the lowest place that has it."""
        values = self._measured(measure, self._lattice)
        if not self._axes:
            return Found.among(np.zeros((0, 1)), values)
        numbers, chosen = np.arange(values.size).reshape(values.shape), []
        for axis, sites in enumerate(self._axes):
            rows, heights = (
                np.moveaxis(a, axis, 0).reshape(len(sites), -1) for a in (numbers, values)
            )
            chosen.append(rows[np.arange(len(sites)), heights.argmin(axis=1)])
        index = np.unravel_index(np.unique(np.concatenate(chosen)), values.shape)
        shares = np.array([np.broadcast_to(x, values.shape)[index] for x in self._lattice])
        return self._one_in_each_box(Found.among(shares, values[index]))

    def descended(self, measure: Measure, starts: Found) -> Found:
        """Roughly, the dips beside the lowest of these."""
        starts = starts.first(self._most_starts)
        return self._one_in_each_box(self._descent(measure, starts, _STEPS))

    def lowest(self, measure: Measure, suspects: Iterable[Floats] = ()) -> Found:
        """With all the care that a claim needs. It also descends from each suspect place."""
        starts = self.on_lattice(measure)
        dips = self.descended(measure, starts)
        best = dips.first(min(_POLISHED, self._most_starts // 4))
        if len(self._axes) > 1 and len(dips.values):
            best = best.joined(self._along_creases(measure, dips.joined(starts)))
        for shares in suspects:
            best = best.joined(Found.among(shares, self._measured(measure, shares)))
        return self._descent(measure, best, _POLISHING_STEPS).joined(starts)

    def _along_creases(self, measure: Measure, found: Found) -> Found:
        """A descent stalls in a crease that is askew to its steps.

        Two places in the crease give its direction, so the lowest evolve by their differences.
        """
        from scipy.optimize import differential_evolution  # it is slow to load

        def at_nearest(shares: Floats) -> Floats:
            return self._measured(measure, self.region.nearest(shares))

        dimensions = len(self._axes)
        with np.errstate(all="ignore"):
            evolved = differential_evolution(
                at_nearest,
                [(0, 1)] * dimensions,
                init=np.resize(found.shares.T, (_POPULATION, dimensions)),
                maxiter=min(_GENERATIONS, self._most_starts * 4),
                recombination=1,
                tol=_SAME_SITE,
                seed=0,
                polish=False,
                vectorized=True,
                updating="deferred",
            )
        shares = np.array(self.region.nearest(evolved.x[:, None]))
        return Found.among(shares, self._measured(measure, shares))

    def _descent(self, measure: Measure, starts: Found, steps: int) -> Found:
        if not self._axes:
            return starts
        shares, values = starts.shares.copy(), starts.values.copy()
        # A step is a part of the lattice's spacing there, which may differ from point to point.
        spacing = np.array(
            [np.interp(x, a, np.gradient(a)) for x, a in zip(shares, self._axes, strict=True)]
        )
        if self.region.normals:  # or else a step along a face would leave it
            spacing = spacing.max(axis=0, keepdims=True)
        step = np.full(len(values), 0.5)
        for _ in range(steps):
            if not len(moving := np.flatnonzero(step * spacing.max(axis=0) > _SHORTEST_STEP)):
                break
            moves = (step * spacing)[:, moving, None] * self._directions.T[:, None, :]
            tried = np.array(self.region.nearest(shares[:, moving, None] + moves))
            heights = self._measured(measure, tried)
            best = np.arange(len(moving)), heights.argmin(axis=1)
            is_better = heights[best] < values[moving]
            shares[:, moving[is_better]] = tried[:, *best][:, is_better]
            values[moving[is_better]] = heights[best][is_better]
            step[moving[~is_better]] *= _SHORTENING
        return Found.among(shares, values)

    def _measured(self, measure: Measure, shares: Shares) -> Floats:
        self._budget.check()
        with np.errstate(all="ignore"):
            values = measure(self.region.places(shares))
        return np.where(np.isnan(values), np.inf, values)

    def _one_in_each_box(self, found: Found) -> Found:
        """The lowest in each box of the lattice."""
        if not self._axes:
            return found
        along = zip(self._axes, found.shares, strict=True)
        boxes = np.array([np.searchsorted(sites, x, side="right") for sites, x in along])
        first = np.sort(np.unique(boxes, axis=1, return_index=True)[1])
        return Found(found.shares[:, first], found.values[first])


def most_sites(constraint: Constraint, evaluator: Evaluator, effort: Effort) -> int:
    """Of each point of a lattice."""
    places = effort.work / _work(constraint.slack, evaluator, constraint.points)
    return max(int(places ** (1 / max(len(constraint.points), 1))), _FEWEST_SITES)


def _sites(line: Lines, slack: nodes.Tree, wanted: int, most: int) -> Floats:
    """The shares of one point: the knots and the kinks, and at least one more between each two."""
    kinks = (line.stops(slack, _PARTS).at - line.lo) / (line.hi - line.lo)
    called = {node.function for node in trees.walk(slack) if isinstance(node, nodes.Call)}
    tables = [line.evaluator.tables[name] for name in sorted(called)]
    # These serve an argument such as p·q, whose kinks lie on no line of the lattice.
    knots = [(t.knots[0] - t.knots[0][0]) / np.ptp(t.knots[0]) for t in tables]
    sites = np.sort(np.concatenate([kinks, *knots]))
    sites = sites[np.r_[True, np.diff(sites) > _SAME_SITE]]
    parts = np.maximum(np.ceil(np.diff(sites) * wanted), 2 if 2 * len(sites) < most else 1)
    sites = np.interp(np.arange(parts.sum() + 1), np.r_[0, parts.cumsum()], sites)
    if len(sites) > most:
        return np.asarray(sites[np.linspace(0, len(sites) - 1, most).round().astype(int)])
    if trees.contains(slack, nodes.Derivative):
        sites = np.r_[sites, kinks - _BESIDE_A_JUMP, kinks + _BESIDE_A_JUMP]
    return np.unique(np.clip(np.r_[sites, _NEAR_THE_ENDS], 0, 1))


def _directions(dimensions: int, normals: list[Floats]) -> Floats:
    """Along each axis and each diagonal of two axes, and along each face."""
    axes = list(np.eye(dimensions))
    diagonals = [a + sign * b for k, a in enumerate(axes) for b in axes[:k] for sign in (1, -1)]
    on_faces = [a - n * (a @ n) / (n @ n) for n in normals for a in axes]
    forward = [d / np.abs(d).max() for d in (*axes, *diagonals, *on_faces)]
    both_ways = dict.fromkeys(tuple(sign * d) for d in forward for sign in (1, -1))
    return np.reshape(list(both_ways), (len(both_ways), dimensions))


def _work(tree: nodes.Tree, evaluator: Evaluator, lattice: Iterable[str] = ()) -> float:
    """About how many values of nodes one place takes. Some are shared along a lattice's axes."""
    if not isinstance(tree, nodes.Binder):
        own = 1 + sum(_work(child, evaluator, lattice) for child in trees.children(tree))
        return own + 4 * isinstance(tree, nodes.Call | nodes.Derivative)
    points, cells = set(trees.free_points(tree)), _PARTS + most_kinks(evaluator, tree)
    if not points:
        return 1
    if is_running(tree):
        samples = _SAMPLES_OF_A_CELL
    elif isinstance(tree, nodes.Integral):
        samples = _SAMPLES_OF_A_CELL * cells
    else:
        samples = _SAMPLES_OF_AN_EXTREMUM + cells
    return samples * _work(tree.body, evaluator) / math.pow(_PARTS, len(set(lattice) - points))
