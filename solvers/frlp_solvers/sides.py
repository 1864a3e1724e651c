"""Finding the two sides of an optimum, each on its own, and joining them into one answer.

Functions prove the primal side: a lower bound on a maximum, or an upper bound on a minimum.
Weights prove the dual side, which is the ceiling of a maximum or the floor of a minimum.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING

from frlp_certify.ceiling.scope import refuse_unsupported, why_no_ceiling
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
from frlp_solvers.functions.given import broken_shape, by_given_functions, leaves_only_the_objective

if TYPE_CHECKING:  # the rest is imported on use, as given functions need no solver
    from frlp_solvers.knots.refinement import FunctionRefinement, Refinement

_LEAST_PROGRESS = 0.97  # a round must bring the bracket to this part of its width
Side = Bound | Failure


@dataclass
class Sides:
    """Wherever a grid is None, the knots are placed."""

    subject: Subject
    formulation: str
    given: Mapping[str, PiecewiseLinear]
    ratio: Fraction | None
    notes: tuple[str, ...] = ()  # from the latest search for functions
    _functions: "FunctionRefinement | None" = field(default=None, init=False)
    _weights: "Refinement | None" = field(default=None, init=False)

    def by_functions(self, grid: Grid | None, budget: Budget) -> Side:
        subject, given = self.subject, self.given
        aim = None if subject.statement.worst_case else self.ratio  # there it is the other side's
        try:
            if failure := broken_shape(subject, given):
                return failure
            if leaves_only_the_objective(subject, given):
                return by_given_functions(subject, given, aim, budget)
            from frlp_solvers.knots.refinement import FunctionRefinement

            if not self._functions:
                self._functions = FunctionRefinement(subject, self.formulation, given, aim)
            side = self._functions.bound(grid, budget)
            self.notes = self._functions.notes
            return side
        except Undecided as error:
            return _not_found(str(error), error)

    def by_weights(self, grid: Grid | None, budget: Budget) -> Side:
        from frlp_solvers.knots.refinement import CeilingRefinement

        try:
            self._weights = self._weights or CeilingRefinement(self.subject, budget)
            return self._weights.bound(grid, budget)
        except Undecided as error:
            return _not_found(f"no {dual_word(self.subject.statement)} was found: {error}", error)

    def bracket(self, grid: Grid | None, ceiling_grid: Grid | None, budget: Budget) -> Result:
        refuse_unsupported(self.subject.statement)
        return self.answer(*self._both(grid, ceiling_grid, budget))

    def _both(
        self, grid: Grid | None, ceiling_grid: Grid | None, budget: Budget
    ) -> tuple[Side, Side | None]:
        """The theorem is sought first, as time may run out. Refuted functions get no dual side."""
        dual = None
        if self.subject.statement.worst_case and not self.given:
            dual = self.by_weights(ceiling_grid, budget)
        if _is_refuted(primal := self.by_functions(grid, budget)):
            return primal, None
        return primal, dual or self.by_weights(ceiling_grid, budget)

    def narrowed(self, gap: Fraction, start: Grid | None, budget: Budget) -> Result:
        """Refine both sides until they are within the gap, keeping the best of each."""
        from frlp_solvers.knots.narrowing import first_grid, halved_grids, next_grids

        statement, sign = self.subject.statement, self.subject.statement.sign
        refuse_unsupported(statement)
        start = start or first_grid(self.subject)
        primal, dual = self._both(start, start, budget)
        if not (isinstance(primal, Bound) and isinstance(dual, Bound)):
            return self.answer(primal, dual)
        refinements = [side for side in (self._functions, self._weights) if side]
        last_width, has_halved = None, False
        while (width := sign * (dual.value - primal.value)) > gap:
            too_wide = f"with the bracket {rough(width)} wide and not {exact_text(gap)}"
            if budget.remaining() <= 0:
                return self.answer(primal, dual, f"the time limit came, {too_wide}")
            is_stuck = last_width is not None and width > _LEAST_PROGRESS * last_width
            if is_stuck and has_halved:
                cells = max(side.latest.grid.cells for side in refinements)
                reason = f"refining stopped helping at n = {cells}, {too_wide}"
                return self.answer(primal, dual, reason)
            # The estimates of the error may be at fault, so the last try goes without them.
            grids = halved_grids(refinements) if is_stuck else {}
            grids = grids or next_grids(refinements, width / gap)
            if self._functions in grids:
                primal = _better(primal, self.by_functions(grids[self._functions], budget), sign)
            if self._weights in grids:
                dual = _better(dual, self.by_weights(grids[self._weights], budget), -sign)
            last_width, has_halved = width, is_stuck
        return self.answer(primal, dual)

    def answer(self, primal: Side | None, dual: Side | None = None, shortfall: str = "") -> Result:
        """All that was proved. It is undecided if a side failed, or if there is a shortfall."""
        failure = next((side for side in (primal, dual) if isinstance(side, Failure)), None)
        bracket = Bracket(*(side if isinstance(side, Bound) else None for side in (primal, dual)))
        if failure and not (bracket.primal or bracket.dual):
            return replace(failure.result(self.subject.name), notes=self.notes)
        result = replace(bracket.result(), notes=self.notes)
        confirm_readable(result)
        if reason := failure.reason if failure else shortfall:
            result = replace(result, verdict="undecided", reason=reason)
        if self.ratio is None:
            return result
        if self.subject.statement.worst_case:
            return self._against_worst_case(self.ratio, bracket, result)
        return self._against(self.ratio, bracket, result)

    def _against_worst_case(self, ratio: Fraction, bracket: Bracket, result: Result) -> Result:
        """The ratio is claimed for all functions: weights prove it, and functions refute it."""
        statement, sign = self.subject.statement, self.subject.statement.sign
        primal, dual = bracket.primal, bracket.dual
        if primal and (slack := sign * (ratio - primal.value)) < 0:
            detail = f"some functions have {bound_text(statement, primal.value, sign)}"
            return _refuted(result, ratio, slack, detail)
        if dual and sign * (ratio - dual.value) < 0:
            advice = "" if primal else ", or --ceiling to see whether some functions refute it"
            reason = (
                f"the weights give only {bound_text(statement, dual.value, -sign)}, "
                f"short of {exact_text(ratio)}: try a larger n{advice}"
            )
            return replace(_unsaved(result), verdict="undecided", reason=reason)
        return result

    def _against(self, ratio: Fraction, bracket: Bracket, result: Result) -> Result:
        """The result as an answer to the ratio that was asked for."""
        statement, sign = self.subject.statement, self.subject.statement.sign
        primal, dual = bracket.primal, bracket.dual
        if dual and (slack := sign * (dual.value - ratio)) < 0:
            detail = f"for all functions, {bound_text(statement, dual.value, -sign)}"
            return _refuted(result, ratio, slack, detail)
        if primal and sign * (primal.value - ratio) < 0:
            advice = self._advice_when_short(abs(ratio - primal.value), dual is not None)
            reason = (
                f"the functions reach only {bound_text(statement, primal.value, sign)}, "
                f"short of {exact_text(ratio)}: {advice}"
            )
            return replace(_unsaved(result), verdict="undecided", reason=reason)
        return result

    def _advice_when_short(self, missing: Fraction, has_dual: bool) -> str:
        """A finer grid cannot improve given functions, and some models have no ceiling."""
        may_try_ceiling = not has_dual and not why_no_ceiling(self.subject.statement)
        if self._functions and not self._functions.may_gain(missing):
            ceiling = ", and --ceiling may show that none can" if may_try_ceiling else ""
            return f"finer knots seem to gain far less than that{ceiling}"
        advice = "try a larger n" if self._functions else "try other functions"
        return f"{advice}, or --ceiling to see whether any can" if may_try_ceiling else advice


def _unsaved(result: Result) -> Result:
    """A certificate for less than was asked would be taken for the answer."""
    return replace(result, certificate=None, _contents=None)


def _refuted(result: Result, ratio: Fraction, slack: Fraction, detail: str) -> Result:
    check = Check(f"the claim {exact_text(ratio)}", "refuted", slack, detail=detail)
    checks = *result.checks, check
    return replace(_unsaved(result), verdict="refuted", reason=check.sentence(), checks=checks)


def _better(old: Bound, new: Side, sign: int) -> Bound:
    """The higher bound for sign 1, and the lower for -1."""
    return new if isinstance(new, Bound) and sign * (new.value - old.value) > 0 else old


def _is_refuted(side: Side) -> bool:
    return isinstance(side, Failure) and side.cause is Cause.FALSE


def _not_found(reason: str, error: Exception) -> Failure:
    if isinstance(error, OutOfTime):
        return Failure(Cause.OUT_OF_TIME, f"{reason}; allow more time, or try a smaller n")
    return Failure(Cause.NOT_FOUND, reason)
