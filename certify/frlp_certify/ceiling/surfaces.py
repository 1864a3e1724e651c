"""An exact measure on the unit square as masses, which only a function's bounds are set against.

The measure has a polynomial density on each of some regions: pairs of knots, edges, cells, and the
triangles and the line of a cell on a diagonal. In the Bernstein basis, a density is a sum of
polynomials that are ≥ 0, times coefficients. So the integral of f is a sum of masses, each times
an average of f, and every average lies between f's bounds.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cache
from math import comb
from typing import NamedTuple

from flint import fmpq, fmpq_mat

from frlp_certify.ceiling.means import Part, Piece, Region
from frlp_certify.ceiling.measures import from_powers
from frlp_models.algebra.constants import flint_number
from frlp_models.base.budget import Budget

Density = dict[tuple[int, int], fmpq]  # by the powers of the two variables


class _Patch(NamedTuple):
    """A knot or a cell along each argument. The powers of its parts are zero."""

    first: Part
    second: Part


def surface_masses(pieces: Mapping[Piece, fmpq], budget: Budget) -> Iterator[fmpq]:
    patches: dict[_Patch, dict[Region, Density]] = defaultdict(lambda: defaultdict(dict))
    for ((first, second), region), number in pieces.items():
        patch = _Patch(first._replace(power=0), second._replace(power=0))
        patches[patch][region][first.power, second.power] = number
    # One degree along each argument, as a higher one only tightens the bound.
    degrees = [max((piece.parts[axis].power for piece in pieces), default=0) for axis in (0, 1)]
    for (first, second), densities in budget.in_time(patches.items()):
        d, e = (
            degree * (part.kind == "cell")
            for degree, part in zip(degrees, (first, second), strict=True)
        )
        if "line" in densities:
            yield from (_in_bernstein_basis(densities["line"], d, 0) / (d + 1)).entries()
        whole = _in_bernstein_basis(densities["whole"], d, e)
        if "under" not in densities and "over" not in densities:
            yield from (whole / ((d + 1) * (e + 1))).entries()
            continue
        triangles: tuple[Region, ...] = "under", "over"
        for region in triangles:
            coefficients = whole + _in_bernstein_basis(densities[region], d, e)
            areas = triangle_areas(region, first.knot == second.knot, d, e)
            for coefficient, area in zip(coefficients.entries(), areas, strict=True):
                yield coefficient * flint_number(area)


@cache
def triangle_areas(region: Region, is_rising: bool, d: int, e: int) -> list[Fraction]:
    """The integral over the triangle of each product B(i)·B(j), in the degrees d and e.

    The integral of B(j) from 0 to x is the sum of the B(k) of degree e + 1 with k > j, over e + 1.
    """

    def of_product(i: int, k: int) -> Fraction:
        return Fraction(comb(d, i) * comb(e + 1, k), comb(d + e + 1, i + k) * (d + e + 2))

    def area(i: int, j: int) -> Fraction:
        along_line = i if is_rising else d - i
        counted = range(j + 1, e + 2) if region == "under" else range(j + 1)
        return sum((of_product(along_line, k) for k in counted), Fraction(0)) / (e + 1)

    return [area(i, j) for i in range(d + 1) for j in range(e + 1)]


def _in_bernstein_basis(density: Density, d: int, e: int) -> fmpq_mat:
    by_powers = fmpq_mat(d + 1, e + 1)
    for powers, number in density.items():
        by_powers[powers] = number
    return from_powers(d).transpose() * by_powers * from_powers(e)
