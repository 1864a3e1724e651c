"""Bounding a polynomial on the part of a box that lies on one side of some diagonals.

Putting z = u·v maps the square of (u, v) onto the triangle z ≤ v. The Bernstein coefficients in
(u, v) are mixtures of the old ones, and the least of them bounds the polynomial on the triangle.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from math import comb
from typing import Any

import numpy as np

from frlp_certify.continuum.boxes import Boxes, Mask, Order
from frlp_models.base.budget import Budget

Controls = dict[tuple[int, ...], Any]  # each Bernstein coefficient, for many boxes at once
_MOST_OPERATIONS = 30_000  # of one substitution, which raises a degree and so makes the next dearer


def by_ties(boxes: Boxes, orders: Sequence[Order]) -> list[tuple[Mask, list[Order]]]:
    """The boxes, grouped by which conditions cross them diagonally."""
    groups: list[tuple[Mask, list[Order]]] = [(np.ones(len(boxes), bool), [])]
    for order in orders:
        tied = boxes.tied(order)
        parts = [(chosen & tied, [*ties, order]) for chosen, ties in groups]
        parts += [(chosen & ~tied, ties) for chosen, ties in groups]
        groups = [(chosen, ties) for chosen, ties in parts if chosen.any()]
    return groups


def folded(
    controls: Controls, ties: Sequence[Order], number: Callable[[Fraction], Any], budget: Budget
) -> Controls:
    """The coefficients on a region that includes all of the box that meets the ties."""
    ties = list(ties)
    while ties:
        axes = [side.axis for tie in ties for side in tie]
        # A point may be replaced only if no other tie speaks of it.
        leaves = [(tie, k) for tie in ties for k in (0, 1) if axes.count(tie[k].axis) == 1]
        if not leaves:  # leaving a tie out only enlarges the region
            ties.pop()
            continue
        tie, k = leaves[0]
        ties.remove(tie)
        # Mirrored on both sides, the larger side of a tie becomes the smaller.
        leaf, other = (
            side._replace(sign=-side.sign if k else side.sign) for side in (tie[k], tie[1 - k])
        )
        degree = max(controls)[leaf.axis]
        if len(controls) * (degree + 2) * (degree + 3) // 6 > _MOST_OPERATIONS:
            continue
        for side in leaf, other:
            controls = _mirrored(controls, side.axis) if side.sign < 0 else controls
        controls = _substituted(controls, leaf.axis, other.axis, number, budget)
        controls = _mirrored(controls, other.axis) if other.sign < 0 else controls
    return controls


def _mirrored(controls: Controls, axis: int) -> Controls:
    degree = max(controls)[axis]
    return {(*i[:axis], degree - i[axis], *i[axis + 1 :]): value for i, value in controls.items()}


def _substituted(
    controls: Controls, z: int, v: int, number: Callable[[Fraction], Any], budget: Budget
) -> Controls:
    degrees = max(controls)
    result: Controls = {}
    for index, value in controls.items():
        budget.check()
        for u_index, v_index, share in _shares(degrees[z], degrees[v], index[z], index[v]):
            key = tuple({z: u_index, v: v_index}.get(axis, i) for axis, i in enumerate(index))
            part = value if share == 1 else value * number(share)
            result[key] = result[key] + part if key in result else part
    return result


@cache
def _shares(m: int, k: int, i: int, j: int) -> list[tuple[int, int, Fraction]]:
    """B(i, m; uv)·B(j, k; v), in the basis of degree m in u and m + k in v.

    B(i, m; uv) is the sum over a of B(a, m; v)·B(i, a; u). Raise the last to degree m.
    """
    return [
        (
            r,
            a + j,
            Fraction(comb(a, i) * comb(m - a, r - i), comb(m, r))
            * Fraction(comb(m, a) * comb(k, j), comb(m + k, a + j)),
        )
        for a in range(i, m + 1)
        for r in range(i, i + m - a + 1)
    ]
