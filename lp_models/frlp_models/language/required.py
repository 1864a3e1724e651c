"""Checking a constraint or an objective against what its model has declared."""

import dataclasses
from collections.abc import Sequence

from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.base.names import symbol_text
from frlp_models.language.conditions import (
    check_conditions_apply,
    check_indices_apply,
    with_conditions,
)
from frlp_models.language.contents import Contents
from frlp_models.language.domains import check_none_forgotten
from frlp_models.language.expression import Relation
from frlp_models.language.finishing import finished, refuse_mistakes
from frlp_models.reductions.half_lines import sketch_of
from frlp_models.statement.lemma import Constraint, Sense
from frlp_models.syntax import trees
from frlp_models.syntax.domains import UNIT
from frlp_models.syntax.nodes import Tree


def checked_constraint(
    contents: Contents, name: str, relation: Relation, conditions: Sequence[Relation]
) -> Constraint:
    """The constraint that `require` states. Raises `InputError` at a mistake."""
    assert relation._relation in (">=", "<=", "==")
    constraint = Constraint(name, relation._left, relation._relation, relation._right)
    constraint = with_conditions(constraint, conditions, contents.indices)
    for point in constraint.points:
        if point not in contents.points:
            raise InputError(f"the point {quoted(point)} is not declared in this model")
    points = contents.points
    check_none_forgotten(constraint, points, contents.functions)
    constraint = constraint.with_domains({p: points[p] or UNIT for p in constraint.points})
    ends = [end for _, domain in constraint.domains for end in domain.finite_ends]
    declared = contents.declarations_for([*constraint.sides, *ends])
    alone = dataclasses.replace(declared, constraints=(constraint,))
    check_indices_apply(constraint)
    unknowns = sketch_of(declared)
    plain = constraint.with_plain_conditions() if alone.is_indexed else constraint
    rational = unknowns.with_rational_conditions(plain)
    check_conditions_apply(rational, unknowns.conditions(rational))
    refuse_mistakes(finished(alone, contents))
    return constraint


def check_objective(contents: Contents, sense: Sense, tree: Tree) -> None:
    if free := contents.indices.intersection(trees.free_points(tree)):
        index = symbol_text(min(free))
        raise InputError(f"the objective has the free index {index}: sum over it, with total")
    alone = dataclasses.replace(contents.declarations_for([tree]), sense=sense, objective=tree)
    refuse_mistakes(finished(alone, contents))
