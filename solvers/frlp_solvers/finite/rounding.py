"""Rational points with few digits, for when the exact vertex has too many or costs too much."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction

from frlp_models.base.budget import Budget
from frlp_models.base.exact import fits
from frlp_models.finite.lp import FiniteLP, Vector
from frlp_solvers.finite.elimination import (
    ZERO,
    Elimination,
    Meter,
    dot,
    to_flint,
    to_sparse,
    to_vector,
)


def rounded_points(
    lp: FiniteLP, guesses: Iterable[Sequence[float]], pins: Mapping[int, Fraction], budget: Budget
) -> Iterator[Vector]:
    """Each guess, moved so that the pinned columns and rows take their values exactly.

    `pins` counts the columns and then the rows. The other rows are left to the guess's margin, so
    a point may still be infeasible. May raise TooCostly.
    """
    n, meter = len(lp.columns), Meter(budget)
    pinned = {k: to_sparse(lp.rows[k - n].terms) for k in sorted(pins) if k >= n}
    movable = {k: {j: a for j, a in row.items() if j not in pins} for k, row in pinned.items()}
    elimination = Elimination(movable, meter, stable=True)
    for guess in guesses:
        if not all(map(math.isfinite, guess)):
            continue
        x = to_sparse({j: pins.get(j, Fraction(value)) for j, value in enumerate(guess)})
        lack = {k: to_flint(pins[k]) - dot(row, x, meter) for k, row in pinned.items()}
        for j, change in elimination.solve(lack).items():
            x[j] = x.get(j, ZERO) + change
        point = to_vector(x)
        if not all(map(fits, point.values())):
            return  # no certificate holds it, and the other guesses would be as long
        yield point
