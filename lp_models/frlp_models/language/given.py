"""Numbers and flags as a Python caller gives them. What would need a guess is refused."""

import math
from collections.abc import Hashable
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real

from frlp_models.base import limits
from frlp_models.base.errors import InputError
from frlp_models.base.exact import fits, parse_number, quoted
from frlp_models.base.floats import is_short_decimal, long_number, may_be_a_residue, short_fraction
from frlp_models.language.callers import typed_decimal
from frlp_models.language.non_terms import why_not_a_term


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
        short = short_fraction(float(value))
        return long_number(float(value)) if short is None else short
    return given_number(value)


def exact_constant(value: object) -> Fraction:
    if isinstance(value, Decimal):
        return parse_number(str(value))
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(why_not_a_term(value))
    if not isinstance(value, Rational):
        return _from_float(float(value))
    exact = Fraction(int(value.numerator), int(value.denominator))
    if not fits(exact):
        raise InputError(f"a number has more than {limits.DIGITS} digits")
    return exact


def _from_float(value: float) -> Fraction:
    if math.isnan(value):
        raise InputError("nan is not a number")
    if math.isinf(value):
        raise InputError("infinity may only end a domain or an integral, and cannot stand here")
    short = short_fraction(value)
    if short is not None and float(short) == value and not _has_two_readings(value, short):
        return short
    # Only the source can tell a long decimal from a rounded irrational number, such as math.e.
    if (typed := typed_decimal(value)) is not None:
        return parse_number(str(typed))
    if short is None and may_be_a_residue(value):
        raise InputError(
            f"the float {value!r} may be only the rounding error of a difference, as in "
            '1 - 0.7 - 0.3: compute it exactly, from Fraction("0.7") or Fraction(1, 2)'
        )
    if short is None:
        raise InputError(
            f"the float {value!r} is near no short fraction, so a proof might be of another "
            f'lemma: use frlp\'s e, pi, exp and so on, or Fraction("{value!r}") for that decimal'
        )
    return short


def _has_two_readings(value: float, short: Fraction) -> bool:
    return is_short_decimal(value) and short != Fraction(repr(value))
