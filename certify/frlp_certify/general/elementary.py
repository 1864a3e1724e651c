"""Powers, exp, log, sin, cos and maxima in a scope, with the rules for being defined."""

from flint import fmpq

from frlp_certify.general import enclosures, formulas
from frlp_certify.general.base import Formula
from frlp_certify.general.doubts import Kink, NotShown, Undefined
from frlp_certify.general.enclosures import Enclosure
from frlp_certify.general.formulas import Applied, Maximum, Power, RealPower, applied
from frlp_certify.general.models import Model
from frlp_certify.general.scopes import Scope
from frlp_certify.general.series import EXP, LOG, Raising, composed, within
from frlp_models.algebra.formulas.ranges import Range

_ZERO = fmpq(0)
# On (0, 1], t^(1/8)·log t lies between −8/e and 0.
_LOG_POWER, _LOG_FLOOR = fmpq(-1, 8), fmpq(-3)


def enclose_power(scope: Scope, power: Power) -> Enclosure:
    exponent, is_whole = power.exponent, power.exponent.q == 1
    if is_whole and exponent >= 0:
        base = scope.enclosure(power.base)
        return Enclosure(base.model ** int(exponent.p), base.powers_raised(exponent))
    base = scope.settled(power.base, insists=exponent < 0)
    model, powers = base.model, base.powers_raised(exponent)
    if exponent > 0 or _vanishes_only_on_open_faces(scope, base):
        if model.is_positive():
            return Enclosure(composed(Raising(exponent), model, scope.tolerance), powers)
        if is_whole and (-model).is_positive():
            sign = fmpq(-1 if exponent.p % 2 else 1)
            return Enclosure(composed(Raising(exponent), -model, scope.tolerance) * sign, powers)
    kink = _at_zero(scope, power.base, base)
    if exponent > 0 and scope.is_nonnegative(power.base):
        values = Enclosure(model).range()  # of which `raised` takes the part that is not negative
        return Enclosure(within(Raising(exponent).values(values), model, kink), powers)
    if model.is_zero:
        raise Undefined("a divisor is 0", kink)
    if is_whole:
        raise NotShown("a divisor may be 0", kink)
    if scope.enclosure(power.base).range().hi < 0:
        raise Undefined("the base of a root or a power is negative", kink)
    raise NotShown(
        f"the base of a power may be {'negative' if exponent > 0 else '0 or less'}", kink
    )


def enclose_real_power(scope: Scope, power: RealPower) -> Enclosure:
    base, exponent = power.base, power.exponent
    scope.enclosure(base)
    scope.enclosure(exponent)  # neither may be infinite, as they could be under exp
    is_whole = isinstance(exponent, formulas.Number) and 0 < exponent.value <= 64
    if isinstance(exponent, formulas.Number) and is_whole and scope.is_nonnegative(base):
        return scope.enclosure(formulas.power(base, exponent.value))
    try:
        return scope.enclosure(applied(EXP, exponent * applied(LOG, base)))
    except NotShown as failure:
        raise NotShown("the base of a power may be 0 or less", failure.kink) from None


def enclose_applied(scope: Scope, formula: Applied) -> Enclosure:
    if formula.function is LOG:
        return _logarithm(scope, formula.operand)
    try:
        return Enclosure(composed(formula.function, scope.model(formula.operand), scope.tolerance))
    except NotShown as failure:
        if formula.function is not EXP:
            raise
        return _by_range(scope, _extent(scope, formula.operand).exp(), failure)


def _logarithm(scope: Scope, operand: Formula) -> Enclosure:
    found = scope.settled(operand)
    if found.model.is_positive() and _vanishes_only_on_open_faces(scope, found):
        parts = [Enclosure(composed(LOG, found.model, scope.tolerance))]
        for axis, power in found.powers.items():
            of_axis = Model.between(scope.ring, _LOG_FLOOR, _ZERO, [Kink({axis: 1.0})])
            parts.append(Enclosure(of_axis * power, {axis: _LOG_POWER}))
        return enclosures.total(parts)
    kink = _at_zero(scope, operand, found)
    if found.range().hi <= 0:
        raise Undefined("the operand of a logarithm is not positive", kink)
    raise NotShown("the operand of a logarithm may not be positive", kink)


def enclose_maximum(scope: Scope, maximum: Maximum) -> Enclosure:
    try:
        return _finite_maximum(scope, maximum)
    except NotShown as failure:
        first, second = (_extent(scope, option) for option in maximum.parts)
        for option, own, other in (maximum.first, first, second), (maximum.second, second, first):
            if own.lo >= other.hi:
                return _chosen(scope, maximum, option)
        values = Range(max(first.lo, second.lo), max(first.hi, second.hi))
        return _by_range(scope, values, failure)


def _finite_maximum(scope: Scope, maximum: Maximum) -> Enclosure:
    """It is the second option, plus the gap between the options if that is positive."""
    _, second = map(scope.enclosure, maximum.parts)
    for gap in scope.enclosure(maximum.gap), scope.settled(maximum.gap):
        lo, hi = gap.model.bounds
        if not gap.powers:
            lo, hi = scope.narrowed(maximum.gap, (lo, hi))
        if lo >= 0 or hi <= 0:
            return _chosen(scope, maximum, maximum.first if lo >= 0 else maximum.second)
    if gap.poles:
        raise NotShown("a term may be unbounded", Kink(dict.fromkeys(gap.poles, 1.0)))
    # The positive part of x in [lo, hi] lies between slope·x and slope·(x − lo).
    slope = hi / (hi - lo)
    kink = Kink(gap.model.spread(), maximum.gap, [_ZERO])
    excess = gap.model * slope + Model.between(scope.ring, _ZERO, -slope * lo, [kink])
    return enclosures.total([second, Enclosure(excess.tidied(), gap.powers)])


def _chosen(scope: Scope, maximum: Maximum, option: Formula) -> Enclosure:
    try:
        enclosure = scope.enclosure(option)
    except NotShown as failure:  # it may be infinite, and inside another maximum
        raise failure.as_doubt() from None
    scope.note_piece(maximum, lambda: option)
    return enclosure


def _extent(scope: Scope, operand: Formula) -> Range:
    """Of an operand in which log 0 is allowed."""
    try:
        return scope.extent(operand)
    except NotShown as failure:
        raise failure.as_doubt() if operand.has_logarithm else failure from None


def _by_range(scope: Scope, values: Range, failure: NotShown) -> Enclosure:
    return Enclosure(within(values, Model.constant(scope.ring, _ZERO), failure.kink))


def _vanishes_only_on_open_faces(scope: Scope, enclosure: Enclosure) -> bool:
    """Provided that its model is not 0."""
    return scope.open_axes.issuperset(enclosure.powers)


def _at_zero(scope: Scope, formula: Formula, enclosure: Enclosure) -> Kink:
    """Where the formula meets 0."""
    closed_faces = [axis for axis in enclosure.powers if axis not in scope.open_axes]
    if closed_faces and enclosure.model.is_positive():
        return Kink(dict.fromkeys(closed_faces, 1.0), formula, [_ZERO])
    return Kink(enclosure.model.spread(), formula, [_ZERO])
