"""Rational points near floating ones: in short fractions, or meeting some equations exactly."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction

import numpy as np

from frlp_models.base.budget import Budget
from frlp_models.base.exact import fits
from frlp_models.base.floats import fraction_near
from frlp_models.base.rationals import to_flint
from frlp_models.finite.lp import Vector
from frlp_solvers.finite.elimination import (
    ZERO,
    Elimination,
    Meter,
    dot,
    to_sparse,
    to_vector,
)
from frlp_solvers.finite.systems import System
from frlp_solvers.lp.highs import Floats

_FILE_ERROR = 1e-11  # relative; solvers save 13 digits or more
_MOST_DENOMINATOR = 10_000


def in_short_fractions(system: System, guess: Floats, budget: Budget) -> Iterator[Vector]:
    """The guess, if every value of it is next to a short fraction. Many a vertex is."""
    places = np.flatnonzero(abs(guess) > _FILE_ERROR)
    values, which = np.unique((guess * system.units)[places], return_inverse=True)
    fractions = []
    for value in budget.in_time(values.tolist()):
        fraction = fraction_near(value, _FILE_ERROR * abs(value), _MOST_DENOMINATOR)
        if fraction is None:
            return
        fractions.append(fraction)
    yield {j: fractions[k] for j, k in zip(places.tolist(), which.tolist(), strict=True)}


def rounded_points(
    system: System, guesses: Iterable[Floats], pins: Mapping[int, Fraction], meter: Meter
) -> Iterator[Vector]:
    """Each guess, moved so that the pinned columns and rows take their values exactly.

    `pins` counts the columns and then the rows. The other rows are left to the guess's margin, so
    a point may still be infeasible. May raise TooCostly.
    """
    n, in_time = len(system.units), meter.budget.in_time
    pinned = {k: to_sparse(system.terms(k)) for k in in_time(sorted(pins)) if k >= n}
    movable = {k: {j: a for j, a in row.items() if j not in pins} for k, row in pinned.items()}
    elimination = Elimination(movable, meter, stable=True)
    for guess in guesses:
        if not np.isfinite(guess).all():
            continue
        values = in_time(enumerate((guess * system.units).tolist()))
        x = to_sparse({j: pins[j] if j in pins else Fraction(value) for j, value in values})
        lack = {k: to_flint(pins[k]) - dot(row, x, meter) for k, row in pinned.items()}
        for j, change in elimination.solve(lack).items():
            x[j] = x.get(j, ZERO) + change
        point = to_vector(x)
        if not all(map(fits, point.values())):
            return  # no certificate holds it, and the other guesses would be as long
        yield point
