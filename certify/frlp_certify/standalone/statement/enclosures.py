"""Enclosures

A constant such as 1/e gives way to a point that ranges over an interval round it. What holds for
all values of that point holds for the constant (format-domains.md, Enclosures).
"""

from collections.abc import Sequence
from typing import NamedTuple

from ..algebra.arguments import Point
from ..basics.files import JsonObject, typed, with_keys
from ..basics.intervals import lower_end, upper_end
from ..basics.numbers import ZERO
from ..basics.outcomes import BUDGET, Malformed, need
from ..output.names import name_text, quoted
from .domains import constant_end
from .expressions import (
    Call,
    Cos,
    Derivative,
    Exp,
    Expression,
    Extremum,
    Integral,
    Known,
    KnownDivisor,
    Literal,
    Log,
    Negation,
    Quotient,
    Raised,
    Root,
    Sin,
    Variable,
    contains,
    nodes_of,
    operands_of,
    with_operands,
)
from .reading import Names, read_domain, read_expression
from .statements import Bounds, Constraint, Declaration, Domain, Statement
from .two_readings import read_alone


class Enclosures(NamedTuple):
    objective: str | None
    items: Sequence[object]

    def restriction(self, statement: Statement) -> Statement:
        if self.objective is not None:
            need(statement.quotient() is None, "a quotient cannot become a constraint")
            statement = with_objective_as_constraint(statement, self.objective)
        constraints, names = dict(statement.constraints), Names(statement.parameters, {})
        for item in self.items:
            content = with_keys(
                item, {"constraint", "constant", "in", "on", "point"}, "an enclosure"
            )
            name = typed(content["constraint"], str, "the constraint of an enclosure")
            need(name in constraints, f"there is no constraint {quoted(name)} for an enclosure")
            point = Point(typed(content["point"], str, "the point of an enclosure"))
            constant = read_expression(content["constant"], names)
            around, on = (read_domain(content[key], names, f"`{key}`") for key in ("in", "on"))
            is_new = is_new_in(statement, constraints[name], around, point)
            need(is_new, "an enclosure's point is not new")
            constraints[name] = with_enclosure(constraints[name], constant, around, on, point)
        return statement._replace(constraints=constraints)

    def relaxation(self, statement: Statement) -> Statement:
        raise Malformed("enclosures give no relaxation")


def read_enclosures(step: JsonObject) -> Enclosures:
    content = with_keys(step, {"kind", "objective", "enclosures"}, "the enclosures")
    name = content["objective"]
    objective = None if name is None else typed(name, str, "the objective of the enclosures")
    return Enclosures(objective, typed(content["enclosures"], list, "the enclosures"))


def with_objective_as_constraint(statement: Statement, name: str) -> Statement:
    """The objective is at least as good as a new scalar, which takes its place."""
    is_taken = name in {*statement.parameters, *statement.unknowns, *statement.constraints}
    need(not is_taken, f"the name {name_text(name)} is repeated")
    goal = statement.goal(ZERO)._replace(name=name, right=Call(name, ()), is_stricter=True)
    return statement._replace(
        unknowns={**statement.unknowns, name: Declaration(name, Bounds(None, None))},
        constraints={**statement.constraints, name: goal},
        objective=Call(name, ()),
        is_goal_stricter=True,
    )


def is_new_in(statement: Statement, constraint: Constraint, around: Domain, point: Point) -> bool:
    """An end of `around` may become a side of `where`, and then get the point as well."""
    expressions = *constraint.expressions(), around.lo.written, around.hi.written
    nodes = (node for each in expressions for node in nodes_of(as_written(each)))
    variables = {node.variable for node in nodes if isinstance(node, Integral)}
    is_declared = point.name in statement.parameters or point.name in statement.unknowns
    return not is_declared and point not in constraint.points() | variables


def with_enclosure(
    constraint: Constraint, constant: Expression, around: Domain, on: Domain, point: Point
) -> Constraint:
    """With the constant for the point, it asks all that the constraint does."""
    value = constant_end(constant).value
    for interval in around, on:
        is_above = upper_end(interval.lo.value) < lower_end(value)
        is_below = upper_end(value) < lower_end(interval.hi.value)
        need(is_above and is_below, "an enclosure misses its constant")
    where = [(as_written(a), as_written(b)) for a, b in constraint.where]
    domains = {}
    for other, domain in constraint.domains.items():
        if as_written(domain.lo.written) == constant:
            domain = domain._replace(lo=on.lo)
            where.append((constant, Variable(other)))
        if as_written(domain.hi.written) == constant:
            domain = domain._replace(hi=on.hi)
            where.append((Variable(other), constant))
        domains[other] = domain

    def changed(node: Expression) -> Expression:
        return with_point_for(node, constant, Variable(point))

    left, right = changed(constraint.left), changed(constraint.right)
    lo, hi = around.lo.written, around.hi.written
    if (left, right) == (constraint.left, constraint.right):
        where = [(lo if a == constant else a, hi if b == constant else b) for a, b in where]
    where = [(read_alone(changed(a)), read_alone(changed(b))) for a, b in where]
    if point in constraint._replace(left=left, right=right, where=where).points():
        where += [(lo, Variable(point)), (Variable(point), hi)]
        domains[point] = on
    domains = {other: domain for other, domain in domains.items() if not domain.is_unit()}
    return constraint._replace(
        left=left, right=right, where=where, domains=domains, is_stricter=True
    )


def with_point_for(node: Expression, constant: Expression, point: Variable) -> Expression:
    """But not inside what may be a known formula, which can have only one point."""
    BUDGET.spend(10)
    if node == constant:
        return point
    if isinstance(node, Exp | Log | Root | Raised | Sin | Cos):
        return node
    if isinstance(node, Extremum) and not contains(node, Call, Derivative):
        return node
    is_constant = not contains(node, Variable, Call, Derivative, Integral)
    if isinstance(constant, Literal) and is_constant and not isinstance(node, Negation):
        return node  # The 1 of 1/e is not the place 1.
    if isinstance(node, Quotient):
        return Quotient(with_point_for(node.dividend, constant, point), node.divisor)
    return with_operands(node, [with_point_for(x, constant, point) for x in operands_of(node)])


def as_written(node: Expression) -> Expression:
    """Before any formula in it was read."""
    if isinstance(node, Known | KnownDivisor):
        return as_written(node.written)
    return with_operands(node, [as_written(operand) for operand in operands_of(node)])
