"""A few places far out along the ranges and sums to inf, at which a mistake is likely to show.

They are the ends, and the neighbours of each number that is written. A proof covers all places.
This module loads NumPy, so import it where it is needed.
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from frlp_models.base.errors import InputError
from frlp_models.indexed.rows import Integers, Places
from frlp_models.indexed.values import Place
from frlp_models.statement.lemma import Constraint, Lemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree

_FAR = 10**9  # stands for inf


class FarPlaces:
    """For one constraint, with at most so many values of each index and of each sum's variable."""

    def __init__(self, lemma: Lemma, constraint: Constraint, most_values: int) -> None:
        self._constraint, self._most_values = constraint, most_values
        self._parameters = lemma.parameters
        ends = (end for span in lemma.domains for end in span.finite_ends)
        written = (n for tree in (*constraint.sides, *ends) for n in self._numbers_in(tree))
        near = {sign * n + step for n in written for sign in (1, -1) for step in (-1, 0, 1)}
        self._landmarks = np.array(sorted(near), np.int64)

    def parts(self) -> Iterator[tuple[Tree, Places]]:
        """Each part of the two sides, with some of the places at which it stands."""
        with suppress(InputError):  # a condition or a limit may be too large to compute out there
            rows = self._rows()
            for side in self._constraint.left, self._constraint.right:
                yield from self._parts_of(side, rows)

    def _numbers_in(self, tree: Tree) -> Iterator[int]:
        if not (trees.free_points(tree) or trees.contains(tree, nodes.Total)):
            with suppress(InputError):
                yield min(abs(int(Place(self._parameters, {}).value(tree))), _FAR)
                return
        for child in trees.children(tree):
            yield from self._numbers_in(child)

    def _rows(self) -> Places:
        constraint, places = self._constraint, Places.single(self._parameters)
        for name, span in constraint.ranges.items():
            places = self._along(name, span.lo, span.hi, places)
        kinds = (
            (constraint.where, np.less_equal),
            (constraint.strictly, np.less),
            (constraint.unequal, np.not_equal),
        )
        for conditions, relation in kinds:
            for excess in (nodes.Difference(*condition) for condition in conditions):
                if trees.contains(excess, nodes.Total):  # its terms would be added one by one
                    return places.take(np.arange(0))
                places = places.take(np.flatnonzero(relation(places.signs(excess), 0)))
        return places

    def _parts_of(self, tree: Tree, places: Places) -> Iterator[tuple[Tree, Places]]:
        if not places.count:
            return
        yield tree, places
        if isinstance(tree, nodes.Total):
            terms = self._along(tree.variable, tree.lo, tree.hi, places)
            yield from self._parts_of(tree.body, terms)
        else:
            for child in trees.children(tree):
                yield from self._parts_of(child, places)

    def _along(self, name: str, lo: Tree, hi: Tree, places: Places) -> Places:
        """With one more index, which takes some values from `lo` to `hi`."""
        first = places.whole(lo, "a limit")
        last = first + _FAR if isinstance(hi, nodes.Infinity) else places.whole(hi, "a limit")
        if not len(filled := np.flatnonzero(first <= last)):
            return Places(self._parameters, {**places.take(filled).indices, name: filled}, 0)
        values = self._values_between(int(first[filled].min()), int(last[filled].max()))
        owners = np.repeat(filled, len(values))
        index = np.clip(np.tile(values, len(filled)), first[owners], last[owners])
        return Places(self._parameters, {**places.take(owners).indices, name: index}, len(owners))

    def _values_between(self, first: int, last: int) -> Integers:
        values = np.unique(np.clip(np.append(self._landmarks, [first, last]), first, last))
        kept = np.linspace(0, len(values) - 1, min(len(values), self._most_values))
        return np.take(values, kept.round().astype(np.int64))
