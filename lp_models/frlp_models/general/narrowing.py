"""An enclosed constraint has only rational conditions. So p ≥ 1/e becomes an end of p's domain."""

from dataclasses import replace

from frlp_models.algebra import constants
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree


def narrowed(lemma: LinearLemma, constraint: Constraint) -> Constraint:
    """The same claim. A point with such a condition has all its constant ones in its domain."""
    rational = lemma.with_rational_conditions(constraint).where
    irrational = (side for pair in constraint.where if pair not in rational for side in pair)
    domains = {
        x.name: constraint.domain_of(x.name) for x in irrational if isinstance(x, nodes.Point)
    }

    def is_below(a: Tree, b: Tree) -> bool | None:
        sign = constants.sign(lemma.scope.constant(nodes.Difference(b, a), "a side of `where`"))
        return None if sign is None else sign > 0

    kept = []
    for pair in constraint.where:
        match pair:
            case (end, nodes.Point(p)) if p in domains and not trees.free_points(end):
                if binds := is_below(domains[p].lo, end):
                    domains[p] = replace(domains[p], lo=end)
            case (nodes.Point(p), end) if p in domains and not trees.free_points(end):
                if binds := is_below(end, domains[p].hi):
                    domains[p] = replace(domains[p], hi=end)
            case _:
                binds = None
        if binds is None:
            kept.append(pair)
    return replace(constraint, where=tuple(kept)).with_domains(domains) if domains else constraint
