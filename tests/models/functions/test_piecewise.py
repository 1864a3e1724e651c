"""Piecewise linear functions of each arity, against products of polylines, which they hold."""

import doctest
import math
from fractions import Fraction as Q
from itertools import product

import numpy as np
import pytest

import frlp
from frlp_models.base.errors import InputError
from frlp_models.functions import piecewise
from frlp_models.functions.grid import Grid
from frlp_models.functions.piecewise import PiecewiseLinear, from_flat_values
from frlp_models.functions.resampling import resampled

GRID = Grid.through([Q(1, 7), Q(2, 3)])
PLACES = Grid.through([Q(1, 10), Q(1, 7), Q(1, 2), Q(9, 10)]).knots
FACTORS = (lambda x: abs(x - Q(1, 7)) + 1), (lambda y: max(y, Q(2, 3))), (lambda z: 2 - 5 * z)


def formula(point):
    return math.prod(factor(x) for factor, x in zip(FACTORS, point, strict=False))


def tabulated(arity):
    return from_flat_values(GRID, arity, map(formula, product(GRID.knots, repeat=arity)))


@pytest.mark.parametrize("arity", [1, 2, 3])
def test_values_at_and_between_the_knots(arity):
    function = tabulated(arity)
    assert (function.arity, function.grid) == (arity, GRID)
    assert all(value == formula(point) for point, value in function.items())
    assert all(function(*point) == formula(point) for point in product(PLACES, repeat=arity))


@pytest.mark.parametrize("arity", [1, 2, 3])
def test_resampling_is_exact_on_fractions_and_close_on_floats(arity):
    arrays = tabulated(arity).values, GRID.knots, PLACES
    expected = list(map(formula, product(PLACES, repeat=arity)))
    assert list(resampled(*(np.array(a, object) for a in arrays)).flat) == expected
    assert list(resampled(*(np.array(a, float) for a in arrays)).flat) == pytest.approx(expected)


def test_the_first_index_is_the_first_argument():
    surface = tabulated(2)
    assert surface.values[1][3] == surface(x=Q(1, 7), y=1) == 1


def test_slopes():
    assert tabulated(1).slopes() == [-1, 1, 1]
    with pytest.raises(TypeError, match="one argument"):
        tabulated(2).slopes()


def test_a_call_needs_every_argument():
    with pytest.raises(TypeError, match="takes 2 argument"):
        tabulated(2)(Q(1, 2))


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ((), "2 knots but 0 values"),
        (((0, 1), (0,)), "must be 2 by 2"),
        (((0, 1), Q(0)), "must be 2 by 2"),
        ((((0, 1), (0, 1)), ((0, 1), (0,))), "must be 2 by 2 by 2"),
        (((((0,),),),), "at most 3 arguments"),
    ],
)
def test_values_must_fit_the_knots(values, cause):
    with pytest.raises(InputError, match=cause):
        PiecewiseLinear((Q(0), Q(1)), values)


def test_the_examples_in_the_docstrings():
    failed, attempted = doctest.testmod(piecewise, extraglobs={"frlp": frlp})
    assert attempted
    assert not failed
