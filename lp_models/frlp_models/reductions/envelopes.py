"""An infimum is at least c just if each of its values is. A supremum is the mirror image.

So in a constraint its variable becomes one more point. Inside an integral or the objective no point
can be added, and it becomes an auxiliary unknown that is at most each value.
"""

from dataclasses import replace

from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.reach import check_limits
from frlp_models.algebra.written_back import place_tree
from frlp_models.base.errors import InputError
from frlp_models.base.names import symbol_text
from frlp_models.reductions.draft import Draft
from frlp_models.reductions.places import CONCAVE, CONVEX, Place
from frlp_models.reductions.ranges import range_of
from frlp_models.reductions.rewriter import Rewriter
from frlp_models.reductions.steps import Step
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

_ZERO, _ONE = Argument.constant(0), Argument.constant(1)
_Term = nodes.Infimum | nodes.Supremum


class Envelope:
    def accepts(self, term: Tree) -> bool:
        return isinstance(term, _Term)

    def apply(self, term: Tree, place: Place, rewriter: Rewriter) -> Tree:
        assert isinstance(term, _Term)
        bend = CONCAVE if isinstance(term, nodes.Infimum) else CONVEX
        place.check_allows(bend, term)
        place = replace(place, scope=place.scope.inside(term))
        lo, hi = place.scope.limits(term)
        if not place.implies(lo, hi):
            raise InputError(
                f"{expression_text(term)} needs its lower limit to be at most its upper one: "
                "add that to `where`"
            )
        check_limits(term, place.scope, place.conditions)  # a new point would just stop at the end
        if lo == hi or term.variable not in trees.free_points(term.body):
            value = _at(term, lo, place)
            rewriter.draft.steps.append(Step(value, term, "it has no other value"))
            return rewriter.within(value, place)
        if rewriter.may_add_point(place):
            return _by_new_point(term, lo, hi, place, rewriter)
        return _by_auxiliary(term, bend, lo, hi, place, rewriter.draft)


def _by_new_point(
    term: _Term, lo: Argument, hi: Argument, place: Place, rewriter: Rewriter
) -> Tree:
    point = rewriter.new_point(term.variable, own_variable=term.variable)
    scope = place.scope.with_points({point: place.scope.domain_of(term.variable)})
    place = replace(place, scope=scope)
    rewriter.confine(point, lo, hi, scope)
    value = _at(term, Argument(point), place)
    reason = f"its constraint is required for every {symbol_text(point)} between the limits"
    rewriter.draft.steps.append(Step(value, term, reason))
    return rewriter.within(value, place.between(point, lo, hi))


def _by_auxiliary(
    term: _Term, bend: int, lo: Argument, hi: Argument, place: Place, draft: Draft
) -> Tree:
    if earlier := draft.earlier_auxiliary(term, place):
        return earlier.tree
    noun, side = ("least", "at most") if bend == CONCAVE else ("greatest", "at least")
    values, variable = range_of(term.body, draft.unknowns, place.scope), Argument(term.variable)
    moving_end = hi if lo == _ZERO else lo if hi == _ONE else _ZERO
    is_one_point = moving_end.is_plain and not moving_end.is_constant
    if not is_one_point or moving_end.point in trees.free_points(term.body):
        reason = f"it need only be {side} each value between the limits"
        auxiliary = draft.add_auxiliary(noun, term, bend, values, place, reason)
        between_limits = (lo, variable), (variable, hi)
        draft.add_definition(auxiliary.definition(term.body, more=between_limits))
        return auxiliary.tree
    # An infimum only falls as its range grows. Declaring that spares the definition a point.
    grows = (moving_end == hi) != moving_end.is_mirrored
    direction = "nonincreasing" if grows == (bend == CONCAVE) else "nondecreasing"
    along = symbol_text(moving_end.point)
    reason = f"it is {direction} in {along}, and need only be {side} the value at that limit"
    monotone = {moving_end.point: direction}
    auxiliary = draft.add_auxiliary(noun, term, bend, values, place, reason, monotone)
    draft.add_definition(auxiliary.definition(_at(term, moving_end, place)))
    return auxiliary.tree


def _at(term: _Term, share: Argument, place: Place) -> Tree:
    value = place_tree(share, place.scope.domain_of(term.variable), place.scope)
    return trees.with_points(term.body, {term.variable: value})
