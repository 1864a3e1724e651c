"""Arithmetic on tables of piecewise polynomials, in slices so that it can be stopped at any time.

A table has the axes (cell, power of z) for each of its points, where z runs from 0 to 1 across
the cell. Its entries are fmpqs. With exp they are Arb balls, and then mean: at each z, the true
value is that of the polynomial for some coefficients within the balls.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from flint import arb, fmpq
from numpy.typing import NDArray

from frlp_models.base.budget import Budget
from frlp_models.base.errors import Undecided
from frlp_models.base.rationals import to_flint

ExactArray = NDArray[np.object_]
_ENTRIES_AT_ONCE = 1 << 14
_SHORT_BITS = 512  # a number of this length costs about twice as much as a small one
_LONGEST_SUM_BITS = 4096
_SUMS_AT_ONCE = 32
exact = np.vectorize(to_flint, otypes=[object])  # of Fractions


class TooLarge(Undecided):
    """The inequality is beyond what the prover can hold. The message says why."""


def number_cost(bits: int) -> int:
    """The cost of a number of this length, in small numbers."""
    return 1 + bits // _SHORT_BITS


def longest(table: ExactArray) -> int:
    """The bits of the longest exact entry."""
    entries: list[Any] = table.ravel().tolist()
    return max((x.height_bits() for x in entries if isinstance(x, fmpq)), default=0)


def slices(table: ExactArray, budget: Budget) -> Iterator[slice]:
    """Runs of rows. NumPy heeds neither Ctrl-C nor the time limit during one operation."""
    sample = table[len(table) // 3 :][:1]  # not the middle row, as the knot 1/2 is always short
    cost = sample.size * number_cost(longest(sample)) ** 2
    step = max(1, _ENTRIES_AT_ONCE // cost)
    for start in range(0, len(table), step):
        budget.check()
        yield slice(start, start + step)


def zeros(shape: tuple[int, ...]) -> ExactArray:
    return np.full(shape, fmpq(0), object)


def column(vector: ExactArray, dimensions: int) -> ExactArray:
    return vector.reshape(-1, *[1] * (dimensions - 1))


def times(table: ExactArray, factor: ExactArray, axis: int, budget: Budget) -> ExactArray:
    """The product with a table of one point, whose cells lie along `axis`."""
    table = np.moveaxis(table, (axis, axis + 1), (0, 1))
    table = np.broadcast_to(table, (len(factor), *table.shape[1:]))
    size = table.shape[1]
    result = zeros((len(factor), size + factor.shape[1] - 1, *table.shape[2:]))
    for rows in slices(table, budget):
        for power in range(factor.shape[1]):
            budget.check()
            part = table[rows] * column(factor[rows, power], table.ndim)
            result[rows, power : power + size] += part
    return np.moveaxis(result, (0, 1), (axis, axis + 1))


def plus_multiple(total: ExactArray, part: ExactArray, multiple: Any, budget: Budget) -> ExactArray:
    """total + multiple·part. Along a point that it lacks, `part` has one cell."""
    if not total.ndim:
        return np.array(total.item() + part.item() * multiple, object)
    result = zeros(tuple(map(max, total.shape, part.shape)))
    result[_powers_of(total)] = total
    target = result[_powers_of(part)]
    if len(part) == 1:
        part, multiple = np.broadcast_to(part * multiple, target.shape), None
    for rows in slices(target, budget):
        target[rows] += part[rows] if multiple is None else part[rows] * multiple
    return result


def rescaled(table: ExactArray, start: ExactArray, width: ExactArray, budget: Budget) -> ExactArray:
    """Each row's polynomial in z, along axis 1, with start + width·z put for z."""
    line = np.stack([start, width], axis=1)
    result = table[:, -1:]
    for power in range(table.shape[1] - 2, -1, -1):
        result = times(result, line, 0, budget)
        result[:, 0] += table[:, power]
    return result


def primitive(table: ExactArray, widths: ExactArray, budget: Budget) -> ExactArray:
    """The integral from 0, along the first point.

    As z^k keeps its sign, a coefficient that moves within a ball integrates to one in that ball.
    """
    powers = table.shape[1]
    divisors = column(np.arange(1, powers + 1).astype(object), table.ndim - 1)
    result = zeros((len(table), powers + 1, *table.shape[2:]))
    for rows in slices(table, budget):
        result[rows, 1:] = table[rows] * column(widths[rows], table.ndim) / divisors
    for rows in slices(result, budget):
        last = max(rows.start - 1, 0)
        increases = result[last : rows.stop, 1:].sum(axis=1)[:-1]
        # Unrelated denominators would make each sum longer than the last: go on with balls.
        short = max(_LONGEST_SUM_BITS, 4 * longest(increases))
        for run in range(0, len(increases), _SUMS_AT_ONCE):
            budget.check()
            start = result[last + run : last + run + 1, 0]
            if longest(start) > short:
                start = start + arb(0)
            sums = start + np.cumsum(increases[run : run + _SUMS_AT_ONCE], axis=0)
            result[last + run + 1 : last + run + 1 + len(sums), 0] = sums
    return result


def in_order(table: ExactArray, order: Sequence[int]) -> ExactArray:
    """With its points, which are counted from 0, in this order."""
    return table.transpose([2 * point + axis for point in order for axis in (0, 1)])


def on_diagonal(table: ExactArray, first: int, later: int) -> ExactArray:
    """Two of its points become one, which takes the place of the first."""
    others = [point for point in range(table.ndim // 2) if point not in (first, later)]
    table, cells = in_order(table, [first, later, *others]), np.arange(table.shape[2 * first])
    blocks = table[cells, :, cells]
    size = blocks.shape[2]
    result = zeros((len(cells), blocks.shape[1] + size - 1, *blocks.shape[3:]))
    for power in range(blocks.shape[1]):
        result[:, power : power + size] += blocks[:, power]
    return np.moveaxis(result, (0, 1), (2 * first, 2 * first + 1))


def trimmed(table: ExactArray) -> ExactArray:
    """Without highest powers that cancel."""
    for axis in range(1, table.ndim, 2):
        while table.shape[axis] > 1 and all(x == 0 for x in table.take(-1, axis).flat):
            table = np.delete(table, -1, axis)
    return table


def _powers_of(table: ExactArray) -> tuple[slice, ...]:
    return tuple(slice(size if axis % 2 else None) for axis, size in enumerate(table.shape))
