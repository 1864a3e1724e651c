"""What reading an LP gives, and the steps and refusals that the readers of all formats share."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from types import MappingProxyType
from typing import NamedTuple

from frlp_models.base import limits
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import fits, parse_number, quoted
from frlp_models.finite.lp import FiniteLP
from frlp_solvers.finite.answers import Answer

End = Fraction | float  # the float is an infinity

_CHARACTERS_AT_ONCE = 1 << 20

# A large LP repeats a few numbers, which then share their memory too.
read_number = lru_cache(maxsize=4096)(parse_number)


class Reading(NamedTuple):
    """An LP, and a sentence on each choice made in reading it."""

    lp: FiniteLP
    notes: tuple[str, ...] = ()
    # By the name of a row: words on a number there that may be a rounding of the author's.
    near_misses: Mapping[str, str] = MappingProxyType({})
    answer: Answer = Answer()  # of a model that has been solved


def numbered_lines(text: str, budget: Budget) -> Iterator[tuple[int, str]]:
    """The lines that are not blank. Few are held at once, and the time limit is obeyed."""
    start, first_number = 0, 1
    while start < len(text):
        budget.check()
        end = text.find("\n", start + _CHARACTERS_AT_ONCE)
        end = len(text) if end < 0 else end
        lines = text[start:end].split("\n")
        for number, line in budget.in_time(enumerate(lines, first_number)):
            if line and not line.isspace():
                yield number, line
        start, first_number = end + 1, first_number + len(lines)


def add_term(terms: dict[int, Fraction], position: int, value: Fraction) -> None:
    if position in terms:
        value += terms.pop(position)
        if not fits(value.denominator):
            raise InputError(f"a sum of coefficients has more than {limits.DIGITS} digits")
    if value:
        terms[position] = value


def finite_ends(lower: End, upper: End) -> tuple[Fraction | None, Fraction | None]:
    if (isinstance(lower, float) and lower > 0) or (isinstance(upper, float) and upper < 0):
        raise InputError("nothing is at least +infinity, or at most -infinity")
    return (
        None if isinstance(lower, float) else lower,
        None if isinstance(upper, float) else upper,
    )


def not_continuous(variable: str, kind: str) -> InputError:
    return InputError(f"variable {quoted(variable)} is {kind}, and only LPs can be bounded")


def not_linear(what: str) -> InputError:
    return InputError(f"{what} is not linear, and only LPs can be bounded")
