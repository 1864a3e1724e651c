"""Rounds within a trust region end at the optimum that the simplex method finds without one."""

from dataclasses import replace

import numpy as np
import pytest

from frlp._api.subjects import load_subject
from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from frlp_solvers.functions.tight import tight_program
from frlp_solvers.lp import row_generation
from frlp_solvers.lp.row_generation import RowGeneration
from frlp_solvers.lp.row_search import RowSearch

TOLERANCE = 1e-6


def solved(cells, coarse=None):
    program = tight_program(load_subject("history-pricing").statement, Grid.even(cells))
    return RowGeneration(program, Budget(), "").solve(TOLERANCE, coarse)


def assert_is_optimal(found, by_simplex):
    assert found.objective == pytest.approx(by_simplex.objective, abs=3 * TOLERANCE)
    for family in found.program.families:
        _, slacks = RowSearch(family).worst(found.x, Budget(), thorough=True)
        assert slacks.min() >= -TOLERANCE


@pytest.mark.parametrize("power", [1, 6], ids=["a good guess", "a guess far off"])
def test_a_region_holds_nothing_back(monkeypatch, power):
    coarse, by_simplex = solved(4), solved(8)
    monkeypatch.setitem(row_generation._INTERIOR_POINT_FROM, 2, 0)
    assert_is_optimal(solved(8, replace(coarse, x=np.abs(coarse.x) ** power)), by_simplex)


def test_mending_near_the_missed_rows_gives_up_none_of_the_objective(monkeypatch):
    by_simplex = solved(8)
    monkeypatch.setitem(row_generation._INTERIOR_POINT_FROM, 2, 0)
    monkeypatch.setattr(row_generation, "_SLIVER", 1)  # so that it is tried after every round
    assert_is_optimal(solved(8), by_simplex)
