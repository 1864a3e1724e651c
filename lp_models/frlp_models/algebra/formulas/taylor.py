"""A defined formula as a table of Taylor polynomials: for the prover, and in floats."""

from functools import lru_cache

import numpy as np
from flint import arb
from numpy.typing import NDArray

from frlp_models.algebra.formulas import series
from frlp_models.algebra.formulas.cells import WHOLE, Cell
from frlp_models.algebra.formulas.enclosures import enclosure, values_on
from frlp_models.algebra.formulas.parts import Formula

ACCURACY = 2.0**-40
_SMALL = 16  # a formula that stays this many times below 1 is held to its own size


def pieces_of(formula: Formula, accuracy: float = ACCURACY) -> list[series.Piece]:
    """From left to right. They are right whether or not they reach the accuracy."""
    return _pieces_of(formula, accuracy)  # a cache would tell a default from the same value given


@lru_cache(2**8)
def _pieces_of(formula: Formula, accuracy: float) -> list[series.Piece]:
    unit = min(_SMALL * max(series.sampled_sizes(formula, values_on)), 1)
    return series.refined(formula, values_on, lambda p: p.error / max(p.size, unit) / accuracy)


def floats(formula: Formula, places: NDArray[np.float64]) -> NDArray[np.float64]:
    """For the solver."""
    starts, widths, coefficients = _float_table(formula)
    index = np.clip(np.searchsorted(starts, places, side="right") - 1, 0, None)
    z = np.clip((places - starts[index]) / widths[index], 0, 1)
    values = np.polynomial.polynomial.polyval(z, coefficients[:, index], tensor=False)
    # The last cell before the end of a root is far too wide for the value at that end.
    return np.select([places <= 0, places >= 1], _floats_at_ends(formula), values)


@lru_cache(2**8)
def _floats_at_ends(formula: Formula) -> list[float]:
    return [float(enclosure(formula, Cell(end, end)).values.lo) for end in WHOLE]


@lru_cache(2**8)
def _float_table(formula: Formula) -> tuple[NDArray[np.float64], ...]:
    pieces = pieces_of(formula)
    starts, widths = np.array([(piece.cell.lo, piece.cell.width) for piece in pieces], float).T
    coefficients = [[float(arb(c)) for c in piece.coefficients] for piece in pieces]
    return starts, widths, np.array(coefficients).T
