"""Dividing each row by a power of two, so that its largest coefficient is of an ordinary size."""

import operator
from dataclasses import replace
from fractions import Fraction

import numpy as np
from flint import fmpq

from frlp_certify.indexed.numbers import PROOF_BITS, Number
from frlp_models.finite.lp import Vector
from frlp_models.indexed.rows import Integers
from frlp_solvers.indexed.arrays import CONSTANT, GAIN, ArrayLP

_ORDINARY_POWER = 64  # a row whose largest coefficient is within it is left to the search to scale
_NO_TERM = -(2**62)


def row_powers(lp: ArrayLP) -> Integers:
    """For each row and then the gain, the power of two that brings it into the range of floats."""
    rows, _, values = lp.terms.take(lp.terms.columns != CONSTANT)
    distinct, likeness = np.unique(values, return_inverse=True)
    sizes = np.array([_power_near(lp.table.values[k]) for k in distinct.tolist()], np.int64)
    largest = np.full(len(lp.relations) + 1, _NO_TERM)
    np.maximum.at(largest, rows, sizes[likeness])
    return np.where((abs(largest) > _ORDINARY_POWER) & (largest != _NO_TERM), largest, 0)


def scaled(lp: ArrayLP, powers: Integers) -> ArrayLP:
    if not powers.any():
        return lp
    units = lp.table.entered(fmpq(2) ** power for power in powers.tolist())
    values = lp.table.pairs(operator.truediv, lp.terms.values, units[lp.terms.rows], PROOF_BITS)
    return replace(lp, terms=lp.terms._replace(values=values))


def unscaled_weights(weights: Vector, powers: Integers) -> Vector:
    """Those of the rows as they were before."""
    if not powers.any():
        return weights
    return {i: w * Fraction(2) ** int(powers[GAIN] - powers[i]) for i, w in weights.items()}


def _power_near(value: Number) -> int:
    if isinstance(value, fmpq):
        return int(value.p.bit_length() - value.q.bit_length())
    if not value.is_finite() or value.contains(0):  # its size may be all rounding error
        return 0
    mantissa, exponent = value.mid().man_exp()
    return min(max(int(exponent + mantissa.bit_length()), -PROOF_BITS), PROOF_BITS)
