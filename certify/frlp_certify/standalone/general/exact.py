"""Exact values

No interval shows that e - exp(p) is 0 where p = 1. So a value can also be had as a formula, in
which all that is not rational is a symbol. Equal symbols cancel. Each function here gives a value
that equals its result, or None if it knows of no simpler one (format-formulas.md, Exact values).
"""

from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ..algebra.exponentials import Symbol, Unit, formula_of, multiples_of, power_of_e
from ..basics.intervals import Interval, Number
from ..basics.numbers import ONE, ZERO
from ..formulas.extents import LARGEST_EXPONENT, Extent, extent_of
from ..formulas.sines import enclose_pi, enclose_sine

MOST_MULTIPLIED_POWER = 8
MOST_MULTIPLIED_PAIRS = 200


class Rule(NamedTuple):
    """An operation on exact values. Rules with equal names are the same operation."""

    name: Hashable
    simplified: Callable[..., Number | None]
    body: Callable[..., Any] | None = None  # An integral keeps that of its `Sweep`.


class Applied(NamedTuple):
    """What a symbol stands for: the operation of this name, on these formulas."""

    name: Hashable
    operands: tuple[frozenset[tuple[Unit, Fraction]], ...]


class ToThe(NamedTuple):
    """The name of the operation that takes this power."""

    exponent: Fraction


def summands_of(x: Number) -> dict[Unit, Fraction]:
    multiples = multiples_of(x)
    if multiples is None:
        raise ArithmeticError("a mere interval is taken for an exact value")
    return multiples


def symbol_for(name: Hashable, operands: Sequence[Number], values: Extent) -> Number:
    """`values` are finite, and hold the result."""
    meaning = Applied(name, tuple(frozenset(summands_of(x).items()) for x in operands))
    symbol = Symbol("applied", meaning, Interval(values.lo.number, values.hi.number))
    return formula_of([(Unit(ZERO, frozenset([(symbol, 1)])), ONE)])


def exact_pi() -> Number:
    return symbol_for("pi", [], extent_of(enclose_pi()))


def exact_total(*summands: Number) -> Number:
    return formula_of(term for summand in summands for term in summands_of(summand).items())


def exact_product(a: Number, b: Number) -> Number | None:
    if len(summands_of(a)) * len(summands_of(b)) > MOST_MULTIPLIED_PAIRS:
        return None
    return exact_total(*(with_roots_joined(*term) for term in summands_of(a * b).items()))


def with_roots_joined(unit: Unit, multiple: Fraction) -> Number:
    """Their product. (x^(1/n))^n is x."""
    for symbol, power in unit.symbols:
        match symbol.operand:
            case Applied(ToThe(k), (base,)) if k.numerator == 1 and power >= k.denominator:
                rest = unit.times(Unit(ZERO, frozenset([(symbol, -k.denominator)])))
                return with_roots_joined(rest, multiple) * formula_of(base)
    return with_exps_joined(unit, multiple)


def exps_in(unit: Unit) -> dict[tuple[Symbol, int], Number]:
    """Each power of an exp among its symbols, with the logarithm of that power."""
    logarithms = {}
    for symbol, power in unit.symbols:
        match symbol.operand:
            case Applied("exp", (exponent,)):
                logarithms[symbol, power] = formula_of(exponent) * Fraction(power)
    return logarithms


def with_exps_joined(unit: Unit, multiple: Fraction) -> Number:
    """Their product. exp(a) exp(b) is exp(a + b)."""
    exps = exps_in(unit)
    if not exps or (unit.exponent == 0 and [power for _, power in exps] == [1]):
        return formula_of([(unit, multiple)])
    values = extent_of(unit.exponent).exp()
    for symbol, power in exps:
        values = values.times(extent_of(symbol.enclosure).power(Fraction(power)))
    if not values.is_finite:
        return formula_of([(unit, multiple)])
    exponent = exact_total(unit.exponent, *exps.values())
    joined = exact_exp(exponent) or symbol_for("exp", [exponent], values)
    return joined * formula_of([(Unit(ZERO, unit.symbols.difference(exps)), multiple)])


def rational_ratio(x: Number, divisor: Number) -> Fraction | None:
    """One term of the divisor gives the only candidate. Multiplying back confirms it."""
    if divisor == 0:
        return None
    unit, multiple = next(iter(summands_of(divisor).items()))
    candidate = summands_of(x).get(unit, ZERO) / multiple
    return candidate if x + divisor * -candidate == 0 else None


def exact_quotient(dividend: Number, divisor: Number, reciprocal: Number) -> Number | None:
    ratio = rational_ratio(dividend, divisor)
    return exact_product(dividend, reciprocal) if ratio is None else ratio


def root_if_rational(x: Fraction, degree: int) -> Fraction | None:
    """An enclosure gives a candidate. Its power confirms it."""
    if degree == 1 or x in (0, 1):
        return x
    if degree > MOST_MULTIPLIED_POWER:
        return None
    near = extent_of(x).power(Fraction(1, degree)).lo.number
    candidate = near.limit_denominator(x.denominator)
    return candidate if candidate**degree == x else None


def exact_raised(base: Number, k: Fraction) -> Number | None:
    if k == 0:
        return ONE
    if k in range(MOST_MULTIPLIED_POWER + 1):
        lower = exact_raised(base, k - 1)
        return None if lower is None else exact_product(lower, base)
    (unit, multiple), *others = summands_of(base).items()
    if others or (k.denominator > 1 and (unit.symbols or multiple < 0)):
        return None
    root = root_if_rational(multiple, k.denominator)
    if root is None:
        return None
    lo, hi = extent_of(root).power(k * k.denominator)
    if lo != hi or abs(unit.exponent * k) > LARGEST_EXPONENT:
        return None
    symbols = frozenset((symbol, power * k.numerator) for symbol, power in unit.symbols)
    return formula_of([(Unit(unit.exponent * k, symbols), lo.number)])


def exact_by_root(base: Number, k: Fraction, roots: Extent) -> Number | None:
    """x^(m/n) is (x^(1/n))^m. `roots` holds x^(1/n)."""
    value = exact_raised(base, k)
    if value is not None or k < 0 or k.denominator == 1 or not roots.is_finite:
        return value
    root = symbol_for(ToThe(Fraction(1, k.denominator)), [base], roots)
    return exact_raised(root, k * k.denominator)


def exact_exp(x: Number) -> Number | None:
    """exp(r log a) is a^r."""
    match list(summands_of(x).items()):
        case [_] if isinstance(x, Fraction) and abs(x) <= LARGEST_EXPONENT:
            return power_of_e(x)
        case [(Unit(0, symbols), multiple)] if len(symbols) == 1:
            match list(symbols):
                case [(Symbol(operand=Applied("log", (base,))), 1)]:
                    return exact_raised(formula_of(base), multiple)
    return None


def exact_log(x: Number) -> Number | None:
    """log(1/r) is -log r, and log(exp(a)) is a."""
    if isinstance(x, Fraction) and 0 < x < 1:
        return -symbol_for("log", [1 / x], extent_of(1 / x).log())
    (unit, multiple), *others = summands_of(x).items()
    exps = exps_in(unit)
    if others or multiple != 1 or len(exps) < len(unit.symbols):
        return None
    return exact_total(unit.exponent, *exps.values())


def exact_sine(angle: Number, phase: Fraction) -> Number | None:
    """Of the angle plus `phase` times pi."""
    half_turns = rational_ratio(angle, exact_pi())
    value = None if half_turns is None else enclose_sine(half_turns + phase)
    return value if isinstance(value, Fraction) else None
