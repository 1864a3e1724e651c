"""A piecewise linear function at arrays of points, in floats. No proof uses this."""

from collections.abc import Sequence
from itertools import product

import numpy as np
from numpy.typing import ArrayLike, NDArray

from frlp_models.base.errors import InputError


def at_arrays(knots: object, values: object, arguments: Sequence[ArrayLike]) -> NDArray[np.float64]:
    """The arguments are broadcast together."""
    float_knots, float_values = np.array(knots, float), np.array(values, float)
    cells, alongs = [], []
    for x in np.broadcast_arrays(*(np.asarray(argument, float) for argument in arguments)):
        if not (is_inside := (x >= 0) & (x <= 1)).all():
            raise InputError(f"{x[~is_inside].flat[0]} is outside [0, 1]")
        cell = np.searchsorted(float_knots[:-1], x, side="right") - 1
        cells.append(cell)
        alongs.append((x - float_knots[cell]) / np.diff(float_knots)[cell])
    # The value is a mixture of those at the corners of the cell.
    total = np.zeros(cells[0].shape)
    for corner in product((0, 1), repeat=len(cells)):
        shares = [along if end else 1 - along for end, along in zip(corner, alongs, strict=True)]
        at_corner = tuple(cell + end for cell, end in zip(cells, corner, strict=True))
        total += np.prod(shares, axis=0) * float_values[at_corner]
    return total
