"""The same LP, restated with only what every reader of LP and MPS files agrees on."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from frlp_models.base import limits
from frlp_models.base.errors import InputError
from frlp_models.base.exact import fits, quoted
from frlp_models.finite.lp import Column, FiniteLP, Row, StreamedLP
from frlp_models.finite.names import harmless, harmless_name

# HiGHS drops coefficients up to 1e-9, and refuses those from 1e15 on.
_LEAST_POWER, _MOST_POWER = -8, 14


def one_sided(lp: FiniteLP) -> FiniteLP:
    """Harmless names, and every row an equation or a single inequality."""
    rows = [half for row in lp.rows for half in _halves(row)]
    columns = zip(lp.columns, harmless(column.name for column in lp.columns), strict=True)
    row_names = harmless(row.name for row in rows)
    return replace(
        lp,
        name=harmless([lp.name])[0],
        columns=[column._replace(name=name) for column, name in columns],
        rows=[row._replace(name=name) for row, name in zip(rows, row_names, strict=True)],
    )


def in_decimals(lp: StreamedLP) -> StreamedLP:
    """A one-sided LP with the same optimum and no constant, whose numbers are all decimals."""
    later_rows = (
        Row(harmless_name(name), terms, lower, upper)
        for row in lp.later_rows
        for name, terms, lower, upper in _halves(_scaled(row))
    )
    return StreamedLP(_start_in_decimals(lp.start), later_rows)


def _start_in_decimals(lp: FiniteLP) -> FiniteLP:
    columns, rows, objective = list(lp.columns), list(lp.rows), dict(lp.objective)
    for j, (name, lower, upper) in enumerate(lp.columns):
        crossed = lower is not None and upper is not None and lower > upper
        if crossed or not all(end is None or _is_decimal(end) for end in (lower, upper)):
            # A bound cannot be scaled, but a row can.
            rows.append(Row(f"{name}.bound", {j: Fraction(1)}, lower, upper))
            columns[j] = Column(name, None, None)
    if lp.constant or not columns:
        # Readers disagree on the sign of a constant, or refuse one.
        objective[len(columns)] = lp.constant
        columns.append(Column("constant", Fraction(1), Fraction(1)))
    if not all(map(_is_decimal, objective.values())):
        # Scaling the objective would change the optimum, so a row defines it.
        terms = objective | {len(columns): Fraction(-1)}
        rows.append(Row("objective", terms, Fraction(0), Fraction(0)))
        objective = {len(columns): Fraction(1)}
        columns.append(Column("objective", None, None))
    return one_sided(FiniteLP(lp.name, lp.sense, columns, list(map(_scaled, rows)), objective))


def decimal(value: Fraction) -> str:
    """Every digit of a number whose decimal ends."""
    return _decimal(value.numerator, value.denominator)


@lru_cache(maxsize=1 << 14)
def _decimal(numerator: int, denominator: int) -> str:
    places = _places(denominator)
    units = numerator * 10**places // denominator
    if not fits(units) or places >= limits.DIGITS:
        raise InputError(f"a number of this LP needs more than {limits.DIGITS} decimal digits")
    if not places:
        return str(units)
    digits = str(abs(units)).zfill(places + 1)
    return f"{'-' if units < 0 else ''}{digits[:-places]}.{digits[-places:]}"


def _halves(row: Row) -> Iterator[Row]:
    if row.lower is not None and row.upper is not None and row.lower != row.upper:
        yield Row(f"{row.name}.lower", row.terms, row.lower, None)
        yield Row(f"{row.name}.upper", row.terms, None, row.upper)
    elif row.lower is not None or row.upper is not None:
        yield row


def _scaled(row: Row) -> Row:
    """The row times a positive number that ends its decimals and suits HiGHS's range."""
    ends = [end for end in (row.lower, row.upper) if end is not None]
    multiple = 1
    for denominator in {value.denominator for value in (*row.terms.values(), *ends)}:
        multiple = math.lcm(multiple, denominator)
        if not fits(multiple):
            raise InputError(f"row {quoted(row.name)} needs more than {limits.DIGITS} digits")
    if 10 ** _places(multiple) % multiple == 0:
        multiple = 1
    powers = [
        math.log10(abs(value.numerator) * multiple) - math.log10(value.denominator)
        for value in row.terms.values()
        if value
    ]
    shift = 0
    if powers and (min(powers) < _LEAST_POWER or max(powers) > _MOST_POWER):
        shift = min(-round((min(powers) + max(powers)) / 2), _MOST_POWER - math.ceil(max(powers)))
    if multiple == 1 and shift == 0:
        return row
    factor = multiple * Fraction(10) ** shift
    lower, upper = (None if end is None else end * factor for end in (row.lower, row.upper))
    return Row(row.name, {j: value * factor for j, value in row.terms.items()}, lower, upper)


def _is_decimal(value: Fraction) -> bool:
    return pow(10, _places(value.denominator), value.denominator) == 0


@lru_cache(maxsize=1024)
def _places(denominator: int) -> int:
    """How many decimal places absorb the denominator's twos and fives."""
    places = 0
    while (common := math.gcd(denominator, 10)) > 1:
        denominator //= common
        places += 1
    return places
