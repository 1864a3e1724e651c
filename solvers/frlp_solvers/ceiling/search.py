"""Finding a ceiling: the solver proposes weights, and the certifier proves what they give."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from frlp_certify.ceiling.check import BadWeights
from frlp_certify.ceiling.scope import refuse_unsupported
from frlp_certify.ceiling.weights import Weights
from frlp_certify.verification import Bound, best_dual
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, Undecided
from frlp_models.base.exact import quoted
from frlp_models.base.names import symbol_text
from frlp_models.functions.grid import Grid
from frlp_models.statement.statement import Statement
from frlp_models.statement.subject import Subject
from frlp_solvers.ceiling.degrees import follows_weights
from frlp_solvers.ceiling.proposal import Relaxation
from frlp_solvers.ceiling.repair import repaired
from frlp_solvers.lp.highs import SolverFailure
from frlp_solvers.lp.row_generation import Optimum

_WORTH_VERSION_2 = 0.25


class NoCeiling(Undecided):
    """None could be proved, which says nothing about the lemma. The message is one line."""


class CeilingSearch:
    """For one model, on any number of grids. Each step may raise NoCeiling."""

    def __init__(self, subject: Subject, budget: Budget) -> None:
        refuse_unsupported(subject.statement)
        _require_signs_on_cube(subject.statement)
        self._subject = subject
        with _in_floats():
            self._relaxations = [
                relaxation
                for statement in _with_one_bend(subject.statement)
                for relaxation in _worth_trying(statement, budget)
            ]
        self._coarse: dict[Relaxation, Optimum] = {}  # the latest optimum of each
        self._best = self._relaxations[0]  # in the latest proposal

    @property
    def natural_knots(self) -> Grid:
        return self._best.required

    def proposal(self, grid: Grid, budget: Budget, coarse: Optimum | None = None) -> Optimum:
        """The optimum of the relaxation, on about this grid. Its duals are the weights."""
        with _in_floats():
            optima = {
                r: r.optimum(grid, budget, coarse and self._coarse.get(r))
                for r in self._relaxations
            }
        self._coarse = {r: optimum for r, optimum in optima.items() if optimum.status == "optimal"}
        if self._coarse:
            self._best = min(self._coarse, key=lambda r: _with_penalty(r, optima[r], grid))
            return optima[self._best]
        relaxation, optimum = list(optima.items())[-1]
        if optimum.status == "unbounded":
            raise NoCeiling(
                f"no weights at n = {grid.cells} bound the objective, which may be unbounded once "
                f"functions can jump: {_advice(relaxation.statement)}"
            )
        if optimum.status == "infeasible":
            raise NoCeiling(
                "no functions seem to meet the constraints, so there is nothing to bound"
            )
        raise NoCeiling(f"the solver found no weights at n = {grid.cells}: try another n")

    def proof(self, grid: Grid, optimum: Optimum, budget: Budget) -> Bound:
        """From the latest proposal, which was on this grid."""
        best = self._best
        with _in_floats():
            weights = best.weights(grid, optimum)
        try:
            exact = repaired(best.statement, weights, best.degrees, budget)
            return best_dual(self._subject, exact, budget)
        except BadWeights as failure:
            raise NoCeiling(f"after rounding, {failure}: {_advice(best.statement)}") from None


@contextmanager
def _in_floats() -> Iterator[None]:
    try:
        yield
    except (SolverFailure, InputError, OverflowError, FloatingPointError) as failure:
        raise NoCeiling(f"the model's numbers are beyond floating point ({failure})") from None


def _require_signs_on_cube(statement: Statement) -> None:
    for constraint in statement.constraints:
        try:
            statement.slack(constraint, signs_on_cube=True)
        except InputError:
            raise NoCeiling(
                f"in {quoted(constraint.name)}, the factor of a minimum or maximum has its sign "
                "only under `where`: move the factor inside the minimum or maximum"
            ) from None


def _worth_trying(statement: Statement, budget: Budget) -> list[Relaxation]:
    """The plain relaxation, whose weights version 1 can hold; the rich one; or both."""
    if Weights((), ()).beyond_version_1(statement):
        return [Relaxation(statement, True, budget)]
    plain = Relaxation(statement, False, budget)
    has_slope = any(ends != (None, None) for f in statement.functions for ends in f.slope)
    if has_slope or any(follows_weights(statement, face) for face in plain.faces):
        return [plain, Relaxation(statement, True, budget)]
    return [plain]


def _with_penalty(relaxation: Relaxation, optimum: Optimum, grid: Grid) -> float:
    """Older checkers cannot read version 2, so it must gain more than a second-order error."""
    scale = max(abs(optimum.objective), 1)
    return optimum.objective + relaxation.is_rich * _WORTH_VERSION_2 * scale / grid.cells**2


def _with_one_bend(statement: Statement) -> list[Statement]:
    """A ceiling uses a function's convexity or its concavity, so with both, each is tried."""
    if not any(f.convex and f.concave for f in statement.functions):
        return [statement]
    as_convex = (replace(f, concave=f.concave and not f.convex) for f in statement.functions)
    as_concave = (replace(f, convex=f.convex and not f.concave) for f in statement.functions)
    return [replace(statement, functions=tuple(kept)) for kept in (as_convex, as_concave)]


def _advice(statement: Statement) -> str:
    names = [f.name for f in statement.functions if None in f.bounds]
    names = names or [s.name for s in statement.scalars if None in s.bounds]
    if not names:
        return "try another n"
    return f"give {', '.join(map(symbol_text, names))} finite bounds, or try another n"
