"""Finding a ceiling: the solver proposes weights, and the certifier proves what they give."""

from dataclasses import replace

from frlp_certify.ceiling.check import BadWeights, refuse_unsupported
from frlp_certify.ceiling.weights import Weights
from frlp_certify.verification import Bound, best_dual
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.base.names import symbol_text
from frlp_models.functions.grid import Grid
from frlp_models.statement.statement import Statement
from frlp_models.statement.subject import Subject
from frlp_solvers.ceiling.repair import repaired

__all__ = ["NoCeiling", "default_n", "find_ceiling", "refuse_unsupported"]


class NoCeiling(Exception):
    """None could be proved, which says nothing about the lemma. The message is one line."""


def find_ceiling(subject: Subject, grid: Grid | None, budget: Budget) -> Bound:
    """A proved ceiling from weights on about this grid. May raise NoCeiling or OutOfTime."""
    statement = subject.statement
    refuse_unsupported(statement)
    _require_signs_on_cube(statement)
    grid = grid or Grid.even(default_n(statement))
    found, failures = [], []
    for relaxed in _with_one_bend(statement):
        try:
            weights = _exact_weights(relaxed, grid, budget)
            found.append(best_dual(subject, weights, budget))
        except NoCeiling as failure:
            failures.append(failure)
        except BadWeights as failure:
            failures.append(NoCeiling(f"after rounding, {failure}: {_advice(statement)}"))
    if not found:
        raise failures[0]
    return min(found, key=lambda bound: statement.sign * bound.value)


def default_n(statement: Statement) -> int:
    """A grid that takes seconds."""
    points = max((len(inequality.points) for inequality in statement.inequalities), default=0)
    n = 400 if points <= 2 else 120 if points <= 4 else 24
    # Open bounds need exact elimination, whose cost grows quickly.
    return n // 2 if any(None in f.bounds for f in statement.functions) else n


def _exact_weights(statement: Statement, grid: Grid, budget: Budget) -> Weights:
    from frlp_solvers.ceiling.proposal import propose_weights
    from frlp_solvers.lp.highs import SolverFailure

    try:
        proposal = propose_weights(statement, grid, budget)
    except (SolverFailure, InputError, OverflowError, FloatingPointError) as failure:
        raise NoCeiling(f"the model's numbers are beyond floating point ({failure})") from None
    if proposal.status == "unbounded":
        raise NoCeiling(
            f"no weights at n = {grid.cells} bound the objective, which may be unbounded once "
            f"functions can jump: {_advice(statement)}"
        )
    if proposal.status == "infeasible":
        raise NoCeiling("no functions seem to meet the constraints, so there is nothing to bound")
    if proposal.status == "failed":
        raise NoCeiling(f"the solver found no weights at n = {grid.cells}: try another n")
    return repaired(statement, proposal.weights, proposal.degrees, budget)


def _require_signs_on_cube(statement: Statement) -> None:
    for constraint in statement.constraints:
        try:
            statement.slack(constraint, signs_on_cube=True)
        except InputError:
            raise NoCeiling(
                f"in {quoted(constraint.name)}, the factor of a minimum or maximum has its sign "
                "only under `where`: move the factor inside the minimum or maximum"
            ) from None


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
    unused = any(ends != (None, None) for f in statement.functions for ends in f.slope)
    note = " (a ceiling uses only the sign of a slope)" if unused else ""
    return f"give {', '.join(map(symbol_text, names))} finite bounds{note}, or try another n"
