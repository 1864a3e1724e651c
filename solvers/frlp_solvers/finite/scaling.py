"""An exact LP in floats, scaled by powers of two so that HiGHS's tolerances suit all its parts."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy import sparse

from frlp_models.base.budget import Budget
from frlp_models.finite.lp import FiniteLP
from frlp_solvers.finite.equilibration import LARGEST_POWER, powers_of_two
from frlp_solvers.lp.highs import Floats, SolverFailure


@dataclass(frozen=True)
class ScaledLP:
    """Minimises. `lower` and `upper` run over the columns and then the rows."""

    matrix: sparse.csr_array
    cost: Floats
    lower: Floats
    upper: Floats
    units: Floats  # a column of the exact LP is its unit times the column here
    row_factors: Floats  # a row here is its factor times the exact row
    cost_unit: float  # likewise the unit of the objective

    @property
    def weight_units(self) -> Floats:
        """A weight on the exact LP is its unit times the weight here, or minus the dual value."""
        return self.cost_unit * self.row_factors


def scaled(lp: FiniteLP, budget: Budget) -> ScaledLP:
    """May raise SolverFailure."""
    matrix, items = _matrix(lp, budget), lp.columns_and_rows()
    cost = -lp.sign * _floats(map(lp.objective.get, range(len(lp.columns))), 0)
    lower = _floats((item.lower for item in items), -math.inf)
    upper = _floats((item.upper for item in items), math.inf)

    row_factors, units = powers_of_two(matrix, cost, lower, upper, budget)
    matrix.data *= np.repeat(row_factors, np.diff(matrix.indptr)) * units[matrix.indices]
    cost *= units
    cost_unit = float(2 ** np.round(np.log2(abs(cost).max()))) if cost.any() else 1.0
    factors = np.concatenate([1 / units, row_factors])
    return ScaledLP(
        matrix, cost / cost_unit, factors * lower, factors * upper, units, row_factors, cost_unit
    )


def _matrix(lp: FiniteLP, budget: Budget) -> sparse.csr_array:
    starts = np.cumsum([0, *(len(row.terms) for row in lp.rows)])
    columns = np.fromiter((j for row in lp.rows for j in row.terms), np.int32)
    rows = budget.in_time(lp.rows)
    data = np.fromiter((_float(value) for row in rows for value in row.terms.values()), float)
    matrix = sparse.csr_array((data, columns, starts), shape=(len(lp.rows), len(lp.columns)))
    matrix.eliminate_zeros()
    return matrix


def _floats(values: Iterable[Fraction | None], absent: float) -> Floats:
    """An end that is too far out for floats is as good as absent."""
    return np.array([absent if x is None else _float(x, absent) for x in values], dtype=float)


def _float(value: Fraction, far_out: float = 0) -> float:
    """A number that is too small keeps its sign and its place in the matrix, and seldom matters."""
    numerator, denominator = value.as_integer_ratio()
    power = numerator.bit_length() - denominator.bit_length()
    if abs(power) <= LARGEST_POWER:
        return numerator / denominator
    sign = 1 if numerator > 0 else -1
    if power < 0:
        return sign * 2.0**-LARGEST_POWER
    if far_out == sign * math.inf:
        return far_out
    raise SolverFailure("a number is too large for floats")
