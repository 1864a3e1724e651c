"""Sums of terms

Every expression is multiplied out into a sum of terms. A term is a number, times one shape for
each of some points, times at most one unknown. For example, in 3 p^2 q h(1 - p) the shapes are
p^2 and q, and the unknown is h(1 - p). Every operation here gives an equal function of the
points.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import product
from math import lcm, prod
from operator import add, mul
from typing import NamedTuple, Protocol

from ..basics.bernstein import Span, power_coefficients
from ..basics.intervals import Interval, Number, lower_end, times
from ..basics.numbers import ONE, ZERO, size_checked
from ..basics.outcomes import BUDGET, PastLimit, Undecided, need
from .arguments import Argument, AtPoint, Point, combined, offset_of, points_in, replaced, slopes_in

MOST_TERMS = 10_000
MANY_TERMS = 8
MOST_COEFFICIENTS = 2_000_000


class Shape(Hashable, Protocol):
    """A known function of one variable x. Every shape is >= 0 on [0, 1]."""

    @property
    def power(self) -> int:
        """The power of x that it has as a factor."""

    @property
    def degree(self) -> int:
        """The least degree in which it has Bernstein coefficients."""

    def direction(self) -> int:
        """1 only if it never falls on [0, 1], -1 only if it never rises, and otherwise 0."""

    def without_power(self) -> Shape: ...

    def times(self, other: Shape) -> Shape: ...

    def at(self, x: Argument) -> Terms: ...

    def antiderivative(self, point: Point) -> Terms: ...

    def coefficients(self, span: Span, degree: int) -> Sequence[Number]:
        """Its Bernstein coefficients."""


@dataclass(frozen=True)
class Power:
    """The shape x^power. It is the only kind of shape in a statement without exp."""

    power: int

    @property
    def degree(self) -> int:
        return self.power

    def without_power(self) -> Shape:
        return NO_SHAPE

    def direction(self) -> int:
        return 1

    def times(self, other: Shape) -> Shape:
        return Power(self.power + other.power) if isinstance(other, Power) else other.times(self)

    def at(self, x: Argument) -> Terms:
        if isinstance(x, Fraction):
            return constant_terms(x**self.power)
        return product_of([argument_terms(x)] * self.power)

    def antiderivative(self, point: Point) -> Terms:
        return shape_terms(point, Power(self.power + 1)).scaled(Fraction(1, self.power + 1))

    def coefficients(self, span: Span, degree: int) -> Sequence[Number]:
        return power_coefficients(self.power, span, degree)


NO_SHAPE = Power(0)


class Operation(Hashable, Protocol):
    """Turns one piecewise function into another, as integrating from 0 does."""

    @property
    def added_degree(self) -> int:
        """The most that it adds to the degree of a piece."""

    @property
    def gives_continuous(self) -> bool:
        """Whether the pieces of its result meet at the knots."""

    def applied(self, pieces: Sequence[Terms], cells: Sequence[Span], x: Point) -> list[Terms]:
        """From a function's formula in x on each cell, the formulas of the result."""


class Slot(NamedTuple):
    """One argument place of a function: apply the operations in turn, then put in the argument."""

    argument: Argument
    operations: tuple[Operation, ...] = ()

    def may_jump(self) -> bool:
        return bool(self.operations) and not self.operations[-1].gives_continuous


class Unknown(NamedTuple):
    """A number that depends on the solution. A scalar has no slots."""

    name: str
    slots: tuple[Slot, ...] = ()

    def points(self) -> set[Point]:
        return points_in(slot.argument for slot in self.slots)


class Monomial(NamedTuple):
    """A term without its number. No point has two shapes in it."""

    shapes: frozenset[tuple[Point, Shape]]
    unknown: Unknown | None

    def points(self) -> set[Point]:
        own = {point for point, _ in self.shapes}
        return own if self.unknown is None else own | self.unknown.points()


def monomial_of(shapes: Mapping[Point, Shape], unknown: Unknown | None = None) -> Monomial:
    kept = frozenset((point, shape) for point, shape in shapes.items() if shape != NO_SHAPE)
    return Monomial(kept, unknown)


JUST_A_NUMBER = monomial_of({})


@lru_cache(2**14)
def monomial_product(a: Monomial, b: Monomial) -> Monomial:
    need(a.unknown is None or b.unknown is None, "two unknowns are multiplied")
    shapes = dict(a.shapes)
    for point, shape in b.shapes:
        shapes[point] = shape.times(shapes.get(point, NO_SHAPE))
    return monomial_of(shapes, b.unknown if a.unknown is None else a.unknown)


@lru_cache(2**14)
def monomial_image(monomial: Monomial, images: frozenset[tuple[Point, Argument]]) -> Terms:
    """The monomial, with these points replaced by these arguments, all at once."""
    image_of = dict(images)
    factors = [shape.at(replaced(AtPoint(point), image_of)) for point, shape in monomial.shapes]
    if monomial.unknown is not None:
        name, slots = monomial.unknown
        slots = tuple(Slot(replaced(x, image_of), operations) for x, operations in slots)
        factors.append(unknown_terms(Unknown(name, slots)))
    return product_of(factors)


class Terms:
    """A sum of terms, with like terms collected. It is never changed once it is made."""

    def __init__(self, terms: Iterable[tuple[Monomial, Number]] = ()) -> None:
        sums: dict[Monomial, Number] = {}
        unknowns = set()
        for monomial, number in terms:
            if monomial.unknown is not None:
                unknowns.add(monomial.unknown)
            total = sums[monomial] + number if monomial in sums else number
            sums[monomial] = total if isinstance(total, Interval) else size_checked(total)
            if len(sums) > MOST_TERMS + len(unknowns):  # Each unknown may have one more.
                raise PastLimit("an expression has over 10,000 terms")
        self.numbers = {monomial: number for monomial, number in sums.items() if number != 0}

    def __iter__(self) -> Iterator[tuple[Monomial, Number]]:
        return iter(self.numbers.items())

    def __add__(self, other: Terms) -> Terms:
        return Terms([*self, *other])

    def __neg__(self) -> Terms:
        return Terms((monomial, -number) for monomial, number in self)

    def __sub__(self, other: Terms) -> Terms:
        return self + -other

    def __mul__(self, other: Terms) -> Terms:
        BUDGET.spend(50 * len(self.numbers) * len(other.numbers))
        return Terms((monomial_product(m, n), times(a, b)) for m, a in self for n, b in other)

    def scaled(self, factor: Number) -> Terms:
        return Terms((monomial, number * factor) for monomial, number in self)

    def substituted(self, images: Mapping[Point, Argument]) -> Terms:
        """Replaces points by arguments, all at once."""
        pairs = frozenset(images.items())
        return Terms(
            (part, times(number, factor))
            for monomial, number in self
            for part, factor in monomial_image(monomial, pairs)
        )

    def points(self) -> set[Point]:
        return {point for monomial, _ in self for point in monomial.points()}

    def unknowns(self) -> set[Unknown]:
        return {monomial.unknown for monomial, _ in self if monomial.unknown is not None}

    def as_number(self) -> Number:
        is_constant = self.numbers.keys() <= {JUST_A_NUMBER}
        need(is_constant, "a point or an unknown stands where a constant must")
        return self.numbers.get(JUST_A_NUMBER, ZERO)

    def by_shape(self, point: Point) -> dict[Shape, Terms]:
        """The sum is that of each shape of this point, times the terms that are given for it."""
        groups = defaultdict(list)
        for monomial, number in self:
            shape, rest = without_shape(monomial, point)
            groups[shape].append((rest, number))
        return {shape: Terms(group) for shape, group in groups.items()}


@lru_cache(2**14)
def without_shape(monomial: Monomial, point: Point) -> tuple[Shape, Monomial]:
    """The monomial's shape of this point, and the rest of it."""
    shapes = dict(monomial.shapes)
    shape = shapes.pop(point, NO_SHAPE)
    return shape, monomial_of(shapes, monomial.unknown)


def constant_terms(number: Number) -> Terms:
    return Terms([(JUST_A_NUMBER, number)])


def monomial_terms(monomial: Monomial) -> Terms:
    return Terms([(monomial, ONE)])


def shape_terms(point: Point, shape: Shape) -> Terms:
    return monomial_terms(monomial_of({point: shape}))


def unknown_terms(unknown: Unknown) -> Terms:
    return monomial_terms(monomial_of({}, unknown))


def argument_terms(x: Argument) -> Terms:
    multiples = [(monomial_of({p: Power(1)}), slope) for p, slope in slopes_in(x).items()]
    return Terms([(JUST_A_NUMBER, offset_of(x)), *multiples])


def affine_of(terms: Terms) -> Argument | None:
    """The argument that equals the terms, if there is one."""
    bases: dict[Monomial, Argument] = {
        monomial_of({p: Power(1)}): AtPoint(p) for p in terms.points()
    }
    bases[JUST_A_NUMBER] = ONE
    parts = [(c, bases[m]) for m, c in terms if m in bases and isinstance(c, Fraction)]
    return combined(parts) if len(parts) == len(terms.numbers) else None


def sum_of(summands: Iterable[Terms]) -> Terms:
    return Terms(term for summand in summands for term in summand)


def product_of(factors: Sequence[Terms]) -> Terms:
    result = factors[0] if factors else constant_terms(ONE)
    for factor in factors[1:]:
        result = result * factor
    return result


def degrees_in(terms: Terms, points: Sequence[Point], at_least: int) -> dict[Point, int]:
    """For each point, a degree that no term passes once its unknown is replaced by a formula."""
    degrees = dict.fromkeys(points, at_least)
    for monomial, _ in terms:
        own = Counter({point: shape.degree for point, shape in monomial.shapes})
        for argument, operations in monomial.unknown.slots if monomial.unknown else ():
            for point in slopes_in(argument):
                own[point] += 1 + sum(each.added_degree for each in operations)
        for point, degree in own.items():
            degrees[point] = max(degrees[point], degree)
    if prod(degree + 1 for degree in degrees.values()) > MOST_COEFFICIENTS:
        raise Undecided("the degrees are too high")
    return degrees


class Axis(NamedTuple):
    """A point of a box, its span there, and the degree of the Bernstein coefficients along it."""

    point: Point
    span: Span
    degree: int


def coefficients_on(terms: Terms, axes: Sequence[Axis]) -> list[Number]:
    """The Bernstein coefficients of terms that have no unknown, and no points but these.

    Those of a product of functions of different points are the products of theirs.
    """
    if not axes:
        return [terms.as_number()]
    if is_long_polynomial(terms, axes):
        return coefficients_in_integers(terms, axes)
    first, *others = axes
    summands = []
    for shape, rest in (terms.by_shape(first.point) or {NO_SHAPE: Terms()}).items():
        of_shape = shape.coefficients(first.span, first.degree)
        of_rest = coefficients_on(rest, others)
        BUDGET.spend(60 * len(of_shape) * len(of_rest))
        summands.append([times(a, b) for a in of_shape for b in of_rest])
    return [reduce(add, column) for column in zip(*summands, strict=True)]


def is_long_polynomial(terms: Terms, axes: Sequence[Axis]) -> bool:
    """Whether it has many terms, each a rational times powers that the axes allow for."""
    degrees = {axis.point: axis.degree for axis in axes}
    return len(terms.numbers) >= MANY_TERMS and all(
        isinstance(number, Fraction)
        and unknown is None
        and all(isinstance(s, Power) and s.power <= degrees.get(p, 0) for p, s in shapes)
        for (shapes, unknown), number in terms
    )


def coefficients_in_integers(terms: Terms, axes: Sequence[Axis]) -> list[Number]:
    """The same for a long polynomial, and far quicker.

    For each choice of powers along the first axes, `table` has the coefficients along the others.
    """
    numerators, divisor = over_one_divisor(list(terms.numbers.values()))
    table = {
        tuple(dict(monomial.shapes).get(axis.point, NO_SHAPE).power for axis in axes): [numerator]
        for monomial, numerator in zip(terms.numbers, numerators, strict=True)
    }
    for axis in reversed(axes):
        of_powers, of_axis = powers_in_integers(axis.span, axis.degree)
        divisor *= of_axis
        groups: dict[tuple[int, ...], dict[int, list[int]]] = defaultdict(dict)
        for powers, rest in table.items():
            groups[powers[:-1]][powers[-1]] = rest
            BUDGET.spend(5 * len(of_powers) * len(rest))
        table = {
            earlier: [
                sum(map(mul, a, b))
                for a, b in product(
                    zip(*(of_powers[k] for k in by_power), strict=True),
                    zip(*by_power.values(), strict=True),
                )
            ]
            for earlier, by_power in groups.items()
        }
    return [Fraction(numerator, divisor) for numerator in table[()]]


@lru_cache(2**10)
def powers_in_integers(span: Span, degree: int) -> tuple[list[list[int]], int]:
    """The coefficients of each power up to the degree, over one divisor."""
    size = degree + 1
    rows = (power_coefficients(power, span, degree) for power in range(size))
    flat, divisor = over_one_divisor([b for row in rows for b in row])
    return [flat[start : start + size] for start in range(0, len(flat), size)], divisor


def over_one_divisor(numbers: Sequence[Number]) -> tuple[list[int], int]:
    """The lower ends, as integers and the positive number by which they are all divided."""
    ends = list(map(lower_end, numbers))
    divisor = lcm(*(x.denominator for x in ends))
    return [x.numerator * (divisor // x.denominator) for x in ends], divisor
