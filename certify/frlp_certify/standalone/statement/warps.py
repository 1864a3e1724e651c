"""The warp

Put x = phi(u) for every point, where phi is the polynomial through some pairs (u, x), and rises.
If g meets the statement, then g(phi(u)) meets the outcome, in which every constant place is
rational (format-domains.md, The warp).
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ..basics.files import JsonObject, list_of, typed, with_keys
from ..basics.intervals import Number, lower_end, upper_end
from ..basics.numbers import ONE, ZERO, read_number
from ..basics.outcomes import BUDGET, Malformed, need
from .domains import constant_end
from .expressions import (
    Call,
    Derivative,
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
    expand_known,
    free_points,
    operands_of,
    with_operands,
)
from .reading import Names, read_expression
from .statements import UNIT, Bounds, Constraint, Declaration, Domain, End, SlopeRule, Statement
from .two_readings import read_alone

MOST_PAIRS = 12
STRETCH = Fraction(1, 10**6)

Multiples = list[Fraction]  # of 1, u, u^2, ...


class WarpPair(NamedTuple):
    u: Fraction
    x: Expression
    value: Number  # of x


class Warp(NamedTuple):
    items: Sequence[object]

    def restriction(self, statement: Statement) -> Statement:
        raise Malformed("a warp gives no restriction")

    def relaxation(self, statement: Statement) -> Statement:
        pairs = []
        for item in self.items:
            u, x = list_of(item, 2, "a pair of a warp")
            place = read_expression(x, Names(statement.parameters, {}))
            pairs.append(
                WarpPair(read_number(u, "a place of a warp"), place, constant_end(place).value)
            )
        phi = Phi(pairs)
        phi.check_slope()
        return statement._replace(
            unknowns={name: phi.declaration(each) for name, each in statement.unknowns.items()},
            constraints={
                name: phi.constraint(each) for name, each in statement.constraints.items()
            },
            objective=phi.expression(statement.objective),
        )


def read_warp(step: JsonObject) -> Warp:
    items = typed(
        with_keys(step, {"kind", "pairs"}, "a warp")["pairs"], list, "the pairs of a warp"
    )
    need(2 <= len(items) <= MOST_PAIRS, f"a warp has 2 to {MOST_PAIRS} pairs")
    return Warp(items)


class Phi:
    """u, plus for each pair x - u times the polynomial that is 1 at its u and 0 at the others."""

    def __init__(self, pairs: Sequence[WarpPair]) -> None:
        self.pairs = pairs
        self.stand_ins = [pair.u for pair in pairs]
        need(len(set(self.stand_ins)) == len(pairs), "two pairs of a warp have one u")
        self.moved = [pair for pair in pairs if pair.value != pair.u]

    def basis(self, pair: WarpPair, start: Fraction = ZERO, width: Fraction = ONE) -> Multiples:
        """The pair's polynomial, at start + width * u."""
        multiples = [ONE]
        for other in set(self.stand_ins) - {pair.u}:
            a, b = (start - other) / (pair.u - other), width / (pair.u - other)
            multiples = [
                a * m + b * n for m, n in zip([*multiples, ZERO], [ZERO, *multiples], strict=True)
            ]
        return multiples

    def check_slope(self) -> None:
        """Between the outermost pairs it is within STRETCH of 1: no power of a share passes 1."""
        start, width = min(self.stand_ins), max(self.stand_ins) - min(self.stand_ins)
        excess = ZERO
        for pair in self.moved:
            error = pair.value + -pair.u
            steepest = sum(map(abs, derivative_of(self.basis(pair, start, width)))) / width
            excess += max(-lower_end(error), upper_end(error)) * steepest
        need(excess <= STRETCH, "the slope of a warp is not shown to be near 1")

    def at(self, u: Expression, is_slope: bool = False) -> Expression:
        """phi(u), or its derivative."""
        summands = [Literal(ONE) if is_slope else u]
        for pair in self.moved:
            multiples = derivative_of(self.basis(pair)) if is_slope else self.basis(pair)
            polynomial: Expression = Literal(multiples.pop())
            while multiples:
                polynomial = Sum((Literal(multiples.pop()), Product(u, polynomial)))
            summands.append(Product(Sum((pair.x, Negation(Literal(pair.u)))), polynomial))
        return Sum(tuple(summands))

    def place(self, node: Expression) -> Expression:
        """The u at which phi is this argument, limit, side of a condition, or end."""
        if isinstance(node, Variable):
            return node
        points = free_points(node)
        if not points:
            value = constant_end(node).value
            for pair in self.pairs:
                if value + -pair.value == 0:
                    return Literal(pair.u)
        elif len(points) == 1:
            total = expand_known(read_alone(Sum((node, Variable(*points)))))
            if not total.points() and self.is_symmetric(total.as_number()):
                return node
        raise Malformed("a place is no point, no mirror image of one, and no pair of the warp")

    def is_symmetric(self, total: Number) -> bool:
        """Then phi(total - u) = total - phi(u), as the two agree at every pair."""
        return isinstance(total, Fraction) and all(
            any(a.u + b.u == total and a.value + b.value == total for b in self.pairs)
            for a in self.pairs
        )

    def domain(self, domain: Domain) -> Domain:
        return Domain(*(constant_end(self.place(end.written)) for end in domain))

    def declaration(self, unknown: Declaration) -> Declaration:
        """Bounds and directions stay, and slopes nearly so. Convexity does not."""
        rules = [
            SlopeRule(monotone, Bounds(widened(slope.lo, -1), widened(slope.hi, 1)))
            for monotone, slope in unknown.slope_rules
        ]
        domain = [self.domain(unknown.domain_along(axis)) for axis in range(unknown.arity)]
        return unknown._replace(slope_rules=rules, domain=domain, is_convex=False, is_concave=False)

    def constraint(self, constraint: Constraint) -> Constraint:
        domains = {p: self.domain(constraint.domains.get(p, UNIT)) for p in constraint.points()}
        return constraint._replace(
            left=self.expression(constraint.left),
            right=self.expression(constraint.right),
            where=[(self.place(a), self.place(b)) for a, b in constraint.where],
            domains={point: domain for point, domain in domains.items() if not domain.is_unit()},
        )

    def expression(self, node: Expression) -> Expression:
        BUDGET.spend(100)
        match node:
            case Variable():
                return self.at(node)
            case Known(written) | KnownDivisor(written) if free_points(written):
                return self.expression(written)
            case Call(_, arguments):
                return with_operands(node, [self.place(x) for x in arguments])
            case Derivative(_, axis, arguments):
                places = [self.place(x) for x in arguments]
                return Quotient(with_operands(node, places), self.at(places[axis], is_slope=True))
            case Integral(y, lo, hi, body):
                integrand = Product(self.at(Variable(y), is_slope=True), self.expression(body))
                return Integral(y, self.place(lo), self.place(hi), integrand)
        return with_operands(node, [self.expression(operand) for operand in operands_of(node)])


def derivative_of(multiples: Multiples) -> Multiples:
    return [power * multiple for power, multiple in enumerate(multiples)][1:]


def widened(slope: End | None, outward: int) -> End | None:
    """Each difference quotient is multiplied by one of phi."""
    if slope is None or slope.value == 0:
        return slope
    need(lower_end(slope.value) > 0 or upper_end(slope.value) < 0, "a slope is too near 0 to tell")
    sign = 1 if lower_end(slope.value) > 0 else -1
    return constant_end(Product(slope.written, Literal(1 + outward * sign * STRETCH)))
