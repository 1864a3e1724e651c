"""An infimum is at least c just if each of its values is. A supremum is the mirror image.

So in a constraint its variable becomes one more point. Inside an integral or the objective no point
can be added, and it becomes an auxiliary unknown that is at most each value.
"""

from dataclasses import dataclass, replace

from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.coefficients import Power
from frlp_models.algebra.written_back import place_tree
from frlp_models.base import limits
from frlp_models.base.errors import NotLinear
from frlp_models.reductions.draft import Draft, where_trees
from frlp_models.reductions.half_lines import meets_half_line
from frlp_models.reductions.places import CONCAVE, Place
from frlp_models.reductions.ranges import range_of
from frlp_models.reductions.rewriter import Rewriter
from frlp_models.reductions.rules.envelopes import Envelope, envelope_at
from frlp_models.statement.rewrites import Auxiliary, Limit, Offset, OneValue, Rule, Values
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree


@dataclass(frozen=True)
class InfimumOrSupremum:
    takes_offsets: bool = True

    def accepts(self, term: Tree) -> bool:
        return isinstance(term, nodes.Infimum | nodes.Supremum)

    def reduce(self, term: Tree, place: Place, rewriter: Rewriter) -> None:
        envelope = envelope_at(term, place)
        if self.takes_offsets and (offset := _offset_for(envelope)):
            whole = rewriter.apply(offset, place)
            envelope = envelope_at(trees.children(whole)[1], place.below(whole, 1))
        place = envelope.place
        if envelope.has_one_value:
            value = rewriter.apply(OneValue(_tree_of(envelope.lo, envelope)), place)
            rewriter.within(value, place)
        elif place.allows_new_point:
            _by_new_point(envelope, rewriter)
        else:
            rewriter.apply(_by_auxiliary(envelope, rewriter.draft), place)


def _offset_for(envelope: Envelope) -> Offset | None:
    """An auxiliary with three arguments has too few knots to follow a curve.

    So if a known body has curved terms that lack the variable, they are kept out of it.
    """
    term, place, lo, hi = envelope
    is_cube = not place.allows_new_point and len(trees.free_points(term)) == limits.ARITY
    constant_limits = [limit for limit in (lo, hi) if limit.is_constant]
    if not is_cube or not constant_limits or envelope.has_one_value:
        return None
    if trees.has_unknown(term) or meets_half_line(term, place.scope):
        return None
    try:
        body = place.scope.form(term.body)
    except NotLinear:
        return None
    steady = (
        c for part in body.terms if term.variable not in part.points for c in part.coefficients
    )
    is_curved = any(c != Power(c.point, 1) for c in steady)
    return Offset(_tree_of(constant_limits[0], envelope)) if is_curved else None


def _by_new_point(envelope: Envelope, rewriter: Rewriter) -> None:
    term, place, lo, hi = envelope
    point = rewriter.new_point(term.variable, own_variable=term.variable)
    value = rewriter.apply(_values(envelope, point, None), place)
    place = replace(place, scope=place.scope.with_points({point: envelope.domain}))
    rewriter.within(value, place.between(point, lo, hi))


def _by_auxiliary(envelope: Envelope, draft: Draft) -> Rule:
    term, place, _, _ = envelope
    if earlier := draft.earlier_auxiliary(term, place):
        return earlier
    noun = "least" if envelope.bend == CONCAVE else "greatest"
    values = range_of(term.body, place.unknowns, place.scope)
    values = draft.range_for(term, values, envelope.bend, place)
    if (limit := envelope.moving_limit) is None:
        return _values(envelope, term.variable, draft.new_auxiliary(noun, term, values, place))
    # Its direction spares the definition a point.
    auxiliary = draft.new_auxiliary(noun, term, values, place, monotone_in=limit.point)
    return Limit(_tree_of(limit, envelope), auxiliary)


def _values(envelope: Envelope, point: str, auxiliary: Auxiliary | None) -> Values:
    scope = envelope.place.scope.with_points({point: envelope.domain})
    between_limits = (envelope.lo, Argument(point)), (Argument(point), envelope.hi)
    return Values(point, envelope.domain, where_trees(between_limits, scope), auxiliary)


def _tree_of(share: Argument, envelope: Envelope) -> Tree:
    return place_tree(share, envelope.domain, envelope.place.scope)
