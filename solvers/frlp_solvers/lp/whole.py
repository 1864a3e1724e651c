"""A grid LP with every row of every family, and its coefficients as exact numbers."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import count

import numpy as np

from frlp_models.base.budget import Budget
from frlp_models.base.names import title_text
from frlp_models.finite.lp import Column, FiniteLP, Row, Sense, StreamedLP
from frlp_solvers.lp.families import Ints, RowFamily
from frlp_solvers.lp.program import FixedRows, Program

_SITES_AT_ONCE = 1 << 16
_ROUNDING_ERROR = 1e-14
_LONGEST_LABEL = 60  # so that no writer cuts off the number that follows it


def row_estimate(program: Program) -> int:
    """Each condition is taken to halve a family."""
    return sum(math.prod(f.shape) >> len(f.orders) for f in program.families)


def all_sites(family: RowFamily, width: int) -> Iterator[Ints]:
    slack, size = family.slack(np.zeros(width)), math.prod(family.shape)
    for start in range(0, size, _SITES_AT_ONCE):
        sites = np.unravel_index(np.arange(start, min(start + _SITES_AT_ONCE, size)), family.shape)
        yield np.array(sites).T[np.isfinite(slack(sites))]


def written_out(program: Program, name: str, budget: Budget) -> StreamedLP:
    """Each float becomes the decimal that reads back as that very float."""
    labels = (
        "_".join([label, *map(str, index)])
        for label, block in program.blocks.items()
        for index in np.ndindex(block.shape)
    )
    ends = zip(_distinct(labels), program.lower.tolist(), program.upper.tolist(), strict=True)
    columns = [Column(label, _end(lo), _end(hi)) for label, lo, hi in ends]
    numbers = count()

    def exact_rows(rows: FixedRows) -> Iterator[Row]:
        matrix, label = rows.matrix.copy(), rows.name[:_LONGEST_LABEL]
        matrix.data[np.abs(matrix.data) < _ROUNDING_ERROR] = 0  # left by terms that cancel
        matrix.eliminate_zeros()
        starts, places, values = (a.tolist() for a in (matrix.indptr, matrix.indices, matrix.data))
        for i, (lo, hi) in enumerate(zip(rows.lower.tolist(), rows.upper.tolist(), strict=True)):
            terms = {places[k]: _decimal(values[k]) for k in range(starts[i], starts[i + 1])}
            yield Row(f"{label}_{next(numbers)}", terms, _end(lo), _end(hi))

    def family_rows() -> Iterator[Row]:
        for family in program.families:
            for sites in all_sites(family, program.width):
                budget.check(f"writing out {title_text(family.name)}")
                matrix, constant = family.rows(sites, program.width)
                no_upper = np.full(len(sites), np.inf)
                yield from exact_rows(FixedRows(family.name, matrix, -constant, no_upper))

    sense: Sense = "maximize" if program.maximize else "minimize"
    objective = {program.blocks[program.objective].start: Fraction(1)}
    first_rows = [row for fixed in program.rows for row in exact_rows(fixed)]
    return StreamedLP(FiniteLP(name, sense, columns, first_rows, objective), family_rows())


@lru_cache(maxsize=1 << 16)
def _decimal(value: float) -> Fraction:
    return Fraction(repr(value))


def _end(value: float) -> Fraction | None:
    return _decimal(value) if math.isfinite(value) else None


def _distinct(labels: Iterator[str]) -> Iterator[str]:
    seen: set[str] = set()
    for label in labels:
        while label in seen:
            label += "_"
        seen.add(label)
        yield label
