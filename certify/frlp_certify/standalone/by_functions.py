"""Proof by functions

The given solution reaches the claim if it meets every declaration, every constraint, and the goal
(format.md, Proof by functions). Each case is shown to be >= 0 on boxes that cover its domain.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from operator import floordiv

from .arguments import Condition, has_interior, points_in
from .boxes import Box, Diagonal, DivideDown, Minorant, cut_in_two, span_in
from .counterexamples import Hunt
from .cutting import (
    crossings_of,
    cut_of_widest,
    helpful_knots,
    may_be_rounding,
    may_touch_zero,
    points_to_cut,
    worst_place,
)
from .diagonals import within_diagonals
from .expressions import Exp, contains
from .faces import rises_from_a_face
from .minorants import Minorants
from .outcomes import BUDGET, PastLimit, Undecided, check_all, need
from .solutions import Solution, check_declaration
from .statements import Case, Constraint, Statement


def check_solution(
    statement: Statement, cases: Sequence[tuple[Constraint, Case]], solution: Solution
) -> None:
    """The solution meets every declaration, and every one of these cases.

    The cases of a minimum were formed on trust in the declared trends. This is where that trust
    is made good: it returns only if the declarations hold too.
    """

    def checks() -> Iterator[Callable[[], None]]:
        for declaration in statement.unknowns.values():
            yield partial(check_declaration, declaration, solution)
        for constraint, case in cases:
            yield partial(check_case, constraint, case, solution)
            if constraint.relation == "==":
                yield partial(check_case, constraint, case._replace(slack=-case.slack), solution)

    check_all(checks())


def check_case(constraint: Constraint, case: Case, solution: Solution) -> None:
    """With the solution put in, the case's slack is >= 0 on all of its domain."""
    try:
        Covering(constraint, case, solution).run()
    except PastLimit as limit:  # The file is not at fault for what the boxes need.
        raise Undecided(str(limit)) from None


class Covering:
    """Cuts the cube until each box is settled by a rule. Each rule says why it holds.

    Whatever it calls from "Where to cut" and "The hunt for counterexamples" may answer anything.
    """

    def __init__(self, constraint: Constraint, case: Case, solution: Solution) -> None:
        self.title = constraint.title()
        self.conditions = [Condition(a, b) for a, b in case.conditions if a != b]
        need(has_interior(self.conditions), f"the domain of {self.title} has no interior")
        points = case.slack.points() | points_in(x for pair in self.conditions for x in pair)
        knots = helpful_knots(self.conditions)
        self.minorants = Minorants(case.slack, solution, sorted(points), knots)
        self.has_exp = contains(constraint.slack(), Exp)
        self.rises_from_a_face = partial(rises_from_a_face, case.slack, solution)
        self.hunt = Hunt(constraint, case, solution)

    def run(self) -> None:
        """At all times, the settled boxes and the waiting ones together cover the cube."""
        waiting = [self.minorants.cube]
        while waiting:
            waiting += self.unsettled_parts(waiting.pop())

    def unsettled_parts(self, box: Box) -> list[Box]:
        """Nothing if a rule settles the box, and otherwise two boxes that cover it."""
        BUDGET.spend(200 + 50 * len(self.conditions))
        if self.is_outside_domain(box):
            return []
        diagonals, askew = crossings_of(box, self.conditions)
        if askew:
            return cut_in_two(box, cut_of_widest(box, askew, self.title))

        minorant = self.minorant_in_domain(box, diagonals, floordiv)
        if may_be_rounding(minorant):
            minorant = self.minorant_in_domain(box, diagonals, Fraction)
        if minorant.is_nonnegative():
            return []
        if self.has_exp and may_touch_zero(minorant) and self.rises_from_a_face(box):
            return []

        place = worst_place(minorant, diagonals)
        self.hunt.look_near(box, place)
        return cut_in_two(box, cut_of_widest(box, points_to_cut(box, place), self.title))

    def is_outside_domain(self, box: Box) -> bool:
        """Whether some condition lesser <= greater has lesser >= greater all over the box.

        That is so if the least value of `lesser` is at least the greatest value of `greater`.

        Such a box may still touch the domain's boundary. But the domain is convex and has interior,
        so each of its points is a limit of points at which all conditions hold strictly. Those lie
        in other boxes. Boxes are closed, so one of those holds the limit too.
        """
        return any(
            span_in(box, lesser).lo >= span_in(box, greater).hi
            for lesser, greater in self.conditions
        )

    def minorant_in_domain(
        self, box: Box, diagonals: Sequence[Diagonal], divide_down: DivideDown
    ) -> Minorant:
        """If its coefficients are >= 0, then so is the slack on the box's part of the domain."""
        minorant = self.minorants.on(box, divide_down)
        if diagonals and not minorant.is_nonnegative():
            return within_diagonals(minorant, diagonals, box, self.conditions, divide_down)
        return minorant
