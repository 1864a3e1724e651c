"""Carrying a piecewise linear function over to other knots, in floats or in exact fractions."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from frlp_models.functions.piecewise import PiecewiseLinear

Number = TypeVar("Number", np.float64, np.object_)


def resampled(
    values: NDArray[Number], knots: NDArray[Number], places: NDArray[Number]
) -> NDArray[Number]:
    """From the values at the knots to those at the places, along every axis.

    Arrays of Fractions give an exact answer.
    """
    for axis in range(values.ndim):
        values = resampled_along(axis, values, knots, places)
    return values


def resampled_along(
    axis: int, values: NDArray[Number], knots: NDArray[Number], places: NDArray[Number]
) -> NDArray[Number]:
    if np.array_equal(knots, places):
        return values
    knot_before = np.searchsorted(knots, places, side="right") - 1
    beyond_knot = places - knots[knot_before]
    cell = np.minimum(knot_before, len(knots) - 2)
    values = np.moveaxis(values, axis, -1)
    slopes = np.diff(values) / np.diff(knots)
    values = values[..., knot_before] + slopes[..., cell] * beyond_knot
    return np.asarray(np.moveaxis(values, -1, axis))


def values_at(function: PiecewiseLinear, places: NDArray[Number]) -> NDArray[Number]:
    """The function wherever each argument is one of the places, in the places' kind of number."""
    values, knots = np.array(function.values, places.dtype), np.array(function.knots, places.dtype)
    return resampled(values, knots, places)
