"""Bounds that a proof by weights may use where the statement declares none.

An enclosed multiple of an unknown is never surely 0, so it needs a bound to lean on.
"""

from fractions import Fraction
from typing import NamedTuple

from frlp_certify.indexed.certificate import Unknown, Weights
from frlp_certify.indexed.families import Family
from frlp_certify.indexed.numbers import Number
from frlp_certify.indexed.values import Evaluator
from frlp_models.base.rationals import to_flint
from frlp_models.statement.lemma import Constraint
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree

Implied = dict[tuple[Unknown, int], Number]  # by the side: 1 for an upper bound, -1 for a lower


class BoundingRow(NamedTuple):
    unknown: nodes.Scalar | nodes.Entry
    side: int
    end: Tree


def as_bounding_row(constraint: Constraint) -> BoundingRow | None:
    """If it is an inequality between an unknown alone and something known."""
    side = {"<=": 1, ">=": -1}.get(constraint.relation)
    left, right = constraint.left, constraint.right
    if side and isinstance(left, nodes.Scalar | nodes.Entry) and not trees.has_unknown(right):
        return BoundingRow(left, side, right)
    if side and isinstance(right, nodes.Scalar | nodes.Entry) and not trees.has_unknown(left):
        return BoundingRow(right, -side, left)
    return None


def implied_bounds(known: Evaluator, weights: Weights, bound: Fraction | None) -> Implied:
    """Each holds at every feasible point that beats the bound. The rows have been checked."""
    implied: Implied = {}
    lemma = known.lemma
    if bound is not None and isinstance(lemma.objective, nodes.Scalar):
        implied[Unknown(lemma.objective.name), -lemma.sign] = to_flint(bound)
    for constraint in lemma.constraints:
        if row := as_bounding_row(constraint):
            family = Family(constraint, known)
            unknown, end = known.unknown(row.unknown), known.formula(row.end, family.indices)
            for indices in known.budget.in_time(weights.constraints.get(constraint.name, {})):
                place = family.row(indices)
                key, value = (unknown(place), row.side), end(place)
                if key not in implied or row.side * (implied[key] - value) > 0:
                    implied[key] = value
    return implied
