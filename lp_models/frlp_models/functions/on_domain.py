"""A piecewise linear function in the user's own coordinates.

Solvers and provers take a `PiecewiseLinear`, whose arguments are shares of their domains. This is
another type, so that neither can be taken for the other.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import Any

from frlp_models.base.display import Displayed
from frlp_models.base.exact import exact_text
from frlp_models.functions.axes import UNIT_AXIS, Axis, Place
from frlp_models.functions.grid import Grid
from frlp_models.functions.piecewise import Nested, PiecewiseLinear, from_flat_values
from frlp_models.functions.places import check_are_numbers

_FINEST_SHARE = 10**15  # the denominator to which an irrational one is rounded


@dataclass(frozen=True, repr=False)
class OnDomain(Displayed):
    """A function whose domain is not [0, 1]. It is linear in each argument between its knots.

    Its knots are exact, unless an end of the domain is irrational. They are then the nearest
    floats, and knot i lies exactly `shares[i]` of the way along the domain.

    On a half-line, it goes on from its last knot in a straight line, with the slope `last_slope`.
    With several arguments that is 0.
    """

    in_shares: PiecewiseLinear
    axes: tuple[Axis, ...]
    last_slope: Fraction = Fraction(0)

    def __repr__(self) -> str:
        domain = " x ".join(map(str, self.axes))
        text = repr(self.in_shares).replace(":", f" on {domain}:", 1)
        return f"{text[:-1]}, {self.tail_text()}>" if self.is_endless else text

    @property
    def is_endless(self) -> bool:
        return any(axis.is_endless for axis in self.axes)

    def tail_text(self) -> str:
        """What it does beyond its knots."""
        ends = (f"{x} = {a.hi}" for x, a in zip("xyz", self.axes, strict=False) if a.is_endless)
        how = f"with slope {exact_text(self.last_slope)}" if self.last_slope else "constant"
        return f"{how} beyond {' and '.join(ends)}"

    def ending_at(self, end: Fraction) -> "OnDomain":
        """With the knots of its half-lines ending there. Any that lie beyond are lost."""
        axes = tuple(axis.ending_at(end) for axis in self.axes)
        if axes == self.axes:
            return self
        stretches = [new.width / old.width for new, old in zip(axes, self.axes, strict=True)]
        if not all(axis.is_rational for axis in axes):
            stretches = [stretch.limit_denominator(_FINEST_SHARE) for stretch in stretches]
        moved = (share / stretch for stretch in stretches for share in self.shares)
        grid = Grid.through(share for share in moved if share < 1)
        along: list[list[Fraction]] = [[x * stretch for x in grid.knots] for stretch in stretches]
        values = (
            self.in_shares(*(min(share, Fraction(1)) for share in point))
            + self.last_slope * self.axes[0].width * max(point[0] - 1, Fraction(0))
            for point in product(*along)
        )
        return replace(self, in_shares=from_flat_values(grid, self.arity, values), axes=axes)

    @property
    def arity(self) -> int:
        return self.in_shares.arity

    @property
    def shares(self) -> tuple[Fraction, ...]:
        return self.in_shares.knots

    @cached_property
    def knots(self) -> tuple[Any, ...]:
        """Those of every argument. If their domains differ, a tuple of knots for each."""
        if len(set(self.axes)) == 1:
            return self.knots_along(0)
        return tuple(map(self.knots_along, range(self.arity)))

    @property
    def values(self) -> Nested:
        """`values[i]` is the value at knot i, `values[i][j]` that at knots i and j, and so on."""
        return self.in_shares.values

    @property
    def flat_values(self) -> tuple[Fraction, ...]:
        return self.in_shares.flat_values

    def knots_along(self, axis: int) -> tuple[Place, ...]:
        return tuple(map(self.axes[axis].place, self.shares))

    def __call__(self, *point: Any) -> Any:
        """Exact if the point and the domain are. Arrays and lists give an array of floats."""
        if len(point) != self.arity:
            raise TypeError(f"the function takes {self.arity} argument(s), not {len(point)}")
        check_are_numbers(point)
        pairs = zip(self.axes, point, strict=True)
        if any(hasattr(place, "__len__") for place in point):
            import numpy as np

            arrays = [(axis, np.asarray(x, float)) for axis, x in pairs]
            near = [x.clip(max=a.float_ends[1]) if a.is_endless else x for a, x in arrays]
            rise = float(self.last_slope) * (arrays[0][1] - near[0]) if self.last_slope else 0
            return self.in_shares(*map(Axis.float_shares, self.axes, near)) + rise
        before: list[Any] = [min(x, a.hi.value) if a.is_endless else x for a, x in pairs]
        shares: list[Any] = list(map(Axis.share, self.axes, before))
        value = self.in_shares(*shares)
        return value + self.last_slope * (point[0] - before[0]) if self.last_slope else value

    def items(self) -> Iterator[tuple[tuple[Place, ...], Fraction]]:
        """Each point whose coordinates are knots, with the value there."""
        points = product(*map(self.knots_along, range(self.arity)))
        return zip(points, self.flat_values, strict=True)

    def slopes(self) -> list[Place]:
        """The slope on each cell, of a function of one argument."""
        axis = self.axes[0]
        slopes = [slope / axis.width for slope in self.in_shares.slopes()]
        return [slope if axis.is_rational else float(slope) for slope in slopes]


UserFunction = PiecewiseLinear | OnDomain  # on [0, 1], shares are the user's coordinates


def on_axes(
    in_shares: PiecewiseLinear, axes: tuple[Axis, ...], last_slope: Fraction = Fraction(0)
) -> UserFunction:
    return in_shares if set(axes) == {UNIT_AXIS} else OnDomain(in_shares, axes, last_slope)


def with_axes(function: UserFunction) -> OnDomain:
    """For code that treats [0, 1] like any other domain."""
    if isinstance(function, OnDomain):
        return function
    return OnDomain(function, (UNIT_AXIS,) * function.arity)
