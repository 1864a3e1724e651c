"""HiGHS's opinion of an LP, and the basis where it stopped. Neither is evidence."""

import highspy

from frlp_models.base.budget import Budget
from frlp_models.finite.lp import Basis, FiniteLP
from frlp_solvers.finite.scaling import scaled
from frlp_solvers.lp.highs import Highs, SolverFailure, Status

_LARGE = 4000  # rows


def find_basis(lp: FiniteLP, budget: Budget) -> tuple[Status, Basis | None]:
    budget.check(f"solving {len(lp.rows)} rows and {len(lp.columns)} columns in floating point")
    n = len(lp.columns)
    try:
        floats = scaled(lp, budget)
        highs = Highs(floats.cost, floats.lower[:n], floats.upper[:n])
        highs.add_rows(floats.matrix, floats.lower[n:], floats.upper[n:])
        status = solve_to_vertex(highs, budget)
    except SolverFailure:
        return "failed", None
    found = highs.raw.getBasis()
    if not found.valid:
        return status, None
    kinds = highspy.HighsBasisStatus
    return status, [
        "basic" if place == kinds.kBasic else "upper" if place == kinds.kUpper else "lower"
        for place in (*found.col_status, *found.row_status)
    ]


def solve_to_vertex(highs: Highs, budget: Budget) -> Status:
    if highs.raw.getNumRow() >= _LARGE:
        # An interior point and a crossover are then several times faster than pivots.
        highs.set(solver="ipm")
        if (status := highs.run(budget)) != "failed":
            return status
    highs.set(solver="simplex")
    return highs.run(budget)
