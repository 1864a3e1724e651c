"""A constant formula in a normal form, in which equal irrational numbers cancel.

No interval shows that e − e¹ is 0. Here a constant is a sum of rational multiples of *monomials*,
each a product of rational powers of *atoms* such as e, π and log 2. Every step keeps the value of a
formula that is defined (docs/formats/format-formulas.md, Exact values).
"""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache, reduce
from typing import NamedTuple, assert_never

from frlp_models.algebra.formulas import parts
from frlp_models.algebra.formulas.parts import Formula
from frlp_models.algebra.formulas.ranges import Range

_Monomial = frozenset[tuple[Formula, Fraction]]  # each atom with its exponent
_Expanded = dict[_Monomial, Fraction]

_E = parts.Exp(parts.ONE)
_RATIONAL: _Monomial = frozenset()
_MOST_TERMS = 64  # a larger product is not multiplied out
_MOST_FACTORS = 4


class OneTerm(NamedTuple):
    """The multiple, times e^shift, times the factors."""

    multiple: Fraction
    shift: Fraction
    factors: list[Formula]


@lru_cache(2**12)
def is_zero_at(formula: Formula, place: Fraction) -> bool:
    """True only if it is. It must be defined there."""
    return not _expanded(parts.substituted(formula, parts.polynomial(place)))


def as_one_term(constant: Formula) -> OneTerm:
    """A long constant stays whole, as the only factor."""
    whole = OneTerm(Fraction(1), Fraction(0), [constant])
    (monomial, multiple), *others = (_expanded(constant) or {_RATIONAL: Fraction(0)}).items()
    exponents = dict(monomial)
    shift = exponents.pop(_E, Fraction(0))
    if others or sum(map(abs, exponents.values())) > _MOST_FACTORS:
        return whole
    factors = []
    for atom, k in exponents.items():
        if k.denominator == 1:
            factors += [atom if k > 0 else parts.inverse(atom)] * abs(int(k))
        else:
            factors.append(parts.Raised(atom, k))
    return OneTerm(multiple, shift, factors)


def _expanded(constant: Formula) -> _Expanded:
    match constant:
        case parts.Polynomial(multiples):
            return _number(multiples[0])
        case parts.Sum(operands):
            return _collected(item for x in operands for item in _expanded(x).items())
        case parts.Product(operands):
            return reduce(_product, map(_expanded, operands))
        case parts.Raised(base, exponent):
            return _raised(_expanded(base), exponent)
        case parts.Exp(operand):
            return _exp(_expanded(operand))
        case parts.Log(operand):
            inner = _expanded(operand)
            value = _as_power_of_e(inner)
            return _atom(parts.Log(_written(inner))) if value is None else _number(value)
        case parts.Sine(angle):
            return _sine(_written(_expanded(angle)))
        case parts.Greatest(options):
            inners = list(map(_expanded, options))
            numbers = [x for inner in inners if (x := _as_number(inner)) is not None]
            if len(numbers) == len(options):
                return _number(max(numbers))
            return _atom(parts.Greatest(tuple(map(_written, inners))))
        case parts.Pi() | parts.Area():
            return _atom(constant)
    assert_never(constant)


def _written(constant: _Expanded) -> Formula:
    def power(atom: Formula, k: Fraction) -> Formula:
        if atom == _E:
            return parts.Exp(parts.polynomial(k))
        return atom if k == 1 else parts.Raised(atom, k)

    return parts.sum_of(
        parts.product_of([parts.polynomial(multiple), *(power(*pair) for pair in monomial)])
        for monomial, multiple in constant.items()
    )


def _number(value: Fraction) -> _Expanded:
    return {_RATIONAL: value} if value else {}


def _as_number(constant: _Expanded) -> Fraction | None:
    return constant.get(_RATIONAL, Fraction(0)) if constant.keys() <= {_RATIONAL} else None


def _as_power_of_e(constant: _Expanded) -> Fraction | None:
    if list(constant.values()) != [1]:
        return None
    (monomial,) = constant
    exponents = dict(monomial)
    return exponents.get(_E, Fraction(0)) if exponents.keys() <= {_E} else None


def _atom(atom: Formula, exponent: Fraction = Fraction(1)) -> _Expanded:
    return dict([_term(Fraction(1), [(atom, exponent)])])


def _term(
    multiple: Fraction, powers: Iterable[tuple[Formula, Fraction]]
) -> tuple[_Monomial, Fraction]:
    """Powers of one atom are joined. A rational one, as √2·√2 is, goes into the multiple."""
    exponents: dict[Formula, Fraction] = defaultdict(Fraction)
    for atom, exponent in powers:
        exponents[atom] += exponent
    kept = []
    for atom, exponent in exponents.items():
        value, rest = _rational_part(atom, exponent)
        multiple *= value
        kept += [(atom, rest)] if rest else []
    return frozenset(kept), multiple


def _rational_part(atom: Formula, exponent: Fraction) -> tuple[Fraction, Fraction]:
    """The power is this number, times the atom to this other exponent."""
    if isinstance(atom, parts.Polynomial):
        for taken in exponent, Fraction(exponent // 1):
            lo, hi = Range.at(atom.multiples[0]).raised(taken)
            if lo == hi:
                return Fraction(lo), exponent - taken
    return Fraction(1), exponent


def _collected(terms: Iterable[tuple[_Monomial, Fraction]]) -> _Expanded:
    multiples: _Expanded = defaultdict(Fraction)
    for monomial, multiple in terms:
        multiples[monomial] += multiple
    return {monomial: multiple for monomial, multiple in multiples.items() if multiple}


def _product(a: _Expanded, b: _Expanded) -> _Expanded:
    if len(a) * len(b) > _MOST_TERMS:
        a, b = _atom(_written(a)), _atom(_written(b))
    return _collected(_term(x * y, [*m, *n]) for m, x in a.items() for n, y in b.items())


def _raised(base: _Expanded, k: Fraction) -> _Expanded:
    if (exponent := _as_power_of_e(base)) is not None:
        return _atom(_E, exponent * k)
    if len(base) != 1 or k.denominator != 1:
        return _collected(_atom(_written(base), k).items())
    ((monomial, multiple),) = base.items()
    powers = [(atom, exponent * k) for atom, exponent in monomial]
    return _collected([_term(Fraction(1), [(parts.polynomial(multiple), k), *powers])])


def _exp(exponent: _Expanded) -> _Expanded:
    if (number := _as_number(exponent)) is not None:
        return _atom(_E, number)
    match [(list(monomial), multiple) for monomial, multiple in exponent.items()]:
        case [([(parts.Log(base), 1)], multiple)]:
            return _raised(_expanded(base), multiple)
    return _atom(parts.Exp(_written(exponent)))


def _sine(angle: Formula) -> _Expanded:
    if isinstance(half_turns := parts.over_pi(angle), parts.Polynomial):
        lo, hi = Range.at(half_turns.multiples[0]).sin_pi()
        if lo == hi:
            return _number(Fraction(lo))
    return _atom(parts.Sine(angle))
