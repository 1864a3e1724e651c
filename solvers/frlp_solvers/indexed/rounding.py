"""Exact LPs on either side of one that has enclosed numbers.

A point of the *restriction* is a point of the LP, and weights for the *relaxation* are weights for
the LP. A checker adds balls, and its error is a small part of the largest term of a sum. So where
a sum has one enclosed term, every term of it is moved to the safe side by a larger part than that.
"""

import operator
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from flint import fmpq

from frlp_certify.indexed.numbers import PROOF_BITS, Number
from frlp_models.base.errors import InputError
from frlp_models.indexed.rows import Integers
from frlp_solvers.indexed.arrays import ABSENT, AT_LEAST, CONSTANT, EQUAL, ArrayLP, Terms
from frlp_solvers.indexed.expansion import Expansion
from frlp_solvers.indexed.table import ONE, ZERO, Flags, Table

_MARGIN = fmpq(1, 2**60)  # of a number's own size
_RADII = 2**16  # another checker's ball may be so many times as wide as ours
_DIGITS = 64  # binary, that are kept
_TINY = fmpq(1, 2**2000)
_HUGE = fmpq(2**10_000)  # a weight that cancels it must still fit in a certificate


class NoSuchSide(Exception):
    """No rounding is safe. The message says why."""


class Rounded(NamedTuple):
    """The rows and columns of the given LP come first. An equation may now be two rows."""

    lp: ArrayLP
    opposites: dict[int, int]  # for the second row of an equation, its first


def below(value: Number) -> fmpq:
    """A rational that any checker's enclosure of the value lies above."""
    if isinstance(value, fmpq):
        return value - abs(value) * _MARGIN
    if not abs(value) < _HUGE:
        raise InputError(
            f"a number of the LP is too large: it is about {value.str(3, radius=False)}"
        )
    end = (value.mid() - _RADII * value.rad() - abs(value.mid()) * _MARGIN).lower()
    if abs(end) < _TINY:
        return fmpq(0) if end >= 0 else -_TINY
    mantissa, exponent = end.man_exp()
    spare = max(mantissa.bit_length() - _DIGITS, 0)
    return (mantissa >> spare) * fmpq(2) ** int(exponent + spare)


def above(value: Number) -> fmpq:
    return -below(-value)


def roughly(lp: ArrayLP) -> ArrayLP:
    """With a rational near each enclosed number, on no particular side."""
    table, values = lp.table, lp.terms.values
    lower, upper = (
        _changed(table, below, e, _is_enclosed_end(table, e)) for e in (lp.lower, lp.upper)
    )
    terms = lp.terms._replace(values=_changed(table, below, values, table.is_enclosed(values)))
    return replace(lp, lower=lower, upper=upper, terms=terms)


def restriction(lp: ArrayLP, expansion: Expansion) -> Rounded:
    """A row with an enclosed number asks for a little more."""
    table, (rows, columns, values) = lp.table, lp.terms
    is_enclosed = table.is_enclosed(values)
    if expansion.divisor is not None:  # it only scales a point, so any rounding will do
        values = _changed(table, below, values, is_enclosed & (rows == expansion.divisor))
        is_enclosed &= rows != expansion.divisor
    for row in rows[is_enclosed & _in_equation(lp, rows)][:1]:
        raise NoSuchSide(
            f"the equation {expansion.rows.name(row)} has a number that is irrational or very "
            "long, so no point can be shown to meet it exactly: write it as an inequality"
        )
    lower = _changed(table, above, lp.lower, _is_enclosed_end(table, lp.lower))
    upper = _changed(table, below, lp.upper, _is_enclosed_end(table, lp.upper))
    is_moved = np.isin(rows, rows[is_enclosed])
    least, most = (_changed(table, end, values, is_moved) for end in (below, above))

    # a·x ≥ least·x − (most − least)·max(−x, 0), and the last factor may need a column.
    is_positive = np.append((lower != ABSENT) & table.where(lambda end: end >= 0, lower), True)
    is_negative = np.append((upper != ABSENT) & table.where(lambda end: end <= 0, upper), False)
    needs_part = is_moved & ~(is_positive | is_negative)[columns]
    unsigned, likeness = np.unique(columns[needs_part], return_inverse=True)
    parts = len(lower) + np.arange(len(unsigned))
    ties = len(lp.relations) + np.arange(len(unsigned))
    losses = table.pairs(operator.sub, least[needs_part], most[needs_part], PROOF_BITS)
    terms = [
        Terms(rows, columns, np.where(is_negative[columns], most, least)),
        Terms(rows[needs_part], parts[likeness], losses),
        Terms.of(ties, parts, ONE),
        Terms.of(ties, unsigned, ONE),
    ]
    rounded = ArrayLP(
        table,
        np.append(lower, np.full(len(parts), ZERO)),
        np.append(upper, np.full(len(parts), ABSENT)),
        np.append(lp.relations, np.full(len(ties), AT_LEAST)),
        Terms.joined(terms).merged(table),
    )
    return Rounded(rounded, {})


def relaxation(lp: ArrayLP, expansion: Expansion) -> Rounded:
    """Each column with an enclosed number, each constant and each bound allows a little more."""
    table = lp.table
    doubtful = np.append(lp.terms.columns[table.is_enclosed(lp.terms.values)], CONSTANT)
    is_free = np.append((lp.lower == ABSENT) & (lp.upper == ABSENT), False)
    for column in doubtful[is_free[doubtful]][:1]:
        raise NoSuchSide(
            f"{expansion.columns.name(column)} has no bound, and a coefficient that is irrational "
            "or very long, which no weights can cancel exactly: give it a lower or an upper bound"
        )
    lp, opposites = _with_equations_split(lp, np.isin(lp.terms.columns, doubtful))
    lower = _changed(table, below, lp.lower, lp.lower != ABSENT)
    upper = _changed(table, above, lp.upper, lp.upper != ABSENT)
    rows, columns, values = lp.terms
    is_moved = np.isin(columns, doubtful)
    least, most = (_changed(table, end, values, is_moved) for end in (below, above))

    # a·x ≤ most·x + (most − least)·max(−x, 0), and a lower bound limits the last factor.
    # The mirror image serves a column that has only an upper bound, or is never positive.
    is_mirrored = (lower == ABSENT) | ((upper != ABSENT) & table.where(lambda end: end <= 0, upper))
    reaches = np.where(
        is_mirrored,
        table.each(lambda end: end if end > 0 else fmpq(0), upper),
        table.each(lambda end: -end if end < 0 else fmpq(0), lower),
    )
    widths = table.pairs(operator.sub, most[is_moved], least[is_moved])
    allowances = table.pairs(operator.mul, widths, np.append(reaches, ZERO)[columns[is_moved]])
    terms = [
        Terms(rows, columns, np.where(np.append(is_mirrored, False)[columns], least, most)),
        Terms.of(rows[is_moved], CONSTANT, allowances),
    ]
    merged = Terms.joined(terms).merged(table)
    # Those sums and products may have grown too long to be kept exact.
    values = _changed(table, above, merged.values, table.is_enclosed(merged.values))
    rounded = replace(lp, lower=lower, upper=upper, terms=merged._replace(values=values))
    return Rounded(rounded, opposites)


def _with_equations_split(lp: ArrayLP, is_moved: Flags) -> Rounded:
    """An equation with a term that will be moved becomes slack ≥ 0, and a new row −slack ≥ 0."""
    rows = lp.terms.rows
    split = np.unique(rows[is_moved & _in_equation(lp, rows)])
    added = len(lp.relations) + np.arange(len(split))
    own = lp.terms.take(np.isin(rows, split))
    negated = Terms(
        added[np.searchsorted(split, own.rows)], own.columns, lp.table.negated(own.values)
    )
    relations = np.append(lp.relations, np.full(len(split), AT_LEAST))
    relations[split] = AT_LEAST
    changed = replace(lp, relations=relations, terms=Terms.joined([lp.terms, negated]))
    return Rounded(changed, dict(zip(added.tolist(), split.tolist(), strict=True)))


def _in_equation(lp: ArrayLP, rows: Integers) -> Flags:
    return np.append(lp.relations == EQUAL, False)[rows]  # the gain is no equation


def _is_enclosed_end(table: Table, ends: Integers) -> Flags:
    return table.is_enclosed(np.where(ends == ABSENT, ZERO, ends))


def _changed(
    table: Table, change: Callable[[Number], Number], values: Integers, chosen: Flags
) -> Integers:
    result = values.copy()
    result[chosen] = table.each(change, values[chosen])
    return result
