"""Where a known formula is not smooth. Evenly spread rows would let a solution cut across there."""

from fractions import Fraction
from itertools import pairwise

import numpy as np

from frlp_models.algebra.coefficients import Coefficient, KnownFormula
from frlp_models.algebra.formulas import taylor
from frlp_models.algebra.formulas.cells import Cell
from frlp_models.algebra.formulas.enclosures import Enclosure, enclosure
from frlp_models.algebra.formulas.parts import Formula
from frlp_models.statement.linear_lemma import Inequality
from frlp_solvers.lp.families import Ints
from frlp_solvers.lp.highs import Floats

_LARGEST_DENOMINATOR = 10**6
_NARROW = Fraction(1, 10**9)
_TOWARDS_AN_END = [Fraction(1, 4**k) for k in range(3, 8)]


def corners_of(inequality: Inequality) -> set[Fraction]:
    """With one point, rows are cheap, and more of them close in on an infinitely steep end."""
    coefficients = {c for term in inequality.form.terms for c in term.coefficients}
    formulas = [c.formula for c in coefficients if isinstance(c, KnownFormula)]
    corners = {place for formula in formulas for place in corners_in(formula)}
    if len(inequality.points) == 1:
        steep = (end for end in (0, 1) for f in formulas if not _at(f, end).slopes.is_bounded)
        corners |= {abs(end - step) for end in steep for step in _TOWARDS_AN_END}
    return corners


def smooth_stretches(
    coefficient: Coefficient, starts: Floats, ends: Floats
) -> tuple[Ints, Floats, Floats]:
    """The intervals, cut into stretches that suit Gauss's rule: for each, its interval and ends."""
    if not isinstance(coefficient, KnownFormula):
        return np.arange(len(starts)), starts, ends
    cuts = np.array([*(piece.cell.lo for piece in taylor.pieces_of(coefficient.formula)), 1], float)
    first = np.searchsorted(cuts, starts, side="right") - 1
    counts = np.maximum(np.searchsorted(cuts, ends) - first, 0)
    interval = np.repeat(np.arange(len(starts)), counts)
    piece = np.arange(len(interval)) + (first + counts - np.cumsum(counts))[interval]
    lo, hi = np.maximum(cuts[piece], starts[interval]), np.minimum(cuts[piece + 1], ends[interval])
    return interval, lo, hi


def slope_at(coefficient: Coefficient, end: int) -> float | None:
    """Of a formula that is not smooth at this end of [0, 1], if it has a slope there."""
    if not isinstance(coefficient, KnownFormula) or end not in corners_in(coefficient.formula):
        return None
    values, slopes, _ = _at(coefficient.formula, end)
    if not slopes.is_bounded:
        return None
    power = coefficient.power
    of_power = power * end ** max(power - 1, 0)
    return float(end**power * slopes.lo + of_power * values.lo)


def _at(formula: Formula, end: int) -> Enclosure:
    return enclosure(formula, Cell(Fraction(end), Fraction(end)))


def corners_in(formula: Formula) -> set[Fraction]:
    neighbours = pairwise(taylor.pieces_of(formula))
    changes = [b.cell.lo for a, b in neighbours if a.winners != b.winners]
    # Both ends of a narrow cell stand for the one corner in it.
    apart = (
        place for before, place in pairwise([Fraction(-1), *changes]) if place - before > _NARROW
    )
    return {place.limit_denominator(_LARGEST_DENOMINATOR) for place in apart}
