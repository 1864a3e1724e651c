"""Powers, quotients, exp, log, sin and cos of models

Each of these returns only if its result is defined on all of the cube, but for the excluded faces
(format-general.md, Meaning). `excluded` has each share whose own face is one.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from math import factorial, prod

from ..basics.intervals import Number
from ..basics.numbers import HALF, ONE, ZERO
from ..formulas.extents import Extent, between, extent_of
from ..formulas.sines import enclose_pi, sine_extent
from .exact import (
    Rule,
    ToThe,
    exact_by_root,
    exact_exp,
    exact_log,
    exact_quotient,
    exact_sine,
    rational_ratio,
)
from .models import (
    Doubt,
    Face,
    Kink,
    Model,
    Undefined,
    check_not_negative,
    constant_model,
    model_sum,
    rough_model,
    share_model,
)
from .taylor import Taylor, constant_taylor, kept_degree

# For j and an extent: the values there of a function's derivative of order j, over j!.
Coefficients = Callable[[int, Extent], Extent]

MOST_RATIONAL_POWER = 10_000

# t^(1/8) log t is never below -8/e.
LOG_POLE, LOG_TIMES_ROOT = Fraction(-1, 8), between(Fraction(-3), ZERO)


def taylor_of_function(coefficients: Coefficients, inner: Taylor) -> Taylor | None:
    """Taylor's formula for f(a + d), where a is the constant term. f is smooth on `inner.bounds`.

    The last term is r d^n, for an r that is enclosed over all those bounds. This keeps the third
    fact of a model. By Taylor's formula for f', the last term has the slope n r d^(n - 1) in d, for
    another such r. So from d0 to d it grows by those terms of r (d0 + (d - d0))^n that have d - d0.
    """
    rest = Taylor({x: ends for x, ends in inner.terms.items() if x}, inner.divisor)
    degree = kept_degree(len(rest.shares)) if rest.terms else 0
    last = coefficients(degree, inner.bounds)
    if not last.is_finite:
        return None
    result, start = constant_taylor(last), inner.coefficient(())
    for j in reversed(range(degree)):
        result = result * rest + constant_taylor(coefficients(j, start))
    return result


def smooth_model(
    operand: Model, taylor: Taylor | None, values: Extent, rule: Rule | None = None
) -> Model:
    """Of a function of the operand. If there is no good polynomial, its extent must do."""
    if taylor is not None and values.is_finite:
        error = Fraction(sum(hi - lo for lo, hi in taylor.terms.values()), taylor.divisor)
        if not taylor.shares or error <= 2 * (values.hi.number - values.lo.number):
            return Model(taylor, values, rule, [operand])
    rough = rough_model(values, [operand], Kink(operand))
    return Model(rough.taylor, values, rule, [operand], loose=rough.loose, note=rough.note)


def model_exp(operand: Model) -> Model:
    def coefficients(j: int, x: Extent) -> Extent:
        return x.exp().scaled(Fraction(1, factorial(j)))

    inner = operand.bounded_taylor()
    taylor = inner and taylor_of_function(coefficients, inner)
    return smooth_model(operand, taylor, operand.span.exp(), Rule("exp", exact_exp))


def model_sine(angle: Model, phase: Fraction) -> Model:
    """Of the angle plus `phase` times pi. Each derivative adds 1/2 to the phase."""

    def coefficients(j: int, x: Extent) -> Extent:
        half_turns = x.times(per_pi).plus(extent_of(phase + j % 2 * HALF))
        return sine_extent(half_turns).scaled(Fraction((-1) ** (j // 2), factorial(j)))

    per_pi = extent_of(enclose_pi().reciprocal())
    inner = angle.bounded_taylor()
    taylor = inner and taylor_of_function(coefficients, inner)
    rule = Rule(("sin", phase), partial(exact_sine, phase=phase))
    return smooth_model(angle, taylor, coefficients(0, angle.span), rule)


def check_not_zero(model: Model, excluded: Face, what: str) -> None:
    """A lead is 0 only on the faces of its shares."""
    if not model.span.has_zero:
        return
    if model.span == extent_of(ZERO):
        raise Undefined(f"{what} is 0", model)
    rest, lead = model.factored()
    if rest.bounds.has_zero or not lead.keys() <= excluded:
        raise Doubt(f"{what} may be 0", model)


def model_log(operand: Model, excluded: Face) -> Model:
    """That of t^k u is k log t + log u."""

    def coefficients(j: int, x: Extent) -> Extent:
        return x.power(Fraction(-j)).scaled(Fraction((-1) ** (j - 1), j)) if j else x.log()

    check_not_negative(operand, "the operand of a logarithm")
    check_not_zero(operand, excluded, "the operand of a logarithm")
    rest, lead = operand.factored()
    values, rule = operand.span.log(), Rule("log", exact_log)
    taylor = taylor_of_function(coefficients, rest) if rest.bounds.lo.sign > 0 else None
    if not lead or taylor is None:
        return smooth_model(operand, taylor, values, rule)
    summands = [Model(taylor, rest.bounds.log(), None, [operand], loose=lead)]
    for share, power in lead.items():
        times_root, kink = constant_taylor(LOG_TIMES_ROOT), Kink(share_model(share))
        log_of_share = Model(
            times_root, between(ZERO, ONE).log(), lead={share: LOG_POLE}, note=kink
        )
        summands.append(constant_model(power) * log_of_share)
    return model_sum(summands).within(values, rule, [operand])


def model_power(base: Model, k: Fraction, excluded: Face) -> Model:
    """That of t^m u is t^(m k) u^k."""

    def coefficients(j: int, x: Extent) -> Extent:
        binomial = prod((k - i for i in range(j)), start=ONE) / factorial(j)
        return x.power(k).times(x.power(Fraction(-j))).scaled(binomial)

    def simplified(x: Number) -> Number | None:
        return exact_by_root(x, k, base.span.power(Fraction(1, k.denominator)))

    rule = Rule(ToThe(k), simplified)
    if k.denominator == 1 and k >= 0:
        return whole_power(base, k.numerator).within(base.span.power(k), rule, [base])
    if k.denominator > 1:
        check_not_negative(base, "the base of a root")
    if k < 0:
        check_not_zero(base, excluded, "a divisor")
    rest, lead = base.factored()
    is_smooth = rest.bounds.lo.sign > 0 or (rest.bounds.hi.sign < 0 and k.denominator == 1)
    taylor = taylor_of_function(coefficients, rest) if is_smooth else None
    if not lead or taylor is None:
        return smooth_model(base, taylor, base.span.power(k), rule)
    lead = {share: power * k for share, power in lead.items()}
    return Model(taylor, base.span.power(k), rule, [base], lead=lead)


def whole_power(base: Model, k: int) -> Model:
    if k <= 1:
        return base if k else constant_model(ONE)
    half = whole_power(base, k // 2)
    return half * half * base if k % 2 else half * half


def model_quotient(dividend: Model, divisor: Model, excluded: Face) -> Model:
    """Where both vanish on a face, the product of their leads cancels that."""
    reciprocal = model_power(divisor, -ONE, excluded)
    quotient = dividend * reciprocal
    if not reciprocal.extent.is_finite:  # Then it has no exact value.
        return quotient.within(quotient.extent, Rule("ratio", rational_ratio), [dividend, divisor])
    operands = [dividend, divisor, reciprocal]
    return quotient.within(quotient.extent, Rule("/", exact_quotient), operands)


def model_raised(base: Model, exponent: Model, excluded: Face) -> Model:
    """For an exponent that is no rational constant. The base may be 0 where the exponent is > 0."""
    check_not_negative(base, "the base of a power")
    k = exponent.span.lo.number
    if exponent.span == extent_of(k) and abs(k) <= MOST_RATIONAL_POWER:
        if k <= 0:
            check_not_zero(base, excluded, "the base of a power")
        return model_power(base, k, excluded)
    if base.span.has_zero and exponent.span.lo.sign > 0:
        return rough_model(base.span.log().times(exponent.span).exp(), [base, exponent], Kink(base))
    try:
        return model_exp(exponent * model_log(base, excluded))
    except Doubt:
        raise Doubt("a power is not shown to be defined and bounded", base + exponent) from None
