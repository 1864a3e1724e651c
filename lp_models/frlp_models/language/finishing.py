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
from frlp_models.indexed.sides import is_indexed_lp
from frlp_models.language.contents import Contents
from frlp_models.reductions.half_lines import sketch_of
from frlp_models.statement.lemma import Constraint, FunctionSpec, Lemma, Range, SequenceSpec
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import trees
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Tree


def finished(lemma: Lemma, contents: Contents) -> Lemma:
    """With its bound variables named apart, its pinned points put in, and no idle guard."""
    lemma = _with_constants_apart(lemma)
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


def _with_constants_apart(lemma: Lemma) -> Lemma:
    """No variable in a bound, a slope or a domain is named like a parameter or an unknown."""

    def apart(tree: Tree) -> Tree:
        return trees.with_variables_apart(tree, lemma.set_of_names)

    def ends(pair: Range) -> Range:
        lo, hi = (None if end is None else apart(end) for end in pair)
        return lo, hi

    def domain(old: Domain) -> Domain:
        return replace(old, lo=apart(old.lo), hi=apart(old.hi))

    def function(old: FunctionSpec) -> FunctionSpec:
        slopes, domains = tuple(map(ends, old.slope)), tuple(map(domain, old.domain))
        return replace(old, bounds=ends(old.bounds), slope=slopes, domain=domains)

    def sequence(old: SequenceSpec) -> SequenceSpec:
        return replace(old, bounds=ends(old.bounds), domain=tuple(map(domain, old.domain)))

    def constraint(old: Constraint) -> Constraint:
        return replace(old, domains=tuple((point, domain(each)) for point, each in old.domains))

    return replace(
        lemma,
        functions=tuple(map(function, lemma.functions)),
        scalars=tuple(replace(scalar, bounds=ends(scalar.bounds)) for scalar in lemma.scalars),
        sequences=tuple(map(sequence, lemma.sequences)),
        constraints=tuple(map(constraint, lemma.constraints)),
    )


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
