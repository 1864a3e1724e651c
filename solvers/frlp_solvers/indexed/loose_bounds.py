"""Bounds for the free columns that have an enclosed coefficient, which a relaxation needs.

Each is looser than one that a checker derives. So the optimum is the same, and it takes no weight.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import fmpq

from frlp_certify.indexed.certificate import Weighted, Weights
from frlp_certify.indexed.implied import as_bounding_row
from frlp_models.base.budget import Budget
from frlp_models.base.errors import Undecided
from frlp_models.syntax import nodes
from frlp_solvers.indexed.arrays import ABSENT, CONSTANT, GAIN, ArrayLP
from frlp_solvers.indexed.expansion import Expansion
from frlp_solvers.indexed.floating import floating_optimum
from frlp_solvers.indexed.rounding import below
from frlp_solvers.indexed.table import ZERO


class LooseBound(NamedTuple):
    column: int
    side: int  # 1 for an upper bound, and -1 for a lower one
    end: fmpq
    row: int  # that implies it, or GAIN


def loose_bounds(expansion: Expansion, budget: Budget) -> list[LooseBound]:
    lp = expansion.lp
    enclosed = lp.terms.columns[lp.table.is_enclosed(lp.terms.values)]
    free = np.flatnonzero((lp.lower == ABSENT) & (lp.upper == ABSENT))
    needy = set(np.intersect1d(enclosed, free).tolist())
    if not needy:
        return []
    found = {bound.column: bound for bound in _of_rows(expansion) if bound.column in needy}
    if isinstance(expansion.lemma.objective, nodes.Scalar):
        [column] = lp.terms.columns[lp.terms.rows == GAIN].tolist()
        if column in needy:
            with suppress(Undecided):  # the LP seems to have no optimum
                optimum, _ = floating_optimum(expansion.lemma, budget)
                found[column] = _beyond(
                    column, -expansion.lemma.sign, math.ceil(abs(optimum)), GAIN
                )
    return list(found.values())


def with_bounds(lp: ArrayLP, bounds: list[LooseBound]) -> ArrayLP:
    lower, upper = lp.lower.copy(), lp.upper.copy()
    for column, side, end, _ in bounds:
        [(upper if side > 0 else lower)[column]] = lp.table.entered([end])
    return replace(lp, lower=lower, upper=upper)


def with_bounding_rows(weights: Weights, bounds: list[LooseBound], expansion: Expansion) -> Weights:
    """A checker takes a bound only from a row that is listed."""
    constraints = {name: dict(rows) for name, rows in weights.constraints.items()}
    for row in (bound.row for bound in bounds if bound.row != GAIN):
        block = expansion.rows.block_of(row)
        listed = constraints.setdefault(block.family or "", {})
        listed.setdefault(block.indices(row), Weighted(Fraction(0), ()))
    return replace(weights, constraints=constraints)


def _of_rows(expansion: Expansion) -> Iterator[LooseBound]:
    lp = expansion.lp
    families = {c.name: as_bounding_row(c) for c in expansion.lemma.constraints}
    for block in expansion.rows.blocks:
        if block.kind == "constraint" and (family := families[block.family or ""]):
            terms = lp.terms.take(np.isin(lp.terms.rows, block.positions))
            constants = terms.take(terms.columns == CONSTANT)
            ends = dict(zip(constants.rows.tolist(), constants.values.tolist(), strict=True))
            unknowns = terms.take(terms.columns != CONSTANT)
            for row, column in zip(unknowns.rows.tolist(), unknowns.columns.tolist(), strict=True):
                size = abs(below(lp.table.values[ends.get(row, ZERO)]))
                yield _beyond(column, family.side, int(size.ceil()), row)


def _beyond(column: int, side: int, size: int, row: int) -> LooseBound:
    """Well past any number of about this size."""
    return LooseBound(column, side, fmpq(side * (2 * size + 1)), row)
