"""HiGHS, with every status checked, one time budget, and a Ctrl-C that works."""

import math
import threading
from collections.abc import Container
from typing import Any, Literal

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from frlp_models.base.budget import Budget
from frlp_models.base.errors import Undecided

Floats = NDArray[np.float64]
Status = Literal["optimal", "infeasible", "unbounded", "failed"]

_STATUS: dict[highspy.HighsModelStatus, Status] = {
    highspy.HighsModelStatus.kOptimal: "optimal",
    highspy.HighsModelStatus.kModelEmpty: "optimal",
    highspy.HighsModelStatus.kInfeasible: "infeasible",
    highspy.HighsModelStatus.kUnbounded: "unbounded",
}

Options = dict[str, bool | int | float | str]
# Our LPs have more rows than columns, and IPX is up to twice as quick on their duals.
IPX: Options = {"solver": "ipx", "ipx_dualize_strategy": 1}
# HiPO factorises where IPX iterates, which pays on large LPs. It comes with highspy[extras].
# "ipm" means HiPO, and IPX if an upgrade of highspy alone has left those two packages apart.
HIPO: Options = {"solver": "ipm"}
_MOST_INTERIOR_STEPS = 500  # IPX can stall, and then repeats one point without end
# Either method can lose its way in a chain of running integrals, and presolve can take rows that
# have no slack for rows that clash. Each of these leaves a basis.
_WITHOUT_PRESOLVE: Options = {"presolve": "off", "primal_feasibility_tolerance": 1e-9}
_OTHER_METHODS: list[Options] = [
    {**IPX, "run_crossover": "on", "presolve": "on"},
    {
        "solver": "simplex",
        "simplex_scale_strategy": 2,
        "simplex_dual_edge_weight_strategy": 2,
        **_WITHOUT_PRESOLVE,
    },
    {**IPX, "run_crossover": "on", **_WITHOUT_PRESOLVE},
]


class SolverFailure(Undecided):
    """HiGHS refused its input or gave up. Nothing follows about the LP."""


class _WithoutCallbacks(highspy.Highs):
    """highspy 1.16.0 prints a banner as it enables callbacks, before it can be told not to."""

    def enableCallbacks(self) -> None:
        pass


class Highs:
    """Minimises cost·x. Callers negate a maximum, so that duals have one sign convention."""

    def __init__(self, cost: Floats, lower: Floats, upper: Floats) -> None:
        if not np.isfinite(cost).all() or np.isnan(lower).any() or np.isnan(upper).any():
            raise SolverFailure("a cost or a bound is not a number")
        self.raw: Any = _WithoutCallbacks()  # type: ignore[no-untyped-call]
        self.set(
            output_flag=False,
            threads=1,
            small_matrix_value=1e-12,
            primal_feasibility_tolerance=1e-10,
            dual_feasibility_tolerance=1e-10,
            ipm_iteration_limit=_MOST_INTERIOR_STEPS,
        )
        _checked(self.raw.addVars(len(cost), lower, upper), "the columns")
        self.set_cost(cost)
        self._other_methods = list(_OTHER_METHODS)

    def set(self, **options: bool | int | float | str) -> None:
        for name, value in options.items():
            _checked(self.raw.setOptionValue(name, value), f"the option {name}={value}")

    def set_cost(self, cost: Floats) -> None:
        columns = np.arange(len(cost), dtype=np.int32)
        _checked(self.raw.changeColsCost(len(cost), columns, cost), "the objective")

    def add_columns(self, cost: Floats, lower: Floats, upper: Floats) -> None:
        none = np.zeros(0, np.int32)
        _checked(
            self.raw.addCols(len(cost), cost, lower, upper, 0, none, none, none), "the columns"
        )

    def set_bounds(self, columns: NDArray[np.intp], lower: Floats, upper: Floats) -> None:
        status = self.raw.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper)
        _checked(status, "the bounds")

    def add_rows(self, matrix: sparse.csr_array, lower: Floats, upper: Floats) -> None:
        matrix.sum_duplicates()
        if not np.isfinite(matrix.data).all() or np.isnan(lower).any() or np.isnan(upper).any():
            raise SolverFailure("a row holds a value that is not a number")
        starts, columns = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32)
        status = self.raw.addRows(
            len(lower), lower, upper, matrix.nnz, starts, columns, matrix.data
        )
        _checked(status, "the rows")

    def solve(
        self, budget: Budget, believed: Container[Status] = ("optimal", "infeasible", "unbounded")
    ) -> Status:
        """Runs as it is set, and then by other methods until the status is a believed one.

        A limit on the simplex steps ends it: HiGHS does not keep to one as it cleans up after IPX.
        """
        status = self.run(budget)
        for options in list(self._other_methods):
            if status in believed or self._is_out_of_simplex_steps():
                break
            usual = {name: self.raw.getOptionValue(name)[1] for name in options}
            self.raw.clearSolver()
            self.set(**options)
            status = self.run(budget)
            self.set(**usual)
            if status in believed:  # more rows will not cure what the others failed on
                self._other_methods.remove(options)
                self._other_methods.insert(0, options)
        return status

    def _is_out_of_simplex_steps(self) -> bool:
        most_steps = self.raw.getOptionValue("simplex_iteration_limit")[1]
        return bool(self.raw.getInfo().simplex_iteration_count >= most_steps)

    def run(self, budget: Budget) -> Status:
        """One run, as it is set."""
        budget.check()
        if math.isfinite(budget.remaining()):
            # HiGHS counts its limit over all runs of this object.
            self.set(time_limit=self.raw.getRunTime() + max(budget.remaining(), 1e-3))
        # run() ignores Ctrl-C, so it gets a thread and this one stays free to be interrupted.
        worker = threading.Thread(target=self.raw.run, daemon=True)
        worker.start()
        try:
            while worker.is_alive():
                worker.join(0.1)
                if budget.remaining() < -1:
                    raise budget.out_of_time()
        except BaseException:
            self.raw.setOptionValue("time_limit", 0.0)
            raise
        status = self.raw.getModelStatus()
        if status == highspy.HighsModelStatus.kTimeLimit:
            raise budget.out_of_time()
        return _STATUS.get(status, "failed")

    def values(self) -> Floats:
        return np.array(self.raw.getSolution().col_value)

    def column_duals(self) -> Floats:
        """Nonnegative on a column that rests on its lower bound."""
        return np.array(self.raw.getSolution().col_dual)

    def row_duals(self) -> Floats:
        """Nonnegative on a row that rests on its lower end."""
        return np.array(self.raw.getSolution().row_dual)


def _checked(status: highspy.HighsStatus, what: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverFailure(f"HiGHS refused {what}")
