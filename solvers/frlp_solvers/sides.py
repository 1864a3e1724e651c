"""Finding the two sides of an optimum, each on its own, and joining them into one answer.

Functions prove the primal side: a lower bound on a maximum, or an upper bound on a minimum.
Weights prove the dual side, which is the ceiling of a maximum or the floor of a minimum.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from frlp_certify.core.failure import Cause, Failure
from frlp_certify.core.result import Check, Result
from frlp_certify.verification import Bound, Bracket, confirm_readable
from frlp_models.base.budget import Budget
from frlp_models.base.errors import OutOfTime, Undecided
from frlp_models.base.exact import exact_text, rough
from frlp_models.functions.grid import Grid
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.statement.bound_text import bound_text, dual_word
from frlp_models.statement.subject import Subject
from frlp_solvers.ceiling.search import NoCeiling, default_n, find_ceiling, refuse_unsupported
from frlp_solvers.functions.given import broken_shape, by_given_functions, leaves_only_the_objective

if TYPE_CHECKING:
    from frlp_solvers.functions.search import FunctionSearch

_MOST_GROWTH = 3  # of n in one step, so that a time limit loses little
Side = Bound | Failure


@dataclass
class Sides:
    subject: Subject
    formulation: str
    given: Mapping[str, PiecewiseLinear]
    ratio: Fraction | None
    notes: tuple[str, ...] = ()  # from the latest search for functions

    @cached_property
    def _search(self) -> "FunctionSearch":
        from frlp_solvers.functions.search import FunctionSearch  # given functions need no solver

        return FunctionSearch(self.subject, self.formulation, self.given, self.ratio)

    def by_functions(self, n: int, budget: Budget) -> Side:
        subject, given, grid = self.subject, self.given, Grid.even(n)
        try:
            if failure := broken_shape(subject, given):
                return failure
            if leaves_only_the_objective(subject, given):
                return by_given_functions(subject, given, self.ratio, budget)
            from frlp_solvers.functions.grid_search import default_bound_notes

            optimum = self._search.proposal(grid, budget)
            self.notes = default_bound_notes(subject, grid, given, budget)
            side = self._search.proof(grid, optimum, budget)
            self.notes += self._search.notes
            return side
        except Undecided as error:
            return _not_found(str(error), error)

    def by_weights(self, n: int | None, budget: Budget) -> Side:
        try:
            return find_ceiling(self.subject, Grid.even(n) if n else None, budget)
        except (NoCeiling, Undecided) as error:
            return _not_found(f"no {dual_word(self.subject.statement)} was found: {error}", error)

    def bracket(self, n: int, ceiling_n: int | None, budget: Budget) -> Result:
        refuse_unsupported(self.subject.statement)
        primal = self.by_functions(n, budget)
        if _is_refuted(primal):
            return self.answer(primal)
        return self.answer(primal, self.by_weights(ceiling_n, budget))

    def narrowed(self, gap: Fraction, start: int | None, budget: Budget) -> Result:
        """Refine both sides until they are within the gap, keeping the best of each."""
        statement, most_cells = self.subject.statement, self.subject.most_cells
        refuse_unsupported(statement)
        n, last_width = start or min(default_n(statement), 48), math.inf
        primal = dual = None
        while True:
            if _is_refuted(attempt := self.by_functions(n, budget)):
                return self.answer(attempt)
            primal = _better(primal, attempt, statement.sign)
            dual = _better(dual, self.by_weights(n, budget), -statement.sign)
            if isinstance(primal, Failure) or isinstance(dual, Failure):
                return self.answer(primal, dual)
            if (width := statement.sign * (dual.value - primal.value)) <= gap:
                return self.answer(primal, dual)
            too_wide = f"with the bracket {rough(width)} wide and not {exact_text(gap)}"
            if budget.remaining() <= 0:
                return self.answer(primal, dual, f"the time limit came, {too_wide}")
            if width > 0.97 * last_width or n == most_cells:
                return self.answer(primal, dual, f"refining stopped helping at n = {n}, {too_wide}")
            n, last_width = min(_next_n(n, width / gap), most_cells), float(width)

    def answer(self, primal: Side, dual: Side | None = None, shortfall: str = "") -> Result:
        """All that was proved. It is undecided if a side failed, or if there is a shortfall."""
        failure = next((side for side in (primal, dual) if isinstance(side, Failure)), None)
        bracket = Bracket(*(side if isinstance(side, Bound) else None for side in (primal, dual)))
        if failure and not (bracket.primal or bracket.dual):
            return replace(failure.result(self.subject.name), notes=self.notes)
        result = replace(bracket.result(), notes=self.notes)
        confirm_readable(result)
        if reason := failure.reason if failure else shortfall:
            result = replace(result, verdict="undecided", reason=reason)
        return result if self.ratio is None else self._against(self.ratio, bracket, result)

    def _against(self, ratio: Fraction, bracket: Bracket, result: Result) -> Result:
        """The result as an answer to the ratio that was asked for."""
        statement, sign = self.subject.statement, self.subject.statement.sign
        primal, dual = bracket.primal, bracket.dual
        unsaved = replace(result, certificate=None, _contents=None)
        if dual and (slack := sign * (dual.value - ratio)) < 0:
            detail = f"for all functions, {bound_text(statement, dual.value, -sign)}"
            check = Check(f"the claim {exact_text(ratio)}", "refuted", slack, detail=detail)
            checks = *result.checks, check
            return replace(unsaved, verdict="refuted", reason=check.sentence(), checks=checks)
        if primal and sign * (primal.value - ratio) < 0:
            reason = (
                f"the functions reach only {bound_text(statement, primal.value, sign)}, "
                f"short of {exact_text(ratio)}: try a larger n, or --ceiling to see whether any can"
            )
            return replace(unsaved, verdict="undecided", reason=reason)
        return result


def _next_n(n: int, times_too_wide: Fraction) -> int:
    """Both sides close like 1/n². Multiples of 12 keep halves, thirds and quarters as knots."""
    growth = 1.15 * math.sqrt(min(times_too_wide, Fraction(100)))
    return 12 * math.ceil(n * min(max(growth, 1.3), _MOST_GROWTH) / 12)


def _better(old: Side | None, new: Side, sign: int) -> Side:
    """The higher bound for sign 1, and the lower for -1."""
    if not isinstance(old, Bound):
        return new
    return new if isinstance(new, Bound) and sign * (new.value - old.value) > 0 else old


def _is_refuted(side: Side) -> bool:
    return isinstance(side, Failure) and side.cause is Cause.FALSE


def _not_found(reason: str, error: Exception) -> Failure:
    if isinstance(error, OutOfTime):
        return Failure(Cause.OUT_OF_TIME, f"{reason}; allow more time, or try a smaller n")
    return Failure(Cause.NOT_FOUND, reason)
