"""From knots and values in the user's coordinates to a function on a declared domain.

Ends that are rational keep the function exactly. At an irrational end, all knots move together by
about the rounding of a float, which keeps its bounds, its direction and its convexity.
"""

from collections.abc import Callable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Any

from frlp_models.base import limits
from frlp_models.base.errors import InputError
from frlp_models.base.exact import exact_text, quoted
from frlp_models.functions.axes import Axis, End
from frlp_models.functions.grid import Grid
from frlp_models.functions.on_domain import UserFunction, on_axes
from frlp_models.functions.piecewise import from_flat_values

# Of the domain's width. Adding up 100,000 equal steps in floats misses its end by far less.
_FLOAT_DRIFT = Fraction(1, 10**10)
_FLOAT_ROUNDING = Fraction(1, 10**15)  # of a number's size
_SIMPLE_DENOMINATOR = 10**6
_DIGITS = 20  # of the number that stands for an irrational end

Knots = Sequence[Fraction]


class Uncovered(InputError):
    """The outermost knot along an axis does not suit the domain."""

    def __init__(self, message: str, axis: int, knot: Fraction) -> None:
        super().__init__(message)
        self.axis, self.knot = axis, knot


class Outside(Uncovered):
    """It lies beyond the domain."""


def fitted(
    name: str,
    knots: Sequence[Knots],
    values: Sequence[Fraction],
    axes: tuple[Axis, ...],
    note: Callable[[str], None],
    last_slope: Fraction | None = None,
) -> UserFunction:
    """There are knots for each argument, and in `values` the last argument changes fastest."""
    axes = _ending_with(knots, axes)
    last_slope = _last_slope(name, values, axes, last_slope)
    notes: dict[str, None] = {}  # several arguments may give the same
    shares = [
        _shares(name, along, axis, number, notes.setdefault)
        for number, (along, axis) in enumerate(zip(knots, axes, strict=True))
    ]
    for text in notes:
        note(text)
    grid = Grid.through(share for along in shares for share in along if 0 < share < 1)
    limits.check_cells(grid.cells, len(axes))
    if any(along != grid.knots for along in shares):
        values = _resampled(values, shares, grid)
    return on_axes(from_flat_values(grid, len(axes), values), axes, last_slope)


def flat_values(values: Any, knots: Sequence[Knots]) -> list[Fraction]:
    """From tuples within tuples, which must have an entry for each knot."""
    level = [values]
    for along in knots:
        if not all(isinstance(row, tuple) and len(row) == len(along) for row in level):
            counts = " by ".join(str(len(each)) for each in knots)
            raise InputError(f"there are {counts} knots, and there must be as many values")
        level = [item for row in level for item in row]
    if any(isinstance(value, tuple) for value in level):
        raise InputError(f"its values are nested more than {len(knots)} deep")
    return level


def check_covered(name: str, knots: Sequence[Knots], axes: tuple[Axis, ...]) -> None:
    for number, (along, axis) in enumerate(zip(knots, _ending_with(knots, axes), strict=True)):
        _shares(name, along, axis, number, lambda text: None)


def own_axis(knots: Knots) -> Axis:
    """For a function whose domain nothing declares: from its first knot to its last."""
    if len(knots) < 2 or knots[0] >= knots[-1]:
        raise InputError("a function needs at least two knots, in rising order")
    is_unit = abs(knots[0]) <= _FLOAT_DRIFT and abs(knots[-1] - 1) <= _FLOAT_DRIFT
    return Axis.between(Fraction(0), Fraction(1)) if is_unit else Axis.between(knots[0], knots[-1])


def _ending_with(knots: Sequence[Knots], axes: tuple[Axis, ...]) -> tuple[Axis, ...]:
    """A half-line is cut where its knots end."""
    pairs = list(zip(knots, axes, strict=True))
    if any(axis.is_endless and along[-1] <= axis.lo.value for along, axis in pairs):
        raise InputError("a function on a half-line needs a knot beyond its start")
    return tuple(axis.ending_at(along[-1]) for along, axis in pairs)


def _last_slope(
    name: str, values: Sequence[Fraction], axes: tuple[Axis, ...], given: Fraction | None
) -> Fraction:
    """It need not be given if the last cell is flat, as there is then only one way to go on."""
    if len(axes) > 1 or not axes[0].is_endless:
        if given:
            raise InputError(
                f"{quoted(name)} has a last slope, as only a function of one argument on a "
                "half-line may"
            )
        return Fraction(0)
    if given is None and values[-1] != values[-2]:
        raise InputError(
            f"{quoted(name)} stops at {axes[0].hi}, and lives on {axes[0]}: give the slope with "
            'which it goes on, in a row with "last slope" for x, or as (knots, values, slope)'
        )
    return given or Fraction(0)


def _shares(
    name: str, knots: Knots, axis: Axis, number: int, note: Callable[[str], object]
) -> tuple[Fraction, ...]:
    """They run from 0 to 1, or from just beyond an irrational end."""
    for left, right in pairwise(knots):
        if left >= right:
            raise InputError(f"the knots must increase, but {right} follows {left}")
    rounding = _FLOAT_ROUNDING * max(abs(axis.lo.value), abs(axis.hi.value))
    drift = max(_FLOAT_DRIFT * axis.width, rounding)
    knots, ends = list(knots), []
    for index, end, inward, which in (0, axis.lo, 1, "first"), (-1, axis.hi, -1, "last"):
        knot, inner = knots[index], knots[1:] if index == 0 else knots[:-1]
        is_near = abs(knot - end.value) <= drift
        is_the_end = is_near and all(abs(other - end.value) > drift for other in inner)
        covers = inward * (knot - end.value) < 0 and all(
            inward * (x - end.value) > 0 for x in inner
        )
        if knot == end.value or is_the_end:
            if knot != end.value:
                note(f"the {which} knot of {quoted(name)}, {exact_text(knot)}, was taken for {end}")
            knots[index] = knot if end.formula else end.value
            ends.append(knots[index])
        elif end.formula and covers:
            note(f"{quoted(name)} was cut off at {end}, where its domain ends")
            ends.append(_just_inside(end, inward))
        else:
            raise _uncovered(name, knot, end, axis, number)
    shares = tuple((knot - ends[0]) / (ends[1] - ends[0]) for knot in knots)
    if axis.is_rational:
        return shares
    # Knots that frlp wrote are rounded from simple shares, such as i/n.
    simple = tuple(share.limit_denominator(_SIMPLE_DENOMINATOR) for share in shares)
    errors = (abs(a - b) * axis.width for a, b in zip(shares, simple, strict=True))
    return simple if max(errors) <= rounding and len(set(simple)) == len(simple) else shares


def _just_inside(end: End, inward: int) -> Fraction:
    context = Context(_DIGITS, ROUND_CEILING if inward > 0 else ROUND_FLOOR)
    return Fraction(context.divide(*map(Decimal, end.value.as_integer_ratio())))


def _uncovered(name: str, knot: Fraction, end: End, axis: Axis, number: int) -> Uncovered:
    if not axis.lo.value <= knot <= axis.hi.value:
        return Outside(f"the knot {exact_text(knot)} is outside {axis}", number, knot)
    wanted = f"{end}, which is {float(end.value)!r}, or just beyond" if end.formula else end
    cause = f"{quoted(name)} stops at {exact_text(knot)}, and needs a value at {wanted}"
    return Uncovered(cause, number, knot)


def _resampled(values: Sequence[Fraction], shares: Sequence[Knots], grid: Grid) -> list[Fraction]:
    """The same function, exactly, with the grid's knots along every axis."""
    import numpy as np

    from frlp_models.functions.resampling import resampled_along

    table = np.array(values, object).reshape([len(along) for along in shares])
    for axis, along in enumerate(shares):
        table = resampled_along(axis, table, np.array(along, object), np.array(grid.knots, object))
    return list(table.flat)
