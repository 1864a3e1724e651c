"""The sum-of-products form of an expression, which the solver and the prover both work from."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import zip_longest
from math import comb
from typing import Literal, NamedTuple

from frlp_models.base import limits
from frlp_models.base.errors import InputError
from frlp_models.base.exact import fits
from frlp_models.syntax import nodes
from frlp_models.syntax.nodes import Tree

ZERO, ONE = Fraction(0), Fraction(1)


class Argument(NamedTuple):
    """offset + sign·point: a point, one minus a point, or a constant, whose `point` is empty."""

    point: str
    offset: Fraction = ZERO
    sign: int = 1

    @staticmethod
    def constant(value: Fraction | int) -> "Argument":
        return Argument("", Fraction(value), 0)

    def mirrored(self) -> "Argument":
        return Argument(self.point, 1 - self.offset, -self.sign)

    def substituted(self, changes: Mapping[str, "Argument"]) -> "Argument":
        if self.point not in changes:
            return self
        return changes[self.point] if self.sign > 0 else changes[self.point].mirrored()


class Slot(NamedTuple):
    """What is done to a function along one argument x.

    `integral` is the integral from 0 to x against the weight y^power·e^(rate·y).
    """

    argument: Argument
    operator: Literal["value", "derivative", "integral"] = "value"
    power: int = 0
    rate: Fraction = ZERO


class Use(NamedTuple):
    """One appearance of an unknown. A scalar has no slots."""

    name: str
    slots: tuple[Slot, ...] = ()

    @property
    def points(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(s.argument.point for s in self.slots if s.argument.point))


class Weight(NamedTuple):
    """x^power·exp(rates[0]·x + rates[1]·x² + …), for the point x."""

    point: str
    power: int = 0
    rates: tuple[Fraction, ...] = ()


class Irrational(NamedTuple):
    """e^shift, times the reciprocals and exponentials of other constant forms."""

    shift: Fraction = ZERO
    others: tuple[tuple[Literal["reciprocal", "exp"], "Form"], ...] = ()


RATIONAL = Irrational()


class Term(NamedTuple):
    weights: tuple[Weight, ...] = ()
    use: Use | None = None
    irrational: Irrational = RATIONAL

    @property
    def points(self) -> set[str]:
        return {w.point for w in self.weights}.union(self.use.points if self.use else ())

    @property
    def is_rational(self) -> bool:
        """Whether it has rational values at rational points, for rational functions."""
        slots = self.use.slots if self.use else ()
        has_exp = any(w.rates for w in self.weights) or any(s.rate for s in slots)
        return self.irrational == RATIONAL and not has_exp

    def weight(self, point: str) -> Weight:
        return next((w for w in self.weights if w.point == point), Weight(point))

    def without_weight(self, point: str) -> "Term":
        return self._replace(weights=tuple(w for w in self.weights if w.point != point))


class Form:
    """A sum of terms with rational coefficients. It is never changed once made."""

    def __init__(self, terms: Iterable[tuple[Term, Fraction]] = ()) -> None:
        merged: dict[Term, Fraction] = {}
        for term, coefficient in terms:
            merged[term] = _short(merged.get(term, ZERO) + coefficient)
        self.terms = {term: c for term, c in merged.items() if c}
        # The terms of a divisor or an exponent count, each time that it appears.
        inner = (form for term in self.terms for _, form in term.irrational.others)
        self._size: int = len(self.terms) + sum(form._size for form in inner)
        if self._size > limits.TERMS:
            raise InputError(f"an expression has more than {limits.TERMS} terms")

    @staticmethod
    def number(value: Fraction | int) -> "Form":
        return Form([(Term(), Fraction(value))])

    @staticmethod
    def of(term: Term) -> "Form":
        return Form([(term, ONE)])

    @staticmethod
    def of_weight(weight: Weight) -> "Form":
        return Form.of(Term((weight,) if weight.power or weight.rates else ()))

    @staticmethod
    def of_argument(argument: Argument) -> "Form":
        slope = Term((Weight(argument.point, 1),)), Fraction(argument.sign)
        return Form([(Term(), argument.offset), slope])

    @staticmethod
    def sum(forms: Iterable["Form"]) -> "Form":
        return Form(item for form in forms for item in form)

    def __iter__(self) -> Iterator[tuple[Term, Fraction]]:
        return iter(self.terms.items())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Form) and self.terms == other.terms

    def __hash__(self) -> int:
        return hash(frozenset(self))

    def __repr__(self) -> str:
        return f"Form({sorted(map(repr, self))})"

    def __add__(self, other: "Form") -> "Form":
        return Form.sum([self, other])

    def __neg__(self) -> "Form":
        return self.scaled(-1)

    def __sub__(self, other: "Form") -> "Form":
        return self + -other

    def __mul__(self, other: "Form") -> "Form":
        if len(self.terms) * len(other.terms) > 10 * limits.TERMS:
            raise InputError(f"an expression has more than {limits.TERMS} terms")
        return Form((_product(s, t), a * b) for s, a in self for t, b in other)

    def __pow__(self, power: int) -> "Form":
        result = Form.number(1)
        for _ in range(power):
            result *= self
        return result

    def scaled(self, factor: Fraction | int) -> "Form":
        return Form((term, factor * c) for term, c in self)

    @property
    def points(self) -> set[str]:
        return set().union(*(term.points for term in self.terms))

    @property
    def uses(self) -> list[Use]:
        return list(dict.fromkeys(term.use for term in self.terms if term.use))

    @property
    def is_constant(self) -> bool:
        return not self.points and not self.uses

    @property
    def is_rational(self) -> bool:
        return all(term.is_rational for term in self.terms)

    def as_fraction(self) -> Fraction | None:
        return self.terms.get(Term(), ZERO) if self.terms.keys() <= {Term()} else None

    def coefficient(self, use: Use) -> "Form":
        """All that multiplies this use."""
        return Form((term._replace(use=None), c) for term, c in self if term.use == use)

    def substituted(self, changes: Mapping[str, Argument]) -> "Form":
        """Every listed point replaced, all at once."""
        return Form.sum(_substituted(term, changes).scaled(c) for term, c in self)

    def with_scalars(self, values: Mapping[str, Fraction]) -> "Form":
        return Form(
            (term._replace(use=None), c * values[term.use.name])
            if term.use and term.use.name in values
            else (term, c)
            for term, c in self
        )


def _short(value: Fraction) -> Fraction:
    if not fits(value):
        raise InputError(f"a coefficient has more than {limits.DIGITS} digits")
    return value


def _product(s: Term, t: Term) -> Term:
    if s.use and t.use:
        raise InputError(f"{s.use.name} times {t.use.name} is a product of unknowns, so not linear")
    weights = []
    for point in sorted({w.point for w in s.weights + t.weights}):
        u, v = s.weight(point), t.weight(point)
        if u.power + v.power > limits.DEGREE:
            raise InputError(f"an expression has degree above {limits.DEGREE}")
        rates = _trimmed([_short(a + b) for a, b in zip_longest(u.rates, v.rates, fillvalue=ZERO)])
        if u.power + v.power or rates:
            weights.append(Weight(point, u.power + v.power, rates))
    others = tuple(sorted(s.irrational.others + t.irrational.others, key=repr))
    if len(others) > limits.DEGREE:
        raise InputError(f"an expression has degree above {limits.DEGREE}")
    irrational = Irrational(_short(s.irrational.shift + t.irrational.shift), others)
    return Term(tuple(weights), s.use or t.use, irrational)


def _trimmed(rates: list[Fraction]) -> tuple[Fraction, ...]:
    while rates and not rates[-1]:
        rates.pop()
    return tuple(rates)


def _substituted(term: Term, changes: Mapping[str, Argument]) -> Form:
    use = term.use
    if use:
        slots = tuple(s._replace(argument=s.argument.substituted(changes)) for s in use.slots)
        if any(s.operator == "integral" and s.argument == Argument.constant(0) for s in slots):
            return Form()
        use = Use(use.name, slots)
    result = Form.of(Term((), use, term.irrational))
    for weight in term.weights:
        x = Argument(weight.point).substituted(changes)
        exponent = [ZERO] * (len(weight.rates) + 1)
        for degree, rate in enumerate(weight.rates, 1):
            for k in range(degree + 1):
                exponent[k] += rate * comb(degree, k) * x.sign**k * x.offset ** (degree - k)
        result *= Form.of_argument(x) ** weight.power
        result *= Form.of_weight(Weight(x.point, 0, _trimmed(exponent[1:])))
        result *= Form.of(Term(irrational=Irrational(exponent[0])))
    return result


def argument_tree(argument: Argument) -> Tree:
    if not argument.point:
        return argument.offset
    point = nodes.Point(argument.point)
    return point if argument.sign > 0 else nodes.Sum((Fraction(1), nodes.Negation(point)))
