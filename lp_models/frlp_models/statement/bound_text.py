"""A proved bound as a decimal, rounded outward so that what is printed is still true."""

from fractions import Fraction

from frlp_models.base.exact import decimal_down, decimal_up
from frlp_models.statement.statement import Statement
from frlp_models.syntax import nodes

PLACES = 10


def bound_decimal(value: Fraction, side: int) -> str:
    """Rounded down for a lower bound, side 1, and up for an upper bound, side -1."""
    return (decimal_down if side > 0 else decimal_up)(value, PLACES)


def bound_text(statement: Statement, value: Fraction, side: int) -> str:
    objective = statement.objective
    name = objective.name if isinstance(objective, nodes.Scalar) else "objective"
    return f"{name} {'>=' if side > 0 else '<='} {bound_decimal(value, side)}"
