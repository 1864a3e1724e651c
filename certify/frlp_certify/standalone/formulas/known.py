"""Known formulas

In the second reading of an expression, each outermost formula is proved to be defined, and is
multiplied out on its own (format-formulas.md, Two readings).
"""

from dataclasses import replace
from fractions import Fraction
from typing import assert_never

from ..algebra.terms import Power, Terms, constant_terms
from ..basics.intervals import Interval
from ..basics.numbers import HALF, ONE, ZERO
from ..basics.outcomes import Malformed, PastLimit, need
from ..statement.expressions import (
    MOST_DEGREE,
    MOST_PLAIN_POWER,
    Call,
    Cos,
    Derivative,
    Envelope,
    Exp,
    Expression,
    Extremum,
    Infinity,
    Integral,
    Known,
    KnownDivisor,
    Literal,
    Log,
    Negation,
    Parameter,
    Pi,
    Product,
    Quotient,
    Raised,
    Root,
    Sin,
    Sum,
    Variable,
    as_constant,
    could_be_formula,
    expand,
    free_points,
)
from .curve_shapes import constant_value, curve_terms
from .curves import (
    PI_CURVE,
    Curve,
    Kind,
    curve_cosine,
    curve_negative,
    curve_power,
    curve_product,
    curve_sum,
    polynomial_curve,
)
from .surveys import is_defined_throughout

MOST_POWER = 10_000
MOST_IN_A_LINE = 100


def with_formulas(node: Expression) -> Expression:
    """An equal expression, which is printed alike, with each outermost formula made `Known`."""
    if is_formula(node):
        return Known(node, formula_terms(node))
    match node:
        case Literal() | Parameter() | Variable() | Known() | KnownDivisor():
            return node
        case Log() | Root() | Sin() | Cos() | Pi():
            return node
        case Infinity():
            raise Malformed("infinity stands where it may not")
        case Envelope():
            raise Malformed("an inf or sup stands where none is allowed")
        case Call(_, arguments) | Derivative(_, _, arguments):
            return replace(node, arguments=tuple(map(with_formulas, arguments)))
        case Sum(summands):
            return Sum(tuple(map(with_formulas, summands)))
        case Negation(a) | Exp(a):
            return type(node)(with_formulas(a))
        case Quotient(a, b) if free_points(b):
            reciprocal = formula_terms(Quotient(Literal(ONE), b))
            return Quotient(with_formulas(a), KnownDivisor(b, reciprocal))
        case Product(a, b) | Quotient(a, b) | Raised(a, b):
            return type(node)(with_formulas(a), with_formulas(b))
        case Integral(variable, lo, hi, body):
            return Integral(variable, *map(with_formulas, (lo, hi, body)))
        case Extremum(is_minimum, options):
            return Extremum(is_minimum, tuple(map(with_formulas, options)))
    assert_never(node)


def is_formula(node: Expression) -> bool:
    """By the table of format-formulas.md, Nodes."""
    match node:
        case Log() | Root() | Sin() | Cos() | Pi():
            return True
        case Raised(_, exponent):
            most = MOST_PLAIN_POWER if could_be_formula(node) else MOST_DEGREE
            return rational_value(exponent) not in range(most + 1)
        case Exp(exponent):
            return bool(free_points(node)) and could_be_formula(node) and not is_line(exponent)
        case Extremum():
            return could_be_formula(node)
    return False


def is_line(node: Expression) -> bool:
    """With rational coefficients, whose sizes add up to at most 100."""
    try:
        terms = expand(node)
    except Malformed:
        return False
    shapes = {shape for monomial, _ in terms for _, shape in monomial.shapes}
    rationals = [number for _, number in terms if isinstance(number, Fraction)]
    is_rational = len(rationals) == len(terms.numbers)
    return shapes <= {Power(1)} and is_rational and sum(map(abs, rationals)) <= MOST_IN_A_LINE


def rational_value(node: Expression) -> Fraction | None:
    value = None if free_points(node) else as_constant(with_formulas(node))
    return None if isinstance(value, Interval) else value


def formula_terms(node: Expression) -> Terms:
    need(could_be_formula(node), "a formula has an unknown, an integral or two points")
    curve = curve_of(node)
    need(is_defined_throughout(curve), "a formula is not shown to be defined and bounded on [0, 1]")
    points = free_points(node)
    return curve_terms(curve, *points) if points else constant_terms(constant_value(curve))


def curve_of(node: Expression) -> Curve:
    """The node's one point is the curve's variable."""
    match node:
        case Literal(value) | Parameter(_, value):
            return polynomial_curve(value)
        case Known(written):
            return curve_of(written)
        case Variable():
            return polynomial_curve(ZERO, ONE)
        case Sum(summands):
            return curve_sum(map(curve_of, summands))
        case Negation(a):
            return curve_negative(curve_of(a))
        case Product(a, b):
            return curve_product([curve_of(a), curve_of(b)])
        case Quotient(a, b):
            return curve_product([curve_of(a), curve_power(curve_of(b), -ONE)])
        case Raised(base, exponent):
            k = rational_value(exponent)
            if k is None:
                return curve_of(Exp(Product(exponent, Log(base))))
            if abs(k) > MOST_POWER:
                raise PastLimit("a power passes 10,000")
            return curve_power(curve_of(base), k)
        case Root(a):
            return curve_power(curve_of(a), HALF)
        case Exp(a):
            return Curve(Kind.EXP, (curve_of(a),))
        case Log(a):
            return Curve(Kind.LOG, (curve_of(a),))
        case Sin(a):
            return Curve(Kind.SINE, (curve_of(a),))
        case Cos(a):
            return curve_cosine(curve_of(a))
        case Pi():
            return PI_CURVE
        case Extremum(is_minimum, options) if is_minimum:
            negatives = tuple(curve_negative(curve_of(option)) for option in options)
            return curve_negative(Curve(Kind.GREATEST, negatives))
        case Extremum(_, options):
            return Curve(Kind.GREATEST, tuple(map(curve_of, options)))
    raise Malformed("a formula has an unknown or an integral")
