"""The two readings

A constraint that cannot be read without known formulas is read with them (format-formulas.md, Two
readings). It means the same in both, so no proof rests on the choice.
"""

from ..algebra.arguments import is_always_inside
from ..algebra.terms import affine_of
from ..basics.numbers import ZERO
from ..basics.outcomes import Malformed, Undecided
from ..formulas.known import with_formulas
from .expressions import (
    MOST_PLAIN_POWER,
    Call,
    Derivative,
    Expression,
    Extremum,
    Integral,
    Raised,
    as_power,
    could_be_formula,
    expand,
    expand_known,
    free_points,
    is_known,
    nodes_of,
)
from .minima import cases_of_minima
from .signs import signs_of_product
from .statements import Constraint, Statement


def read_alone(node: Expression) -> Expression:
    """A bound, or a side of `where`."""
    try:
        expand(node)
    except Malformed:
        return with_formulas(node)
    return node


def is_in_unit_interval(node: Expression) -> bool:
    """And rational, while each of its points ranges over [0, 1]."""
    x = affine_of(expand_known(read_alone(node)))
    return x is not None and is_always_inside(x)


def is_defined_only_between_constants(integral: Integral) -> bool:
    """Whether it is a known integral that [0, 1] will not do for, as that of 1/y from 1/2."""
    if free_points(integral.lo) or free_points(integral.hi) or not is_known(integral.body):
        return False
    try:
        read_alone(integral.body)
    except Malformed:
        return True
    return False


def with_needed_formulas(statement: Statement) -> Statement:
    def read(constraint: Constraint) -> Constraint:
        if needs_no_formula(statement, constraint):
            return constraint
        left, right = with_formulas(constraint.left), with_formulas(constraint.right)
        return constraint._replace(left=left, right=right)

    constraints = {name: read(each) for name, each in statement.constraints.items()}
    return statement._replace(constraints=constraints, objective=read(statement.goal(ZERO)).left)


def has_function_and_high_power(slack: Expression) -> bool:
    nodes = list(nodes_of(slack))
    powers = (node for node in nodes if isinstance(node, Raised) and could_be_formula(node))
    has_function = any(isinstance(node, Call | Derivative) and node.arguments for node in nodes)
    return has_function and any(as_power(node.exponent) > MOST_PLAIN_POWER for node in powers)


def needs_no_formula(statement: Statement, constraint: Constraint) -> bool:
    slack = constraint.slack()
    extrema = [node for node in nodes_of(slack) if isinstance(node, Extremum)]
    try:
        if has_function_and_high_power(slack):
            return False
        if not extrema:
            expand(slack)
            return True
        cases = cases_of_minima(statement, constraint)
        if not any(map(could_be_formula, extrema)):
            return True
        # On the wrong side, cases would ask for more than the constraint does.
        where = constraint.conditions()
        factors = (factor for case in cases for factor in case.factors)
        return all(-1 not in signs_of_product(factor, where) for factor in factors)
    except (Malformed, Undecided):
        return False
