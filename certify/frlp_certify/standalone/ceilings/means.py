"""Means

The mean of a term over a row's sites is the integral of its function against a measure
(format-ceiling.md, Means). A measure is held as a sum of numbers times pieces. A piece has one
strand for each argument of the function, and is their product.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from ..algebra.arguments import Affine, AtPoint, Point
from ..algebra.integrals import Integration
from ..algebra.terms import NO_SHAPE, Monomial, Shape, Slot
from ..basics.bernstein import Span
from ..basics.intervals import Interval, Number, ends_of, times
from ..basics.numbers import ONE, ZERO
from .cell_polynomials import (
    Polynomial,
    added,
    area_beyond,
    area_of,
    backwards,
    bernstein_density,
    multiplied,
    shape_mean,
    shape_on_cell,
)
from .single_operations import Z, slope_of_shape
from .weights import Site


class Strand(NamedTuple):
    """An atom at the knot. With a power k, it is t^k dt on the cell after the knot instead. With a
    multiplier m, it is m(x) dx on all cells before the knot."""

    knot: int
    power: int | None = None
    multiplier: Shape | None = None


class Piece(NamedTuple):
    """On a cell that a diagonal crosses, it may keep to the triangle "under" or "over" that. On the
    "line" itself, the first strand gives the density, and the second only says which cell it is."""

    strands: tuple[Strand, ...]
    region: str = "whole"


Strands = list[tuple[Strand, Number]]
Pieces = Iterator[tuple[Piece, Number]]


def enclosed(x: Number) -> Number:
    """A formula for a number becomes a plain interval, so that long sums stay short."""
    return Interval(*ends_of(x)) if isinstance(x, Interval) else x


def pieces_of(*factors: Strands, region: str = "whole") -> Pieces:
    for choice in product(*factors):
        number: Number = ONE
        for _, factor in choice:
            number = times(number, factor)
        yield Piece(tuple(strand for strand, _ in choice), region), number


def density_on(cell: int, density: Polynomial) -> Strands:
    return [(Strand(cell, power), c) for power, c in enumerate(density)]


class Means:
    def __init__(self, knots: Sequence[Fraction]) -> None:
        self.knots = knots
        self.number_of_knot = {knot: i for i, knot in enumerate(knots)}
        self.known_weights: dict[tuple[Shape, Site], Polynomial] = {}
        self.known_means: dict[tuple[Shape, Site], Number] = {}

    def cell(self, i: int) -> Span:
        return Span(self.knots[i], self.knots[i + 1])

    def weight(self, shape: Shape, site: Site) -> Polynomial:
        """The shape times the density of its point. At a knot, it is the shape's value."""
        if (shape, site) not in self.known_weights:
            if site.is_knot():
                weight: Polynomial = [enclosed(shape.at(self.knots[site.first]).as_number())]
            else:
                density = bernstein_density(site.rank, site.degree)
                weight = multiplied(density, shape_on_cell(shape, self.cell(site.first)))
            self.known_weights[shape, site] = weight
        return self.known_weights[shape, site]

    def of_shape(self, shape: Shape, site: Site) -> Number:
        if site.is_knot():
            return self.weight(shape, site)[0]
        if (shape, site) not in self.known_means:
            density = bernstein_density(site.rank, site.degree)
            self.known_means[shape, site] = shape_mean(shape, self.cell(site.first), density)
        return self.known_means[shape, site]

    def against(self, multiplier: Shape, i: int) -> Polynomial:
        """multiplier(x) dx on cell i, as a density in t."""
        lo, hi = self.cell(i)
        return multiplied([hi - lo], shape_on_cell(multiplier, self.cell(i)))

    def of_function(self, monomial: Monomial, sites: Mapping[Point, Site]) -> Pieces:
        """The monomial has a function, and no points but the function's own."""
        shapes = dict(monomial.shapes)
        spreads = []
        for slot in monomial.unknown.slots if monomial.unknown else ():
            if isinstance(slot.argument, AtPoint):
                point = slot.argument.point
                spreads.append(Spread(self, slot, shapes.get(point, NO_SHAPE), sites[point]))
            elif isinstance(slot.argument, Affine):
                raise ArithmeticError("a function with an affine argument has no knots of its own")
            else:
                i = self.number_of_knot[slot.argument]
                spreads.append(Spread(self, slot, NO_SHAPE, Site(i, i)))
        moving = [each for each in spreads if isinstance(each.slot.argument, AtPoint)]
        if len(moving) > len(sites):
            return with_one_point(*spreads)
        return pieces_of(*(spread.mean() for spread in spreads))


class Spread(NamedTuple):
    """One slot of a function, times a shape, while their point is spread over a site."""

    means: Means
    slot: Slot
    shape: Shape
    site: Site

    def is_mirrored(self) -> bool:
        return isinstance(self.slot.argument, AtPoint) and self.slot.argument.is_mirrored

    def start(self) -> int:
        """The least knot that the argument reaches. The knots are symmetric about 1/2."""
        last_knot = len(self.means.knots) - 1
        return last_knot - self.site.last if self.is_mirrored() else self.site.first

    def weight(self) -> Polynomial:
        """On the argument's own cell."""
        weight = self.means.weight(self.shape, self.site)
        return backwards(weight) if self.is_mirrored() else weight

    def multiplier(self) -> Shape | None:
        """That of its integral, if it has one."""
        match self.slot.operations:
            case [Integration(multiplier)]:
                return multiplier
        return None

    def mean(self) -> Strands:
        if self.multiplier() is None:
            return self.on_site()
        return self.before(self.means.of_shape(self.shape, self.site)) + self.on_site()

    def before(self, number: Number) -> Strands:
        """An integral from 0 has all the cells before the site in it, wherever the point is."""
        multiplier = self.multiplier()
        return [] if multiplier is None else [(Strand(self.start(), None, multiplier), number)]

    def on_site(self) -> Strands:
        start, multiplier = self.start(), self.multiplier()
        if not self.slot.operations:
            if self.site.is_knot():
                return [(Strand(start), self.weight()[0])]
            return density_on(start, self.weight())
        if multiplier is None:
            return self.of_derivative()
        if self.site.is_knot():
            return []
        # f(x) is in the integral whenever the argument is beyond x.
        density = multiplied(area_beyond(self.weight()), self.means.against(multiplier, start))
        return density_on(start, density)

    def of_derivative(self) -> Strands:
        """The integral of w f' over the cell is w f between its ends, less the integral of w' f."""
        if self.site.is_knot():
            raise ArithmeticError("a derivative is taken at a knot")
        lo, hi = cell = self.means.cell(self.site.first)
        density = bernstein_density(self.site.rank, self.site.degree)
        at_lo = density[0] * enclosed(self.shape.at(lo).as_number())
        at_hi = backwards(density)[0] * enclosed(self.shape.at(hi).as_number())
        slope_of_density = [c * Fraction(k) for k, c in enumerate(density)][1:]
        slope = multiplied(slope_of_density, shape_on_cell(self.shape, cell))
        for shape, rest in slope_of_shape(self.shape).by_shape(Z).items():
            by_t = [enclosed(rest.as_number()) * (hi - lo)]
            slope = added(slope, multiplied(by_t, self.means.weight(shape, self.site)))
        if self.is_mirrored():
            at_lo, at_hi, slope = at_hi, at_lo, [-c for c in backwards(slope)]
        start = self.start()
        strands = [(Strand(start), -at_lo), (Strand(start + 1), at_hi)]
        strands += density_on(start, [-c for c in slope])
        return [(strand, number * (1 / (hi - lo))) for strand, number in strands]


def with_one_point(x: Spread, y: Spread) -> Pieces:
    """The mean of a function whose two arguments have the same point. Both have its one shape."""
    if x.site.is_knot():
        yield from pieces_of(x.mean(), y._replace(shape=NO_SHAPE).mean())
        return
    yield from pieces_of(x.before(ONE), y.mean())
    yield from pieces_of(x.on_site(), y.before(ONE))
    for region, along_x, along_y in on_diagonal_cell(x, y):
        strands = density_on(x.start(), along_x), density_on(y.start(), along_y)
        yield from pieces_of(*strands, region=region)


def on_diagonal_cell(x: Spread, y: Spread) -> list[tuple[str, Polynomial, Polynomial]]:
    """The part that lies in the cell which the two arguments cross together, as products."""
    rises = x.is_mirrored() == y.is_mirrored()
    if any(each.slot.operations and each.multiplier() is None for each in (x, y)):
        raise ArithmeticError("a derivative is taken on a diagonal")
    of_x, of_y = x.multiplier(), y.multiplier()
    if of_x is None and of_y is None:
        return [("line", x.weight(), [ONE])]
    m = x.means.against(of_x or NO_SHAPE, x.start())
    n = y.means.against(of_y or NO_SHAPE, y.start())
    if of_x is None:  # The integral runs up to the line.
        return [("under", x.weight(), n)]
    if of_y is None:  # It runs across to the line, and the left of a rising line is over it.
        return [("over" if rises else "under", m, y.weight())]
    # A place is in the double integral whenever both arguments are beyond it.
    beyond_x = multiplied(m, area_beyond(x.weight()))
    beyond_y = multiplied(n, area_beyond(y.weight()))
    if rises:
        return [("under", beyond_x, n), ("over", m, beyond_y)]
    # Under a falling line, one of the two is always beyond it. So "both" is their sum less "any".
    minus_any = multiplied(m, [-area_of(x.weight())])
    return [("under", added(beyond_x, minus_any), n), ("under", m, beyond_y)]


def on_cells(measure: Mapping[Piece, Number], axis: int, means: Means) -> dict[Piece, Number]:
    """The same measure, with no multiplier in its strands along this axis."""

    def with_strand(piece: Piece, strand: Strand) -> Piece:
        return piece._replace(strands=(*piece.strands[:axis], strand, *piece.strands[axis + 1 :]))

    result = {}
    by_rest: dict[tuple[Piece, Shape], dict[int, Number]] = {}
    for piece, number in measure.items():
        knot, _, multiplier = piece.strands[axis]
        if multiplier is None:
            result[piece] = number
        else:
            by_rest.setdefault((with_strand(piece, Strand(0)), multiplier), {})[knot] = number
    for (rest, multiplier), at_knots in by_rest.items():
        beyond: Number = ZERO  # the sum of the numbers at all the later knots
        for i in reversed(range(max(at_knots))):
            beyond = beyond + at_knots.get(i + 1, ZERO)
            roughly = enclosed(beyond)
            for strand, c in density_on(i, means.against(multiplier, i)):
                piece = with_strand(rest, strand)
                result[piece] = result.get(piece, ZERO) + roughly * c
    return result
