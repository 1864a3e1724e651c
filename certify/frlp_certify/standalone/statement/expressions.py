"""Expressions

There is one class for each kind of node in format.md, Expressions. `expand` gives each its
meaning.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import assert_never

from ..algebra.arguments import Argument, AtPoint, Point
from ..algebra.derivatives import derivative_terms
from ..algebra.exponentials import exponential
from ..algebra.integrals import integrate
from ..algebra.terms import (
    Slot,
    Terms,
    Unknown,
    affine_of,
    argument_terms,
    constant_terms,
    sum_of,
    unknown_terms,
)
from ..basics.intervals import Interval, Number
from ..basics.outcomes import BUDGET, Malformed, PastLimit, need

MOST_DEGREE = 64
MOST_PLAIN_POWER = 24  # A higher power of one point may be read as a known formula.


@dataclass(frozen=True)
class Literal:
    value: Fraction


@dataclass(frozen=True)
class Infinity:
    """The upper end of a domain or of an integral. A cutoff removes it."""


@dataclass(frozen=True)
class Pi:
    """The number pi."""


@dataclass(frozen=True)
class Parameter:
    name: str
    value: Fraction


@dataclass(frozen=True)
class Variable:
    """A free point, or the variable of an enclosing integral."""

    point: Point


@dataclass(frozen=True)
class Call:
    """The value of an unknown function. A scalar is one with no arguments."""

    name: str
    arguments: tuple[Expression, ...]


@dataclass(frozen=True)
class Derivative:
    name: str
    axis: int
    arguments: tuple[Expression, ...]


@dataclass(frozen=True)
class Sum:
    """A difference a - b is read as the sum of a and the negation of b."""

    summands: tuple[Expression, ...]


@dataclass(frozen=True)
class Negation:
    operand: Expression


@dataclass(frozen=True)
class Product:
    left: Expression
    right: Expression


@dataclass(frozen=True)
class Quotient:
    dividend: Expression
    divisor: Expression


@dataclass(frozen=True)
class Raised:
    base: Expression
    exponent: Expression


@dataclass(frozen=True)
class Exp:
    exponent: Expression


@dataclass(frozen=True)
class Log:
    operand: Expression


@dataclass(frozen=True)
class Root:
    operand: Expression


@dataclass(frozen=True)
class Sin:
    operand: Expression


@dataclass(frozen=True)
class Cos:
    operand: Expression


@dataclass(frozen=True)
class Known:
    """A known formula, with terms that equal it. Nothing looks inside it, but for its points."""

    written: Expression
    terms: Terms


@dataclass(frozen=True)
class KnownDivisor:
    """The same for a divisor, with terms that equal its reciprocal."""

    written: Expression
    reciprocal: Terms


@dataclass(frozen=True)
class Integral:
    variable: Point
    lo: Expression
    hi: Expression
    body: Expression


@dataclass(frozen=True)
class Envelope:
    """The infimum of the body as the variable runs from lo to hi, or the supremum."""

    variable: Point
    lo: Expression
    hi: Expression
    body: Expression
    is_infimum: bool


@dataclass(frozen=True)
class Extremum:
    """The least of the options, or the greatest."""

    is_minimum: bool
    options: tuple[Expression, ...]


Expression = (
    Literal | Parameter | Variable | Call | Derivative | Sum | Negation | Product | Quotient
    | Raised | Exp | Log | Root | Known | KnownDivisor | Integral | Envelope | Extremum | Infinity
    | Sin | Cos | Pi
)  # fmt: skip


def operands_of(node: Expression) -> tuple[Expression, ...]:
    match node:
        case Literal() | Parameter() | Variable() | Known() | KnownDivisor() | Infinity() | Pi():
            return ()
        case Call(_, operands) | Derivative(_, _, operands) | Sum(operands) | Extremum(_, operands):
            return operands
        case Negation(a) | Exp(a) | Log(a) | Root(a) | Sin(a) | Cos(a):
            return (a,)
        case Product(a, b) | Quotient(a, b) | Raised(a, b):
            return a, b
        case Integral(_, lo, hi, body) | Envelope(_, lo, hi, body):
            return lo, hi, body
    assert_never(node)


def with_operands(node: Expression, operands: Sequence[Expression]) -> Expression:
    """The same operator, with these in the place of `operands_of(node)`."""
    match node:
        case Literal() | Parameter() | Variable() | Known() | KnownDivisor() | Infinity() | Pi():
            return node
        case Call() | Derivative():
            return replace(node, arguments=tuple(operands))
        case Sum():
            return Sum(tuple(operands))
        case Extremum(is_minimum):
            return Extremum(is_minimum, tuple(operands))
        case Negation() | Exp() | Log() | Root() | Sin() | Cos():
            return type(node)(*operands)
        case Product() | Quotient() | Raised():
            return type(node)(*operands)
        case Integral(variable):
            return Integral(variable, *operands)
        case Envelope():
            lo, hi, body = operands
            return replace(node, lo=lo, hi=hi, body=body)
    assert_never(node)


def nodes_of(node: Expression) -> Iterator[Expression]:
    """The node, and all that are inside it."""
    waiting = [node]
    while waiting:
        yield (current := waiting.pop())
        waiting += operands_of(current)


def contains(node: Expression, *kinds: type) -> bool:
    return any(isinstance(inner, kinds) for inner in nodes_of(node))


def free_points(node: Expression) -> set[Point]:
    match node:
        case Variable(point):
            return {point}
        case Known(written) | KnownDivisor(written):
            return free_points(written)
        case Integral(variable, lo, hi, body) | Envelope(variable, lo, hi, body):
            return free_points(lo) | free_points(hi) | (free_points(body) - {variable})
    return {point for operand in operands_of(node) for point in free_points(operand)}


def expand(node: Expression) -> Terms:
    """Terms that equal the expression, at all values of its points and for all unknowns."""
    BUDGET.spend(100)
    match node:
        case Literal(value) | Parameter(_, value):
            return constant_terms(value)
        case Variable(point):
            return argument_terms(AtPoint(point))
        case Call(name, arguments):
            slots = tuple(Slot(as_argument(x)) for x in arguments)
            return unknown_terms(Unknown(name, slots))
        case Derivative(name, axis, arguments):
            return derivative_terms(name, axis, [as_argument(x) for x in arguments])
        case Sum(summands):
            return sum_of(map(expand, summands))
        case Negation(operand):
            return -expand(operand)
        case Product(left, right):
            need(is_known(left) or is_known(right), "both sides of a product have unknowns")
            return degree_checked(expand(left) * expand(right))
        case Quotient(dividend, KnownDivisor(_, reciprocal)):
            return expand(dividend) * reciprocal
        case Quotient(dividend, divisor):
            return expand(dividend).scaled(reciprocal_of(as_constant(divisor)))
        case Raised(base, exponent):
            return power_of(expand_known(base), as_power(exponent))
        case Exp(exponent):
            return exponential(expand_known(exponent))
        case Integral(variable, lo, hi, body):
            integral = integrate(expand(body), variable, as_argument(lo), as_argument(hi))
            return degree_checked(integral)
        case Known(_, terms):
            return terms
        case Log() | Root() | Sin() | Cos() | Pi() | KnownDivisor():
            raise Malformed("a known formula stands where none is allowed")
        case Infinity():
            raise Malformed("infinity stands where it may not")
        case Envelope():
            raise Malformed("an inf or sup stands where none is allowed")
        case Extremum():
            raise Malformed("a min or max stands where none is allowed")
    assert_never(node)


def is_known(node: Expression) -> bool:
    return not contains(node, Call, Derivative, Extremum)


def could_be_formula(node: Expression) -> bool:
    return not contains(node, Call, Derivative, Integral, Envelope) and len(free_points(node)) <= 1


def expand_known(node: Expression) -> Terms:
    need(is_known(node), "an unknown, a min or a max stands where none is allowed")
    return expand(node)


def as_constant(node: Expression) -> Number:
    need(not free_points(node), "a point stands where a constant must")
    return expand_known(node).as_number()


def as_power(node: Expression) -> int:
    value = as_constant(node)
    if isinstance(value, Interval) or value.denominator != 1 or not 0 <= value <= MOST_DEGREE:
        raise Malformed("a power must be an integer from 0 to 64")
    return value.numerator


def as_affine(node: Expression) -> Argument:
    x = affine_of(expand_known(node))
    if x is None:
        raise Malformed("an argument, a limit or a condition must be affine, with rational numbers")
    return x


def as_argument(node: Expression) -> Argument:
    """Whether one with points stays in [0, 1] is for `check_reach`."""
    x = as_affine(node)
    need(not isinstance(x, Fraction) or 0 <= x <= 1, "an argument or a limit is outside its domain")
    return x


def reciprocal_of(x: Number) -> Number:
    need(x != 0, "an expression divides by zero")
    return x.reciprocal() if isinstance(x, Interval) else 1 / x


def power_of(base: Terms, power: int) -> Terms:
    result = constant_terms(Fraction(1))
    for _ in range(power):
        result = degree_checked(result * base)
    return result


def degree_checked(terms: Terms) -> Terms:
    if any(shape.power > MOST_DEGREE for monomial, _ in terms for _, shape in monomial.shapes):
        raise PastLimit("an expression has a degree over 64")
    return terms
