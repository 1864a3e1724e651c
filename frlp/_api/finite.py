"""Proved bounds on a finite LP."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, get_args

from frlp._api.indexed import bound_indexed
from frlp._api.interruption import unless_interrupted
from frlp._api.progress import progress_line
from frlp._api.subjects import IndexedSubject, load_any
from frlp_certify.core.result import Result
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, OutOfTime
from frlp_models.base.exact import quoted
from frlp_models.base.time_limit import in_force
from frlp_models.io.scripts import Script, is_script
from frlp_models.language.model import Model

if TYPE_CHECKING:
    from frlp._api.finite_tasks import Task

Side = Literal["lower", "upper", "both"]
SIDES = get_args(Side)

_OUT_OF_TIME = "the time limit was reached; try a longer one"
_NOTHING_FOUND = "no exact point or weights were found; try a smaller or better scaled LP"


def bound(
    problem: object = None,
    *,
    time_limit: float | None = None,
    side: Side = "both",
    solution: object = None,
    **linprog: object,
) -> Result:
    """Prove bounds on the optimum of a finite LP, or that it is infeasible or unbounded.

    Args:
        problem: A model of PuLP, gurobipy, CVXPY or Pyomo, or a `highspy.Highs`. Or the path of an
            `.lp` or `.mps` file (gzipped or not), or of a script or notebook that makes one LP.
            Or the objective `c` of SciPy's `linprog`, or a dict of all its arguments.
            Or a `Model` that is an LP with indices, or its file.
        time_limit: Seconds, after which the verdict is "undecided". A side that was reached by
            then is in the result, with its certificate.
        side: "lower" or "upper", to prove that bound alone.
        solution: Another solver's answer, to be repaired and proved in place of a fresh solve. The
            path of a solution file of HiGHS, Gurobi, CPLEX or GLPK, a model that has been solved,
            or `{"values": ..., "duals": ...}`, each a list or a dict by name. It is never trusted.
        **linprog: The other arguments of SciPy's `linprog`, such as `A_ub`, `b_ub` and `bounds`.

    Returns:
        A `Result`, whose `notes` say how the LP's numbers were read.

    Example:
        >>> result = frlp.bound([1, 1], A_ub=[[-3, -1]], b_ub=[-1])
        >>> result.lower, result.upper
        (Fraction(1, 3), Fraction(1, 3))
    """
    is_vector = isinstance(problem, list | tuple) or hasattr(type(problem), "__array__")
    if is_vector and "c" not in linprog:
        problem = {"c": problem, **linprog}
    elif problem is None:
        problem = linprog
    elif linprog:
        raise InputError(f"unexpected argument {quoted(next(iter(linprog)))}")
    with progress_line() as on_progress:
        return bound_within(problem, Budget(time_limit, on_progress), side, solution)


def bound_within(
    problem: object,
    budget: Budget,
    side: Side = "both",
    solution: object = None,
    *,
    weights_only: bool = False,
) -> Result:
    """`bound`, also for a FiniteLP.

    `weights_only` proves just the upper bound of a maximum, or the lower bound of a minimum, and
    the certificate then states only the rows whose weight is not zero.
    """
    from frlp._api.finite_tasks import read_task

    if side not in SIDES:
        raise InputError(f"side must be 'lower', 'upper' or 'both', not {quoted(side)}")
    try:
        problem = _after_running(problem, budget)
        if subject := _indexed_lp_in(problem, budget):
            if solution is not None:
                raise InputError("a solution can be given only for an LP in a file or a library")
            return bound_indexed(subject, side, budget)
        wanted = "weights" if weights_only else side
        # No name is given to the task, so that a large LP is freed before its certificate is read.
        found = _found(read_task(problem, wanted, solution, budget), budget, weights_only)
    except OutOfTime:
        return Result("undecided", str(getattr(problem, "name", problem)), reason=_OUT_OF_TIME)
    result = _checked(found, budget)
    _refuse_rounded_contradiction(result, found.near_misses)
    return unless_interrupted(result, budget)


def _after_running(problem: object, budget: Budget) -> object:
    """A script is run once, before it is known what it makes."""
    from frlp_solvers.formats.scripts import run_lp_script

    if not isinstance(problem, str | os.PathLike) or not is_script(problem):
        return problem
    budget.check(f"reading {problem}")
    with in_force(budget):
        return run_lp_script(problem)


def _indexed_lp_in(problem: object, budget: Budget) -> IndexedSubject | None:
    """The problem itself, or the `model` of a script that has no `problem`."""
    if isinstance(problem, Script) and "problem" not in problem.variables:
        problem = problem.variables.get("model")
    if not isinstance(problem, Model):
        return None
    with in_force(budget):
        subject = load_any(problem)
    if not isinstance(subject, IndexedSubject):
        raise InputError("the model is not an LP with indices: `certify` proves its bounds")
    return subject


def _refuse_rounded_contradiction(result: Result, near_misses: Mapping[str, str]) -> None:
    """A rounded number may be all that makes the rows contradict."""
    if result.verdict == "infeasible" and result.certificate:
        for row in result.certificate["weights"]:
            if row in near_misses:
                raise InputError(
                    "the rows contradict each other, but perhaps only by rounding: "
                    f"{near_misses[row]}; write the number that you mean, "
                    "or scale the row to whole numbers"
                )


class _Found(NamedTuple):
    """What a search leaves, unchecked."""

    name: str
    document: Mapping[str, Any] | None
    has_finished: bool
    notes: tuple[str, ...]
    near_misses: Mapping[str, str]


def _found(task: "Task", budget: Budget, weights_only: bool) -> _Found:
    from frlp._api.finite_tasks import notes_on_answer
    from frlp_certify.finite.certificate import to_document
    from frlp_solvers.finite.search import Search

    lp, notes, near_misses, answer = task.reading
    search = Search(lp, task.wanted, budget)
    with budget.ending_on_ctrl_c():
        # What has been found must still be written down and checked, so some time is kept.
        search.run(budget.share(0.9), answer, from_a_vertex=weights_only)
    with budget.to_the_end() as unlimited:
        unlimited.check("stating the certificate")
        certificate = search.certificate()
        if certificate is None:
            return _Found(lp.name, None, search.has_finished, notes, near_misses)
        if weights_only and not certificate.verdict:
            certificate = certificate.on_weighted_rows()
        notes += tuple(notes_on_answer(search, answer, certificate))
        document = to_document(certificate, unlimited)
    return _Found(lp.name, document, search.has_finished, notes, near_misses)


def _checked(found: _Found, budget: Budget) -> Result:
    """The verdict is that of the file, read back as a referee would read it."""
    from frlp_certify.finite.check import check_finite

    cause = "the run was interrupted" if budget.was_interrupted else _OUT_OF_TIME
    if found.document is None:
        reason = _NOTHING_FOUND if found.has_finished else cause
        return Result("undecided", found.name, reason=reason, notes=found.notes)
    with budget.to_the_end() as unlimited:
        result = check_finite(found.document, unlimited)._with_notes(found.notes)
    if found.has_finished or result.verdict != "proved":
        return result
    return result._undecided(f"{result.reason}; {cause}")
