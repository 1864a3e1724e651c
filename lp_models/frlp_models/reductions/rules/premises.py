"""What is tested of a constraint before any sign or range is read off it.

Those hold only while each variable stays in its domain, and a call such as g(y) gives that domain.
"""

from contextlib import suppress

from frlp_models.algebra.reach import check_reach
from frlp_models.base.errors import NotLinear
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text


def check_premises(constraint: Constraint, unknowns: LinearLemma) -> None:
    for place in trees.arguments_and_limits(constraint.slack):
        check_is_plain(place)
    # A place such as 1/e has no share until it is enclosed, and is left to the outcome's check.
    # That sees every call: none hides in a place, and a rewrite drops nothing else with an unknown.
    with suppress(NotLinear):
        conditions = unknowns.conditions(constraint)
        check_reach(constraint.slack, unknowns.scope_of(constraint), conditions)


def check_is_plain(place: Tree) -> None:
    """Even a part that cancels counts: nobody would test it, and a call in it can give a domain."""
    points = set(trees.free_points(place))
    formulas = (n for n in trees.walk(place) if isinstance(n, nodes.Irrational | nodes.Extreme))
    if trees.has_unknown(place) or any(points & set(trees.free_points(f)) for f in formulas):
        raise NotLinear(
            f"{expression_text(place)} cannot be an argument, a limit or a side of `where`: "
            "beside a curved term, it may have no unknown and no formula in a point"
        )
