"""A grid LP with every row of every family, and its coefficients as exact numbers."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cache

import numpy as np
from scipy import sparse

from frlp_models.base.budget import Budget
from frlp_models.finite.lp import Column, FiniteLP, Row
from frlp_solvers.lp.families import Ints, TableFamily
from frlp_solvers.lp.highs import Floats
from frlp_solvers.lp.program import Program

_SITES_AT_ONCE = 1 << 16
_ROUNDING_ERROR = 1e-14


def row_estimate(program: Program) -> int:
    """Each condition is taken to halve a family."""
    return sum(math.prod(f.shape) >> len(f.orders) for f in program.families)


def all_sites(family: TableFamily, width: int) -> Iterator[Ints]:
    slack, size = family.slack(np.zeros(width)), math.prod(family.shape)
    for start in range(0, size, _SITES_AT_ONCE):
        sites = np.unravel_index(np.arange(start, min(start + _SITES_AT_ONCE, size)), family.shape)
        yield np.array(sites).T[np.isfinite(slack(sites))]


def written_out(program: Program, name: str, budget: Budget) -> FiniteLP:
    """Each float becomes the decimal that reads back as that very float."""
    exact = cache(lambda x: Fraction(repr(x)) if math.isfinite(x) else None)
    labels = (
        "_".join([label, *map(str, index)])
        for label, block in program.blocks.items()
        for index in np.ndindex(block.shape)
    )
    ends = zip(_distinct(labels), program.lower.tolist(), program.upper.tolist(), strict=True)
    columns = [Column(label, exact(lo), exact(hi)) for label, lo, hi in ends]
    rows: list[Row] = []

    def add(label: str, matrix: sparse.csr_array, lower: Floats, upper: Floats) -> None:
        budget.check(f"writing out {label}: {len(rows):,} rows")
        matrix.data[np.abs(matrix.data) < _ROUNDING_ERROR] = 0  # left by terms that cancel
        matrix.eliminate_zeros()
        starts, places, values = (a.tolist() for a in (matrix.indptr, matrix.indices, matrix.data))
        for i, (lo, hi) in enumerate(zip(lower.tolist(), upper.tolist(), strict=True)):
            terms = {places[k]: exact(values[k]) for k in range(starts[i], starts[i + 1])}
            rows.append(Row(f"{label}_{len(rows)}", terms, exact(lo), exact(hi)))  # type: ignore[arg-type]

    for fixed in program.rows:
        add(fixed.name, fixed.matrix.copy(), fixed.lower, fixed.upper)
    for family in program.families:
        for sites in all_sites(family, program.width):
            matrix, constant = family.rows(sites, program.width)
            add(family.name, matrix, -constant, np.full(len(sites), np.inf))
    objective = {program.blocks[program.objective].start: Fraction(1)}
    return FiniteLP(name, "maximize" if program.maximize else "minimize", columns, rows, objective)


def _distinct(labels: Iterator[str]) -> Iterator[str]:
    seen: set[str] = set()
    for label in labels:
        while label in seen:
            label += "_"
        seen.add(label)
        yield label
