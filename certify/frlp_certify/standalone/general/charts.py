"""Charts

A chart gives each coordinate a range, whose ends are linear in the coordinates before it. With a
share for how far along its range each one lies, it is the image of a cube. So a slanted side of a
region is a face of that cube, and a slack that is 0 there has a share for a factor.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from ..basics.intervals import Number, lower_end, upper_end
from ..basics.numbers import ONE, ZERO
from ..basics.outcomes import BUDGET
from ..statement.expressions import reciprocal_of
from .models import Model, constant_model, model_between, model_sum

Linear = tuple[Number, ...]  # the slope along each coordinate, and last the offset


class Range(NamedTuple):
    axis: int
    lo: Linear
    hi: Linear
    is_backward: bool = False  # Then its share is 0 at `hi`.


Chart = tuple[Range, ...]


def linear_constant(x: Number, count: int) -> Linear:
    return (*[ZERO] * count, x)


def linear_coordinate(axis: int, count: int) -> Linear:
    return tuple(ONE if i == axis else ZERO for i in range(count + 1))


def linear_plus(a: Linear, multiple: Number, b: Linear) -> Linear:
    return tuple(x if y == 0 else x + multiple * y for x, y in zip(a, b, strict=True))


def linear_negative(a: Linear) -> Linear:
    return tuple(-x for x in a)


def is_zero_linear(a: Linear) -> bool:
    return all(x == 0 for x in a)


def charts_where(gap: Linear, charts: Iterable[Chart]) -> list[Chart]:
    """They cover the places of these charts at which gap >= 0, but for a set of measure zero."""
    return [part for chart in charts for part in parts_where(gap, chart)]


def parts_where(gap: Linear, chart: Chart) -> list[Chart]:
    """Along the last coordinate, the gap is >= 0 on all of the range, or from its zero on."""
    BUDGET.spend(100)
    if all(slope == 0 for slope in gap[:-1]):
        return [chart] if upper_end(gap[-1]) >= 0 else []
    outer, last = chart[:-1], chart[-1]
    slope = gap[last.axis]
    if slope == 0:
        return [(*part, last) for part in parts_where(gap, outer)]

    rest = tuple(ZERO if i == last.axis else x for i, x in enumerate(gap))
    zero = linear_plus(linear_constant(ZERO, len(gap) - 1), -reciprocal_of(slope), rest)
    at_lo, at_hi = linear_plus(rest, slope, last.lo), linear_plus(rest, slope, last.hi)
    # The share of a part is 0 at the old end, so that every end is sooner or later a face.
    if lower_end(slope) > 0:
        least, greatest, part_of_last = at_lo, at_hi, Range(last.axis, zero, last.hi, True)
    else:
        least, greatest, part_of_last = at_hi, at_lo, Range(last.axis, last.lo, zero, False)

    whole = [(*part, last) for part in parts_where(least, outer)]
    if is_zero_linear(least) or is_zero_linear(greatest):
        return whole
    crossed = charts_where(greatest, parts_where(linear_negative(least), outer))
    return whole + [(*part, part_of_last) for part in crossed]


def cube_charts(count: int, i: int, j: int) -> list[Chart]:
    """Two that cover a cube: where t[j] <= t[i], and where t[i] <= t[j].

    Each spreads the edge t[i] = t[j] = 0 over a face, so that t[i] + t[j] has a share for a factor.
    """
    zero, one = linear_constant(ZERO, count), linear_constant(ONE, count)
    return [
        (
            *(Range(axis, zero, one) for axis in range(count) if axis != lesser),
            Range(lesser, zero, linear_coordinate(greater, count)),
        )
        for lesser, greater in ((j, i), (i, j))
    ]


def coordinates_on(chart: Chart, shares: Sequence[Model]) -> list[Model]:
    coordinates = [constant_model(ZERO)] * len(chart)
    for axis, lo, hi, is_backward in chart:
        start, end = (hi, lo) if is_backward else (lo, hi)
        ends = linear_model(start, coordinates), linear_model(end, coordinates)
        coordinates[axis] = model_between(*ends, shares[axis])
    return coordinates


def linear_model(linear: Linear, coordinates: Sequence[Model]) -> Model:
    terms = tuple((slope, x) for slope, x in zip(linear, coordinates, strict=False) if slope != 0)
    return sum_of_multiples(linear[-1], terms) if terms else constant_model(linear[-1])


@lru_cache(2**12)
def sum_of_multiples(offset: Number, terms: tuple[tuple[Number, Model], ...]) -> Model:
    return model_sum([constant_model(offset), *(constant_model(slope) * x for slope, x in terms)])
