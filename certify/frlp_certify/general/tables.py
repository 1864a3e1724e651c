"""A given function, or one of its slopes, at arguments that are models.

Within one cell it is a polynomial in its arguments. Across cells it is its chord plus a deviation.
That is linear in each argument on each cell, so it is least and greatest at their corners.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from frlp_certify.general.base import Formula
from frlp_certify.general.models import Model
from frlp_certify.general.polynomials import Bounds
from frlp_models.base.rationals import to_flint
from frlp_models.functions.piecewise import PiecewiseLinear

Values = NDArray[np.object_]
Share = TypeVar("Share", Model, Formula)


class Span(NamedTuple):
    """The values of one argument on a box, and the cells that it is taken to meet."""

    lo: fmpq
    hi: fmpq
    first: int
    last: int


class Patch(NamedTuple):
    """Values on a grid, between which a function is linear in each argument.

    Where a slope jumps, the grid has the same place twice.
    """

    places: list[list[fmpq]]
    values: Values

    def chord(self, shares: Sequence[Share], zero: Share) -> Share:
        """Linear in each argument, through the values at the grid's outermost corners."""

        def through(values: Any, axis: int) -> Any:
            if axis == len(shares):
                return values
            start, end = self.places[axis][0], self.places[axis][-1]
            first, last = through(values[0], axis + 1), through(values[-1], axis + 1)
            if start == end:
                return first
            return (shares[axis] - start) * ((last - first) * (1 / (end - start))) + first

        return zero + through(self.values, 0)  # type: ignore[no-any-return]

    def deviation(self) -> Bounds:
        """The least and the greatest excess of the function over its chord."""
        chord = self.values
        for axis, places in enumerate(self.places):
            width = (places[-1] - places[0]) or 1
            weights = _along(axis, chord.ndim, [(x - places[0]) / width for x in places])
            first, last = chord.take([0], axis), chord.take([-1], axis)
            chord = first + (last - first) * weights
        excess = (self.values - chord).ravel().tolist()
        return min(excess), max(excess)


class Table:
    def __init__(self, name: str, function: PiecewiseLinear) -> None:
        self.name = name
        self.knots = [to_flint(knot) for knot in function.knots]
        values = np.array([to_flint(value) for value in function.flat_values], object)
        self._values = values.reshape([len(self.knots)] * function.arity)

    def span(self, lo: fmpq, hi: fmpq, beyond: tuple[bool, bool] = (False, False)) -> Span:
        """`beyond` says, for each end that is a knot, whether the cell past it counts too."""
        cells = len(self.knots) - 1
        first = (bisect_left if beyond[0] else bisect_right)(self.knots, lo) - 1
        last = (bisect_right if beyond[1] else bisect_left)(self.knots, hi) - 1
        first = min(max(first, 0), cells - 1)
        return Span(lo, hi, first, min(max(last, first), cells - 1))

    def values_between(self, ends: Sequence[Bounds], along: int | None) -> Bounds:
        """The least and the greatest value, or slope, at arguments with these bounds."""
        zero, one = self.knots[0], self.knots[-1]
        spans = [self.span(max(lo, zero), min(hi, one), (True, True)) for lo, hi in ends]
        values = self.patch(spans, along).values.ravel().tolist()
        return min(values), max(values)

    def patch(self, spans: Sequence[Span], along: int | None) -> Patch:
        """Of the function, or of its slope along an argument."""
        values = self._values[tuple(slice(span.first, span.last + 2) for span in spans)]
        grid = []
        for axis, span in enumerate(spans):
            places = self.knots[span.first : span.last + 2]
            if axis == along:
                widths = _along(axis, values.ndim, np.diff(np.array(places, object)))
                values = (np.diff(values, axis=axis) / widths).repeat(2, axis)
                places = [knot for knot in places for _ in range(2)][1:-1]
            elif span.first < span.last:
                values = _trimmed(values, axis, places, span)
            if span.first < span.last:
                places = [span.lo, *places[1:-1], span.hi]
            grid.append(places)
        return Patch(grid, values)


def _trimmed(values: Values, axis: int, places: Sequence[fmpq], span: Span) -> Values:
    """With the values at the span's ends in place of those at the outermost knots."""
    rows = np.moveaxis(values, axis, 0)
    trimmed = rows.copy()
    for end, inner, place in (0, 1, span.lo), (-1, -2, span.hi):
        weight = (place - places[end]) / (places[inner] - places[end])
        trimmed[end] = rows[end] + (rows[inner] - rows[end]) * weight
    return np.moveaxis(trimmed, 0, axis)


def _along(axis: int, dimension: int, numbers: Any) -> Values:
    return np.array(numbers, object).reshape([-1 if k == axis else 1 for k in range(dimension)])
