"""The derivative of a known formula, as a tree that reads as one would write it by hand.

It is right wherever both it and the formula are defined. Where a root meets zero it divides by
zero, and so is refused like any formula that is not defined.
"""

from fractions import Fraction
from functools import reduce
from typing import NamedTuple, assert_never

from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree

_ONE = Fraction(1)


class NoSlope(Exception):
    """This part of the formula has a corner, or is no known formula."""

    def __init__(self, part: Tree) -> None:
        super().__init__("a formula has no derivative")
        self.part = part


class _Summand(NamedTuple):
    multiple: Fraction = _ONE
    factors: tuple[Tree, ...] = ()
    divisors: tuple[Tree, ...] = ()

    def times(self, other: "_Summand") -> "_Summand":
        factors, divisors = self.factors + other.factors, self.divisors + other.divisors
        return _Summand(self.multiple * other.multiple, factors, divisors)


_MINUS_ONE = _Summand(-_ONE)


def slope(tree: Tree, point: str) -> Tree:
    """The derivative in this point. Any other point is held fixed."""
    return _added(_slope(tree, point))


def _slope(tree: Tree, x: str) -> list[_Summand]:
    if x not in trees.free_points(tree):
        return []
    match tree:
        case Fraction() | nodes.Parameter() | nodes.Scalar() | nodes.Infinity() | nodes.Pi():
            return []
        case nodes.Point():
            return [_Summand()]
        case nodes.Sum(terms):
            return [summand for term in terms for summand in _slope(term, x)]
        case nodes.Negation(a):
            return [_MINUS_ONE.times(summand) for summand in _slope(a, x)]
        case nodes.Difference(a, b):
            return _slope(a, x) + _slope(nodes.Negation(b), x)
        case nodes.Product(a, b):
            return _chained(_slope(a, x), _factor(b)) + _chained(_slope(b, x), _factor(a))
        case nodes.Quotient(a, b):
            of_divisor = _MINUS_ONE.times(_factor(a)).times(_raised(b, Fraction(-2)))
            return _chained(_slope(a, x), _raised(b, -_ONE)) + _chained(_slope(b, x), of_divisor)
        case nodes.Power(a, k) if x in trees.free_points(k):
            return _chained(_slope(nodes.Product(k, nodes.Log(a)), x), _factor(tree))
        case nodes.Power(a, Fraction() as k):
            return _chained(_slope(a, x), _Summand(k).times(_raised(a, k - 1)))
        case nodes.Power(a, k):
            lowered = nodes.Power(a, nodes.Difference(k, _ONE))
            return _chained(_slope(a, x), _factor(k).times(_factor(lowered)))
        case nodes.Exp(a):
            return _chained(_slope(a, x), _factor(tree))
        case nodes.Log(a):
            return _chained(_slope(a, x), _raised(a, -_ONE))
        case nodes.Sqrt(a):
            return _chained(_slope(a, x), _Summand(_ONE / 2, (), (tree,)))
        case nodes.Sin(a):
            return _chained(_slope(a, x), _factor(nodes.Cos(a)))
        case nodes.Cos(a):
            return _chained(_slope(a, x), _MINUS_ONE.times(_factor(nodes.Sin(a))))
        case nodes.Integral(y, lo, hi, body) if _is_running_integral(tree, x):
            at_lo, at_hi = (_factor(trees.substituted(body, {y: end})) for end in (lo, hi))
            return _chained(_slope(hi, x), at_hi) + _chained(_slope(lo, x), _MINUS_ONE.times(at_lo))
        case nodes.Minimum() | nodes.Maximum() | nodes.Call() | nodes.Derivative():
            raise NoSlope(tree)
        case nodes.Integral() | nodes.Infimum() | nodes.Supremum():
            raise NoSlope(tree)
        case nodes.Total(m, lo, hi, body) if x not in trees.free_points(nodes.Sum((lo, hi))):
            return [_factor(nodes.Total(m, lo, hi, slope(body, x)))]
        case nodes.Entry() | nodes.Total() | nodes.Binomial() | nodes.Factorial():
            raise NoSlope(tree)
    assert_never(tree)


def _is_running_integral(integral: nodes.Integral, x: str) -> bool:
    """Of a known formula, with x in its limits alone."""
    is_known = not trees.contains(integral, nodes.Unknown | nodes.Infinity)
    return is_known and x not in trees.free_points(integral.body)


def _chained(inner: list[_Summand], outer: _Summand) -> list[_Summand]:
    """Their product. A sum stays in brackets, and starts with a plus."""
    if not inner or not outer.multiple:
        return []
    if len(inner) == 1:
        (only,) = inner
        is_constant = not any(map(trees.free_points, outer.factors))
        return [outer.times(only) if is_constant else only.times(outer)]
    sign = _Summand(_ONE if inner[0].multiple > 0 else -_ONE)
    bracket = _added([sign.times(summand) for summand in inner])
    return [sign.times(_factor(bracket)).times(outer)]


def _factor(tree: Tree) -> _Summand:
    match tree:
        case Fraction():
            return _Summand(tree)
        case nodes.Negation(a):
            return _MINUS_ONE.times(_factor(a))
        case nodes.Product(a, b):
            return _factor(a).times(_factor(b))
    return _Summand(_ONE, (tree,))


def _raised(base: Tree, exponent: Fraction) -> _Summand:
    if exponent == 0:
        return _Summand()
    if isinstance(base, Fraction) and base and exponent.denominator == 1:
        return _Summand(base ** int(exponent))
    power = base if abs(exponent) == 1 else nodes.Power(base, abs(exponent))
    return _Summand(_ONE, (power,)) if exponent > 0 else _Summand(_ONE, (), (power,))


def _added(summands: list[_Summand]) -> Tree:
    terms = tuple(map(_written, summands)) or (Fraction(0),)
    return terms[0] if len(terms) == 1 else nodes.Sum(terms)


def _written(summand: _Summand) -> Tree:
    multiple, factors, divisors = summand
    if multiple < 0:
        return nodes.Negation(_written(_MINUS_ONE.times(summand)))
    if not factors and not divisors:
        return multiple
    above, below = map(Fraction, multiple.as_integer_ratio())
    dividend, divisor = _multiplied(above, factors), _multiplied(below, divisors)
    return dividend if divisor == 1 else nodes.Quotient(dividend, divisor)


def _multiplied(number: Fraction, factors: tuple[Tree, ...]) -> Tree:
    parts = factors if factors and number == 1 else (number, *factors)
    return reduce(nodes.Product, parts)
