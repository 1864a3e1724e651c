"""Each kind of coefficient as a polynomial on every cell: exactly, or by Taylor's formula."""

from collections.abc import Sequence
from fractions import Fraction
from typing import assert_never

import numpy as np
from flint import arb, fmpq

from frlp_certify.continuum.polynomials import ExactArray, exact, rescaled, times, trimmed, zeros
from frlp_models.algebra.coefficients import Coefficient, Exponential, KnownFormula, Power
from frlp_models.algebra.formulas import taylor
from frlp_models.base.budget import Budget

_MOST_TAYLOR_TERMS = 24
_USUAL_TAYLOR_TERMS = 8
_TAYLOR_ACCURACY = 2.0**-56


def own_knots(coefficient: Coefficient, accuracy: float) -> list[Fraction]:
    """Those that a grid must have, for `on_cells` with this accuracy."""
    if not isinstance(coefficient, KnownFormula):
        return []
    return [piece.cell.lo for piece in taylor.pieces_of(coefficient.formula, accuracy)]


def on_cells(
    coefficient: Coefficient, knots: ExactArray, budget: Budget, accuracy: float = taylor.ACCURACY
) -> ExactArray:
    match coefficient:
        case Power(degree=degree):
            monomial = [Fraction(0)] * degree + [Fraction(1)]
            return _polynomial(monomial, knots[:-1], knots, budget)
        case Exponential(point, power, rates):
            growth = _exponential([Fraction(0), *rates], knots, budget)
            return times(on_cells(Power(point, power), knots, budget), growth, 0, budget)
        case KnownFormula(point, power, formula):
            table = _formula(taylor.pieces_of(formula, accuracy), knots, budget)
            return times(on_cells(Power(point, power), knots, budget), table, 0, budget)
    assert_never(coefficient)


def usual_degree(coefficient: Coefficient) -> int:
    """Of its series, for an estimate of memory."""
    power, rest = coefficient.split_power()
    if isinstance(rest, KnownFormula):
        return power + taylor.DEGREE
    return power if isinstance(rest, Power) else power + _USUAL_TAYLOR_TERMS


def steepness(coefficient: Coefficient) -> Fraction:
    """Its series is accurate on cells much narrower than 1 over this. It is 0 if any will do."""
    match coefficient:
        case Power() | KnownFormula():
            return Fraction(0)
        case Exponential(rates=rates):
            return sum((k * abs(rate) for k, rate in enumerate(rates, 1)), Fraction(0))
    assert_never(coefficient)


def _polynomial(
    terms: Sequence[Fraction], starts: ExactArray, knots: ExactArray, budget: Budget
) -> ExactArray:
    """With start + width·z put for x, in each cell."""
    return rescaled(np.tile(exact(terms), (len(starts), 1)), starts, np.diff(knots), budget)


def _formula(pieces: Sequence[taylor.Piece], knots: ExactArray, budget: Budget) -> ExactArray:
    """Each cell lies within one of the formula's pieces, and takes its part of that polynomial."""
    starts, ends = exact([piece.cell for piece in pieces]).T
    owners = np.searchsorted(starts, knots[:-1], side="right") - 1
    if not (knots[1:] <= ends[owners]).all():
        raise ValueError("the grid lacks a knot of the formula")
    widths = (ends - starts)[owners]
    table = trimmed(np.array([piece.coefficients for piece in pieces], object))[owners]
    return rescaled(table, (knots[:-1] - starts[owners]) / widths, np.diff(knots) / widths, budget)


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
