"""A table of functions or of sequences for NumPy and pandas: only decimals, and no empty cell."""

import math
from collections.abc import Mapping, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from itertools import product

from frlp_models.base import limits
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import exact_text
from frlp_models.functions.axes import Place
from frlp_models.functions.entries import ByIndex
from frlp_models.functions.on_domain import UserFunction, with_axes
from frlp_models.indexed.members import index_letters
from frlp_models.io.csv_files import csv_text
from frlp_models.io.function_columns import ARGUMENTS, heading_for

_DIGITS = 17  # all that a float can hold


def plain_csv(functions: Mapping[str, UserFunction], budget: Budget) -> tuple[str, str]:
    """The table, and a sentence that says whether it is exact.

    Every function has a value in every row: between its own knots, and whatever the arguments that
    it does not take. On a half-line, one more cell shows how the functions go on.
    """
    arity = max(function.arity for function in functions.values())
    placed = list(map(with_axes, functions.values()))
    going_on = ""
    if half_lines := [axis for function in placed for axis in function.axes if axis.is_endless]:
        going_on = " The functions go on in a straight line from the last two knots."
        end = max(axis.hi.value + math.ceil(axis.width) for axis in half_lines)
        placed = [function.ending_at(end) for function in placed]
    axes = max((function.axes for function in placed), key=len)
    if any(function.axes != axes[: function.arity] for function in placed):
        raise InputError("the functions have different domains, so no plain table holds them all")
    in_shares = [function.in_shares for function in placed]
    knots = sorted({knot for function in in_shares for knot in function.knots})
    if len(knots) - 1 > limits.most_cells(arity):
        raise InputError("together the functions have too many knots for one plain table")
    known = [dict(function.items()) for function in in_shares]
    rows = []
    for point in budget.in_time(product(knots, repeat=arity)):
        row = [axis.place(share) for axis, share in zip(axes, point, strict=True)]
        for function, values in zip(in_shares, known, strict=True):
            own = point[: function.arity]
            row.append(values[own] if own in values else function(*own))
        rows.append(row)
    headings = [heading_for(name, f.arity, arity) for name, f in functions.items()]
    text, sentence = _in_decimals([*ARGUMENTS[:arity], *headings], rows)
    return text, sentence + going_on


def plain_sequences_csv(sequences: Mapping[str, ByIndex[Fraction]]) -> tuple[str, str]:
    """Likewise. A sequence is repeated along the indices that it does not take."""
    ranges = max((sequence.ranges for sequence in sequences.values()), key=len)
    if any(s.ranges != ranges[: len(s.ranges)] for s in sequences.values()):
        raise InputError("the sequences have different ranges, so no plain table holds them all")
    columns = [(len(sequence.ranges), sequence.by_tuple()) for sequence in sequences.values()]
    rows = [
        [*map(Fraction, at), *(values[at[:arity]] for arity, values in columns)]
        for at in product(*ranges)
    ]
    return _in_decimals([*index_letters(len(ranges), sequences), *sequences], rows)


def _in_decimals(header: Sequence[str], rows: Sequence[Sequence[Place]]) -> tuple[str, str]:
    text = csv_text(header, (list(map(plain_decimal, row)) for row in rows))
    if rounded := sum(not _is_decimal(number) for row in rows for number in row):
        return text, (
            f"The table is not exact: {rounded:,} of its numbers are rounded to {_DIGITS} digits, "
            "so no proof covers it."
        )
    return text, "Every number in the table is exact."


def plain_decimal(value: Place) -> str:
    """The value itself if its decimal ends, and else the nearest one that a float can tell."""
    if isinstance(value, float):
        return f"{Decimal(repr(value)):f}"
    if _is_decimal(value):
        return exact_text(value)
    return f"{Context(_DIGITS).divide(Decimal(value.numerator), Decimal(value.denominator)):f}"


def _is_decimal(value: Place) -> bool:
    return isinstance(value, Fraction) and "/" not in exact_text(value)
