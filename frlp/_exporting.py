"""A model's whole grid LP, for other solvers."""

from collections.abc import Mapping
from typing import Any

from frlp._subject import ModelLike, Subject
from frlp_models import appendix, limits
from frlp_models.budget import Budget
from frlp_models.errors import InputError
from frlp_models.finite_lp import FiniteLP


def to_pulp(
    model: ModelLike,
    n: int | None = None,
    formulation: str = "tight",
    *,
    parameters: Mapping[str, object] | None = None,
) -> Any:
    """The whole LP that `solve` solves, with every row, as a PuLP problem."""
    lp = whole_lp(Subject.of(model, parameters), n, formulation, Budget())
    from frlp_solvers.formats.pulp_problems import to_pulp_problem

    return to_pulp_problem(lp)


def whole_lp(subject: Subject, n: int | None, formulation: str, budget: Budget) -> FiniteLP:
    n = subject.grid(n, formulation)
    if formulation == "tight":
        from frlp_solvers.tight import tight_program
        from frlp_solvers.whole import row_estimate, written_out

        program = tight_program(subject.statement.with_scalar_objective(), n)
        _check_size(row_estimate(program), n)
        return written_out(program, f"{subject.name}, tight LP, n = {n}", budget)
    from frlp_models.appendix_lp import appendix_lp

    _check_size(n**3 // 2 if subject.name == appendix.RANKING else n**2, n)
    return appendix_lp(subject.name, formulation, n, budget)


def _check_size(rows: int, n: int) -> None:
    if rows > limits.ROWS:
        raise InputError(
            f"at n = {n} the whole LP has about {rows:,} rows, and the limit is {limits.ROWS:,}: "
            "choose a smaller n"
        )
