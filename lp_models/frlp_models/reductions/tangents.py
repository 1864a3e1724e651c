"""A quotient by u, a power of u, √u or log u gives way to its tangents, if u has an unknown."""

from dataclasses import replace
from fractions import Fraction

from frlp_models.reductions.draft import Draft
from frlp_models.reductions.places import CONVEX, Place
from frlp_models.reductions.ranges import range_of
from frlp_models.reductions.rewriter import Rewriter, place_of_factor
from frlp_models.reductions.rules.tangents import curve_at, operand_of
from frlp_models.statement.products import lone_scalar
from frlp_models.statement.rewrites import Rule, Tangents
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree

_ONE = Fraction(1)
_NOUNS = {None: "logarithm", -_ONE: "inverse", _ONE / 2: "root", 2 * _ONE: "square"}  # by the power


class CurvedTerm:
    def accepts(self, term: Tree) -> bool:
        return operand_of(term) is not None

    def reduce(self, term: Tree, place: Place, rewriter: Rewriter) -> None:
        if not isinstance(term, nodes.Quotient):
            rewriter.apply(_by_tangents(term, place, rewriter), place)
        elif _is_kept(term, place, rewriter.draft):
            if place.is_whole_objective:
                rewriter.within(term.dividend, place.below(term, 0))
            else:
                rewriter.within_factor(term, 0, place)
        else:
            product = nodes.Product(term.dividend, nodes.Quotient(_ONE, term.divisor))
            if inner := place_of_factor(product, 1, place):
                inner = replace(inner, path=place.path)  # the rewrite makes that product itself
                rewriter.apply(_by_tangents(product.right, inner, rewriter), inner)


def _by_tangents(term: Tree, place: Place, rewriter: Rewriter) -> Rule:
    draft, point, curve = rewriter.draft, rewriter.new_point("s"), curve_at(term, place)
    start, end = draft.as_bounds(curve.touching)
    assert start is not None and end is not None
    ends = start, _ONE if curve.is_root and end == 0 else end  # the root's tangent at 0 is upright
    if place.allows_new_point and not curve.is_root:
        return Tangents(point, ends, None)
    if earlier := draft.earlier_auxiliary(term, place):
        return earlier
    noun = _NOUNS.get(curve.power, "power")
    return Tangents(point, ends, draft.new_auxiliary(noun, term, curve.values, place))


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
    return is_on_its_side and range_of(term.divisor, place.unknowns, place.scope).lo > 0
