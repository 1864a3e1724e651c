"""Rigorous values of irrational constants. Arb is imported only when one appears."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from frlp_models.algebra.forms import RATIONAL, ZERO, Form, Irrational, Term
from frlp_models.algebra.formulas import parts, ranges
from frlp_models.algebra.formulas.enclosures import value_of
from frlp_models.base.errors import InputError, NotLinear

PRECISION = ranges.PRECISION
_LARGEST_FLOAT = 10**300


def enclose(constant: Form) -> tuple[Fraction, Fraction]:
    """Rationals on either side of the constant, equal to it when it is rational."""
    exact = constant.as_fraction()
    if exact is not None:
        return exact, exact
    from flint import ctx

    with ctx.workprec(PRECISION):
        return ends(_ball(constant))


def approximate(constant: Form) -> float:
    return _as_float(enclose(constant)[0])


def with_float_multiples(form: Form) -> Iterator[tuple[Term, float]]:
    """Its terms, with their irrational numbers taken into their multiples.

    All that multiplies one term is added up before it is rounded, so that no digits cancel.
    """
    irrational: dict[Term, list[tuple[Term, Fraction]]] = {}
    for term, multiple in form:
        if term.irrational != RATIONAL:
            number = Term(irrational=term.irrational)
            irrational.setdefault(term._replace(irrational=RATIONAL), []).append((number, multiple))
    for term, multiple in form:
        if term.irrational == RATIONAL and term not in irrational:
            yield term, _as_float(multiple)
    for term, numbers in irrational.items():
        yield term, approximate(Form([*numbers, (Term(), form.terms.get(term, ZERO))]))


def _as_float(value: Fraction) -> float:
    if abs(value) > _LARGEST_FLOAT:
        raise InputError("a constant is too large for the floating-point solver")
    return float(value)


def sign(constant: Form) -> int | None:
    """-1, 0 or 1; None if it cannot be told from zero."""
    lo, hi = enclose(constant)
    return 1 if lo > 0 else -1 if hi < 0 else 0 if lo == hi else None


def reciprocal(constant: Form) -> Form:
    if not constant.is_constant:
        raise NotLinear("only division by a constant is possible: multiply through instead")
    if not sign(constant):
        raise InputError("division by zero")
    (term, coefficient), *rest = constant
    formulas = [factor for _, factor in term.irrational.others if not isinstance(factor, Form)]
    if rest or len(formulas) < len(term.irrational.others):
        return Form.of(Term(irrational=Irrational(ZERO, (("reciprocal", constant),))))
    inverse = Irrational.of(-term.irrational.shift, map(parts.inverse, formulas))
    return Form([(Term(irrational=inverse), 1 / coefficient)])


def flint_number(value: Fraction, irrational: Irrational = RATIONAL) -> Any:
    """Their product: an exact fmpq, or else an Arb ball at the caller's precision."""
    from flint import arb

    from frlp_models.base.rationals import to_flint

    result: Any = to_flint(value)
    if irrational.shift:
        result *= arb(flint_number(irrational.shift)).exp()
    for operation, constant in irrational.others:
        if isinstance(constant, Form):
            result *= _ball(constant).exp() if operation == "exp" else 1 / _ball(constant)
        elif (values := value_of(constant)).is_bounded:
            result *= ranges.flint_range(values)
        else:
            raise InputError("a constant is too large, or divides by a number too close to zero")
    return result


def ends(number: Any) -> tuple[Fraction, Fraction]:
    """The exact ends of an fmpq or an Arb ball."""
    from frlp_models.base.rationals import to_fraction

    if not hasattr(number, "rad"):
        exact = to_fraction(number)
        return exact, exact
    if not abs(number) < 2**16384:
        raise InputError("a constant is too large, or divides by a number too close to zero")
    # A part such as e^(−10^12) has no fraction that fits in memory, so it widens the ball instead.
    parts = number.mid(), number.rad()
    tiny = [part != 0 and not abs(part) * 2**16384 > 1 for part in parts]
    middle, radius = (ZERO if t else ends(p.fmpq())[0] for p, t in zip(parts, tiny, strict=True))
    radius += Fraction(sum(tiny), 2**16383)
    return middle - radius, middle + radius


def _ball(constant: Form) -> Any:
    from flint import arb

    return sum((flint_number(c, term.irrational) for term, c in constant), arb(0))
