"""A convex function of an unknown is the supremum of its tangents, and a concave one the infimum.

Each tangent is linear in the unknown. The declared bounds say which tangents can touch, and those
are numbered by one new point. Any further tangent does no harm, so ranges round outward.
"""

from fractions import Fraction
from math import inf
from typing import NamedTuple

from frlp_models.algebra.formulas.ranges import Range
from frlp_models.base import limits
from frlp_models.base.errors import InputError, NotLinear, naming
from frlp_models.base.names import symbol_text
from frlp_models.reductions.places import CONCAVE, Place
from frlp_models.reductions.ranges import range_of, range_with_signs
from frlp_models.reductions.rules.curves import ENTROPY, EXP, LOG, Curve, Operands, power_curve
from frlp_models.reductions.rules.pieces import Pieces
from frlp_models.statement.rewrites import Tangents
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import UNIT, Domain
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

_HALF_LINE = Domain(Fraction(0), nodes.Infinity())


class MissingBound(NotLinear):
    """With other declared bounds, the term would have tangents."""


class Applied(NamedTuple):
    """A curve, at an operand that is linear."""

    curve: Curve
    u: Tree


def applied_curve(term: Tree, place: Place) -> Applied:
    """The term is bare, as `regrouping` leaves it."""
    curve, u = _curve_and_operand(term, place)
    if not trees.has_unknown(u):
        raise InputError(f"{expression_text(term)} is no curve of an unknown")
    with naming(f"{expression_text(term)} has tangents only if its operand is linear"):
        place.scope.form(u)
    return Applied(curve, u)


def _curve_and_operand(term: Tree, place: Place) -> tuple[Curve, Tree]:
    match term:
        case nodes.Exp(u):
            return EXP, u
        case nodes.Log(u):
            return LOG, u
        case nodes.Product(u, nodes.Log(v)) if u == v:
            return ENTROPY, u
        case nodes.Product(u, v) if u == v:
            return power_curve(Fraction(2)), u
        case nodes.Quotient(_, nodes.Sqrt(u)):
            return power_curve(Fraction(-1, 2)), u
        case nodes.Quotient(_, nodes.Power(u, _) as power) if (k := _exponent(power, place)) > 0:
            return power_curve(-k), u
        case nodes.Quotient(_, u):
            return power_curve(Fraction(-1)), u
        case nodes.Sqrt(u):
            return power_curve(Fraction(1, 2)), u
        case nodes.Power(u, _) if trees.has_unknown(u):
            return power_curve(_exponent(term, place)), u
        case nodes.Power(base, u) if trees.has_unknown(u):
            if not range_of(base, place.unknowns, place.scope).lo > 0:
                raise NotLinear(f"the base of {expression_text(term)} is not shown to be positive")
            return EXP, nodes.Product(nodes.Log(base), u)
    raise InputError(f"{expression_text(term)} is no curve of an unknown")


def _exponent(term: nodes.Power, place: Place) -> Fraction:
    _, k = trees.children(term)
    # The sketch would cut an endless integral short.
    is_constant = not trees.free_points(k) and not trees.contains(k, nodes.Unknown | nodes.Infinity)
    power = place.unknowns.scope.form(k).as_fraction() if is_constant else None
    if power is None or power in (0, 1) or abs(power) > limits.DEGREE:
        raise NotLinear(
            f"{expression_text(term)} is not linear: the power of an unknown may be a rational "
            f"number from -{limits.DEGREE} to {limits.DEGREE}, other than 0 and 1"
        )
    return power


def operand_range(term: Tree, applied: Applied, place: Place) -> Range:
    """It lies where the curve has its bend."""
    curve, u = applied
    ends = range_of(u, place.unknowns, place.scope)
    # A range that will do stays as it is, since files of versions 1 and 2 are traced by it.
    if not _suits(curve.operands, ends):
        ends = range_with_signs(u, place.unknowns, place.scope)

    def need(holds: bool, where: str) -> None:
        if not holds:
            raise MissingBound(
                f"{expression_text(term)} is linear only through its tangents, and for those the "
                f"declared bounds must keep {expression_text(u)} {where}"
            )

    need(ends.lo <= ends.hi, "within a range that is not empty")
    is_strict = curve.operands is Operands.POSITIVE
    need(
        _suits(curve.operands, ends),
        "above a positive number" if is_strict else "from going below 0",
    )
    need(ends.is_bounded or curve.touching(ends).is_bounded, "within a finite range")
    return ends


def _suits(operands: Operands, ends: Range) -> bool:
    if operands is Operands.POSITIVE:
        return ends.lo > 0
    return operands is Operands.ANY or ends.lo >= 0


def pieces_of_tangents(term: Tree, place: Place, rule: Tangents) -> Pieces:
    curve, u = applied = applied_curve(term, place)
    ends, (start, end) = operand_range(term, applied, place), rule.range
    touching, least = curve.touching(ends), -inf if start is None else start
    if not (least <= touching.lo and touching.hi <= end):
        raise InputError(f"the tangents of {expression_text(term)} do not cover its range")
    if least < 0 and not curve.takes_negative_s:
        raise InputError(f"{expression_text(term)} has no tangent at a negative place")
    if curve.factor and not end > 0:
        raise InputError(f"{expression_text(term)} needs a tangent that is not upright")
    s = _sweep(start, end, nodes.Point(rule.point))
    return Pieces(
        curve.bend,
        (curve.tangent(s, u),),
        curve.values(ends),
        f"it need only lie {'below' if curve.bend == CONCAVE else 'above'} each tangent",
        {rule.point: _HALF_LINE if start is None else UNIT},
        for_each=f"the tangent at every {symbol_text(rule.point)}",
        factor=curve.factor(s) if curve.factor else None,
    )


def _sweep(start: Fraction | None, end: Fraction, point: Tree) -> Tree:
    if start is None:
        return nodes.Difference(end, point)
    rise = point if end - start == 1 else nodes.Product(end - start, point)
    return nodes.Sum((start, rise)) if start else rise
