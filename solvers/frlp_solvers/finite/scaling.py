"""An exact LP in floats, scaled by powers of two so that HiGHS drops and refuses nothing."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy import sparse

from frlp_models.base.budget import Budget
from frlp_models.finite.lp import FiniteLP
from frlp_solvers.lp.highs import Floats, SolverFailure

_WELL_SCALED = 16  # the most that the binary exponents of coefficients differ, if left alone
_PASSES = 6
_LARGEST_POWER = 300  # of two, so that products of scales and numbers cannot overflow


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


def scaled(lp: FiniteLP, budget: Budget) -> ScaledLP:
    m, n = len(lp.rows), len(lp.columns)
    indices: list[int] = []
    data: list[float] = []
    for row in lp.rows:
        budget.check()
        indices += row.terms
        data += map(_float, row.terms.values())
    starts = np.cumsum([0, *(len(row.terms) for row in lp.rows)])
    matrix = sparse.csr_array((np.array(data), np.array(indices, dtype=int), starts), shape=(m, n))
    matrix.eliminate_zeros()
    row_of = np.repeat(np.arange(m), np.diff(matrix.indptr))
    row_factors, units = _factors(np.log2(abs(matrix.data)), row_of, matrix.indices, m, n)
    matrix.data *= row_factors[row_of] * units[matrix.indices]

    cost = -lp.sign * units * _floats((lp.objective.get(j) for j in range(n)), 0)
    cost_unit = float(2 ** np.round(np.log2(abs(cost).max()))) if cost.any() else 1.0
    items, factors = lp.columns_and_rows(), np.concatenate([1 / units, row_factors])
    lower = factors * _floats((item.lower for item in items), -math.inf)
    upper = factors * _floats((item.upper for item in items), math.inf)
    return ScaledLP(matrix, cost / cost_unit, lower, upper, units, row_factors, cost_unit)


def _factors(
    powers: Floats, row_of: np.ndarray, column_of: np.ndarray, m: int, n: int
) -> tuple[Floats, Floats]:
    """Powers of two for the rows and the columns, which bring their geometric means near 1."""
    rows, columns = np.zeros(m), np.zeros(n)
    if len(powers) and max(powers.max(), 0) - min(powers.min(), 0) > _WELL_SCALED:
        for _ in range(_PASSES):
            rows = -_means(powers + columns[column_of], row_of, m)
            columns = -_means(powers + rows[row_of], column_of, n)
    rows, columns = (np.clip(x, -_LARGEST_POWER, _LARGEST_POWER).round() for x in (rows, columns))
    return 2**rows, 2**columns


def _means(values: Floats, groups: np.ndarray, size: int) -> Floats:
    return np.bincount(groups, values, size) / np.maximum(np.bincount(groups, minlength=size), 1)


def _floats(values: Iterable[Fraction | None], absent: float) -> Floats:
    return np.array([absent if value is None else _float(value) for value in values], dtype=float)


def _float(value: Fraction) -> float:
    numerator, denominator = value.as_integer_ratio()
    if abs(numerator.bit_length() - denominator.bit_length()) > _LARGEST_POWER:
        raise SolverFailure("a number is too large or too small for floats")
    return numerator / denominator
