"""A model's whole grid LP, for other solvers."""

from collections.abc import Mapping
from typing import Any

from frlp._api.indexed import refuse_grid
from frlp._api.indexed_export import expanded_lp
from frlp._api.subjects import IndexedSubject, ModelLike, checked_n, load_any
from frlp_models.base import limits
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.misuse import with_usage
from frlp_models.finite.lp import StreamedLP
from frlp_models.functions.grid import Grid
from frlp_models.general.left_over import check_equalities
from frlp_models.general.routes import linear_for
from frlp_models.lemmas import appendix
from frlp_models.lemmas.formulations import TIGHT
from frlp_models.statement.products import product_text
from frlp_models.statement.subject import Subject


@with_usage
def to_pulp(
    model: ModelLike,
    n: int | None = None,
    formulation: str = TIGHT,
    *,
    parameters: Mapping[str, object] | None = None,
) -> Any:
    """The whole LP that `solve` solves, with every row, as a PuLP problem.

    Its numbers are floats. In an LP with indices, rows and columns have names such as `cap(2,5)`.
    One that runs to `inf` is cut off after n values of each such index. Its name then says which
    side of the optimum it bounds.

    Args:
        model: A `Model`, a built-in name, or the path of a model file.
        n: The number of equal cells that a domain is cut into. Each model has a default.
        formulation: "tight" suits any model. "paper" and "printed" are the LPs of the paper's
            appendix, and exist only for its two lemmas.
        parameters: New values for the model's parameters, by name.

    Example:
        >>> problem = frlp.to_pulp("lemma-4.4", n=4, formulation="paper")
        >>> frlp.bound(problem).verdict
        'proved'
    """
    subject = load_any(model, parameters)
    if isinstance(subject, IndexedSubject):
        refuse_grid(None, formulation)
        lp = expanded_lp(subject, n, Budget()).lp
    else:
        lp = whole_lp(subject, n, formulation, Budget()).whole()
    from frlp_solvers.formats.pulp_problems import to_pulp_problem

    return to_pulp_problem(lp)


def whole_lp(subject: Subject, n: int | None, formulation: str, budget: Budget) -> StreamedLP:
    subject.statement.refuse_if_no_objective("an LP to export")
    subject = linear_for("an LP to export", subject)
    n = checked_n(subject, n, formulation)
    check_equalities(subject.statement)
    if cause := product_text(subject.statement):
        raise InputError(f"the model is no single LP to export, as it has {cause}")
    if formulation == TIGHT:
        from frlp_solvers.functions.tight import tight_program
        from frlp_solvers.knots.starts import restricted_for
        from frlp_solvers.lp.whole import row_estimate, written_out

        subject = restricted_for(subject, Grid.even(n), budget)
        cut = f", cut off at {subject.statement.cutoff}" * bool(subject.statement.cutoff)
        program = tight_program(subject.statement.with_scalar_objective(), Grid.even(n))
        _check_size(row_estimate(program), n)
        return written_out(program, f"{subject.name}, tight LP, n = {n}{cut}", budget)
    from frlp_models.lemmas.appendix_lp import appendix_lp

    _check_size(n**3 // 2 if subject.name == appendix.RANKING else n**2, n)
    return appendix_lp(subject.name, formulation, n, budget)


def _check_size(rows: int, n: int) -> None:
    if rows > limits.ROWS:
        raise InputError(
            f"at n = {n} the whole LP has about {rows:,} rows, and the limit is {limits.ROWS:,}: "
            "choose a smaller n"
        )
