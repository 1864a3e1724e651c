"""What a ceiling misses by taking each known formula for a polynomial on every cell.

Knots keep that small. Against an open bound, the LP leaves a margin for what remains.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from flint import arb

from frlp_certify.ceiling.cell_polynomials import on_cell
from frlp_models.algebra.coefficients import KnownFormula
from frlp_models.algebra.constants import flint_number, with_float_multiples
from frlp_models.algebra.forms import Form, Term
from frlp_models.functions.grid import Grid
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_solvers.functions.corners import corners_in
from frlp_solvers.lp.highs import Floats

# A cell's error times its width. Against an open bound it is held near the LP's usual margin.
_TOLERANCE, _TOLERANCE_IF_OPEN = 1e-6, 1e-9
_NARROWEST = Fraction(1, 10**6)
_SLIVER = Fraction(1, 10**5)
_FEW_POINTS = 2
_SLOPE_OF_A_DENSITY = 8  # about so many times its height, over the width of its cell


class _Use(NamedTuple):
    known: KnownFormula
    is_by_parts: bool  # if so, it multiplies the slope of a site's density


class FormulaErrors:
    """The statement is in units, so errors compare with 1."""

    def __init__(self, statement: LinearLemma, forms: Iterable[Form]) -> None:
        self._statement = statement
        self._corners: set[Fraction] = set()
        # Those that vary along with each function, with their multiples. Others have exact means.
        self._factors: dict[str, dict[_Use, float]] = defaultdict(dict)
        for term, multiple in (pair for form in forms for pair in with_float_multiples(form)):
            for use in _uses(term):
                self._corners |= corners_in(use.known.formula)
                if term.unknown and use.known.point in ("", *term.unknown.points):
                    factors = self._factors[term.unknown.name]
                    factors[use] = max(abs(multiple), factors.get(use, 0))

    def knots(self) -> Grid:
        """The corners, and then the middle of the worst cell, again and again."""
        knots = list(_without_slivers(self._corners).knots)
        worst_first = sorted((-self._excess(lo, hi), lo, hi) for lo, hi in pairwise(knots))
        for _ in range(_most_halvings(self._statement)):
            minus_excess, lo, hi = heapq.heappop(worst_first)
            if minus_excess >= -1:
                break
            knots.append(middle := _short_middle(lo, hi))
            for half in (lo, middle), (middle, hi):
                heapq.heappush(worst_first, (-self._excess(*half), *half))
        return Grid.through(knots)

    def on_cells(self, function: str, grid: Grid) -> Floats:
        """Of the function's factors, on each cell or its mirror image. The grid is symmetric."""
        errors = np.array([self._error(function, *cell) for cell in pairwise(grid.knots)])
        return np.asarray(np.maximum(errors, errors[::-1]))

    def _excess(self, lo: Fraction, hi: Fraction) -> float:
        """How many times its tolerance the worst function loses on this cell."""
        if hi - lo < 2 * _NARROWEST:
            return 0
        excesses = (
            self._error(f.name, lo, hi) / (_TOLERANCE_IF_OPEN if None in f.bounds else _TOLERANCE)
            for f in self._statement.functions
        )
        return max(excesses, default=0) * float(hi - lo)

    def _error(self, function: str, lo: Fraction, hi: Fraction) -> float:
        errors = []
        for (known, is_by_parts), multiple in self._factors[function].items():
            polynomial = on_cell(known, flint_number(lo), flint_number(hi - lo))
            weight = multiple * (_SLOPE_OF_A_DENSITY / float(hi - lo) if is_by_parts else 1)
            errors.append(weight * sum(float(arb(c).rad()) for c in polynomial))
        return max(errors, default=0)


def _uses(term: Term) -> list[_Use]:
    """With the slopes that integration by parts brings in."""
    differentiated = Form.of(term).differentiated_points
    slopes = [slope for p in differentiated for slope, _ in term.coefficient(p).derivative()]
    uses = [(c, c.point in differentiated) for c in term.coefficients]
    uses += [(c, False) for c in (*slopes, *(operator.kernel for operator in term.operators))]
    return [_Use(c, is_by_parts) for c, is_by_parts in uses if isinstance(c, KnownFormula)]


def _without_slivers(corners: Iterable[Fraction]) -> Grid:
    """A symmetric grid. Of corners that nearly coincide, or nearly mirror each other, one stays."""
    kept = [Fraction(0)]
    for place in sorted(min(x, 1 - x) for x in corners):
        if place - kept[-1] > _SLIVER:
            kept.append(place if 1 - 2 * place > _SLIVER else Fraction(1, 2))
    return Grid.through(kept).symmetric


def _short_middle(lo: Fraction, hi: Fraction) -> Fraction:
    """A binary fraction near the middle. Such knots stay clear of each other's mirror images."""
    scale = 2 ** int(2 / (hi - lo)).bit_length()
    return Fraction(round((lo + hi) / 2 * scale), scale)


def _most_halvings(statement: LinearLemma) -> int:
    """The rows grow as the cells do, to the power of the number of points."""
    if statement.has_surfaces:
        return 6
    return 64 if all(len(i.points) <= _FEW_POINTS for i in statement.inequalities) else 8
