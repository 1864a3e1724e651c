"""The deepest place of a region that linear conditions cut from the unit cube, by an exact LP."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from frlp_models.algebra.arguments import Argument
from frlp_models.base.time_limit import budget_in_force


class Deepest(NamedTuple):
    """The region has interior if the depth is above 0, and is empty if it is below 0."""

    depth: Fraction  # the least of the gaps at the place, with those of 0 ≤ point ≤ 1
    place: dict[str, Fraction]
    binding: list[Argument]  # at the depth 0, these gaps are 0 all over the region


def deepest(gaps: Sequence[Argument]) -> Deepest:
    """Of the region in which each of at least one gap is ≥ 0.

    The LP maximises u = depth + lift, where the lift makes 0 a solution. Its columns are the
    points, u, and a slack for each row. Bland's rule chooses the pivots, so the method ends.
    """
    points = sorted({point for gap in gaps for point in gap.points})
    gaps = [*gaps, *map(Argument, points), *(Argument(point).mirrored() for point in points)]
    lift, first_slack = -min(gap.offset for gap in gaps), len(points) + 1
    zero, one = Fraction(0), Fraction(1)
    rows = [
        [-gap.slope(point) for point in points]
        + [one]
        + [one if other == k else zero for other in range(len(gaps))]
        + [gap.offset + lift]
        for k, gap in enumerate(gaps)
    ]
    prices = [zero] * len(points) + [-one] + [zero] * (len(gaps) + 1)
    basis = [first_slack + k for k in range(len(gaps))]
    while (column := next((j for j, c in enumerate(prices[:-1]) if c < 0), None)) is not None:
        budget_in_force().check()
        limiting = (k for k, row in enumerate(rows) if row[column] > 0)
        _, _, leaving = min((rows[k][-1] / rows[k][column], basis[k], k) for k in limiting)
        pivot = [entry / rows[leaving][column] for entry in rows[leaving]]
        *rows, prices = (_without(column, row, pivot) for row in (*rows, prices))
        rows[leaving], basis[leaving] = pivot, column
    values = {column: row[-1] for column, row in zip(basis, rows, strict=True)}
    place = {point: values.get(column, zero) for column, point in enumerate(points)}
    # With their prices, these gaps add up to at most the depth, wherever the points are ≥ 0.
    binding = [gap for gap, price in zip(gaps, prices[first_slack:-1], strict=True) if price]
    return Deepest(prices[-1] - lift, place, binding)


def _without(column: int, row: list[Fraction], pivot: list[Fraction]) -> list[Fraction]:
    """The row, less the multiple of the pivot row that clears this column."""
    if not row[column]:
        return row
    return [a - row[column] * b if b else a for a, b in zip(row, pivot, strict=True)]
