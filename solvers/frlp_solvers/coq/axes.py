"""The axis of one point: a tree of ranges with a band for each factor, as in library/Axes.v."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import fmpq_poly
from numpy.typing import NDArray

from frlp_models.base.rationals import to_flint
from frlp_solvers.coq import bands
from frlp_solvers.coq.atoms import Atoms
from frlp_solvers.coq.bands import Band, Interval
from frlp_solvers.coq.products import Factor, polynomial_on

Floats = NDArray[np.float64]


class Formula(NamedTuple):
    """A factor within one of its cells."""

    polynomial: fmpq_poly
    coefficients: list[Interval]


class Segment:
    """A range of one point. It is cut at its knots from the start, and further on demand."""

    def __init__(
        self,
        lo: Fraction,
        hi: Fraction,
        formulas: Sequence[Formula | None],
        halves: "tuple[Segment, Segment] | None" = None,
    ) -> None:
        """A factor has no formula if it has a knot in the range, and then there are halves."""
        self.lo, self.hi, self.formulas, self.halves = lo, hi, formulas, halves
        self.holds_knots = halves is not None
        self.ends = float(lo), float(hi)
        self.bands: list[Band] = []
        self.end_values: list[Band] = []  # the factors at the two ends alone
        x = Band(bands.rounded(to_flint(lo)), bands.rounded(to_flint(hi)))
        for k, formula in enumerate(formulas):
            if formula:
                self.bands.append(bands.polynomial_band(formula.coefficients, x))
                values = (bands.polynomial_value(formula.coefficients, end) for end in x)
                self.end_values.append(Band(*values))
            elif halves:
                below, above = halves
                share = bands.rounded(to_flint((below.hi - lo) / (hi - lo)))
                self.bands.append(bands.merged(share, below.bands[k], above.bands[k]))
                self.end_values.append(
                    Band(below.end_values[k].at_start, above.end_values[k].at_end)
                )
        self.band_floats, self.end_floats = _floats(self.bands), _floats(self.end_values)

    def halved(self) -> "tuple[Segment, Segment]":
        if self.halves is None:
            cut = _place_to_cut(self.lo, self.hi)
            self.halves = Segment(self.lo, cut, self.formulas), Segment(cut, self.hi, self.formulas)
        return self.halves


def whole_axis(factors: Sequence[Factor], knots: Sequence[Fraction], atoms: Atoms) -> Segment:
    """The knots rise from 0 to 1, and include those of every factor."""

    def formula(factor: Factor, lo: Fraction, hi: Fraction) -> Formula | None:
        polynomial = polynomial_on(factor, lo, hi, atoms)
        if polynomial is None:
            return None
        return Formula(polynomial, [bands.rounded(c) for c in polynomial.coeffs()])

    def segment(first: int, last: int, inherited: Sequence[Formula | None]) -> Segment:
        lo, hi, middle = knots[first], knots[last], (first + last) // 2
        formulas = [
            known or formula(f, lo, hi) for f, known in zip(factors, inherited, strict=True)
        ]
        if last == first + 1:
            return Segment(lo, hi, formulas)
        halves = segment(first, middle, formulas), segment(middle, last, formulas)
        return Segment(lo, hi, formulas, halves)

    return segment(0, len(knots) - 1, [None] * len(factors))


def _floats(row: Sequence[Band]) -> Floats:
    """Indexed by factor, then by start or end, then by lower or upper."""
    return np.array(row, dtype=np.float64).reshape(len(row), 2, 2) * 2.0**-bands.BITS


def _place_to_cut(lo: Fraction, hi: Fraction) -> Fraction:
    """The middle, or a remarkably short fraction near it: a slack may touch zero just there."""
    middle, width = (lo + hi) / 2, hi - lo
    short = middle.limit_denominator(max(1, int((4 * width) ** -0.5)))
    return short if abs(short - middle) <= width / 4 else middle
