"""What to do with a box on which the slack was not shown. Any choice is sound."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import permutations

from flint import fmpq

from frlp_certify.general import polynomials
from frlp_certify.general.boxes import Box
from frlp_certify.general.doubts import COARSE, Kink, NotShown, Scores, added, worst_first
from frlp_certify.general.formulas import ZERO
from frlp_certify.general.models import Model
from frlp_certify.general.numbers import rough
from frlp_certify.general.scopes import Scope
from frlp_certify.general.towers import Affine, Geometry

TOLERANCES = tuple(2.0**-bits for bits in range(12, 55, 7))
_MOST_HALVINGS = 60  # of one axis
_MOST_MAPPINGS = 6
_HIGHEST_ROOT = 6  # that a mapping removes
_PATIENCE = 4  # halvings toward an anchor that may be a zero, before the box is mapped
_NEGLIGIBLE = 1e-3  # of an error


@dataclass(frozen=True)
class Task:
    box: Box
    fineness: int = 0  # the position of its tolerance
    closing_in: int = 0  # for how many halvings its anchor has been in doubt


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
        kinks = worst_first(slack.blame)
        if parts := self._cut(kinks if _is_zero_at_anchor(slack) else self._along(kinks, scores)):
            return parts
        is_in_doubt = slack.at_anchor[0] <= 0
        if is_in_doubt and self._task.closing_in >= _PATIENCE:
            parts = self._mapped(kinks[:1], [slack])
        return parts or self._halves(scores, is_in_doubt)

    def after_failure(self, failure: NotShown) -> list[Task]:
        kink = failure.kink
        if kink.share(COARSE) > 0.5:
            return self._finer()
        return self._cut([kink]) or self._mapped([kink], []) or self._halves(kink.spread, False)

    def _finer(self) -> list[Task]:
        fineness = self._task.fineness + 1
        return [replace(self._task, fineness=fineness)] if fineness < len(TOLERANCES) else []

    def _tasks(self, boxes: Iterable[Box]) -> list[Task]:
        return [Task(box, self._task.fineness) for box in boxes]

    def _best_axis(self, scores: Scores) -> int | None:
        halvings = self._box.halvings
        axes = (axis for axis in range(len(halvings)) if scores.get(axis, 0.0) > 0)
        return max(axes, key=lambda axis: (scores[axis], -halvings[axis]), default=None)

    def _along(self, kinks: list[Kink], scores: Scores) -> list[Kink]:
        """Those at which a cut does the work of a halving."""
        axis = self._best_axis(scores)
        return [kink for kink in kinks if axis is not None and kink.share(axis) > 0.1]

    def _halves(self, scores: Scores, is_in_doubt: bool) -> list[Task]:
        axis = self._best_axis(scores)
        if axis is None or self._box.halvings[axis] >= _MOST_HALVINGS:
            return []
        near, far = self._tasks(self._box.halves(axis, self._geometry, self._scope.ring))
        return [replace(near, closing_in=self._task.closing_in + 1) if is_in_doubt else near, far]

    def _mapped(self, kinks: list[Kink], culprits: list[Model]) -> list[Task]:
        """Where halving would meet the same zero, or the same root, at every scale."""
        box, ring = self._box, self._scope.ring
        if box.mappings >= _MOST_MAPPINGS:
            return []
        for kink in kinks:
            axis = self._best_axis(kink.spread)
            if axis is not None and 1 < kink.degree <= _HIGHEST_ROOT:
                return self._tasks([box.slowed(axis, kink.degree, ring)])
            if kink.formula is not None and 0 in kink.levels:
                with suppress(NotShown):
                    culprits = [self._scope.settled(kink.formula).model, *culprits]
        for culprit in filter(_is_zero_at_anchor, culprits):
            if pair := _competing_axes(culprit):
                return self._tasks(box.spread(*pair, ring))
        return []

    def _cut(self, kinks: list[Kink]) -> list[Task]:
        """At a kink that is a plane. One in a single point goes first, as it makes two parts."""
        if self._box.tower is None:
            return []
        planes = [plane for kink in kinks if (plane := self._plane(kink))]
        for plane in sorted(planes, key=lambda plane: sum(x is not ZERO for x in plane[1:])):
            with suppress(NotShown):
                if parts := self._box.cut(plane, self._geometry):
                    return self._tasks(parts)
        return []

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
    return model.at_anchor == (fmpq(0), fmpq(0)) or model.may_hide_zero()


def _competing_axes(model: Model) -> tuple[int, int] | None:
    """Two axes, each of which is higher in one of two terms that lead at the anchor."""
    sure = [k for k, c in polynomials.terms(model.middle) if abs(c) > model.radius[k]]
    for lowest in sorted(sure, key=sum)[:1]:
        for other in sorted(sure, key=sum):
            for i, j in permutations(range(len(lowest)), 2):
                if lowest[i] > other[i] and lowest[j] < other[j]:
                    return i, j
    return None
