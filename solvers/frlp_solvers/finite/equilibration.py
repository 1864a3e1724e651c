"""Powers of two for the rows and columns of an LP, which bring its numbers near 1.

They are fitted to the logarithms of all its numbers by least squares, after Curtis and Reid. So the
scaled LP hardly depends on the units in which the LP was written.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import cg

from frlp_models.base.budget import Budget
from frlp_solvers.lp.highs import Floats

LARGEST_POWER = 300  # so that products of scales and numbers cannot overflow

_WELL_SCALED = 16  # the most that the binary exponents of the numbers differ, if left alone
_FITS = 5
_MOST_STEPS = 300  # of conjugate gradients, in one fit
_ORDINARY_MISFIT = 3.0  # in binary places


def powers_of_two(
    matrix: sparse.csr_array, cost: Floats, lower: Floats, upper: Floats, budget: Budget
) -> tuple[Floats, Floats]:
    """The factors of the rows, and the units of the columns. The ends run over columns and rows."""
    m, n = matrix.shape
    ends = np.concatenate([lower, upper])
    has_size = np.isfinite(ends) & (ends != 0)
    if _is_well_scaled(np.concatenate([*_leading_sizes(matrix), ends[has_size]])):
        return np.ones(m), np.ones(n)

    # The unknowns are a power for each column, for each row, and for the objective as one more row.
    entries = sparse.vstack([matrix, sparse.csr_array([cost])], format="coo")
    places = np.flatnonzero(has_size) % (n + m)
    width = n + m + 1
    effects = sparse.vstack(
        [
            _picking(entries.col, width) + _picking(n + entries.row, width),
            _picking(places, width).multiply(np.where(places < n, -1.0, 1.0)[:, None]),
        ],
        format="csr",
    )
    sizes = np.log2(abs(np.concatenate([entries.data, ends[has_size]])))
    is_end = np.arange(len(sizes)) >= entries.nnz

    powers, trust = np.zeros(width), np.ones(len(sizes))
    for _ in range(_FITS):
        powers = _fitted(effects, sizes, trust, powers, budget)
        # A tiny coefficient does no harm, and a tiny or a huge end says little about the solution.
        misfits = sizes + effects @ powers
        misfits = np.where(is_end, misfits, np.minimum(misfits, 0))
        trust = 1 / (1 + (misfits / _ORDINARY_MISFIT) ** 2)

    reach = np.maximum(abs(lower[:n]), abs(upper[:n]))  # no unit need be larger than that
    units = _rounded(np.minimum(powers[:n], np.log2(np.where(reach > 0, reach, np.inf))))
    largest = abs(matrix * units).max(axis=1).toarray().ravel() if n else np.zeros(m)
    return _rounded(-np.log2(np.where(largest > 0, largest, 1))), units


def _leading_sizes(matrix: sparse.csr_array) -> Iterator[Floats]:
    """The largest in each row and column. A fit would chase tails that decay."""
    for axis in (0, 1) if matrix.nnz else ():
        largest = abs(matrix).max(axis=axis).toarray().ravel()
        yield largest[largest > 0]


def _is_well_scaled(numbers: Floats) -> bool:
    sizes = abs(numbers)
    return bool(sizes.max(initial=1) / sizes.min(initial=1) <= 2**_WELL_SCALED)


def _picking(places: np.ndarray, width: int) -> sparse.csr_array:
    """A row for each place, with a 1 there."""
    count = len(places)
    return sparse.csr_array((np.ones(count), places, np.arange(count + 1)), shape=(count, width))


def _fitted(
    effects: sparse.csr_array, sizes: Floats, trust: Floats, start: Floats, budget: Budget
) -> Floats:
    """The powers at which the sum of trust·(size + effects·powers)² is least."""
    weighted = (effects * trust[:, None]).T.tocsr()
    normal = weighted @ effects
    diagonal = normal.diagonal()
    powers: Floats = cg(
        normal,
        -(weighted @ sizes),
        start,
        rtol=1e-6,
        atol=1e-6,
        maxiter=_MOST_STEPS,
        M=sparse.diags_array(1 / np.where(diagonal > 0, diagonal, 1)),
        callback=lambda _: budget.check(),
    )[0]
    return powers


def _rounded(powers: Floats) -> Floats:
    return 2 ** np.clip(powers, -LARGEST_POWER, LARGEST_POWER).round()
