"""Reading a ceiling

A ceiling puts weights on rows. A row is one case of a constraint, with each point at a knot or
spread over a cell (format-ceiling.md).
"""

from collections import deque
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..algebra.arguments import Affine, Argument, Condition, Point, points_in, replaced
from ..basics.files import entry, list_of, typed
from ..basics.numbers import HALF, ONE, ZERO, read_number
from ..basics.outcomes import Malformed, need
from ..output.names import name_text, quoted
from ..statement.expressions import (
    Extremum,
    as_argument,
)
from ..statement.minima import CaseMaker
from ..statement.reading import Names, read_expression, read_knots
from ..statement.statements import Case, Constraint, Statement
from .slope_constraints import read_slope_constraint

MOST_SITE_DEGREE = 64


class Site(NamedTuple):
    """By the numbers of its end knots. On a cell, a point has a Bernstein density."""

    first: int
    last: int
    rank: int = 0
    degree: int = 0

    def is_knot(self) -> bool:
        return self.first == self.last


class Row(NamedTuple):
    sites: dict[Point, Site]
    weight: Fraction


class Group(NamedTuple):
    constraint: Constraint  # The goal stands here with the bound 0.
    images: Mapping[Point, Argument]  # its `set`
    case: Case  # with the images put into slack and conditions
    rows: Sequence[Row]


class Ceiling(NamedTuple):
    knots: Sequence[Fraction]
    groups: Sequence[Group]
    function_knots: Mapping[str, Sequence[Fraction]]  # of those that have their own


def read_ceiling(value: object, statement: Statement) -> Ceiling:
    most_arguments = max((each.arity for each in statement.unknowns.values()), default=0)
    need(most_arguments <= 2, "a ceiling allows no function of three arguments")
    knots = read_knots(entry(value, "knots", "the ceiling"), 100_000, "the ceiling's knots")
    is_symmetric = knots == [1 - knot for knot in reversed(knots)]
    need(is_symmetric, "the ceiling's knots must include 1 - x whenever they include x")
    # Then no cell of the square lies on both diagonals.
    need(most_arguments < 2 or HALF in knots, "with two arguments, the knots must include 1/2")
    items = typed(entry(value, "groups", "the ceiling"), list, "the ceiling's groups")
    groups = [read_group(item, statement, len(knots) - 1) for item in items]
    own = typed(typed(value, dict, "the ceiling").get("function_knots", {}), dict, "function_knots")
    what = "a function's knots in the ceiling"
    return Ceiling(knots, groups, {name: read_knots(x, 100_000, what) for name, x in own.items()})


def read_group(group: object, statement: Statement, cells: int) -> Group:
    source = entry(group, "constraint", "a group")
    is_slope = isinstance(source, dict)
    constraint = (read_slope_constraint if is_slope else named_constraint)(source, statement)
    names = Names(statement.parameters, arities={})
    images = {
        Point(name): as_argument(read_expression(image, names))
        for name, image in typed(entry(group, "set", "a group"), dict, "`set` of a group").items()
    }
    case = read_case(group, constraint, images, statement)
    degrees = read_points(group)
    in_conditions = points_in(x for condition in case.conditions for x in condition)
    if missing := (case.slack.points() | in_conditions) - degrees.keys():
        raise Malformed(f"a group leaves out the point {name_text(min(missing).name)}")
    items = typed(entry(group, "rows", "a group"), list, "the rows of a group")
    rows = [read_row(item, degrees, cells) for item in items]
    return Group(constraint, images, case, rows)


def named_constraint(value: object, statement: Statement) -> Constraint:
    if value is None:
        return statement.goal(ZERO)
    name = typed(value, str, "the constraint of a group")
    need(name in statement.constraints, f"a group names {quoted(name)}, which is no constraint")
    return statement.constraints[name]


def read_points(group: object) -> dict[Point, int]:
    """In the order of the rows, each with the degree of its sites."""
    names = typed(entry(group, "points", "a group"), list, "the points of a group")
    points = [Point(typed(name, str, "a point of a group")) for name in names]
    need(len(set(points)) == len(points), "a group lists a point twice")
    given = typed(group, dict, "a group").get("degrees", [0] * len(points))
    degrees = [typed(d, int, "a degree") for d in list_of(given, len(points), "the degrees")]
    need(all(0 <= d <= MOST_SITE_DEGREE for d in degrees), "a degree must be from 0 to 64")
    return dict(zip(points, degrees, strict=True))


def read_case(
    group: object, constraint: Constraint, images: Mapping[Point, Argument], statement: Statement
) -> Case:
    """The case that the group's `choices` pick, with the images put into it."""
    choices = typed(entry(group, "choices", "a group"), list, "the choices of a group")
    chooser = GivenChoices(deque(choices), Names(statement.parameters, arities={}))
    (case,) = CaseMaker(statement, constraint, chooser).cases()
    need(not chooser.unused, f"a group has more choices than {constraint.title()} needs")
    conditions = [Condition(replaced(a, images), replaced(b, images)) for a, b in case.conditions]
    for x in images.values():  # It stands for a point, and so must be in [0, 1].
        conditions += [Condition(ZERO, x), Condition(x, ONE)] if isinstance(x, Affine) else []
    return Case(case.slack.substituted(images), conditions, case.factors)


class GivenChoices(NamedTuple):
    unused: deque[object]
    names: Names

    def options(self, node: Extremum) -> Sequence[int]:
        index = typed(self.next_choice(), int, "the choice of an option")
        need(0 <= index < len(node.options), "the choice of an option is out of range")
        return [index]

    def split(self, lo: Argument, hi: Argument) -> Argument:
        return as_argument(read_expression(self.next_choice(), self.names))

    def next_choice(self) -> object:
        need(len(self.unused) > 0, "a group lacks a choice for a min or max")
        return self.unused.popleft()


def read_row(value: object, degrees: Mapping[Point, int], cells: int) -> Row:
    *numbers, weight = list_of(value, len(degrees) + 1, "a row of this group")
    sites = {}
    for (point, degree), item in zip(degrees.items(), numbers, strict=True):
        number = typed(item, int, "a site")
        need(0 <= number <= cells * (degree + 2), "a site is out of range")
        # Each knot is followed by the degree + 1 sites of its cell.
        knot, after = divmod(number, degree + 2)
        sites[point] = Site(knot, knot + 1, after - 1, degree) if after else Site(knot, knot)
    return Row(sites, read_number(weight, "a weight"))
