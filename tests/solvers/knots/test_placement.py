"""The knots that frlp places itself, against optima in closed form."""

import math
from fractions import Fraction as F

import numpy as np
import pytest

import frlp
from frlp_models.base.errors import Undecided
from frlp_models.functions.grid import Grid
from frlp_solvers.functions.search import FunctionSearch
from frlp_solvers.knots.allowances import next_size
from frlp_solvers.knots.cuts import Cuts
from support.paths import CASES

MODELS = CASES / "models"
LONG = pytest.mark.long


@pytest.mark.parametrize(
    ("name", "optimum", "loss"),
    [
        ("square", 1 / 3, -1e-4),
        ("root", 2 / 3, -1e-4),
        ("step", 0.64, -1e-4),
        ("measured-greedy", 1 / math.e, 1e-3),
        ("five-points", 1 - 1 / math.e, -2e-4),
        pytest.param("greedy-integrated", 1 - 1 / math.e, 1e-3, marks=LONG),
        pytest.param("measured-integrated", 1 / math.e, 1e-3, marks=LONG),
        pytest.param("two-secretaries", 0.977256, -1e-4, marks=LONG),
        pytest.param("prophet", 0.745440, -2.44e-3, marks=LONG),  # Kertz's bound
        pytest.param("general-arrival", 0.526105, -2.25e-4, marks=LONG),
    ],
)
def test_the_default_comes_near_the_optimum_from_the_right_side(name, optimum, loss):
    result = frlp.certify(MODELS / f"{name}.py")
    assert result.verdict == "proved"
    assert 0 <= ((result.lower or result.upper) - optimum) / loss <= 1


def test_knots_gather_at_a_jump_and_beat_as_many_even_ones():
    placed = frlp.certify(MODELS / "step.py")
    (function,) = placed.functions.values()
    widths = function.grid.widths
    steepest = np.argmax(np.abs(np.diff(np.array(function.values, float))))
    assert widths[steepest] < max(widths) / 50
    even = frlp.certify(MODELS / "step.py", len(widths))
    assert F("0.64") - placed.lower < (F("0.64") - even.lower) / 20


def test_a_given_n_means_even_cells_on_both_sides():
    result = frlp.certify("water-filling", 14, ceiling=True)
    assert [function.grid for function in result.functions.values()] == [Grid.even(14)]
    assert tuple(map(F, result.certificate["ceiling"]["knots"])) == Grid.even(14).knots


def test_if_placed_knots_have_no_optimum_the_even_grid_is_used(monkeypatch):
    proposal, refused = FunctionSearch.proposal, []

    def only_even(self, grid, *rest):
        if not grid.is_even:
            refused.append(grid)
            raise Undecided("no optimum")
        return proposal(self, grid, *rest)

    monkeypatch.setattr(FunctionSearch, "proposal", only_even)
    result = frlp.certify(MODELS / "step.py")
    assert refused
    assert result.verdict == "proved"
    assert [function.grid for function in result.functions.values()] == [Grid.even(240)]


def test_cuts_go_where_the_error_is_and_keep_the_grid_symmetric():
    errors = np.full(10, 1e-9)
    errors[2] = 1e-3
    parts = Cuts(Grid.even(10), errors).within(20)
    assert parts.tolist() == [1, 1, 6, 1, 1, 1, 1, 6, 1, 1]


def test_no_cell_is_cut_finer_than_the_solver_can_see():
    grid = Grid.through([F(1, 10**6)]).symmetric
    parts = Cuts(grid, np.array([1.0, 1e-6, 1.0]), halve=True).within(100)
    assert parts[0] == parts[2] == 1 < parts[1]


def test_grids_grow_towards_their_goal_in_equal_steps():
    assert [next_size(cells, 800) for cells in (100, 283, 800, 900)] == [283, 800, 800, 900]
