"""An exact LP in arrays, handed to the search for finite LPs."""

from fractions import Fraction
from typing import Literal, NamedTuple

from frlp_models.base.budget import Budget
from frlp_models.finite.lp import Vector
from frlp_solvers.finite.answers import Answer
from frlp_solvers.finite.repair import Wanted
from frlp_solvers.finite.search import Search
from frlp_solvers.indexed.arrays import AT_MOST, GAIN, ArrayLP
from frlp_solvers.indexed.scaling import row_powers, scaled, unscaled_weights


class Found(NamedTuple):
    """Evidence by position. The weights are those of the slacks."""

    verdict: Literal["infeasible", "unbounded"] | None = None
    point: Vector | None = None
    weights: Vector | None = None
    most_gain: Fraction | None = None  # as the weights prove
    ray: Vector | None = None
    has_finished: bool = True


def solved(lp: ArrayLP, wanted: Wanted, budget: Budget, is_rounded: bool) -> Found:
    """What was found is kept if time runs out, or Ctrl-C is pressed."""
    powers = row_powers(lp)
    search = Search(scaled(lp, powers).finite("", "maximize"), wanted, budget, is_rounded)
    with budget.ending_on_ctrl_c():
        # What has been found must still be written down and checked, so some time is kept.
        search.run(budget.share(0.9), Answer())
    found = search.certificate()
    if found is None:
        return Found(has_finished=search.has_finished)
    weights = found.weights and {
        i: weight if lp.relations[i] == AT_MOST else -weight
        for i, weight in found.weights.items()
        if weight
    }
    weights = weights and unscaled_weights(weights, powers)
    most_gain = found.upper and found.upper * Fraction(2) ** int(powers[GAIN])
    return Found(found.verdict, found.point, weights, most_gain, found.ray, search.has_finished)
