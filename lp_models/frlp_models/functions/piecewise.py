"""Exact functions on [0, 1], the unit square or the unit cube, linear between their knots."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain, pairwise, product
from typing import Any, TypeAlias, cast, overload

from frlp_models.base import limits
from frlp_models.base.display import Displayed
from frlp_models.base.errors import InputError
from frlp_models.base.exact import rough
from frlp_models.functions.grid import Grid
from frlp_models.functions.places import check_are_numbers

MOST_ARGUMENTS = 3
# Tuples within tuples, one level for each argument.
Nested: TypeAlias = "tuple[Fraction | Nested, ...]"


@dataclass(frozen=True, repr=False)
class PiecewiseLinear(Displayed):
    """A function that is given at its knots, and is linear in each argument between them.

    `Result.functions` and `Solution.functions` hold these, and `functions=` takes them back.

    Args:
        knots: Fractions that rise from 0 to 1. Every argument has the same knots.
        values: Fractions. `values[i]` is the value at `knots[i]`. With two arguments,
            `values[i][j]` is the value at `(knots[i], knots[j])`, and so on.

    Example:
        >>> h = frlp.certify("eager-water-filling", n=4).functions["h"]
        >>> h.arity, [str(knot) for knot in h.knots]
        (1, ['0', '1/4', '1/2', '3/4', '1'])
        >>> h.values[-1]
        Fraction(1, 1)
        >>> frlp.certify("eager-water-filling", functions={"h": h}).verdict
        'proved'
    """

    knots: tuple[Fraction, ...]
    values: Nested

    def __post_init__(self) -> None:
        # A list could be changed after the function has been proved.
        object.__setattr__(self, "knots", tuple(self.knots))
        object.__setattr__(self, "values", _as_tuples(self.values))
        size, arity = len(self.knots), self.arity
        if arity > MOST_ARGUMENTS:
            raise InputError(f"a function takes at most {MOST_ARGUMENTS} arguments, not {arity}")
        limits.check_cells(size - 1, arity)
        if _has_shape(self.values, self.grid.cells + 1, arity):
            return
        if arity == 1:
            raise InputError(f"there are {size} knots but {len(self.values)} values")
        shape = " by ".join([str(size)] * arity)
        raise InputError(f"there are {size} knots, so the values must be {shape}")

    def __repr__(self) -> str:
        knots = " by ".join([f"{len(self.knots):,}"] * self.arity)
        least, most = rough(min(self.flat_values)), rough(max(self.flat_values))
        return f"<piecewise linear function: {knots} knots, values from about {least} to {most}>"

    @cached_property
    def arity(self) -> int:
        """How many arguments it takes."""
        depth, level = 1, self.values
        while len(level) and isinstance(first := level[0], tuple):
            depth, level = depth + 1, first
        return depth

    @cached_property
    def grid(self) -> Grid:
        """Its knots, as a grid."""
        return Grid(self.knots)

    @cached_property
    def flat_values(self) -> tuple[Fraction, ...]:
        """All of its values in one tuple, with the last argument changing fastest."""
        level = self.values
        for _ in range(self.arity - 1):
            level = tuple(chain.from_iterable(cast(Iterable[Nested], level)))
        return cast(tuple[Fraction, ...], level)

    @overload
    def __call__(
        self, x: Fraction, y: Fraction | None = None, z: Fraction | None = None
    ) -> Fraction: ...

    @overload
    def __call__(self, x: object, y: object = None, z: object = None) -> Any: ...

    def __call__(self, x: Any, y: Any = None, z: Any = None) -> Any:
        """The value at a point, which is exact if the point is.

        Arrays and lists are broadcast together as in NumPy, and give an array of floats.

        Args:
            x: The first argument, in [0, 1].
            y: The second, if it takes one.
            z: The third, if it takes one.

        Example:
            >>> from fractions import Fraction
            >>> h = frlp.solve("eager-water-filling", n=1).functions["h"]
            >>> h(Fraction(1, 3))
            Fraction(1, 3)
            >>> h([0, 0.25, 1]).tolist()
            [0.0, 0.25, 1.0]
        """
        point = [place for place in (x, y, z) if place is not None]
        if len(point) != self.arity:
            raise TypeError(f"the function takes {self.arity} argument(s), not {len(point)}")
        check_are_numbers(point)
        if any(hasattr(place, "__len__") for place in point):
            from frlp_models.functions.arrays import at_arrays  # it loads NumPy

            return at_arrays(self.knots, self.values, point)
        return _interpolated(self.values, [self.grid.locate(place) for place in point])

    def items(self) -> Iterator[tuple[tuple[Fraction, ...], Fraction]]:
        """Each point whose coordinates are knots, with the value there.

        Example:
            >>> h = frlp.solve("eager-water-filling", n=1).functions["h"]
            >>> for (x,), value in h.items():
            ...     print(x, value)
            0 0
            1 1
        """
        return zip(product(self.knots, repeat=self.arity), self.flat_values, strict=True)

    def slopes(self) -> list[Fraction]:
        """The slope on each cell, of a function of one argument.

        Example:
            >>> frlp.solve("eager-water-filling", n=1).functions["h"].slopes()
            [Fraction(1, 1)]
        """
        if self.arity != 1:
            raise TypeError("only a function of one argument has one slope on each cell")
        rises = (after - before for before, after in pairwise(self.flat_values))
        return [rise / width for rise, width in zip(rises, self.grid.widths, strict=True)]


def from_flat_values(grid: Grid, arity: int, values: Iterable[Fraction]) -> PiecewiseLinear:
    """The function whose `flat_values` these are."""
    nested: Nested = tuple(values)
    size = len(grid.knots)
    for _ in range(arity - 1):
        nested = tuple(nested[start : start + size] for start in range(0, len(nested), size))
    return PiecewiseLinear(grid.knots, nested)


def _as_tuples(values: Sequence[Any]) -> Nested:
    if len(values) and isinstance(values[0], tuple | list):
        return tuple(_as_tuples(row) if isinstance(row, tuple | list) else row for row in values)
    return tuple(values)


def _has_shape(values: object, size: int, depth: int) -> bool:
    if isinstance(values, Fraction) or len(cast(Nested, values)) != size:
        return False
    return depth == 1 or all(_has_shape(part, size, depth - 1) for part in cast(Nested, values))


def _interpolated(values: "Fraction | Nested", places: Sequence[tuple[int, Fraction]]) -> Fraction:
    """`places` gives, for each argument, a cell and how far along it the argument lies."""
    if not places:
        return cast(Fraction, values)
    (cell, along), later = places[0], places[1:]
    left, right = (_interpolated(part, later) for part in cast(Nested, values)[cell : cell + 2])
    return (1 - along) * left + along * right
