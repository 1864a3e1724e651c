"""An LP as arrays of terms, and the same LP as the finite search takes it."""

import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from typing import NamedTuple, overload

import numpy as np
from flint import fmpq

from frlp_models.base.errors import InputError
from frlp_models.base.rationals import to_fraction
from frlp_models.finite.lp import Column, FiniteLP, Row, Sense
from frlp_models.indexed.rows import Integers
from frlp_solvers.indexed.table import ZERO, Flags, Table

CONSTANT = -1  # the column of a constant term
GAIN = -1  # the row of the objective, times the sign that makes it one to maximise
ABSENT = -1  # a bound that a column lacks
AT_LEAST, EQUAL, AT_MOST = 1, 0, -1  # how a row was written

Namer = Callable[[int], str]


class Terms(NamedTuple):
    """Each is a value of the table, times a column, in a row."""

    rows: Integers
    columns: Integers
    values: Integers

    @staticmethod
    def of(rows: Integers | int, columns: Integers | int, values: Integers | int) -> "Terms":
        """A single number stands for all terms."""
        return Terms(*np.broadcast_arrays(*np.atleast_1d(rows, columns, values)))

    @staticmethod
    def joined(parts: Sequence["Terms"]) -> "Terms":
        none = Terms(*np.zeros((3, 0), np.int64))
        return Terms(*map(np.concatenate, zip(none, *parts, strict=True)))

    def take(self, chosen: Integers | Flags) -> "Terms":
        return Terms(self.rows[chosen], self.columns[chosen], self.values[chosen])

    def by_row(self) -> "Terms":
        """Those of one row keep their order."""
        return self.take(np.argsort(self.rows, kind="stable"))

    def merged(self, table: Table) -> "Terms":
        """Sorted, with one term for each row and column, and none that is 0."""
        terms = self.take(np.lexsort((self.columns, self.rows)))
        while True:  # each round adds neighbours in pairs, and so halves every run of like terms
            is_first = np.ones(len(terms.rows), bool)
            is_first[1:] = (np.diff(terms.rows) != 0) | (np.diff(terms.columns) != 0)
            if is_first.all():
                return terms.take(terms.values != ZERO)
            positions = np.arange(len(is_first))
            is_second = (positions - np.maximum.accumulate(positions * is_first)) % 2 == 1
            seconds, values = positions[is_second], terms.values
            values[seconds - 1] = table.pairs(operator.add, values[seconds - 1], values[seconds])
            terms = terms.take(~is_second)


@dataclass(frozen=True)
class ArrayLP:
    """Maximise the gain, where the terms of each other row add up to its slack.

    A slack is at least 0, and that of an equation is 0.
    """

    table: Table
    lower: Integers  # for each column, a value of the table or ABSENT
    upper: Integers
    relations: Integers  # for each row
    terms: Terms  # merged

    @cached_property
    def is_exact(self) -> bool:
        ends = np.concatenate([self.lower, self.upper])
        values = np.concatenate([self.terms.values, ends[ends != ABSENT]])
        return not self.table.is_enclosed(values).any()

    def value_of(self, row: int, point: Mapping[int, Fraction]) -> Fraction:
        _, columns, values = self.terms.take(self.terms.rows == row)
        factors = (1 if j == CONSTANT else point.get(j, 0) for j in columns.tolist())
        return sum(map(operator.mul, map(self._exact, values.tolist()), factors), Fraction(0))

    def finite(
        self, name: str, sense: Sense, column_name: Namer = str, row_name: Namer = str
    ) -> FiniteLP:
        """With the rows turned as they were written. Every number must be exact."""
        rows, columns, values = self.terms
        is_turned = np.append(self.relations == AT_MOST, sense == "minimize")[rows]
        values = np.where(is_turned, self.table.negated(values), values)
        exact = cache(self._exact)

        def end(value: int) -> Fraction | None:
            return None if value == ABSENT else exact(value)

        ends = enumerate(zip(self.lower.tolist(), self.upper.tolist(), strict=True))
        bounded = [Column(column_name(j), end(lower), end(upper)) for j, (lower, upper) in ends]
        _, aimed, costs = (part[rows == GAIN].tolist() for part in (rows, columns, values))
        objective = dict(zip(aimed, map(exact, costs), strict=True))
        constant = objective.pop(CONSTANT, Fraction(0))
        sides = Terms(rows, columns, values).take(rows != GAIN)
        return FiniteLP(
            name, sense, bounded, _Rows(self, sides, exact, row_name), objective, constant
        )

    def _exact(self, position: int) -> Fraction:
        value = self.table.values[position]
        if not isinstance(value, fmpq):
            raise InputError("the LP has a number that is irrational, or too long to write out")
        return to_fraction(value)


class _Rows(Sequence[Row]):
    """Each is made when it is asked for."""

    def __init__(
        self, lp: ArrayLP, sides: Terms, exact: Callable[[int], Fraction], name: Namer
    ) -> None:
        self._relations, self._exact, self._name = lp.relations, exact, name
        constants = sides.take(sides.columns == CONSTANT)
        self._ends = np.full(len(lp.relations), ZERO)
        self._ends[constants.rows] = lp.table.negated(constants.values)
        rows, self._columns, self._values = sides.take(sides.columns != CONSTANT)
        self._starts = np.searchsorted(rows, np.arange(len(lp.relations) + 1))

    def __len__(self) -> int:
        return len(self._relations)

    @overload
    def __getitem__(self, position: int) -> Row: ...
    @overload
    def __getitem__(self, position: slice) -> list[Row]: ...
    def __getitem__(self, position: int | slice) -> Row | list[Row]:
        i = range(len(self))[position]
        if isinstance(i, range):
            return [self[k] for k in i]
        part = slice(self._starts.item(i), self._starts.item(i + 1))
        values = map(self._exact, self._values[part].tolist())
        terms = dict(zip(self._columns[part].tolist(), values, strict=True))
        relation, end = self._relations.item(i), self._exact(self._ends.item(i))
        lower, upper = None if relation == AT_MOST else end, None if relation == AT_LEAST else end
        return Row(self._name(i), terms, lower, upper)
