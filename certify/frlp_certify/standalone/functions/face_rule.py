"""The face rule

e^(-s) - e^(-t) + f(t) - f(s) is zero on the face s = t of the domain s <= t, whatever f is.
Intervals cannot show its sign on a box that touches this face. But they may show that of its slope.

Take a place in a strip beside the face, and walk to it from the face, moving only t. If the slack
is >= 0 on the face, does not jump on the way, and has a slope >= 0 there, then it ends >= 0. The
rest of the domain is a case of its own (format-hints.md, The face rule).
"""

from fractions import Fraction
from typing import NamedTuple

from ..algebra.arguments import (
    AtPoint,
    Condition,
    Point,
    Strip,
    difference_of,
    is_implied,
    mirror,
    points_in,
    slopes_in,
    span_over,
    stays_inside,
)
from ..algebra.derivatives import Differentiation
from ..algebra.integrals import Integration
from ..algebra.terms import Monomial, Slot, Terms, Unknown, monomial_terms, sum_of, unknown_terms
from ..basics.bernstein import Span
from ..basics.numbers import ONE
from ..basics.outcomes import Undecided
from ..statement.statements import Case
from .box_faces import derivative_along
from .solutions import Solution, has_knot_between
from .steps import Step, Task, check_sufficient


class ByFace(NamedTuple):
    face: Condition  # start <= moving, which is an equation on the face
    width: Fraction  # The strip is where moving <= start + width.
    on_face: Step
    slope: Step
    beyond: Step

    def check(self, case: Case, task: Task) -> None:
        self.check_strip(case, task)
        self.beyond.check(self.beyond_strip(case), task)

    def check_strip(self, case: Case, task: Task) -> None:
        """The slack is >= 0 almost everywhere in the strip's part of the domain."""
        start, moving = self.face
        if not isinstance(moving, AtPoint) or moving.point in points_in([start]):
            raise Undecided("no point can move to a face")
        if not is_implied(self.face, case.conditions):
            raise Undecided("the domain lies on both sides of a face")
        point = moving.point
        surviving = [*(each for each in case.conditions if survives(each, moving)), self.face]
        arguments = {x for unknown in case.slack.unknowns() for x, _ in unknown.slots}
        if not all(stays_inside(x, surviving) for x in arguments if point in slopes_in(x)):
            raise Undecided("an argument may leave its domain on the way from a face")
        slack = self.without_jumps(case.slack, moving, task.solution)

        on_face = slack.substituted({point: mirror(start) if moving.is_mirrored else start})
        of_others = [each for each in case.conditions if point not in points_in(each)]
        check_sufficient(self.on_face, Case(on_face, of_others), task)

        slope = slope_along(point, slack)
        on_the_way = Case(
            -slope if moving.is_mirrored else slope,
            surviving,
            strips=[each for each in case.strips if survives(each, moving)],
        )
        check_sufficient(self.slope, self.within_strip(on_the_way), task)

    def within_strip(self, case: Case) -> Case:
        start, moving = self.face
        if not isinstance(start, Fraction):
            return case._replace(strips=[*case.strips, Strip(moving, start, self.width)])
        return case.where(Condition(moving, min(start + self.width, ONE)))

    def beyond_strip(self, case: Case) -> Case:
        start, moving = self.face
        if not isinstance(start, Fraction):
            return case._replace(strips=[*case.strips, Strip(start, moving, -self.width)])
        return case.where(Condition(min(start + self.width, ONE), moving))

    def without_jumps(self, slack: Terms, moving: AtPoint, solution: Solution) -> Terms:
        """Equals the slack inside the strip, and is continuous in the moving point.

        A derivative is constant between two knots, so it may be taken in the middle of the strip.
        """
        start = self.face.lesser

        def steady(name: str, slot: Slot) -> Slot:
            if not slot.may_jump() or moving.point not in points_in([slot.argument]):
                return slot
            if not isinstance(start, Fraction) or len(slopes_in(slot.argument)) > 1:
                raise Undecided("a derivative may jump on the way from a diagonal")
            ends = [start, min(start + self.width, ONE)]
            strip = Span(*sorted(1 - end if moving.is_mirrored else end for end in ends))
            lo, hi = span_over(slot.argument, {moving.point: strip})
            if lo < 0 or hi > 1 or has_knot_between(solution.functions[name].knots, lo, hi):
                raise Undecided("a derivative may jump within a strip")
            return Slot((lo + hi) / 2, slot.operations)

        terms = []
        for (shapes, unknown), number in slack:
            if unknown is not None:
                name, slots = unknown
                unknown = Unknown(name, tuple(steady(name, slot) for slot in slots))
            terms.append((Monomial(shapes, unknown), number))
        return Terms(terms)


def survives(condition: Condition | Strip, moving: AtPoint) -> bool:
    """True only if it goes on holding as `moving` is lowered, and no other point moves."""
    slope = slopes_in(difference_of(condition.greater, condition.lesser)).get(moving.point, 0)
    return slope >= 0 if moving.is_mirrored else slope <= 0


def slope_along(point: Point, terms: Terms) -> Terms:
    """The derivative, by the product rule: that of the shapes, and that of each slot."""
    summands = [derivative_along(point, terms)]
    for (shapes, unknown), number in terms:
        if unknown is not None:
            factor = monomial_terms(Monomial(shapes, unknown=None)).scaled(number)
            for place, slot in enumerate(unknown.slots):
                if point in points_in([slot.argument]):
                    inner = slope_in_slot(unknown, place)
                    summands.append(factor * inner.scaled(slopes_in(slot.argument)[point]))
    return sum_of(summands)


def slope_in_slot(unknown: Unknown, place: int) -> Terms:
    """The derivative in this slot's argument. Only a function or an integral cannot jump."""
    name, slots = unknown
    argument, operations = slots[place]

    def with_slot(slot: Slot) -> Terms:
        return unknown_terms(Unknown(name, (*slots[:place], slot, *slots[place + 1 :])))

    match operations:
        case []:
            return with_slot(Slot(argument, (Differentiation(),)))
        case [*earlier, Integration(multiplier)]:
            return multiplier.at(argument) * with_slot(Slot(argument, tuple(earlier)))
    raise ArithmeticError("a slope is asked of a slack that may jump")
