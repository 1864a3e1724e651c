"""The rules for a row

A row's weight times its mean is >= 0 only if the row keeps to these (format-ceiling.md, Rows).
"""

from ..algebra.arguments import (
    AtPoint,
    Point,
    difference_of,
    points_in,
    replaced,
    slopes_in,
    span_over,
)
from ..algebra.integrals import Integration
from ..algebra.terms import Terms
from ..basics.bernstein import Span
from ..basics.outcomes import Refuted
from ..statement.expressions import Derivative, as_argument, nodes_of
from ..statement.signs import check_factors
from .weights import Ceiling, Group


def check_group(group: Group, slack: Terms, ceiling: Ceiling) -> None:
    """Each row's weight times its slack is >= 0 on the row's sites, by fact B about minima."""
    title, knots = group.constraint.title(), ceiling.knots
    off_the_knots = differentiated_points(group)
    gaps = [difference_of(b, a) for a, b in group.case.conditions]
    for row in group.rows:
        if row.weight < 0 and group.constraint.relation != "==":
            raise Refuted(f"a weight of {title} is negative")
        spans = {p: Span(knots[site.first], knots[site.last]) for p, site in row.sites.items()}
        if any(span_over(gap, spans).lo < 0 for gap in gaps):
            raise Refuted(f"a row of {title} is outside its domain")
        if any(site.is_knot() for point, site in row.sites.items() if point in off_the_knots):
            raise Refuted(f"a row of {title} has a derivative at a knot")
    for unknown in slack.unknowns():
        shares_a_point = sum(len(slopes_in(x)) for x, _ in unknown.slots) > len(unknown.points())
        has_own_knots = unknown.name in ceiling.function_knots
        if shares_a_point and has_own_knots:
            raise Refuted(f"in {title}, a function with knots of its own is taken along a line")
        for argument, operations in unknown.slots:
            if not (has_own_knots or isinstance(argument, AtPoint) or argument in knots):
                raise Refuted(f"an argument in {title} is not a knot of the ceiling")
            if shares_a_point and not all(isinstance(each, Integration) for each in operations):
                raise Refuted(f"{title} has a derivative on a diagonal")
    check_factors(group.case, title)


def differentiated_points(group: Group) -> set[Point]:
    """A constraint says nothing where a derivative in it may fail, even one that cancels.

    So each differentiated argument must be spread over a cell, apart from the other argument. One
    that is an integral's variable is so already.
    """
    free = group.constraint.points()
    found = set()
    for node in nodes_of(group.constraint.slack()):
        if isinstance(node, Derivative):
            written = [as_argument(x) for x in node.arguments]
            along = written.pop(node.axis)
            if not points_in([along]) <= free:
                continue
            along = replaced(along, group.images)
            others = [replaced(x, group.images) for x in written if points_in([x]) <= free]
            moving = points_in([along])
            if not moving or moving & points_in(others):
                title = group.constraint.title()
                raise Refuted(f"{title} has a derivative at a constant or on a diagonal")
            found |= moving
    return found
