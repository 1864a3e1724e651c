"""Curves without their lifts

A curve was lifted by a constant to make it >= 0, and the constant was taken off again. In a product
of curves, the errors of those parts would add up where their values cancel. So here the products
are multiplied out, and the lifts cancel exactly. Each step gives an equal function.

The curves that come out may be negative. No mean or supremum rests on the sign of a shape.
"""

from functools import lru_cache
from itertools import product
from typing import cast

from ..algebra.arguments import AtPoint, Point
from ..algebra.exponentials import exp_of_polynomial
from ..algebra.integrals import Integration, integrate
from ..algebra.terms import (
    Operation,
    Power,
    Shape,
    Slot,
    Terms,
    Unknown,
    constant_terms,
    product_of,
    shape_terms,
    sum_of,
    unknown_terms,
)
from ..basics.intervals import Number, times
from ..basics.numbers import ONE, ZERO
from ..formulas.curve_shapes import CurveShape, constant_value, curve_of_shape
from ..formulas.curves import Curve, Kind, composed

VARIABLE = Point("x", is_ours=True)


def without_lifts(terms: Terms) -> Terms:
    summands = []
    for (shapes, unknown), number in terms:
        factors = [plain_shape(shape, point) for point, shape in shapes]
        factors += [plain_unknown(unknown)] if unknown else []
        summands.append(product_of(factors).scaled(number))
    return sum_of(summands)


def plain_shape(shape: Shape, point: Point) -> Terms:
    if not isinstance(shape, CurveShape):
        return shape_terms(point, shape)
    return shape_terms(point, Power(shape.power)) * plain_curve(shape.curve, point)


@lru_cache(2**10)
def plain_curve(curve: Curve, point: Point) -> Terms:
    if curve.is_constant:
        return constant_terms(constant_value(curve))
    if curve.kind is Kind.POLYNOMIAL:
        return sum_of(shape_terms(point, Power(k)).scaled(c) for k, c in enumerate(curve.numbers))
    if curve.kind in (Kind.SUM, Kind.PRODUCT):
        operands = [plain_curve(operand, point) for operand in curve.operands]
        return sum_of(operands) if curve.kind is Kind.SUM else product_of(operands)
    if curve.kind is Kind.AREA:
        return plain_area(curve, point)
    if curve.kind is Kind.PLAIN_EXP:
        return exp_of_polynomial(plain_curve(curve.operands[0], point))
    return shape_terms(point, CurveShape(curve))


def plain_area(area: Curve, point: Point) -> Terms:
    """The integral of a sum is the sum of the integrals. Some of those have closed forms."""
    integrand, end = area.operands
    up_to_x = integrate(plain_curve(integrand, VARIABLE), VARIABLE, ZERO, AtPoint(VARIABLE))
    summands = []
    for shape, number in up_to_x.by_shape(VARIABLE).items():
        curve = composed(curve_of_shape(shape), end)
        is_area = isinstance(shape, CurveShape)
        own = shape_terms(point, CurveShape(curve)) if is_area else plain_curve(curve, point)
        summands.append(number * own)
    return sum_of(summands)


def plain_unknown(unknown: Unknown) -> Terms:
    """An integral is linear in its multiplier. They are taken one at a time."""
    places = [(i, j) for i, slot in enumerate(unknown.slots) for j in range(len(slot.operations))]
    options = [plain_operation(unknown.slots[i].operations[j]) for i, j in places]
    summands = []
    for chosen in product(*options):
        operations, number = iter(operation for operation, _ in chosen), cast(Number, ONE)
        for _, factor in chosen:
            number = times(number, factor)
        slots = (Slot(x, tuple(next(operations) for _ in old)) for x, old in unknown.slots)
        summands.append(unknown_terms(Unknown(unknown.name, tuple(slots))).scaled(number))
    return sum_of(summands)


def plain_operation(operation: Operation) -> list[tuple[Operation, Number]]:
    """The operation is the sum of these, each times its number."""
    if not isinstance(operation, Integration):
        return [(operation, ONE)]
    by_shape = plain_shape(operation.multiplier, VARIABLE).by_shape(VARIABLE)
    return [(Integration(shape), rest.as_number()) for shape, rest in by_shape.items()]
