"""Going through one constraint from the top, and handing each term to the reduction that takes it.

The walk keeps track of each term's `Place`, since a curved term is linear only on one side.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol

from frlp_models.algebra import domain
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.expansion import Scope
from frlp_models.algebra.signs import factor_sign
from frlp_models.base.errors import InputError, naming
from frlp_models.base.exact import quoted
from frlp_models.reductions.auxiliaries import where_trees
from frlp_models.reductions.draft import Draft
from frlp_models.reductions.half_lines import IntervalArithmetic, meets_half_line
from frlp_models.reductions.places import Place
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.products import lone_scalar
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Tree

_SIGN_OF_LEFT_SIDE = {">=": 1, "<=": -1, "==": None}


class Reduction(Protocol):
    """Replaces one kind of term that is not linear, and keeps the lemma's optimum."""

    def accepts(self, term: Tree) -> bool:
        """Whether the term is of its kind."""

    def apply(self, term: Tree, place: Place, rewriter: "Rewriter") -> Tree:
        """What stands for the term. It adds a `Step` to the draft, whose `invert` leads back."""


class Rewriter:
    def __init__(
        self,
        draft: Draft,
        reductions: Sequence[Reduction],
        constraint: Constraint,
        is_objective: bool = False,
    ) -> None:
        self.draft = draft
        self._reductions = reductions
        self._constraint = constraint
        self._is_objective = is_objective
        self._new_points: list[str] = []
        self._new_conditions: list[tuple[Tree, Tree]] = []
        self._new_domains: dict[str, Domain] = {}

    def rewritten(self) -> Constraint:
        constraint = self._constraint
        if not self._is_curved(constraint.slack):
            return constraint
        with naming(f"in {quoted(constraint.name)}"):
            rational = self.draft.unknowns.with_rational_conditions(constraint)
            conditions = tuple(self.draft.unknowns.conditions(rational))
            if not domain.has_interior(conditions):
                return constraint  # to be refused later
            scope = self.draft.unknowns.scope_of(constraint)
            place = Place(_SIGN_OF_LEFT_SIDE[constraint.relation], conditions, scope)
            left = self.within(constraint.left, place)
            right = self.within(constraint.right, place.times(-1))
        where = constraint.where + tuple(dict.fromkeys(self._new_conditions))
        changed = replace(constraint, left=left, right=right, where=where)
        return changed.with_domains(self._new_domains)

    def within(self, tree: Tree, place: Place) -> Tree:
        if not self._is_curved(tree):
            return tree
        for reduction in self._reductions:
            if reduction.accepts(tree):
                return reduction.apply(tree, place, self)
        match tree:
            case nodes.Sum(terms):
                return nodes.Sum(tuple(self.within(term, place) for term in terms))
            case nodes.Negation(a):
                return nodes.Negation(self.within(a, place.times(-1)))
            case nodes.Difference(a, b):
                return nodes.Difference(self.within(a, place), self.within(b, place.times(-1)))
            case nodes.Product(a, b):
                return nodes.Product(self.factor(a, b, place), self.factor(b, a, place))
            case nodes.Quotient(a, b):
                return nodes.Quotient(self.factor(a, b, place), b)
            case nodes.Integral(body=body):
                return replace(tree, body=self.within(body, place.in_integral(tree)))
        return tree  # to be refused later

    def may_add_point(self, place: Place) -> bool:
        """Whether "for all values of a new point" can be said here, by the constraint itself."""
        return not self._is_objective and not place.variables

    def new_point(self, wanted: str, own_variable: str | None = None) -> str:
        """A name that nothing else in the constraint has. A variable may keep its own."""
        nodes_within = trees.walk(self._constraint.slack)
        variables = [node.variable for node in nodes_within if isinstance(node, nodes.Binder)]
        if own_variable is not None:
            variables.remove(own_variable)
        points = *self._constraint.points, *self._new_points
        name = trees.fresh_name(wanted, {*self.draft.unknowns.names, *points, *variables})
        self._new_points.append(name)
        return name

    def confine(self, point: str, lo: Argument, hi: Argument, scope: Scope) -> None:
        """Keep a new point between these limits, in the domain that the scope gives it."""
        self._new_domains[point] = scope.domain_of(point)
        self._new_conditions += where_trees(((lo, Argument(point)), (Argument(point), hi)), scope)

    def is_whole_objective(self, term: Tree) -> bool:
        return self._is_objective and term is self._constraint.left

    def factor(self, tree: Tree, other: Tree, place: Place) -> Tree:
        """One side of a product, or a dividend. A divisor has the sign of its reciprocal."""
        if not self._is_curved(tree) or (trees.has_unknown(other) and not lone_scalar(other)):
            return tree
        try:
            sign = self.sign_of(other, place)
        except InputError:
            return tree
        return self.within(tree, place.times(sign))

    def sign_of(self, factor: Tree, place: Place) -> int | None:
        """A scalar in it has only its declared bounds to go by."""
        if trees.has_unknown(factor) or meets_half_line(factor, place.scope):
            return IntervalArithmetic(self.draft.unknowns, place.scope).sign(factor)
        return factor_sign(factor, place.scope, place.conditions)

    def _is_curved(self, tree: Tree) -> bool:
        """Whether it holds a term that some reduction takes."""
        return any(r.accepts(node) for node in trees.walk(tree) for r in self._reductions)
