"""Carrying the rows that have weight over to a finer grid.

With functions of two arguments, a ceiling's LP has very many rows, and few of them get any weight.
Any set of rows gives a true ceiling, so a fine grid takes only those near the coarse grid's.
"""

from collections.abc import Sequence

import numpy as np

from frlp_solvers.lp.families import Ints
from frlp_solvers.lp.highs import Floats

_NO_WEIGHT = 1e-7  # well above what the margins against open bounds bring about
_ROUNDING_ERROR = 1e-13
_MOST_COVERING = 32  # sites for one coarse site
_FEW_POINTS = 3  # with more, the neighbours of a row are too many


def nearby_sites(
    sites: Ints, duals: Floats, per_cell: Sequence[int], coarse: Floats, fine: Floats
) -> Ints:
    """The sites on the fine knots within one coarse cell of a row that has weight.

    A knot leads to knots, and a cell to cells. `per_cell` counts the sites of each axis.
    """
    sites = sites[duals > _NO_WEIGHT]
    reach = 1 if sites.shape[1] <= _FEW_POINTS else 0
    for axis, count in enumerate(per_cell):
        knot, after_knot = np.divmod(sites[:, axis], count)
        is_cell = after_knot > 0
        start = coarse[np.maximum(knot - reach, 0)]
        end = coarse[np.minimum(knot + is_cell + reach, len(coarse) - 1)]
        first = np.searchsorted(fine, start + _ROUNDING_ERROR) - 1
        last = np.searchsorted(fine, end - _ROUNDING_ERROR)
        # Every site from the first knot to the last, of which the wrong kind is then left out.
        lengths = (last - first) * count + 1
        origin = np.repeat(np.arange(len(sites)), lengths)
        steps = np.arange(len(origin)) - np.repeat(np.cumsum(lengths) - lengths, lengths)
        sites = sites[origin]
        sites[:, axis] = first[origin] * count + steps
        sites = np.unique(sites[(steps % count > 0) == is_cell[origin]], axis=0)
    return sites


def finer_sites(sites: Ints, per_cell: int, coarse: Floats, fine: Floats) -> Ints:
    """For each row of sites on the coarse knots, those that cover it on the fine ones."""
    knot_near = np.minimum(np.searchsorted(fine, coarse - _ROUNDING_ERROR), len(fine) - 1)
    knots, after_knot = np.divmod(sites, per_cell)
    start, end = knot_near[knots], knot_near[knots + (after_knot > 0)]
    first, counts = per_cell * start + after_knot * (end > start), np.maximum(end - start, 1)
    covering = [sites[:0]]
    for corner, shape in zip(first, counts, strict=True):
        picks = np.linspace(0, shape.prod() - 1, min(shape.prod(), _MOST_COVERING)).round()
        covering.append(
            corner + per_cell * np.transpose(np.unravel_index(picks.astype(int), shape))
        )
    return np.concatenate(covering)
