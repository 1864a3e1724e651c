"""A row whose conditions leave a real point one value, or none (docs/formats/format-indices.md)."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from frlp_models.statement.lemma import Constraint
from frlp_models.syntax import nodes
from frlp_models.syntax.nodes import Tree

Pair = tuple[Tree, Tree]


class Affine(NamedTuple):
    constant: Fraction
    multiples: Mapping[str, Fraction]  # of points. None is 0

    def times(self, factor: Fraction) -> "Affine":
        multiples = {p: factor * m for p, m in self.multiples.items() if factor}
        return Affine(factor * self.constant, multiples)

    def plus(self, other: "Affine") -> "Affine":
        points = {**self.multiples, **other.multiples}
        sums = {p: self.multiples.get(p, 0) + other.multiples.get(p, Fraction(0)) for p in points}
        return Affine(self.constant + other.constant, {p: m for p, m in sums.items() if m})


class Windows:
    """The interval to which its domain and its own conditions confine each point of a row."""

    def __init__(self, row: Constraint) -> None:
        self._row = row
        self._lows: dict[str, Fraction] = {}
        self._highs: dict[str, Fraction | None] = {}  # None is inf
        for point in row.points:
            lo, hi = row.domain_of(point).lo, row.domain_of(point).hi
            if isinstance(lo, Fraction) and isinstance(hi, Fraction | nodes.Infinity):
                self._lows[point] = lo
                self._highs[point] = hi if isinstance(hi, Fraction) else None
        for slack in self._slacks((*row.where, *row.strictly)):
            if len(slack.multiples) == 1:
                self._narrow(slack)

    def are_empty(self) -> bool:
        """Whether some condition holds nowhere in them."""
        weak, strict = (
            map(self._top, self._slacks(x)) for x in (self._row.where, self._row.strictly)
        )
        fails_weak = any(top is not None and top < 0 for top in weak)
        return fails_weak or any(top is not None and top <= 0 for top in strict)

    def pinned_values(self) -> dict[str, Fraction]:
        """Of the points of the first condition that holds only at one corner of them."""
        for slack in self._slacks(self._row.where):
            if slack.multiples and self._top(slack) == 0:
                return self._best_corner(slack) or {}
        return {}

    def with_points(self, pairs: tuple[Pair, ...]) -> tuple[Pair, ...]:
        """Those of the conditions that do not merely compare two numbers."""
        return tuple(p for p in pairs if (slack := self._slack(p)) is None or slack.multiples)

    def _narrow(self, slack: Affine) -> None:
        [(point, multiple)] = slack.multiples.items()
        end, hi = -slack.constant / multiple, self._highs[point]
        if multiple > 0:
            self._lows[point] = max(self._lows[point], end)
        else:
            self._highs[point] = end if hi is None else min(hi, end)

    def _best_corner(self, slack: Affine) -> dict[str, Fraction] | None:
        corner = {}
        for point, multiple in slack.multiples.items():
            if (end := self._highs[point] if multiple > 0 else self._lows[point]) is None:
                return None
            corner[point] = end
        return corner

    def _top(self, slack: Affine) -> Fraction | None:
        """The most that it can be. None is inf."""
        if (corner := self._best_corner(slack)) is None:
            return None
        return slack.constant + sum(slack.multiples[p] * end for p, end in corner.items())

    def _slacks(self, pairs: tuple[Pair, ...]) -> Iterator[Affine]:
        return (slack for slack in map(self._slack, pairs) if slack is not None)

    def _slack(self, pair: Pair) -> Affine | None:
        return self._affine(nodes.Difference(pair[1], pair[0]))

    def _affine(self, tree: Tree) -> Affine | None:
        """None unless it is affine as written, with rational numbers and points with windows."""
        match tree:
            case Fraction():
                return Affine(tree, {})
            case nodes.Point(name) if name in self._lows:
                return Affine(Fraction(0), {name: Fraction(1)})
            case nodes.Sum(terms):
                return self._affine_sum(terms)
            case nodes.Difference(a, b):
                return self._affine_sum((a, nodes.Negation(b)))
            case nodes.Negation(a):
                return self._multiple(Fraction(-1), a)
            case nodes.Product(Fraction() as factor, a) | nodes.Product(a, Fraction() as factor):
                return self._multiple(factor, a)
            case nodes.Quotient(a, Fraction() as divisor) if divisor:
                return self._multiple(1 / divisor, a)
        return None

    def _multiple(self, factor: Fraction, tree: Tree) -> Affine | None:
        affine = self._affine(tree)
        return None if affine is None else affine.times(factor)

    def _affine_sum(self, terms: tuple[Tree, ...]) -> Affine | None:
        total = Affine(Fraction(0), {})
        for term in map(self._affine, terms):
            if term is None:
                return None
            total = total.plus(term)
        return total
