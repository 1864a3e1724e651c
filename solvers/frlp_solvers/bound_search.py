"""The search for one or both sides of an optimum. What it has proved so far is always in hand.

Functions prove the primal side: a lower bound on a maximum, or an upper bound on a minimum.
Weights prove the dual side, which is the ceiling of a maximum or the floor of a minimum.
"""

import math
from collections.abc import Mapping
from enum import Enum, auto
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from frlp_certify.core.failure import Cause, Failure
from frlp_certify.verification import Bound
from frlp_models.approximations.half_lines.cutoff import Cutoff
from frlp_models.base.budget import Budget
from frlp_models.base.errors import OutOfTime, Undecided
from frlp_models.functions.grid import Grid
from frlp_models.reductions.chain import derivation_of
from frlp_models.statement.bound_text import bracket_text, dual_word
from frlp_models.statement.products import has_levels
from frlp_models.statement.subject import Subject
from frlp_solvers.approximating import Tables, for_functions
from frlp_solvers.functions.given import broken_shape, by_given_functions, leaves_only_the_objective
from frlp_solvers.knots.cutoffs import best_trial
from frlp_solvers.knots.loop import THE_DEFAULT, Goal, Refinable, refine

if TYPE_CHECKING:  # it is imported on use, as given functions need no solver
    from frlp_solvers.knots.refinement import Refinement

Side = Bound | Failure


class Evidence(Enum):
    FUNCTIONS = auto()
    WEIGHTS = auto()


class _Checked(NamedTuple):
    """Given functions, as the trial of a cutoff. Their check is all that there is to do."""

    outcome: Side
    sign: int

    @property
    def promise(self) -> float | None:
        return float(self.sign * self.outcome.value) if isinstance(self.outcome, Bound) else None

    def prove(self, budget: Budget) -> None:
        pass


class BoundSearch:
    """`aim` is what it must prove: the ratio, or a little more if that stands for an irrational."""

    def __init__(
        self,
        subject: Subject,
        formulation: str,
        given: Tables,
        ratio: Fraction | None,
        aim: Fraction | None,
    ) -> None:
        self._subject, self._formulation, self._given = subject, formulation, given
        self._ratio, self._aim = ratio, aim
        # The theorem is the side that the model is about, and that a ratio asks for.
        self.theorem, self.other = Evidence.FUNCTIONS, Evidence.WEIGHTS
        if subject.statement.worst_case:
            self.theorem, self.other = self.other, self.theorem
        self.grids: dict[Evidence, Grid | None] = {}  # of each side that was sought
        self.refinements: dict[Evidence, Refinement] = {}
        self._settled: dict[Evidence, Side | Undecided] = {}  # the sides that have no refinement
        self.was_cut_short = False  # by the time limit, or by Ctrl-C

    def seek(
        self, grids: Mapping[Evidence, Grid | None], budget: Budget, gap: Fraction | None = None
    ) -> None:
        """A side whose grid is None has its knots placed. For a gap, a grid is only the start."""
        self.grids.update(grids)
        with budget.ending_on_ctrl_c():
            for evidence, grid in grids.items():
                if not self.are_functions_refuted:
                    self._begin(evidence, grid, budget)
            placed = [e for e, grid in grids.items() if gap is not None or grid is None]
            sides = [self.refinements[e] for e in placed if e in self.refinements]
            self.was_cut_short |= refine(sides, self._goal(gap, budget), budget, self._in_hand)
            for side in sides:
                with budget.stage(self._in_hand()):
                    side.prove(budget)
        is_late = any(refinement.ran_out_of_time for refinement in self.refinements.values())
        self.was_cut_short |= is_late or budget.was_interrupted

    def best(self, evidence: Evidence) -> Bound | None:
        outcome = self._outcome(evidence)
        return outcome if isinstance(outcome, Bound) else None

    def side(self, evidence: Evidence, budget: Budget) -> Side:
        """The best bound, or else why there is none."""
        outcome = self._outcome(evidence) or budget.out_of_time()
        if not isinstance(outcome, Undecided):
            return outcome
        reason = str(outcome)
        if evidence is Evidence.WEIGHTS:
            reason = f"no {dual_word(self._subject.statement)} was found: {reason}"
        if not isinstance(outcome, OutOfTime):
            return Failure(Cause.NOT_FOUND, reason)
        has_knots = self.grids[evidence] and self._subject.statement.functions
        advice = ", or try a smaller n" if has_knots else ""
        return Failure(Cause.OUT_OF_TIME, f"{reason}; allow more time{advice}")

    @property
    def are_functions_refuted(self) -> bool:
        outcome = self._outcome(Evidence.FUNCTIONS)
        return isinstance(outcome, Failure) and outcome.cause is Cause.FALSE

    @property
    def width(self) -> Fraction | None:
        primal, dual = self.best(Evidence.FUNCTIONS), self.best(Evidence.WEIGHTS)
        if not (primal and dual):
            return None
        return self._subject.statement.sign * (dual.value - primal.value)

    @property
    def is_aim_out_of_reach(self) -> bool:
        """Whether placing more knots seems unable to prove it."""
        side = self.refinements.get(self.theorem)
        if not side or not side.best or self._aim is None or self.grids[self.theorem]:
            return False
        return side.sign * (self._aim - side.best.value) > side.outlook

    def _outcome(self, evidence: Evidence) -> Side | Undecided | None:
        refinement = self.refinements.get(evidence)
        return refinement.outcome if refinement else self._settled.get(evidence)

    def _begin(self, evidence: Evidence, grid: Grid | None, budget: Budget) -> None:
        try:
            if evidence is Evidence.FUNCTIONS and (side := self._by_given_functions(budget)):
                self._settled[evidence] = side
                return
            refinement = self.refinements[evidence] = self._refinement(evidence, grid, budget)
        except Undecided as error:
            self._settled[evidence] = error
            return
        if grid and not refinement.cells:
            refinement.solve(grid, budget)
            refinement.prove(budget)

    def _by_given_functions(self, budget: Budget) -> Side | None:
        """None if they leave something to solve for."""
        lemma, tables = self._subject.statement, self._given.values()

        def trial_at(cutoff: Cutoff | None, budget: Budget) -> _Checked:
            return _Checked(self._checked_at(cutoff, budget), lemma.sign)

        if self._needs_no_lp:
            return best_trial(lemma, trial_at, lemma.sign, budget, tables).outcome
        cutoff = Cutoff.beyond(lemma, tables)
        return broken_shape(*for_functions(self._subject, self._given, cutoff)) if tables else None

    @property
    def _needs_no_lp(self) -> bool:
        if not leaves_only_the_objective(self._subject, self._given):
            return False
        if not self._subject.statement.is_general or self._ratio is not None:
            return True
        from frlp_solvers.sampled.given import is_linear_in_objective

        return is_linear_in_objective(self._subject)

    def _checked_at(self, cutoff: Cutoff | None, budget: Budget) -> Side:
        subject, given = for_functions(self._subject, self._given, cutoff)
        if failure := broken_shape(subject, given):
            return failure
        ratio = self._ratio if self.theorem is Evidence.FUNCTIONS else None
        if subject.statement.is_general:
            from frlp_solvers.sampled.given import by_least_slack

            side = by_least_slack(subject, given, ratio, budget)
        elif has_levels(subject.statement):
            from frlp_solvers.scalar.given import level_of_given_functions

            side = level_of_given_functions(subject, given, ratio, budget)
        else:
            side = by_given_functions(subject, given, ratio, budget)
        if isinstance(side, Failure) and derivation_of(subject.stated).invert(given).auxiliaries:
            return side.refuting_nothing()  # other auxiliaries might suit the user's functions
        return side

    def _refinement(self, evidence: Evidence, grid: Grid | None, budget: Budget) -> "Refinement":
        from frlp_solvers.knots.starts import start_for_ceiling, start_for_functions

        if evidence is Evidence.WEIGHTS:
            return start_for_ceiling(self._subject, grid, budget)
        aim = self._aim if evidence is self.theorem else None
        return start_for_functions(self._subject, self._formulation, self._given, aim, grid, budget)

    def _goal(self, gap: Fraction | None, budget: Budget) -> Goal:
        """A gap and a ratio are about proved bounds, so for them every grid is proved."""
        if gap is None and self._aim is None:
            return THE_DEFAULT

        def missing(side: Refinable) -> Fraction | float:
            for refinement in self.refinements.values():
                refinement.prove(budget)
            if gap is None:
                return self._missing_for_the_ratio(side)
            return 0 if self.width is None else self.width - gap

        return Goal(missing, is_a_gap=gap is not None)

    def _missing_for_the_ratio(self, side: Refinable) -> Fraction | float:
        """The theorem's side is refined to prove it, and the other side to exclude it."""
        direction = self._subject.statement.theorem_side
        proved, limit = self.best(self.theorem), self.best(self.other)
        to_prove: Fraction | float = math.inf
        to_exclude: Fraction | float = math.inf
        if proved and self._aim is not None:
            to_prove = direction * (self._aim - proved.value)
        if limit and self._ratio is not None:
            to_exclude = direction * (limit.value - self._ratio)
        if to_exclude < 0:
            return 0
        if side is self.refinements.get(self.theorem):
            return to_prove
        return to_exclude if to_prove > 0 else math.inf

    def _in_hand(self) -> str:
        """The bounds so far, in words."""
        if not self._subject.statement.has_objective:
            return ""
        bounds = self.best(Evidence.FUNCTIONS), self.best(Evidence.WEIGHTS)
        lower, upper = (bound.value if bound else None for bound in bounds)
        if self._subject.statement.sign < 0:
            lower, upper = upper, lower
        return "" if lower is None and upper is None else bracket_text(lower, upper)
