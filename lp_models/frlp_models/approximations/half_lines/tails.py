"""Expressions beyond the cutoff, multiplied out in the distances by which points lie beyond it."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import lru_cache, reduce
from math import factorial, floor, prod
from typing import NamedTuple

from frlp_models.algebra.forms import ONE, ZERO
from frlp_models.base import limits
from frlp_models.base.errors import InputError
from frlp_models.base.exact import check_fits
from frlp_models.base.time_limit import budget_in_force
from frlp_models.syntax import nodes
from frlp_models.syntax.nodes import Tree


class Curve(NamedTuple):
    """Of a distance w ≥ 0: w^power · e^(rate·w) · (1 + w/scale)^exponent."""

    power: int = 0
    rate: Fraction = ZERO
    scale: Fraction = ONE
    exponent: Fraction = ZERO

    @property
    def decays(self) -> bool:
        return self.rate < 0 or (self.rate == 0 and self.power + self.exponent < 0)

    @property
    def has_finite_area(self) -> bool:
        return self.rate < 0 or (self.rate == 0 and self.power + self.exponent < -1)

    @property
    def has_primitive(self) -> bool:
        """Whether a sum of curves is one."""
        return not self.exponent or (not self.rate and self.exponent != -1)

    def times(self, other: "Curve") -> "Curve":
        if self.exponent and other.exponent and self.scale != other.scale:
            raise InputError("on a half-line, a product may have only one divisor or root")
        scale = self.scale if self.exponent else other.scale
        power, rate = self.power + other.power, self.rate + other.rate
        return Curve(power, rate, scale, self.exponent + other.exponent)


FLAT = Curve()


class Term(NamedTuple):
    """A product, with each of its parts in order."""

    curves: tuple[tuple[str, Curve], ...] = ()  # by the name of the distance; none is flat
    dampers: tuple[str, ...] = ()  # each names a function of the distances with values in [0, 1]
    factors: tuple[Tree, ...] = ()  # they do not depend on the distances

    def curve(self, distance: str) -> Curve:
        return dict(self.curves).get(distance, FLAT)

    def without(self, distance: str) -> "Term":
        return self._replace(curves=tuple(pair for pair in self.curves if pair[0] != distance))

    @property
    def is_polynomial(self) -> bool:
        return not self.dampers and all(curve == Curve(curve.power) for _, curve in self.curves)

    @property
    def degree(self) -> int:
        return sum(curve.power for _, curve in self.curves)


class Tail:
    """A sum of rational multiples of terms. It is never changed once made."""

    def __init__(self, terms: Iterable[tuple[Term, Fraction]] = ()) -> None:
        merged: dict[Term, Fraction] = {}
        for term, multiple in budget_in_force().in_time(terms):
            merged[term] = check_fits(merged.get(term, ZERO) + multiple)
        self.terms = {term: multiple for term, multiple in merged.items() if multiple}
        if len(self.terms) > limits.TERMS:
            raise InputError(f"an expression has more than {limits.TERMS} terms")

    @staticmethod
    def of(term: Term) -> "Tail":
        return Tail([(term, ONE)])

    @staticmethod
    def of_factor(tree: Tree) -> "Tail":
        if isinstance(tree, Fraction):
            return Tail([(Term(), tree)])
        return Tail.of(Term(factors=(tree,)))

    @staticmethod
    def of_damper(*what_defines_it: object) -> "Tail":
        """Two dampers are taken for one function if the same things define them."""
        return Tail.of(Term(dampers=(repr(what_defines_it),)))

    @staticmethod
    def sum(tails: Iterable["Tail"]) -> "Tail":
        return Tail(item for tail in tails for item in tail)

    def __iter__(self) -> Iterator[tuple[Term, Fraction]]:
        return iter(self.terms.items())

    def __repr__(self) -> str:
        return f"Tail({sorted(map(repr, self))})"

    def __add__(self, other: "Tail") -> "Tail":
        return Tail.sum([self, other])

    def __sub__(self, other: "Tail") -> "Tail":
        return self + other.scaled(-1)

    def __mul__(self, other: "Tail") -> "Tail":
        if len(self.terms) * len(other.terms) > limits.OPERANDS:
            raise InputError(f"a product has more than {limits.OPERANDS} terms")
        return Tail.sum(_product(s, t).scaled(a * b) for s, a in self for t, b in other)

    def __pow__(self, power: int) -> "Tail":
        if power > limits.DEGREE:
            raise InputError(f"on a half-line, a power may be at most {limits.DEGREE}")
        return prod([self] * power, start=UNITY)

    def scaled(self, factor: Fraction | int) -> "Tail":
        return Tail((term, factor * multiple) for term, multiple in self)

    @property
    def distances(self) -> list[str]:
        return sorted({name for term in self.terms for name, _ in term.curves})

    @property
    def is_fixed(self) -> bool:
        """Whether it is the same at all distances."""
        return not any(term.curves or term.dampers for term in self.terms)

    def coefficients(self) -> dict[Term, "Tail"]:
        """For each product of curves and dampers, all that multiplies it."""
        groups: dict[Term, list[tuple[Term, Fraction]]] = {}
        for term, multiple in self:
            factors = Term(factors=term.factors)
            groups.setdefault(term._replace(factors=()), []).append((factors, multiple))
        return {shape: Tail(groups[shape]) for shape in sorted(groups)}

    def with_curves(self, distance: str, change: Callable[[Curve], "Tail"]) -> "Tail":
        return Tail.sum(
            Tail([(term.without(distance), multiple)]) * change(term.curve(distance))
            for term, multiple in self
        )

    def as_tree(self) -> Tree:
        """Of a tail that is fixed."""
        if not self.is_fixed:
            raise ValueError("it depends on a distance")
        products = [_product_tree(multiple, term.factors) for term, multiple in self]
        return nodes.Sum(tuple(products)) if len(products) > 1 else next(iter(products), ZERO)


UNITY = Tail.of(Term())


@lru_cache(1024)
def along(distance: str, curve: Curve) -> Tail:
    """The curve, as terms in which an exponent is no natural number and stands beside no power."""
    power, rate, scale, exponent = curve
    if not exponent:
        curves = ((distance, Curve(power, rate)),) if power or rate else ()
        return Tail.of(Term(curves))
    if exponent > 0 and exponent.denominator == 1:
        base = UNITY + along(distance, Curve(1)).scaled(1 / scale)
        return along(distance, Curve(power, rate)) * base ** int(exponent)
    if not power:
        return Tail.of(Term(((distance, curve),)))
    lower = curve._replace(power=power - 1)  # w is scale·((1 + w/scale) − 1)
    higher = lower._replace(exponent=exponent + 1)
    return (along(distance, higher) - along(distance, lower)).scaled(scale)


def without_exponent(distance: str, curve: Curve) -> Tail:
    """The same function, with a damper for what its exponent does."""
    if not curve.exponent:
        return along(distance, curve)
    damper = Tail.of_damper(distance, curve.scale, curve.exponent)
    if curve.exponent < 0:
        return along(distance, curve._replace(exponent=ZERO)) * damper
    whole = floor(curve.exponent)
    # What is left is concave, so it lies between 1 and its tangent at 0.
    tangent = along(distance, Curve(1)).scaled((curve.exponent - whole) / curve.scale)
    return along(distance, curve._replace(exponent=Fraction(whole))) * (UNITY + damper * tangent)


def integrable(tail: Tail, distance: str) -> Tail:
    """The same function, in which each curve of this distance has a primitive."""

    def change(curve: Curve) -> Tail:
        return along(distance, curve) if curve.has_primitive else without_exponent(distance, curve)

    return tail.with_curves(distance, change)


def primitive(curve: Curve) -> list[tuple[Curve, Fraction]]:
    """As multiples of curves. It tends to 0 if the area is finite."""
    power, rate, scale, exponent = curve
    if exponent:
        return [(curve._replace(exponent=exponent + 1), scale / (exponent + 1))]
    if not rate:
        return [(Curve(power + 1), Fraction(1, power + 1))]
    return [
        (Curve(k, rate), -Fraction(factorial(power), factorial(k)) / (-rate) ** (power - k + 1))
        for k in range(power + 1)
    ]


def area(curve: Curve) -> Fraction:
    """From 0 on, of a curve that has a primitive and a finite area."""
    return -sum((multiple for part, multiple in primitive(curve) if not part.power), ZERO)


def _product(s: Term, t: Term) -> Tail:
    curves: list[tuple[tuple[tuple[str, Curve], ...], Fraction]] = [((), ONE)]
    for distance in sorted({name for name, _ in s.curves + t.curves}):
        curve = s.curve(distance).times(t.curve(distance))
        if curve.power + abs(curve.exponent) > limits.DEGREE:
            raise InputError(f"an expression has degree above {limits.DEGREE}")
        parts = along(distance, curve)
        curves = [(earlier + part.curves, a * b) for earlier, a in curves for part, b in parts]
    dampers = tuple(sorted(s.dampers + t.dampers))
    factors = tuple(sorted(s.factors + t.factors, key=repr))
    return Tail((Term(some, dampers, factors), multiple) for some, multiple in curves)


def _product_tree(multiple: Fraction, factors: tuple[Tree, ...]) -> Tree:
    parts: tuple[Tree, ...] = factors if multiple == 1 and factors else (multiple, *factors)
    return reduce(nodes.Product, parts)
