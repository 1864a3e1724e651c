"""Arguments far out

A relaxation does not look beyond its cutoff. Yet a statement has a meaning only if each argument
stays in its function's domain there too (format-half-lines.md, The relaxation).
"""

from ..basics.outcomes import need
from ..rewrites.term_regions import TermRegion, in_domain
from ..statement.expressions import (
    Call,
    Derivative,
    Expression,
    Infinity,
    Integral,
    Variable,
    contains,
    operands_of,
)
from ..statement.statements import UNIT, Constraint, Statement
from .zones import endless_points_of


def check_far_reach(statement: Statement, constraint: Constraint) -> None:
    if endless_points_of(constraint) or contains(constraint.slack(), Infinity):
        domains = {point: constraint.domains.get(point, UNIT) for point in constraint.points()}
        region = TermRegion(statement.unknowns).with_points(domains).where(constraint.where)
        check_far_arguments(constraint.slack(), region)


def check_far_arguments(node: Expression, region: TermRegion) -> None:
    if isinstance(node, Call | Derivative):
        for axis, x in enumerate(node.arguments):
            domain = region.unknowns[node.name].domain_along(axis)
            need(region.implies(in_domain(x, domain)), "an argument can leave its domain")
    elif isinstance(node, Integral):
        y, lo, hi = Variable(node.variable), node.lo, node.hi
        check_far_arguments(node.body, region.where([(lo, y), (y, hi)]))
        if not region.implies([(lo, hi)]):
            check_far_arguments(node.body, region.where([(hi, y), (y, lo)]))
    else:
        for operand in operands_of(node):
            check_far_arguments(operand, region)
