"""Steps for a case that has no hint

Files of versions 1 and 2 have no hints, and neither has one that is written by hand.
"""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction

from ..algebra.arguments import AtPoint, Condition, mirror, points_in
from ..basics.numbers import ZERO
from ..basics.outcomes import NoSlope, Undecided
from ..functions.face_rule import ByFace
from ..functions.groups import ByGroups, PointGroup, summand_of
from ..functions.steps import ByBoxes, Step, Task, is_slanted_case
from ..statement.statements import Case
from .cutting import independent_groups
from .floors import floors_by_descent

STRIP_WIDTHS = [Fraction(1, 4**k) for k in range(10)]


def guessed_step(case: Case, task: Task) -> Step:
    if is_slanted_case(case):
        return ByBoxes()
    if task.constraint.is_irrational() and (face := zero_face_of(case)):
        for width in STRIP_WIDTHS:
            step = ByFace(face, width, ByBoxes(), ByBoxes(), ByBoxes())
            with suppress(Undecided, NoSlope):
                step.check_strip(case, task)
                return step
    return ByGroups(guessed_groups) if len(independent_groups(case)) > 1 else ByBoxes()


def guessed_groups(case: Case, task: Task) -> list[PointGroup]:
    return [
        PointGroup(points, floor, guessed_step(summand_of(case, points, floor), task))
        for points, floor in floors_by_descent(case, task)
    ]


def zero_face_of(case: Case) -> Condition | None:
    """A face on which the slack is zero whatever the unknowns are. A diagonal comes first."""
    if is_slanted_case(case):
        return None
    conditions = [Condition(a, b) for a, b in case.conditions if a != b]
    readings = conditions + [Condition(mirror(b), mirror(a)) for a, b in conditions]
    slots = [slot for unknown in case.slack.unknowns() for slot in unknown.slots]
    jumping = points_in(slot.argument for slot in slots if slot.may_jump())
    faces = []
    for point in sorted(case.slack.points() - jumping):
        for moving in AtPoint(point), AtPoint(point, is_mirrored=True):
            start, *others = {a for a, b in readings if b == moving} or {ZERO}
            if others or point in points_in([start]):
                continue
            on_face = case.slack.substituted(
                {point: mirror(start) if moving.is_mirrored else start}
            )
            if not on_face.numbers:
                faces.append(Condition(start, moving))
    return max(faces, key=lambda face: len(points_in(face)), default=None)
