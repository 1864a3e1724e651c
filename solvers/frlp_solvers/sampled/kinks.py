"""Where an expression may bend or jump, as one variable moves along a line.

It may do so where an argument passes a knot, and where two options of a minimum cross.
"""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple, Protocol

import numpy as np

from frlp_models.base.budget import Budget
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_solvers.lp.families import Ints
from frlp_solvers.lp.highs import Floats
from frlp_solvers.sampled.estimates import Estimate, Places
from frlp_solvers.sampled.tables import Table

_MOST_OPTIONS = 6  # of a minimum whose pairs are all tried
_SECANT_STEPS = 5
_CLOSE = 1e-13  # two stops, as a part of their line
_STOPS_IN_A_BATCH = 30_000


class Evaluating(Protocol):
    """What an integral or an infimum needs of the `Evaluator`, which calls it for such a node."""

    @property
    def tables(self) -> Mapping[str, Table]: ...

    @property
    def budget(self) -> Budget: ...

    def estimate(self, tree: Tree, places: Places) -> Estimate: ...

    def values(self, tree: Tree, places: Places) -> Floats: ...


class _Switch(NamedTuple):
    """A kink lies where the tree passes a knot of the function, or with no function, zero."""

    tree: Tree
    function: str | None = None
    axis: int = 0

    def levels(self, evaluator: Evaluating) -> Floats:
        if self.function is None:
            return np.zeros(1)
        return evaluator.tables[self.function].knots[self.axis][1:-1]


class Stops(NamedTuple):
    """Values of the variable on several lines, sorted by line and then by value."""

    line: Ints
    at: Floats

    @property
    def cells(self) -> Ints:
        """The stops that have a next one on their line."""
        return np.flatnonzero(self.line[:-1] == self.line[1:])


class Lines(NamedTuple):
    """At each of the places, the variable runs from `lo` up to `hi`."""

    evaluator: Evaluating
    variable: str
    places: Places
    lo: Floats
    hi: Floats

    def on(self, line: Ints, at: Floats) -> Places:
        return self.places.take(line).with_point(self.variable, at)

    def stops(self, tree: Tree, parts: int) -> Stops:
        """The ends of so many equal parts, and the kinks of the tree that show between those."""
        at = np.linspace(self.lo, self.hi, parts + 1, axis=1).ravel()
        stops = Stops(np.repeat(np.arange(self.places.count), parts + 1), at)
        for switch in _switches_along(tree, self.variable):
            if set(trees.free_points(switch.tree)) <= {self.variable, *self.places.points}:
                stops = self._merged(stops, self._crossings(switch, stops))
        return stops

    def _crossings(self, switch: _Switch, stops: Stops) -> Stops:
        levels, cells = switch.levels(self.evaluator), stops.cells
        values = self.evaluator.values(switch.tree, self.on(*stops))
        cells = cells[np.isfinite(values[cells] - values[cells + 1])]
        ends = np.sort([values[cells], values[cells + 1]], axis=0)
        first = np.searchsorted(levels, ends[0], side="right")
        counts = np.maximum(np.searchsorted(levels, ends[1]) - first, 0)
        rank = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
        cell, level = np.repeat(cells, counts), levels[np.repeat(first, counts) + rank]

        # The secant method. Its first step is exact if the tree is linear in the variable.
        line, left, right = stops.line[cell], stops.at[cell], stops.at[cell + 1]
        old, new, old_miss, miss = left, right, values[cell] - level, values[cell + 1] - level
        close_enough = _CLOSE * (np.abs(miss - old_miss) + np.abs(level))
        for _ in range(_SECANT_STEPS):
            if not (is_moving := np.abs(miss) > close_enough).any():
                break
            with np.errstate(all="ignore"):
                step = np.nan_to_num(miss * (new - old) / (miss - old_miss))
            old, old_miss, new = new, miss, np.clip(new - step * is_moving, left, right)
            miss = self.evaluator.values(switch.tree, self.on(line, new)) - level
        return Stops(line, new)

    def _merged(self, stops: Stops, more: Stops) -> Stops:
        if not len(more.at):
            return stops
        line, at = np.r_[stops.line, more.line], np.r_[stops.at, more.at]
        order = np.lexsort((at, line))
        line, at = line[order], at[order]
        is_apart = np.diff(at) > _CLOSE * (self.hi - self.lo)[line[1:]]
        kept = np.r_[True, is_apart | (np.diff(line) > 0)]
        return Stops(line[kept], at[kept])


def most_kinks(evaluator: Evaluating, node: nodes.Binder) -> int:
    """About the most that its body has on one line."""
    return sum(len(s.levels(evaluator)) for s in _switches_along(node.body, node.variable))


def batches(evaluator: Evaluating, node: nodes.Binder, places: Places) -> Iterator[Places]:
    """So few places at a time that their lines fit in memory."""
    size = max(_STOPS_IN_A_BATCH // (16 + most_kinks(evaluator, node)), 1)
    for start in range(0, places.count, size):
        evaluator.budget.check()
        yield places.take(np.arange(start, min(start + size, places.count)))


@lru_cache(maxsize=1024)
def _switches_along(tree: Tree, variable: str) -> list[_Switch]:
    return [s for s in dict.fromkeys(_switches(tree)) if variable in trees.free_points(s.tree)]


def _switches(tree: Tree) -> Iterator[_Switch]:
    """The inner ones come first, as an outer one is smooth only between their kinks."""
    if isinstance(tree, nodes.Binder):  # it bends where a limit passes a kink of its body
        inner = list(dict.fromkeys(_switches(tree.body)))
        for limit in tree.lo, tree.hi:
            yield from _switches(limit)
            for switch in inner:
                yield switch._replace(tree=trees.with_points(switch.tree, {tree.variable: limit}))
        return
    for child in trees.children(tree):
        yield from _switches(child)
    if isinstance(tree, nodes.Call | nodes.Derivative):
        yield from (_Switch(x, tree.function, axis) for axis, x in enumerate(tree.arguments))
    elif isinstance(tree, nodes.Extreme) and len(tree.options) <= _MOST_OPTIONS:
        yield from (_Switch(nodes.Difference(a, b)) for a, b in combinations(tree.options, 2))
