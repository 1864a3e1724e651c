"""Closed forms

A distance is a variable over the integers >= 0. A form is a sum of terms, each a number times a
factor w^k r^w for some distances w (format-endless.md, Closed forms). Powers and bases are exact.
A number may be an enclosure, and only one that is exactly 0 is dropped.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from math import comb
from typing import NamedTuple

from ..basics.outcomes import Undecided
from ..indexed.real_functions import real_exp, real_power
from ..indexed.reals import Enclosure, Rational, Real, at_least, at_most, inverse_of, kept, simplest

MOST_FORM_DEGREE = 500
MOST_FORM_PRODUCTS = 1_000_000

Distance = int  # Distances are numbered, in their order.


class GrowthBase(NamedTuple):
    """q e^s, with q > 0. As e^s is irrational unless s is 0, equal bases have the same q and s."""

    q: Rational = 1
    s: Rational = 0

    def times(self, other: GrowthBase) -> GrowthBase:
        return exact_base(kept(self.q * other.q), self.s + other.s)

    def to_the(self, power: Rational) -> GrowthBase:
        return exact_base(real_power(self.q, power), self.s * power)

    def value(self, power: Rational = 1) -> Real:
        """Of this power of it."""
        return kept(real_power(self.q, power) * real_exp(self.s * power))

    def compared_with(self, other: GrowthBase) -> int:
        """The sign of self - other."""
        if self == other:
            return 0
        quotient = self.times(other.to_the(-1)).value()
        if at_least(quotient) > 1:
            return 1
        if at_most(quotient) < 1:
            return -1
        raise Undecided("the bases of two powers cannot be told apart")


BASE_ONE = GrowthBase()


def exact_base(q: Real, s: Rational) -> GrowthBase:
    if isinstance(q, Enclosure):
        raise Undecided("a power with an endless index has a base that is irrational or too long")
    return GrowthBase(q, simplest(s))


class Growth(NamedTuple):
    """w^power base^w, for one distance w."""

    power: int = 0
    base: GrowthBase = BASE_ONE

    def decays(self) -> bool:
        return self.base.compared_with(BASE_ONE) < 0


NO_GROWTH = Growth()
PLAIN_GROWTH = Growth(power=1)

Growths = frozenset[tuple[Distance, Growth]]  # A distance is in it at most once, if its term grows.
FormTerm = tuple[Growths, Real]


def growth_in(growths: Growths, w: Distance) -> Growth:
    return dict(growths).get(w, NO_GROWTH)


def product_of_growths(first: Growths, second: Growths) -> Growths:
    if not first or not second:
        return first or second
    merged = dict(first)
    for w, (power, base) in second:
        own = merged.get(w, NO_GROWTH)
        if own.power + power > MOST_FORM_DEGREE:
            raise Undecided("an endless index has a power above 500")
        merged[w] = Growth(own.power + power, own.base.times(base))
    return frozenset(item for item in merged.items() if item[1] != NO_GROWTH)


class ClosedForm:
    def __init__(self, terms: Iterable[FormTerm] = ()) -> None:
        sums: dict[Growths, Real] = {}
        for growths, number in terms:
            sums[growths] = kept(sums[growths] + number if growths in sums else number)
        self.terms = {growths: number for growths, number in sums.items() if number != 0}

    def __add__(self, other: ClosedForm | Real) -> ClosedForm:
        return ClosedForm([*self.terms.items(), *as_form(other).terms.items()])

    def __neg__(self) -> ClosedForm:
        return ClosedForm((growths, -number) for growths, number in self.terms.items())

    def __sub__(self, other: ClosedForm | Real) -> ClosedForm:
        return self + -other

    def __mul__(self, other: ClosedForm | Real) -> ClosedForm:
        other = as_form(other)
        if len(self.terms) * len(other.terms) > MOST_FORM_PRODUCTS:
            raise Undecided("a product of formulas in endless indices has over 1,000,000 terms")
        return ClosedForm(term for own in self.terms.items() for term in other.times_term(*own))

    def times_term(self, growths: Growths, number: Real) -> Iterator[FormTerm]:
        for own_growths, own_number in self.terms.items():
            yield product_of_growths(own_growths, growths), own_number * number

    def to_the(self, power: int) -> ClosedForm:
        """For a power >= 0."""
        result = as_form(1)
        for digit in f"{power:b}":
            result = result * result * self if digit == "1" else result * result
        return result

    def distances(self) -> list[Distance]:
        return sorted({w for growths in self.terms for w, _ in growths})

    def is_constant(self) -> bool:
        return not any(self.terms)

    def is_zero(self) -> bool:
        return not self.terms

    def at_apex(self) -> Real:
        """Its value where every distance is 0."""
        value: Real = 0
        for growths, number in self.terms.items():
            if all(growth.power == 0 for _, growth in growths):
                value = kept(value + number)
        return value

    def as_line(self) -> DistanceLine | None:
        """None if it is no line."""
        constant: Rational = 0
        multiples = {}
        for growths, number in self.terms.items():
            match list(growths):
                case _ if isinstance(number, Enclosure):
                    return None
                case []:
                    constant = number
                case [(w, growth)] if growth == PLAIN_GROWTH:
                    multiples[w] = number
                case _:
                    return None
        return DistanceLine(constant, dict(sorted(multiples.items())))

    def with_distance(self, w: Distance, line: ClosedForm | int) -> ClosedForm:
        """With a whole line in the place of w."""
        line = as_form(line)
        images = {NO_GROWTH: as_form(1)}
        terms: list[FormTerm] = []
        for growths, number in self.terms.items():
            growth = growth_in(growths, w)
            if growth not in images:
                images[growth] = line.to_the(growth.power) * base_to_the(growth.base, line)
            terms += images[growth].times_term(growths - {(w, growth)}, number)
        return ClosedForm(terms)

    def decays_in(self, u: Distance) -> bool:
        return all(growth_in(growths, u).decays() for growths in self.terms)

    def summed(self, u: Distance, length: ClosedForm | None) -> ClosedForm:
        """Over 0 <= u < length, which is a whole line >= 0. With None, it must decay in u."""
        terms: list[FormTerm] = []
        for growths, number in self.terms.items():
            growth = growth_in(growths, u)
            terms += partial_sums_of(u, growth).times_term(growths - {(u, growth)}, number)
        partial_sums = ClosedForm(terms)
        at_end = as_form(0) if length is None else partial_sums.with_distance(u, length)
        return at_end - partial_sums.with_distance(u, 0)


class DistanceLine(NamedTuple):
    constant: Rational
    multiples: dict[Distance, Rational]  # in the order of the distances. None is 0.

    def is_whole(self) -> bool:
        return all(x.denominator == 1 for x in [self.constant, *self.multiples.values()])


def as_form(x: ClosedForm | Real) -> ClosedForm:
    return x if isinstance(x, ClosedForm) else ClosedForm([(frozenset(), x)])


def growth_form(w: Distance, growth: Growth = PLAIN_GROWTH) -> ClosedForm:
    """Unless another growth is given, this is the distance itself."""
    return as_form(1) if growth == NO_GROWTH else ClosedForm([(frozenset([(w, growth)]), 1)])


def base_to_the(base: GrowthBase, exponent: ClosedForm) -> ClosedForm:
    if base == BASE_ONE:
        return as_form(1)
    line = exponent.as_line()
    if line is None:
        raise Undecided("an exponent is not a rational linear formula of the endless indices")
    power = as_form(base.value(line.constant))
    for w, multiple in line.multiples.items():
        power *= growth_form(w, Growth(0, base.to_the(multiple)))
    return power


def partial_sums_of(u: Distance, growth: Growth) -> ClosedForm:
    """Q(u) r^u, where r Q(u + 1) - Q(u) = u^k. From u to u + 1, it rises by u^k r^u.

    The equation's coefficient of each u^j, from j = k down, gives one more coefficient of Q.
    """
    k, base = growth
    r = base.value()
    q: dict[int, Real] = {}
    for j in range(k, -1, -1):
        lacking = int(j == k) - r * sum(comb(i, j) * q[i] for i in q)
        if base == BASE_ONE:
            q[j + 1] = kept(lacking * Fraction(1, j + 1))
        else:
            q[j] = kept(lacking * inverse_of(r - 1))
    return sum((growth_form(u, Growth(i, base)) * q[i] for i in q), as_form(0))


class FormRatio(NamedTuple):
    """A form over one that is positive wherever it is used. So it has the sign of the first."""

    above: ClosedForm
    below: ClosedForm = as_form(1)

    def plus(self, other: FormRatio) -> FormRatio:
        if self.below.terms == other.below.terms:
            return ratio_of_forms(self.above + other.above, self.below)
        above = self.above * other.below + other.above * self.below
        return ratio_of_forms(above, self.below * other.below)

    def negated(self) -> FormRatio:
        return FormRatio(-self.above, self.below)

    def minus(self, other: FormRatio) -> FormRatio:
        return self.plus(other.negated())

    def times(self, other: FormRatio) -> FormRatio:
        return ratio_of_forms(self.above * other.above, self.below * other.below)

    def as_plain_form(self) -> ClosedForm | None:
        """None unless it is over 1."""
        return self.above if self.below.terms == as_form(1).terms else None


def ratio_of_forms(above: ClosedForm, below: ClosedForm) -> FormRatio:
    return FormRatio(above) if above.is_zero() else FormRatio(above, below)


def constant_ratio(x: Real) -> FormRatio:
    return FormRatio(as_form(x))
