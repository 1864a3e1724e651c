"""The rows of a ceiling's LP: means over knots and cells, as the checker will take them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from math import prod
from typing import TypeVar

import numpy as np
from scipy import sparse

from frlp_certify.ceiling.sites import Site, site_count
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.coefficients import Coefficient, Power
from frlp_models.algebra.forms import Form, Operator, Unknown
from frlp_models.algebra.series import Number
from frlp_models.functions.grid import Grid
from frlp_models.statement.linear_lemma import Inequality
from frlp_solvers.ceiling.averages import Averages, ByKernel
from frlp_solvers.ceiling.image_rows import ImageRows
from frlp_solvers.lp.families import Order
from frlp_solvers.lp.highs import Floats

_POINT = "x"  # a mean does not depend on what its point is called

Key = TypeVar("Key")


class MeanRows:
    """The basis of `discretise` in which each point has the sites of one degree."""

    def __init__(
        self, averages: Averages, degree: int, by_images: Mapping[str, ImageRows] | None = None
    ) -> None:
        """`by_images` is for the functions that have knots of their own."""
        self.by_images = by_images or {}
        self.program, self.averages, self.degree = averages.program, averages, degree
        count = site_count(averages.grid.cells, degree)
        self.all_sites = [Site.numbered(number, degree) for number in range(count)]
        self._along: dict[tuple[str, int, Operator, Coefficient], ByKernel] = {}

    def evaluable(self, form: Form) -> Form:
        return form

    def sites(self, inequality: Inequality, grid: Grid) -> "KnotsAndCells":
        """The grid is that of the functions. It is symmetric, and has each constant as a knot."""
        return KnotsAndCells(self, len(self.all_sites) if inequality.points else 1)

    def only_cells(self, axis: int) -> Order:
        """Leaves out the rows in which this axis is at a knot."""
        is_knot = np.array([not site.is_cell for site in self.all_sites], float)
        return Order(axis, is_knot, axis, np.zeros(len(is_knot)))

    def along(self, name: str, axis: int, operator: Operator, coefficient: Coefficient) -> ByKernel:
        """The mean along one argument at each site, or just once if the argument is a constant."""
        means = self.averages.means
        if operator.argument.is_constant:
            return self.averages.along_axis(name, axis, [_floats(means.at_constant(operator))])
        renamed = {operator.argument.point: Argument(_POINT)}
        operator = operator._replace(argument=operator.argument.substituted(renamed))
        key = name, axis, operator, (coefficient := replace(coefficient, point=_POINT))
        if key not in self._along:
            rows = [
                _floats(means.along(operator, coefficient, site))
                if site.is_cell or operator.kind != "derivative"
                else []
                for site in self.all_sites
            ]
            self._along[key] = self.averages.along_axis(name, axis, rows)
        return self._along[key]


class KnotsAndCells:
    """The sites of one inequality."""

    def __init__(self, basis: MeanRows, count: int) -> None:
        self._basis, self._averages, self.count = basis, basis.averages, count
        self._sites, self.per_cell = basis.all_sites[:count], basis.degree + 2

    def known(self, coefficient: Coefficient) -> Floats:
        if coefficient == Power(coefficient.point):
            return np.ones(self.count)
        means = self._averages.means
        return np.array([float(means.of_known(coefficient, site)) for site in self._sites])

    def rows(self, unknown: Unknown, coefficients: Sequence[Coefficient]) -> sparse.csr_array:
        name, averages = unknown.name, self._averages
        of_point = dict(zip(unknown.points, coefficients, strict=True))
        if rows := self._basis.by_images.get(name):
            by_axis = [
                rows.along(axis, o, [of_point[p] for p in o.argument.points], self._sites)
                for axis, o in enumerate(unknown.operators)
            ]
            return rows.averages.product(name, by_axis, self.count ** len(unknown.points))
        moving = [x for x in unknown.arguments if not x.is_constant]
        if len(moving) > len(unknown.points):  # both arguments have the same point
            (first, second), (coefficient,) = unknown.operators, coefficients
            across = (averages.means.across(first, second, coefficient, s) for s in self._sites)
            return averages.of_pieces(name, list(map(_floats, across)))
        by_axis = [
            self._basis.along(
                name, axis, operator, of_point.get(operator.argument.point, Power(""))
            )
            for axis, operator in enumerate(unknown.operators)
        ]
        return averages.product(name, by_axis, prod(self.count for _ in moving))

    def extent(self, argument: Argument) -> tuple[Floats, Floats]:
        """As numbers of knots, so that they compare exactly."""
        start = self._averages.means.number_of[argument.offset]
        ends = start + argument.sign * np.array([site.ends for site in self._sites], float)
        return ends.min(axis=1), ends.max(axis=1)

    def ends(self) -> tuple[Floats, Floats]:
        knots = np.array(self._averages.grid.knots, float)
        first, last = np.array([site.ends for site in self._sites]).T
        return knots[first], knots[last]


def _floats(numbers: Iterable[tuple[Key, Number]]) -> list[tuple[Key, float]]:
    return [(key, float(number)) for key, number in numbers]
