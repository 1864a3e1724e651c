"""The rows of a ceiling's LP, for a function that has affine arguments and knots of its own."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce

import numpy as np
from scipy import sparse

from frlp_certify.ceiling.images import Images
from frlp_certify.ceiling.means import Part
from frlp_certify.ceiling.sites import Site
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.coefficients import Coefficient
from frlp_models.algebra.forms import Form, Operator
from frlp_models.base.rationals import to_fraction
from frlp_models.functions.grid import Grid
from frlp_solvers.ceiling.averages import Averages, ByKernel
from frlp_solvers.lp.families import Ints
from frlp_solvers.lp.highs import Floats
from frlp_solvers.lp.program import every_pair

_ROUNDING_ERROR = 1e-13
_NEGLIGIBLE = 1e-11  # of a point's measure, as the last terms of the series of exp are


def own_grid(name: str, forms: Iterable[Form], grid: Grid) -> Grid:
    """The grid, with each value that an argument of the function has while its points are knots."""
    places = set(grid.knots)
    for x in {x for form in forms for u in form.unknowns if u.name == name for x in u.arguments}:
        values = {x.offset}
        for slope in x.slopes:
            steps = [slope * knot for knot in grid.knots]
            values = {value + step for value in values for step in steps}
        places.update(value for value in values if 0 <= value <= 1)
    return Grid.through(places)


class ImageRows:
    """`averages` are on the function's own knots."""

    def __init__(self, name: str, averages: Averages, images: Images) -> None:
        self._name, self.averages, self._images = name, averages, images
        self._knots = np.array([float(knot) for knot in images.sites.knots])
        self._own_knots = np.array(averages.grid.knots, float)

    def along(
        self,
        axis: int,
        operator: Operator,
        coefficients: Sequence[Coefficient],
        sites: Sequence[Site],
    ) -> ByKernel:
        """The mean along one argument, for each choice of a site for each of its points.

        It is empty where the argument leaves [0, 1], as there is no row.
        """
        by_point = [self._of_point(operator, k, c, sites) for k, c in enumerate(coefficients)]
        parts = [own for own, _ in by_point]
        one = sparse.csr_array(np.ones((1, 1)))
        on_parts = reduce(every_pair, (matrix for _, matrix in by_point), one)
        kinds = self._kinds(operator.argument, parts)
        _, first, back = np.unique(kinds, return_index=True, return_inverse=True)
        shape, rows = list(map(len, parts)), []
        for number in first:
            chosen = tuple(own[k] for own, k in zip(parts, _choice(number, shape), strict=True))
            image = self._images.of_parts(operator, chosen) if kinds[number] >= 0 else []
            rows.append([(part, float(share)) for part, share in image])
        entries = on_parts.data, back[on_parts.indices], on_parts.indptr
        on_kinds = sparse.csr_array(entries, shape=(on_parts.shape[0], len(first)))
        of_kinds = self.averages.along_axis(self._name, axis, rows)
        return {kernel: on_kinds @ matrix for kernel, matrix in of_kinds.items()}

    def _of_point(
        self, operator: Operator, k: int, coefficient: Coefficient, sites: Sequence[Site]
    ) -> tuple[list[Part], sparse.csr_array]:
        """Some parts, and the point's measure at each site as multiples of them."""
        columns: dict[Part, int] = {}
        entries = []
        for row, site in enumerate(sites):
            if site.is_cell or operator.kind != "derivative":
                exact = self._images.of_point(operator, k, coefficient, site)
                size = sum(abs(float(number)) for _, number in exact)
                for part, number in exact:
                    if abs(float(number)) > _NEGLIGIBLE * size:
                        entries.append((float(number), row, columns.setdefault(part, len(columns))))
        numbers, rows, places = zip(*entries, strict=True)
        return list(columns), sparse.csr_array(
            (numbers, (rows, places)), (len(sites), len(columns))
        )

    def _kinds(self, argument: Argument, parts: Sequence[Sequence[Part]]) -> Ints:
        """A number for each choice of a part for each point. Choices with the same have one image.

        That is so if their images start at one knot, and their parts have the same widths and
        powers. On an even grid there are few kinds. It is -1 if the image leaves [0, 1].
        """
        least = greatest = np.array([float(argument.offset)])
        shapes = np.zeros(1, np.intp)
        for slope, own in zip(argument.slopes, parts, strict=True):
            ends = float(slope) * self._knots[[(p.knot, p.knot + (p.kind == "cell")) for p in own]]
            least = _every_sum(least, ends.min(axis=1))
            greatest = _every_sum(greatest, ends.max(axis=1))
            numbers: dict[tuple[Fraction, int], int] = {}
            of_parts = [numbers.setdefault(self._shape(part), len(numbers)) for part in own]
            shapes = np.add.outer(shapes * len(numbers), of_parts).ravel()
        starts = np.searchsorted(self._own_knots, least - _ROUNDING_ERROR)
        is_inside = (least > -_ROUNDING_ERROR) & (greatest < 1 + _ROUNDING_ERROR)
        return np.where(is_inside, shapes * len(self._own_knots) + starts, -1)

    def _shape(self, part: Part) -> tuple[Fraction, int]:
        knots = self._images.sites.knots
        width = knots[part.knot + (part.kind == "cell")] - knots[part.knot]
        return to_fraction(width), part.power


def _choice(number: int, shape: Sequence[int]) -> Sequence[np.intp]:
    return np.unravel_index(number, shape) if shape else ()


def _every_sum(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.add.outer(a, b).ravel())
