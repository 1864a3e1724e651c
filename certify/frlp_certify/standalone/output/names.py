"""Names and numbers as text

A name is printed so that it looks like no other name, and like nothing else in the output.
"""

import json
import re
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction

PLAIN_NAME = re.compile("[A-Za-z_][A-Za-z_0-9]*")
OUR_WORDS = {
    *("exp", "min", "max", "integral", "from", "to", "derivative", "axis", "where", "slope", "inf"),
    *("log", "sqrt", "sin", "cos", "pi"),
    *("infimum", "supremum", "sum", "binomial", "factorial"),
    *("proved", "refuted", "undecided", "infeasible", "unbounded"),
}


def quoted(name: str) -> str:
    """In quotes, on one line, with an escape for all that is not ASCII and for a run of spaces."""
    return json.dumps(name).replace("  ", r" \u0020")


def name_text(name: str) -> str:
    """Quoted, unless it is a single word that means nothing else here."""
    is_plain = PLAIN_NAME.fullmatch(name) and name not in OUR_WORDS
    return name if is_plain else quoted(name)


def fraction_text(x: Fraction) -> str:
    """As str(x), which refuses integers of over 4,300 digits."""
    if x.denominator == 1:
        return str(Decimal(x.numerator))
    return f"{Decimal(x.numerator)}/{Decimal(x.denominator)}"


def index_text(i: int) -> str:
    return fraction_text(Fraction(i))


def entry_text(name: str, indices: Sequence[int]) -> str:
    """Of an entry of a sequence, or of a scalar, which has no indices."""
    return name_text(name) + (f"[{', '.join(map(index_text, indices))}]" if indices else "")


def decimal_text(x: Fraction, round_up: bool) -> str:
    context = Context(prec=12, rounding=ROUND_CEILING if round_up else ROUND_FLOOR)
    return str(context.divide(x.numerator, x.denominator))


def range_text(lo: object, middle: str, hi: object) -> str:
    """None is an open end."""
    return f"{'-inf' if lo is None else lo} <= {middle} <= {'inf' if hi is None else hi}"
