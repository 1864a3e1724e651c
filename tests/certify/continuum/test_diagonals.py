"""Bounds on the part of a cube between two diagonals, against exact values at points of it."""

import random
from fractions import Fraction as F
from itertools import product
from math import prod

import pytest

from frlp_certify.continuum.boxes import BoxArgument
from frlp_certify.continuum.diagonals import on_triangles
from frlp_models.base.budget import Budget

CORNERS = list(product((0, 1), repeat=3))
POINTS = list(product((F(0), F(1, 3), F(2, 3), F(1)), repeat=3))
# Two conditions that share an axis, on each side of each, and with each argument mirrored or not.
AXES = pytest.mark.parametrize("axes", [(0, 1, 0, 2), (0, 1, 1, 2), (1, 0, 0, 2), (1, 0, 2, 0)])


def pairs_of_conditions(axes):
    for signs in product((1, -1), repeat=4):
        a, b, c, d = (BoxArgument(k, int(s < 0), s) for k, s in zip(axes, signs, strict=True))
        yield (a, b), (c, d)


def slack(condition, point):
    low, high = (side.offset + side.sign * point[side.axis] for side in condition)
    return high - low


def least(at_corners, conditions):
    """A function that is linear along each axis has its corners as Bernstein coefficients."""
    return min(on_triangles(at_corners, conditions, F, Budget()).values())


def value(at_corners, point):
    return sum(
        at_corner * prod(x if end else 1 - x for x, end in zip(point, corner, strict=True))
        for corner, at_corner in at_corners.items()
    )


@AXES
def test_no_value_in_the_region_is_below_the_bound(axes):
    rng = random.Random(0)
    for conditions in pairs_of_conditions(axes):
        at_corners = {corner: F(rng.randint(-9, 9)) for corner in CORNERS}
        inside = [point for point in POINTS if all(slack(c, point) >= 0 for c in conditions)]
        assert least(at_corners, conditions) <= min(value(at_corners, point) for point in inside)


@AXES
def test_each_condition_is_proved_in_the_region_and_its_opposite_is_not(axes):
    for conditions in pairs_of_conditions(axes):
        for condition in conditions:
            slacks = {corner: F(slack(condition, corner)) for corner in CORNERS}
            assert least(slacks, conditions) == 0
            assert least({corner: -x for corner, x in slacks.items()}, conditions) < 0
