"""Auxiliary unknowns, and the constraints that tie each to the term that it stands for.

A concave term, such as a minimum, may stand where a greater value only helps its constraint. There
it can be replaced by a new function m, with the constraint that m is at most the term. A solution
of the new lemma solves the old one, as the term is at least m. A solution of the old lemma solves
the new one, with m equal to the term. So the two have one optimum. A convex term is the mirror
image.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from frlp_models.algebra import domain
from frlp_models.algebra.domain import Condition
from frlp_models.algebra.expansion import Scope
from frlp_models.algebra.written_back import condition_trees
from frlp_models.base import limits
from frlp_models.base.errors import NotLinear
from frlp_models.base.names import symbol_text
from frlp_models.reductions.places import CONCAVE, Place
from frlp_models.reductions.ranges import Bounds
from frlp_models.statement.lemma import Constraint, FunctionSpec, ScalarSpec
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text


class Auxiliary(NamedTuple):
    spec: FunctionSpec | ScalarSpec
    points: tuple[str, ...]
    bend: int  # of its term
    conditions: tuple[Condition, ...]  # they hold wherever it is used
    scope: Scope  # of its term, and so of its definition

    @property
    def name(self) -> str:
        return self.spec.name

    @property
    def tree(self) -> Tree:
        arguments = tuple(map(nodes.Point, self.points))
        return nodes.Call(self.name, arguments) if arguments else nodes.Scalar(self.name)

    def declared_in(self, lemma: LinearLemma) -> LinearLemma:
        if isinstance(self.spec, FunctionSpec):
            return replace(lemma, functions=(*lemma.functions, self.spec))
        return replace(lemma, scalars=(*lemma.scalars, self.spec))

    def definition(
        self, other: Tree, factor: Tree | None = None, more: tuple[Condition, ...] = ()
    ) -> Constraint:
        """That it, times the factor, is on the safe side of the other expression."""
        left = self.tree if factor is None else nodes.Product(factor, self.tree)
        where = where_trees((*self.conditions, *more), self.scope)
        relation = "<=" if self.bend == CONCAVE else ">="
        definition = Constraint(f"definition of {self.name}", left, relation, other, where)
        return definition.with_domains(self.scope.point_domains)


def auxiliary_for(
    term: Tree, name: str, bend: int, bounds: Bounds, place: Place, monotone: Mapping[str, str]
) -> Auxiliary:
    """A new unknown at the points of the term. `monotone` gives its direction in some of them.

    The variable of an integral comes first among its arguments.
    """
    free = trees.free_points(term)
    points = tuple(dict.fromkeys([*(y for y in reversed(place.variables) if y in free), *free]))
    if len(points) > limits.ARITY:
        raise NotLinear(
            f"{expression_text(term)} needs an auxiliary function of "
            f"{', '.join(map(symbol_text, points))}, and a function has at most "
            f"{limits.ARITY} arguments"
        )
    # The constraint says nothing where that derivative fails, and would with the auxiliary.
    if _differentiated(term).intersection(points).difference(place.variables):
        raise NotLinear(
            f"{expression_text(term)} has a derivative at a point of the constraint, so no "
            "auxiliary function can stand for it: make the derivative an unknown of its own"
        )
    spec: FunctionSpec | ScalarSpec = ScalarSpec(name, bounds)
    if points:
        directions = tuple(map(monotone.get, points))
        no_slope = ((None, None),) * len(points)
        domains = tuple(map(place.scope.domain_of, points))
        spec = FunctionSpec(name, len(points), bounds, directions, no_slope, False, False, domains)
    # A direction carries a definition from one value of its point to others, so it needs them all.
    usable = set(points) - monotone.keys()
    conditions = tuple(c for c in place.conditions if domain.points_of([c]) <= usable)
    # On a cube, values left free beyond a diagonal would let a solver bend it between its rows.
    if len(points) > 2:
        conditions = ()
    return Auxiliary(spec, points, bend, conditions, place.scope)


def where_trees(conditions: tuple[Condition, ...], scope: Scope) -> tuple[tuple[Tree, Tree], ...]:
    """Without those that always hold."""
    needed = (pair for pair in dict.fromkeys(conditions) if not domain.holds_by_form(pair))
    return tuple(condition_trees(condition, scope) for condition in needed)


def _differentiated(term: Tree) -> set[str]:
    """The points at some of whose values the term may be undefined, for want of a derivative."""
    found = set[str]().union(*map(_differentiated, trees.children(term)))
    if isinstance(term, nodes.Derivative):
        found.update(trees.free_points(term.arguments[term.axis]))
    # Where the limits of an infimum meet, all that is left of it is the derivative at that place.
    if isinstance(term, nodes.Infimum | nodes.Supremum) and term.variable in found:
        found.update(trees.free_points(nodes.Sum((term.lo, term.hi))))
    return found
