"""A scalar that multiplies unknowns, and a quotient as the objective

For a proof by functions, the scalar and the quotient's value are fixed. A ceiling must cover every
value of the scalar, and takes the statement at a few stations (format-products.md).
"""

from collections.abc import Callable
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from ..basics.files import JsonObject, typed, with_keys
from ..basics.intervals import lower_end, upper_end
from ..basics.numbers import ONE, ZERO, read_number
from ..basics.outcomes import Malformed, need
from ..output.names import name_text
from .expressions import (
    Call,
    Expression,
    Integral,
    Literal,
    Negation,
    Product,
    Quotient,
    Sum,
    as_constant,
    nodes_of,
    operands_of,
    with_operands,
)
from .statements import Constraint, Statement
from .two_readings import read_alone

POSITIVE = "the denominator is positive"


class FixedScalar(NamedTuple):
    name: str
    value: Fraction

    def restriction(self, statement: Statement) -> Statement:
        """The scalar must equal the value, so either may stand for the other."""
        scalar, value = declared_scalar(self.name, statement), Literal(self.value)

        def fixed(node: Expression) -> Expression:
            operands = [fixed(operand) for operand in operands_of(node)]
            return value if node == scalar else with_operands(node, operands)

        constraints = {
            name: each._replace(left=fixed(each.left), right=fixed(each.right))
            for name, each in statement.constraints.items()
        }
        changed = statement._replace(constraints=constraints, objective=fixed(statement.objective))
        return with_constraint(changed, Constraint(f"{self.name} is fixed", scalar, "==", value))

    def relaxation(self, statement: Statement) -> Statement:
        raise Malformed("a fixed scalar is no step of a relaxation")


def read_fixed_scalar(item: JsonObject) -> FixedScalar:
    content = with_keys(item, {"kind", "name", "value"}, "the scalar's step")
    name = typed(content["name"], str, "the name of the fixed scalar")
    return FixedScalar(name, read_number(content["value"], "the value of the fixed scalar"))


class QuotientReaches(NamedTuple):
    level: Fraction
    least: Fraction  # of the denominator; it is > 0

    def restriction(self, statement: Statement) -> Statement:
        """With D > 0, N/D is as good as the level if N is as good as level * D."""
        quotient, level = statement.quotient(), Literal(self.level)
        if quotient is None:
            raise Malformed("the restriction is for a quotient, and the objective is none")
        relation = ">=" if statement.sign > 0 else "<="
        reaches = quotient.dividend, relation, Product(level, quotient.divisor)
        positive = quotient.divisor, ">=", Literal(self.least)
        statement = with_constraint(statement, Constraint("the quotient", *reaches))
        statement = with_constraint(statement, Constraint(POSITIVE, *positive, is_stricter=True))
        return statement._replace(objective=level, is_goal_stricter=True)

    def relaxation(self, statement: Statement) -> Statement:
        raise Malformed("a quotient's level is no step of a relaxation")


def read_quotient_step(item: JsonObject) -> QuotientReaches:
    content = with_keys(item, {"kind", "level", "least"}, "the quotient's step")
    least = read_number(content["least"], "the least value of the denominator")
    need(least > 0, "the least value of a denominator must be positive")
    return QuotientReaches(read_number(content["level"], "the quotient's level"), least)


def declared_scalar(name: str, statement: Statement) -> Call:
    is_scalar = name in statement.unknowns and not statement.unknowns[name].arity
    need(is_scalar, f"the scalar {name_text(name)} is not declared")
    return Call(name, ())


def with_constraint(statement: Statement, constraint: Constraint) -> Statement:
    """If its name is taken, it gets the first number that makes it new."""
    names = (f"{constraint.name}{number or ''}" for number in count())
    name = next(name for name in names if name not in statement.constraints)
    constraints = {**statement.constraints, name: constraint._replace(name=name)}
    return statement._replace(constraints=constraints)


def against_claim(statement: Statement, claimed: Fraction) -> Statement:
    """Its objective is better than 0 just where the given one is better than the claim."""
    quotient, claim = statement.quotient(), Literal(claimed)
    if quotient is None:
        return statement._replace(objective=Sum((statement.objective, Negation(claim))))
    excess = Sum((quotient.dividend, Negation(Product(claim, quotient.divisor))))
    positive = Constraint(POSITIVE, quotient.divisor, ">=", Literal(ZERO))
    return with_constraint(statement, positive)._replace(objective=excess)


class Station(NamedTuple):
    """Here A + scalar * B stands for `unit` * A + `value` * B.

    A number has the unit 1. The limit at an open end has the unit 0, and the value 1 or -1.
    """

    unit: Fraction
    value: Fraction

    def order(self) -> tuple[Fraction, Fraction]:
        return (ZERO, self.value) if self.unit else (self.value, ZERO)


def range_of_scalar(statement: Statement, scalar: Call) -> tuple[Station, Station]:
    """All of its values lie between these."""
    lo, hi = statement.unknowns[scalar.name].bounds
    return (
        Station(ZERO, -ONE) if lo is None else Station(ONE, lower_end(lo.value)),
        Station(ZERO, ONE) if hi is None else Station(ONE, upper_end(hi.value)),
    )


def holds_scalar(node: Expression, scalar: Call) -> bool:
    return scalar in nodes_of(node)


def at_station(statement: Statement, scalar: Call, station: Station) -> Statement:
    """Between two stations, each slack has the sign of a mixture of its own at the two."""

    def changed(constraint: Constraint) -> Constraint:
        if not holds_scalar(constraint.slack(), scalar):
            return constraint
        sides = without_divisor(constraint, statement, scalar)
        left, right = (put_in(side, scalar, station) for side in sides)
        return constraint._replace(left=left, right=right)

    constraints = {name: changed(each) for name, each in statement.constraints.items()}
    return statement._replace(constraints=constraints, objective=changed(statement.goal(ZERO)).left)


def put_in(node: Expression, scalar: Call, station: Station) -> Expression:
    def instead(inner: Expression) -> Expression | None:
        return Literal(station.value) if inner == scalar else None

    return distributed(node, Literal(station.unit), instead)


def without_divisor(constraint: Constraint, statement: Statement, scalar: Call) -> list[Expression]:
    """Both sides, times the size of a divisor that holds the scalar."""
    sides = [constraint.left, constraint.right]
    quotients = (node for node in nodes_of(constraint.slack()) if isinstance(node, Quotient))
    divisor = next((each.divisor for each in quotients if holds_scalar(each.divisor, scalar)), None)
    if divisor is None:
        return sides

    def instead(node: Expression) -> Expression | None:
        return node.dividend if isinstance(node, Quotient) and node.divisor == divisor else None

    ends = range_of_scalar(statement, scalar)
    values = [as_constant(read_alone(put_in(divisor, scalar, end))) for end in ends]
    products = [distributed(side, divisor, instead) for side in sides]
    need(any(value != 0 for value in values), "a divisor has no sign at an end of the range")
    if all(lower_end(value) >= 0 for value in values):
        return products
    need(all(upper_end(value) <= 0 for value in values), "a divisor must keep one sign")
    return [Negation(product) for product in products]


def distributed(
    whole: Expression, factor: Expression, instead: Callable[[Expression], Expression | None]
) -> Expression:
    """The whole must be linear in the nodes that `instead` replaces. The rest gets the factor."""

    def has_any(node: Expression) -> bool:
        return any(instead(inner) is not None for inner in nodes_of(node))

    def within(node: Expression) -> Expression:
        if not has_any(node):
            return node if factor == Literal(ONE) else Product(factor, node)
        if (replacement := instead(node)) is not None:
            return replacement
        match node:
            case Sum() | Negation():
                return with_operands(node, [within(operand) for operand in operands_of(node)])
            case Product(a, b) | Quotient(a, b) if not has_any(b):
                return with_operands(node, [within(a), b])
            case Product(a, b) if not has_any(a):
                return Product(a, within(b))
            case Integral(_, lo, hi, body) if not has_any(lo) and not has_any(hi):
                return with_operands(node, [lo, hi, within(body)])
        raise Malformed("a constraint is not linear in the scalar of the stations")

    return within(whole)
