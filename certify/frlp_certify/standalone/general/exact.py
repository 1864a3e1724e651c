"""Exact values

No interval shows that e - exp(p) is 0 where p = 1. So a value can also be had as a formula, in
which all that is not rational is a symbol. Equal symbols cancel. Each function here gives a value
that equals its result, or None if it knows of no simpler one (format-formulas.md, Exact values).
"""

from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from typing import NamedTuple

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
    """Their product. (x^k)^n is x, if k n = 1."""
    for symbol, power in unit.symbols:
        match symbol.operand:
            case Applied(ToThe(k), (base,)) if k * power == 1 and power > 1:
                rest = Unit(unit.exponent, unit.symbols - {(symbol, power)})
                return with_roots_joined(rest, multiple) * formula_of(base)
    return formula_of([(unit, multiple)])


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


def exact_raised(base: Number, k: Fraction) -> Number | None:
    if k == 0:
        return ONE
    if k in range(MOST_MULTIPLIED_POWER + 1):
        lower = exact_raised(base, k - 1)
        return None if lower is None else exact_product(lower, base)
    (unit, multiple), *others = summands_of(base).items()
    if others or (k.denominator > 1 and (unit.symbols or multiple < 0)):
        return None
    lo, hi = extent_of(multiple).power(k)
    if lo != hi or abs(unit.exponent * k) > LARGEST_EXPONENT:
        return None
    symbols = frozenset((symbol, power * k.numerator) for symbol, power in unit.symbols)
    return formula_of([(Unit(unit.exponent * k, symbols), lo.number)])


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
    (unit, multiple), *others = summands_of(x).items()
    return unit.exponent if multiple == 1 and not others and not unit.symbols else None


def exact_sine(angle: Number, phase: Fraction) -> Number | None:
    """Of the angle plus `phase` times pi."""
    half_turns = rational_ratio(angle, exact_pi())
    value = None if half_turns is None else enclose_sine(half_turns + phase)
    return value if isinstance(value, Fraction) else None
