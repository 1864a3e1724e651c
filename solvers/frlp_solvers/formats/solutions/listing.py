"""A solution as its source lists it, before it is matched to an LP."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted

Lines = Iterator[tuple[int, str]]  # those that are not blank, with their numbers


class Entries(NamedTuple):
    """Numbers for the columns, or for the rows."""

    numbers: Sequence[float]
    names: Sequence[str] | None = None  # without them, the order is the LP's
    omits_zeros: bool = False
    objective_at: int | None = None  # where the objective may be listed among the rows


class Listing(NamedTuple):
    values: Entries | None
    duals: Entries | None
    how_to_get_duals: str  # completes "The solution has no duals: ..."


def number_from(text: object, place: str | int) -> float:
    """`place` may be the number of a line."""
    try:
        number = float(text)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        place = f"line {place}" if isinstance(place, int) else place
        raise InputError(f"{place}: {quoted(text)} is not a finite number")
    return number


def number_on(line: int, text: str) -> float:
    return number_from(text, line)


def next_line(lines: Lines) -> tuple[int, str]:
    for number, line in lines:
        return number, line.rstrip()
    raise cut_short()


def cut_short() -> InputError:
    return InputError("the file stops before the end of the solution, so it may be cut short")


def unexpected(number: int, line: str, wanted: str) -> InputError:
    return InputError(f"line {number}: expected {wanted}, not {quoted(line.strip())}")


def no_solution(solver: str) -> InputError:
    return InputError(
        f"{solver} saved no values here. Leave the solution out, and frlp solves the LP itself, "
        "or proves that it is infeasible or unbounded"
    )
