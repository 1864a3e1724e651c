"""The places of a lemma: its arguments, its limits, and the sides of its conditions."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from frlp_models.algebra.expansion import Scope
from frlp_models.algebra.irrational_places import is_irrational_place
from frlp_models.base.errors import NotLinear, naming
from frlp_models.base.exact import quoted
from frlp_models.statement.lemma import Constraint, Lemma
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import UNIT, Domain
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text


class Misfit(NamedTuple):
    """A place that is at no rational share of the domain in which it is measured."""

    place: Tree
    domain: Domain
    scope: Scope
    function: str | None = None  # if it is an argument


def places_in(constraint: Constraint) -> Iterator[Tree]:
    yield from trees.arguments_and_limits(constraint.slack)
    for pair in constraint.where:
        yield from pair


def with_goal(lemma: Lemma) -> tuple[Constraint, ...]:
    return lemma.goal(Fraction(0)), *lemma.constraints


def check_constant_integrals(lemma: LinearLemma) -> None:
    """The format changes no variable inside a bound, an end of a domain or a constant place."""
    places = (x for constraint in with_goal(lemma) for x in places_in(constraint))
    for tree in *lemma.declared_bounds, *lemma.domain_ends, *places:
        if not trees.contains(tree, nodes.Integral) or trees.free_points(tree):
            continue
        for node, scope in lemma.scope.walk(tree):
            if isinstance(node, nodes.Integral) and scope.domain_of(node.variable) != UNIT:
                raise NotLinear(
                    f"an integral in a bound, an end or a place must be one on [0, 1], and "
                    f"{expression_text(node)} is not: substitute in it, or write its value"
                )


def has_misfit(lemma: LinearLemma) -> bool:
    places = [place for constraint in with_goal(lemma) for place in places_in(constraint)]
    if not trees.contains(nodes.Sum((*places, *lemma.domain_ends)), nodes.Irrational):
        return False
    return any(misfits(lemma, constraint) for constraint in with_goal(lemma))


def misfits(lemma: LinearLemma, constraint: Constraint) -> list[Misfit]:
    """The arguments come first, then the limits, and then the sides of conditions."""
    arguments, others = [], []
    outermost = lemma.scope_of(constraint)
    with naming(f"in {quoted(constraint.name)}"):
        for node, scope in outermost.walk(constraint.slack):
            if isinstance(node, nodes.Call | nodes.Derivative):
                for axis, place in enumerate(node.arguments):
                    domain = scope.domain_along(node.function, axis)
                    arguments.append(Misfit(place, domain, scope, node.function))
            elif isinstance(node, nodes.Binder):
                domain = scope.domain_of(node.variable)
                others += [Misfit(limit, domain, scope) for limit in (node.lo, node.hi)]
        for pair in constraint.where:
            if points := trees.free_points(nodes.Sum(pair)):
                others += [Misfit(side, outermost.domain_of(points[0]), outermost) for side in pair]
        candidates = *arguments, *others
        return [x for x in candidates if is_irrational_place(x.place, x.domain, x.scope)]
