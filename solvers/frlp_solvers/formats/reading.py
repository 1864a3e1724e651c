"""What every reader gives, and the steps and refusals that they share."""

import math
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from frlp_models.base import limits
from frlp_models.base.errors import InputError
from frlp_models.base.exact import fits, parse_number, quoted
from frlp_models.finite.lp import FiniteLP

End = Fraction | float  # the float is an infinity

PULP_FILE_NOTE = (
    "PuLP writes 12 or 13 digits and drops the objective's constant. The proof is about the file "
    "as typed: give the .py file to bound the problem itself."
)

# A large LP repeats a few numbers, which then share their memory too.
read_number = lru_cache(maxsize=4096)(parse_number)


class Reading(NamedTuple):
    """An LP, and a sentence on each choice made in reading it."""

    lp: FiniteLP
    notes: tuple[str, ...] = ()


def add_term(terms: dict[int, Fraction], position: int, value: Fraction) -> None:
    if position in terms:
        value += terms.pop(position)
        if not fits(value.denominator):
            raise InputError(f"a sum of coefficients has more than {limits.DIGITS} digits")
    if value:
        terms[position] = value


def finite_ends(lower: End, upper: End) -> tuple[Fraction | None, Fraction | None]:
    if lower == math.inf or upper == -math.inf:
        raise InputError("nothing is at least +infinity, or at most -infinity")
    return (
        lower if isinstance(lower, Fraction) else None,
        upper if isinstance(upper, Fraction) else None,
    )


def not_continuous(variable: str, kind: str) -> InputError:
    return InputError(f"variable {quoted(variable)} is {kind}, and only LPs can be bounded")


def not_linear(what: str) -> InputError:
    return InputError(f"{what} is not linear, and only LPs can be bounded")
