"""Each kind of coefficient as a polynomial on every cell: exactly, or by Taylor's formula."""

from collections.abc import Sequence
from fractions import Fraction
from typing import assert_never

import numpy as np
from flint import arb, fmpq

from frlp_certify.continuum.polynomials import ExactArray, exact, rescaled, times, zeros
from frlp_models.algebra.coefficients import Coefficient, Exponential, Power
from frlp_models.base.budget import Budget

_MOST_TAYLOR_TERMS = 24
_USUAL_TAYLOR_TERMS = 8
_TAYLOR_ACCURACY = 2.0**-56


def on_cells(coefficient: Coefficient, knots: ExactArray, budget: Budget) -> ExactArray:
    match coefficient:
        case Power(degree=degree):
            monomial = [Fraction(0)] * degree + [Fraction(1)]
            return _polynomial(monomial, knots[:-1], knots, budget)
        case Exponential(point, power, rates):
            growth = _exponential([Fraction(0), *rates], knots, budget)
            return times(on_cells(Power(point, power), knots, budget), growth, 0, budget)
    assert_never(coefficient)


def usual_degree(coefficient: Coefficient) -> int:
    """Of its series, for an estimate of memory."""
    power, rest = coefficient.split_power()
    return power if isinstance(rest, Power) else power + _USUAL_TAYLOR_TERMS


def steepness(coefficient: Coefficient) -> Fraction:
    """Its series is accurate on cells much narrower than 1 over this. It is 0 for an exact one."""
    match coefficient:
        case Power():
            return Fraction(0)
        case Exponential(rates=rates):
            return sum((k * abs(rate) for k, rate in enumerate(rates, 1)), Fraction(0))
    assert_never(coefficient)


def _polynomial(
    terms: Sequence[Fraction], starts: ExactArray, knots: ExactArray, budget: Budget
) -> ExactArray:
    """With start + width·z put for x, in each cell."""
    return rescaled(np.tile(exact(terms), (len(starts), 1)), starts, np.diff(knots), budget)


def _exponential(exponent: Sequence[Fraction], knots: ExactArray, budget: Budget) -> ExactArray:
    """Taylor's formula: the last coefficient is that of an expansion somewhere in the cell."""
    anywhere = knots[:-1] + np.diff(knots) * arb(0).union(arb(1))
    exponents = [_polynomial(exponent, starts, knots, budget) for starts in (knots[:-1], anywhere)]
    at_start, in_cell = ([np.array(list(map(_exp, q[:, 0])), object)] for q in exponents)
    for order in range(1, _MOST_TAYLOR_TERMS + 1):
        for series, q in zip((at_start, in_cell), exponents, strict=True):
            # If u = exp(q) then u′ = q′·u; compare the coefficients.
            total = zeros((len(q),))
            for k in range(1, min(order + 1, q.shape[1])):
                budget.check()
                total += q[:, k] * series[-k] * fmpq(k, order)
            series.append(total)
        pairs = zip(in_cell[-1], at_start[0], strict=True)
        if all(arb(last).rad() < arb(first) * _TAYLOR_ACCURACY for last, first in pairs):
            break
    return np.stack([*at_start[:-1], in_cell[-1]], axis=1)


def _exp(x: fmpq | arb) -> fmpq | arb:
    """e⁰ stays exact, so that a slack which is zero there is seen to be."""
    return fmpq(1) if isinstance(x, fmpq) and x == 0 else arb(x).exp()
