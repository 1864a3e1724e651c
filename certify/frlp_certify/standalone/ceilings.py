"""Reading a ceiling

A ceiling puts weights on rows. A row is one case of a constraint, with each point at a knot or
spread over a cell (format.md, Proof by weights).
"""

from collections import deque
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from .arguments import Argument, Condition, Point, points_in, replaced
from .bernstein import Span
from .expressions import Derivative, Exp, Expression, Extremum, as_argument
from .files import entry, list_of, typed
from .minima import CaseMaker
from .names import name_text, quoted
from .numbers import ZERO, read_number
from .outcomes import Malformed, need
from .reading import Names, read_expression, read_knots
from .statements import Case, Constraint, Statement


class Row(NamedTuple):
    sites: dict[Point, Span]  # A knot is a span whose ends are equal.
    weight: Fraction


class Group(NamedTuple):
    constraint: Constraint  # The goal stands here with the bound 0.
    case: Case
    rows: Sequence[Row]


class Ceiling(NamedTuple):
    knots: Sequence[Fraction]
    groups: Sequence[Group]


def read_ceiling(value: object, statement: Statement) -> Ceiling:
    has_surface = any(len(each.trends) > 1 for each in statement.unknowns.values())
    is_plain = not (has_surface or statement.uses(Exp) or statement.uses(Derivative))
    need(is_plain, "a ceiling allows no exp, derivative or function of two arguments")
    knots = read_knots(entry(value, "knots", "the ceiling"), 100_000, "the ceiling's knots")
    is_symmetric = knots == [1 - knot for knot in reversed(knots)]
    need(is_symmetric, "the ceiling's knots must include 1 - x whenever they include x")
    # Site 2i is knot i, and site 2i + 1 is the cell that follows it.
    sites = [Span(knots[i // 2], knots[(i + 1) // 2]) for i in range(2 * len(knots) - 1)]
    groups = typed(entry(value, "groups", "the ceiling"), list, "the ceiling's groups")
    return Ceiling(knots, [read_group(group, statement, sites) for group in groups])


def read_group(group: object, statement: Statement, sites: Sequence[Span]) -> Group:
    constraint = named_constraint(entry(group, "constraint", "a group"), statement)
    case = read_case(group, constraint, statement)
    names = typed(entry(group, "points", "a group"), list, "the points of a group")
    points = [Point(typed(name, str, "a point of a group")) for name in names]
    need(len(set(points)) == len(points), "a group lists a point twice")
    in_conditions = points_in(x for condition in case.conditions for x in condition)
    if missing := (case.slack.points() | in_conditions) - set(points):
        raise Malformed(f"a group leaves out the point {name_text(min(missing).name)}")
    rows = typed(entry(group, "rows", "a group"), list, "the rows of a group")
    return Group(constraint, case, [read_row(row, points, sites) for row in rows])


def named_constraint(name: object, statement: Statement) -> Constraint:
    if name is None:
        return statement.goal(ZERO)
    name = typed(name, str, "the constraint of a group")
    need(name in statement.constraints, f"a group names {quoted(name)}, which is no constraint")
    return statement.constraints[name]


def read_case(group: object, constraint: Constraint, statement: Statement) -> Case:
    """The case that the group's `choices` pick, with its `set` put into slack and conditions."""
    names = Names(statement.parameters, arities={})
    choices = typed(entry(group, "choices", "a group"), list, "the choices of a group")
    chooser = GivenChoices(deque(choices), names)
    (case,) = CaseMaker(statement, constraint, chooser).cases()
    need(not chooser.unused, f"a group has more choices than {constraint.title()} needs")
    images = {
        Point(name): as_argument(read_expression(image, names))
        for name, image in typed(entry(group, "set", "a group"), dict, "`set` of a group").items()
    }
    conditions = [Condition(replaced(a, images), replaced(b, images)) for a, b in case.conditions]
    return Case(case.slack.substituted(images), conditions, case.factors)


class GivenChoices(NamedTuple):
    unused: deque[object]
    names: Names

    def options(self, node: Extremum) -> Sequence[Expression]:
        index = typed(self.next_choice(), int, "the choice of an option")
        need(0 <= index < len(node.options), "the choice of an option is out of range")
        return [node.options[index]]

    def split(self, lo: Argument, hi: Argument) -> Argument:
        return as_argument(read_expression(self.next_choice(), self.names))

    def next_choice(self) -> object:
        need(len(self.unused) > 0, "a group lacks a choice for a min or max")
        return self.unused.popleft()


def read_row(value: object, points: Sequence[Point], sites: Sequence[Span]) -> Row:
    *numbers, weight = list_of(value, len(points) + 1, "a row of this group")
    own_sites = {}
    for point, number in zip(points, numbers, strict=True):
        index = typed(number, int, "a site")
        need(0 <= index < len(sites), "a site is out of range")
        own_sites[point] = sites[index]
    return Row(own_sites, read_number(weight, "a weight"))
