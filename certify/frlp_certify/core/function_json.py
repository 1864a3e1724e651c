"""A function in a certificate: its knots, in the user's coordinates, and its values."""

from dataclasses import replace
from fractions import Fraction

from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import parse_ratio
from frlp_models.base.json_fields import check_function_size, fields, sized, typed
from frlp_models.functions.axes import UNIT_AXIS, Axis
from frlp_models.functions.on_domain import UserFunction, with_axes
from frlp_models.functions.piecewise import Nested, PiecewiseLinear


def function_to_json(function: UserFunction) -> dict[str, object]:
    """Irrational knots have no exact numbers, so their shares of the domain stand for them."""
    whole, values = with_axes(function), _texts(function.values)
    placed = replace(whole, axes=tuple(replace(axis, is_endless=False) for axis in whole.axes))
    if all(axis.is_rational for axis in placed.axes):
        return {"knots": _texts(placed.knots), "values": values}
    return {"shares": _texts(placed.shares), "values": values}


def function_from_json(table: object, axes: tuple[Axis, ...], budget: Budget) -> PiecewiseLinear:
    """Its arguments are shares of these domains."""

    def numbers(content: object) -> tuple[Fraction, ...]:
        texts = typed(content, list, "knots and values")
        return tuple(map(parse_ratio, budget.in_time(texts)))

    def nested(content: object, depth: int) -> Nested:
        if depth == 1:
            return numbers(content)
        return tuple(nested(part, depth - 1) for part in typed(content, list, "values"))

    key = "shares" if "shares" in typed(table, dict, "it") else "knots"
    listed, values = fields(table, "it", key, "values")
    check_function_size(listed, values)
    if key == "shares":
        return PiecewiseLinear(numbers(listed), nested(values, len(axes)))
    lists = [listed] if len(set(axes)) == 1 else sized(listed, len(axes), "its lists of knots")
    found = {_shares(numbers(knots), axis) for knots, axis in zip(lists, axes, strict=False)}
    if len(found) > 1:
        raise InputError("its knots must cut the domain of each argument in the same proportions")
    return PiecewiseLinear(found.pop(), nested(values, len(axes)))


def _shares(knots: tuple[Fraction, ...], axis: Axis) -> tuple[Fraction, ...]:
    if not axis.is_rational:
        raise InputError(f"its domain {axis} has an irrational end, so it needs shares for knots")
    if axis == UNIT_AXIS:
        return knots
    if knots[:1] + knots[-1:] != (axis.lo.value, axis.hi.value) or sorted(set(knots)) != [*knots]:
        raise InputError(f"the knots must rise strictly from {axis.lo} to {axis.hi}")
    return tuple((knot - axis.lo.value) / axis.width for knot in knots)


def _texts(numbers: Nested) -> list[object]:
    return [_texts(item) if isinstance(item, tuple) else str(item) for item in numbers]
