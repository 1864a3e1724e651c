"""Solving a grid LP with only the rows that matter, from a coarse grid to a fine one."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from frlp_solvers.lp.families import Ints, widened
from frlp_solvers.lp.highs import Floats, Highs, Status
from frlp_solvers.lp.program import Program
from frlp_solvers.lp.row_search import RowSearch

FINEST_TOLERANCE = 2e-10  # just above what HiGHS itself allows a row to miss by
_COARSEST = 24
_BOXES = (1e3, 1e6, 1e9)  # stand-ins for open bounds, while too few rows hold the objective
_TRUSTED_CELLS = 6
_LARGEST_ENTRY = 8.0
_TRICKLE, _NEARLY_TIGHT = 3, 100  # rows in a round; and slack, in tolerances
Options = dict[str, bool | int | float | str]
# Our rows are well scaled and have little to presolve. Steepest-edge weights would be computed
# afresh after every batch of rows, at more than they save.
_SIMPLEX: Options = {
    "presolve": "off",
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,
}
# With two arguments, each batch of rows costs the simplex method nearly a fresh solve. From about
# this many values on, the interior-point method is quicker, and needs fewer rounds.
_INTERIOR_POINT_FROM = 1600
_INTERIOR_TOLERANCE = 1e-7
_INTERIOR_POINT: Options = {
    "solver": "ipx",
    "run_crossover": "off",
    "primal_feasibility_tolerance": _INTERIOR_TOLERANCE,
    "dual_feasibility_tolerance": _INTERIOR_TOLERANCE,
    "ipm_optimality_tolerance": _INTERIOR_TOLERANCE,
}
# Either method can lose its way in a chain of running integrals. Both of these leave a basis.
_SECOND_TRIES: list[Options] = [
    {"solver": "ipx", "presolve": "on", "run_crossover": "on"},
    {
        "solver": "simplex",
        "presolve": "on",
        "simplex_scale_strategy": 2,
        "simplex_dual_edge_weight_strategy": 2,
    },
]


@dataclass(frozen=True)
class Optimum:
    program: Program
    status: Status
    x: Floats
    sites: list[Ints]  # for each family, the rows that were generated
    duals: list[Floats]  # and their weights, which are ≥ 0 up to rounding

    def values(self, block: str) -> Floats:
        return self.program.blocks[block].read(self.x)

    @property
    def objective(self) -> float:
        return float(self.values(self.program.objective))


def solve_by_refining(
    build: Callable[[Grid], Program],
    grid: Grid,
    budget: Budget,
    tolerance: float = FINEST_TOLERANCE,
) -> Optimum:
    """The optimum of build(grid), with no row violated by more than the tolerance."""
    ladder = [grid]
    while (cells := ladder[-1].cells) > _COARSEST:
        ladder.append(ladder[-1].coarsened((cells + 1) // 2))
    coarse = None
    for rung in reversed(ladder):
        generation = RowGeneration(build(rung), budget, f"n = {rung.cells}")
        final = rung is grid
        optimum = generation.solve(
            tolerance if final else max(tolerance, 0.01 / rung.cells**2), coarse, final
        )
        coarse = optimum if optimum.status == "optimal" else coarse
    return optimum


class RowGeneration:
    def __init__(self, program: Program, budget: Budget, label: str) -> None:
        self._program, self._budget, self._label = program, budget, label
        self._searches = [RowSearch(family) for family in program.families]
        # A row's dual is about 1/n of the cost, and must stand clear of HiGHS's perturbations.
        self._cost_scale = float(program.width)
        self._highs = Highs(self._cost_scale * program.cost(), program.lower, program.upper)
        surfaces = (len(b.knots) ** 2 for b in program.blocks.values() if b.arity == 2)
        self._interior = max(surfaces, default=0) > _INTERIOR_POINT_FROM
        self._highs.set(**(_INTERIOR_POINT if self._interior else _SIMPLEX))
        for rows in program.rows:
            # With entries the size of n, the tolerance would ask for more digits than floats have.
            scale = _LARGEST_ENTRY / np.abs(rows.matrix.data).max(initial=_LARGEST_ENTRY)
            matrix = widened(rows.matrix * scale, program.width)
            self._highs.add_rows(matrix, rows.lower * scale, rows.upper * scale)
        self._fixed_rows = sum(len(rows.lower) for rows in program.rows)
        self._generated: list[tuple[int, tuple[int, ...]]] = []  # family and sites, in row order

    def solve(
        self, tolerance: float, coarse: Optimum | None = None, thorough: bool = True
    ) -> Optimum:
        """`coarse` is the same problem on another grid; the rows that bind there come first."""
        program = self._program
        x = np.clip(np.zeros(program.width), program.lower, program.upper)
        if coarse:
            x = program.interpolated(coarse.program, coarse.x)
        self._add_worst(x, np.inf)
        tolerance = max(tolerance, _INTERIOR_TOLERANCE * self._interior)
        if coarse and not self._interior:
            self._settle_near(x, tolerance)
        boxes, box, trickles = iter(_BOXES), np.inf, 0
        while True:
            status = self._run()
            if status == "optimal":
                x = self._highs.values()
                if added := self._add_worst(x, -tolerance):
                    trickles = trickles + 1 if added <= _TRICKLE else 0
                    # Each row is passing a violation on to its neighbour, so add them all now.
                    if trickles >= _TRICKLE:
                        self._add_worst(x, _NEARLY_TIGHT * tolerance, thin=False)
                    continue
                if thorough and self._add_worst(x, -tolerance, thorough=True):
                    continue
                if not self._rests_on(box, x):
                    return self._optimum(status, x)
            elif status == "failed" or (status == "infeasible" and box == np.inf):
                return self._optimum(status, x)
            box = next(boxes, np.inf)
            if box == np.inf:
                return self._optimum("infeasible" if status == "infeasible" else "unbounded", x)
            lower = np.where(
                np.isinf(program.lower), np.minimum(program.upper, 0) - box, program.lower
            )
            upper = np.where(
                np.isinf(program.upper), np.maximum(program.lower, 0) + box, program.upper
            )
            self._highs.set_bounds(np.arange(program.width), lower, upper)

    def _settle_near(self, guess: Floats, tolerance: float) -> None:
        """The first rounds stay near the guess, so that missing rows cannot lead them astray."""
        program, every = self._program, np.arange(self._program.width)
        knots = max(len(block.knots) for block in program.blocks.values())
        reach = _TRUSTED_CELLS / knots * max(np.abs(guess).max(), 1e-3)
        near = (np.clip(guess + step, program.lower, program.upper) for step in (-reach, reach))
        self._highs.set_bounds(every, *near)
        while self._run() == "optimal":
            if self._add_worst(self._highs.values(), -tolerance) <= _TRICKLE:
                break
        self._highs.set_bounds(every, program.lower, program.upper)

    def _run(self) -> Status:
        self._budget.check(f"solving {self._label}: {len(self._generated):,} rows")
        status = self._highs.run(self._budget)
        for options in _SECOND_TRIES:
            if status != "failed":
                break
            usual = {name: self._highs.raw.getOptionValue(name)[1] for name in options}
            self._highs.raw.clearSolver()
            self._highs.set(**options)
            status = self._highs.run(self._budget)
            self._highs.set(**usual)
        return status

    def _rests_on(self, box: float, x: Floats) -> bool:
        if box == np.inf:
            return False
        gains = np.abs(self._highs.raw.getSolution().col_dual) / self._cost_scale
        is_open = np.isinf(np.where(x > 0, self._program.upper, self._program.lower))
        return bool((is_open & (np.abs(x) > 0.99 * box) & (gains > 1e-9)).any())

    def _add_worst(self, x: Floats, below: float, thorough: bool = False, thin: bool = True) -> int:
        known, before = set(self._generated), len(self._generated)
        for index, search in enumerate(self._searches):
            if thorough and not search.can_look_harder:
                continue
            sites, slacks = search.worst(x, self._budget, thorough, thin)
            keys = ((index, tuple(site)) for site in sites[slacks < below].tolist())
            if new := [key for key in dict.fromkeys(keys) if key not in known]:
                new_sites = np.array([site for _, site in new])
                matrix, constant = search.family.rows(new_sites, self._program.width)
                self._highs.add_rows(matrix, -constant, np.full(len(new), np.inf))
                self._generated += new
        return len(self._generated) - before

    def _optimum(self, status: Status, x: Floats) -> Optimum:
        owners = np.array([index for index, _ in self._generated])
        duals = np.zeros(len(owners))
        if status == "optimal":
            duals = self._highs.row_duals()[self._fixed_rows :] / self._cost_scale
        sites = [
            np.array([s for i, s in self._generated if i == index], np.intp).reshape(
                -1, len(f.shape)
            )
            for index, f in enumerate(self._program.families)
        ]
        return Optimum(
            self._program, status, x, sites, [duals[owners == i] for i in range(len(sites))]
        )
