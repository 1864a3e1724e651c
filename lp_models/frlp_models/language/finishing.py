"""From what a model was told to the lemma as it is stated, and refusing a mistake at its line."""

from collections.abc import Container, Iterable
from dataclasses import dataclass, replace
from functools import partial

from frlp_models.algebra.domain import conditions_with, forced_points
from frlp_models.algebra.written_back import condition_trees, place_tree
from frlp_models.general.guards import without_idle_guards
from frlp_models.general.left_over import check_equalities
from frlp_models.general.routes import statement_of
from frlp_models.indexed.checks import check_indices
from frlp_models.indexed.linearity import is_indexed_lp
from frlp_models.language.contents import Contents
from frlp_models.reductions.half_lines import sketch_of
from frlp_models.statement.lemma import Constraint, Lemma
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import trees
from frlp_models.syntax.nodes import Tree


def finished(lemma: Lemma, contents: Contents) -> Lemma:
    """With its bound variables named apart, its pinned points put in, and no idle guard."""
    unknowns, indices = sketch_of(lemma), contents.indices

    def apart(tree: Tree, own_indices: Iterable[str] = ()) -> Tree:
        # A paper sums over j in one line and has "for all j" in the next, so j need not be renamed.
        taken = _Without(contents, indices.difference(own_indices))
        return trees.with_variables_apart(tree, taken)

    renamed = (c.with_sides(partial(apart, own_indices=c.ranges)) for c in lemma.constraints)
    constraints = tuple(_pinned(constraint, unknowns, lemma.is_indexed) for constraint in renamed)
    stated = replace(lemma, constraints=constraints, objective=apart(lemma.objective))
    return stated if lemma.is_indexed else without_idle_guards(stated)


def refuse_mistakes(alone: Lemma) -> None:
    """The lemma has just the constraint, or the objective, that the model is being given."""
    if is_indexed_lp(alone):
        check_indices(alone)
        return
    statement = statement_of(alone)
    if (alone.scalars or alone.sequences) and not alone.functions:  # none can be given to meet it
        check_equalities(statement)


def _pinned(constraint: Constraint, unknowns: LinearLemma, is_indexed: bool) -> Constraint:
    """With each point that `where` pins replaced by its value."""
    plain = constraint.with_plain_conditions() if is_indexed else constraint
    forced = forced_points(unknowns.conditions(unknowns.with_rational_conditions(plain)))
    scope = unknowns.scope_of(constraint)
    changes = {p: place_tree(share, scope.domain_of(p), scope) for p, share in forced.items()}
    pinned = constraint.with_sides(lambda side: trees.with_points(side, changes))
    # A value such as 1/2 − q must still be in the domain of the point that it replaces.
    within = (condition_trees(end, scope) for end in conditions_with([], forced))
    return replace(pinned, where=(*pinned.where, *within))


@dataclass(frozen=True)
class _Without:
    names: Container[str]
    left_out: Container[str]

    def __contains__(self, name: object) -> bool:
        return name in self.names and name not in self.left_out
