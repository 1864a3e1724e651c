"""A piecewise linear function in the user's own coordinates.

Solvers and provers take a `PiecewiseLinear`, whose arguments are shares of their domains. This is
another type, so that neither can be taken for the other.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import Any

from frlp_models.base.display import Displayed
from frlp_models.functions.axes import UNIT_AXIS, Axis, Place
from frlp_models.functions.piecewise import Nested, PiecewiseLinear


@dataclass(frozen=True, repr=False)
class OnDomain(Displayed):
    """A function whose domain is not [0, 1]. It is linear in each argument between its knots.

    Its knots are exact, unless an end of the domain is irrational. They are then the nearest
    floats, and knot i lies exactly `shares[i]` of the way along the domain.
    """

    in_shares: PiecewiseLinear
    axes: tuple[Axis, ...]

    def __repr__(self) -> str:
        domain = " x ".join(map(str, self.axes))
        return repr(self.in_shares).replace(":", f" on {domain}:", 1)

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
        pairs = zip(self.axes, point, strict=True)
        if any(hasattr(place, "__len__") for place in point):
            import numpy as np

            return self.in_shares(*(axis.float_shares(np.asarray(x, float)) for axis, x in pairs))
        return self.in_shares(*(axis.share(x) for axis, x in pairs))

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


def on_axes(in_shares: PiecewiseLinear, axes: tuple[Axis, ...]) -> UserFunction:
    return in_shares if set(axes) == {UNIT_AXIS} else OnDomain(in_shares, axes)


def with_axes(function: UserFunction) -> OnDomain:
    """For code that treats [0, 1] like any other domain."""
    if isinstance(function, OnDomain):
        return function
    return OnDomain(function, (UNIT_AXIS,) * function.arity)
