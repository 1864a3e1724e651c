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
from frlp_solvers.lp.highs import Floats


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
    return np.array([absent if value is None else _float(value) for value in values], dtype=float)


def _float(value: Fraction) -> float:
    """One that is out of range keeps its sign. A tiny term and a huge end seldom matter."""
    numerator, denominator = value.as_integer_ratio()
    power = numerator.bit_length() - denominator.bit_length()
    if abs(power) <= LARGEST_POWER:
        return numerator / denominator
    size = 2.0 ** (LARGEST_POWER if power > 0 else -LARGEST_POWER)
    return size if numerator > 0 else -size
