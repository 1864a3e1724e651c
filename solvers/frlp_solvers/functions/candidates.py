"""Exact solutions for the checker to try: the LP's optimum, mixed with ever more of a centre.

A larger share of the centre mends more violations, and gives up more of the objective.
"""

from bisect import bisect
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.forms import Form
from frlp_models.base.budget import Budget
from frlp_models.base.exact import round_up
from frlp_models.functions.grid import Grid
from frlp_models.statement.statement import Statement
from frlp_solvers.functions.bernstein_rows import Touching
from frlp_solvers.functions.best_claim import needs_room
from frlp_solvers.functions.centre import NO_SLACK, Centre, find_centre, share_needed
from frlp_solvers.functions.grid_search import Given
from frlp_solvers.functions.polylines import Polylines
from frlp_solvers.functions.repair import Repair, Values
from frlp_solvers.functions.tight import row_grid, tight_program, usual_parts
from frlp_solvers.lp.highs import Floats
from frlp_solvers.lp.program import Program
from frlp_solvers.lp.row_generation import Optimum

_LEAST_SHARE = 1e-7
_STRIP_COST = 5e-5  # of the objective
_FINEST_CENTRE = 500  # cells
_CENTRE_CELLS = {1: range(12, 65), 2: range(8, 21), 3: range(3, 7)}  # by the most arguments
_ROUNDING_ERROR = 1e-14


class Candidates:
    def __init__(
        self,
        statement: Statement,
        grid: Grid,
        given: Given,
        touching: Sequence[Touching],
        budget: Budget,
    ) -> None:
        self._statement, self._grid, self._given, self._budget = statement, grid, given, budget
        self._touching = touching
        self.neediest: str | None = None  # the constraint that asks for most of the centre
        self._inequalities = [i for i in statement.inequalities if not i.is_equality]
        self._needing_room = [
            index for index, i in enumerate(self._inequalities) if needs_room(statement, i)
        ]

    def near(self, optimum: Optimum, least_share: float = _LEAST_SHARE) -> Iterator[Values]:
        """A centre on a coarse grid is quick to find. One on the whole grid may have more room."""
        n, tried = self._grid.cells, False
        coarse = self._grid if self._touching else self._coarse_grid()  # zeros depend on the knots
        touching = {touch.inequality.name for touch in self._touching}
        affordable = n <= _FINEST_CENTRE and not self._statement.has_surfaces
        for grid in [coarse, self._grid] if coarse.cells < n else [self._grid]:
            if tried and not affordable:
                return
            program = tight_program(self._statement, grid, None, self._given, self._touching)
            guess = program.interpolated(optimum.program, optimum.x)
            if centre := find_centre(program, guess, self._budget, touching):
                tried = True
                most_share = 1e-3 if grid.cells < n and affordable else 1
                yield from self._mixtures(optimum, centre, grid, least_share, most_share)

    def _mixtures(
        self,
        optimum: Optimum,
        centre: Centre,
        centre_grid: Grid,
        least_share: float,
        most_share: float,
    ) -> Iterator[Values]:
        self._budget.check("making the solution exact")
        best = self._exact(optimum.program, self._grid, optimum.x)
        roomy = self._exact(centre.program, centre_grid, centre.x)
        share = max(least_share, self._share_needed(optimum, centre))
        tight = [
            *self._tight_coefficients(optimum, centre),
            *self._tight_slacks(centre, centre_grid),
        ]
        repair = Repair(self._statement, best, roomy, tight, self._given, self._budget)
        while True:
            yield repair.with_share(min(round_up(Fraction(share), 8), Fraction(1)))
            if share >= most_share:
                return
            share *= 3 if share > 1e-5 else 10

    def _coarse_grid(self) -> Grid:
        """On some of the grid's own knots, a function carries over exactly; on others, roughly."""
        grid = self._grid
        sizes = _CENTRE_CELLS[self._statement.most_arguments]
        for coarse in map(grid.coarsened, sizes):
            if grid.includes(coarse):
                return coarse
        if not any(self._inequalities[index].points for index in self._needing_room):
            return grid.coarsened(sizes[0])
        return grid.coarsened(sizes[-1]) if grid.cells > 6 * sizes[-1] else grid

    def _share_needed(self, optimum: Optimum, centre: Centre) -> float:
        """Looking between the LP's own rows shows how much they let through."""
        if not self._needing_room:
            return 0
        refinement = 2 if self._statement.has_surfaces else 4
        parts = refinement * usual_parts(self._statement, self._grid)
        finer = tight_program(self._statement, self._grid, parts, self._given)
        x = finer.interpolated(optimum.program, optimum.x)
        roomy = finer.interpolated(centre.program, centre.x)
        families = [finer.families[index] for index in self._needing_room]
        needed, self.neediest = max(
            (share_needed(family, x, roomy, self._budget), family.name) for family in families
        )
        return max(1.5 * needed, self._share_for_a_strip(optimum, centre))

    def _share_for_a_strip(self, optimum: Optimum, centre: Centre) -> float:
        """With exp, a proof covers a strip beside the zeros, which is as narrow as their room."""
        touching = (touch.inequality for touch in self._touching)
        if all(len(i.points) == 1 or i.form.is_rational for i in touching):
            return 0
        loss = abs(
            optimum.objective - centre.x[centre.program.blocks[centre.program.objective].start]
        )
        allowed = _STRIP_COST * max(abs(optimum.objective), 1)
        return float(allowed / max(loss, 100 * allowed))

    def _tight_coefficients(self, optimum: Optimum, centre: Centre) -> Iterator[Form]:
        """The Bernstein rows that have slack in neither solution, those with least coming first."""
        for index, touch in enumerate(self._touching, len(self._inequalities)):
            family, sites = centre.program.families[index], centre.tight[index]
            slacks = np.maximum(*(family.slack(x)(list(sites.T)) for x in (optimum.x, centre.x)))
            matrix, _ = family.rows(sites, centre.program.width)
            has_unknown = abs(matrix).sum(axis=1) > _ROUNDING_ERROR
            breaks = touch.breaks(self._grid, self._given)
            for row in self._budget.in_time(np.argsort(slacks)):
                if has_unknown[row] and slacks[row] < NO_SLACK:
                    yield touch.coefficient(breaks, sites[row].tolist())

    def _tight_slacks(self, centre: Centre, grid: Grid) -> Iterator[Form]:
        """The slack at each site where not even the centre has room."""
        basis = Polylines(centre.program, usual_parts(self._statement, grid))
        for inequality, sites in zip(self._inequalities, centre.tight, strict=False):
            for places in basis.sites(inequality, row_grid(grid)).places[sites].tolist():
                self._budget.check()
                exact = (Argument.constant(_exact_place(x, grid)) for x in places)
                yield inequality.form.substituted(dict(zip(inequality.points, exact, strict=False)))

    def _exact(self, program: Program, grid: Grid, x: Floats) -> Values:
        unknown = {k: v for k, v in program.by_block(x).items() if k not in self._given}
        return Values.from_floats(self._statement, grid, unknown)


def _exact_place(place: float, grid: Grid) -> Fraction:
    """The knot or mirrored knot that the float stands for, or else a simple fraction near it."""
    knots = grid.symmetric.knots
    knot = knots[bisect(knots, place - _ROUNDING_ERROR)]
    if abs(knot - place) < _ROUNDING_ERROR:
        return knot
    return Fraction(place).limit_denominator(10**6)
