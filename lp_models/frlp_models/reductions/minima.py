"""A minimum inside an integral becomes an auxiliary function that is at most each option.

A maximum is the mirror image. Outside an integral, the linear lemma takes either by cases, unless
it holds the multiplier: each slack must be linear in that.
"""

from fractions import Fraction
from itertools import count

from frlp_models.base.errors import InputError
from frlp_models.reductions.draft import Draft
from frlp_models.reductions.half_lines import meets_half_line
from frlp_models.reductions.places import Place
from frlp_models.reductions.ranges import range_of
from frlp_models.reductions.rewriter import Rewriter
from frlp_models.reductions.rules.pieces import bend_of
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.rewrites import Options, Rule
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree


class MinimumInIntegral:
    def accepts(self, term: Tree) -> bool:
        return isinstance(term, nodes.Extreme)

    def reduce(self, term: Tree, place: Place, rewriter: Rewriter) -> None:
        """One that is not linear in its place is left for the linear lemma to refuse."""
        assert isinstance(term, nodes.Extreme)
        has_multiplier = rewriter.draft.holds_multiplier(term)
        if not place.variables and not has_multiplier:
            rewriter.within_each_child(term, place)
        elif place.allows(bend_of(term)) and (
            has_multiplier or not _is_taken_as_it_is(term, place)
        ):
            rewriter.apply(_by_auxiliary(term, place, rewriter.draft), place)


def _by_auxiliary(term: nodes.Extreme, place: Place, draft: Draft) -> Rule:
    if earlier := draft.earlier_auxiliary(term, place):
        return earlier
    values = range_of(term, place.unknowns, place.scope)
    values = draft.range_for(term, values, bend_of(term), place)
    lo, hi = draft.as_bounds(values)
    noun, own_bound = ("least", hi) if isinstance(term, nodes.Minimum) else ("greatest", lo)
    numbers = count(1)
    titles = (
        None if option == own_bound else f"{{}}, option {next(numbers)}"  # the bound states it
        for option in term.options
    )
    return Options(draft.new_auxiliary(noun, term, values, place, titles))


def _is_taken_as_it_is(term: nodes.Extreme, place: Place) -> bool:
    """As one option up to some point and then the other, or as a known formula."""
    if meets_half_line(term, place.scope):
        if trees.is_known_in_one_point(term):
            return True
        # Beyond a cutoff, options are followed only if they are constant, and only for functions.
        ranges = (range_of(option, place.unknowns, place.scope) for option in term.options)
        if place.runs_to_inf or not all(values.is_bounded for values in ranges):
            return False
    alone: Tree = term
    for variable in reversed(place.variables):
        domain = place.scope.domain_of(variable)
        alone = nodes.Integral(variable, domain.lo, domain.hi, alone)
    relation = ">=" if isinstance(term, nodes.Minimum) else "<="
    constraint = Constraint("alone", alone, relation, Fraction(0))
    try:
        place.unknowns.slack(constraint.with_domains(place.scope.point_domains))
    except InputError:
        return False
    return True
