"""The range of a term

A range holds every value of an expression on a region, for all unknowns that meet their
declarations. Three ways each give one, and so does their common part (format-rewrites.md, Ranges).
"""

from collections import defaultdict
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache, reduce
from math import ceil

from ..algebra.integrals import Integration
from ..algebra.terms import (
    Axis,
    Monomial,
    Power,
    Shape,
    Terms,
    Unknown,
    coefficients_on,
    degrees_in,
    monomial_of,
)
from ..basics.bernstein import Span
from ..basics.intervals import lower_end, upper_end
from ..basics.numbers import HALF, ONE, ZERO
from ..basics.outcomes import BUDGET, Malformed, Undecided, need
from ..ceilings.single_operations import with_single_operations
from ..formulas.curve_shapes import curve_without_power
from ..formulas.curves import Curve
from ..formulas.extents import Extended, Extent, between, extent_of
from ..formulas.surveys import WHOLE_SPAN, finite_values, halves_of, survey
from ..statement.domains import ChangeOfVariables, with_slopes_per_share
from ..statement.expressions import (
    Call,
    Cos,
    Derivative,
    Envelope,
    Exp,
    Expression,
    Extremum,
    Infinity,
    Integral,
    Literal,
    Log,
    Negation,
    Parameter,
    Product,
    Quotient,
    Raised,
    Root,
    Sin,
    Sum,
    expand,
    free_points,
)
from ..statement.statements import Bounds, Declaration
from ..statement.two_readings import read_alone
from .term_regions import TermRegion, linear_terms

ALL_NUMBERS = Extent(Extended(-1), Extended(1))
FINEST_TURN = Fraction(1, 2**10)  # the width of the span on which a curve is seen to turn


def range_on(node: Expression, region: TermRegion) -> Extent:
    BUDGET.spend(100)
    match node:
        case Literal(value) | Parameter(_, value):
            return extent_of(value)
        case Call(name):
            return range_of_bounds(region.unknowns[name].bounds)
        case Derivative(name, axis):
            return range_of_bounds(region.unknowns[name].slope_rules[axis].slope)
    found = range_by_operands(node, region)
    for way in range_of_line, range_multiplied_out:
        with suppress(Malformed, Undecided):  # This way does not suit the node.
            lo, hi = way(node, region)
            found = Extent(max(found.lo, lo), min(found.hi, hi))
    return found


def range_of_bounds(bounds: Bounds) -> Extent:
    lo, hi = (ALL_NUMBERS if end is None else extent_of(end.value) for end in bounds)
    return Extent(lo.lo, hi.hi)


def range_by_operands(node: Expression, region: TermRegion) -> Extent:
    def of(operand: Expression) -> Extent:
        return range_on(operand, region)

    match node:
        case Sum(summands):
            return reduce(Extent.plus, map(of, summands))
        case Negation(a):
            return of(a).scaled(-ONE)
        case Product(a, b):
            return of(a).times(of(b))
        case Quotient(a, b):
            return of(a).times(of(b).power(-ONE))
        case Raised(a, b):
            return range_of_power(of(a), of(b))
        case Root(a):
            return of(a).power(HALF)
        case Exp(a):
            return of(a).exp()
        case Log(a):
            return of(a).log()
        case Sin() | Cos():
            return between(-ONE, ONE)
        case Extremum(is_minimum, options):
            best, ranges = min if is_minimum else max, list(map(of, options))
            return Extent(best(each.lo for each in ranges), best(each.hi for each in ranges))
        case Envelope():
            return range_on(node.body, region.inside(node))
        case Integral():  # It is its length, times a mean of its body.
            return range_of_length(node, region).times(range_on(node.body, region.inside(node)))
    return ALL_NUMBERS


def range_of_power(base: Extent, k: Extent) -> Extent:
    if k.lo == k.hi:
        return base.power(k.lo.number)
    may_be_whole = not k.is_finite or ceil(k.lo.number) <= k.hi.number
    if base.lo.sign < 0 and may_be_whole:  # A negative number has such a power, and no logarithm.
        return ALL_NUMBERS
    return base.log().times(k).exp()


def range_of_length(integral: Integral, region: TermRegion) -> Extent:
    if isinstance(integral.hi, Infinity):
        return Extent(Extended(0), Extended(1))
    return range_of_line(Sum((integral.hi, Negation(integral.lo))), region)


def range_of_line(node: Expression, region: TermRegion) -> Extent:
    line = linear_terms(node)
    return Extent(region.least(line), region.least(-line).times(Extended(0, -ONE)))


def range_multiplied_out(node: Expression, region: TermRegion) -> Extent:
    """In shares, each point and each argument lies in [0, 1]. A half-line has no shares."""
    need(free_points(node) <= region.domains.keys(), "a point has no domain")
    shared = ChangeOfVariables(region.unknowns).expression(node, region.own_domains())
    coefficients = defaultdict(list)
    for (shapes, unknown), number in with_single_operations(expand(read_alone(shared))):
        coefficients[unknown].append((Monomial(shapes, unknown=None), number))
    total = extent_of(ZERO)
    for unknown, coefficient in coefficients.items():
        part = range_on_cube(Terms(coefficient))
        if unknown is not None:
            part = part.times(range_of_unknown(unknown, region.unknowns[unknown.name]))
        total = total.plus(part)
    return total


def range_of_unknown(unknown: Unknown, declaration: Declaration) -> Extent:
    """Each slot has at most one operation. An integral from 0 is a mean, times a length."""
    bounds, factor = declaration.bounds, extent_of(ONE)
    for axis, slot in enumerate(unknown.slots):
        for operation in slot.operations:
            if isinstance(operation, Integration):
                x = slot.argument
                length = extent_of(x) if isinstance(x, Fraction) else between(ZERO, ONE)
                factor = factor.times(length).times(range_of_shape(operation.multiplier))
            else:
                bounds = with_slopes_per_share(declaration).slope_rules[axis].slope
    return factor.times(range_of_bounds(bounds))


def range_on_cube(terms: Terms) -> Extent:
    """The terms are a sum of polynomials, each times shapes that have no power."""
    degrees = degrees_in(terms, sorted(terms.points()), at_least=0)
    cube = [Axis(point, WHOLE_SPAN, degree) for point, degree in degrees.items()]
    polynomials = defaultdict(list)
    for (shapes, _), number in terms:
        rest = monomial_of({point: shape.without_power() for point, shape in shapes})
        powers = monomial_of({point: Power(shape.power) for point, shape in shapes})
        polynomials[rest].append((powers, number))
    total = extent_of(ZERO)
    for rest, polynomial in polynomials.items():
        numbers = coefficients_on(Terms(polynomial), cube)
        part = between(min(map(lower_end, numbers)), max(map(upper_end, numbers)))
        of_shapes = (range_of_shape(shape) for _, shape in rest.shapes)
        total = total.plus(reduce(Extent.times, of_shapes, part))
    return total


def range_of_shape(shape: Shape) -> Extent:
    lo, hi = range_of_curve(curve_without_power(shape), WHOLE_SPAN)
    return Extent(Extended(0) if shape.power else max(lo, Extended(0)), hi)


@lru_cache(2**10)
def range_of_curve(curve: Curve, span: Span) -> Extent:
    """It is continuous. So where its slopes have one sign, it is most extreme at the ends."""
    slopes = survey(curve, span).slopes
    if slopes.lo.sign >= 0 or slopes.hi.sign <= 0:
        return reduce(Extent.hull, (finite_values(curve, Span(x, x)) for x in span))
    if span.hi - span.lo <= FINEST_TURN:
        return finite_values(curve, span)
    return reduce(Extent.hull, (range_of_curve(curve, half) for half in halves_of(span)))
