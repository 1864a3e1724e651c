"""`solve`: the floating-point optimum of a model's grid LP."""

from collections.abc import Mapping

from frlp._solution import Solution, sampled
from frlp._subject import ModelLike, Subject
from frlp_models.budget import Budget


def solve(
    model: ModelLike,
    n: int | None = None,
    formulation: str = "tight",
    *,
    parameters: Mapping[str, object] | None = None,
    time_limit: float | None = None,
) -> Solution:
    """The optimum over polylines on n cells, in floating point. It proves nothing.

    `model` is a Model, a built-in name or the path of a model file. Raises `Undecided`, with the
    reason, if the LP has no optimum or time runs out.
    """
    return solve_within(Subject.of(model, parameters), n, formulation, Budget(time_limit))


def solve_within(subject: Subject, n: int | None, formulation: str, budget: Budget) -> Solution:
    n = subject.grid(n, formulation)
    from frlp._grid_search import default_bound_notes, grid_optimum

    statement = subject.statement
    optimum = grid_optimum(subject, statement.with_scalar_objective(), n, formulation, budget)
    return Solution(
        subject.name,
        formulation,
        n,
        optimum.objective,
        {scalar.name: float(optimum.values(scalar.name)) for scalar in statement.scalars},
        {f.name: sampled(optimum.values(f.name).tolist()) for f in statement.functions},
        default_bound_notes(subject, n, {}, budget),
    )
