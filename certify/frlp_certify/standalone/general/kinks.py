"""Given functions, minima and maxima of models

Within one cell a given function is a polynomial in its arguments, and adds no error. Over several
cells it is a chord, plus an error. So is a minimum whose options cross.

If a gap is *assumed* to be >= 0, and a kink lies where that gap is 0, the piece on that side is
taken all over the cube. That is another function, which is equal where the assumption is true.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property, reduce
from itertools import product
from math import prod
from operator import sub

from ..basics.bernstein import Index, Span
from ..basics.intervals import Number
from ..basics.numbers import ONE, ZERO
from ..basics.outcomes import BUDGET
from ..formulas.extents import Extent, between
from ..functions.polylines import cell_holding
from .exact import rational_ratio
from .models import (
    NO_SHARES,
    Doubt,
    Kink,
    Model,
    Undefined,
    constant_model,
    model_sum,
    rough_model,
    settled,
)
from .smooth import model_quotient
from .zeros import sharpened

MOST_VERTICES = 5000


def side_of(gap: Model, assumed: Number | None) -> Fraction:
    """Its sign is that of the gap, if that is a multiple of the assumed one. Otherwise it is 0."""
    if assumed is None or (value := gap.exact()) is None:
        return ZERO
    return rational_ratio(value, assumed) or ZERO


class Scale:
    """One argument of a given function: its domain, and the knots as shares of that."""

    def __init__(self, start: Model, end: Model, knots: Sequence[Fraction], title: str) -> None:
        self.start = start
        self.width = end - start
        self.is_unit = start.span == between(ZERO, ZERO) and end.span == between(ONE, ONE)
        self.knots = knots
        self.title = title

    def share_of(self, x: Model) -> Model:
        return x if self.is_unit else model_quotient(x - self.start, self.width, NO_SHARES)

    def span_of(self, share: Model) -> Span:
        """It holds the share's values. This returns only if they lie in [0, 1]."""
        values = share.span
        if values.hi.sign < 0 or values.lo > between(ONE, ONE).lo:
            raise Undefined(f"an argument of {self.title} is outside its domain", share)
        if values.is_finite:
            lo, hi = values.lo.number, values.hi.number
            # Rounding hides that an argument starts at a knot, and keeps to one side of it.
            for knot in self.knots_at_corner(share):
                gap = sharpened(share - constant_model(knot), NO_SHARES).span
                lo = max(lo, knot) if gap.lo.sign >= 0 else lo
                hi = min(hi, knot) if gap.hi.sign <= 0 else hi
            if lo >= 0 and hi <= 1:
                return Span(lo, hi)
        raise Doubt(f"an argument of {self.title} may leave its domain", share)

    def knots_at_corner(self, share: Model) -> Sequence[Fraction]:
        if share.taylor.is_exact:
            return []
        lo, hi = (end.number for end in share.taylor.coefficient(()))
        return self.knots[bisect_left(self.knots, lo) : bisect_right(self.knots, hi)][:1]

    def narrowed(self, span: Span, x: Model, assumed: Number | None) -> Span:
        """The side of its one inner knot on which the argument is assumed to lie."""
        first, beyond = bisect_right(self.knots, span.lo), bisect_left(self.knots, span.hi)
        if assumed is None or beyond != first + 1:
            return span
        side, knot = side_of(x - self.places[first], assumed), self.knots[first]
        return Span(knot if side > 0 else span.lo, knot if side < 0 else span.hi)

    def stations(self, span: Span) -> Sequence[Fraction]:
        """They cover the span, and no knot lies between two neighbours."""
        if inside := self.knots[
            bisect_right(self.knots, span.lo) : bisect_left(self.knots, span.hi)
        ]:
            return [span.lo, *inside, span.hi]
        cell = cell_holding(span.lo, self.knots)
        return self.knots[cell : cell + 2]

    def cells_for_slope(self, share: Model) -> range:
        """Those that it meets. One that it only touches, on the cube's boundary, is left out."""
        (lo, hi), knots = self.span_of(share), self.knots
        first, last = max(bisect_left(knots, lo) - 1, 0), cell_holding(hi, knots)
        if first < last and is_above_inside(share, constant_model(knots[first + 1])):
            first += 1
        if first < last and is_above_inside(constant_model(knots[last]), share):
            last -= 1
        return range(first, last + 1)

    @cached_property
    def places(self) -> Sequence[Model]:
        return [self.start + self.width * constant_model(knot) for knot in self.knots]

    def kink(self, x: Model, span: Span) -> Kink:
        first, beyond = bisect_right(self.knots, span.lo), bisect_left(self.knots, span.hi)
        return Kink(x, self.places[first:beyond])


def is_above_inside(a: Model, b: Model) -> bool:
    """True only if a > b in the open cube. A lead is > 0 there."""
    return settled(a - b).taylor.is_positive_inside()


class GivenFunction:
    def __init__(self, scales: Sequence[Scale], values: Mapping[Index, Fraction]) -> None:
        self.scales = scales
        self.values = values

    def value(self, arguments: Sequence[Model], assumed: Number | None = None) -> Model:
        """The chord agrees with the function at the corners of a box that holds the arguments.

        Between stations both are linear in each argument. So their difference is most extreme at
        stations, and so is the function.
        """
        shares = [scale.share_of(x) for scale, x in zip(self.scales, arguments, strict=True)]
        whole = [scale.span_of(share) for scale, share in zip(self.scales, shares, strict=True)]
        each_axis = zip(self.scales, whole, arguments, strict=True)
        spans = [scale.narrowed(span, x, assumed) for scale, span, x in each_axis]
        stations = [scale.stations(span) for scale, span in zip(self.scales, spans, strict=True)]
        widest = max(range(len(stations)), key=lambda axis: len(stations[axis]))
        if prod(map(len, stations)) > MOST_VERTICES:
            raise Doubt("a box meets too many cells", arguments[widest])

        knots = [scale.knots for scale in self.scales]
        ends = [[each[0], each[-1]] for each in stations]
        at_corners = values_on_grid(self.values, knots, ends)
        model, heights = chord_model(at_corners, ends, shares), at_corners
        if len(stations[widest]) > 2:
            corners = dict(zip(product((0, 1), repeat=len(ends)), at_corners, strict=True))
            heights = values_on_grid(self.values, knots, stations)
            errors = list(map(sub, heights, values_on_grid(corners, ends, stations)))
            kink = self.scales[widest].kink(arguments[widest], spans[widest])
            model += rough_model(between(min(errors), max(errors)), arguments, kink)
        return model.within(between(min(heights), max(heights))) if spans == whole else model

    def slope(self, axis: int, arguments: Sequence[Model], assumed: Number | None) -> Model:
        """On a cell, it is the rise from one knot to the next, over the run."""
        scale, x = self.scales[axis], arguments[axis]

        def on_cell(cell: int) -> Model:
            start, end = scale.places[cell : cell + 2]
            before, after = arguments[:axis], arguments[axis + 1 :]
            rise = self.value([*before, end, *after]) - self.value([*before, start, *after])
            return model_quotient(rise, end - start, NO_SHARES)

        cells = scale.cells_for_slope(scale.share_of(x))
        if len(cells) == 1:
            return on_cell(cells[0])
        if len(cells) == 2 and (side := side_of(x - scale.places[cells[1]], assumed)):
            return on_cell(cells[1] if side > 0 else cells[0])
        slopes = reduce(Extent.hull, (on_cell(cell).span for cell in cells))
        return rough_model(slopes, arguments, Kink(x, scale.places[cells.start + 1 : cells.stop]))


def values_on_grid(
    values: Mapping[Index, Fraction],
    knots: Sequence[Sequence[Fraction]],
    places: Sequence[Sequence[Fraction]],
    index: Index = (),
) -> list[Fraction]:
    """Of a table, at all combinations of the places. The first arguments are at knots `index`."""
    axis = len(index)
    if axis == len(knots):
        return [values[index]]
    result = []
    for x in places[axis]:
        BUDGET.spend(100)
        cell = cell_holding(x, knots[axis])
        start, end = knots[axis][cell : cell + 2]
        row = values_on_grid(values, knots, places, (*index, cell))
        if x != start:
            along = (x - start) / (end - start)
            next_row = values_on_grid(values, knots, places, (*index, cell + 1))
            row = [a + (b - a) * along for a, b in zip(row, next_row, strict=True)]
        result += row
    return result


def chord_model(
    at_corners: Sequence[Fraction], ends: Sequence[Sequence[Fraction]], shares: Sequence[Model]
) -> Model:
    """It is linear in each of the shares, and has these values where they are at their ends."""
    if not shares:
        return constant_model(at_corners[0])
    (start, end), half = ends[0], len(at_corners) // 2
    pairs = list(zip(at_corners[:half], at_corners[half:], strict=True))
    slopes = [(b - a) / (end - start) for a, b in pairs]
    at_zero = [a - slope * start for (a, _), slope in zip(pairs, slopes, strict=True)]
    offset, slope = (chord_model(each, ends[1:], shares[1:]) for each in (at_zero, slopes))
    return offset + slope * shares[0]


def lesser_model(a: Model, b: Model, assumed: Number | None) -> Model:
    """A mixture m a + (1 - m) b exceeds the lesser by m (a - b), or by (1 - m) (b - a)."""
    gap = sharpened(a - b, NO_SHARES)
    if gap.span.lo.sign >= 0:
        return b
    if gap.span.hi.sign <= 0:
        return a
    if side := side_of(gap, assumed):
        return b if side > 0 else a
    values, kink = lesser_extent(a.span, b.span), Kink(gap, [constant_model(ZERO)])
    if not gap.span.is_finite:
        return rough_model(values, [a, b], kink)
    lo, hi = gap.span.lo.number, gap.span.hi.number
    m = lo / (lo - hi)  # Then m hi and (1 - m) (-lo) are equal.
    error = rough_model(between(-m * hi, ZERO), [gap], kink)
    return model_sum([constant_model(m) * a, constant_model(1 - m) * b, error]).within(values)


def lesser_extent(a: Extent, b: Extent) -> Extent:
    return Extent(min(a.lo, b.lo), min(a.hi, b.hi))
