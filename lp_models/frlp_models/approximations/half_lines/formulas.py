"""Exponentials, powers and logarithms of polynomials, beyond the cutoff."""

from fractions import Fraction
from math import ceil, comb, prod
from typing import NamedTuple

from frlp_models.algebra.forms import ZERO
from frlp_models.approximations.half_lines.regions import Region, TooNear
from frlp_models.approximations.half_lines.tails import UNITY, Curve, Tail, Term, along
from frlp_models.base.errors import InputError
from frlp_models.base.exact import whole_power
from frlp_models.syntax import nodes
from frlp_models.syntax.nodes import Tree

_STEPS_OF_A_RATE = 2**20  # an irrational one is rounded up to a multiple of one over this
_LEAST_EXPONENT = Fraction(-90)  # a lower one is past what `exp` of a constant may take
_MOST_DOUBLINGS = 64

Ends = tuple[Fraction, Fraction]


class _Polynomial(NamedTuple):
    """In the distances."""

    start: Tree  # its value where they are 0
    others: dict[Term, Ends]  # its other coefficients, which are constants

    @staticmethod
    def of(tail: Tail, region: Region) -> "_Polynomial":
        coefficients = tail.coefficients()
        start = coefficients.pop(Term(), Tail()).as_tree()
        others = {}
        for shape, coefficient in coefficients.items():
            ends = region.enclose(coefficient.as_tree())
            if ends is None or not shape.is_polynomial:
                raise InputError(
                    "on a half-line, a divisor and the operand of exp, log, a root or a real power "
                    "must be a polynomial with constant coefficients"
                )
            others[shape] = ends
        return _Polynomial(start, others)


class _Base(NamedTuple):
    """A positive polynomial, which is at least start·(1 + distance/scale)^degree."""

    start: Tree
    distance: str = ""
    scale: Fraction = Fraction(1)
    degree: int = 0
    is_exact: bool = False


def exponential(exponent: Tail, region: Region) -> Tail:
    """Its value at the start, its first rates, and a damper for all that can only lower it."""
    start, others = _Polynomial.of(exponent, region)
    is_exact = not (ends := region.enclose(start)) or ends[1] > _LEAST_EXPONENT
    start = start if is_exact else _LEAST_EXPONENT
    result = UNITY if start == 0 else Tail.of_factor(nodes.Exp(start))
    for shape, (lo, hi) in others.items():
        is_exact = is_exact and shape.degree == 1 and lo == hi
        if shape.degree == 1:
            ((distance, _),) = shape.curves
            rate = hi if lo == hi else Fraction(ceil(hi * _STEPS_OF_A_RATE), _STEPS_OF_A_RATE)
            result *= along(distance, Curve(rate=rate))
        elif not hi <= 0:
            raise TooNear("on a half-line, an exponent must be a line, or concave far out")
    return result if is_exact else result * Tail.of_damper("exp", exponent)


def raised(base: Tail, power: Fraction, region: Region) -> Tail:
    if power >= 0 and power.denominator == 1:
        return base ** int(power)
    if base.is_fixed:
        return _constant_power(base.as_tree(), power)
    start, distance, scale, degree, is_exact = _as_base(base, region)
    result = _constant_power(start, power) * along(distance, Curve(0, ZERO, scale, degree * power))
    if is_exact:
        return result
    if power > 0:
        raise InputError("on a half-line, a root must be that of a rational line in one point")
    return result * Tail.of_damper("power", base, power)


def logarithm(operand: Tail, region: Region) -> Tail:
    """It lies between its value at the start and its tangent there."""
    if operand.is_fixed:
        return Tail.of_factor(nodes.Log(operand.as_tree()))
    start, distance, scale, degree, is_exact = _as_base(operand, region)
    if not is_exact:
        raise InputError("on a half-line, a logarithm must be that of a rational line in one point")
    tangent = along(distance, Curve(1)).scaled(degree / scale)
    at_start = Tail() if start == 1 else Tail.of_factor(nodes.Log(start))
    return at_start + tangent * Tail.of_damper("log", operand)


def curve_at(curve: Curve, distance: Tail, region: Region) -> Tail:
    parts = [distance**curve.power, exponential(distance.scaled(curve.rate), region)]
    parts.append(raised(UNITY + distance.scaled(1 / curve.scale), curve.exponent, region))
    return prod(parts, start=UNITY)


def _constant_power(base: Tree, power: Fraction) -> Tail:
    if isinstance(base, Fraction) and base and (power.denominator == 1 or base == 1):
        return Tail.of_factor(whole_power(base, power.numerator))
    return Tail.of_factor(nodes.Power(base, power))


def _as_base(tail: Tail, region: Region) -> _Base:
    start, others = _Polynomial.of(tail, region)
    lo, hi = region.enclose(start) or (ZERO, ZERO)
    if not lo > 0 or not all(least > 0 for least, _ in others.values()):
        raise TooNear(
            "on a half-line, a divisor and the operand of log or a root must be a polynomial that "
            "is positive far out, and has no other point"
        )
    degree = max(shape.degree for shape in others)
    by_power = {shape.degree: ends for shape, ends in others.items()}
    if len(tail.distances) > 1 or len(by_power) < degree:
        return _Base(start)
    scale = degree * hi / by_power[1][0] if lo == hi and len(set(by_power[1])) == 1 else None
    is_rational, scale = scale is not None, scale or Fraction(ceil(degree * hi / by_power[1][0]))
    for _ in range(_MOST_DOUBLINGS):
        needed = {k: hi * comb(degree, k) / scale**k for k in by_power}
        if all(by_power[k][0] >= needed[k] for k in by_power):
            is_exact = is_rational and all(by_power[k][1] == needed[k] for k in by_power)
            return _Base(start, tail.distances[0], scale, degree, is_exact)
        scale *= 2
    return _Base(start)
