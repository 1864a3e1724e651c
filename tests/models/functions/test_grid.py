"""Grids, against knots worked out directly."""

from fractions import Fraction as Q

import pytest

from frlp_models.base.errors import InputError
from frlp_models.functions.grid import Grid

UNEVEN = Grid.through([Q(1, 2), Q(1, 10), Q(1, 5), Q(1, 2)])


def shown(grid):
    return " ".join(map(str, grid.knots))


def test_places_are_sorted_and_merged():
    assert shown(UNEVEN) == "0 1/10 1/5 1/2 1"
    assert UNEVEN.widths == [Q(1, 10), Q(1, 10), Q(3, 10), Q(1, 2)]
    assert not UNEVEN.is_even
    assert Grid.through([Q(2, 3), Q(1, 3)]).is_even


@pytest.mark.parametrize("knots", [(), (0,), (0, 2), (Q(1, 2), 1), (0, 1, 1), (0, 3, 1)])
def test_knots_must_rise_from_0_to_1(knots):
    with pytest.raises(InputError, match="the knots must"):
        Grid(knots)


def test_locate():
    assert UNEVEN.locate(Q(3, 10)) == (2, Q(1, 3))
    assert (UNEVEN.locate(0), UNEVEN.locate(Q(1, 2)), UNEVEN.locate(1)) == ((0, 0), (3, 0), (3, 1))
    with pytest.raises(InputError, match="outside"):
        UNEVEN.locate(Q(11, 10))


def test_mirror_and_union():
    assert shown(UNEVEN.mirrored()) == "0 1/2 4/5 9/10 1"
    assert shown(UNEVEN.union(Grid.even(4))) == "0 1/10 1/5 1/4 1/2 3/4 1"
    assert shown(UNEVEN.symmetric) == "0 1/10 1/5 1/2 4/5 9/10 1"
    assert UNEVEN.symmetric.includes(UNEVEN)
    assert not UNEVEN.includes(UNEVEN.symmetric)


def test_refining():
    assert Grid.even(4).refined(3) == Grid.even(12)
    assert shown(UNEVEN.refined([2, 1, 1, 2])) == "0 1/20 1/10 1/5 1/2 3/4 1"


def test_coarsening():
    assert Grid.even(7).coarsened(4) == Grid.even(4)
    assert UNEVEN.refined(5).coarsened(4) == UNEVEN == UNEVEN.coarsened(9)
    fine = UNEVEN.refined(5)
    for cells in range(1, fine.cells):
        assert fine.coarsened(cells).cells == cells
        assert set(fine.coarsened(cells).knots) < set(fine.knots)
