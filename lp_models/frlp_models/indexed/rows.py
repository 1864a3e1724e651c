"""The rows of a family, and the terms of a sum, as arrays of integers.

All arithmetic is exact. This module loads NumPy, so import it where it is needed.
"""

import math
import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from frlp_models.base import limits
from frlp_models.base.errors import InputError
from frlp_models.base.time_limit import budget_in_force
from frlp_models.indexed.values import NotRational, Place, check_finite, check_terms
from frlp_models.statement.lemma import Constraint
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree

Integers = NDArray[np.int64]
_SAFE = 2**62  # below it, int64 does not overflow


@dataclass(frozen=True)
class Places:
    """Many places at once. Each index has an array, with its value at each of them."""

    parameters: Mapping[str, Fraction]
    indices: Mapping[str, Integers]
    count: int

    @staticmethod
    def single(parameters: Mapping[str, Fraction]) -> "Places":
        """Where an objective stands: one place, with no index."""
        return Places(parameters, {}, 1)

    @staticmethod
    def box(parameters: Mapping[str, Fraction], spans: Mapping[str, range]) -> "Places":
        """Every combination, with the last index running fastest."""
        if not (count := math.prod(map(len, spans.values()))):
            return Places(parameters, {name: np.zeros(0, np.int64) for name in spans}, 0)
        axes = (np.arange(span.start, span.stop, dtype=np.int64) for span in spans.values())
        columns = (column.ravel() for column in np.meshgrid(*axes, indexing="ij"))
        return Places(parameters, dict(zip(spans, columns, strict=True)), count)

    def at(self, position: int) -> Place:
        return Place(self.parameters, {k: int(v[position]) for k, v in self.indices.items()})

    def take(self, positions: Integers) -> "Places":
        indices = {name: values[positions] for name, values in self.indices.items()}
        return Places(self.parameters, indices, len(positions))

    def distinct(self, tree: Tree) -> tuple["Places", Integers]:
        """The places that differ in the tree's indices, and which of them each place is like."""
        names = [name for name in trees.free_points(tree) if name in self.indices]
        likeness = np.zeros(self.count, np.int64)
        first = np.zeros(min(self.count, 1), np.int64)
        for name in names:
            values, ranks = np.unique(self.indices[name], return_inverse=True)
            keys = likeness * len(values) + ranks
            _, first, likeness = np.unique(keys, return_index=True, return_inverse=True)
        indices = {name: self.indices[name][first] for name in names}
        return Places(self.parameters, indices, len(first)), likeness

    def whole(self, tree: Tree, role: str) -> Integers:
        """Its value at each place. The role is such as "a limit of a sum"."""
        try:
            numerators, denominator = _values(self, tree)
            is_wrong = numerators % denominator != 0
            values = numerators // denominator
            is_wrong |= abs(values) > limits.LARGEST_INDEX
        except NotRational:
            self.at(0).whole(tree, role)  # for its message
            raise
        if is_wrong.any():
            self.at(int(is_wrong.argmax())).whole(tree, role)
        return np.broadcast_to(values.astype(np.int64), self.count)

    def zeros(self, tree: Tree) -> Integers:
        """The positions of the places at which it is 0."""
        return np.flatnonzero(np.broadcast_to(_values(self, tree).numerators == 0, self.count))

    def signs(self, tree: Tree) -> Integers:
        """Its sign at each place. Raises `NotRational`."""
        numerators = _values(self, tree).numerators
        return np.broadcast_to((numerators > 0).astype(np.int64) - (numerators < 0), self.count)

    def terms(self, total: nodes.Total) -> "Terms":
        """Those of the first place come first, and each place's are in rising order."""
        check_finite(total)
        lo, hi = (self.whole(end, "a limit of a sum") for end in (total.lo, total.hi))
        counts = np.maximum(hi - lo + 1, 0)
        check_terms(total, int(counts.sum(dtype=float)))  # an int64 could overflow
        owners = np.repeat(np.arange(self.count), counts)
        starts = np.cumsum(counts) - counts
        variable = np.arange(len(owners)) + (lo - starts)[owners]
        indices = {**self.take(owners).indices, total.variable: variable}
        return Terms(Places(self.parameters, indices, len(owners)), owners)


class Terms(NamedTuple):
    places: Places  # with the sum's variable as one more index
    owners: Integers  # for each term, the position of the place whose sum it is in


def rows_of(constraint: Constraint, parameters: Mapping[str, Fraction]) -> Places:
    """In the order of their names. Conditions with a real point are no part of this."""
    constants = Place(parameters, {})
    spans = {name: constants.integers(ends) for name, ends in constraint.ranges.items()}
    shape = tuple(map(len, spans.values()))
    _check_size(math.prod(shape), limits.INDEX_VALUES, "combinations of its indices")
    if not all(shape):
        return Places.box(parameters, spans)
    is_row = np.ones(shape, bool)
    kinds = (
        (constraint.where, operator.le),
        (constraint.strictly, operator.lt),
        (constraint.unequal, operator.ne),
    )
    for conditions, relation in kinds:
        for condition in filter(constraint.is_on_indices, conditions):
            is_row &= _holds(nodes.Difference(*condition), relation, parameters, spans)
    count = int(is_row.sum())
    _check_size(count, limits.FAMILY_ROWS, "rows")
    offsets = np.nonzero(is_row) if spans else ()
    indices = {name: spans[name].start + at for name, at in zip(spans, offsets, strict=True)}
    return Places(parameters, indices, count)


def _check_size(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"it has {count:,} {what}, and the limit is {limit:,}")


def _holds(
    difference: Tree,
    relation: Callable[[Any, int], Any],
    parameters: Mapping[str, Fraction],
    spans: Mapping[str, range],
) -> NDArray[np.bool_]:
    """With an axis for each index, of length 1 if the condition does not have it."""
    used = trees.free_points(difference)
    places = Places.box(parameters, {name: spans[name] for name in spans if name in used})
    try:
        signs = _values(places, difference).numerators
    except NotRational as error:
        raise InputError(f"`where` must be decided exactly, and {error}") from None
    shape = [len(span) if name in used else 1 for name, span in spans.items()]
    return np.broadcast_to(relation(signs, 0), places.count).reshape(shape)


class _Ratios(NamedTuple):
    """An array of length 1 serves for all places. Long numerators are Python's own numbers."""

    numerators: NDArray[Any]
    denominator: int = 1  # positive

    @property
    def size(self) -> int:
        """At least that of any numerator, and 1."""
        return (
            _SAFE if self.numerators.dtype == object else int(abs(self.numerators).max(initial=1))
        )

    def times(self, other: "_Ratios") -> "_Ratios":
        denominator = self.denominator * other.denominator
        a, b = _wide_enough((self, other), max(self.size * other.size, denominator))
        return _Ratios(a * b, denominator)

    def over(self, denominator: int) -> "_Ratios":
        """The same numbers. The new denominator is a multiple of the old."""
        multiple = denominator // self.denominator
        (numerators,) = _wide_enough([self], max(self.size * multiple, denominator))
        return _Ratios(numerators * multiple, denominator)


def _wide_enough(parts: Iterable[_Ratios], size: int) -> list[NDArray[Any]]:
    return [p.numerators if size < _SAFE else p.numerators.astype(object) for p in parts]


def _number(value: Fraction) -> _Ratios:
    is_short = max(abs(value.numerator), value.denominator) < _SAFE
    return _Ratios(np.array([value.numerator], np.int64 if is_short else object), value.denominator)


def _combined(operation: np.ufunc, parts: list[_Ratios]) -> _Ratios:
    """Their sum, their least or their greatest."""
    denominator = math.lcm(*(part.denominator for part in parts))
    parts = [part.over(denominator) for part in parts]
    numerators = _wide_enough(parts, sum(part.size for part in parts))
    return _Ratios(reduce(operation, numerators), denominator)


def _values(places: Places, tree: Tree) -> _Ratios:
    """Polynomials are computed on whole arrays, and anything else once for each distinct place."""
    if not places.count:
        return _Ratios(np.zeros(0, np.int64))
    if not trees.free_points(tree):
        return _number(Place(places.parameters, {}).value(tree))

    def of(part: Tree) -> _Ratios:
        return _values(places, part)

    match tree:
        case nodes.Point(name) if name in places.indices:
            return _Ratios(places.indices[name])
        case nodes.Sum(terms):
            return _combined(np.add, list(map(of, terms)))
        case nodes.Minimum(options):
            return _combined(np.minimum, list(map(of, options)))
        case nodes.Maximum(options):
            return _combined(np.maximum, list(map(of, options)))
        case nodes.Negation(a):
            return of(a).times(_number(Fraction(-1)))
        case nodes.Difference(a, b):
            return of(nodes.Sum((a, nodes.Negation(b))))
        case nodes.Product(a, b):
            return of(a).times(of(b))
        case nodes.Quotient(a, b) if not trees.free_points(b):
            return of(a).times(of(nodes.Quotient(Fraction(1), b)))
    distinct, likeness = places.distinct(tree)
    positions = budget_in_force().in_time(range(distinct.count))
    values = [distinct.at(position).value(tree) for position in positions]
    if all(value.denominator == 1 and abs(value) < _SAFE for value in values):
        return _Ratios(np.array(list(map(int, values)), np.int64)[likeness])
    return _Ratios(np.array(values, object)[likeness])
