"""Branch and bound: a box goes only once the slack is shown to be large enough all over it."""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from frlp_certify.continuum.boxes import CELL, BoxCondition, Boxes, Corner, Ints, Mask
from frlp_certify.continuum.cubes import Descent
from frlp_certify.continuum.exact_step import (
    exact_cost,
    exact_size,
    proved_exactly,
)
from frlp_certify.continuum.exact_values import slack_at
from frlp_certify.continuum.one_polynomial import is_one_polynomial, is_settled
from frlp_certify.continuum.pieces import bends_of, value_of
from frlp_certify.continuum.pile import Pile
from frlp_certify.continuum.polynomials import TooLarge
from frlp_certify.continuum.problem import Claim, Lowest, Problem
from frlp_certify.continuum.slanted.search import SlantedSearch
from frlp_certify.continuum.steering import Advice, advise, advise_exact_step
from frlp_certify.core.hints import PLAIN_BOXES, ByBoxes
from frlp_certify.core.result import Check, Verdict
from frlp_models.algebra.domain import Condition, is_slanted
from frlp_models.base.budget import Budget
from frlp_models.base.names import title_text
from frlp_models.functions.piecewise import PiecewiseLinear

MOST_BOXES = 400_000_000  # for one inequality of up to three points; an exact step counts as many
_BOXES_AFTER_STICKING = 2_000_000  # spent on looking for a counterexample elsewhere
_BOXES_PER_TOLERANCE = 30_000_000  # after these, the search for a minimum asks for less
_CORNERS_PER_BATCH = 1 << 16
_CORNERS_TO_TRY = 4  # as counterexamples, in each batch
_BOXES_PER_DIVE = 32
_FACTORS_PER_BATCH = 64  # with more, a batch has fewer boxes
_EXACT_NUMBERS_PER_BATCH = 100_000
_MOST_EXACT_OPERATIONS = 1_000_000  # on one box
_MOST_HINTED_CUTS = 64  # so that a certificate stays small


class Outcome(NamedTuple):
    check: Check
    stuck_at: Mapping[str, Fraction] | None = None  # near a zero that no halving gets past
    step: ByBoxes = PLAIN_BOXES


def prove_by_boxes(
    claim: Claim, functions: Mapping[str, PiecewiseLinear], budget: Budget, hunts: bool = True
) -> Outcome:
    try:
        if not claim.points:
            lo, hi = value_of(claim.form, functions, budget)
            verdict: Verdict = "proved" if lo >= 0 else "refuted" if hi < 0 else "undecided"
            return Outcome(Check(claim.name, verdict, hi if hi < 0 else lo))
        # A counterexample to a slope beside a face refutes nothing, and is not worth a hunt.
        hunts = hunts and not any(strip.width > 0 for strip in claim.strips)
        if is_slanted(claim.form, claim.conditions):
            with np.errstate(all="ignore"):
                slanted = SlantedSearch(claim, functions, budget)
                return Outcome(slanted.prove(hunts), slanted.stuck_at)
        if is_one_polynomial(claim) and (outcome := _by_cubes(claim, budget)):
            return outcome
        with np.errstate(all="ignore"):
            search = _Search(Problem(claim, functions, budget), budget)
            check = search.prove(hunts)
            hint = _boxes_hint(claim, functions, *search.exact_cuts())
            return Outcome(check, search.stuck_at, hint)
    except TooLarge as error:
        return Outcome(Check(claim.name, "undecided", detail=str(error)))


def _by_cubes(claim: Claim, budget: Budget) -> Outcome | None:
    """For one polynomial. None if it is too large, or if halving does not get past a zero."""
    descent = Descent(budget)
    is_proved = is_settled(claim, descent, budget)
    if descent.lowest is None:
        return None
    slack, place = descent.lowest
    at = dict(zip(claim.points, place, strict=True))
    if is_proved:
        check = Check(claim.name, "proved", slack, at, f"{descent.halvings:,} exact halvings")
        return Outcome(check, step=_boxes_hint(claim, {}, descent.tight_ends, set()))
    return Outcome(Check(claim.name, "refuted", slack, at)) if slack < 0 else None


def _boxes_hint(
    claim: Claim,
    functions: Mapping[str, PiecewiseLinear],
    cuts: set[Fraction],
    diagonals: set[Condition],
) -> ByBoxes:
    """Where the exact step cut. Any checker cuts at the knots, so those are left out."""
    if cuts:
        knots = {
            Fraction(0),
            Fraction(1, 2),
            *(x.offset for pair in claim.conditions for x in pair),
        }
        knots |= bends_of(claim.form, functions)
        cuts = {x for x in cuts if x not in knots and 1 - x not in knots}
    shortest = sorted(cuts, key=lambda x: (x.denominator, x))[:_MOST_HINTED_CUTS]
    return ByBoxes(tuple(sorted(shortest)), tuple(sorted(diagonals)))


def lowest(
    claim: Claim, functions: Mapping[str, PiecewiseLinear], tolerance: float, budget: Budget
) -> Lowest:
    """An estimate of the least slack, from which a bound is chosen. It proves nothing."""
    if not claim.points:
        return Lowest(value_of(claim.form, functions, budget)[0], {}, 0)
    if is_slanted(claim.form, claim.conditions):
        with np.errstate(all="ignore"):
            return SlantedSearch(claim, functions, budget).minimise(tolerance)
    descent = Descent(budget, Fraction(tolerance))
    if is_one_polynomial(claim) and is_settled(claim, descent, budget) and descent.lowest:
        slack, place = descent.lowest
        return Lowest(slack, dict(zip(claim.points, place, strict=True)), tolerance)
    with np.errstate(all="ignore"):
        return _Search(Problem(claim, functions, budget), budget).minimise(tolerance)


class _Search:
    """Holds the boxes that are still open. With the discarded ones, they cover the domain."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._problem, self._budget = problem, budget
        self._pile = Pile(problem)
        self._spent = 0
        self._diving = False
        # Each further point doubles the corners of a box, and so halves the allowances.
        self._halvings = max(0, len(problem.points) - 3)
        self._least = np.inf
        self._least_at: Corner | None = None
        self._exact_ends: set[int] = set()  # the positions of the exact step's boxes
        self._exact_diagonals: set[BoxCondition] = set()
        self.stuck_at: Mapping[str, Fraction] | None = None

    def prove(self, hunts: bool) -> Check:
        """If it `hunts`, it looks on for a counterexample once it is stuck."""
        problem = self._problem
        limit = allowance = MOST_BOXES >> self._halvings
        cost = exact_cost(problem)
        is_long = problem.is_long and cost <= _MOST_EXACT_OPERATIONS
        for boxes, advice in self._failures("proving", lambda: 0.0):
            doubtful = advice.slacks <= problem.noise
            for box in np.argsort(advice.slacks)[: min(doubtful.sum(), _CORNERS_TO_TRY)]:
                if refutation := self._refutation(boxes.corner(box, advice.ends[:, box])):
                    return refutation
            # No halving lifts a corner that is at zero, so such a box needs the exact step.
            axes = np.where(doubtful, boxes.widths.argmax(axis=0), advice.axes)
            candidates = doubtful & (boxes.widths <= CELL).all(axis=0)
            if is_long:
                is_worth_it, axes = advise_exact_step(problem, boxes, advice, axes)
                candidates |= is_worth_it
            candidates &= ~problem.nearing_faces(boxes)
            still_open = np.ones(len(boxes), bool)
            if self.stuck_at is None:  # once it is, only a counterexample can change the verdict
                still_open = ~self._exact_step(boxes, np.flatnonzero(candidates), cost)
                self._diving = bool((still_open & candidates & doubtful).any())
            divisible = boxes.widths[axes, np.arange(len(boxes))] > 1
            if len(stuck := np.flatnonzero(still_open & ~divisible)) and self.stuck_at is None:
                corner = boxes.corner(stuck[0], advice.ends[:, stuck[0]])
                self.stuck_at, self._diving = problem.coordinates(corner), False
                hunt = _BOXES_AFTER_STICKING >> self._halvings
                limit = min(limit, self._spent + hunt) if hunts else 0
            self._pile.put_halves(boxes[still_open & divisible], axes[still_open & divisible])
            if self._spent > limit:
                break
        if self.stuck_at is not None:
            has_knots = any(factor.form.operators for factor in problem.factors)
            where = "between the knots" if has_knots else "at some place"
            return self._report("undecided", f"it is tight, or too nearly so, {where}")
        if self._pile:
            return self._report("undecided", f"the budget of {allowance:,} boxes ran out")
        return self._report("proved", f"{self._spent:,} boxes")

    def minimise(self, tolerance: float) -> Lowest:
        def allowed() -> float:
            return max(tolerance, 4 * self._problem.noise) * 4.0 ** (
                self._spent // (_BOXES_PER_TOLERANCE >> self._halvings)
            )

        for boxes, advice in self._failures("measuring", lambda: self._least - allowed()):
            divisible = boxes.widths[advice.axes, np.arange(len(boxes))] > 1
            self._pile.put_halves(boxes[divisible], advice.axes[divisible])
        found = self._report("undecided", "")
        if found.slack is None:
            raise TooLarge("its domain is too thin to find a point in")
        return Lowest(found.slack, dict(found.at), allowed())

    def exact_cuts(self) -> tuple[set[Fraction], set[Condition]]:
        """The ends of the boxes that the exact step proved, and the diagonals that it needed."""
        problem = self._problem
        diagonals = {(problem.argument(a), problem.argument(b)) for a, b in self._exact_diagonals}
        return set(map(problem.place, self._exact_ends)), diagonals

    def _refutation(self, corner: Corner) -> Check | None:
        """A corner refutes only if it is in the domain, and even its slack's upper end is < 0."""
        problem = self._problem
        if not problem.contains(corner):
            return None
        _, at_most = slack_at(problem, corner)
        if not at_most < 0:
            return None
        at, detail = problem.coordinates(corner), problem.approach(corner)
        return Check(problem.name, "refuted", at_most, at, detail)

    def _exact_step(self, boxes: Boxes, candidates: Ints, cost: int) -> Mask:
        """Which boxes it proves."""
        proved = np.zeros(len(boxes), bool)
        if cost > _MOST_EXACT_OPERATIONS or not len(candidates):
            return proved
        step = max(1, _EXACT_NUMBERS_PER_BATCH // exact_size(self._problem))
        for start in range(0, len(candidates), step):
            chosen = candidates[start : start + step]
            proved[chosen], diagonals = proved_exactly(self._problem, boxes[chosen])
            self._exact_diagonals.update(diagonals)
            self._spent += len(chosen) * cost
        self._exact_ends.update(np.union1d(boxes[proved].lo, boxes[proved].hi).tolist())
        return proved

    def _failures(self, doing: str, floor: Callable[[], float]) -> Iterator[tuple[Boxes, Advice]]:
        """Batches of the pending boxes on which the slack is not shown to reach the floor."""
        problem = self._problem
        while self._pile:
            self._budget.check(f"{doing} {title_text(problem.name)}: {self._spent:,} boxes")
            boxes = self._next_batch()
            if not len(boxes):
                continue
            self._spent += len(boxes)
            enclosures = problem.enclosures(boxes)
            corners = problem.corner_bounds(enclosures, len(boxes))
            bounds = corners.reshape(-1, len(boxes)).min(axis=0)
            level = floor()
            among = np.flatnonzero(~(bounds >= level))
            if len(among) and problem.conditions:
                bounds[among] = problem.bounds_in_domain(boxes[among], corners[..., among])
            # The lowest box is looked at even if it passes, to have a least slack to report.
            among = np.union1d(np.flatnonzero(~(bounds >= level)), [bounds.argmin()])
            boxes, bounds = boxes[among], bounds[among]
            shortfall = np.nan_to_num(level - bounds, nan=1.0, posinf=1.0)
            advice = advise(
                problem, boxes, enclosures, among, corners[..., among], shortfall, bounds
            )
            if advice.slacks[box := int(advice.slacks.argmin())] < self._least:
                self._least = advice.slacks[box]
                self._least_at = boxes.corner(box, advice.ends[:, box])
            if (failed := ~(bounds >= floor())).any():
                yield boxes[failed], advice[failed]

    def _next_batch(self) -> Boxes:
        size = _CORNERS_PER_BATCH >> min(len(self._problem.points), 4)  # or overhead would rule
        size = max(1, size // (1 + len(self._problem.factors) // _FACTORS_PER_BATCH))
        if self._diving:  # where the exact step fails, follow a few boxes down to see if it sticks
            size, self._diving = min(size, _BOXES_PER_DIVE), False
        return self._pile.take(size)

    def _report(self, verdict: Verdict, detail: str) -> Check:
        problem, corner = self._problem, self._least_at
        if corner is None:
            return Check(problem.name, verdict, detail=detail)
        slack, _ = slack_at(problem, corner)
        if verdict == "proved":  # a ball round zero has a negative end
            slack = max(slack, Fraction(0))
        return Check(problem.name, verdict, slack, problem.coordinates(corner), detail)
