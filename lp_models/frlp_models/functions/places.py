"""The places at which a found function may be evaluated."""

from collections.abc import Iterable

from frlp_models.base.errors import InputError


def check_are_numbers(point: Iterable[object]) -> None:
    if any(hasattr(place, "_tree") for place in point):  # an expression of the model language
        raise InputError(
            "a function that was found takes numbers, and cannot stand in a model: declare an "
            "unknown f for it, and pass functions={'f': found} to certify"
        )
