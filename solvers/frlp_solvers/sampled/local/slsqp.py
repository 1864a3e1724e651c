"""Runs of SciPy's SLSQP on a program's bounds and shapes, and on rows that are not linear."""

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
_MOST_STEPS, _MOST_VISITS = 100, 250  # at a kink, each step tries many lengths in vain
_SLIGHT, _FEW_VISITS = 1e-5, 4  # so small a miss is mended in a few steps, or it is noise
_EASE = 1e-12  # or else rounding would set two rows in conflict that pin a value between them
_MOST_STRETCH = 30  # of a column
_RANK_TOLERANCE = 1e-10
_MOST_MISS = 1e-2  # of a solution that a run may end at
_PENALTY, _MOST_PENALTY = 2, 1e4  # for a unit of miss: times its dual, and in all

Tangents = Callable[[Floats], Rows]  # of the rows, at a solution


class Visit(NamedTuple):
    x: Floats
    slacks: Floats  # of the rows
    miss: float  # of the worst row or shape


class Run(NamedTuple):
    x: Floats
    gain: float  # over the start, in the objective less a penalty for the miss
    duals: Floats  # of the rows


class Slsqp:
    """Its variables are the columns that are not fixed, each over its stretch, and one more.

    In `restored`, every row may be missed by that last one. Otherwise it is idle.
    SLSQP may stop anywhere when it fails, so a run ends at the best solution that it saw.
    """

    def __init__(self, program: Program, budget: Budget) -> None:
        self._program, self._budget = program, budget
        self._shapes, self._equations = _linear_rows(program)
        self._lower, self._upper = _bounds(program, self._equations)
        self._free = np.flatnonzero(self._lower < self._upper)
        self._stretch = _stretches(program)[self._free]
        self._independent = self._equations.take(_independent(self._jacobian(self._equations, 0)))

    def miss_of_shapes(self, x: Floats) -> float:
        misses = np.r_[-self._shapes.at(x), np.abs(self._equations.at(x))]
        return float(misses.max(initial=0))

    def restored(self, tangents: Tangents, start: Floats, enough: float) -> Visit:
        """A solution near the start that misses by no more than `enough`, or else by little."""
        trail = _Trail(tangents, self.miss_of_shapes, self._budget)
        every_row = np.arange(len(trail.visit(start)[1]))
        if (miss := trail.visits[0].miss) > enough:
            cost = np.r_[np.zeros(len(self._free)), 1]
            trail.most_visits = _MOST_VISITS if miss > _SLIGHT else _FEW_VISITS
            self._minimise(trail, cost, miss, every_row[:0], every_row, enough / 100)
        return min(trail.visits, key=lambda visit: visit.miss)

    def improved(
        self, tangents: Tangents, start: Floats, equations: Ints, others: Ints, precision: float
    ) -> Run:
        """Only the rows with these numbers are given to SLSQP. The rest must follow from them."""
        trail, cost = _Trail(tangents, self.miss_of_shapes, self._budget), self._program.cost()
        duals = np.zeros(len(trail.visit(start)[1]))
        own_cost = np.r_[cost[self._free] * self._stretch, 0]
        multipliers = self._minimise(trail, own_cost, 0, equations, others, precision)
        duals[equations], duals[others] = np.split(np.abs(multipliers), [len(equations)])
        penalties = np.minimum(_PENALTY * duals, _MOST_PENALTY)

        def merit(visit: Visit) -> float:
            misses = np.maximum(-visit.slacks, 0)
            misses[equations] = np.abs(visit.slacks[equations])
            return float(cost @ visit.x + penalties @ misses + _PENALTY * visit.miss)

        first, *later = trail.visits
        best = min([first, *(visit for visit in later if visit.miss < _MOST_MISS)], key=merit)
        return Run(best.x, merit(first) - merit(best), duals)

    def _minimise(
        self,
        trail: "_Trail",
        cost: Floats,
        miss: float,
        equations: Ints,
        others: Ints,
        precision: float,
    ) -> Floats:
        """From the start of the trail, and this miss. Gives the multipliers of the rows."""
        from scipy import optimize  # it is slow to load

        start, lower, upper = trail.visits[0].x, self._lower, self._upper
        relief = 1 if miss else 0  # what the last variable adds to each row

        def columns(variables: Floats) -> Floats:
            x = start.copy()
            x[self._free] = variables[:-1] * self._stretch
            return np.clip(np.nan_to_num(x), lower, upper).clip(-HUGE, HUGE)

        def variables(x: Floats, last: float) -> Floats:
            return np.asarray(np.r_[x[self._free] / self._stretch, last])

        def linear(kind: str, rows: Rows) -> dict[str, Any]:
            jacobian, ease = self._jacobian(rows, 0), _EASE * (kind == "ineq")
            return {
                "type": kind,
                "fun": lambda z: rows.at(columns(z)) + ease,
                "jac": lambda z: jacobian,
            }

        def curved(kind: str, chosen: Ints) -> dict[str, Any]:
            ease = _EASE * (kind == "ineq")
            return {
                "type": kind,
                "fun": lambda z: trail.visit(columns(z))[1][chosen] + ease + z[-1] * relief,
                "jac": lambda z: self._jacobian(trail.visit(columns(z))[0], relief)[chosen],
            }

        def stop_if_long(_: Floats) -> None:
            if len(trail.visits) > trail.most_visits:
                raise StopIteration

        with warnings.catch_warnings(action="ignore"):  # that a step was clipped to the bounds
            found = optimize.minimize(
                lambda z: cost @ z,
                variables(start, miss),
                jac=lambda z: cost,
                method="SLSQP",
                bounds=optimize.Bounds(variables(lower, 0), variables(upper, np.inf)),
                constraints=[
                    curved("eq", equations),
                    linear("eq", self._independent),
                    linear("ineq", self._shapes),
                    curved("ineq", others),
                ],
                callback=stop_if_long,
                options={"maxiter": _MOST_STEPS, "ftol": precision},
            )
        multipliers = np.nan_to_num(found.multipliers).clip(-HUGE, HUGE)
        return np.asarray(
            np.r_[multipliers[: len(equations)], multipliers[len(multipliers) - len(others) :]]
        )

    def _jacobian(self, rows: Rows, of_the_miss: float) -> Floats:
        of_columns = rows.matrix.toarray()[:, self._free] * self._stretch
        return np.asarray(np.c_[of_columns, np.full(len(of_columns), of_the_miss)])


class _Trail:
    """The solutions that a run tries. SLSQP asks for the values and the gradients in turn."""

    def __init__(
        self, tangents: Tangents, miss_of_shapes: Callable[[Floats], float], budget: Budget
    ) -> None:
        self._tangents, self._miss_of_shapes, self._budget = tangents, miss_of_shapes, budget
        self._latest: dict[bytes, tuple[Rows, Floats]] = {}
        self.visits: list[Visit] = []
        self.most_visits = _MOST_VISITS

    def visit(self, x: Floats) -> tuple[Rows, Floats]:
        """The tangents there, and the slacks."""
        if (key := x.tobytes()) not in self._latest:
            self._budget.check("searching locally")
            rows = self._tangents(x)
            # Where a slack is not defined it is very low, so that the step is shortened.
            slacks = np.nan_to_num(rows.at(x), nan=-HUGE).clip(-HUGE, HUGE)
            self._latest = {key: (rows, slacks)}
            miss = max(-slacks.min(initial=0), self._miss_of_shapes(x))
            self.visits.append(Visit(x, slacks, miss))
        return self._latest[key]


def _bounds(program: Program, equations: Rows) -> tuple[Floats, Floats]:
    """An equation of one column fixes it. SLSQP fails if that is at a bound, as g(0) == 0 is."""
    lower, upper = program.lower.copy(), program.upper.copy()
    matrix, constant = equations.take(np.flatnonzero(np.diff(equations.matrix.indptr) == 1))
    columns = matrix.indices
    lower[columns] = upper[columns] = np.clip(
        -constant / matrix.data, lower[columns], upper[columns]
    )
    return lower, upper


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
