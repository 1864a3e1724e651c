"""An LP solved by HiGHS in floating point, to a vertex or an interior point. Neither is proof."""

from typing import NamedTuple

import highspy

from frlp_models.base.budget import Budget
from frlp_models.finite.lp import Basis, FiniteLP
from frlp_solvers.finite.guesses import Guess, guess_from
from frlp_solvers.finite.scaling import ScaledLP, scaled
from frlp_solvers.lp.highs import HIPO, Highs, SolverFailure, Status

_LARGE = 5000  # coefficients; from here on the interior-point method beats the simplex method
_TALL = 5000  # rows; from here on HiPO beats IPX
_INTERIOR_GAP = 1e-9


class Solution(NamedTuple):
    status: Status
    basis: Basis | None = None
    optimum: Guess | None = None


def coefficient_count(lp: FiniteLP) -> int:
    return sum(len(row.terms) for row in lp.rows)


def is_large(lp: FiniteLP) -> bool:
    return coefficient_count(lp) >= _LARGE


def find_vertex(lp: FiniteLP, budget: Budget, *, simplex_only: bool = False) -> Solution:
    budget.check(f"solving {len(lp.rows)} rows and {len(lp.columns)} columns in floating point")
    try:
        floats = scaled(lp, budget)
        highs = _loaded(floats)
        status = solve_to_vertex(highs, budget, simplex_only=simplex_only)
    except SolverFailure:
        return Solution("failed")
    optimum = _optimum(highs, floats) if status == "optimal" else None
    return Solution(status, basis_of(highs), optimum)


def solve_to_vertex(highs: Highs, budget: Budget, *, simplex_only: bool = False) -> Status:
    highs.set(solver="simplex")
    if not simplex_only and highs.raw.getNumNz() >= _LARGE:
        _choose_interior_point(highs)
    return highs.solve(budget)


def _choose_interior_point(highs: Highs) -> None:
    highs.set(**(HIPO if highs.raw.getNumRow() >= _TALL else {"solver": "ipx"}))


def find_interior_optimum(lp: FiniteLP, budget: Budget) -> Guess | None:
    """With no crossover to a vertex. May raise SolverFailure."""
    budget.check(f"solving {len(lp.rows)} rows and {len(lp.columns)} columns in floating point")
    floats = scaled(lp, budget)
    highs = _loaded(floats)
    _choose_interior_point(highs)
    highs.set(run_crossover="off", ipm_optimality_tolerance=_INTERIOR_GAP)
    return _optimum(highs, floats) if highs.run(budget) == "optimal" else None


def set_basis(highs: Highs, columns: Basis, rows: Basis) -> None:
    """A start for the simplex method. If HiGHS refuses it, that only costs time."""
    kinds, start = highspy.HighsBasisStatus, highspy.HighsBasis()
    places = {"lower": kinds.kLower, "upper": kinds.kUpper, "basic": kinds.kBasic}
    start.col_status = [places[place] for place in columns]
    start.row_status = [places[place] for place in rows]
    highs.raw.setBasis(start)


def _loaded(floats: ScaledLP) -> Highs:
    n = len(floats.cost)
    highs = Highs(floats.cost, floats.lower[:n], floats.upper[:n])
    highs.add_rows(floats.matrix, floats.lower[n:], floats.upper[n:])
    return highs


def _optimum(highs: Highs, floats: ScaledLP) -> Guess | None:
    return guess_from(floats, highs.values(), -highs.row_duals())


def basis_of(highs: Highs) -> Basis | None:
    found, kinds = highs.raw.getBasis(), highspy.HighsBasisStatus
    if not found.valid:
        return None
    basic, upper = kinds.kBasic.value, kinds.kUpper.value
    places = (place.value for place in (*found.col_status, *found.row_status))
    return ["basic" if p == basic else "upper" if p == upper else "lower" for p in places]
