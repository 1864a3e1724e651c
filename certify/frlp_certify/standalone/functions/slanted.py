"""Slanted conditions, and arguments in several points

Each argument such as p + q gets a point r of its own, which is *tied* to it by r = p + q. So does
one such as 2p, which is in [0, 1] only in the domain. The slack then has a minorant on each box as
before. What is left is linear: the domain is where some *gaps* are >= 0, and a tie is two of those.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from operator import floordiv

from ..algebra.arguments import (
    Argument,
    AtPoint,
    Point,
    difference_of,
    needs_tie,
    replaced,
    slopes_in,
    span_over,
)
from ..algebra.terms import Monomial, Slot, Terms, Unknown
from ..basics.bernstein import Span
from ..basics.outcomes import BUDGET
from ..search.counterexamples import Hunt
from ..search.cutting import cut_of_widest, helpful_knots, rounding_noise
from ..search.multipliers import (
    hunt_in,
    is_worth_simplices,
    minorant_at,
    point_to_cut,
)
from ..statement.statements import Case, Constraint
from .boxes import Box, Minorant, cut_in_two
from .gaps import gap_of, less_gaps
from .minorants import Minorants
from .simplices import Simplex, holds_on_simplex, simplices_of
from .solutions import Solution

MOST_HALVINGS_OF_A_SIMPLEX = 100


def with_tied_points(slack: Terms) -> tuple[Terms, dict[Point, Argument]]:
    """Terms that equal the slack, once each new point is replaced by the argument given for it."""
    tied: dict[Argument, Point] = {}

    def lifted(slot: Slot) -> Slot:
        if not needs_tie(x := slot.argument):
            return slot
        point = tied.setdefault(x, Point(f"tied {len(tied)}", is_ours=True))
        return Slot(AtPoint(point), slot.operations)

    terms = Terms(
        (Monomial(shapes, unknown and Unknown(unknown.name, tuple(map(lifted, unknown.slots)))), c)
        for (shapes, unknown), c in slack
    )
    return terms, {point: x for x, point in tied.items()}


class SlantedCovering:
    def __init__(self, constraint: Constraint, case: Case, solution: Solution) -> None:
        self.title = constraint.title()
        slack, self.ties = with_tied_points(case.slack)
        gaps = [difference_of(b, a) for a, b in case.conditions]
        gaps += map(gap_of, case.strips)
        for point, x in self.ties.items():
            gaps += [difference_of(x, AtPoint(point)), difference_of(AtPoint(point), x)]
        self.gaps = [gap for gap in gaps if slopes_in(gap)]  # To leave one out only asks for more.
        points = sorted([*case.points(), *self.ties])
        self.of_slack = Minorants(slack, solution, points, helpful_knots(case.conditions))
        self.noise = rounding_noise(slack, solution)
        self.hunt = Hunt(constraint, case._replace(slack=slack), solution)

    def check_cube(self) -> None:
        """The slack is >= 0 almost everywhere in the domain.

        At all times, the settled boxes and the waiting ones together cover the cube. With its tied
        points, each place of the domain is in that cube, as its arguments are in [0, 1].
        """
        waiting = [self.of_slack.cube]
        while waiting:
            waiting += self.unsettled_parts(waiting.pop())

    def unsettled_parts(self, box: Box) -> list[Box]:
        """Nothing if a rule settles the box, and otherwise two boxes that cover it."""
        BUDGET.spend(500 * (1 + len(self.gaps)))
        spans = {point: side.span for point, side in box.items()}
        ranges = [(gap, span_over(gap, spans)) for gap in self.gaps]
        if any(hi <= 0 for _, (_, hi) in ranges):  # It meets the domain in a set of measure zero.
            return []
        crossing = [gap for gap, (lo, _) in ranges if lo < 0]
        minorant = self.of_slack.on(box, floordiv)
        if minorant.is_nonnegative():
            return []
        lowered = less_gaps(minorant, crossing, spans)
        if lowered.is_nonnegative():
            return []
        point = point_to_cut(lowered, box)
        if is_worth_simplices(lowered, box[point], crossing, self.noise):
            simplices = self.simplices_in(spans, crossing)
            if self.holds_on(simplices, minorant, box, spans):
                return []
        return cut_in_two(box, cut_of_widest(box, [point], self.title))

    def simplices_in(self, spans: Mapping[Point, Span], gaps: Sequence[Argument]) -> list[Simplex]:
        """They cover almost all of the box's part of the domain. Their vertices keep the ties."""
        in_own_points = [replaced(gap, self.ties) for gap in gaps]
        for point, x in self.ties.items():
            in_own_points += [difference_of(x, spans[point].lo), difference_of(spans[point].hi, x)]
        own = {point: span for point, span in spans.items() if point not in self.ties}
        return simplices_of(own, self.ties, [gap for gap in in_own_points if slopes_in(gap)])

    def holds_on(
        self,
        simplices: Sequence[Simplex],
        minorant: Minorant,
        box: Box,
        spans: Mapping[Point, Span],
    ) -> bool:
        """True only if the slack is >= 0 on each. `minorant` is one on the box."""
        for simplex in simplices:
            if holds_on_simplex(minorant, spans, simplex, most_halvings=0):
                continue
            # Cutting the box does more than halving a simplex, unless that has a zero at a vertex.
            if abs(min(minorant_at(minorant, spans, vertex) for vertex in simplex)) > self.noise:
                hunt_in(simplex, minorant, spans, self.hunt)
                return False
            exact = self.of_slack.on(box, Fraction)
            if not holds_on_simplex(exact, spans, simplex, MOST_HALVINGS_OF_A_SIMPLEX):
                hunt_in(simplex, exact, spans, self.hunt)
                return False
        return True
