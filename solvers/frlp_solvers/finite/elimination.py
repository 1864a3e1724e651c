"""Sparse Gaussian elimination over the rationals, in steps short enough to interrupt."""

import heapq
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from flint import fmpq

from frlp_models.base import limits
from frlp_models.base.budget import Budget
from frlp_models.base.rationals import to_flint, to_fraction
from frlp_models.finite.lp import Vector

Sparse = dict[int, fmpq]
ZERO = fmpq(0)

_LONGEST_BITS = limits.SUM_DIGITS * 3
_WORK_LIMIT = 30_000_000
_LEAST_PIVOT_SHARE = fmpq(1, 8)


class TooCostly(Exception):
    """Exact arithmetic has had its share of work, or its numbers outgrew a certificate."""


class Meter:
    """Counts work rather than time, so that the same input always gives the same certificate."""

    def __init__(self, budget: Budget, longest_bits: int = _LONGEST_BITS) -> None:
        self.budget = budget
        self._longest_bits = min(longest_bits, _LONGEST_BITS)
        self._left = _WORK_LIMIT

    def limit(self, work: int) -> None:
        """From here on, allow no more than this."""
        self._left = min(self._left, work)

    def charge(self, operations: int, typical: fmpq = ZERO) -> None:
        self.budget.check()
        bits = typical.height_bits()
        self._left -= (operations + 1) * (1 + bits // 128)
        if self._left < 0 or bits > self._longest_bits:
            raise TooCostly

    def subtract(self, target: Sparse, factor: fmpq, source: Mapping[int, fmpq]) -> None:
        """target -= factor·source, keeping no zeros."""
        if not factor:
            return
        self.charge(len(source), factor)
        for key, value in source.items():
            if entry := target.get(key, ZERO) - factor * value:
                target[key] = entry
            else:
                target.pop(key, None)


class _Step(NamedTuple):
    row: int
    column: int
    pivot: fmpq
    rest: Sparse  # of the pivot's row
    multiples: Sparse  # of that row, taken from each other row


class Elimination:
    """Solves with a matrix of any shape. Rows and columns that get no pivot are left out."""

    def __init__(self, rows: dict[int, Sparse], meter: Meter, *, stable: bool = False) -> None:
        """Consumes `rows`. `stable` avoids small pivots, so that small errors get small repairs."""
        self._meter, self._rows = meter, rows
        self._holders: defaultdict[int, set[int]] = defaultdict(set)
        for i, row in rows.items():
            for j in row:
                self._holders[j].add(i)
        self._short_rows = sorted((len(row), i) for i, row in rows.items())
        self._short_columns = sorted((len(held), j) for j, held in self._holders.items())
        self._steps: list[_Step] = []
        while choice := self._choose(stable):
            self._steps.append(self._eliminate(*choice))
        self.pivots = {step.row: step.column for step in self._steps}

    def solve(self, right: Sparse) -> Sparse:
        """The x, by column, with A·x = right."""
        right, x = dict(right), Sparse()
        for step in self._steps:
            self._meter.subtract(right, right.get(step.row, ZERO), step.multiples)
        for step in reversed(self._steps):
            if value := right.get(step.row, ZERO) - dot(step.rest, x, self._meter):
                x[step.column] = value / step.pivot
        return x

    def solve_transposed(self, right: Sparse) -> Sparse:
        """The y, by row, with y·A = right."""
        right, y = dict(right), Sparse()
        for step in self._steps:
            y[step.row] = right.get(step.column, ZERO) / step.pivot
            self._meter.subtract(right, y[step.row], step.rest)
        for step in reversed(self._steps):
            y[step.row] -= dot(step.multiples, y, self._meter)
        return {i: value for i, value in y.items() if value}

    def _choose(self, stable: bool) -> tuple[int, int] | None:
        """Markowitz's rule on the shortest row and the shortest column, to limit fill-in."""
        rows, holders = self._rows, self._holders
        i, j = _shortest(self._short_rows, rows), _shortest(self._short_columns, holders)
        if i is None or j is None:
            return None
        choices = [(i, k) for k in rows[i]]
        if stable:
            least = _LEAST_PIVOT_SHARE * max(map(abs, rows[i].values()))
            choices = [(i, k) for k, value in rows[i].items() if abs(value) >= least]
        else:
            choices += [(k, j) for k in holders[j]]
        return min(choices, key=lambda c: ((len(rows[c[0]]) - 1) * (len(holders[c[1]]) - 1), c))

    def _eliminate(self, i: int, j: int) -> _Step:
        rest = self._rows.pop(i)
        pivot, multiples = rest.pop(j), Sparse()
        for other in sorted(self._holders.pop(j) - {i}):
            row = self._rows[other]
            multiples[other] = row.pop(j) / pivot
            self._meter.subtract(row, multiples[other], rest)
            for k in rest:
                if k in row:
                    self._holders[k].add(other)
                else:
                    self._holders[k].discard(other)
            heapq.heappush(self._short_rows, (len(row), other))
        for k in rest:
            self._holders[k].discard(i)
            heapq.heappush(self._short_columns, (len(self._holders[k]), k))
        self._meter.charge(20 + 2 * (len(rest) + len(multiples)))
        return _Step(i, j, pivot, rest, multiples)


def dot(terms: Sparse, x: Sparse, meter: Meter) -> fmpq:
    total, last = ZERO, ZERO
    for j, value in terms.items():
        if j in x:
            last = value * x[j]
            total += last
    meter.charge(len(terms), last)
    return total


def to_sparse(vector: Vector) -> Sparse:
    return {k: to_flint(value) for k, value in vector.items() if value}


def to_vector(sparse: Sparse) -> Vector:
    return {k: to_fraction(value) for k, value in sorted(sparse.items()) if value}


def _shortest(heap: list[tuple[int, int]], lines: Mapping[int, Sparse | set[int]]) -> int | None:
    """The line with the fewest entries, but some. Lengths that have changed since are skipped."""
    while heap:
        length, key = heap[0]
        if length and key in lines and len(lines[key]) == length:
            return key
        heapq.heappop(heap)
    return None
