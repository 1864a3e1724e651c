"""A lemma's LP on any grid, with the kind of row that each of its inequalities gets.

If giving up a little of the objective mends an inequality, its rows stand at sampled places. The
rows of any other are its Bernstein coefficients, which let nothing through between them.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_solvers.functions.bernstein_rows import BernsteinRows, is_multilinear
from frlp_solvers.functions.best_claim import needing_slack
from frlp_solvers.functions.equality_rows import knots_to_follow
from frlp_solvers.functions.tight import constants_in, tight_program
from frlp_solvers.functions.triangles import filled_in, without_unused
from frlp_solvers.lp.program import Program
from frlp_solvers.lp.row_generation import (
    FINEST_TOLERANCE,
    Optimum,
    RowGeneration,
    solve_by_refining,
)

_COARSEST_CELLS = {1: 12, 2: 12, 3: 4}  # by the most arguments of a function
_GROWTH = 4


@dataclass(frozen=True)
class GridLP:
    statement: LinearLemma  # with a scalar as its objective
    given: Mapping[str, PiecewiseLinear]
    bernstein: Sequence[BernsteinRows] = ()  # the other inequalities are sampled

    def for_proof(self, touching: Sequence[BernsteinRows]) -> "GridLP":
        """With Bernstein rows for all that need slack. Those that touch zero come with theirs."""
        known = {rows.inequality.branch for rows in touching}
        clear_of_zero = [
            BernsteinRows(inequality)
            for inequality in needing_slack(self.statement)
            if inequality.points and inequality.branch not in known
        ]
        return replace(self, bernstein=[*touching, *clear_of_zero])

    def without(self, constraints: Iterable[Constraint]) -> "GridLP":
        names = {constraint.name for constraint in constraints}
        others = tuple(c for c in self.statement.constraints if c.name not in names)
        return replace(self, statement=replace(self.statement, constraints=others))

    @property
    def touching(self) -> list[BernsteinRows]:
        return [rows for rows in self.bernstein if rows.touches_zero]

    @property
    def hidden_equations(self) -> list[str]:
        """The curved inequalities in several points that polylines meet only with equality.

        One such as truthfulness asks for a curve or a jump, so it keeps polylines flat on any grid.
        """
        if self.statement.has_surfaces or not self.statement.functions:
            return []
        flat = (rows.inequality for rows in self.touching if rows.is_zero_throughout)
        names = (i.name for i in flat if len(i.points) > 1 and not is_multilinear(i))
        return list(dict.fromkeys(names))

    @property
    def has_fading_room(self) -> bool:
        """Whether a formula may leave a slack ever less room, on the way to a cutoff."""
        lemma, needy = self.statement, (rows.inequality for rows in self.bernstein)
        is_cut = lemma.cutoff is not None and not lemma.has_surfaces
        return is_cut and any(len(i.points) == 1 and not i.form.is_rational for i in needy)

    @property
    def natural_knots(self) -> Grid:
        """The constants, the known zeros of slacks, and the knots that an equality hands on."""
        cuts = (cut for rows in self.bernstein for cut in rows.cuts)
        of_given = knots_to_follow(self.statement, self.given)
        return Grid.through([*constants_in(self.statement), *cuts, *of_given]).symmetric

    def program(self, grid: Grid, own_grids: Mapping[str, Grid] | None = None) -> Program:
        """`own_grids` is for the functions that have more knots than the grid."""
        return tight_program(self.statement, grid, None, self.given, self.bernstein, own_grids)

    def optimum(
        self,
        grid: Grid,
        budget: Budget,
        tolerance: float = FINEST_TOLERANCE,
        coarse: Optimum | None = None,
    ) -> Optimum:
        """`coarse` is the optimum on a coarser grid, if one is at hand."""

        def build(step: Grid) -> Program:
            # A coarser grid gives only a guess, and sampled rows give that sooner.
            lp = self if step is grid else replace(self, bernstein=self.touching)
            return without_unused(self.statement, lp.program(step))

        if not self.statement.functions:  # a coarser grid would have as many columns
            optimum = RowGeneration(build(grid), budget, "the LP").solve(tolerance, coarse)
        elif (
            self.statement.most_arguments > 2
        ):  # most cells of a cube bind: a coarse start misleads
            optimum = RowGeneration(build(grid), budget, f"n = {grid.cells}").solve(tolerance)
        else:
            optimum = solve_by_refining(build, grid, budget, tolerance, coarse)
        return replace(optimum, x=filled_in(self.statement, optimum.program, optimum.x))

    def subgrids(self, grid: Grid) -> Iterator[Grid]:
        """From a coarse one up to the grid itself. A function on each is one on the grid too."""
        cells = _COARSEST_CELLS[self.statement.most_arguments]
        while cells < grid.cells:
            places = Grid.even(cells).union(self.natural_knots).knots
            yield Grid.through(_nearest_knot(grid, place) for place in places)
            cells *= _GROWTH
        yield grid


def _nearest_knot(grid: Grid, place: Fraction) -> Fraction:
    after = bisect_left(grid.knots, place)
    return min(grid.knots[max(after - 1, 0) : after + 1], key=lambda knot: abs(knot - place))
