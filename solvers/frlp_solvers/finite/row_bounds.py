"""Rows with one term, turned into bounds for the search.

CVXPY writes every bound as a row. The search works on the smaller LP, and its weights are carried
back, so that the certificate states the LP as it was given.
"""

import math
from dataclasses import replace
from fractions import Fraction

from frlp_certify.finite import proof
from frlp_models.base.budget import Budget
from frlp_models.base.exact import fits
from frlp_models.finite.lp import Column, FiniteLP, Row, Vector


class RowsAsBounds:
    """`smaller` has the same columns and the same feasible points as the given LP."""

    def __init__(self, lp: FiniteLP, budget: Budget) -> None:
        self._given = lp
        self.kept: list[int] = []  # the positions of its rows among the given ones
        self._lower_from: dict[int, int] = {}  # by column, the row that became its bound
        self._upper_from: dict[int, int] = {}
        self._columns = list(lp.columns)
        self._denominator = 1  # a multiple of all that the ends of rows were divided by
        rows = []
        for i, row in enumerate(budget.in_time(lp.rows)):
            if not (len(row.terms) == 1 and self._absorbs(i, row)):
                self.kept.append(i)
                rows.append(row)
        self.smaller = replace(lp, columns=self._columns, rows=rows)

    def given_weights(self, weights: Vector, target: Vector, budget: Budget) -> Vector:
        """Weights on the given rows that prove as much about target·x."""
        if len(self.kept) == len(self._given.rows):
            return weights
        result = {self.kept[i]: weight for i, weight in weights.items()}
        if not self._lower_from and not self._upper_from:
            return result
        for j, rest in proof.remainder(self.smaller, target, weights, budget).items():
            i = (self._upper_from if rest > 0 else self._lower_from).get(j)
            if rest and i is not None:
                result[i] = rest / self._given.rows[i].terms[j]
        return result

    def _absorbs(self, i: int, row: Row) -> bool:
        [(j, coefficient)] = row.terms.items()
        if not coefficient:
            return False
        name, lower, upper = self._columns[j]
        low, high = _divided(row, coefficient)
        raises_lower = low is not None and (lower is None or low > lower)
        drops_upper = high is not None and (upper is None or high < upper)
        lower, upper = low if raises_lower else lower, high if drops_upper else upper
        if lower is not None and upper is not None and lower > upper:
            return False  # the contradiction needs a weight on this row
        denominator = math.lcm(self._denominator, coefficient.numerator)
        if not fits(denominator):
            return False  # a sum of all the bounds would be too long, while weights can be rounded
        self._denominator = denominator
        self._columns[j] = Column(name, lower, upper)
        if raises_lower:
            self._lower_from[j] = i
        if drops_upper:
            self._upper_from[j] = i
        return True


def _divided(row: Row, coefficient: Fraction) -> tuple[Fraction | None, Fraction | None]:
    low, high = (end and end / coefficient for end in (row.lower, row.upper))
    return (low, high) if coefficient > 0 else (high, low)
