"""Covering a domain with boxes

A case is shown to be >= 0 by cutting the cube until each box is settled by a rule. Each rule says
why it holds. Whatever is called from part 2, to choose a cut or to hunt, may answer anything.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from operator import floordiv

from ..algebra.arguments import Condition, points_in
from ..algebra.terms import Axis
from ..basics.outcomes import BUDGET
from ..search.counterexamples import Hunt
from ..search.cutting import (
    affordable,
    crossings_of,
    cut_of_widest,
    helpful_knots,
    implied_among,
    is_stuck_at_zero,
    may_be_rounding,
    may_touch_zero,
    points_across,
    points_to_cut,
    rounding_noise,
    worst_place,
)
from ..statement.statements import Case, Constraint
from .box_faces import rises_from_a_face
from .boxes import Box, Diagonal, DivideDown, Minorant, cut_in_two, span_in
from .chains import holds_on_chains
from .diagonals import within_diagonals
from .gaps import gap_of, less_gaps
from .minorants import Minorants
from .solutions import Solution


class Covering:
    def __init__(
        self,
        constraint: Constraint,
        case: Case,
        solution: Solution,
        cuts: Sequence[Fraction] = (),
        inner_diagonals: Sequence[Condition] = (),
    ) -> None:
        """The last two are hints of where the slack touches zero."""
        self.title = constraint.title()
        self.case = case
        self.solution = solution
        self.is_irrational = constraint.is_irrational()
        conditions = list(dict.fromkeys(Condition(a, b) for a, b in case.conditions if a != b))
        needless = implied_among(conditions)  # To leave a condition out only asks for more.
        self.conditions = [each for each in conditions if each not in needless]
        self.points = sorted(case.points())
        self.of_slack = Minorants(case.slack, solution, self.points, helpful_knots(case.conditions))

        self.hunt = Hunt(constraint, case, solution)
        self.cuts = sorted({*cuts, *(1 - x for x in cuts)})
        self.inner_diagonals = [
            each for each in inner_diagonals if points_in(each) <= case.points()
        ]

    @cached_property
    def noise(self) -> int:
        return rounding_noise(self.case.slack, self.solution)

    @cached_property
    def of_higher_degree(self) -> Minorants:
        """Beside 0, these have the series of exp, whose first terms are exact."""
        return Minorants(self.case.slack, self.solution, self.points, (), added_degree=8)

    def check_cube(self) -> None:
        """The slack is >= 0 almost everywhere in the domain.

        At all times, the settled boxes and the waiting ones together cover the cube.
        """
        waiting = [self.of_slack.cube]
        while waiting:
            waiting += self.unsettled_parts(waiting.pop())

    def unsettled_parts(self, box: Box) -> list[Box]:
        """Nothing if a rule settles the box, and otherwise two boxes that cover it."""
        BUDGET.spend(200 + 50 * len(self.conditions))
        if self.is_outside_domain(box):
            return []
        diagonals, askew = crossings_of(box, self.conditions)
        if askew:
            return cut_in_two(box, cut_of_widest(box, askew, self.title, self.cuts))

        minorant = self.failing_minorant(self.of_slack, box, diagonals, self.conditions)
        if minorant is None or self.holds_in_halves(self.of_slack, box):
            return []
        if self.case.strips and self.holds_within_strips(box):
            return []
        if self.is_irrational and may_touch_zero(minorant, self.noise):
            if rises_from_a_face(self.case.slack, self.solution, box):
                return []
            if is_stuck_at_zero(box):
                source = self.of_higher_degree
                if self.holds(source, box, self.conditions) or self.holds_in_halves(source, box):
                    return []

        place = worst_place(minorant, affordable(diagonals, self.of_slack.degrees))
        self.hunt.look_near(box, place)
        across = points_across(box, self.case.strips, self.inner_diagonals)
        points = [*points_to_cut(box, place), *across]
        return cut_in_two(box, cut_of_widest(box, points, self.title, self.cuts))

    def is_outside_domain(self, box: Box) -> bool:
        """True only if the box meets the domain in a set of measure zero.

        That is so if, in some condition, the least value of the lesser side is at least the
        greatest value of the greater side.
        """
        return any(
            span_in(box, lesser).lo >= span_in(box, greater).hi
            for lesser, greater in self.conditions
        ) or any(
            span_in(box, lesser).lo >= span_in(box, greater).hi + width
            for lesser, greater, width in self.case.strips
        )

    def holds_within_strips(self, box: Box) -> bool:
        """True only if the slack is >= 0 where the box meets the domain.

        With this, the boxes along a diagonal need not be as narrow as the strip that is left out.
        """
        gaps = [gap for gap in map(gap_of, self.case.strips) if span_in(box, gap).lo < 0]
        spans = {point: side.span for point, side in box.items()}
        return less_gaps(self.of_slack.on(box, floordiv), gaps, spans).is_nonnegative()

    def holds_in_halves(self, source: Minorants, box: Box) -> bool:
        """True only if the slack is >= 0 where the box meets the domain.

        (p - q)^2 is zero along a diagonal. The two sides of any diagonal cover the box.
        """
        for a, b in self.inner_diagonals:
            if span_in(box, a) == span_in(box, b):
                halves = [Condition(a, b), Condition(b, a)]
                if all(self.holds(source, box, [half, *self.conditions]) for half in halves):
                    return True
        return False

    def holds(self, source: Minorants, box: Box, conditions: Sequence[Condition]) -> bool:
        """True only if the slack is >= 0 on the part of the box that meets these conditions."""
        diagonals = crossings_of(box, conditions).diagonals
        return self.failing_minorant(source, box, diagonals, conditions) is None

    def failing_minorant(
        self,
        source: Minorants,
        box: Box,
        diagonals: Sequence[Diagonal],
        conditions: Sequence[Condition],
    ) -> Minorant | None:
        """None only if the slack is >= 0 where the box meets the conditions."""
        usable = affordable(diagonals, source.degrees)

        def minorant_by(divide_down: DivideDown) -> Minorant:
            minorant = source.on(box, divide_down)
            if usable and not minorant.is_nonnegative():
                return within_diagonals(minorant, usable, box, conditions, divide_down)
            return minorant

        minorant = minorant_by(floordiv)
        if minorant.is_nonnegative():
            return None
        is_one_formula = all(side.is_within_one_cell() for side in box.values())
        if diagonals and is_one_formula and may_touch_zero(minorant, self.noise):
            axes = [Axis(point, box[point].span, source.degrees[point]) for point in self.points]
            spans = {axis.point: axis.span for axis in axes}
            formula = self.solution.formula_throughout(self.case.slack, spans)
            if holds_on_chains(formula, axes, box, conditions):
                return None
        if may_be_rounding(minorant, self.noise):
            minorant = minorant_by(Fraction)
        return None if minorant.is_nonnegative() else minorant
