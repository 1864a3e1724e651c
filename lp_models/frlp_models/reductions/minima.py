"""A minimum inside an integral becomes an auxiliary function that is at most each option.

A maximum is the mirror image. Outside an integral, the linear lemma takes either by cases, unless
it holds the multiplier: each slack must be linear in that.
"""

from dataclasses import replace
from fractions import Fraction

from frlp_models.base.errors import InputError
from frlp_models.reductions.draft import Draft
from frlp_models.reductions.half_lines import meets_half_line
from frlp_models.reductions.places import CONCAVE, CONVEX, Place
from frlp_models.reductions.ranges import range_of
from frlp_models.reductions.rewriter import Rewriter
from frlp_models.statement.lemma import Constraint
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree


class MinimumInIntegral:
    def accepts(self, term: Tree) -> bool:
        return isinstance(term, nodes.Extreme)

    def apply(self, term: Tree, place: Place, rewriter: Rewriter) -> Tree:
        """One that is not linear in its place is left for the linear lemma to refuse."""
        assert isinstance(term, nodes.Extreme)
        draft = rewriter.draft
        has_multiplier = draft.holds_multiplier(term)
        if not place.variables and not has_multiplier:
            return type(term)(tuple(rewriter.within(option, place) for option in term.options))
        bend = CONCAVE if isinstance(term, nodes.Minimum) else CONVEX
        if not place.allows(bend) or (
            not has_multiplier and _is_taken_as_it_is(term, place, draft)
        ):
            return term
        if earlier := draft.earlier_auxiliary(term, place):
            return earlier.tree
        noun, side = ("least", "at most") if bend == CONCAVE else ("greatest", "at least")
        values = range_of(term, draft.unknowns, place.scope)
        reason = f"it need only be {side} each option"
        auxiliary = draft.add_auxiliary(noun, term, bend, values, place, reason)
        lo, hi = draft.as_bounds(values)
        own_bound = hi if bend == CONCAVE else lo  # an option that its bound states already
        options = (option for option in term.options if option != own_bound)
        for number, option in enumerate(options, 1):
            name = f"{auxiliary.name}, option {number}"
            draft.add_definition(replace(auxiliary.definition(option), name=name))
        return auxiliary.tree


def _is_taken_as_it_is(term: nodes.Extreme, place: Place, draft: Draft) -> bool:
    """As one option up to some point and then the other, or as a known formula."""
    if meets_half_line(term, place.scope):
        if trees.is_known_in_one_point(term):
            return True
        # Beyond a cutoff, options are followed only if they are constant, and only for functions.
        ranges = (range_of(option, draft.unknowns, place.scope) for option in term.options)
        if place.runs_to_inf or not all(values.is_bounded for values in ranges):
            return False
    alone: Tree = term
    for variable in reversed(place.variables):
        domain = place.scope.domain_of(variable)
        alone = nodes.Integral(variable, domain.lo, domain.hi, alone)
    relation = ">=" if isinstance(term, nodes.Minimum) else "<="
    constraint = Constraint("alone", alone, relation, Fraction(0))
    try:
        draft.unknowns.slack(constraint.with_domains(place.scope.point_domains))
    except InputError:
        return False
    return True
