"""`solve`: the floating-point optimum of a model's grid LP."""

from collections.abc import Mapping

from frlp._api.indexed import solve_indexed
from frlp._api.progress import job
from frlp._api.solution import LOCAL, Solution, for_written_lemma, sampled
from frlp._api.subjects import IndexedSubject, ModelLike, chosen_grid, load_any
from frlp_models.approximations.half_lines.last_slopes import user_function
from frlp_models.base.budget import Budget
from frlp_models.base.exact import parse_number
from frlp_models.base.misuse import with_usage
from frlp_models.general.left_over import (
    check_enclosed_equalities,
    check_equalities,
    local_note,
    needs_local_search,
)
from frlp_models.general.routes import linear_if_needed
from frlp_models.lemmas.formulations import TIGHT
from frlp_models.statement.subject import Subject


@with_usage
def solve(
    model: ModelLike,
    n: int | None = None,
    formulation: str = TIGHT,
    *,
    parameters: Mapping[str, object] | None = None,
    time_limit: float | None = None,
) -> Solution:
    """The optimum over piecewise linear functions on a grid, in floating point. It proves nothing.

    For a model that is not linear it may be only a local one, and its `notes` then say so.

    Args:
        model: A `Model`, a built-in name, or the path of a model file.
        n: The number of equal cells that each domain is cut into. Without it, knots are placed as
            `certify` places them.
        formulation: "tight" suits any model. "paper" and "printed" are the LPs of the paper's
            appendix, and exist only for its two lemmas.
        parameters: New values for the model's parameters, by name.
        time_limit: Seconds, after which `Undecided` is raised.

    Raises:
        Undecided: The LP has no optimum, or time ran out. The message says which.

    Example:
        >>> solution = frlp.solve("water-filling", n=8)
        >>> round(solution.objective, 2)
        0.59
    """
    with job(time_limit) as budget:
        return solve_within(load_any(model, parameters), n, formulation, budget)


def solve_within(
    subject: Subject | IndexedSubject, n: int | None, formulation: str, budget: Budget
) -> Solution:
    subject.statement.refuse_if_no_objective("solve")
    if isinstance(subject, IndexedSubject):
        return solve_indexed(subject, n, formulation, budget)
    subject = linear_if_needed(subject, given=())
    grid = chosen_grid(subject, n, formulation)
    check_equalities(subject.statement)
    check_enclosed_equalities(subject.statement, given=())
    from frlp_solvers.functions.routes import function_search
    from frlp_solvers.knots.starts import restricted_for, start_for_functions

    if grid:
        subject = restricted_for(subject, grid, budget)
        search = function_search(subject, formulation, {})
        optimum, units = search.sampled_optimum(grid, budget), search.units
    else:
        refinement = start_for_functions(subject, formulation, {}, None, None, budget)
        (grid, optimum), units = refinement.placed(budget), refinement.units
        subject = refinement.subject
    statement, stated = subject.statement, subject.stated
    names = [s.name for s in statement.scalars] + [f.name for f in statement.functions]
    values = {name: optimum.values(name) * float(units.of_unknown(name)) for name in names}
    scalars = {s.name: parse_number(repr(float(values[s.name]))) for s in statement.scalars}
    tables = {f.name: sampled(grid.knots, values[f.name].tolist()) for f in statement.functions}
    is_local = needs_local_search(statement, given=())
    solution = Solution(
        subject.name,
        LOCAL if is_local else formulation,
        grid.cells,
        optimum.objective * float(units.objective),
        {scalar.name: float(values[scalar.name]) for scalar in stated.scalars},
        {name: user_function(name, f, scalars, statement, stated) for name, f in tables.items()},
        (local_note(statement),) if is_local else (),
    )
    return for_written_lemma(solution, stated)
