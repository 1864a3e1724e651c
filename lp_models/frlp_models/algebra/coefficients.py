"""The known functions of one point that may multiply a term: x^k, alone or times exp or a formula.

Each kind is one class, which answers for its own values, sign, direction and calculus. Code that
needs more than those answers names the kinds that it knows: it ends a `match` in `assert_never`,
or calls `as_power`. So a new kind is a type error or a refusal there, and never a wrong number.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import zip_longest
from math import comb
from typing import TYPE_CHECKING, NamedTuple, assert_never

from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.formulas import enclosures, parts
from frlp_models.algebra.formulas.parts import Formula
from frlp_models.base.errors import NotLinear
from frlp_models.base.exact import check_fits

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Floats = NDArray[np.float64]

Combination = list[tuple["Coefficient", Fraction]]  # a sum of rational multiples


class Substituted(NamedTuple):
    """A sum, times e^shift, times a formula that has no variable."""

    parts: Combination
    shift: Fraction = Fraction(0)
    constant: Formula | None = None


@dataclass(frozen=True, slots=True)
class Power:
    """x^degree, for the point x."""

    point: str
    degree: int = 0

    @property
    def sign(self) -> int | None:
        """1 if it is ≥ 0 throughout [0, 1], -1 if ≤ 0, and None if that is not known."""
        return 1

    @property
    def direction(self) -> int:
        """1 if it never falls on [0, 1], -1 if it never rises, and 0 if that is not known."""
        return 1

    def floats(self, places: "Floats") -> "Floats":
        return places**self.degree

    def split_power(self) -> tuple[int, "Coefficient"]:
        """The k and the rest with which it is x^k times the rest."""
        return self.degree, Power(self.point)

    def times_power(self, degree: int) -> "Power":
        return Power(self.point, self.degree + degree)

    def at(self, x: Argument) -> Substituted:
        """With the argument, which has at most one point, put for its point."""
        multiples = _binomial(x, self.degree)
        return Substituted([(Power(x.point, k), c) for k, c in enumerate(multiples) if c])

    def derivative(self) -> Combination:
        return [(self.times_power(-1), Fraction(self.degree))] if self.degree else []

    def primitive(self) -> Combination:
        return [(self.times_power(1), Fraction(1, self.degree + 1))]


@dataclass(frozen=True, slots=True)
class Exponential:
    """x^power·exp(rates[0]·x + rates[1]·x² + …), for the point x. The last rate is not zero."""

    point: str
    power: int
    rates: tuple[Fraction, ...]

    @property
    def sign(self) -> int | None:
        return 1

    @property
    def direction(self) -> int:
        if len(self.rates) > 1:
            return 0
        if self.rates[0] > 0:
            return 1
        return 0 if self.power else -1  # x·e^(−2x) rises and then falls

    def floats(self, places: "Floats") -> "Floats":
        import numpy as np

        exponent = np.polynomial.polynomial.polyval(places, [0, *map(float, self.rates)])
        return np.asarray(places**self.power * np.exp(exponent))

    def split_power(self) -> tuple[int, "Coefficient"]:
        return self.power, replace(self, power=0)

    def times_power(self, degree: int) -> "Exponential":
        return replace(self, power=self.power + degree)

    def at(self, x: Argument) -> Substituted:
        exponent = [Fraction(0)] * (len(self.rates) + 1)
        for degree, rate in enumerate(self.rates, 1):
            for k, multiple in enumerate(_binomial(x, degree)):
                exponent[k] += rate * multiple
        shift, *rates = exponent
        growth = exp_of(x.point, rates)
        multiples = _binomial(x, self.power)
        return Substituted(
            [(growth.times_power(k), c) for k, c in enumerate(multiples) if c], shift
        )

    def derivative(self) -> Combination:
        of_power: Combination = [(self.times_power(-1), Fraction(self.power))] if self.power else []
        return of_power + [(self.times_power(k), (k + 1) * c) for k, c in enumerate(self.rates)]

    def primitive(self) -> Combination:
        """By parts, until the power is gone."""
        if len(self.rates) > 1:
            raise NotLinear(
                "inside an integral, exp takes an exponent that is linear in the variable"
            )
        (rate,) = self.rates
        rest = self.times_power(-1).primitive() if self.power else []
        return [(self, 1 / rate), *((part, -c * self.power / rate) for part, c in rest)]


@dataclass(frozen=True, slots=True)
class KnownFormula:
    """x^power times a formula in the point x, which is defined and bounded on [0, 1]."""

    point: str
    power: int
    formula: Formula

    @property
    def sign(self) -> int | None:
        return 1 if enclosures.is_never_negative(self.formula) else None

    @property
    def direction(self) -> int:
        return 0

    def floats(self, places: "Floats") -> "Floats":
        from frlp_models.algebra.formulas import taylor

        return places**self.power * taylor.floats(self.formula, places)

    def split_power(self) -> tuple[int, "Coefficient"]:
        return self.power, replace(self, power=0)

    def times_power(self, degree: int) -> "KnownFormula":
        return replace(self, power=self.power + degree)

    def at(self, x: Argument) -> Substituted:
        powers = Power(self.point, self.power).at(x).parts
        formula = parts.substituted(self.formula, parts.polynomial(x.offset, x.slope(x.point)))
        if not 0 <= x.least <= x.greatest <= 1 and not _is_defined(formula):
            raise NotLinear(
                "a shifted or stretched argument or limit takes a known formula to where it is "
                "not defined: put maximum(..., 0) inside a root, or substitute in the integral"
            )
        if x.is_constant:
            return Substituted(powers, constant=formula)
        return Substituted([(product(KnownFormula(x.point, 0, formula), p), c) for p, c in powers])

    def derivative(self) -> Combination:
        slope = parts.slope_of(_as_formula(self))
        if enclosures.undefined_near(slope):
            raise NotLinear("the derivative of a formula is unbounded, as that of sqrt is at 0")
        return [(KnownFormula(self.point, 0, slope), Fraction(1))]

    def primitive(self) -> Combination:
        return [(KnownFormula(self.point, 0, parts.Area(_as_formula(self), parts.X)), Fraction(1))]


Coefficient = Power | Exponential | KnownFormula


def exp_of(point: str, rates: list[Fraction]) -> Coefficient:
    """exp(rates[0]·x + rates[1]·x² + …), which is 1 if all the rates are zero."""
    last = max((k for k, rate in enumerate(rates, 1) if rate), default=0)
    return Exponential(point, 0, tuple(map(check_fits, rates[:last]))) if last else Power(point)


def product(a: Coefficient, b: Coefficient) -> Coefficient:
    """Of two coefficients in the same point."""
    if isinstance(a, Power):
        return b.times_power(a.degree)
    if isinstance(b, Power):
        return a.times_power(b.degree)
    if isinstance(a, KnownFormula) or isinstance(b, KnownFormula):
        (j, first), (k, second) = a.split_power(), b.split_power()
        return KnownFormula(a.point, j + k, parts.product_of(map(_as_formula, (first, second))))
    rates = [r + s for r, s in zip_longest(a.rates, b.rates, fillvalue=Fraction(0))]
    return exp_of(a.point, rates).times_power(a.power + b.power)


def as_power(coefficient: Coefficient) -> Power:
    """For code that knows only polynomials. Any other kind is refused."""
    if not isinstance(coefficient, Power):
        kind = "exp" if isinstance(coefficient, Exponential) else "a known formula"
        raise NotLinear(f"only a polynomial can multiply a term here, and {kind} cannot")
    return coefficient


def _as_formula(coefficient: Coefficient) -> Formula:
    power = parts.polynomial(*[0] * coefficient.split_power()[0], 1)
    match coefficient:
        case Power():
            return power
        case Exponential(rates=rates):
            return parts.product_of([power, parts.Exp(parts.polynomial(0, *rates))])
        case KnownFormula(formula=formula):
            return parts.product_of([power, formula])
    assert_never(coefficient)


def _is_defined(formula: Formula) -> bool:
    """On all of [0, 1]. An integral has no enclosure until its integrand is known to be."""
    return not any(map(enclosures.undefined_near, [*parts.integrands(formula), formula]))


def _binomial(x: Argument, degree: int) -> list[Fraction]:
    """The argument to a power, as the multiples of the powers of its point."""
    slope = x.slope(x.point)
    return [comb(degree, k) * slope**k * x.offset ** (degree - k) for k in range(degree + 1)]
