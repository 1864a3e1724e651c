"""Row generation: solving a grid LP with only the rows that matter.

Each round solves the rows so far, and adds those that the solution violates most. A fine grid
starts from the solution on a coarser one, so that its first rows are already nearly the right ones.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import prod
from typing import NamedTuple

import numpy as np

from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from frlp_solvers.lp.families import Ints
from frlp_solvers.lp.generated_rows import GeneratedRows
from frlp_solvers.lp.highs import HIPO, IPX, Floats, Options, Status
from frlp_solvers.lp.open_bounds import OpenBounds
from frlp_solvers.lp.program import Program
from frlp_solvers.lp.trust_region import Mask, TrustRegion, far_from
from frlp_solvers.lp.whole import all_sites

FINEST_TOLERANCE = 2e-10  # just above what HiGHS itself allows a row to miss by
_COARSEST = 24
# How far a round may go: from a coarse solution by the simplex method, or from the last one by the
# interior-point method, which is twice as quick in so small a region.
_TRUSTED_CELLS, _TRUSTED_INTERIOR_CELLS = 6, 0.5
_SLIVER = 0.01  # of the rows
_NO_DUALS = np.zeros(0)
_FEW_ROWS, _SLOW_ROUNDS = 3, 3  # a round that adds so few rows is slow
_NEARLY_TIGHT, _WORTH_A_ROW = 100, 200  # slacks, in tolerances
_PART_WAY = 0.3
_NEAR_THE_END = 0.1  # the part of the rows that a round adds
# Our rows are well scaled and have little to presolve. Steepest-edge weights would be computed
# afresh after every batch of rows, at more than they save.
_SIMPLEX: Options = {
    "presolve": "off",
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,
}
# With two arguments, each batch of rows costs the simplex method nearly a fresh solve. From about
# this many values on, the interior-point method is quicker, and needs fewer rounds.
# With three it is used sooner, as its solutions bend less between the rows than a vertex does.
_INTERIOR_POINT_FROM = {2: 1600, 3: 300}
# With many polylines, the simplex method's time grows as the square of their number, and a vertex
# is often ill conditioned. HiPO factorises their chains of rows in about linear time.
_MANY_POLYLINES, _HIPO_FROM = 10, 1000  # the second counts columns
_CROSSOVER_FROM = 1500  # columns, for a first solve that the simplex method goes on from
_INTERIOR_TOLERANCE = 1e-7
_ROUGHEST_INTERIOR = 1e-5  # beyond this, HiGHS rejects its own answers
_INTERIOR_POINT: Options = {
    **IPX,
    "run_crossover": "off",
    "primal_feasibility_tolerance": _INTERIOR_TOLERANCE,
}
# The normal equations would be dense, as the objective is in most rows.
_FOR_POLYLINES: Options = {**HIPO, "hipo_system": "augmented", "hipo_ordering": "amd"}
_VERTEX: Options = {
    **IPX,
    "presolve": "on",
    "run_crossover": "on",
    "primal_feasibility_tolerance": 1e-9,
}


@dataclass(frozen=True)
class Optimum:
    program: Program
    status: Status
    x: Floats
    sites: list[Ints]  # for each family, the rows that were generated
    duals: list[Floats]  # and their weights, which are ≥ 0 up to rounding
    fixed_duals: list[Floats]  # the weights of the program's other rows

    def values(self, block: str) -> Floats:
        return self.program.blocks[block].read(self.x)

    @property
    def objective(self) -> float:
        return float(self.values(self.program.objective))


class _Aim(NamedTuple):
    tolerance: float  # by how much a row may be violated
    thorough: bool  # whether to look hard for such rows, before the end
    guess: Floats | None  # a coarser grid's solution


def solve_by_refining(
    build: Callable[[Grid], Program],
    grid: Grid,
    budget: Budget,
    tolerance: float = FINEST_TOLERANCE,
    coarse: Optimum | None = None,
) -> Optimum:
    """The optimum of build(grid), with no row violated by more than the tolerance.

    `coarse` is the optimum on a coarser grid, if one is at hand.
    """
    grids = [grid]
    while not coarse and (cells := grids[-1].cells) > _COARSEST:
        grids.append(grids[-1].coarsened((cells + 1) // 2))
    for step in reversed(grids[1:]):
        generation = RowGeneration(build(step), budget, f"n = {step.cells}")
        optimum = generation.solve(max(tolerance, 0.01 / step.cells**2), coarse, thorough=False)
        coarse = optimum if optimum.status == "optimal" else coarse
    return RowGeneration(build(grid), budget, f"n = {grid.cells}").solve(tolerance, coarse)


class RowGeneration:
    """One solve of one program."""

    def __init__(self, program: Program, budget: Budget, label: str) -> None:
        self._program, self._budget, self._label = program, budget, label
        surfaces = (block for block in program.blocks.values() if block.arity > 1)
        self._has_large_surface = any(
            prod(block.shape) > _INTERIOR_POINT_FROM[block.arity] for block in surfaces
        )
        self._suits_hipo = _suits_hipo(program)
        self._interior = self._has_large_surface or self._suits_hipo
        finest = _INTERIOR_TOLERANCE if self._interior else FINEST_TOLERANCE
        self._rows = GeneratedRows(program, budget, finest)
        self._highs = self._rows.highs
        self._highs.set(**(_INTERIOR_POINT if self._interior else _SIMPLEX))
        if self._suits_hipo:
            self._highs.set(**_FOR_POLYLINES)
        self._one_per_cell = not self._suits_hipo  # for HiPO, rows cost less than rounds
        self._slow_rounds = 0

    def solve(
        self, tolerance: float, coarse: Optimum | None = None, thorough: bool = True
    ) -> Optimum:
        """`coarse` is the same problem on another grid; the rows that bind there come first."""
        program = self._program
        x = np.clip(np.zeros(program.width), program.lower, program.upper)
        if coarse:
            x = program.interpolated(coarse.program, coarse.x)
        if self._interior:  # the objective need be no more accurate than the rows are
            tolerance = max(tolerance, _INTERIOR_TOLERANCE)
            accuracy = float(np.clip(tolerance / 2, _INTERIOR_TOLERANCE, _ROUGHEST_INTERIOR))
            self._highs.set(ipm_optimality_tolerance=accuracy, dual_feasibility_tolerance=accuracy)
        aim = _Aim(tolerance, thorough, x if coarse else None)
        if self._has_large_surface:
            self._add_small_families()
        # Each interior-point round is a fresh solve, whose cost grows with every idle row.
        self._add_worst(x, _WORTH_A_ROW * tolerance if coarse and self._interior else np.inf)
        if coarse and self._add_rows_that_bind(coarse):
            self._start_from_inside()
        elif coarse and not self._interior:
            self._settle_near(x, tolerance)
        elif coarse and self._has_large_surface and (optimum := self._follow(x, aim)):
            return optimum
        return self._without_a_region(x, aim)

    def solve_with(self, sites: Sequence[Ints]) -> Optimum:
        """The optimum with just these rows of each family. It is a vertex, so its duals are few."""
        for index, family in enumerate(self._program.families):
            self._rows.add(index, family.with_rows(sites[index]))
        self._highs.set(**_VERTEX)
        if (status := self._run()) != "optimal":
            return self._optimum(status, self._highs.values())
        return self._optimum(status, self._highs.values(), self._highs.row_duals())

    def _without_a_region(self, x: Floats, aim: _Aim) -> Optimum:
        """Rounds in which the solution may go anywhere."""
        open_bounds = OpenBounds(self._program, self._highs, self._rows.cost_scale)
        while True:
            status = self._run()
            if status == "optimal":
                x, duals, count = self._highs.values(), self._highs.row_duals(), self._rows.count
                if self._add_missed(x, aim):
                    mended = None if open_bounds.are_closed else self._mended(x, count, aim)
                    if mended is not None:
                        return self._optimum(status, mended, duals)
                    continue
                if not open_bounds.hold_back(x):
                    return self._optimum(status, x, duals)
            elif status == "failed" or (status == "infeasible" and not open_bounds.are_closed):
                return self._optimum(status, x)
            if not open_bounds.close_farther_out():
                return self._optimum("infeasible" if status == "infeasible" else "unbounded", x)

    def _settle_near(self, guess: Floats, tolerance: float) -> None:
        """The simplex method's first rounds stay near the guess."""
        region = TrustRegion(self._program, self._highs, guess, _TRUSTED_CELLS)
        region.move_to(guess)
        while self._run() == "optimal":
            if self._add_worst(self._highs.values(), -tolerance) <= _FEW_ROWS:
                break
        region.lift()

    def _follow(self, guess: Floats, aim: _Aim) -> Optimum | None:
        """Interior-point rounds, each near the last solution. None if one finds nothing there."""
        program = self._program
        # In so narrow a region, HiGHS would take the duals' noise for a failure.
        self._highs.set(dual_feasibility_tolerance=aim.tolerance * self._rows.cost_scale)
        x = program.with_integrals(np.clip(guess, program.lower, program.upper))
        region = TrustRegion(program, self._highs, x, _TRUSTED_INTERIOR_CELLS)
        while self._is_solved_near(region, x):
            x, duals = self._highs.values(), self._highs.row_duals()
            holds_back = region.cost() / self._rows.cost_scale > aim.tolerance / 2
            if self._add_missed(x, aim):
                continue
            if not holds_back:
                return self._optimum("optimal", x, duals)
            region.widen()
        region.lift()
        return None

    def _mended(self, x: Floats, count: int, aim: _Aim) -> Floats | None:
        """A solution as good as x, which differs only near the rows added after the first `count`.

        If those are a sliver of all, this spares the interior-point method whole fresh solves.
        """
        program, rows = self._program, self._rows
        if not self._has_large_surface or rows.count - count > _SLIVER * rows.count:
            return None
        region = TrustRegion(program, self._highs, x, _TRUSTED_CELLS)
        while self._is_solved_near(region, x, far_from(program, rows.columns_since(count))):
            mended = self._highs.values()
            if program.cost() @ (mended - x) > aim.tolerance:
                break
            if not self._add_missed(mended, aim):
                return mended
        region.lift()
        return None

    def _add_small_families(self) -> None:
        """Beside a large LP, all their rows cost less than the rounds that would find a few."""
        room = self._program.width
        sizes = [prod(family.shape) for family in self._program.families]
        for index in np.argsort(sizes, kind="stable").tolist():
            if (room := room - sizes[index]) >= 0:
                for sites in all_sites(self._program.families[index], self._program.width):
                    self._rows.add(index, sites)

    def _add_rows_that_bind(self, coarse: Optimum) -> int:
        """With these, the first solve is already as good as the coarse one. Says how many."""
        program, added = self._program, 0
        families = zip(program.families, coarse.sites, coarse.duals, strict=False)
        for index, (family, sites, duals) in enumerate(families):
            new = program.sites_within(coarse.program, family, sites[duals > 0])
            if len(new) and family.shape[0] > 1:
                added += self._rows.add(index, family.with_rows(new))
        return added

    def _add_missed(self, x: Floats, aim: _Aim) -> bool:
        """Adds rows that x violates, if any, and some that the next solution would."""
        if not (added := self._add_worst(x, -aim.tolerance)):
            return aim.thorough and self._add_worst(x, -aim.tolerance, thorough=True) > 0
        if self._interior and added < _NEAR_THE_END * self._rows.count:
            self._add_worst(x, 0, thorough=True)  # this costs less than a round
        elif self._interior and aim.guess is not None:  # nearer to it, the rows are better ones
            self._add_worst(aim.guess + _PART_WAY * (x - aim.guess), -aim.tolerance)
        self._slow_rounds = self._slow_rounds + 1 if added <= _FEW_ROWS else 0
        # Each row is passing a violation on to its neighbour, so add them all now.
        if self._slow_rounds >= _SLOW_ROUNDS:
            self._rows.add_worst(x, _NEARLY_TIGHT * aim.tolerance, one_per_cell=False)
        return True

    def _add_worst(self, x: Floats, below: float, thorough: bool = False) -> int:
        return self._rows.add_worst(x, below, self._one_per_cell, thorough)

    def _start_from_inside(self) -> None:
        """From nothing, the interior-point method finds a large LP's basis much sooner."""
        if self._program.width > _CROSSOVER_FROM:
            self._highs.set(**IPX, run_crossover="on")
            self._run()
            self._highs.set(solver="simplex")

    def _run(self) -> Status:
        self._report()
        return self._highs.solve(self._budget)

    def _is_solved_near(self, region: TrustRegion, x: Floats, held: Mask | None = None) -> bool:
        """By one method only, as a region may well hold no solution."""
        region.move_to(x, held)
        self._report()
        return self._highs.run(self._budget) == "optimal"

    def _report(self) -> None:
        self._budget.check(f"solving {self._label}: {self._rows.count:,} rows")

    def _optimum(self, status: Status, x: Floats, row_duals: Floats = _NO_DUALS) -> Optimum:
        return Optimum(self._program, status, x, self._rows.sites, *self._rows.weights(row_duals))


def _suits_hipo(program: Program) -> bool:
    """Many polylines do, unless rows in two points would fill its factors and need many rounds."""
    if program.needs_vertex:
        return False
    arities = [block.arity for block in program.unknown_functions()]
    is_large = program.width > _HIPO_FROM and len(arities) >= _MANY_POLYLINES
    return is_large and max(arities) == 1 and all(len(f.shape) == 1 for f in program.families)
