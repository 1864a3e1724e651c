"""The convex and concave functions whose tangents are known.

The tangent of f at x is f(x) + f′(x)·(u − x). Each function names x by a number s of its own
choice, in which that line has no pole and is simple to write.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum
from fractions import Fraction

from frlp_models.algebra.formulas.ranges import Range
from frlp_models.reductions.places import CONCAVE, CONVEX
from frlp_models.syntax import nodes
from frlp_models.syntax.nodes import Tree

_ZERO, _ONE, _HALF = Fraction(0), Fraction(1), Fraction(1, 2)


class Operands(Enum):
    """Those for which a curve is defined, and keeps its bend."""

    ANY = "any"
    NOT_NEGATIVE = "not negative"
    POSITIVE = "positive"


@dataclass(frozen=True)
class Curve:
    noun: str  # for an auxiliary
    bend: int
    operands: Operands
    values: Callable[[Range], Range]  # from a range of u
    touching: Callable[[Range], Range]  # likewise, the values of s whose tangents can touch
    tangent: Callable[[Tree, Tree], Tree]  # at s, as a line in u
    factor: Callable[[Tree], Tree] | None = None  # The tangent is times this, to be finite at 0.
    takes_negative_s: bool = True
    exponent: Fraction | None = None  # if it is a power


def _exp_tangent(s: Tree, u: Tree) -> Tree:
    """eᵘ ≥ eˢ·(u + 1 − s), with equality where s = u."""
    return nodes.Product(nodes.Exp(s), nodes.Sum((u, _ONE, nodes.Negation(s))))


def _log_tangent(s: Tree, u: Tree) -> Tree:
    """log u ≤ e⁻ˢ·u + s − 1, with equality where s = log u."""
    return nodes.Sum((nodes.Product(nodes.Exp(nodes.Negation(s)), u), s, nodes.Negation(_ONE)))


def _entropy_tangent(s: Tree, u: Tree) -> Tree:
    """u·log u ≥ (1 + s)·u − eˢ, with equality where s = log u."""
    return nodes.Difference(nodes.Product(nodes.Sum((_ONE, s)), u), nodes.Exp(s))


def _entropy_values(u: Range) -> Range:
    """u·log u is least at 1/e. It is positive only beyond 1, where it rises."""
    top = Range(u.hi, u.hi)
    return Range(-Range.at(-1).exp().hi, max(_ZERO, top.times(top.log()).hi))


def _itself(u: Range) -> Range:
    return u


EXP = Curve("exponential", CONVEX, Operands.ANY, Range.exp, _itself, _exp_tangent)
LOG = Curve("logarithm", CONCAVE, Operands.POSITIVE, Range.log, Range.log, _log_tangent)
ENTROPY = Curve(
    "entropy", CONVEX, Operands.NOT_NEGATIVE, _entropy_values, Range.log, _entropy_tangent
)


def power_curve(k: Fraction) -> Curve:
    """k is neither 0 nor 1."""

    def values(u: Range) -> Range:
        return u.raised(k)

    def reciprocals(u: Range) -> Range:
        return u.raised(-_ONE)

    def above_one(s: Tree, u: Tree) -> Tree:  # it touches where s = u
        return nodes.Difference(nodes.Product(_monomial(k, s, k - 1), u), _monomial(k - 1, s, k))

    def below_zero(s: Tree, u: Tree) -> Tree:  # it touches where s = 1/u
        return nodes.Difference(_monomial(1 - k, s, -k), nodes.Product(_monomial(-k, s, 1 - k), u))

    def root(s: Tree, u: Tree) -> Tree:  # it touches where s = uᵏ
        return nodes.Sum((u, _monomial(1 / k - 1, s, 1 / k)))

    def root_factor(s: Tree) -> Tree:
        return _monomial(1 / k, s, 1 / k - 1)

    noun = {-_ONE: "inverse", _HALF: "root", 2 * _ONE: "square"}.get(k, "power")
    if k < 0:
        curve = Curve(noun, CONVEX, Operands.POSITIVE, values, reciprocals, below_zero)
    elif k < 1:
        curve = Curve(noun, CONCAVE, Operands.NOT_NEGATIVE, values, values, root, root_factor)
    elif k % 2:
        curve = Curve(noun, CONVEX, Operands.NOT_NEGATIVE, values, _itself, above_one)
    else:
        curve = Curve(noun, CONVEX, Operands.ANY, values, _itself, above_one)
    return replace(curve, exponent=k, takes_negative_s=curve.operands is Operands.ANY)


def _monomial(multiple: Fraction, s: Tree, exponent: Fraction) -> Tree:
    """Written without a factor 1 or an exponent 1."""
    power = s if exponent == 1 else nodes.Power(s, exponent)
    return power if multiple == 1 else nodes.Product(multiple, power)
