"""The answer to `--short`. The usual proof comes first, so a failed search loses nothing."""

from fractions import Fraction

from frlp_certify.core.result import Result
from frlp_certify.verification import Bound
from frlp_models.base.budget import Budget
from frlp_models.base.errors import Undecided
from frlp_models.functions.grid import Grid
from frlp_solvers.functions.given import leaves_only_the_objective
from frlp_solvers.scalar.linearised import any_short_witness
from frlp_solvers.sides import Sides


def short_answer(
    sides: Sides, ratio: Fraction, grid: Grid | None, ceiling: bool, budget: Budget
) -> Result:
    """A grid fixes the knots of both sides."""
    subject, given = sides.subject, sides.given
    if ceiling:
        sides.refuse_if_one_sided()
    usual = sides.by_functions(grid, budget)
    dual = sides.by_weights(grid, budget) if ceiling and isinstance(usual, Bound) else None
    if not isinstance(usual, Bound) or subject.statement.sign * (usual.value - ratio) < 0:
        return sides.answer(usual, dual)
    if leaves_only_the_objective(subject, given):
        return sides.answer(usual, dual)
    try:
        with budget.ending_on_ctrl_c():
            witness = any_short_witness(*sides.restricted, ratio, usual, grid, budget)
        if budget.was_interrupted:
            raise budget.out_of_time()
    except Undecided as error:
        return sides.answer(usual, dual, f"the ratio is proved, but by no short witness: {error}")
    sides.notes = ()  # they were about the usual proof
    return sides.answer(witness, dual)
