"""The grids on which the two sides of a bracket are brought to within a gap."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from frlp_models.base import limits
from frlp_models.functions.grid import Grid
from frlp_models.statement.subject import Subject
from frlp_solvers.functions.tight import constants_in
from frlp_solvers.knots.allowances import ceiling_allowance, next_size
from frlp_solvers.knots.cuts import Cuts
from frlp_solvers.knots.refinement import Refinement

_FIRST_CELLS = 48
_LEAST_GROWTH = 1.3
_AIM = 0.8  # of the gap, so that a rough estimate seldom costs another round
_WIDEST = Fraction(10**9)  # times the gap: more makes no difference, and may not fit in a float


def first_grid(subject: Subject) -> Grid:
    even = Grid.even(min(ceiling_allowance(subject).even_cells, _FIRST_CELLS))
    return even.pinned(Grid.through(constants_in(subject.statement)).symmetric)


def next_grids(sides: Sequence[Refinement], times_too_wide: Fraction) -> dict[Refinement, Grid]:
    """A finer grid for each side whose error is more than its share of the gap."""
    errors = [side.errors(side.lost) for side in sides]
    totals = np.array([of_cells.sum() for of_cells in errors])
    allowed = _AIM * totals.sum() / float(min(times_too_wide, _WIDEST))
    shares = np.cbrt(totals)  # this way of sharing takes the fewest cells in all
    grids = {}
    for side, of_cells, share in zip(sides, errors, shares, strict=True):
        grid = side.latest.grid
        cuts = Cuts(grid, of_cells)
        needed = cuts.cells_to_reach(allowed * share / (shares.sum() or 1))
        if needed > grid.cells:
            cells = max(next_size(grid.cells, needed), _LEAST_GROWTH * grid.cells + 2)
            grids[side] = side.finer(cuts.within(min(cells, limits.CELLS)))
    return grids


def halved_grids(sides: Sequence[Refinement]) -> dict[Refinement, Grid]:
    """Each side's grid with every cell cut in two, if that is quick to solve."""
    quick = (side for side in sides if side.latest.grid.cells <= side.allowance.most_cells)
    return {side: side.latest.grid.refined(2) for side in quick}
