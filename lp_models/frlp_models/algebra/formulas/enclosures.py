"""The values and slopes of a formula on an interval, and the proof that it is defined.

A formula that is defined on [0, 1] is continuous, and has a derivative at all but finitely many
places. So between any two places, it rises by their distance times some number among its slopes.
"""

from collections.abc import Callable, Sequence
from enum import Enum, auto
from fractions import Fraction
from functools import lru_cache, reduce
from math import inf
from typing import NamedTuple, assert_never

from frlp_models.algebra.formulas import parts
from frlp_models.algebra.formulas.cells import WHOLE, Cell, contenders, polynomial_range
from frlp_models.algebra.formulas.identities import is_zero_at
from frlp_models.algebra.formulas.parts import Formula, Polynomial
from frlp_models.algebra.formulas.ranges import Range, range_of_pi
from frlp_models.base import limits
from frlp_models.base.time_limit import budget_in_force

_NARROWEST = Fraction(1, 2**64)
_MOST_CELLS = 5000


class Doubt(Enum):
    """Why a formula may be undefined somewhere in a cell."""

    NEGATIVE = auto()  # under a root or a logarithm
    ZERO_DIVISOR = auto()
    INFINITE = auto()  # from a logarithm of zero
    LARGE_EXPONENT = auto()


class Enclosure(NamedTuple):
    """The ranges hold if the formula is defined, even where there is a doubt."""

    values: Range
    slopes: Range
    doubt: Doubt | None = None


def enclosure(formula: Formula, cell: Cell) -> Enclosure:
    match formula:
        case Polynomial():
            slope = formula.derivative()
            return Enclosure(polynomial_range(formula, cell), polynomial_range(slope, cell))
        case parts.Sum(operands):
            return reduce(_sum, (enclosure(operand, cell) for operand in operands))
        case parts.Product(operands):
            return reduce(_product, (enclosure(operand, cell) for operand in operands))
        case parts.Raised(base, exponent):
            of_base = enclosure if exponent.denominator == 1 else _with_exact_zeros
            return _raised(of_base(base, cell), exponent)
        case parts.Exp(operand):
            return _exp(enclosure(operand, cell))
        case parts.Log(operand):
            return _log(_with_exact_zeros(operand, cell))
        case parts.Sine(angle):
            return _sine(enclosure(parts.over_pi(angle), cell))
        case parts.Pi():
            return Enclosure(range_of_pi(), Range.at(0))
        case parts.Greatest(options):
            return _greatest([enclosure(option, cell) for option in options])
        case parts.Area():
            return _area(formula, cell)
    assert_never(formula)


def value_of(constant: Formula) -> Range:
    return enclosure(constant, WHOLE).values


def values_on(formula: Formula, cell: Cell) -> Range:
    return enclosure(formula, cell).values


def first_failure(formula: Formula, holds: Callable[[Enclosure], bool]) -> Cell | None:
    """None if cells on which this holds cover [0, 1]. Otherwise a cell where halving gave up."""
    pending = [WHOLE]
    for _ in budget_in_force().in_time(range(_MOST_CELLS)):
        cell = pending.pop()
        if not holds(enclosure(formula, cell)):
            if cell.width < _NARROWEST:
                return cell
            pending += reversed(cell.halves())
        if not pending:
            return None
    return pending[-1]


@lru_cache(2**10)
def undefined_near(formula: Formula) -> tuple[Doubt, Fraction] | None:
    """None only if it is defined and bounded throughout [0, 1]."""
    cell = first_failure(formula, lambda found: not found.doubt and found.values.is_bounded)
    return cell and (enclosure(formula, cell).doubt or Doubt.INFINITE, cell.lo)


@lru_cache(2**10)
def is_never_negative(formula: Formula) -> bool:
    return first_failure(formula, lambda found: found.values.lo >= 0) is None


def _with_exact_zeros(formula: Formula, cell: Cell) -> Enclosure:
    """For what may not go below zero. If it is monotone and 0 at an end, it keeps to one side."""
    if isinstance(formula, parts.Product):
        return reduce(_product, (_with_exact_zeros(factor, cell) for factor in formula.operands))
    found = enclosure(formula, cell)
    (lo, hi), slopes = found.values, found.slopes
    if found.doubt or not found.values.is_bounded or not lo < 0 < hi:
        return found
    rises, falls = slopes.lo >= 0 or not cell.width, slopes.hi <= 0 or not cell.width
    for is_monotone, lowest, highest in (rises, cell.lo, cell.hi), (falls, cell.hi, cell.lo):
        if is_monotone and is_zero_at(formula, lowest):
            lo = Fraction(0)
        if is_monotone and is_zero_at(formula, highest):
            hi = Fraction(0)
    return found._replace(values=Range(lo, hi))


def _sum(a: Enclosure, b: Enclosure) -> Enclosure:
    may_cancel = any(u.values.lo == -inf and v.values.hi == inf for u, v in ((a, b), (b, a)))
    doubt = a.doubt or b.doubt or (Doubt.INFINITE if may_cancel else None)
    return Enclosure(a.values.plus(b.values), a.slopes.plus(b.slopes), doubt)


def _product(a: Enclosure, b: Enclosure) -> Enclosure:
    may_cancel = any(u.values.holds_zero and not v.values.is_bounded for u, v in ((a, b), (b, a)))
    doubt = a.doubt or b.doubt or (Doubt.INFINITE if may_cancel else None)
    slopes = a.slopes.times(b.values).plus(a.values.times(b.slopes))
    return Enclosure(a.values.times(b.values), slopes, doubt)


def _raised(base: Enclosure, exponent: Fraction) -> Enclosure:
    doubt = None
    if not base.values.is_bounded:
        doubt = Doubt.INFINITE
    elif exponent < 0 and base.values.holds_zero:
        doubt = Doubt.ZERO_DIVISOR
    elif exponent.denominator != 1 and base.values.lo < 0:
        doubt = Doubt.NEGATIVE
    slopes = base.values.raised(exponent - 1).times(Range.at(exponent)).times(base.slopes)
    return Enclosure(base.values.raised(exponent), slopes, base.doubt or doubt)


def _exp(exponent: Enclosure) -> Enclosure:
    doubt = Doubt.LARGE_EXPONENT if exponent.values.hi > limits.EXP_SIZE else None
    values = exponent.values.exp()
    return Enclosure(values, values.times(exponent.slopes), exponent.doubt or doubt)


def _log(operand: Enclosure) -> Enclosure:
    doubt = None
    if not operand.values.is_bounded:
        doubt = Doubt.INFINITE
    elif operand.values.lo < 0:
        doubt = Doubt.NEGATIVE
    slopes = operand.values.raised(Fraction(-1)).times(operand.slopes)
    return Enclosure(operand.values.log(), slopes, operand.doubt or doubt)


def _sine(half_turns: Enclosure) -> Enclosure:
    doubt = None if half_turns.values.is_bounded else Doubt.INFINITE
    cosines = half_turns.values.plus(Range.at(Fraction(1, 2))).sin_pi()
    slopes = cosines.times(range_of_pi()).times(half_turns.slopes)
    return Enclosure(half_turns.values.sin_pi(), slopes, half_turns.doubt or doubt)


def _greatest(options: Sequence[Enclosure]) -> Enclosure:
    """Even an option that is never the greatest must be defined."""
    values = [option.values for option in options]
    slopes = reduce(Range.hull, (options[k].slopes for k in contenders(values)))
    doubt = next((option.doubt for option in options if option.doubt), None)
    return Enclosure(Range(max(v.lo for v in values), max(v.hi for v in values)), slopes, doubt)


def _area(area: parts.Area, cell: Cell) -> Enclosure:
    from frlp_models.algebra.formulas.areas import area_up_to  # FLINT is slow to import

    ends = Cell(*polynomial_range(area.end, cell).ends())
    heights = enclosure(area.integrand, ends).values
    before = area_up_to(area.integrand, ends.lo, values_on)
    values = before.plus(heights.times(Range(Fraction(0), ends.width)))
    return Enclosure(values, heights.times(polynomial_range(area.end.derivative(), cell)))
