"""A convex function of an unknown is the supremum of its tangents, and a concave one the infimum.

Each tangent is linear in the unknown. The declared bounds say which tangents can touch, and those
are numbered by one point of [0, 1]. Any further tangent does no harm, so ranges round outward.
"""

from fractions import Fraction
from typing import NamedTuple

from frlp_models.algebra.formulas.ranges import Range
from frlp_models.base import limits
from frlp_models.base.errors import InputError, NotLinear
from frlp_models.base.names import symbol_text
from frlp_models.reductions.places import CONCAVE, CONVEX, Place
from frlp_models.reductions.ranges import range_of, range_with_signs
from frlp_models.reductions.rules.pieces import Pieces
from frlp_models.statement.rewrites import Tangents
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import UNIT
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

_ONE, _TWO, _HALF = Fraction(1), Fraction(2), Fraction(1, 2)


class Curve(NamedTuple):
    """A power or the logarithm of u, where u stays in the domain of that function."""

    u: Tree
    power: Fraction | None  # None for the logarithm
    values: Range
    touching: Range  # the values of s at which a tangent can touch

    @property
    def is_root(self) -> bool:
        return self.power == _HALF

    @property
    def bend(self) -> int:
        return CONCAVE if self.power is None or self.is_root else CONVEX


def operand_of(term: Tree) -> Tree | None:
    """The u of a quotient by u, a power of u, √u or log u, if it has an unknown."""
    match term:
        case nodes.Quotient(_, u) | nodes.Power(u, _) | nodes.Sqrt(u) | nodes.Log(u):
            return u if trees.has_unknown(u) else None
    return None


def curve_at(term: Tree, place: Place) -> Curve:
    """A quotient has the dividend 1."""
    if (u := operand_of(term)) is None:
        raise InputError(f"{expression_text(term)} is no curve of an unknown")
    place.scope.form(u)  # which refuses one that is not linear
    ends, power = range_of(u, place.unknowns, place.scope), _exponent(term, place)
    # A range that will do stays as it is, since files of versions 1 and 2 are traced by it.
    if (power in (-1, None) and ends.lo <= 0) or (power and power % 2 and ends.lo < 0):
        ends = range_with_signs(u, place.unknowns, place.scope)

    def need(holds: bool, where: str) -> None:
        if not holds:
            raise NotLinear(
                f"{expression_text(term)} is linear only through its tangents, and for those the "
                f"declared bounds must keep {expression_text(u)} {where}"
            )

    need(ends.lo <= ends.hi, "within a range that is not empty")
    need(power not in (-1, None) or ends.lo > 0, "above a positive number")
    need(power == -1 or ends.is_bounded, "within a finite range")
    if power is None:
        return Curve(u, power, ends.log(), ends.log())
    need(power % 2 == 0 or ends.lo >= 0, "from going below 0")
    values = ends.raised(power)
    return Curve(u, power, values, ends if power > 1 else values)


def pieces_of_tangents(term: Tree, place: Place, rule: Tangents) -> Pieces:
    curve, (start, end) = curve_at(term, place), rule.range
    if not (start <= curve.touching.lo and curve.touching.hi <= end):
        raise InputError(f"the tangents of {expression_text(term)} do not cover its range")
    if curve.power is not None and curve.power > 1 and curve.power % 2 and start < 0:
        raise InputError(f"{expression_text(term)} is not above a tangent at a negative place")
    if curve.is_root and not end > 0:
        raise InputError(f"{expression_text(term)} needs a tangent that is not upright")
    s = _sweep(start, end, nodes.Point(rule.point))
    return Pieces(
        curve.bend,
        (_tangent(curve, s),),
        curve.values,
        f"it need only lie {'below' if curve.bend == CONCAVE else 'above'} each tangent",
        {rule.point: UNIT},
        for_each=f"the tangent at every {symbol_text(rule.point)}",
        factor=nodes.Product(_TWO, s) if curve.is_root else None,
    )


def _tangent(curve: Curve, s: Tree) -> Tree:
    u, k = curve.u, curve.power
    if k is None:  # log u ≤ u·e^(−s) + s − 1, with equality where s = log u
        return nodes.Sum((nodes.Product(nodes.Exp(nodes.Negation(s)), u), s, nodes.Negation(_ONE)))
    if k == -1:  # 1/u ≥ 2s − s²u, with equality where s = 1/u
        return nodes.Difference(nodes.Product(_TWO, s), nodes.Product(nodes.Power(s, _TWO), u))
    if curve.is_root:  # 2s·√u ≤ u + s², with equality where s = √u
        return nodes.Sum((u, nodes.Power(s, _TWO)))
    # u^k ≥ k·s^(k − 1)·u − (k − 1)·s^k, with equality where s = u
    slope = nodes.Product(k, s if k == 2 else nodes.Power(s, k - 1))
    drop = nodes.Power(s, k) if k == 2 else nodes.Product(k - 1, nodes.Power(s, k))
    return nodes.Difference(nodes.Product(slope, u), drop)


def _exponent(term: Tree, place: Place) -> Fraction | None:
    """None for a logarithm."""
    match term:
        case nodes.Quotient():
            return -_ONE
        case nodes.Sqrt():
            return _HALF
        case nodes.Power(_, k):
            is_endless = trees.contains(k, nodes.Infinity)  # the sketch would cut that short
            power = (
                None if is_endless else place.unknowns.scope.constant(k, "a power").as_fraction()
            )
            if power is None or power not in (-1, _HALF, *range(2, limits.DEGREE + 1)):
                raise NotLinear(
                    f"{expression_text(term)} is not linear: the power of an unknown may be -1, "
                    f"1/2, or a whole number from 2 to {limits.DEGREE}"
                )
            return power
    return None


def _sweep(start: Fraction, end: Fraction, point: Tree) -> Tree:
    rise = point if end - start == 1 else nodes.Product(end - start, point)
    return nodes.Sum((start, rise)) if start else rise
