"""A convex or concave function of u gives way to its tangents, if u has an unknown."""

from dataclasses import dataclass, replace
from fractions import Fraction

from frlp_models.base.errors import NotLinear
from frlp_models.reductions.draft import Draft
from frlp_models.reductions.places import CONVEX, Place
from frlp_models.reductions.ranges import range_of
from frlp_models.reductions.rewriter import Rewriter, place_of_factor
from frlp_models.reductions.rules.curves import Curve
from frlp_models.reductions.rules.regrouping import regrouped, regrouped_product
from frlp_models.reductions.rules.tangents import (
    Applied,
    MissingBound,
    applied_curve,
    operand_range,
)
from frlp_models.statement.products import lone_scalar
from frlp_models.statement.rewrites import Rule, Tangents
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

_ONE = Fraction(1)


@dataclass(frozen=True)
class CurvedTerm:
    """Unless it takes every curve, it takes only 1/u, √u, log u and whole powers of u."""

    takes_every_curve: bool = False

    def accepts(self, term: Tree) -> bool:
        match term:
            case nodes.Quotient(_, u) | nodes.Power(u, _) | nodes.Sqrt(u) | nodes.Log(u) if (
                trees.has_unknown(u)
            ):
                return True
            case nodes.Exp(u) | nodes.Power(_, u):
                return self.takes_every_curve and trees.has_unknown(u)
        return self.takes_every_curve and regrouped_product(term) is not None

    def reduce(self, term: Tree, place: Place, rewriter: Rewriter) -> None:
        if not isinstance(term, nodes.Quotient):
            self._reduce_curve(term, place, rewriter)
        elif not _is_kept(term, place, rewriter.draft):
            product = nodes.Product(term.dividend, nodes.Quotient(_ONE, term.divisor))
            if place_of_factor(product, 1, place):
                self._reduce_curve(term, place, rewriter)
        elif place.is_whole_objective:
            rewriter.within(term.dividend, place.below(term, 0))
        else:
            rewriter.within_factor(term, 0, place)

    def _reduce_curve(self, term: Tree, place: Place, rewriter: Rewriter) -> None:
        bare, inner = regrouped(term).curve_and_place(place)
        inner = replace(inner, path=place.path)  # the rewrite regroups the term itself
        applied = applied_curve(bare, inner)
        if not self.takes_every_curve and not _is_basic(applied.curve):
            raise NotLinear(f"{expression_text(term)} is not linear")
        inner.check_allows(applied.curve.bend, bare)
        try:
            rule = _by_tangents(bare, applied, inner, rewriter)
        except MissingBound as fault:
            if not self.takes_every_curve:
                raise
            rewriter.set_aside(place, applied.u, str(fault))
        else:
            rewriter.apply(rule, inner)


def _is_basic(curve: Curve) -> bool:
    k = curve.exponent
    return k is None or k in (-1, _ONE / 2) or (k > 0 and k % 1 == 0)


def _by_tangents(term: Tree, applied: Applied, place: Place, rewriter: Rewriter) -> Rule:
    draft, point, curve = rewriter.draft, rewriter.new_point("s"), applied.curve
    operands = operand_range(term, applied, place)
    start, end = draft.as_bounds(curve.touching(operands))
    assert end is not None
    ends = start, _ONE if curve.factor and end == 0 else end  # a root's tangent at 0 is upright
    if place.allows_new_point and not curve.factor:
        return Tangents(point, ends, None)
    if earlier := draft.earlier_auxiliary(term, place):
        return earlier
    values = draft.range_for(term, curve.values(operands), curve.bend, place)
    return Tangents(point, ends, draft.new_auxiliary(curve.noun, term, values, place))


def _is_kept(term: nodes.Quotient, place: Place, draft: Draft) -> bool:
    """The whole objective, or a quotient by a scalar, stays one unless it has tangents."""
    may_stay = place.is_whole_objective or lone_scalar(term.divisor) is not None
    return may_stay and not _has_tangents(term, place, draft)


def _has_tangents(term: nodes.Quotient, place: Place, draft: Draft) -> bool:
    if trees.has_unknown(term.dividend) or trees.needs_cases(term.dividend):
        return False
    if draft.holds_multiplier(term.divisor):
        return False
    is_on_its_side = place.times(place.sign_of(term.dividend)).allows(CONVEX)
    base = term.divisor
    if isinstance(base, nodes.Power | nodes.Sqrt):
        base = trees.children(base)[0]
    return is_on_its_side and range_of(base, place.unknowns, place.scope).lo > 0
