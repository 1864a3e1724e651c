"""Floors for groups of points

This only suggests how low each group's terms can go. Whatever it suggests is then checked.
"""

from collections.abc import Sequence, Set
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count, product
from math import prod
from operator import floordiv
from typing import NamedTuple

from ..algebra.arguments import Location, Point
from ..algebra.terms import Terms
from ..basics.intervals import lower_end
from ..basics.numbers import ZERO
from ..basics.outcomes import BUDGET, Undecided
from ..functions.boxes import UNITS, Box, DivideDown, Minorant, Units, cut_in_two
from ..functions.coverings import Covering
from ..functions.diagonals import within_diagonals
from ..functions.groups import PointGroup, summand_of
from ..functions.solutions import Solution
from ..functions.steps import Step, Task
from ..statement.statements import Case
from .counterexamples import ANY_VALUE, Hunt, is_in_domain
from .cutting import (
    NARROWEST,
    Place,
    crossings_of,
    cut_of_widest,
    independent_groups,
    points_to_cut,
    worst_place,
)

CUTS_FOR_EACH_KNOT = 100
NUDGE = Fraction(1, 2**200)


def groups_near(
    hinted: Sequence[tuple[Location, Step]], case: Case, task: Task
) -> list[PointGroup]:
    """Each group's terms are said to be least at about these places."""
    location = dict.fromkeys(case.points(), ANY_VALUE)
    for places, _ in hinted:
        location.update(places)
    Hunt(task.constraint, case, task.solution).try_at(location)
    least = [
        least_limit(summand_of(case, places.keys(), ZERO), places.keys(), location, task.solution)
        for places, _ in hinted
    ]
    spare = (sum(least, ZERO) + constant_part(case, task.solution)) / max(len(hinted), 1)
    return [
        PointGroup(places.keys(), value - spare, step)
        for (places, step), value in zip(hinted, least, strict=True)
    ]


def least_limit(case: Case, points: Set[Point], at: Location, solution: Solution) -> Fraction:
    """Of the slack, as these points come to their places from either side, within the domain."""
    limits = []
    for nudges in product([-NUDGE, NUDGE], repeat=len(points)):
        near = {**at, **{p: at[p] + nudge for p, nudge in zip(points, nudges, strict=True)}}
        if all(0 <= x <= 1 for x in near.values()) and is_in_domain(near, case):
            limit = solution.put_into(case.slack, near).substituted(at).as_number()
            limits.append(lower_end(limit))
    # A narrow corner of slanted conditions may have none of those sides.
    return min(limits or [lower_end(solution.put_into(case.slack, at).substituted(at).as_number())])


def constant_part(case: Case, solution: Solution) -> Fraction:
    """The terms with no point. If they are irrational, a little less, to allow for rounding."""
    terms = Terms((monomial, number) for monomial, number in case.slack if not monomial.points())
    value = solution.put_into(terms, {}).as_number()
    return value if isinstance(value, Fraction) else lower_end(value) - NUDGE


def floors_by_descent(case: Case, task: Task) -> list[tuple[Set[Point], Fraction]]:
    """Raises the floors of the groups until they add up to enough, or gives up."""
    descents = [Descent(case, points, task) for points in independent_groups(case)]
    constant = constant_part(case, task.solution)
    hunt = Hunt(task.constraint, case, task.solution)
    for rounds in count(1):
        spare = (sum(descent.floor for descent in descents) + constant) / len(descents)
        if spare >= 0:
            return [(descent.points, descent.floor - spare) for descent in descents]
        unfinished = [descent for descent in descents if descent.cuts_left > 0]
        if rounds.bit_count() == 1 or not unfinished:
            lowest = [descent.waiting[0] for descent in descents]
            box = {point: side for each in lowest for point, side in each.box.items()}
            hunt.look_near(box, {p: end or 0 for each in lowest for p, end in each.place.items()})
        if not unfinished:
            break
        for descent in unfinished:
            descent.step()
    raise Undecided("the floors of the groups do not add up to enough")


class LowBox(NamedTuple):
    """A box, with its minorant's lowest coefficient and the place where that belongs."""

    lowest: Units
    serial_number: int  # breaks ties
    box: Box
    place: Place


class Descent:
    """Closes in on the least value of one group's terms, by always cutting the lowest box."""

    def __init__(self, case: Case, points: Set[Point], task: Task) -> None:
        self.points = points
        self.covering = Covering(task.constraint, summand_of(case, points, ZERO), task.solution)
        cube = self.covering.of_slack.cube
        self.cuts_left = CUTS_FOR_EACH_KNOT * prod(len(side.knots) for side in cube.values())
        self.serial_numbers = count(0, -1)
        self.waiting: list[LowBox] = []
        self.add(cube)
        self.floor = Fraction(self.waiting[0].lowest, UNITS)

    def step(self) -> None:
        _, _, box, place = self.waiting[0]
        points = points_to_cut(box, place)
        is_attained = None not in place.values()  # At a corner, a coefficient is a value.
        if is_attained or all(box[point].width <= NARROWEST for point in points):
            self.cuts_left = 0
            self.floor = Fraction(self.low_box(box, Fraction).lowest, UNITS)
            return
        heappop(self.waiting)
        for part in cut_in_two(box, cut_of_widest(box, points, self.covering.title)):
            self.add(part)
        self.cuts_left -= 1
        self.floor = Fraction(self.waiting[0].lowest, UNITS)

    def add(self, box: Box) -> None:
        BUDGET.spend(1000)
        if self.covering.is_outside_domain(box):
            return
        if askew := crossings_of(box, self.covering.conditions).askew:
            for part in cut_in_two(box, cut_of_widest(box, askew, self.covering.title)):
                self.add(part)
        else:
            heappush(self.waiting, self.low_box(box, floordiv))

    def low_box(self, box: Box, divide_down: DivideDown) -> LowBox:
        conditions = self.covering.conditions
        diagonals = crossings_of(box, conditions).diagonals
        minorant = self.covering.of_slack.on(box, divide_down)
        if diagonals:
            top = max(minorant.coefficients) + 1  # Below zero, every diagonal is made use of.
            below_zero = lowered(minorant, top)
            minorant = lowered(
                within_diagonals(below_zero, diagonals, box, conditions, divide_down), -top
            )
        lowest = min(minorant.coefficients)
        place = worst_place(lowered(minorant, lowest + 1), diagonals)
        return LowBox(lowest, next(self.serial_numbers), box, place)


def lowered(minorant: Minorant, amount: Units) -> Minorant:
    return Minorant(minorant.degrees, [b - amount for b in minorant.coefficients])
