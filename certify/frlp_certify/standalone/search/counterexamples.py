"""The hunt for counterexamples

This can only refute. It does so at an exact location of the domain, where the slack is negative.
"""

from fractions import Fraction
from random import Random

from ..algebra.arguments import Location, Point, Strip, value_at
from ..basics.intervals import upper_end
from ..basics.numbers import ZERO
from ..basics.outcomes import Refuted
from ..functions.boxes import Box
from ..functions.solutions import Solution
from ..output.names import decimal_text, fraction_text, name_text
from ..statement.signs import check_factors
from ..statement.statements import UNIT, Case, Constraint
from .cutting import Place

ANY_VALUE = Fraction(1, 3)


def is_in_domain(location: Location, case: Case) -> bool:
    strips = [*case.strips, *(Strip(a, b, ZERO) for a, b in case.conditions if a != b)]
    return all(value_at(a, location) <= value_at(b, location) + width for a, b, width in strips)


class Hunt:
    def __init__(self, constraint: Constraint, case: Case, solution: Solution) -> None:
        self.constraint = constraint
        self.case = case
        self.solution = solution
        self.random = Random(0)

    def look_near(self, box: Box, place: Place) -> None:
        """Tries a corner, where a coefficient is near the slack, and a location just inside it."""
        ends = {point: end for point, end in place.items() if end is not None}
        if len(ends) < len(place):
            return
        for reach in 1, 1000:
            location = {}
            for point, side in box.items():
                inward = Fraction(self.random.randrange(reach), 10**6)
                location[point] = side.span.lo + side.width * abs(ends[point] - inward)
            self.try_at(location)

    def try_at(self, location: Location) -> None:
        if not is_in_domain(location, self.case) or self.meets_a_jump(location):
            return
        formula = self.solution.put_into(self.case.slack, location)
        if upper_end(formula.substituted(location).as_number()) >= 0:
            return
        title = self.constraint.title()
        if self.case.factors:
            check_factors(self.case, title)  # Then the true slack is at most that of the case.
        values = [
            f"{name_text(point.name)} = {self.place_text(point, location)}"
            for point in sorted(self.constraint.points())
        ]
        raise Refuted(f"{title} fails at {', '.join(values)}" if values else f"{title} fails")

    def place_text(self, point: Point, location: Location) -> str:
        """In the file's own coordinates."""
        share, (lo, hi) = location.get(point, ANY_VALUE), self.constraint.domains.get(point, UNIT)
        place = lo.value * (1 - share) + hi.value * share
        if isinstance(place, Fraction):
            return fraction_text(place)
        return f"about {decimal_text(upper_end(place), round_up=True)}"

    def meets_a_jump(self, location: Location) -> bool:
        """Whether a derivative is taken at an inner knot, where nothing is claimed of it."""
        return any(
            slot.may_jump()
            and value_at(slot.argument, location) in self.solution.functions[name].knots[1:-1]
            for name, slots in self.case.slack.unknowns()
            for slot in slots
        )
