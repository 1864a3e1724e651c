"""From a solver's floats to exact functions with their declared shapes. Nothing here is trusted."""

from fractions import Fraction
from itertools import accumulate

import numpy as np

from frlp_certify.core.intervals import Floats
from frlp_models.algebra.constants import enclose
from frlp_models.algebra.forms import ZERO
from frlp_models.base.exact import round_down, round_up
from frlp_models.functions.grid import Grid
from frlp_models.functions.piecewise import PiecewiseLinear, from_flat_values
from frlp_models.statement.lemma import FunctionSpec, Range
from frlp_models.statement.linear_lemma import LinearLemma

PLACES = 13  # decimals kept of a value or a slope
CLAIM_PLACES = 10
Ends = tuple[Fraction | None, Fraction | None]


def rounded(value: float, ends: Ends = (None, None)) -> Fraction:
    """A decimal between the ends. Near an end it is that end, as the solver meant."""
    exact = Fraction(round(float(value) * 10**PLACES), 10**PLACES)
    for end, side in zip(ends, (1, -1), strict=True):
        if end is not None and side * (exact - end) * 10 ** (PLACES - 2) <= 1:
            return end
    return exact


def inner_range(statement: LinearLemma, ends: Range) -> Ends:
    """Rational ends that lie within the declared ones."""
    lo, hi = (None if form is None else enclose(form) for form in statement.range_forms(ends))
    return (
        lo and (lo[1] if lo[0] == lo[1] else round_up(lo[1], PLACES)),
        hi and (hi[0] if hi[0] == hi[1] else round_down(hi[0], PLACES)),
    )


def slope_range(statement: LinearLemma, spec: FunctionSpec, axis: int) -> Ends:
    """From the declared slopes and the direction together."""
    direction = statement.directions(spec)[axis]
    lo, hi = inner_range(statement, spec.slope_per_share(axis))
    lo = max(lo or ZERO, ZERO) if direction > 0 else lo
    hi = min(hi or ZERO, ZERO) if direction < 0 else hi
    return lo, hi


def rounded_function(
    statement: LinearLemma, spec: FunctionSpec, grid: Grid, values: Floats
) -> PiecewiseLinear:
    """The values are those at the grid's knots."""
    if spec.arity == 1:
        return rounded_polyline(statement, spec, grid, values)
    for axis, direction in enumerate(statement.directions(spec)):
        if direction:
            values = direction * np.maximum.accumulate(direction * values, axis=axis)
    bounds = inner_range(statement, spec.bounds)
    return from_flat_values(grid, spec.arity, (rounded(value, bounds) for value in values.flat))


def rounded_polyline(
    statement: LinearLemma, spec: FunctionSpec, grid: Grid, values: Floats
) -> PiecewiseLinear:
    """It rounds the slopes and not the values, since the shapes are conditions on the slopes."""
    widths = grid.widths
    lo, hi = slope_range(statement, spec, 0)
    float_slopes = np.diff(values) * [float(1 / width) for width in widths]
    slopes = [rounded(slope, (lo, hi)) for slope in float_slopes.tolist()]
    if spec.convex:
        slopes = list(accumulate(slopes, max))
    if spec.concave:
        slopes = list(accumulate(slopes, min))
    start = rounded(values[0], inner_range(statement, spec.bounds))
    rises = (slope * width for slope, width in zip(slopes, widths, strict=True))
    return PiecewiseLinear(grid.knots, tuple(accumulate(rises, initial=start)))
