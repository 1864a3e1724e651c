"""Numbers and flags as a Python caller gives them, read without a guess or with a warning."""

import inspect
import math
import re
import warnings
from collections.abc import Hashable
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real

from frlp_models.base import limits
from frlp_models.base.errors import InputError
from frlp_models.base.exact import fits, parse_number, quoted, short_fraction

# About one float in a million is by chance as near to a fraction p/q with p·q below this.
_PLAIN_SIZE = 10**10
_PLAIN_DIGITS = 9  # and about as few to a decimal of this length
_TYPED_DIGITS = 12  # a float that prints in so few digits was typed, and not computed
_PLAIN_BITS = 20  # one float in ten billion has by chance so few binary digits, as 2**-18 has
_OURS = re.compile(r"frlp(_models)?\.")  # the modules between a user's line and this one


def given_flag(value: object, what: str) -> bool:
    """Python would take "no" for true. NumPy's booleans, 0, 1 and None mean what they say."""
    if value is None or (isinstance(value, Hashable) and value in {False, True}):
        return bool(value)
    raise InputError(f"{what} must be True or False, not {quoted(value)}")


def given_number(value: object) -> Fraction:
    """An exact number from a caller, who may also spell it as text."""
    return parse_number(value) if isinstance(value, str) else exact_constant(value)


def witness_number(value: object) -> Fraction:
    """A knot or a value of a given function. It is no part of the lemma, so any float will do."""
    if isinstance(value, Real) and not isinstance(value, Rational) and math.isfinite(value):
        near = short_fraction(float(value))
        if (plain := _plain_reading(float(value), near)) is not None:
            return plain
        return Fraction(float(value)) if near is None else near
    return given_number(value)


def exact_constant(value: object) -> Fraction:
    if isinstance(value, Decimal):
        return parse_number(str(value))
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{quoted(value)} is not a number or an expression")
    if not isinstance(value, Rational):
        return _from_float(float(value))
    exact = Fraction(int(value.numerator), int(value.denominator))
    if not fits(exact):
        raise InputError(f"a number has more than {limits.DIGITS} digits")
    return exact


def _plain_reading(value: float, near: Fraction | None) -> Fraction | None:
    """The number that was surely meant, if there is one. `near` is its `short_fraction`."""
    if near is not None:
        if 0 < abs(near.numerator) * near.denominator <= _PLAIN_SIZE:
            return near
        if float(f"{value:.{_TYPED_DIGITS}g}") == value:
            return Fraction(repr(value))
    mantissa, _ = math.frexp(value)
    return Fraction(value) if math.ldexp(mantissa, _PLAIN_BITS).is_integer() else None


def _from_float(value: float) -> Fraction:
    if math.isinf(value):
        raise InputError(
            "every point and every limit lies in [0, 1], so infinity cannot stand here: "
            "substitute p = exp(-x), or cut the domain off and bound its tail by a constraint"
        )
    near = short_fraction(value)
    if (plain := _plain_reading(value, near)) is not None:
        return plain
    if near is None:
        raise InputError(
            f"the float {value!r} is near no short fraction, so a proof would be of "
            "another lemma: use a Fraction, or frlp's e, exp, log and sqrt"
        )
    # Floats are far apart when they are large, and then each is near some fraction.
    if near != Fraction(f"{value:.{_PLAIN_DIGITS}g}"):
        _warn(
            f"the float {value!r} was read as {near}: "
            "if you meant another number, use an integer, a Fraction, or frlp's e and exp"
        )
    return near


def _warn(message: str) -> None:
    """The warning names the user's own line."""
    level, frame = 1, inspect.currentframe()
    while frame and _OURS.match(frame.f_globals.get("__name__", "")):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)
