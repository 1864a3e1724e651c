"""Branch and bound: a box goes only once the slack is shown to be defined and ≥ 0 all over it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count
from math import inf
from typing import NamedTuple

from flint import fmpq

from frlp_certify.core.result import Verdict
from frlp_certify.general import formulas, polynomials
from frlp_certify.general.base import Formula
from frlp_certify.general.boxes import Box
from frlp_certify.general.cases import holds_by_cases
from frlp_certify.general.doubts import NotShown, OutOfWork, Undefined, worst_first
from frlp_certify.general.enclosures import Enclosure
from frlp_certify.general.numbers import rough
from frlp_certify.general.polynomials import Bounds, Shares
from frlp_certify.general.scopes import Precision, Scope
from frlp_certify.general.steering import Steering, Task
from frlp_certify.general.towers import Geometry
from frlp_certify.general.work import Work
from frlp_models.base.budget import Budget

_STEPS_AFTER_STICKING = 300_000  # spent on looking for a counterexample elsewhere
_STEPS_TO_REPORT = 2_000_000
_MOST_LEVELS = 2  # of a kink that is taken by cases
_BOXES_PER_PROGRESS = 64
_OFF_FACE = fmpq(1, 10**6)
_TINY, _HIGHEST_POLE = 1e-30, 10  # so that an estimate stays a float

Place = Mapping[str, Formula]  # a constant for each point


@dataclass(frozen=True)
class Region:
    geometry: Geometry
    boxes: Sequence[Box]  # they cover its closure, and no more
    strict: Sequence[Formula]  # it lacks the faces where one of these is 0


class Outcome(NamedTuple):
    verdict: Verdict
    detail: str = ""
    place: Place | None = None
    slack: fmpq | None = None


class Sample(NamedTuple):
    """A place of a box, with about the slack there."""

    estimate: float
    task: Task
    shares: Shares


class _Refuted(Exception):
    def __init__(self, outcome: Outcome) -> None:
        self.outcome = outcome


def _has_slope_in_supremum(slack: Formula) -> bool:
    suprema = (part for part in formulas.walk(slack) if isinstance(part, formulas.Supremum))
    inside = (part for supremum in suprema for part in formulas.walk(supremum.body))
    return any(isinstance(part, formulas.Call) and part.along is not None for part in inside)


class Search:
    """Holds the boxes that are still open. With the discarded ones, they cover the region."""

    def __init__(self, slack: Formula, region: Region, precisions: Sequence[Precision]) -> None:
        self._slack, self._region, self._precisions = slack, region, precisions
        self._has_slope_in_supremum = _has_slope_in_supremum(slack)
        self._work: Work = precisions[0].work
        self._dimension = len(region.geometry.points)
        self._centre = (fmpq(1, 2),) * self._dimension
        self._vertices = polynomials.vertices(self._dimension)
        self._pile: list[tuple[float, int, Task]] = []  # the lowest first, and then the newest
        self._serial = count()
        self._boxes = 0
        self._lowest: Sample | None = None
        self._stuck: tuple[str, Sample] | None = None

    def prove(self, title: str, budget: Budget) -> Outcome:
        self._put([Task(box) for box in self._region.boxes], -inf)
        try:
            while self._pile:
                if self._boxes % _BOXES_PER_PROGRESS == 0:
                    budget.check(f"proving {title}: {self._boxes:,} boxes")
                self._boxes += 1
                self._examine(heappop(self._pile)[2])
        except _Refuted as found:
            return found.outcome
        except OutOfWork:
            if self._stuck is None:
                detail = f"the work limit was reached after {self._boxes:,} boxes"
                return self._report("undecided", detail, self._lowest)
        if self._stuck is not None:
            return self._report("undecided", *self._stuck)
        return self._report("proved", f"{self._boxes:,} boxes", self._lowest)

    def _examine(self, task: Task) -> None:
        """It returns only if the slack holds on the box, or that is split, or it is stuck."""
        scope = self._scope(task)
        steering = Steering(task, scope, self._region.geometry)
        try:
            enclosure = scope.enclosure(self._slack)
            holds = scope.is_nonnegative(self._slack)
        except NotShown as failure:
            anchor, centre = (Sample(-inf, task, x) for x in (self._vertices[0], self._centre))
            self._try_to_refute(anchor)
            self._try_to_refute(centre)
            self._go_on(steering.after_failure(failure), anchor, failure.reason)
            return
        samples = self._samples(task, scope, enclosure)
        if self._lowest is None or samples[0].estimate < self._lowest.estimate:
            self._lowest = samples[0]
        if holds:
            return
        for sample in samples[0], *(x for x in samples[1:] if x.shares == self._centre):
            if sample.estimate < 0:
                self._try_to_refute(sample)
        if not self._holds_by_cases(scope, enclosure):
            parts = steering.after_shortfall(scope.settled(self._slack).model)
            self._go_on(parts, samples[0], "it is tight, or too nearly so")

    def _scope(self, task: Task) -> Scope:
        """An axis is open if a gap that the region keeps positive is 0 on its face."""
        precision, places = self._precisions[task.fineness], task.box.places
        closed = precision.scope(self._dimension, places)
        gaps = (closed.settled(gap) for gap in self._region.strict)
        open_axes = [axis for gap in gaps for axis, power in gap.powers.items() if power > 0]
        return precision.scope(self._dimension, places, open_axes)

    def _holds_by_cases(self, scope: Scope, enclosure: Enclosure) -> bool:
        blame = enclosure.model.blame
        for kink in worst_first(blame)[:1]:
            is_main_error = 2 * blame[kink] >= rough(enclosure.model.error)
            if is_main_error and 0 < len(kink.levels) <= _MOST_LEVELS and self._dimension:
                return holds_by_cases(scope, self._slack, kink)
        return False

    def _samples(self, task: Task, scope: Scope, enclosure: Enclosure) -> list[Sample]:
        """The centre and the vertices, which step off any open face. The lowest comes first."""
        upper = enclosure.model.upper
        samples = []
        for place in self._centre, *self._vertices:
            shares = tuple(x or _OFF_FACE * (k in scope.open_axes) for k, x in enumerate(place))
            estimate = rough(polynomials.at_place(upper, shares))
            for axis, power in enclosure.powers.items():
                estimate *= max(float(shares[axis]), _TINY) ** max(rough(power), -_HIGHEST_POLE)
            samples.append(Sample(estimate, task, shares))
        return sorted(samples, key=lambda sample: sample.estimate)

    def _go_on(self, parts: list[Task], sample: Sample, reason: str) -> None:
        if not parts:
            self._try_to_refute(sample)
            self._stuck = self._stuck or (reason, sample)
            self._work.allow_only(_STEPS_AFTER_STICKING)
        # Once it is stuck, it spreads out, and no longer digs where the slack is least.
        self._put(parts, sum(sample.task.box.halvings) if self._stuck else sample.estimate)
        if not parts:
            pile, self._pile = self._pile, []
            for *_, task in pile:
                self._put([task], sum(task.box.halvings))

    def _put(self, tasks: list[Task], priority: float) -> None:
        for task in reversed(tasks):
            heappush(self._pile, (priority, -next(self._serial), task))

    def _try_to_refute(self, sample: Sample) -> None:
        """A place refutes only if it is in the region, and the slack surely fails there."""
        # A supremum whose range ends at a knot leaves out the slope beyond it. So it may fail at
        # one place, and yet hold there as a limit from inside the region.
        if self._has_slope_in_supremum and not self._fails_throughout(sample.task):
            return
        place = sample.task.box.at(sample.shares)
        try:
            bounds = self._slack_at(place, sample.task.fineness)
        except Undefined as failure:
            raise _Refuted(Outcome("refuted", failure.reason, place)) from None
        except NotShown:
            return
        if bounds is not None and bounds[1] < 0:
            raise _Refuted(Outcome("refuted", "", place, bounds[1]))

    def _fails_throughout(self, task: Task) -> bool:
        try:
            return self._scope(task).enclosure(self._slack).model.bounds[1] < 0
        except NotShown as failure:
            return isinstance(failure, Undefined)

    def _slack_at(self, place: Place, fineness: int) -> Bounds | None:
        """None unless the place is shown to be off the faces that are left out."""
        scope = self._precisions[fineness].scope(0, place)
        if not all(scope.model(gap).is_positive() for gap in self._region.strict):
            return None
        return scope.settled(self._slack).model.bounds

    def _report(self, verdict: Verdict, detail: str, sample: Sample | None) -> Outcome:
        if sample is None:
            return Outcome(verdict, detail)
        place, slack = sample.task.box.at(sample.shares), None
        self._work.limit = self._work.spent + _STEPS_TO_REPORT
        with suppress(NotShown, OutOfWork):
            bounds = self._slack_at(place, max(sample.task.fineness, 2))
            slack = None if bounds is None else (bounds[0] + bounds[1]) / 2
        if verdict == "proved" and slack is not None:  # the middle of a ball round 0 has any sign
            slack = max(slack, fmpq(0))
        return Outcome(verdict, detail, place, slack)
