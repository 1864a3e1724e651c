"""Telling a place such as 1/e in [0, 1], which only an approximation can take, from a bad one."""

from frlp_models.algebra.expansion import Scope
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import UNIT, Domain
from frlp_models.syntax.nodes import Tree


def is_irrational_place(place: Tree, domain: Domain, scope: Scope) -> bool:
    """Whether it has no rational share of the domain, though its points have rational factors."""
    if trees.contains(place, nodes.Infinity) or scope.share(place, domain) is not None:
        return False
    points = dict.fromkeys(trees.free_points(place), UNIT)
    return all(term.is_rational for term, _ in scope.with_points(points).form(place) if term.points)
