"""An exact LP in arrays, handed to the search for finite LPs."""

import operator
from dataclasses import replace
from fractions import Fraction
from typing import Literal, NamedTuple

import numpy as np
from flint import fmpq

from frlp_certify.indexed.numbers import PROOF_BITS
from frlp_models.base.budget import Budget
from frlp_models.finite.lp import Vector
from frlp_models.indexed.rows import Integers
from frlp_solvers.finite.answers import Answer
from frlp_solvers.finite.repair import Wanted
from frlp_solvers.finite.search import Search
from frlp_solvers.indexed.arrays import AT_MOST, CONSTANT, GAIN, ArrayLP

_TWO = Fraction(2)
_ORDINARY_POWER = 64  # a row whose largest coefficient is within it is left to the search to scale
_NO_TERM = -(2**62)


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
    powers = _powers(lp)
    search = Search(_divided(lp, powers).finite("", "maximize"), wanted, budget, is_rounded)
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
    if weights and powers.any():
        weights = {i: w * _TWO ** int(powers[GAIN] - powers[i]) for i, w in weights.items()}
    most_gain = found.upper and found.upper * _TWO ** int(powers[GAIN])
    return Found(found.verdict, found.point, weights, most_gain, found.ray, search.has_finished)


def _powers(lp: ArrayLP) -> Integers:
    """For each row and then the gain, the power of two that brings it into the range of floats."""
    rows, _, values = lp.terms.take(lp.terms.columns != CONSTANT)
    distinct, likeness = np.unique(values, return_inverse=True)
    numbers = (lp.table.values[k] for k in distinct.tolist())
    sizes = np.array([x.p.bit_length() - x.q.bit_length() for x in numbers], np.int64)
    largest = np.full(len(lp.relations) + 1, _NO_TERM)
    np.maximum.at(largest, rows, sizes[likeness])
    return np.where((abs(largest) > _ORDINARY_POWER) & (largest != _NO_TERM), largest, 0)


def _divided(lp: ArrayLP, powers: Integers) -> ArrayLP:
    if not powers.any():
        return lp
    units = lp.table.entered(fmpq(2) ** power for power in powers.tolist())
    values = lp.table.pairs(operator.truediv, lp.terms.values, units[lp.terms.rows], PROOF_BITS)
    return replace(lp, terms=lp.terms._replace(values=values))
