"""Exact cancellation: a formula as a quotient of polynomials in the axes and in its *atoms*.

An atom is a part that is no sum, product or whole power, such as exp(x). Two atoms are the same
if their operands are. The result equals the formula wherever that is defined.
"""

from collections.abc import Hashable
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from frlp_certify.general import formulas, polynomials
from frlp_certify.general.base import Formula
from frlp_certify.general.formulas import applied
from frlp_certify.general.numbers import exact_value
from frlp_certify.general.series import EXP, LOG, Wave
from frlp_models.algebra.formulas.ranges import Range
from frlp_models.base.rationals import to_fraction

_MOST_ATOMS = 24
_MOST_PAIRS = 100_000  # of terms, in one product
_HIGHEST_POWER = 64


class _GivenUp(Exception):
    """The formula is too large, or has a part that is never defined."""


class Ratio(NamedTuple):
    """In lowest terms, with a divisor whose leading coefficient is 1."""

    top: fmpq_mpoly
    bottom: fmpq_mpoly

    @staticmethod
    def of(top: fmpq_mpoly, bottom: fmpq_mpoly) -> "Ratio":
        if bottom.is_zero():
            raise _GivenUp
        common = top.gcd(bottom) * bottom.leading_coefficient()
        return Ratio(top / common, bottom / common)

    @property
    def number(self) -> fmpq | None:
        is_number = self.top.is_constant() and self.bottom.is_one()
        return polynomials.at_anchor(self.top) if is_number else None

    def plus(self, other: "Ratio", multiple: fmpq) -> "Ratio":
        top = _times(self.top, other.bottom) + _times(other.top, self.bottom) * multiple
        return Ratio.of(top, _times(self.bottom, other.bottom))

    def times(self, other: "Ratio") -> "Ratio":
        return Ratio.of(_times(self.top, other.top), _times(self.bottom, other.bottom))

    def raised(self, exponent: int) -> "Ratio":
        if abs(exponent) > _HIGHEST_POWER:
            raise _GivenUp
        base = self if exponent >= 0 else Ratio.of(self.bottom, self.top)
        result = Ratio(self.top**0, self.top**0)
        for _ in range(abs(exponent)):
            result = Ratio(_times(result.top, base.top), _times(result.bottom, base.bottom))
        return result


def _times(first: fmpq_mpoly, second: fmpq_mpoly) -> fmpq_mpoly:
    if len(first) * len(second) > _MOST_PAIRS:
        raise _GivenUp
    return first * second


def simplified(formula: Formula, ring: fmpq_mpoly_ctx) -> Formula:
    top, bottom = as_quotient(formula, ring)
    return top / bottom


def as_quotient(formula: Formula, ring: fmpq_mpoly_ctx) -> tuple[Formula, Formula]:
    algebra = _Algebra(ring)
    try:
        top, bottom = algebra.reduced(algebra.ratio(formula))
    except _GivenUp:
        return formula, formulas.ONE
    return algebra.formula(top), algebra.formula(bottom)


def is_arithmetic(formula: Formula) -> bool:
    """Whether it is made of variables and constants by sums and products alone."""
    if isinstance(formula, formulas.Sum | formulas.Product):
        return all(map(is_arithmetic, formula.parts))
    return not formula.symbols or not formula.parts


class _Algebra:
    """Its ring has the atoms first, from the newest to the oldest, and then the axes."""

    def __init__(self, ring: fmpq_mpoly_ctx) -> None:
        self._axes = ring
        self._ring = fmpq_mpoly_ctx.get(("a", _MOST_ATOMS + ring.nvars()), "lex")
        self._one = self._ring.constant(1)
        self._ratios: dict[Formula, Ratio] = {}
        self._positions: dict[Hashable, int] = {}
        self._atoms: dict[int, Formula] = {}
        self._vanishing: list[fmpq_mpoly] = []  # a root's power, less its base

    def ratio(self, formula: Formula) -> Ratio:
        if formula not in self._ratios:
            self._ratios[formula] = self._formed(formula)
        return self._ratios[formula]

    def reduced(self, ratio: Ratio) -> Ratio:
        top = ratio.top
        for vanishing in reversed(self._vanishing):
            top %= vanishing
        return Ratio.of(top, ratio.bottom)

    def formula(self, polynomial: fmpq_mpoly) -> Formula:
        by_atoms: dict[polynomials.Exponents, dict[polynomials.Exponents, fmpq]] = {}
        for powers, coefficient in polynomials.terms(polynomial):
            by_atoms.setdefault(powers[:_MOST_ATOMS], {})[powers[_MOST_ATOMS:]] = coefficient
        return formulas.total(
            formulas.polynomial(self._axes.from_dict(multiple))
            * formulas.product(
                formulas.power(self._atoms[k], fmpq(n)) for k, n in enumerate(powers) if n
            )
            for powers, multiple in by_atoms.items()
        )

    def _formed(self, formula: Formula) -> Ratio:
        match formula:
            case formulas.Number(value):
                return self._constant(value)
            case formulas.Polynomial(value):
                axes = self._ring.gens()[_MOST_ATOMS:]
                return Ratio(value.compose(*axes, ctx=self._ring), self._one)
            case formulas.Sum():
                total = self._constant(fmpq(0))
                for multiple, term in formula:
                    total = total.plus(self.ratio(term), multiple) if multiple else total
                return total
            case formulas.Product(factors):
                result = self._constant(fmpq(1))
                for factor in factors:
                    result = result.times(self.ratio(factor))
                return result
            case formulas.Power(base, exponent):
                return self._power(base, exponent)
            case formulas.RealPower():
                return self._real_power(formula)
            case formulas.Applied(function, operand):
                if isinstance(function, Wave):
                    return self._wave(function, operand)
                return self._exp(operand) if function is EXP else self._log(operand)
            case formulas.Call(table, along, shares):
                return self._atom(formula, table, along, *map(self._key, shares))
            case formulas.Maximum(first, second):
                return self._atom(formula, "max", frozenset(map(self._key, (first, second))))
            case formulas.Binder(variable, lo, hi, body):
                if isinstance(formula, formulas.Integral) and self._key(lo) == self._key(hi):
                    return self._constant(fmpq(0))
                limits = self._key(lo), self._key(hi)
                return self._atom(formula, type(formula).__name__, variable, body, *limits)
        return self._atom(formula, formula)

    def _constant(self, value: fmpq) -> Ratio:
        return Ratio(self._one * value, self._one)

    def _key(self, formula: Formula) -> str:
        return str(self.ratio(formula))

    def _atom(self, formula: Formula, *key: Hashable) -> Ratio:
        if key not in self._positions:
            if len(self._positions) == _MOST_ATOMS:
                raise _GivenUp
            self._positions[key] = position = _MOST_ATOMS - 1 - len(self._positions)
            self._atoms[position] = formula
        return Ratio(self._ring.gen(self._positions[key]), self._one)

    def _power(self, base: Formula, exponent: fmpq) -> Ratio:
        ratio, degree = self.ratio(base), int(exponent.q)
        if degree == 1:
            return ratio.raised(int(exponent.p))
        if (value := ratio.number) is not None and value >= 0:
            power = exact_value(Range.at(to_fraction(value)).raised(to_fraction(exponent)))
            if power is not None:
                return self._constant(power)
        root = self._atom(formulas.power(base, fmpq(1, degree)), "root", degree, self._key(base))
        self._vanishing.append(root.raised(degree).top * ratio.bottom - ratio.top)
        return root.raised(int(exponent.p))

    def _real_power(self, power: formulas.RealPower) -> Ratio:
        base, exponent = self.ratio(power.base).number, self.ratio(power.exponent).number
        if exponent is not None:
            return self._power(power.base, exponent)
        if base is not None and base in (0, 1):
            return self._constant(base)
        return self._atom(power, "power", *map(self._key, power.parts))

    def _exp(self, operand: Formula) -> Ratio:
        """A product of powers of atoms, one for each term of the operand."""
        ratio = self.ratio(operand)
        logarithms = (part for part in formulas.walk(operand) if formulas.is_logarithm(part))
        # A logarithm may be −∞, for which exp(a − b) is not exp(a)/exp(b).
        may_be_infinite = any(not isinstance(x.parts[0], formulas.Number) for x in logarithms)
        if may_be_infinite or not ratio.bottom.is_one():
            return self._atom(applied(EXP, operand), EXP, str(ratio))
        result = self._constant(fmpq(1))
        for powers, multiple in polynomials.terms(ratio.top):
            monomial = self.formula(self._ring.from_dict({powers: 1}))
            if formulas.is_logarithm(monomial):
                factor = self._power(monomial.parts[0], multiple)
            else:
                is_short = abs(multiple.p) <= _HIGHEST_POWER
                count = int(multiple.p) if is_short else 1 if multiple > 0 else -1
                unit = monomial * (multiple / count)
                factor = self._atom(applied(EXP, unit), EXP, self._key(unit)).raised(count)
            result = result.times(factor)
        return result

    def _log(self, operand: Formula) -> Ratio:
        ratio = self.ratio(operand)
        value = ratio.number
        if value is not None and value <= 0:
            raise _GivenUp
        if value is not None and value < 1:
            return self._log(formulas.number(1 / value)).times(self._constant(fmpq(-1)))
        top, bottom = map(self._exponent_of, ratio)
        if top and bottom:
            return self.ratio(top - bottom)
        return self._atom(applied(LOG, operand), LOG, str(ratio))

    def _exponent_of(self, polynomial: fmpq_mpoly) -> Formula | None:
        """Its logarithm, if it is a product of exponentials of finite numbers."""
        if len(polynomial) != 1 or polynomial.leading_coefficient() != 1:
            return None
        exponents = []
        for position, count in enumerate(polynomials.degrees(polynomial)):
            if not count:
                continue
            atom = self._atoms.get(position)
            if not isinstance(atom, formulas.Applied) or atom.function is not EXP:
                return None
            if atom.has_logarithm:
                return None
            exponents.append((fmpq(count), atom.operand))
        return formulas.combination(exponents)

    def _wave(self, wave: Wave, operand: Formula) -> Ratio:
        half_turns = self.ratio(operand).times(self.ratio(formulas.PI).raised(-1)).number
        if half_turns is not None:
            angle = Range.at(to_fraction(half_turns + fmpq(wave.quarters, 2)))
            if (value := exact_value(angle.sin_pi())) is not None:
                return self._constant(value)
        return self._atom(applied(wave, operand), wave, self._key(operand))
