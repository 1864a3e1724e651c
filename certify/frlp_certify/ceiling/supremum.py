"""The most that a weighted sum of rows can be over all admissible unknowns, from both sides.

A proof rests on the overestimate. Only the underestimate can show that weights miss their claim.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from frlp_certify.ceiling.measures import Measure, PointMasses, WeightedSum
from frlp_certify.ceiling.shapes import shapeless, shapes_of
from frlp_models.algebra import constants
from frlp_models.base.budget import Budget
from frlp_models.base.names import symbol_text
from frlp_models.statement.statement import Statement

PARTS = 8  # of each cell, as docs/format.md promises to other checkers


class Infinite(NamedTuple):
    """The sum grows without end as this unknown goes towards an open bound."""

    unknown: str


def overestimate(statement: Statement, total: WeightedSum, budget: Budget) -> Fraction | Infinite:
    return _supremum(statement, total, lambda m: m.point_masses(PARTS, None, budget), budget)


def underestimate(statement: Statement, total: WeightedSum, budget: Budget) -> Fraction | Infinite:
    return _supremum(statement, total, lambda m: m.masses_at_cuts(PARTS, budget), budget)


def _supremum(
    statement: Statement,
    total: WeightedSum,
    masses_of: Callable[[Measure], PointMasses],
    budget: Budget,
) -> Fraction | Infinite:
    """Each unknown appears in one term only, so the terms are bounded one by one."""
    options = {}
    for scalar in statement.scalars:
        shape = shapeless(statement, scalar.bounds)
        options[scalar.name] = [shape.supremum([fmpq()], [total.scalars[scalar.name]])]
    for function in statement.functions:
        if function.name in total.measures:
            budget.check(f"bounding the ceiling over every {symbol_text(function.name)}")
            places, masses = masses_of(total.measures[function.name])
            shapes = shapes_of(statement, function)
            options[function.name] = [shape.supremum(places, masses) for shape in shapes]
    result = total.constant
    for name, suprema in options.items():
        finite = [supremum for supremum in suprema if supremum is not None]
        if not finite:
            return Infinite(name)
        result += min(finite)
    return constants.ends(result)[1]
