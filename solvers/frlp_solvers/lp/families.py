"""A family of LP rows, held without being written out.

A family has an axis for each point of its inequality, and a row for each choice of a site on every
axis. It is held as a sum of products, each of whose factors depends on only one or two axes.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import combinations
from operator import ge

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from frlp_solvers.lp.highs import Floats
from frlp_solvers.lp.origins import Bernstein, Origin

Ints = NDArray[np.intp]
Slack = Callable[[Sequence[Ints]], Floats]
_ROUNDING_ERROR = 1e-14


@dataclass(frozen=True)
class Product:
    """(matrix·x + constant)[site on `axes`], times a factor for the site on some other axes."""

    axes: tuple[int, ...]
    matrix: sparse.csr_array  # a row for each site, or for each pair of sites in C order
    constant: Floats
    factors: tuple[tuple[int, Floats], ...] = ()
    arity: int | None = None  # of its functions, if that is less than its axes, as for g(p + q)


@dataclass(frozen=True)
class Order:
    """Only sites with low[site on low_axis] ≤ high[site on high_axis] have a row."""

    low_axis: int
    low: Floats
    high_axis: int
    high: Floats

    @property
    def axes(self) -> tuple[int, ...]:
        return self.low_axis, self.high_axis

    def holds(self, sites: Sequence[Ints] | Ints) -> NDArray[np.bool_]:
        return np.asarray(self.low[sites[self.low_axis]] <= self.high[sites[self.high_axis]])


@dataclass(frozen=True)
class Slant:
    """Only sites at which the offset and a part for each of the `axes` add up to ≥ 0 have a row."""

    offset: float
    axes: tuple[int, ...]
    parts: Sequence[Floats]  # for each of those axes, one number for each site

    def holds(self, sites: Sequence[Ints] | Ints) -> NDArray[np.bool_]:
        parts = (part[sites[axis]] for axis, part in zip(self.axes, self.parts, strict=True))
        return np.asarray(sum(parts, self.offset) >= 0)


@dataclass(frozen=True)
class RowFamily:
    """The rows matrix·x + constant ≥ 0, indexed by one site on each of at least one axis."""

    name: str
    shape: tuple[int, ...]
    products: Sequence[Product]
    orders: Sequence[Order | Slant] = ()
    sites_per_cell: int = 1  # rows in one cell say much the same, so a search keeps their worst
    origin: Origin | None = None

    @property
    def touches_zero(self) -> bool:
        """Whether some of its rows have no slack in any solution."""
        return isinstance(self.origin, Bernstein) and self.origin.touches_zero

    @property
    def lines(self) -> list[tuple[int, ...]]:
        """Sets of axes. A search holds one set fixed, and finds the worst row along the rest."""
        own = (combinations(p.axes, p.arity or len(p.axes)) for p in self.products)
        pairs = sorted({axes for choices in own for axes in choices if len(axes) > 1})
        return pairs or [(axis,) for axis in range(len(self.shape))]

    def lines_with_rows(self, fixed: tuple[int, ...]) -> Ints:
        """A site on each line, but for the lines that an order among their fixed axes empties."""
        on_fixed = np.indices([self.shape[axis] for axis in fixed]).reshape(len(fixed), -1)
        sites = np.zeros((on_fixed.shape[1], len(self.shape)), np.intp)
        sites[:, fixed] = on_fixed.T
        for order in self.orders:
            if set(order.axes) <= set(fixed):
                sites = sites[order.holds(sites.T)]
        return sites

    def with_rows(self, sites: Ints) -> Ints:
        """Those of the sites that meet every order."""
        for order in self.orders:
            sites = sites[order.holds(sites.T)]
        return sites

    def rows(self, sites: Ints, width: int) -> tuple[sparse.csr_array, Floats]:
        """The matrix and the constants, for sites of shape (rows, axes)."""
        matrix, constant, starts = self._stacked
        places = np.empty((len(sites), len(self.products)), np.intp)
        factors = np.ones(places.shape)
        for k, product in enumerate(self.products):
            places[:, k] = starts[k] + self._flat(product, sites.T)
            for axis, factor in product.factors:
                factors[:, k] *= factor[sites[:, axis]]
        entries = factors.ravel(), places.ravel(), np.arange(len(sites) + 1) * len(self.products)
        picks = sparse.csr_array(entries, shape=(len(sites), len(constant)))
        return widened(picks @ matrix, width), picks @ constant

    def has_unknown(self, sites: Ints, width: int) -> NDArray[np.bool_]:
        """For each of these rows, whether any column is left in it once its terms cancel."""
        return np.asarray(abs(self.rows(sites, width)[0]).sum(axis=1) > _ROUNDING_ERROR)

    def slack(self, x: Floats) -> Slack:
        """A function of index arrays of equal dimension. It is +inf where there is no row."""
        matrix, constant, starts = self._stacked
        values = np.split(matrix @ x[: matrix.shape[1]] + constant, starts[1:])[:-1]

        def evaluate(sites: Sequence[Ints]) -> Floats:
            parts = []
            for product, at_sites in zip(self.products, values, strict=True):
                factors = [factor[sites[axis]] for axis, factor in product.factors]
                parts.append(reduce(np.multiply, factors, at_sites[self._flat(product, sites)]))
            for order in self.orders:
                parts.append(np.where(order.holds(sites), 0.0, np.inf))
            return _total(parts, np.broadcast_shapes(*(s.shape for s in sites)))

        return evaluate

    @cached_property
    def _stacked(self) -> tuple[sparse.csr_array, Floats, Ints]:
        """The rows of all products as one matrix, and where each starts."""
        if len(self.products) == 1:  # stacking costs more than all else that a small family needs
            (only,) = self.products
            return only.matrix, only.constant, np.array([0, len(only.constant)])
        width = max((product.matrix.shape[1] for product in self.products), default=0)
        matrices = [sparse.csr_array((0, width))]
        matrices += [widened(product.matrix, width) for product in self.products]
        constants = [np.zeros(0), *(product.constant for product in self.products)]
        starts = np.cumsum(list(map(len, constants)))
        return sparse.vstack(matrices, format="csr"), np.concatenate(constants), starts

    def _flat(self, product: Product, sites: Sequence[Ints] | Ints) -> Ints:
        index: Ints = sites[product.axes[0]]
        for axis in product.axes[1:]:
            index = index * self.shape[axis] + sites[axis]
        return index


def widened(matrix: sparse.sparray, width: int) -> sparse.csr_array:
    """With empty columns added on the right."""
    rows = matrix if isinstance(matrix, sparse.csr_array) else sparse.csr_array(matrix)
    if rows.shape[1] == width:  # making a matrix costs more than most of what is done with it
        return rows
    return sparse.csr_array((rows.data, rows.indices, rows.indptr), shape=(rows.shape[0], width))


def rows_times(matrix: sparse.csr_array, factors: Floats) -> sparse.csr_array:
    """Each row times its own factor. A product with a diagonal matrix is several times slower."""
    entries = matrix.data * np.repeat(factors, np.diff(matrix.indptr))
    return sparse.csr_array((entries, matrix.indices.copy(), matrix.indptr.copy()), matrix.shape)


def _total(parts: list[Floats], shape: tuple[int, ...]) -> Floats:
    """Adds each part into a larger one that contains it, so that few sums are full size."""
    sums: list[Floats] = []
    for part in sorted(parts, key=np.size, reverse=True):
        larger = [s for s in sums if all(map(ge, s.shape, part.shape))]
        if larger:
            larger[-1] += part
        else:
            sums.append(part)
    total = reduce(np.add, sums) if sums else np.zeros(shape)
    return np.broadcast_to(total, shape)
