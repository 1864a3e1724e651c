"""The exact step for a slanted claim: a box's part of the domain is cut into simplices.

A place of a simplex is a mixture of its vertices, with shares that are ≥ 0 and add up to 1. So a
polynomial is ≥ 0 there if, written as a homogeneous one in the shares, it has no negative
coefficient. For a linear slack those are its values at the vertices, so nothing is lost.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

import numpy as np
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from frlp_certify.continuum.polynomials import ExactArray
from frlp_models.base.budget import Budget

Vertex = ExactArray  # the values there of some affine functions, such as coordinates and gaps
Simplex = list[Vertex]
_MOST_HALVINGS = 16  # for one simplex


def clipped(simplex: Simplex, gaps: Sequence[int], budget: Budget) -> Iterator[Simplex]:
    """Simplices that cover its part in which the values with these positions are all ≥ 0.

    An edge along which a gap changes sign is cut where that is 0. A part with no interior is left
    out, as the domain is the closure of its interior. No gap is constant.
    """
    pending = [simplex]
    while pending:
        budget.check()
        simplex = pending.pop()
        if any(all(vertex[gap] <= 0 for vertex in simplex) for gap in gaps):
            continue
        broken = ((gap, i) for gap in gaps for i, vertex in enumerate(simplex) if vertex[gap] < 0)
        if not (found := next(broken, None)):
            yield simplex
            continue
        gap, i = found
        j = next(j for j, vertex in enumerate(simplex) if vertex[gap] > 0)
        pending += _parts(simplex, i, j, simplex[i][gap] / (simplex[i][gap] - simplex[j][gap]))


def is_nonnegative(powers: ExactArray, simplices: Iterable[Simplex], budget: Budget) -> bool:
    """True only if the polynomial, in the first values of a vertex, is ≥ 0 on each simplex."""
    terms = {tuple(index): powers[tuple(index)] for index in np.argwhere(powers).tolist()}
    degree = max(map(sum, terms), default=0)
    homogeneous = fmpq_mpoly_ctx.get(("z", powers.ndim + 1)).from_dict(
        {(*index, degree - sum(index)): c for index, c in terms.items()}
    )
    return all(_holds_on(simplex, homogeneous, powers.ndim, budget) for simplex in simplices)


def _holds_on(whole: Simplex, homogeneous: fmpq_mpoly, axes: int, budget: Budget) -> bool:
    """Halving the longest edge brings the coefficients nearer to the values."""
    context = fmpq_mpoly_ctx.get(("share", len(whole)))
    shares = [share.degrees() for share in context.gens()]
    pending, halvings = [whole], 0
    while pending:
        budget.check()
        simplex = pending.pop()
        by_axis = [*np.array(simplex).T[:axes], [1] * len(simplex)]
        mixtures = (context.from_dict(dict(zip(shares, row, strict=True))) for row in by_axis)
        if all(c >= 0 for c in homogeneous.compose(*mixtures).coeffs()):
            continue
        if halvings == _MOST_HALVINGS or any(homogeneous(*v[:axes], 1) < 0 for v in simplex):
            return False
        edges = combinations(range(len(simplex)), 2)
        _, i, j = max((sum((simplex[i] - simplex[j])[:axes] ** 2), i, j) for i, j in edges)
        pending += _parts(simplex, i, j, fmpq(1, 2))
        halvings += 1
    return True


def _parts(simplex: Simplex, i: int, j: int, along: fmpq) -> list[Simplex]:
    """Two that cover it. They meet at a place so far along the edge from vertex i to vertex j."""
    cut = simplex[i] + (simplex[j] - simplex[i]) * along
    return [[cut if k == end else vertex for k, vertex in enumerate(simplex)] for end in (i, j)]
