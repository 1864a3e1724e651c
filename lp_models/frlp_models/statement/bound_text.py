"""A proved bound as a decimal, rounded outward so that what is printed is still true."""

from fractions import Fraction

from frlp_models.base.exact import decimal_down, decimal_up
from frlp_models.statement.statement import Statement
from frlp_models.syntax import trees

PLACES = 10


def bound_decimal(value: Fraction, side: int) -> str:
    """Rounded down for a lower bound, side 1, and up for an upper bound, side -1."""
    return (decimal_down if side > 0 else decimal_up)(value, PLACES)


def bound_text(statement: Statement, value: Fraction, side: int) -> str:
    is_scalar = trees.kind(statement.objective) == "scalar"
    name = statement.objective[1] if is_scalar else "objective"
    return f"{name} {'>=' if side > 0 else '<='} {bound_decimal(value, side)}"
