"""Closed forms: sums of numbers times wᵏ·rʷ, in *distances* w that run over the integers ≥ 0.

A distance is known by its number. A term may have a *label*, such as an unknown that it multiplies.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from math import comb, prod
from typing import NamedTuple

from flint import fmpq

from frlp_certify.indexed import numbers
from frlp_certify.indexed.numbers import KNOWN_BITS, ONE, ZERO, Doubt, Number, kept

Label = Hashable  # None for a term that is known


@dataclass(frozen=True, eq=False)
class Base:
    """The number ratio·e^rate. `base_of` makes each just once, so equal ones are identical."""

    ratio: fmpq
    rate: fmpq

    @property
    def value(self) -> Number:
        return self.to_the(ONE)

    def to_the(self, exponent: fmpq) -> Number:
        size = numbers.power(self.ratio, exponent, KNOWN_BITS)
        return kept(size * numbers.exp(self.rate * exponent))

    def __mul__(self, other: "Base") -> "Base":
        return base_of(self.ratio * other.ratio, self.rate + other.rate)

    def __pow__(self, exponent: int) -> "Base":
        if (self.ratio.height_bits() - 1) * abs(exponent) > KNOWN_BITS:
            raise Doubt("the base of a power has grown too long")
        return base_of(self.ratio**exponent, self.rate * exponent)

    def __lt__(self, other: "Base") -> bool:
        if self is other:
            return False
        excess = (other * self**-1).value - 1
        if not (excess > 0 or excess < 0):
            raise Doubt("an enclosure does not tell two bases of powers apart")
        return bool(excess > 0)


@cache
def base_of(ratio: fmpq, rate: fmpq, /) -> Base:
    return Base(ratio, rate)


UNIT = base_of(ONE, ZERO)


class Factor(NamedTuple):
    """wᵏ·rʷ."""

    distance: int
    power: int
    base: Base


Term = tuple[Factor, ...]  # sorted by distance, and with no factor that is 1
Key = tuple[Label, Term]
_KNOWN: Key = None, ()


class Form:
    """It is never changed, and has no term whose number is exactly 0."""

    __slots__ = ("terms",)

    def __init__(self, terms: Iterable[tuple[Key, Number]] = ()) -> None:
        found: dict[Key, Number] = {}
        for key, number in terms:
            found[key] = kept(found[key] + number if key in found else number)
        self.terms = {key: number for key, number in found.items() if not is_zero(number)}

    @staticmethod
    def number(value: Number | int, label: Label = None) -> "Form":
        return Form([((label, ()), fmpq(value) if isinstance(value, int) else value)])

    @staticmethod
    def curve(distance: int, power: int = 1, base: Base = UNIT) -> "Form":
        return Form([((None, _term([Factor(distance, power, base)])), ONE)])

    @staticmethod
    def sum(forms: Iterable["Form"]) -> "Form":
        return Form(item for form in forms for item in form.terms.items())

    def __add__(self, other: "Form | int") -> "Form":
        return Form.sum([self, Form.number(other) if isinstance(other, int) else other])

    def __sub__(self, other: "Form | int") -> "Form":
        return self + -other

    def __neg__(self) -> "Form":
        return self.scaled(-ONE)

    def __mul__(self, other: "Form") -> "Form":
        return Form(
            (_product(key, other_key), a * b)
            for key, a in self.terms.items()
            for other_key, b in other.terms.items()
        )

    def __pow__(self, exponent: int) -> "Form":
        return prod([self] * exponent, start=Form.number(1))

    def scaled(self, factor: Number) -> "Form":
        return Form((key, factor * number) for key, number in self.terms.items())

    @property
    def factors(self) -> list[Factor]:
        return [factor for _, term in self.terms for factor in term]

    @property
    def distances(self) -> list[int]:
        return sorted({factor.distance for factor in self.factors})

    @property
    def labels(self) -> list[Label]:
        return list(dict.fromkeys(label for label, _ in self.terms if label is not None))

    @property
    def constant(self) -> Number:
        """The number of the term that has no factor and no label."""
        return self.terms.get(_KNOWN, ZERO)

    @property
    def intercept(self) -> fmpq:
        """The constant of a line."""
        return _rational(self.constant)

    @property
    def integer(self) -> int:
        """The constant of a whole line."""
        return numbers.whole(self.intercept, "an index")

    @property
    def at_apex(self) -> Number:
        """Where each distance is 0. For a form with no labels."""
        parts = (n for (_, term), n in self.terms.items() if not any(f.power for f in term))
        return kept(sum(parts, ZERO))

    @property
    def is_line(self) -> bool:
        return all(
            label is None and isinstance(number, fmpq) and _is_straight(term)
            for (label, term), number in self.terms.items()
        )

    @property
    def is_whole_line(self) -> bool:
        return self.is_line and all(n.q == 1 for n in (self.intercept, *self.multiples.values()))

    @property
    def multiples(self) -> dict[int, fmpq]:
        """Of a line, by distance, in order."""
        moving = ((term, n) for (_, term), n in self.terms.items() if term)
        return dict(sorted((term[0].distance, _rational(n)) for term, n in moving))

    def by_label(self) -> dict[Label, "Form"]:
        parts: defaultdict[Label, list[tuple[Key, Number]]] = defaultdict(list)
        for (label, term), number in self.terms.items():
            parts[label].append(((None, term), number))
        return {label: Form(terms) for label, terms in parts.items()}

    def relabelled(self, change: Callable[[Label], Label]) -> "Form":
        return Form(((change(label), term), n) for (label, term), n in self.terms.items())

    def with_values(self, value: Callable[[Label], Number]) -> "Form":
        """With a number in the place of each label."""
        return Form(
            ((None, term), n if label is None else n * value(label))
            for (label, term), n in self.terms.items()
        )

    def substituted(self, lines: Mapping[int, "Form"]) -> "Form":
        """With whole lines in the place of some distances, all at once."""
        moves = tuple(lines.items())
        return Form(
            ((label, image), number * multiple)
            for (label, term), number in self.terms.items()
            for (_, image), multiple in _image(term, moves).terms.items()
        )

    def along(self, distance: int) -> dict[Factor, "Form"]:
        """What multiplies each curve of this distance."""
        parts: defaultdict[Factor, list[tuple[Key, Number]]] = defaultdict(list)
        for (label, term), number in self.terms.items():
            rest = tuple(factor for factor in term if factor.distance != distance)
            parts[factor_in(term, distance)].append(((label, rest), number))
        return {factor: Form(terms) for factor, terms in parts.items()}

    def lasting(self, distance: int) -> dict[Factor, "Form"]:
        """As `along`, for the curves that do not decay."""
        return {f: rest for f, rest in self.along(distance).items() if not f.base < UNIT}

    def summed(self, distance: int, count: "Form | None") -> "Form":
        """Over so many values of the distance. With None, the terms that decay, over all values."""
        parts = []
        for factor, rest in self.along(distance).items():
            if count is not None:
                primitive = _primitive(factor)
                at_the_end = primitive.substituted({distance: count})
                parts.append(rest * (at_the_end - Form.number(primitive.at_apex)))
            elif factor.base < UNIT:
                parts.append(rest.scaled(-_primitive(factor).at_apex))
        return Form.sum(parts)


def exponential(base: Base, line: Form) -> Form:
    """The base to the power of a line, whose multiples are whole unless the base's ratio is 1."""
    factors = (
        Factor(distance, 0, base ** int(n) if base.ratio != 1 else base_of(ONE, base.rate * n))
        for distance, n in line.multiples.items()
    )
    return Form([((None, _term(factors)), base.to_the(line.intercept))])


def is_zero(number: Number) -> bool:
    """Exactly. A ball that holds 0 is neither equal nor unequal to it."""
    return bool(number == 0)


def factor_in(term: Term, distance: int) -> Factor:
    return next((f for f in term if f.distance == distance), Factor(distance, 0, UNIT))


def _rational(number: Number) -> fmpq:
    if not isinstance(number, fmpq):
        raise Doubt("an index is too long to be exact")
    return number


def _term(factors: Iterable[Factor]) -> Term:
    found: dict[int, Factor] = {}
    for factor in factors:
        if earlier := found.get(factor.distance):
            power, base = earlier.power + factor.power, earlier.base * factor.base
            factor = Factor(factor.distance, power, base)
        found[factor.distance] = factor
    return tuple(f for _, f in sorted(found.items()) if f.power or f.base is not UNIT)


def _product(a: Key, b: Key) -> Key:
    if a[0] is not None and b[0] is not None:
        raise Doubt("two unknowns are multiplied")
    term = _term([*a[1], *b[1]]) if a[1] and b[1] else a[1] or b[1]
    return b[0] if a[0] is None else a[0], term


def _is_straight(term: Term) -> bool:
    return not term or (len(term) == 1 and term[0].power == 1 and term[0].base is UNIT)


@lru_cache(maxsize=4096)
def _image(term: Term, moves: tuple[tuple[int, Form], ...]) -> Form:
    image, lines = Form.number(1), dict(moves)
    for distance, power, base in term:
        line = lines.get(distance) or Form.curve(distance)
        image *= line**power * exponential(base, line)
    return image


def _primitive(factor: Factor) -> Form:
    """Q(u)·rᵘ, which grows by uᵏ·rᵘ from u to u + 1. Q is found from its highest power down."""
    distance, power, base = factor
    r, is_plain = base.value, base is UNIT
    q: dict[int, Number] = {}
    for j in range(power, -1, -1):
        lacking = (ONE if j == power else ZERO) - r * sum(
            (n * comb(i, j) for i, n in q.items()), ZERO
        )
        if is_plain:
            q[j + 1] = lacking / (j + 1)
        else:
            q[j] = numbers.divided(lacking, r - 1)
    return Form.sum(Form.curve(distance, j, base).scaled(number) for j, number in q.items())
