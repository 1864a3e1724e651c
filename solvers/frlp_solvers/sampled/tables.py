"""The unknowns in floats. A scalar is a table with no argument."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import prod

import numpy as np
from scipy import sparse

from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_solvers.lp.families import Ints
from frlp_solvers.lp.highs import Floats
from frlp_solvers.sampled.estimates import ROUNDING, Estimate, chained

_OVERSHOOT = 1e-12  # of a domain's width: an argument so far outside it was meant to be its end
_Weights = tuple[Floats, Floats]  # of the knots before and after each place


@dataclass(frozen=True)
class Table:
    """It is linear in each argument between its knots, which are in the user's coordinates."""

    knots: tuple[Floats, ...]  # along each argument
    values: Floats
    first_column: int | None = None  # None if it is given

    def as_scalar(self, count: int, width: int) -> Estimate:
        """If `width` is not 0, the gradient has so many columns."""
        gradient = None
        if width and self.first_column is not None:
            gradient = _rows([np.ones(())], [np.asarray(self.first_column)], count, width)
        return Estimate(self.values, ROUNDING * np.abs(self.values), gradient)

    def at(
        self,
        arguments: Sequence[Estimate],
        count: int,
        width: int,
        slope_along: int | None = None,
        goes_on: bool = False,
    ) -> Estimate:
        """Its value, or a slope. Outside its domain it is NaN, unless it `goes_on` straight."""
        along_each = zip(self.knots, arguments, strict=True)
        located = [_located(knots, x.value, goes_on) for knots, x in along_each]
        cells = [cell for cell, _, _ in located]
        corners = [self._flat(cells, sides) for sides in product((0, 1), repeat=len(cells))]
        heights = [self.values.ravel()[corner] for corner in corners]

        def weights(*differentiated: int | None) -> list[Floats]:
            along = (s if k in differentiated else v for k, (_, v, s) in enumerate(located))
            return [np.asarray(prod(choice), float) for choice in product(*along)]

        def terms(of_corners: list[Floats]) -> list[Floats]:
            return [weight * height for weight, height in zip(of_corners, heights, strict=True)]

        own_weights = weights(slope_along)
        own_terms = terms(own_weights)
        gradient = None
        if width and self.first_column is not None:
            gradient = _rows(own_weights, [self.first_column + c for c in corners], count, width)
        value, size = np.asarray(sum(own_terms)), np.asarray(sum(map(np.abs, own_terms)))
        through_arguments = [
            (argument, sum(terms(weights(slope_along, axis))))
            for axis, argument in enumerate(arguments)
            if axis != slope_along and (argument.gradient is not None or argument.error.any())
        ]
        return chained(value, (Estimate(value, ROUNDING * size, gradient), 1), *through_arguments)

    def _flat(self, cells: Sequence[Ints], sides: Sequence[int]) -> Ints:
        index = np.asarray(0, np.intp)
        for cell, side, knots in zip(cells, sides, self.knots, strict=True):
            index = index * len(knots) + cell + side
        return index


def exact_tables(
    statement: LinearLemma,
    scalars: Mapping[str, Fraction],
    functions: Mapping[str, PiecewiseLinear],
) -> dict[str, Table]:
    """With no columns. The functions are in shares of their domains."""
    tables = {name: Table((), np.asarray(float(value))) for name, value in scalars.items()}
    for name, function in functions.items():
        knots = knots_in_domain(statement, name, np.array(function.knots, float))
        tables[name] = Table(knots, np.array(function.values, float))
    return tables


def knots_in_domain(statement: LinearLemma, name: str, shares: Floats) -> tuple[Floats, ...]:
    """Along each argument of an unknown."""
    specs = (spec for spec in statement.functions if spec.name == name)
    return tuple(axis.float_places(shares) for spec in specs for axis in statement.axes(spec))


def _located(knots: Floats, places: Floats, goes_on: bool) -> tuple[Ints, _Weights, _Weights]:
    """The cell of each place, and the weights that give the value there, and the slope."""
    inside = places if goes_on else np.clip(places, knots[0], knots[-1])
    cell = np.searchsorted(knots[1:-1], inside, side="right")
    is_inside = np.abs(places - inside) <= _OVERSHOOT * (knots[-1] - knots[0])
    per_width = np.where(is_inside, (1 / np.diff(knots))[cell], np.nan)
    before, after = (knots[cell + 1] - inside) * per_width, (inside - knots[cell]) * per_width
    return cell, (before, after), (-per_width, per_width)


def _rows(entries: list[Floats], columns: list[Ints], count: int, width: int) -> sparse.csr_array:
    data, indices = (
        np.stack([np.broadcast_to(part, count) for part in parts], axis=1).ravel()
        for parts in (entries, columns)
    )
    return sparse.csr_array((data, indices, np.arange(count + 1) * len(entries)), (count, width))
