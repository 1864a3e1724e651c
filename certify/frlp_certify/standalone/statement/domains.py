"""The change of variables

Each point gives way to its share of its domain, and each function to one that takes shares. That
is an equivalent statement on [0, 1], which is all that the rest of the checker knows
(format-domains.md).
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise, product
from typing import TypeVar

from ..algebra.arguments import Point
from ..algebra.exponentials import multiples_of
from ..algebra.terms import Power
from ..basics.files import JsonObject, entry, list_of, typed
from ..basics.intervals import Interval, Number, lower_end, upper_end
from ..basics.numbers import ONE, ZERO, read_number
from ..basics.outcomes import BUDGET, Malformed, PastLimit, need
from .expressions import (
    Call,
    Derivative,
    Envelope,
    Expression,
    Integral,
    Known,
    KnownDivisor,
    Literal,
    Negation,
    Product,
    Quotient,
    Sum,
    Variable,
    as_constant,
    expand_known,
    free_points,
    operands_of,
    with_operands,
)
from .statements import (
    UNIT,
    Bounds,
    Constraint,
    Declaration,
    Domain,
    End,
    SlopeRule,
    Statement,
)
from .two_readings import is_defined_only_between_constants, is_in_unit_interval, read_alone

Domains = Mapping[Point, Domain]  # A point that is left out ranges over [0, 1].
Value = TypeVar("Value")


def in_shares(statement: Statement) -> Statement:
    """Its `domain` and `domains` stay, only to read knots and to report places."""
    change = ChangeOfVariables(statement.unknowns)
    return statement._replace(
        unknowns={name: with_slopes_per_share(each) for name, each in statement.unknowns.items()},
        constraints={name: change.constraint(each) for name, each in statement.constraints.items()},
        objective=change.expression(statement.objective, {}),
    )


def with_slopes_per_share(function: Declaration) -> Declaration:
    """A run of one share is the domain's width. Directions and convexity stay as they are."""
    rules = []
    for axis, (monotone, slope) in enumerate(function.slope_rules):
        width = function.domain_along(axis).width()
        lo, hi = (end and constant_end(Product(end.written, width)) for end in slope)
        rules.append(SlopeRule(monotone, Bounds(lo, hi)))
    return function._replace(slope_rules=rules)


def constant_end(node: Expression) -> End:
    written = read_alone(node)
    return End(written, as_constant(written))


class ChangeOfVariables:
    def __init__(self, unknowns: Mapping[str, Declaration]) -> None:
        self.unknowns = unknowns

    def constraint(self, constraint: Constraint) -> Constraint:
        points = constraint.domains
        return constraint._replace(
            left=self.expression(constraint.left, points),
            right=self.expression(constraint.right, points),
            where=[condition_in_shares(a, b, points) for a, b in constraint.where],
        )

    def expression(self, node: Expression, points: Domains) -> Expression:
        """It has the node's value, when the points and the functions' arguments are shares."""
        BUDGET.spend(10)
        match node:
            case Variable(point) if point in points:
                return at_share(points[point], node)
            case Known(written) | KnownDivisor(written) if free_points(written):
                return self.expression(written, points)
            case Call(name, arguments) | Derivative(name, _, arguments):
                along = self.unknowns[name].domain_along
                shares = [
                    argument_share(x, along(axis), points) for axis, x in enumerate(arguments)
                ]
                moved = with_operands(node, shares)
                if isinstance(node, Derivative) and not along(node.axis).is_unit():
                    return Quotient(moved, along(node.axis).width())
                return moved
            case Integral(y, lo, hi, body):
                domain = self.domain_of_variable(node, points)
                limits = [argument_share(limit, domain, points) for limit in (lo, hi)]
                if domain.is_unit():
                    body = self.expression(body, without(y, points))
                    return Integral(y, limits[0], limits[1], body)
                body = self.expression(body, {**points, y: domain})
                return Product(domain.width(), Integral(y, limits[0], limits[1], body))
            case Envelope():
                raise Malformed("an inf or sup stands where none is allowed")
        return with_operands(node, [self.expression(each, points) for each in operands_of(node)])

    def domain_of_variable(self, integral: Integral, points: Domains) -> Domain:
        """By format-domains.md, The variable of an integral. Any domain would be sound."""
        y, limits = Variable(integral.variable), (integral.lo, integral.hi)
        for call in calls_in(integral.body):
            if y in call.arguments:
                return self.unknowns[call.name].domain_along(call.arguments.index(y))
        is_suited = all(suits_unit_interval(limit, points) for limit in limits)
        if is_suited and not is_defined_only_between_constants(integral):
            return UNIT
        ends = [constant_end(corner) for limit in limits for corner in at_corners(limit, points)]
        lo = min(ends, key=lambda end: lower_end(end.value))
        hi = max(ends, key=lambda end: upper_end(end.value))
        if upper_end(lo.value) >= lower_end(hi.value):
            hi = constant_end(Sum((lo.written, Literal(ONE))))
        return Domain(lo, hi)


def at_share(domain: Domain, share: Expression) -> Expression:
    """As a mixture of the ends, which is exact at either."""
    rest = Sum((Literal(ONE), Negation(share)))
    return Sum((Product(domain.lo.written, rest), Product(domain.hi.written, share)))


def argument_share(node: Expression, domain: Domain, points: Domains) -> Expression:
    """The node's share of the domain, in terms of each point's share of its own."""
    if domain.is_unit() and not free_points(node) & points.keys():
        return node
    place = with_points_at(node, {p: at_share(own, Variable(p)) for p, own in points.items()})
    beyond_start = expand_known(read_alone(Sum((place, Negation(domain.lo.written)))))
    width = as_constant(domain.width())
    summands: list[Expression] = [Literal(ZERO)]
    for monomial, number in beyond_start:
        summand: Expression = Literal(rational_quotient(number, width))
        for point, shape in monomial.shapes:
            need(shape == Power(1), "an argument is not linear in its points")
            summand = Product(summand, Variable(point))
        summands.append(summand)
    return Sum(tuple(summands))


def rational_quotient(x: Number, divisor: Number) -> Fraction:
    """One term of an irrational divisor gives the only candidate. Multiplying back confirms it."""
    if isinstance(x, Fraction) and isinstance(divisor, Fraction):
        return x / divisor
    for unit, multiple in (multiples_of(divisor) or {}).items():
        candidate = (multiples_of(x) or {}).get(unit, ZERO) / multiple
        if x + divisor * -candidate == 0:
            return candidate
    raise Malformed("an argument, a limit or a condition is at no rational share of its domain")


def condition_in_shares(
    lesser: Expression, greater: Expression, points: Domains
) -> tuple[Expression, Expression]:
    """Both sides as shares of one domain, which keeps their order: that of the first point."""
    if own := [*points_as_written(lesser), *points_as_written(greater)]:
        domain = points.get(own[0], UNIT)
        return argument_share(lesser, domain, points), argument_share(greater, domain, points)
    if upper_end(constant_end(Sum((lesser, Negation(greater)))).value) <= 0:
        return Literal(ZERO), Literal(ZERO)
    raise Malformed("a condition between two constants is not shown to hold")


def points_as_written(node: Expression) -> Iterator[Point]:
    """The free ones, from left to right."""
    if not (operands := operands_of(node)):
        yield from sorted(free_points(node))
    bound = node.variable if isinstance(node, Integral | Envelope) else None
    for operand in operands:
        yield from (point for point in points_as_written(operand) if point != bound)


def calls_in(node: Expression) -> Iterator[Call | Derivative]:
    """From left to right."""
    if isinstance(node, Call | Derivative):
        yield node
    for operand in operands_of(node):
        yield from calls_in(operand)


def suits_unit_interval(limit: Expression, points: Domains) -> bool:
    own = free_points(limit)
    return not own & points.keys() and is_in_unit_interval(limit)


def at_corners(node: Expression, points: Domains) -> Iterator[Expression]:
    """With each of its points at either end of its domain."""
    own = sorted(free_points(node))
    for ends in product(*(points.get(point, UNIT) for point in own)):
        yield with_points_at(node, {p: end.written for p, end in zip(own, ends, strict=True)})


def with_points_at(node: Expression, places: Mapping[Point, Expression]) -> Expression:
    BUDGET.spend(10)
    if isinstance(node, Variable):
        return places.get(node.point, node)
    if isinstance(node, Known | KnownDivisor) and free_points(node):
        return with_points_at(node.written, places)
    if isinstance(node, Integral | Envelope):
        lo, hi = with_points_at(node.lo, places), with_points_at(node.hi, places)
        body = with_points_at(node.body, without(node.variable, places))
        return with_operands(node, [lo, hi, body])
    return with_operands(node, [with_points_at(each, places) for each in operands_of(node)])


def without(variable: Point, by_point: Mapping[Point, Value]) -> Mapping[Point, Value]:
    """A step may bring in a constant that is an integral, whose variable hides a point."""
    return {point: value for point, value in by_point.items() if point != variable}


def read_shares(
    table: JsonObject, domain: Sequence[Domain], most: int, title: str
) -> list[Fraction]:
    """The knots of a function with this domain, as shares."""
    if "shares" in table:
        need("knots" not in table, f"{title} has both knots and shares")
        return shares_of_knots(table["shares"], UNIT, most, title)
    knots = typed(entry(table, "knots", title), list, f"the knots of {title}")
    is_nested = bool(knots) and isinstance(knots[0], list)
    lists = (
        list_of(knots, len(domain), f"the knots of {title}") if is_nested else [knots] * len(domain)
    )
    first, *others = (
        shares_of_knots(*pair, most, title) for pair in zip(lists, domain, strict=True)
    )
    need(all(each == first for each in others), f"the knots of {title} differ in their shares")
    return first


def shares_of_knots(value: object, domain: Domain, most: int, title: str) -> list[Fraction]:
    lo, hi = domain.lo.value, domain.hi.value
    if isinstance(lo, Interval) or isinstance(hi, Interval):
        raise Malformed(f"{title} has an irrational end, so it needs shares for its knots")
    texts = typed(value, list, f"the knots of {title}")
    if len(texts) > most + 1:
        raise PastLimit(f"the knots of {title} make over {most:,} cells")
    shares = [(read_number(text, f"each knot of {title}") - lo) / (hi - lo) for text in texts]
    is_rising = all(a < b for a, b in pairwise(shares))
    has_both_ends = shares[:1] == [0] and shares[-1:] == [1]
    need(is_rising and has_both_ends, f"the knots of {title} must rise strictly over its domain")
    return shares
