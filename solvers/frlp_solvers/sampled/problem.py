"""A general lemma on one grid: its columns and shapes, and exact values near an optimum."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_solvers.functions.equations import Equation
from frlp_solvers.functions.grid_search import Given
from frlp_solvers.functions.interior import NOISE
from frlp_solvers.functions.mixture import as_share
from frlp_solvers.functions.repair import Values, restored, zero_slacks
from frlp_solvers.functions.tight import tight_program
from frlp_solvers.lp.highs import Floats
from frlp_solvers.lp.program import Program
from frlp_solvers.lp.row_generation import Optimum
from frlp_solvers.sampled.estimates import Places
from frlp_solvers.sampled.evaluator import Evaluator
from frlp_solvers.sampled.level import Suspects
from frlp_solvers.sampled.optimum import SampledOptimum
from frlp_solvers.sampled.requirements import Requirement
from frlp_solvers.sampled.tables import Table, knots_in_domain

_SAFETY = 2  # times the weight that the scan asks for
_LEAST_WEIGHT, _MOST_UNNEEDED_WEIGHT = 1e-7, 0.5
_SHORT_DENOMINATOR, _ROUNDING_ERROR = 1000, 1e-11


class GridProblem(ABC):
    """The statement's objective is a scalar. `coarse` is an optimum on any grid, to start from."""

    def __init__(
        self,
        statement: LinearLemma,
        given: Given,
        grid: Grid,
        budget: Budget,
        coarse: Optimum | None = None,
    ) -> None:
        self._statement, self._given, self._grid, self._budget = statement, given, grid, budget
        self._coarse = coarse
        self._equalities = only_equalities(statement)
        self.program = tight_program(self._equalities, grid, given=given)
        self._guess = middle_of(self.program)
        if coarse:
            self._guess = self.program.interpolated(coarse.program, coarse.x)
        self.evaluator = Evaluator(statement.parameters, self._tables(), budget)

    @property
    @abstractmethod
    def requirements(self) -> list[Requirement]: ...

    @abstractmethod
    def optimum(self, tolerance: float, suspects: Suspects) -> SampledOptimum:
        """No row is missed by more than the tolerance, as a part of its size."""

    @abstractmethod
    def _interior_point(self, optimum: Optimum, suspects: Suspects) -> Floats | None:
        """A solution with slack wherever the objective could not make up for it."""

    def exact_values(self, optimum: Optimum, spare: float, suspects: Suspects) -> Values | None:
        """Mixed with enough of an interior point, and with more while that costs only `spare`.

        The mixture has at least its share of the interior point's slack, as each slack is concave,
        or else the two are so close that it is nearly linear between them.
        """
        if (inner := self._interior_point(optimum, suspects)) is None:
            return None
        self._budget.check("making the solution exact")
        needy = (r for r in self.requirements if not r.is_mended)
        needed = max((self._weight_for(r, optimum.x, inner, suspects) for r in needy), default=0)
        mended = (r for r in self.requirements if r.is_mended)
        overstated = max((self._shortfall(r, inner) for r in mended), default=0)
        whole_cost = abs(float(self.program.cost() @ (inner - optimum.x))) + overstated
        unneeded = spare / max(whole_cost, spare / _MOST_UNNEEDED_WEIGHT)
        weight = as_share(max(_SAFETY * needed + unneeded, _LEAST_WEIGHT))

        best, interior = self._rounded(optimum.x), self._rounded(inner)
        middle = best.mixed_with(interior, Fraction(1, 2))  # it has no slack just where neither has
        zeros = zero_slacks(self._equalities, middle, (), self._given, self._budget)
        zeros += _pinned(middle)
        return restored(best.mixed_with(interior, weight), zeros, self._given, self._budget)

    def _shortfall(self, requirement: Requirement, x: Floats) -> float:
        """About what the objective would have to give up, as a few tangents let much through."""
        evaluator, slack = self.evaluator.at(x), requirement.constraint.slack
        found = requirement.scan.on_lattice(
            lambda places: evaluator.estimate(slack, places).at_most
        )
        return max(-found.least / requirement.size, 0)

    def _weight_for(
        self, requirement: Requirement, best: Floats, inner: Floats, suspects: Suspects
    ) -> float:
        """The least that leaves no slack negative, of those that the interior point can lift."""
        constraint, scan = requirement.constraint, requirement.scan
        at_best, at_inner = self.evaluator.at(best), self.evaluator.at(inner)

        def surplus(places: Places) -> Floats:
            slack = at_best.estimate(constraint.slack, places).at_most
            room = at_inner.values(constraint.slack, places)
            is_liftable = room > np.maximum(-slack, NOISE * requirement.size)
            return np.where(is_liftable, slack / (room - np.minimum(slack, 0)), np.inf)

        return max(-scan.lowest(surplus, suspects.of(constraint, scan.region)).least, 0)

    def _seeds(self, earlier: Optimum | None, suspects: Suspects) -> Sequence[Floats]:
        """For each requirement, the places that had weight, and those where a proof failed."""
        seeds = []
        for index, requirement in enumerate(self.requirements):
            region = requirement.scan.region
            known = suspects.of(requirement.constraint, region)
            if isinstance(earlier, SampledOptimum) and earlier.binding:
                known.append(earlier.binding[index])
            seeds.append(np.hstack([np.zeros((len(region.points), 0)), *known]))
        return seeds

    def _rounded(self, x: Floats) -> Values:
        grids = {f.name: self._grid for f in self._statement.functions if f.name not in self._given}
        return Values.from_floats(self._statement, grids, self.program.by_block(x))

    def _tables(self) -> dict[str, Table]:
        tables = {}
        for name, block in self.program.blocks.items():
            if name in self._statement.set_of_names:  # and not a running integral of an equality
                knots = knots_in_domain(self._statement, name, block.knots)
                column = None if name in self._given else block.start
                tables[name] = Table(knots, block.read(self._guess), column)
        return tables


def only_equalities(statement: LinearLemma) -> LinearLemma:
    """Those that multiply out. They get the exact rows that they have in any lemma."""
    linear = statement.linear_part
    return replace(linear, constraints=tuple(c for c in linear.constraints if c.relation == "=="))


def _pinned(values: Values) -> Iterator[Equation]:
    """For each that is a short fraction but for rounding. The constraints may allow no other."""
    for variable, value in values.by_variable().items():
        short = value.limit_denominator(_SHORT_DENOMINATOR)
        if 0 < abs(value - short) < _ROUNDING_ERROR:
            yield Equation({variable: Fraction(1)}, -short)


def middle_of(program: Program) -> Floats:
    """Of the bounds. With an open one, it is 1 inside the other, or else 0."""
    lower, upper = program.lower, program.upper
    low = np.where(np.isfinite(lower), lower, np.where(np.isfinite(upper), upper - 2, -1))
    return np.asarray((low + np.where(np.isfinite(upper), upper, low + 2)) / 2)
