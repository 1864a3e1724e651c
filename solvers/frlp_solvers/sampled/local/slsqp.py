"""One run of SciPy's SLSQP: a program's objective, bounds and shapes, and rows that are not linear.

The rows are elastic. All may be missed by one more column, the *miss*, which costs a penalty. So a
start need not be feasible, and no step finds its tangents in conflict.
"""

import warnings
from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg, sparse

from frlp_models.base.budget import Budget
from frlp_solvers.lp.families import Ints
from frlp_solvers.lp.highs import Floats
from frlp_solvers.lp.program import Program
from frlp_solvers.sampled.pieces import Rows

HUGE = 1e12  # a column goes no farther, in its unit
_MOST_STEPS = 100
_MOST_STRETCH = 30  # of a column
_RANK_TOLERANCE = 1e-10


class Run(NamedTuple):
    x: Floats
    miss: float  # of the worst row or shape
    gain: float  # over the start, in the objective less the penalty
    duals: Floats  # of the rows


class Slsqp:
    """Its variables are the columns that are not fixed, each over its stretch, and the miss."""

    def __init__(self, program: Program, budget: Budget) -> None:
        self._program, self._budget = program, budget
        self._free = np.flatnonzero(program.lower < program.upper)
        self._stretch = _stretches(program)[self._free]
        self._shapes, self._equations = _linear_rows(program)
        self._independent = self._equations.take(_independent(self._jacobian(self._equations, 0)))

    def miss_of_shapes(self, x: Floats) -> float:
        misses = np.r_[-self._shapes.at(x), np.abs(self._equations.at(x))]
        return float(misses.max(initial=0))

    def run(
        self, tangents: Callable[[Floats], Rows], start: Floats, penalty: float, precision: float
    ) -> Run:
        """It ends at the best solution that it saw, as SLSQP may stop anywhere when it fails."""
        from scipy import optimize  # it is slow to load

        trail = _Trail(tangents, self, self._program.cost(), penalty, self._budget)
        _, slacks = trail.visit(start)
        first_merit, first_miss = trail.best_merit, max(-slacks.min(initial=0), 0)

        def columns(variables: Floats) -> Floats:
            x = start.copy()
            x[self._free] = variables[:-1] * self._stretch
            return np.clip(x, self._program.lower, self._program.upper).clip(-HUGE, HUGE)

        def linear(kind: str, rows: Rows) -> dict[str, Any]:
            jacobian = self._jacobian(rows, 0)
            return {"type": kind, "fun": lambda z: rows.at(columns(z)), "jac": lambda z: jacobian}

        elastic = {
            "type": "ineq",
            "fun": lambda z: trail.visit(columns(z))[1] + z[-1],
            "jac": lambda z: self._jacobian(trail.visit(columns(z))[0], 1),
        }
        cost = np.r_[self._program.cost()[self._free] * self._stretch, penalty]
        lower = np.r_[self._program.lower[self._free] / self._stretch, 0]
        # With no limit to the miss, an objective that outgrows the penalty would run away.
        upper = np.r_[self._program.upper[self._free] / self._stretch, first_miss + 1]
        with warnings.catch_warnings(action="ignore"):  # that a step was clipped to the bounds
            found = optimize.minimize(
                lambda z: cost @ z,
                np.r_[start[self._free] / self._stretch, first_miss],
                jac=lambda z: cost,
                method="SLSQP",
                bounds=optimize.Bounds(lower, upper),
                constraints=[
                    linear("eq", self._independent),
                    linear("ineq", self._shapes),
                    elastic,
                ],
                options={"maxiter": _MOST_STEPS, "ftol": precision},
            )
        duals = np.nan_to_num(found.multipliers[len(found.multipliers) - len(slacks) :])
        return Run(trail.best, trail.best_miss, first_merit - trail.best_merit, duals.clip(0, HUGE))

    def _jacobian(self, rows: Rows, of_the_miss: float) -> Floats:
        of_columns = rows.matrix.toarray()[:, self._free] * self._stretch
        return np.asarray(np.c_[of_columns, np.full(len(of_columns), of_the_miss)])


class _Trail:
    """The solutions that a run tries. SLSQP asks for the values and the gradients in turn."""

    def __init__(
        self,
        tangents: Callable[[Floats], Rows],
        solver: Slsqp,
        cost: Floats,
        penalty: float,
        budget: Budget,
    ) -> None:
        self._tangents, self._solver, self._budget = tangents, solver, budget
        self._cost, self._penalty = cost, penalty
        self._latest: dict[bytes, tuple[Rows, Floats]] = {}
        self.best = np.zeros(0)
        self.best_merit = self.best_miss = np.inf

    def visit(self, x: Floats) -> tuple[Rows, Floats]:
        """The tangents there, and the slacks."""
        if (key := x.tobytes()) not in self._latest:
            self._budget.check("searching locally")
            rows = self._tangents(x)
            # Where a slack is not defined it is very low, so that the step is shortened.
            slacks = np.nan_to_num(rows.at(x), nan=-HUGE).clip(-HUGE, HUGE)
            self._latest = {key: (rows, slacks)}
            miss = max(float(-slacks.min(initial=0)), self._solver.miss_of_shapes(x))
            if (merit := float(self._cost @ x) + self._penalty * miss) < self.best_merit:
                self.best, self.best_merit, self.best_miss = x, merit, miss
        return self._latest[key]


def _stretches(program: Program) -> Floats:
    """SLSQP first takes all curvatures for 1, and that of a knot's value is its cells' size."""
    stretches = np.ones(program.width)
    for block in program.unknown_functions():
        sizes = reduce(np.multiply.outer, map(np.gradient, block.axes))
        stretches[block.columns] = np.minimum(sizes.ravel() ** -0.5, _MOST_STRETCH)
    return stretches


def _linear_rows(program: Program) -> tuple[Rows, Rows]:
    """The program's inequalities and its equations. The largest entry of each is 1."""
    inequalities, equations = [], []
    for fixed in program.fixed_rows_and_bounds()[1:]:
        inequalities += [Rows(*side) for side in fixed.inequalities()]
        equations.append(
            Rows(fixed.matrix, -fixed.lower).take(np.flatnonzero(fixed.lower == fixed.upper))
        )

    def stacked(parts: list[Rows]) -> Rows:
        matrix = np.vstack([np.zeros((0, program.width)), *(p.matrix.toarray() for p in parts)])
        rows = Rows(sparse.csr_array(matrix), np.concatenate([[], *(p.constant for p in parts)]))
        largest = np.abs(matrix).max(axis=1, initial=0)
        return rows.times(1 / np.where(largest > 0, largest, 1))

    return stacked(inequalities), stacked(equations)


def _independent(matrix: Floats) -> Ints:
    """The numbers of some rows that span the others. SLSQP fails on an equation that is implied."""
    if not matrix.any():
        return np.zeros(0, np.intp)
    triangle, order = linalg.qr(matrix.T, mode="r", pivoting=True)
    pivots = np.abs(np.diag(triangle))
    return np.asarray(order[: np.count_nonzero(pivots > _RANK_TOLERANCE * pivots[0])])
