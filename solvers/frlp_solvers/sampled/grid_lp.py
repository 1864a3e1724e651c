"""A general lemma on one grid, if each slack is concave. An LP finds its optimum."""

from functools import cached_property

from frlp_solvers.lp.highs import Floats
from frlp_solvers.lp.row_generation import Optimum
from frlp_solvers.sampled.generation import Generation
from frlp_solvers.sampled.level import Suspects
from frlp_solvers.sampled.optimum import SampledOptimum
from frlp_solvers.sampled.problem import GridProblem
from frlp_solvers.sampled.requirements import Requirement, requirements_of


class SampledLP(GridProblem):
    @cached_property
    def requirements(self) -> list[Requirement]:
        return requirements_of(self._statement, self.evaluator, self._guess)

    def optimum(self, tolerance: float, suspects: Suspects) -> SampledOptimum:
        generation = Generation(self.program, self.evaluator, self.requirements, self._guess)
        return generation.optimum(self._seeds(self._coarse, suspects), tolerance)

    def _interior_point(self, optimum: Optimum, suspects: Suspects) -> Floats | None:
        generation = Generation(self.program, self.evaluator, self.requirements, optimum.x)
        return generation.interior_point(self._seeds(optimum, suspects))
