"""The knots that frlp places itself, against optima in closed form."""

import math
from fractions import Fraction as F

import numpy as np
import pytest

import frlp
from frlp_models.base.errors import Undecided
from frlp_models.functions.grid import Grid
from frlp_solvers.functions.search import FunctionSearch
from frlp_solvers.knots.allowances import Allowance
from frlp_solvers.knots.halving import halved
from support.paths import CASES, ROOT

MODELS = CASES / "models"
GALLERY = ROOT / "examples" / "gallery"
LONG = pytest.mark.long


@pytest.mark.parametrize(
    ("path", "optimum", "loss"),
    [
        (MODELS / "square.py", 1 / 3, -1e-5),
        pytest.param(MODELS / "root.py", 2 / 3, -2e-5, marks=LONG),
        pytest.param(MODELS / "measured-greedy.py", 1 / math.e, 2e-4, marks=LONG),
        pytest.param(MODELS / "five-points.py", 1 - 1 / math.e, -3e-5, marks=LONG),
        pytest.param(MODELS / "greedy-integrated.py", 1 - 1 / math.e, 4e-4, marks=LONG),
        pytest.param(MODELS / "measured-integrated.py", 1 / math.e, 5e-4, marks=LONG),
        pytest.param(GALLERY / "prophet.py", 0.745440, -1.44e-3, marks=LONG),  # Kertz's bound
    ],
    ids=lambda value: getattr(value, "stem", ""),
)
def test_the_default_comes_near_the_optimum_from_the_right_side(path, optimum, loss):
    result = frlp.certify(path)
    assert result.verdict == "proved"
    assert 0 <= ((result.lower or result.upper) - optimum) / loss <= 1


def test_knots_gather_at_a_jump_and_beat_as_many_even_ones():
    placed = frlp.certify(MODELS / "step.py")
    (function,) = placed.functions.values()
    widths = function.grid.widths
    steepest = np.argmax(np.abs(np.diff(np.array(function.values, float))))
    assert widths[steepest] < max(widths) / 50
    even = frlp.certify(MODELS / "step.py", len(widths))
    assert 0 <= F("0.64") - placed.lower < (F("0.64") - even.lower) / 20


def test_a_given_n_means_even_cells_on_both_sides():
    result = frlp.certify("water-filling", 14, ceiling=True)
    assert [function.grid for function in result.functions.values()] == [Grid.even(14)]
    assert tuple(map(F, result.certificate["ceiling"]["knots"])) == Grid.even(14).knots


def test_a_finer_grid_that_has_no_optimum_loses_nothing(monkeypatch):
    proposal, refused = FunctionSearch.proposal, []

    def only_the_first(self, grid, *rest):
        if grid.cells > 120:
            refused.append(grid)
            raise Undecided("no optimum")
        return proposal(self, grid, *rest)

    monkeypatch.setattr(FunctionSearch, "proposal", only_the_first)
    result = frlp.certify(MODELS / "step.py")
    assert (result.verdict, len(refused)) == ("proved", 1)
    assert [function.grid for function in result.functions.values()] == [Grid.even(120)]


def test_a_function_too_steep_for_the_first_grid_is_found():
    """It falls from 1 to 0 with so little area that it needs over 200 even cells."""
    model = frlp.Model("spike")
    f = model.function("f", bounds=(0, 1))
    model.require("start", f(0) == 1)
    model.require("area", frlp.integral(f, 0, 1) <= F(1, 400))
    model.maximize(f(1))
    assert frlp.certify(model, 120).verdict == "undecided"
    assert frlp.certify(model).lower > 0.99


def test_the_worst_cell_and_its_mirror_image_are_halved():
    errors = np.full(10, 1e-9)
    errors[2] = 1e-3
    finer = halved(Grid.even(10), errors, cells=16)
    assert finer == Grid.even(10).refined([1, 1, 4, 1, 1, 1, 1, 4, 1, 1])


def test_cells_where_no_error_is_seen_are_halved_in_the_end():
    assert halved(Grid.even(4), np.array([1.0, 0, 0, 0]), cells=40).includes(Grid.even(8))
    assert halved(Grid.even(4), np.zeros(4), cells=8) == Grid.even(8)


def test_no_cell_is_cut_finer_than_the_solver_can_see():
    grid = Grid.through([F(3, 10**6)]).symmetric
    finer = halved(grid, np.array([1.0, 0, 1.0]), cells=20)
    assert min(finer.widths) == F(3, 2 * 10**6)


def test_grids_grow_towards_each_limit_in_equal_steps():
    allowance = Allowance(first_cells=50, least_cells=100, most_cells=300, most_for_a_ratio=1200)
    assert [allowance.after(cells) for cells in (50, 100, 173, 300)] == [100, 173, 300, 600]
