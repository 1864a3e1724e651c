"""A curve on a span

There are three ways to enclose a curve (format-formulas.md, What a checker may use): by its values,
by its slopes, and by Taylor's formula. The last gives its integral too.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import accumulate
from math import comb, factorial, floor
from typing import NamedTuple, assert_never

from ..algebra.exponentials import MOST_EXPONENT
from ..basics.bernstein import Span
from ..basics.intervals import INTERVAL_SCALE
from ..basics.numbers import HALF, ONE, ZERO
from ..basics.outcomes import BUDGET, Undecided
from .curves import (
    Curve,
    Kind,
    composed,
    curve_cosine,
    curve_slope,
    in_half_turns,
    polynomial_curve,
    polynomial_slope,
)
from .extents import Extended, Extent, between, extent_of
from .identities import simplified_constant
from .series import (
    NoSeries,
    Series,
    bracket_of,
    bracket_scaled,
    constant_series,
    extent_of_bracket,
    series_exp,
    series_log,
    series_power,
    series_product,
    series_sine,
    series_sum,
)
from .sines import enclose_pi, sine_extent

WHOLE_SPAN = Span(ZERO, ONE)
NARROWEST_SPAN = Fraction(1, 2**66)
AREA_DEGREE = 16
# For each span, if the curve is of about one size all over. The integral of a curve times a table
# multiplies the error of an area by the table's slopes, and a jump has a slope of millions.
AREA_BITS = 80
SPARE_BITS, MOST_MORE_BITS = 8, 138
LEAST_AREA_ERROR = Fraction(2**20, INTERVAL_SCALE)  # clear of the rounding of a series
MOST_SLICES = 2000
INNER_PLACES = [Fraction(k, 16) for k in range(1, 16, 2)]
OUTER_PLACES = [x for k in range(8, 28, 4) for x in (ONE / 2**k, 1 - ONE / 2**k)]


class Survey(NamedTuple):
    """If the curve is defined on [0, 1], these hold all its values and slopes on the span.

    `is_defined` is true only if it keeps the rules of format-formulas.md, Being defined, there.
    """

    values: Extent
    slopes: Extent
    is_defined: bool = True


@lru_cache(2**14)
def survey(curve: Curve, span: Span) -> Survey:
    BUDGET.spend(200)
    if curve.kind is Kind.POLYNOMIAL:
        slope = polynomial_slope(curve)
        return Survey(polynomial_extent(curve, span), polynomial_extent(slope, span))
    if curve.kind is Kind.AREA:
        return survey_of_area(curve, span)
    if curve.kind is Kind.PI:
        return Survey(extent_of(enclose_pi()), extent_of(ZERO))
    if curve.kind is Kind.SINE:
        return survey_of_sine(survey(in_half_turns(curve.operands[0]), span))
    needs_sign = curve.kind is Kind.LOG or any(k.denominator != 1 for k in curve.numbers)
    of_operand = survey_with_zeros if needs_sign else survey
    parts = [of_operand(operand, span) for operand in curve.operands]
    inner = parts[0].values
    match curve.kind:
        case Kind.SUM:
            return reduce(survey_of_sum, parts)
        case Kind.PRODUCT:
            return reduce(survey_of_product, parts)
        case Kind.GREATEST:
            return survey_of_greatest(parts)
        case Kind.POWER:
            (k,) = curve.numbers
            values, rate = inner.power(k), inner.power(k - 1).scaled(k)
            has_root = k.denominator == 1 or inner.lo.sign >= 0
            is_allowed = inner.is_finite and has_root and (k >= 0 or not inner.has_zero)
        case Kind.EXP | Kind.PLAIN_EXP:
            values = rate = inner.exp()
            is_allowed = inner.hi <= Extended(0, Fraction(MOST_EXPONENT))
        case Kind.LOG:
            values, rate = inner.log(), inner.power(-ONE)
            is_allowed = inner.is_finite and inner.lo.sign >= 0
        case _:
            assert_never(curve.kind)
    return Survey(values, rate.times(parts[0].slopes), parts[0].is_defined and is_allowed)


def polynomial_extent(polynomial: Curve, span: Span) -> Extent:
    """Between its Bernstein coefficients."""
    if len(polynomial.numbers) == 1:
        return extent_of(polynomial.numbers[0])
    in_t = composed(polynomial, polynomial_curve(span.lo, span.hi - span.lo)).numbers
    degree = len(in_t) - 1
    coefficients = [
        sum((c * Fraction(comb(j, k), comb(degree, k)) for k, c in enumerate(in_t)), ZERO)
        for j in range(degree + 1)
    ]
    return between(min(coefficients), max(coefficients))


def survey_with_zeros(curve: Curve, span: Span) -> Survey:
    """A curve that is exactly 0 at one end of the span is its slope times the distance from it."""
    if curve.kind is Kind.PRODUCT:
        return reduce(survey_of_product, (survey_with_zeros(x, span) for x in curve.operands))
    values, slopes, is_defined = plain = survey(curve, span)
    if is_defined and values.is_finite and values.lo.sign < 0 < values.hi.sign:
        for start, end in span, span[::-1]:
            at_start = simplified_constant(composed(curve, polynomial_curve(start)))
            if at_start == polynomial_curve(ZERO):
                rises = slopes.scaled(end - start).hull(extent_of(ZERO))
                return Survey(Extent(max(values.lo, rises.lo), min(values.hi, rises.hi)), slopes)
    return plain


def survey_of_sine(half_turns: Survey) -> Survey:
    values, slopes, is_defined = half_turns
    rate = sine_extent(values.plus(extent_of(HALF))).times(extent_of(enclose_pi()))
    return Survey(sine_extent(values), rate.times(slopes), is_defined and values.is_finite)


def survey_of_sum(a: Survey, b: Survey) -> Survey:
    may_clash = any(x.values.lo.infinity and y.values.hi.infinity for x, y in [(a, b), (b, a)])
    is_defined = a.is_defined and b.is_defined and not may_clash
    return Survey(a.values.plus(b.values), a.slopes.plus(b.slopes), is_defined)


def survey_of_product(a: Survey, b: Survey) -> Survey:
    may_clash = any(x.values.has_zero and not y.values.is_finite for x, y in [(a, b), (b, a)])
    is_defined = a.is_defined and b.is_defined and not may_clash
    slopes = a.slopes.times(b.values).plus(b.slopes.times(a.values))
    return Survey(a.values.times(b.values), slopes, is_defined)


def survey_of_greatest(options: Sequence[Survey]) -> Survey:
    values = Extent(max(o.values.lo for o in options), max(o.values.hi for o in options))
    slopes = reduce(Extent.hull, (options[i].slopes for i in possible_winners(options)))
    return Survey(values, slopes, all(option.is_defined for option in options))


def possible_winners(options: Sequence[Survey]) -> list[int]:
    """The greatest of these options is the greatest of all, throughout the span."""
    leader = max(range(len(options)), key=lambda i: options[i].values)
    floor = options[leader].values.lo
    return [i for i, option in enumerate(options) if i == leader or option.values.hi > floor]


def survey_of_area(area: Curve, span: Span) -> Survey:
    integrand, end = area.operands
    ends = polynomial_extent(end, span)
    lo, hi = ends.lo.number, ends.hi.number
    heights = survey(integrand, Span(lo, hi)).values
    values = area_from_zero(integrand, lo).plus(heights.times(between(ZERO, hi - lo)))
    return Survey(values, heights.times(polynomial_extent(polynomial_slope(end), span)))


def halves_of(span: Span) -> list[Span]:
    """Any cut will do. One at a short fraction may meet a corner or a zero exactly."""
    cut = (span.lo + span.hi) / 2
    short = cut.limit_denominator(1000)
    if (span.hi - span.lo) * 2**20 < 1 and span.lo < short < span.hi:
        cut = short
    return [Span(span.lo, cut), Span(cut, span.hi)]


@lru_cache(2**10)
def is_defined_throughout(curve: Curve) -> bool:
    """True only if it is defined and finite on all of [0, 1]."""
    waiting = [WHOLE_SPAN]
    while waiting:
        span = waiting.pop()
        values, _, is_defined = survey(curve, span)
        if not (is_defined and values.is_finite):
            if span.hi - span.lo < NARROWEST_SPAN:
                return False
            waiting += halves_of(span)
    return True


def finite_values(curve: Curve, span: Span) -> Extent:
    """Of a defined curve. On a wide span, a divisor may seem to reach zero."""
    values = survey(curve, span).values
    if values.is_finite:
        return values
    if span.hi - span.lo < NARROWEST_SPAN**2:
        raise Undecided("a formula is too large to enclose")
    return reduce(Extent.hull, (finite_values(curve, half) for half in halves_of(span)))


class Expansion(NamedTuple):
    """Holds the Taylor coefficients of curve(x + step * t), for each x in `about`.

    That lies within `span`. There is no series unless the curve is smooth all over `about`, and
    each maximum is one option all over `span`.
    """

    span: Span
    about: Span
    step: Fraction
    length: int

    def series(self, curve: Curve) -> Series:
        if curve.kind is Kind.PI or curve.is_constant:
            return constant_series(survey(curve, WHOLE_SPAN).values, self.length)
        match curve.kind:
            case Kind.POLYNOMIAL:
                return self.of_polynomial(curve)
            case Kind.SUM:
                return reduce(series_sum, map(self.series, curve.operands))
            case Kind.PRODUCT:
                return reduce(series_product, map(self.series, curve.operands))
            case Kind.GREATEST:
                winners = possible_winners([survey(each, self.span) for each in curve.operands])
                if len(winners) > 1:
                    raise NoSeries
                return self.series(curve.operands[winners[0]])
            case Kind.POWER:
                return series_power(self.series(curve.operands[0]), curve.numbers[0])
            case Kind.EXP | Kind.PLAIN_EXP:
                return series_exp(self.series(curve.operands[0]))
            case Kind.LOG:
                return series_log(self.series(curve.operands[0]))
            case Kind.SINE:
                (angle,) = curve.operands
                sine, cosine = survey(curve, self.about), survey(curve_cosine(angle), self.about)
                return series_sine(self.series(angle), sine.values, cosine.values)
            case Kind.AREA:
                slope = self.series(curve_slope(curve))[:-1]
                higher = [bracket_scaled(each, self.step / n) for n, each in enumerate(slope, 1)]
                return [bracket_of(survey(curve, self.about).values), *higher]
        assert_never(curve.kind)

    def of_polynomial(self, polynomial: Curve) -> Series:
        series = [(0, 0)] * self.length
        for n in range(min(len(polynomial.numbers), self.length)):
            derivatives = polynomial_extent(polynomial, self.about)
            series[n] = bracket_of(derivatives.scaled(self.step**n / factorial(n)))
            polynomial = polynomial_slope(polynomial)
        return series


def taylor_terms(curve: Curve, start: Fraction, end: Fraction, degree: int) -> Series:
    """At x = start + t (end - start), the curve is the sum of c[n] t^n, for some c within these.

    By Taylor's formula, the last coefficient is that of an expansion somewhere in between.
    """
    span = Span(*sorted([start, end]))
    anywhere = Expansion(span, span, end - start, degree + 1).series(curve)
    at_start = Expansion(span, Span(start, start), end - start, degree).series(curve)
    return [*at_start, anywhere[-1]]


class Slice(NamedTuple):
    """The curve on a span, as `taylor_terms` gives it from the lower end."""

    span: Span
    terms: Series

    def area_up_to(self, x: Fraction) -> Extent:
        """Powers of t are >= 0, so the lowest coefficients give the least area."""
        width = self.span.hi - self.span.lo
        t = (x - self.span.lo) / width
        lo = hi = 0
        for n, term in reversed(list(enumerate(self.terms, 1))):  # Horner's rule
            least, most = bracket_scaled(term, Fraction(1, n))
            lo, hi = bracket_scaled((lo + least, hi + most), t)
        return extent_of_bracket(bracket_scaled((lo, hi), width))

    def is_within(self, error: Fraction) -> bool:
        lo, hi = self.terms[-1]
        return (hi - lo) * (self.span.hi - self.span.lo) <= error * INTERVAL_SCALE


def slice_of(curve: Curve, span: Span, degree: int) -> Slice:
    try:
        return Slice(span, taylor_terms(curve, span.lo, span.hi, degree))
    except NoSeries:
        return Slice(span, [bracket_of(finite_values(curve, span))])


def sampled_sizes(curve: Curve, places: Sequence[Fraction]) -> list[Fraction]:
    """Leaving out its zeros. They only say what accuracy to ask for."""
    extents = (finite_values(curve, Span(x, x)) for x in places)
    return [abs(extent.lo.number) for extent in extents if not extent.has_zero]


def area_error_and_degree(curve: Curve) -> tuple[Fraction, int]:
    """Any will do. With these, a difference of areas keeps its digits where the curve is tiny."""
    inner = sampled_sizes(curve, INNER_PLACES)
    # On a long domain, all that counts may lie beside one end.
    greatest = max([*inner, *sampled_sizes(curve, OUTER_PLACES)], default=ONE)
    spread = floor(greatest / min(inner, default=greatest)).bit_length()
    more_bits = min(max(spread - SPARE_BITS, 0), MOST_MORE_BITS)
    error = min(greatest / 2**more_bits, ONE) / 2**AREA_BITS
    return max(error, LEAST_AREA_ERROR), AREA_DEGREE + more_bits // 4


def slices_until(curve: Curve, degree: int, is_fine: Callable[[Slice], bool]) -> list[Slice]:
    """Slices that cover [0, 1] from left to right. They are right, whether or not they are fine."""
    slices = [slice_of(curve, WHOLE_SPAN, degree)]
    while len(slices) < MOST_SLICES and not all(map(is_fine, slices)):
        finer: list[Slice] = []
        for each in slices:
            halves = (slice_of(curve, half, degree) for half in halves_of(each.span))
            finer += [each] if is_fine(each) else halves
        slices = finer
    return slices


@lru_cache(2**8)
def slices_and_areas(curve: Curve) -> tuple[list[Slice], list[Extent]]:
    """Its slices, and the area before each."""
    error, degree = area_error_and_degree(curve)
    slices = slices_until(curve, degree, lambda each: each.is_within(error))
    areas = (each.area_up_to(each.span.hi) for each in slices)
    return slices, list(accumulate(areas, Extent.plus, initial=extent_of(ZERO)))


@lru_cache(2**14)
def area_from_zero(curve: Curve, x: Fraction) -> Extent:
    slices, areas_before = slices_and_areas(curve)
    i = bisect_right(slices, x, key=lambda each: each.span.lo) - 1
    return areas_before[i].plus(slices[i].area_up_to(x))
