"""A general lemma on one grid, if some slack is not concave. A descent finds a local optimum."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from frlp_models.base.errors import Undecided
from frlp_solvers.functions.repair import Values
from frlp_solvers.lp.highs import Floats
from frlp_solvers.lp.row_generation import Optimum
from frlp_solvers.sampled.evaluator import FLOORS
from frlp_solvers.sampled.level import Suspects
from frlp_solvers.sampled.local.descent import LocalOptimum, descended, with_best_objective
from frlp_solvers.sampled.local.equalities import with_definitions_met
from frlp_solvers.sampled.local.room import interior_point_near
from frlp_solvers.sampled.local.rows import SampledRows, Slacks, nudged
from frlp_solvers.sampled.problem import GridProblem
from frlp_solvers.sampled.requirements import Requirement, Role, requirements_of

ROUGH = 1e-4  # a tolerance that is enough to compare starts
_MOST_COLUMNS = 2000  # SLSQP is dense, and would need gigabytes for more
_FEWEST_SITES, _MOST_FIRST_PLACES = 9, 300


class LocalProblem(GridProblem):
    """It starts from `coarse`."""

    @cached_property
    def requirements(self) -> list[Requirement]:
        near = nudged(self.program, self._guess)
        found = requirements_of(self._statement, self.evaluator, near, is_local=True)
        return sorted(found, key=lambda requirement: bool(requirement.scan.region.points))

    def optimum(self, tolerance: float, suspects: Suspects) -> LocalOptimum:
        return self.optimum_from(self._guess, tolerance, suspects)

    def optimum_from(self, x: Floats, tolerance: float, suspects: Suspects) -> LocalOptimum:
        if (columns := np.count_nonzero(self.program.lower < self.program.upper)) > _MOST_COLUMNS:
            raise Undecided(
                f"a local search takes at most {_MOST_COLUMNS:,} numbers, and this one has "
                f"{columns:,}: try a smaller n, or give some of the functions"
            )
        rows = self._first_rows(x, self._coarse, suspects)
        return descended(rows, x, tolerance, is_thorough=tolerance < ROUGH)

    def exact_values(self, optimum: Optimum, spare: float, suspects: Suspects) -> Values | None:
        if not (values := super().exact_values(optimum, spare, suspects)):
            return None
        return replace(values, scalars=with_definitions_met(self._statement, values.scalars))

    def first_objective(self) -> float:
        """About what the objective is at the start."""
        x = self._guess
        best = with_best_objective(self._first_rows(x, None, Suspects()), x, FLOORS[0])
        return float(self.program.blocks[self.program.objective].read(best))

    def _interior_point(self, optimum: Optimum, suspects: Suspects) -> Floats | None:
        return interior_point_near(self._first_rows(optimum.x, optimum, suspects), optimum.x)

    @cached_property
    def _slacks(self) -> Slacks:
        return Slacks(self.program, self.evaluator, self.requirements)

    def _first_rows(self, x: Floats, earlier: Optimum | None, suspects: Suspects) -> SampledRows:
        """With too few, the first round would leave the start's valley through a gap in them."""
        slacks = self._slacks
        seeds = self._seeds(earlier, suspects)[len(slacks.plain) :]
        lattices = [self._lattice(requirement) for requirement in slacks.placed]
        return SampledRows(slacks, seeds, x).with_places(lattices, x)

    def _lattice(self, requirement: Requirement) -> Floats:
        """Through the knots and their middles, if those are few. A guard has only corners."""
        region = requirement.scan.region
        dimensions = len(region.points)
        most = max(int(_MOST_FIRST_PLACES ** (1 / dimensions)), 2)
        most = 2 if requirement.role is Role.GUARD else most
        sites = np.array(self._grid.refined(2).knots, float)
        if len(sites) < _FEWEST_SITES:
            sites = np.union1d(sites, np.linspace(0, 1, _FEWEST_SITES))
        if len(sites) > most:
            sites = sites[np.linspace(0, len(sites) - 1, most).round().astype(int)]
        lattice = np.reshape(np.meshgrid(*[sites] * dimensions), (dimensions, -1))
        return np.array(region.nearest(lattice))
