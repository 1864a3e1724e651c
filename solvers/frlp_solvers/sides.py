"""The two sides of a bound, each proved on its own and then put into one certificate."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from frlp_certify.ceiling.weights import weights_from_json
from frlp_certify.core.certificate import Certificate
from frlp_certify.core.result import Check, Result
from frlp_certify.verification import check_certificate, result_of
from frlp_models.base.budget import Budget
from frlp_models.base.errors import Undecided
from frlp_models.base.exact import exact_text, rough
from frlp_models.functions.grid import Grid
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.statement.bound_text import bound_text
from frlp_models.statement.subject import Subject
from frlp_solvers.ceiling.search import NoCeiling, default_n, find_ceiling, refuse_unsupported
from frlp_solvers.functions.given import broken_shape, by_given_functions, leaves_only_the_objective

_MOST_GROWTH = 3  # of n in one step, so that a time limit loses little


@dataclass(frozen=True)
class Sides:
    subject: Subject
    formulation: str
    given: Mapping[str, PiecewiseLinear]
    ratio: Fraction | None

    def by_functions(self, n: int, budget: Budget) -> Result:
        subject, given = self.subject, self.given
        try:
            if failure := broken_shape(subject, given):
                return failure
            if leaves_only_the_objective(subject, given):
                return by_given_functions(subject, given, self.ratio, budget)
            from frlp_solvers.functions.search import proof, proposal

            job = subject, Grid.even(n), self.formulation, given
            return proof(*job, proposal(*job, budget), budget)
        except Undecided as error:
            return self._undecided(error, budget)

    def by_weights(self, n: int | None, budget: Budget) -> Result:
        name, statement = self.subject.name, self.subject.statement
        try:
            ceiling = find_ceiling(statement, Grid.even(n) if n else None, budget)
        except (NoCeiling, Undecided) as error:
            word = "ceiling" if statement.sign > 0 else "floor"
            return self._undecided(f"no {word} was found: {error}", budget)
        weights = weights_from_json(statement, ceiling.content, Budget())
        certificate = Certificate(name, statement, dual_bound=ceiling.bound, ceiling=weights)
        return check_certificate(certificate, budget)

    def bracket(self, n: int, ceiling_n: int | None, budget: Budget) -> Result:
        refuse_unsupported(self.subject.statement)
        reached = self.by_functions(n, budget)
        if reached.verdict == "refuted":
            return reached
        return self.judged(self._joined(reached, self.by_weights(ceiling_n, budget)))

    def narrowed(self, gap: Fraction, start: int | None, budget: Budget) -> Result:
        """Refine both sides until they are within the gap, keeping the best of each."""
        statement = self.subject.statement
        refuse_unsupported(statement)
        n, widest = start or min(default_n(statement), 48), math.inf
        reached = limit = self._undecided("no grid was finished", budget)
        while True:
            attempts = self.by_functions(n, budget), self.by_weights(n, budget)
            if attempts[0].verdict == "refuted":
                return attempts[0]
            reached = self._better(reached, attempts[0], statement.sign)
            limit = self._better(limit, attempts[1], -statement.sign)
            best = self._joined(reached, limit)
            if best.lower is None or best.upper is None:
                return self.judged(best)
            if (width := best.upper - best.lower) <= gap:
                return self.judged(best)
            stalled = width > 0.97 * widest or n == self.subject.most_cells
            if stalled or budget.remaining() <= 0:
                cause = (
                    "the time limit came"
                    if budget.remaining() <= 0
                    else f"refining stopped helping at n = {n}"
                )
                reason = f"{cause}, with the bracket {rough(width)} wide and not {exact_text(gap)}"
                return self.judged(replace(best, verdict="undecided", reason=reason))
            # Both sides close like 1/n².
            growth = min(
                max(1.15 * math.sqrt(float(min(width / gap, Fraction(100)))), 1.3), _MOST_GROWTH
            )
            n, widest = min(12 * math.ceil(n * growth / 12), self.subject.most_cells), float(width)

    def judged(self, result: Result) -> Result:
        """The result as an answer to the ratio that was asked for, if one was."""
        sign, ratio = self.subject.statement.sign, self.ratio
        reached, limit = (result.lower, result.upper)[::sign]
        if ratio is None or reached == ratio:
            return result
        if limit is not None and sign * (ratio - limit) > 0:
            detail = f"for all functions, {bound_text(self.subject.statement, limit, -sign)}"
            check = Check(
                f"the claim {exact_text(ratio)}", "refuted", sign * (limit - ratio), {}, detail
            )
            return replace(
                result,
                verdict="refuted",
                reason=check.sentence(),
                checks=(*result.checks, check),
                certificate=None,
            )
        if reached is None or sign * (reached - ratio) >= 0:
            return result
        reason = (
            f"the functions reach only {bound_text(self.subject.statement, reached, sign)}, "
            f"short of {exact_text(ratio)}: try a larger n, or --ceiling to see whether any can"
        )
        return replace(result, verdict="undecided", reason=reason, certificate=None)

    def _joined(self, reached: Result, limit: Result) -> Result:
        notes = reached.notes + limit.notes
        if reached.certificate is None or limit.certificate is None:
            kept, failed = (reached, limit) if limit.certificate is None else (limit, reached)
            reason = reached.reason or failed.reason
            return replace(kept, verdict="undecided", reason=reason, notes=notes)
        functions, weights = (Certificate.from_json(r.certificate or {}) for r in (reached, limit))
        both = replace(functions, dual_bound=weights.dual_bound, ceiling=weights.ceiling)
        return replace(result_of(both, reached.checks + limit.checks), notes=notes)

    def _better(self, old: Result, new: Result, sign: int) -> Result:
        """By the lower bound for sign 1, and by the upper for -1."""
        before, after = (r.lower if sign > 0 else r.upper for r in (old, new))
        return new if before is None or (after is not None and sign * (after - before) > 0) else old

    def _undecided(self, cause: object, budget: Budget) -> Result:
        advice = "; allow more time, or try a smaller n" * (budget.remaining() <= 0)
        return Result("undecided", self.subject.name, reason=f"{cause}{advice}")
