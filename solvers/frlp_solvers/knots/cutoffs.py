"""Choosing where the half-lines are cut off, for one side: ever farther, while that pays.

Each cutoff gets a trial on a first grid, and `loop.py` runs the trials. The best is then refined.
"""

import math
import time
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Generic, Protocol, TypeVar

from frlp_certify.core.failure import Cause, Failure
from frlp_certify.verification import Bound
from frlp_models.approximations.half_lines.cutoff import Cutoff
from frlp_models.approximations.half_lines.regions import Region
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, Undecided
from frlp_models.functions.on_domain import UserFunction
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes, trees
from frlp_solvers.knots.allowances import Allowance
from frlp_solvers.knots.loop import THE_DEFAULT, refine

# Of the stretch before the first cutoff. Beyond, cells near its start would be too narrow.
_MOST_DOUBLINGS, _MOST_FOR_SURFACES = 16, 8
# The worst case may lie far out, behind a stretch that changes nothing. So after a doubling that
# did not pay, it looks so many doublings ahead.
_LEAPS = 5, 13
_LARGEST_EXPONENT = 100  # where it looks ahead. A greater one is slow, and has left nothing to see
_PAYS, _PAYS_FOR_SURFACES = 2e-6, 1e-4  # of the objective, or of 0.001 if that is more
_LEAST_SIZE = 1e-3
_TRIALS_FOR_A_CEILING = 6  # until its first proof
_PATIENCE_SECONDS, _PATIENCE_FACTOR = 15, 10  # for a further trial, beside the longest so far


class Trial(Protocol):
    @property
    def promise(self) -> float | None:
        """The bound that it hopes to prove, negated if a lower one is better. None for none."""

    @property
    def outcome(self) -> Bound | Failure | Undecided | None: ...

    def prove(self, budget: Budget) -> None: ...


SomeTrial = TypeVar("SomeTrial", bound=Trial)


def best_trial(
    lemma: LinearLemma,
    trial_at: Callable[[Cutoff | None, Budget], SomeTrial],
    sign: int,
    budget: Budget,
    given: Iterable[UserFunction] = (),
    is_placing: bool = False,
) -> SomeTrial:
    """`sign` is 1 if the side is a lower bound. A lemma with no half-line has just one trial.

    If it `is_placing` knots, finer grids are to follow.
    """
    if not (first := Cutoff.beyond(lemma, given)):
        return trial_at(None, budget)
    search = _CutoffSearch(lemma, first.at, trial_at, sign)
    refine([search], THE_DEFAULT, budget)
    if search.best is None:
        raise search.objection or budget.out_of_time()
    # A surface's first grid is so coarse that the knots which a farther cutoff takes cost too much.
    if is_placing and lemma.has_surfaces and search.has_answer and search.next_beyond:
        search.next_beyond.prove(budget)
        if isinstance(search.next_beyond.outcome, Bound):
            return search.next_beyond
    return search.best


class _CutoffSearch(Generic[SomeTrial]):
    """To the loop it is a side of a bound, which has one more cell with each trial."""

    allowance = Allowance(0, 0, 1000, 1000)
    last_gain = math.inf  # it gets stuck when there is nothing to gain
    outlook = 0.0

    def __init__(
        self,
        lemma: LinearLemma,
        first: Fraction,
        trial_at: Callable[[Cutoff, Budget], SomeTrial],
        sign: int,
    ) -> None:
        starts = (lemma.axis(domain).lo.value for domain in lemma.domains if domain.is_endless)
        self._start = math.floor(min(starts, default=0))
        self._lemma = lemma
        self._first, self._trial_at, self._sign = first, trial_at, sign
        self._pays = _PAYS_FOR_SURFACES if lemma.has_surfaces else _PAYS
        self._most = _MOST_FOR_SURFACES if lemma.has_surfaces else _MOST_DOUBLINGS
        self._leaps = () if lemma.has_surfaces else _LEAPS
        self._pending = [0]  # how often to double, in the trials that are due
        self._longest = 0.0  # of the trials so far, in seconds
        self.cells = 0
        self.best: SomeTrial | None = None
        self.next_beyond: SomeTrial | None = None  # the first after the best, which did not pay
        self.objection: InputError | Undecided | None = None  # to the first cutoff

    @property
    def is_stuck(self) -> bool:
        return not self._pending

    @property
    def has_answer(self) -> bool:
        return self.best is not None and isinstance(self.best.outcome, Bound)

    def solve_finer(self, budget: Budget) -> None:
        doublings, self.cells = self._pending.pop(0), self.cells + 1
        start = time.monotonic()
        if self.best:  # far out, the solver may stall on numbers of very different sizes
            budget = budget.at_most(_PATIENCE_SECONDS + _PATIENCE_FACTOR * self._longest)
        try:
            trial = self._trial_at(Cutoff(self._place(doublings)), budget)
        except (InputError, Undecided) as error:
            self.objection = self.objection or error
        else:
            if self._is_better(trial, budget):
                self.best, self.next_beyond = trial, None
                far = (doublings + leap for leap in self._leaps)
                self._pending = [doublings + 1, *filter(self._is_in_sight, far)]
            else:
                self.next_beyond = self.next_beyond or trial
        if budget.remaining() <= 0:
            self._pending = []
            return
        self._longest = max(self._longest, time.monotonic() - start)
        if not self.has_answer:
            self._pending = [] if self._is_hopeless else [doublings + 1]
        self._pending = [count for count in self._pending if count <= self._most]

    def _place(self, doublings: int) -> Fraction:
        return self._start + (self._first - self._start) * (1 << doublings)

    def _is_in_sight(self, doublings: int) -> bool:
        place, whole = self._place(doublings), nodes.Sum(tuple(self._lemma.expressions))
        region = Region(self._lemma, place)
        for exponent in (x.exponent for x in trees.walk(whole) if isinstance(x, nodes.Exp)):
            there = trees.with_points(exponent, dict.fromkeys(trees.free_points(exponent), place))
            try:
                ends = region.enclose(there)
            except InputError:
                return False
            if ends and abs(ends[0]) > _LARGEST_EXPONENT:
                return False
        return True

    @property
    def _is_hopeless(self) -> bool:
        """Whether given functions are refuted, or nothing seems to bound a ceiling's tails."""
        if self._sign != self._lemma.sign:
            return self.cells >= _TRIALS_FOR_A_CEILING
        outcome = self.best and self.best.outcome
        return isinstance(outcome, Failure) and outcome.cause is Cause.FALSE

    def _is_better(self, trial: SomeTrial, budget: Budget) -> bool:
        """The proof is tried only if the LP pays."""
        if self.best and self.has_answer and not self._gains(trial.promise, self.best.promise):
            return False
        trial.prove(budget)
        new, old = trial.outcome, self.best and self.best.outcome
        if isinstance(old, Bound):
            return isinstance(new, Bound) and self._sign * (new.value - old.value) > 0
        is_final = isinstance(new, Bound) or (isinstance(new, Failure) and new.cause is Cause.FALSE)
        has_first_optimum = trial.promise is not None and not (self.best and self.best.promise)
        return not self.best or is_final or has_first_optimum

    def _gains(self, promise: float | None, before: float | None) -> bool:
        if promise is None or before is None:
            return False
        return promise - before > self._pays * max(abs(before), _LEAST_SIZE)
