"""Going through one constraint from the top, and handing each term to the reduction that takes it.

The walk keeps track of each term's `Place`, since a curved term is linear only on one side.
"""

from collections.abc import Sequence
from typing import Protocol

from frlp_models.base.errors import InputError, naming
from frlp_models.base.exact import quoted
from frlp_models.reductions.draft import Draft
from frlp_models.reductions.places import Place, sides_of
from frlp_models.reductions.rules.sites import address_of, with_node_at
from frlp_models.statement.products import lone_scalar
from frlp_models.statement.rewrites import Rewrite, Rule
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree


class Reduction(Protocol):
    """Chooses the rewrites for one kind of term that is not linear."""

    def accepts(self, term: Tree) -> bool:
        """Whether the term is of its kind."""

    def reduce(self, term: Tree, place: Place, rewriter: "Rewriter") -> None:
        """It hands each rule that it chooses to `rewriter.apply`."""


class Rewriter:
    def __init__(self, draft: Draft, reductions: Sequence[Reduction], name: str | None) -> None:
        """For the constraint of that name, or with None for the objective."""
        self.draft = draft
        self._reductions = reductions
        self._name = name
        self._title = "the objective" if name is None else quoted(name)
        self._constraint = draft.rewriting.constraints[name]
        self._new_points: list[str] = []

    def rewrite(self) -> None:
        constraint = self._constraint
        if not self._is_curved(constraint.slack):
            return
        with naming(f"in {self._title}"):
            # With no interior, it is refused later.
            if places := sides_of(constraint, self.draft.rewriting.unknowns, self._name is None):
                self.within(constraint.left, places[0])
                self.within(constraint.right, places[1])

    def within(self, tree: Tree, place: Place) -> None:
        """A term that this does not reach is refused later."""
        if not self._is_curved(tree):
            return
        if reduction := next((r for r in self._reductions if r.accepts(tree)), None):
            reduction.reduce(tree, place, self)
            return
        match tree:
            case nodes.Sum() | nodes.Negation() | nodes.Difference():
                self.within_each_child(tree, place)
            case nodes.Product():
                self.within_factor(tree, 0, place)
                self.within_factor(tree, 1, place)
            case nodes.Quotient():
                self.within_factor(tree, 0, place)
            case nodes.Integral(body=body):
                self.within(body, place.below(tree, 2))

    def within_each_child(self, tree: Tree, place: Place) -> None:
        for index, child in enumerate(trees.children(tree)):
            self.within(child, place.below(tree, index))

    def within_factor(self, tree: nodes.Product | nodes.Quotient, index: int, place: Place) -> None:
        """One side of a product, or a dividend."""
        factor = trees.children(tree)[index]
        if self._is_curved(factor) and (inner := place_of_factor(tree, index, place)):
            self.within(factor, inner)

    def apply(self, rule: Rule, place: Place) -> Tree:
        """To the term at this place. Gives what now stands for it."""
        rewriting = self.draft.rewriting
        address = address_of(place.path, rewriting.constraints[self._name])
        return rewriting.apply(Rewrite(self._name, address, rule))

    def set_aside(self, place: Place, stand_in: Tree, missing_bound: str) -> None:
        """The lemma will be refused. With a linear stand-in for this term, other faults show."""
        constraints = self.draft.rewriting.constraints
        constraints[self._name] = with_node_at(place.path, constraints[self._name], stand_in)
        self.draft.missing_bounds.append(f"in {self._title}: {missing_bound}")

    def new_point(self, wanted: str, own_variable: str | None = None) -> str:
        """A name that nothing else in the constraint has. A variable may keep its own."""
        nodes_within = trees.walk(self._constraint.slack)
        variables = [node.variable for node in nodes_within if isinstance(node, nodes.Binder)]
        if own_variable is not None:
            variables.remove(own_variable)
        points = *self._constraint.points, *self._new_points
        declared = self.draft.rewriting.unknowns.names
        name = trees.fresh_name(wanted, {*declared, *points, *variables})
        self._new_points.append(name)
        return name

    def _is_curved(self, tree: Tree) -> bool:
        """Whether it holds a term that some reduction takes."""
        return any(r.accepts(node) for node in trees.walk(tree) for r in self._reductions)


def place_of_factor(tree: nodes.Product | nodes.Quotient, index: int, place: Place) -> Place | None:
    """None if the other operand is one that no rewrite of this one would make up for."""
    other = trees.children(tree)[1 - index]
    if trees.has_unknown(other) and not lone_scalar(other):
        return None
    try:
        return place.below(tree, index)
    except InputError:
        return None
