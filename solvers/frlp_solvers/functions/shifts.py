"""Mending the constraints on a function of three arguments by moving all its values one way.

Such a function is usually an auxiliary: some constraints keep it on one side of a term, and the
others only hold the objective back. Moving it by their worst violation mends the first kind, and
costs the objective about as much. The centre can then leave it out, and is far quicker to find.
"""

from collections.abc import Container
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from frlp_certify.continuum.groups import lowest_of_sum
from frlp_certify.continuum.problem import Claim
from frlp_models.base.budget import Budget
from frlp_models.base.exact import round_up
from frlp_models.functions.piecewise import from_flat_values
from frlp_models.statement.statement import FunctionSpec, Inequality, Statement
from frlp_solvers.functions.best_claim import needs_room
from frlp_solvers.functions.repair import Values
from frlp_solvers.functions.rounding import PLACES, inner_range


class Shift(NamedTuple):
    """Raising the function by 1 adds its rate to each inequality. The rates have one sign."""

    function: FunctionSpec
    rates: list[tuple[Inequality, Fraction]]


def shifts_of(statement: Statement, given: Container[str]) -> list[Shift]:
    """The objective is a scalar. No two of the shifts mend one inequality."""
    shifts: list[Shift] = []
    for function in statement.functions:
        if function.arity < 3 or function.name in given:
            continue
        uses = [i for i in statement.inequalities if _has(i, function.name)]
        rates = [(i, _rate(i, function.name)) for i in uses if needs_room(statement, i)]
        signs = {rate > 0 for _, rate in rates}
        is_apart = not any(_has(i, shift.function.name) for i, _ in rates for shift in shifts)
        if len(signs) <= 1 and all(rate for _, rate in rates) and is_apart:
            shifts.append(Shift(function, rates))
    return shifts


def without_shifted(statement: Statement, shifts: list[Shift]) -> Statement:
    """The rest of the lemma: without these functions, and the constraints that they are in."""
    names = [shift.function.name for shift in shifts]
    dropped = {i.name for i in statement.inequalities if any(_has(i, name) for name in names)}
    return replace(
        statement,
        functions=tuple(f for f in statement.functions if f.name not in names),
        constraints=tuple(c for c in statement.constraints if c.name not in dropped),
    )


def shifted(
    statement: Statement, shift: Shift, values: Values, tolerance: float, budget: Budget
) -> Values:
    """With the function moved until each of its inequalities has about the tolerance to spare."""
    distance = direction = Fraction(0)
    for inequality, rate in shift.rates:
        claim = Claim.of(inequality, inequality.form.with_scalars(values.scalars))
        worst = lowest_of_sum(claim, values.functions, tolerance, budget)
        missing = 2 * Fraction(worst.tolerance) - worst.slack
        distance, direction = max(distance, missing / abs(rate)), rate / abs(rate)
    move = direction * round_up(distance, PLACES)
    function = values.functions[shift.function.name]
    lo, hi = inner_range(statement, shift.function.bounds)
    moved = (value + move for value in function.flat_values)
    above = moved if lo is None else (max(value, lo) for value in moved)
    within = above if hi is None else (min(value, hi) for value in above)
    result = from_flat_values(function.grid, function.arity, within)
    return Values(values.scalars, {**values.functions, shift.function.name: result})


def _has(inequality: Inequality, name: str) -> bool:
    return any(unknown.name == name for unknown in inequality.form.unknowns)


def _rate(inequality: Inequality, name: str) -> Fraction:
    """The constant that multiplies the function's one value in it. It is 0 for any other use."""
    use, *others = (unknown for unknown in inequality.form.unknowns if unknown.name == name)
    is_value = all(operator.kind == "value" for operator in use.operators)
    if others or not is_value or inequality.is_equality:
        return Fraction(0)
    return inequality.form.factor_of(use).as_fraction() or Fraction(0)
