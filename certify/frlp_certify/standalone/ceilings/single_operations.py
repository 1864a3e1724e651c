"""One operation to a slot

A slot may integrate a derivative, or an integral. Integrating by parts writes that with at most
one operation to a slot. For a derivative this needs the function to be absolutely continuous.
"""

from ..algebra.arguments import Argument, AtPoint, Point
from ..algebra.exponentials import ExpShape, slope_of_exp_shape
from ..algebra.integrals import Integration, antiderivative
from ..algebra.terms import (
    Monomial,
    Operation,
    Power,
    Shape,
    Slot,
    Terms,
    Unknown,
    monomial_terms,
    shape_terms,
    sum_of,
    unknown_terms,
)
from ..basics.numbers import ONE, ZERO
from ..basics.outcomes import NoSlope, Undecided
from ..formulas.curve_shapes import curve_shape_slope

Z = Point("z", is_ours=True)


def with_single_operations(terms: Terms) -> Terms:
    summands = []
    for (shapes, unknown), number in terms:
        known = monomial_terms(Monomial(shapes, unknown=None)).scaled(number)
        summands.append(known if unknown is None else known * simplified(unknown))
    return sum_of(summands)


def simplified(unknown: Unknown) -> Terms:
    for place, slot in enumerate(unknown.slots):
        if len(slot.operations) > 1:
            return with_single_operations(by_parts(unknown, place))
    return unknown_terms(unknown)


def by_parts(unknown: Unknown, place: int) -> Terms:
    """The same unknown, with one operation fewer in this slot. The last of them integrates.

    Below, g is the function after all but the last two operations.
    """
    name, slots = unknown
    x, (*earlier, inner, outer) = slots[place]
    if not isinstance(outer, Integration):
        raise ArithmeticError("only a function itself has a derivative")

    def value(argument: Argument, *operations: Operation) -> Terms:
        slot = Slot(argument, (*earlier, *operations))
        return unknown_terms(Unknown(name, (*slots[:place], slot, *slots[place + 1 :])))

    def integral_against(weight: Terms) -> Terms:
        """That of weight(z) g(z), from 0 to x."""
        groups = weight.by_shape(Z).items()
        return sum_of(number * value(x, Integration(shape)) for shape, number in groups)

    m = outer.multiplier
    if isinstance(inner, Integration):
        # With M' = m and G' = k g: the integral of m G is M G, less that of M k g.
        primitive = antiderivative(shape_terms(Z, m), Z)
        product = primitive.substituted({Z: x}) * value(x, inner)
        return product - integral_against(primitive * inner.multiplier.at(AtPoint(Z)))
    # The integral of m g' is m g between the limits, less that of m' g.
    ends = m.at(x) * value(x) - m.at(ZERO) * value(ZERO)
    return ends - integral_against(slope_of_shape(m))


def slope_of_shape(shape: Shape) -> Terms:
    """Its derivative, as a function of z."""
    if isinstance(shape, Power):
        lower = shape_terms(Z, Power(max(shape.power - 1, 0)))
        return lower.scaled(shape.power * ONE)
    if isinstance(shape, ExpShape):
        return slope_of_exp_shape(shape, Z)
    try:
        return curve_shape_slope(shape, Z)
    except NoSlope:
        raise Undecided("the factor of a derivative may have a corner, or be too steep") from None
