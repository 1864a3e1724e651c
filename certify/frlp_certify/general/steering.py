"""What to do with a box on which the slack was not shown. Any choice is sound."""

from dataclasses import dataclass, replace
from itertools import permutations

from flint import fmpq

from frlp_certify.general import polynomials, zeros
from frlp_certify.general.boxes import Box
from frlp_certify.general.doubts import COARSE, Kink, NotShown, Scores, added, worst_first
from frlp_certify.general.formulas import ZERO
from frlp_certify.general.models import Model
from frlp_certify.general.numbers import rough
from frlp_certify.general.scopes import Scope
from frlp_certify.general.towers import Affine, Geometry

TOLERANCES = tuple(2.0**-bits for bits in range(12, 55, 7))
_MOST_HALVINGS = 60  # of one axis
_MOST_SPREADINGS = 6
_PATIENCE = 3  # halvings toward a zero at the anchor, before it is spread
_NEGLIGIBLE = 1e-3  # of an error


@dataclass(frozen=True)
class Task:
    box: Box
    fineness: int = 0  # the position of its tolerance
    at_zero: int = 0  # for how many halvings its anchor has been a zero


class Steering:
    """Each method gives tasks that cover the old one, or none if nothing would help."""

    def __init__(self, task: Task, scope: Scope, geometry: Geometry) -> None:
        self._task, self._box, self._scope, self._geometry = task, task.box, scope, geometry

    def after_shortfall(self, slack: Model) -> list[Task]:
        errors = slack.error_scores()
        scores = added([errors, slack.bend_scores()])
        if errors.get(COARSE, 0.0) >= max(scores.values(), default=0.0) > 0:
            return self._finer()
        if max(scores.values(), default=0.0) <= _NEGLIGIBLE * rough(slack.error):
            return []  # all that is left is rounding
        is_patient = self._task.at_zero < _PATIENCE
        return self._split(scores, worst_first(slack.blame), slack, is_patient)

    def after_failure(self, failure: NotShown) -> list[Task]:
        kink = failure.kink
        if kink.share(COARSE) > 0.5:
            return self._finer()
        try:
            culprit = self._scope.settled(kink.formula).model if kink.formula else None
        except NotShown:
            culprit = None
        return self._split(kink.spread, [kink], culprit, is_patient=False)

    def _finer(self) -> list[Task]:
        fineness = self._task.fineness + 1
        return [replace(self._task, fineness=fineness)] if fineness < len(TOLERANCES) else []

    def _split(
        self, scores: Scores, kinks: list[Kink], culprit: Model | None, is_patient: bool
    ) -> list[Task]:
        task, box, ring = self._task, self._box, self._scope.ring
        axes = [axis for axis in range(len(box.halvings)) if scores.get(axis, 0.0) > 0]
        if not axes:
            return []
        axis = max(axes, key=lambda axis: (scores[axis], -box.halvings[axis]))
        if box.halvings[axis] >= _MOST_HALVINGS:
            return []
        is_zero = culprit is not None and _is_zero_at_anchor(culprit)
        if parts := self._cut([kink for kink in kinks if is_zero or kink.share(axis) > 0.1]):
            return [Task(part, task.fineness) for part in parts]
        if culprit and is_zero and not is_patient and box.spreadings < _MOST_SPREADINGS:
            pair = _competing_axes(culprit)
            if pair:
                return [Task(part, task.fineness) for part in box.spread(*pair, ring)]
        near, far = box.halves(axis, self._geometry, ring)
        return [Task(near, task.fineness, (task.at_zero + 1) * is_zero), Task(far, task.fineness)]

    def _cut(self, kinks: list[Kink]) -> list[Box] | None:
        """At a kink that is a plane. One in a single point goes first, as it makes two parts."""
        if self._box.tower is None:
            return None
        planes = [plane for kink in kinks if (plane := self._plane(kink))]
        for plane in sorted(planes, key=lambda plane: sum(x is not ZERO for x in plane[1:])):
            try:
                if parts := self._box.cut(plane, self._geometry):
                    return parts
            except NotShown:
                continue
        return None

    def _plane(self, kink: Kink) -> Affine | None:
        if kink.formula is None:
            return None
        try:
            lo, hi = self._scope.model(kink.formula).bounds
            levels = [level for level in kink.levels if lo < level < hi]
            if not levels:
                return None
            gap = self._scope.straightened(kink.formula) - levels[len(levels) // 2]
            return self._geometry.affine(gap)
        except NotShown:
            return None


def _is_zero_at_anchor(model: Model) -> bool:
    return model.at_anchor == (fmpq(0), fmpq(0)) or zeros.may_hide_zero(model)


def _competing_axes(model: Model) -> tuple[int, int] | None:
    """Two axes, each of which is higher in one of two terms that lead at the anchor."""
    sure = [k for k, c in polynomials.terms(model.middle) if abs(c) > model.radius[k]]
    for lowest in sorted(sure, key=sum)[:1]:
        for other in sorted(sure, key=sum):
            for i, j in permutations(range(len(lowest)), 2):
                if lowest[i] > other[i] and lowest[j] < other[j]:
                    return i, j
    return None
