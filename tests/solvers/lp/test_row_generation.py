"""Row generation reaches the optimum even when HiGHS gives up on the way."""

import itertools

import numpy as np
import pytest
from scipy import sparse

import frlp
from frlp_models.base.budget import Budget
from frlp_solvers.lp.highs import Highs

OPTIMUM = 0.59246130800  # Lemma 4.4, `paper`, n = 100


def failing(monkeypatch, fails):
    run, calls = Highs.run, itertools.count()
    monkeypatch.setattr(Highs, "run", lambda h, b: "failed" if fails(h, next(calls)) else run(h, b))


@pytest.mark.parametrize(
    "fails",
    [
        lambda highs, call: call % 2 == 0,
        lambda highs, call: call % 3 < 2,
        lambda highs, call: 100 < highs.raw.getNumCol() < 200,  # all through the grid n = 50
    ],
)
def test_a_failed_run_is_tried_again_another_way(monkeypatch, fails):
    failing(monkeypatch, fails)
    assert frlp.solve("lemma-4.4", 100, "paper").objective == pytest.approx(OPTIMUM, abs=1e-8)


def test_a_solver_that_always_fails_gives_undecided(monkeypatch):
    failing(monkeypatch, lambda highs, call: True)
    assert frlp.certify("lemma-4.4", 30).verdict == "undecided"


@pytest.mark.long
def test_a_grid_on_which_the_plain_dual_simplex_method_breaks_down():
    assert frlp.solve("lemma-3.6", 300, "paper").objective == pytest.approx(0.56922955474, abs=1e-8)


def test_no_other_method_is_tried_once_the_steps_have_run_out():
    rows = sparse.csr_array(np.random.default_rng(0).random((20, 20)))
    statuses = []
    for most_steps in 1, 1000:
        highs = Highs(np.ones(20), np.zeros(20), np.full(20, np.inf))
        highs.add_rows(rows, np.ones(20), np.full(20, np.inf))
        highs.set(simplex_iteration_limit=most_steps)
        statuses.append(highs.solve(Budget()))
    assert statuses == ["failed", "optimal"]


def test_another_method_follows_an_interior_point_method_that_stalls(monkeypatch):
    monkeypatch.setattr("frlp_solvers.lp.highs._MOST_INTERIOR_STEPS", 1)
    highs = Highs(np.ones(20), np.zeros(20), np.full(20, np.inf))
    rows = sparse.csr_array(np.random.default_rng(0).random((20, 20)))
    highs.add_rows(rows, np.ones(20), np.full(20, np.inf))
    highs.set(solver="ipx")
    assert highs.run(Budget()) == "failed"
    assert highs.solve(Budget()) == "optimal"
