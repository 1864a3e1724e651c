"""Branch and bound for a slanted claim.

A box goes if it misses the domain, if its corners bound the slack once multiples of the ties and
gaps are taken away, or if the exact step proves it.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction

import numpy as np

from frlp_certify.continuum.boxes import CELL, Boxes, Ints, Mask
from frlp_certify.continuum.exact_step import exact_cost, exact_size
from frlp_certify.continuum.pieces import value_of
from frlp_certify.continuum.pile import Pile
from frlp_certify.continuum.polynomials import TooLarge
from frlp_certify.continuum.problem import Claim, Lowest, Problem
from frlp_certify.continuum.slanted.lifting import lifted
from frlp_certify.continuum.slanted.region import MOST_EXACT_POINTS, Region
from frlp_certify.continuum.slanted.steering import Survey, gradients, surveyed
from frlp_certify.core.intervals import Floats
from frlp_certify.core.result import Check, Verdict
from frlp_models.algebra.arguments import Argument
from frlp_models.base.budget import Budget
from frlp_models.base.names import title_text
from frlp_models.functions.piecewise import PiecewiseLinear

MOST_BOXES = 50_000_000  # for up to three points, tied ones included
_BOXES_AFTER_STICKING = 50_000  # spent on looking for a counterexample elsewhere
_BOXES_PER_TOLERANCE = 300_000  # after these, the search for a minimum asks for less
_VERTICES_PER_BATCH = 1 << 16
_FEWEST_BOXES = 4  # in a batch
_PLACES_TO_TRY = 2  # as counterexamples, in each batch
_BOXES_PER_EXACT_STEP = 300  # what it counts as, at the least
_EXACT_NUMBERS_PER_BATCH = 100_000
_MOST_EXACT_SIZE = 5000  # Bernstein coefficients on one box
# How far a place is moved from a vertex into the domain, as a derivative may be undefined there.
_STEPS_TO_REFUTE = Fraction(0), Fraction(1, 10**3), Fraction(1, 10**12), Fraction(1, 10**60)
_STEPS_TO_REPORT = Fraction(0), Fraction(1, 10**12)

Place = dict[str, Fraction]


class SlantedSearch:
    def __init__(
        self, claim: Claim, functions: Mapping[str, PiecewiseLinear], budget: Budget
    ) -> None:
        self._claim, self._functions, self._budget = claim, functions, budget
        with_ties = lifted(claim)
        self._problem = Problem(with_ties.claim, functions, budget)
        self._region = Region(with_ties, self._problem)
        self._pile = Pile(self._problem)
        self._spent = 0
        self._batch = self._largest_batch = _VERTICES_PER_BATCH // self._region.vertices.count + 1
        self._halvings = max(0, len(self._problem.points) - 3)  # each point doubles a box's cost
        self._least = np.inf
        self._least_in: tuple[Boxes, Survey, int] | None = None
        self.stuck_at: Mapping[str, Fraction] | None = None

    def prove(self, hunts: bool) -> Check:
        """If it `hunts`, it looks on for a counterexample once it is stuck."""
        limit = allowance = MOST_BOXES >> self._halvings
        for boxes, survey in self._failures("proving", lambda: 0.0):
            for box in np.argsort(survey.slacks)[: min(survey.is_doubtful.sum(), _PLACES_TO_TRY)]:
                for at, (_, at_most) in self._exact_slacks(boxes, survey, box, _STEPS_TO_REFUTE):
                    if at_most < 0:
                        return Check(self._claim.name, "refuted", at_most, at)
            still_open = ~self._settled_exactly(boxes, survey)
            # No halving lifts a place that is at zero, and the exact step needs one cell.
            axes = np.where(survey.is_doubtful, boxes.widths.argmax(axis=0), survey.axes)
            divisible = boxes.widths[axes, np.arange(len(boxes))] > 1
            if len(stuck := np.flatnonzero(still_open & ~divisible)) and self.stuck_at is None:
                corner = map(self._problem.place, boxes.lo[:, stuck[0]].tolist())
                self.stuck_at = dict(zip(self._claim.points, corner, strict=False))
                hunt = _BOXES_AFTER_STICKING >> self._halvings
                limit = min(limit, self._spent + hunt) if hunts else 0
            self._pile.put_halves(boxes[still_open & divisible], axes[still_open & divisible])
            if self._spent > limit:
                break
        if self.stuck_at is not None:
            return self._report("undecided", "it is tight, or too nearly so, at some place")
        if self._pile:
            return self._report("undecided", f"the budget of {allowance:,} boxes ran out")
        return self._report("proved", f"{self._spent:,} boxes")

    def minimise(self, tolerance: float) -> Lowest:
        def allowed() -> float:
            rounds = self._spent // (_BOXES_PER_TOLERANCE >> self._halvings)
            return max(tolerance, 4 * self._problem.noise) * 4.0**rounds

        for boxes, survey in self._failures("measuring", lambda: self._least - allowed()):
            divisible = boxes.widths[survey.axes, np.arange(len(boxes))] > 1
            kept = divisible & np.isfinite(survey.slacks)
            self._pile.put_halves(boxes[kept], survey.axes[kept])
        found = self._report("undecided", "")
        if found.slack is None:
            raise TooLarge("its domain is too thin to find a point in")
        return Lowest(found.slack, dict(found.at), allowed())

    def _failures(self, doing: str, floor: Callable[[], float]) -> Iterator[tuple[Boxes, Survey]]:
        """Batches of the open boxes on which the slack is not shown to reach the floor."""
        problem, region = self._problem, self._region
        while self._pile:
            self._budget.check(f"{doing} {title_text(problem.name)}: {self._spent:,} boxes")
            boxes = self._pile.take(self._batch)
            self._batch = min(2 * self._batch, self._largest_batch)
            if not len(boxes := self._within_ends(boxes[region.meets(boxes)])):
                continue
            self._spent += len(boxes)
            corners = problem.corner_bounds(problem.enclosures(boxes), len(boxes))
            bounds = self._bounds(boxes, corners)
            # The lowest box is looked at even if it passes, to have a least slack to report.
            among = np.union1d(np.flatnonzero(~(bounds >= floor())), [bounds.argmin()])
            boxes, bounds = boxes[among], bounds[among]
            shortfall = np.nan_to_num(floor() - bounds, nan=1.0, posinf=1.0)
            survey = surveyed(problem, region.vertices, boxes, corners[..., among], shortfall)
            if survey.slacks[box := int(survey.slacks.argmin())] < self._least:
                self._least, self._least_in = survey.slacks[box], (boxes, survey, box)
            if (failed := ~(bounds >= floor())).any():
                yield boxes[failed], survey.among(failed)

    def _within_ends(self, boxes: Boxes) -> Boxes:
        """Less those that a condition in one point crosses, whose halves go back on the pile."""
        for condition in self._problem.conditions:
            crossed, side = boxes.straddling(condition), max(condition, key=lambda s: abs(s.sign))
            self._pile.put_halves(boxes[crossed], np.full(crossed.sum(), side.axis))
            boxes = boxes[~crossed]
        return boxes

    def _bounds(self, boxes: Boxes, corners: Floats) -> Floats:
        plain = corners.reshape(-1, len(boxes)).min(axis=0)
        lo, hi = self._problem.rough_places(boxes.lo), self._problem.rough_places(boxes.hi)
        multipliers = self._region.vertices.multipliers(lo, hi, gradients(lo, hi, corners))
        return np.asarray(np.fmax(plain, self._region.bounds(boxes, corners, multipliers)))

    def _settled_exactly(self, boxes: Boxes, survey: Survey) -> Mask:
        """Which boxes only touch the domain, or are proved by the exact step."""
        settled = np.zeros(len(boxes), bool)
        if len(outside := np.flatnonzero(np.isinf(survey.slacks))):
            settled[outside] = self._region.miss_exactly(boxes[outside])
        is_too_fine = np.isinf(survey.slacks) & ~settled  # for floats to find a place in
        candidates = (survey.is_doubtful | is_too_fine) & (boxes.widths <= CELL).all(axis=0)
        if self.stuck_at is None:  # once it is, only a counterexample can change the verdict
            for chosen in self._exact_batches(np.flatnonzero(candidates)):
                settled[chosen] = self._region.proved_exactly(boxes[chosen])
                self._spent += len(chosen) * max(exact_cost(self._problem), _BOXES_PER_EXACT_STEP)
            if (candidates & ~settled).any():  # follow a few boxes down, to see if it sticks
                self._batch = _FEWEST_BOXES
        return settled

    def _exact_batches(self, candidates: Ints) -> list[Ints]:
        if not len(candidates) or self._region.own_axes > MOST_EXACT_POINTS:
            return []
        if not self._claim.form.is_rational:  # a ball round zero has no sign
            return []
        if (size := exact_size(self._problem)) > _MOST_EXACT_SIZE:
            return []
        step = _EXACT_NUMBERS_PER_BATCH // size
        return [candidates[start : start + step] for start in range(0, len(candidates), step)]

    def _exact_slacks(
        self, boxes: Boxes, survey: Survey, box: int, steps: Sequence[Fraction]
    ) -> Iterator[tuple[Place, tuple[Fraction, Fraction]]]:
        """Both ends of the slack, at places beside the box's vertex of which the claim speaks."""
        vertex, centre = survey.vertex[:, box], survey.centre[:, box]
        inner = vertex + (centre - vertex) / 1000
        corners = boxes.lo[:, box], boxes.hi[:, box]
        for coordinates in self._region.places_near(*corners, vertex, inner, steps):
            at = dict(zip(self._claim.points, coordinates, strict=True))
            if self._is_claimed_at(at):
                changes = {point: Argument.constant(x) for point, x in at.items()}
                form = self._claim.form.substituted(changes)
                yield at, value_of(form, self._functions, self._budget)
                if not self._claim.form.differentiated_points:
                    return

    def _is_claimed_at(self, at: Place) -> bool:
        """Whether the place is in the domain, and each function and derivative is defined there."""
        claim = self._claim
        for name, operators in claim.form.unknowns:
            for argument, kind, _ in operators:
                x = argument.value(at)
                if not 0 <= x <= 1 or (
                    kind == "derivative" and x in self._functions[name].knots[1:-1]
                ):
                    return False
        return all(a.value(at) <= b.value(at) for a, b in claim.conditions) and all(
            strip.excess(at) <= 0 for strip in claim.strips
        )

    def _report(self, verdict: Verdict, detail: str) -> Check:
        found = self._exact_slacks(*self._least_in, _STEPS_TO_REPORT) if self._least_in else ()
        for at, (slack, _) in found:
            # A ball round zero has a negative end.
            shown = max(slack, Fraction(0)) if verdict == "proved" else slack
            return Check(self._claim.name, verdict, shown, at, detail)
        return Check(self._claim.name, verdict, detail=detail)
