"""The dual bound of a large LP for the price of one interior-point solve, with no crossover."""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from frlp_models.base.budget import Budget
from frlp_models.finite.lp import FiniteLP, Vector
from frlp_solvers.finite.floating import find_interior_optimum
from frlp_solvers.finite.implied_bounds import ImpliedBounds
from frlp_solvers.finite.scaling import scaled

_MARGIN = 2.0**-35  # above the residuals that HiGHS leaves, and too small to show in a bound


class Proposal(NamedTuple):
    weights: Vector  # unchecked
    float_optimum: Fraction


def interior_weights(lp: FiniteLP, budget: Budget) -> Proposal | None:
    """May raise SolverFailure or TooCostly."""
    floats, bounds = scaled(lp, budget), ImpliedBounds(lp, budget)
    # A reward for going where no bound is known keeps the remainder from leaning that way.
    cost = floats.cost.copy()
    for j, way in bounds.unbounded:
        cost[j] -= way * _MARGIN
    optimum = find_interior_optimum(lp, replace(floats, cost=cost), budget)
    return optimum and Proposal(bounds.repaired(optimum.weights, budget), optimum.value)
