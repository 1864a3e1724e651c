"""Means at affine arguments

A function with an argument such as p/2 or p + q has knots of its own. The measure of the points is
carried over to the argument, where it is a polynomial on each of those cells (format-affine.md).

A density is written as a sum of *ramps*. The ramp of order m at a is (x - a)^(m - 1) / (m - 1)!
beyond a, and 0 before. That of order 0 is an atom. If x and y are spread independently by two
ramps, then x + y is spread by the ramp whose order and place are the sums of theirs.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import product
from math import factorial, perm

from ..algebra.arguments import Argument, AtPoint, Point, offset_of, slopes_in
from ..algebra.terms import NO_SHAPE, Monomial, Shape, Slot
from ..basics.bernstein import Span
from ..basics.intervals import Number, times
from ..basics.numbers import ONE, ZERO
from ..basics.outcomes import BUDGET, Refuted
from .cell_polynomials import Polynomial, added, area_beyond, area_of, multiplied, power_on_cell
from .means import Means, Pieces, Spread, Strand, Strands, density_on, pieces_of
from .weights import Site

Ramps = Mapping[tuple[Fraction, int], Fraction]  # the multiple of each, by its place and its order
Runs = tuple[
    tuple[Fraction, int], ...
]  # for each (run, k), x is run * t, and t is spread by t^k dt


class Images:
    def __init__(self, of_sites: Means, knots: Sequence[Fraction]) -> None:
        self.of_sites = of_sites
        self.own = Means(knots)

    def of_function(self, monomial: Monomial, sites: Mapping[Point, Site]) -> Pieces:
        """As that of `Means`. No two of the function's arguments share a point."""
        slots = monomial.unknown.slots if monomial.unknown else ()
        return pieces_of(*(self.of_slot(slot, dict(monomial.shapes), sites) for slot in slots))

    def of_slot(
        self, slot: Slot, shapes: Mapping[Point, Shape], sites: Mapping[Point, Site]
    ) -> Strands:
        """A derivative is one along the argument's first point, over that point's slope."""
        measures = []
        for k, (point, slope) in enumerate(sorted(slopes_in(slot.argument).items())):
            spread = Spread(
                self.of_sites, Slot(AtPoint(point)), shapes.get(point, NO_SHAPE), sites[point]
            )
            if slot.may_jump() and k == 0:
                measures.append([(strand, c * (1 / slope)) for strand, c in spread.of_derivative()])
            else:
                measures.append(spread.mean())
        atoms: dict[int, Number] = defaultdict(Fraction)
        densities: dict[int, Polynomial] = defaultdict(list)
        for piece, number in pieces_of(*measures):
            origin, runs = self.origin_and_runs(slot.argument, piece.strands)
            corners = (sum(ends, origin) for ends in product(*((ZERO, run) for run, _ in runs)))
            numbers = [self.own.number_of_knot.get(corner, -1) for corner in corners]
            if min(numbers) < 0:
                raise Refuted("a row takes a function at a place that is not one of its knots")
            if not runs:
                atoms[numbers[0]] = atoms[numbers[0]] + number
            for i in range(min(numbers), max(numbers)):
                lo, hi = self.own.cell(i)
                exact = density_of_sum(runs, Span(lo - origin, hi - origin))
                densities[i] = added(densities[i], [times(number, c) for c in exact])
        multiplier = Spread(self.own, slot, NO_SHAPE, Site(0, 0)).multiplier()
        return self.strands_of(atoms, densities, multiplier)

    def origin_and_runs(self, x: Argument, strands: Sequence[Strand]) -> tuple[Fraction, Runs]:
        """With a strand for each of its points, x is the origin plus the runs."""
        origin, runs = offset_of(x), []
        for (_, slope), (i, power, _) in zip(sorted(slopes_in(x).items()), strands, strict=True):
            origin += slope * self.of_sites.knots[i]
            if power is not None:
                lo, hi = self.of_sites.cell(i)
                runs.append((slope * (hi - lo), power))
        return origin, tuple(runs)

    def strands_of(
        self,
        atoms: Mapping[int, Number],
        densities: Mapping[int, Polynomial],
        multiplier: Shape | None,
    ) -> Strands:
        """With a multiplier, f(x) is in the integral whenever the argument is beyond x."""
        strands: Strands = [(Strand(i, None, multiplier), mass) for i, mass in atoms.items()]
        for i, density in densities.items():
            if multiplier is not None:
                strands.append((Strand(i, None, multiplier), area_of(density)))
                density = multiplied(area_beyond(density), self.own.against(multiplier, i))
            strands += density_on(i, density)
        return strands


@lru_cache(2**14)
def density_of_sum(runs: Runs, cell: Span) -> Polynomial:
    """In the t of a cell that has no ramp's place inside it."""
    density: Polynomial = []
    for (place, order), multiple in ramps_of(runs).items():
        BUDGET.spend(100 * order)
        if place <= cell.lo:
            power = power_on_cell(order - 1, Span(cell.lo - place, cell.hi - place))
            factor = multiple * (cell.hi - cell.lo) / factorial(order - 1)
            density = added(density, [factor * c for c in power])
    return density


@lru_cache(2**10)
def ramps_of(runs: Runs) -> Ramps:
    """One run has the density x^k / run^(k + 1), switched on at 0 and off at the run's end.

    For a negative run, both the sign and the switches are the other way round.
    """
    if not runs:
        return {(ZERO, 0): ONE}
    (run, k), rest = runs[0], ramps_of(runs[1:])
    on = [(ZERO, k + 1, factorial(k) / run ** (k + 1))]
    off = [(run, j + 1, -perm(k, j) / run ** (j + 1)) for j in range(k + 1)]
    BUDGET.spend(100 * len(rest) * len(off))
    ramps: dict[tuple[Fraction, int], Fraction] = defaultdict(Fraction)
    for (place, order, a), ((other_place, other_order), b) in product(on + off, rest.items()):
        ramps[place + other_place, order + other_order] += a * b
    return ramps
