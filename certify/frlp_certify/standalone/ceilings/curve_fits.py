"""A curve on a cell

A curve is enclosed by the polynomial through five of its values, with an interval in the constant
for what that misses (format-ceiling.md, Known functions on a cell). Any polynomial would be sound:
only the bound on the error needs your attention. A curve's own mean is taken slice by slice.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from math import comb

from ..basics.bernstein import Span
from ..basics.intervals import INTERVAL_SCALE, Interval, Number
from ..basics.numbers import ONE
from ..basics.outcomes import BUDGET
from ..formulas.curves import Curve, composed, polynomial_curve, polynomial_product, polynomial_sum
from ..formulas.extents import extent_of
from ..formulas.series import Bracket, Series, bracket_of, bracket_scaled, series_sum
from ..formulas.surveys import INNER_PLACES, Slice, finite_values, sampled_sizes, slices_until

FIT_NODES = [Fraction(k, 6) for k in (0, 1, 3, 5, 6)]
SLICE_DEGREE = 12
SLICE_ERROR = Fraction(1, 2**50)  # of the curve's size
NARROWEST_SLICE = Fraction(1, 2**60)


@lru_cache(2**14)
def curve_on_cell(curve: Curve, cell: Span) -> list[Number]:
    places = (cell.lo + t * (cell.hi - cell.lo) for t in FIT_NODES)
    values = [finite_values(curve, Span(x, x)).lo.number for x in places]
    terms = (polynomial_product(polynomial_curve(v), one_at(k)) for k, v in enumerate(values))
    constant, *higher = fit = reduce(polynomial_sum, terms).numbers

    minus_fit = [bracket_of(extent_of(-c)) for c in fit]
    minus_fit += [(0, 0)] * (SLICE_DEGREE + 1 - len(minus_fit))
    error = max(largest_sum(each, Slice(cell, minus_fit)) for each in slices_on(curve, cell))
    return [Interval(constant - error, constant + error), *(Interval(c, c) for c in higher)]


def curve_mean(curve: Curve, cell: Span, weight: Sequence[Fraction]) -> Number:
    """The integral over 0 <= t <= 1 of the curve, times a polynomial in t that is >= 0.

    On each slice, u^n times the weight is >= 0. So the lowest coefficients give the least integral.
    """
    lo = hi = 0
    for each in slices_on(curve, cell):
        BUDGET.spend(10 * SLICE_DEGREE**2)
        overlap = overlap_of(each.span, cell)
        start, step = position_in(cell, overlap)
        in_u = composed(polynomial_curve(*weight), polynomial_curve(start, step)).numbers
        for n, term in enumerate(terms_on(each, overlap)):
            moment = step * sum(c / (n + k + 1) for k, c in enumerate(in_u))
            least, most = bracket_scaled(term, moment)
            lo, hi = lo + least, hi + most
    return Interval(Fraction(lo, INTERVAL_SCALE), Fraction(hi, INTERVAL_SCALE))


@lru_cache(8)
def one_at(k: int) -> Curve:
    """The polynomial that is 1 at this node, and 0 at the others."""
    node, others = FIT_NODES[k], FIT_NODES[:k] + FIT_NODES[k + 1 :]
    lines = (polynomial_curve(-x / (node - x), ONE / (node - x)) for x in others)
    return reduce(polynomial_product, lines)


def slices_on(curve: Curve, cell: Span) -> list[Slice]:
    """Those that cover the cell."""
    slices = fine_slices(curve)
    first = bisect_right(slices, cell.lo, key=lambda each: each.span.lo) - 1
    return slices[first : bisect_left(slices, cell.hi, key=lambda each: each.span.lo)]


@lru_cache(2**8)
def fine_slices(curve: Curve) -> list[Slice]:
    error = max(sampled_sizes(curve, INNER_PLACES), default=ONE) * SLICE_ERROR

    def is_fine(each: Slice) -> bool:
        width = each.span.hi - each.span.lo
        return width < NARROWEST_SLICE or each.is_within(error * width)

    return slices_until(curve, SLICE_DEGREE, is_fine)


def largest_sum(a: Slice, b: Slice) -> Fraction:
    """At least the size of their sum where both spans overlap, by its Bernstein coefficients."""
    BUDGET.spend(10 * SLICE_DEGREE**2)
    overlap = overlap_of(a.span, b.span)
    total = series_sum(terms_on(a, overlap), terms_on(b, overlap))
    largest = 0
    for j in range(SLICE_DEGREE + 1):
        shares = [bracket_scaled(total[k], bernstein_share(j, k)) for k in range(j + 1)]
        largest = max(largest, -sum(lo for lo, _ in shares), sum(hi for _, hi in shares))
    return Fraction(largest, INTERVAL_SCALE)


@lru_cache(2**8)
def bernstein_share(j: int, k: int) -> Fraction:
    """Coefficient j of t^k."""
    return Fraction(comb(j, k), comb(SLICE_DEGREE, k))


def overlap_of(a: Span, b: Span) -> Span:
    return Span(max(a.lo, b.lo), min(a.hi, b.hi))


def position_in(whole: Span, part: Span) -> tuple[Fraction, Fraction]:
    """Where the part starts, and how long it is, if the whole runs from 0 to 1."""
    width = whole.hi - whole.lo
    return (part.lo - whole.lo) / width, (part.hi - part.lo) / width


def terms_on(whole: Slice, part: Span) -> Series:
    """The slice in the variable of a part of its span, by Horner's rule."""
    start, step = position_in(whole.span, part)
    terms: Series = []
    for term in reversed(whole.terms):
        times_start = [bracket_scaled(each, start) for each in terms]
        times_step = [bracket_scaled(each, step) for each in terms]
        terms = series_sum([*times_start, (0, 0)], [term, *times_step])
    zeros: list[Bracket] = [(0, 0)] * (SLICE_DEGREE + 1 - len(terms))
    return [*terms, *zeros]
