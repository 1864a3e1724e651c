"""Where a known formula is not smooth. Evenly spread rows would let a solution cut across there."""

from fractions import Fraction
from itertools import pairwise

from frlp_models.algebra.coefficients import Coefficient, KnownFormula
from frlp_models.algebra.formulas import taylor
from frlp_models.algebra.formulas.cells import Cell
from frlp_models.algebra.formulas.enclosures import Enclosure, enclosure
from frlp_models.algebra.formulas.parts import Formula
from frlp_models.statement.linear_lemma import Inequality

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
