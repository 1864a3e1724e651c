"""One side of a bound, solved on ever finer grids. `loop.py` says how long to go on.

Each grid keeps the knots of the last, so its optimum is no worse, and its solve starts from there.
The best bound that was proved on the way is always in hand.
"""

import math
from abc import ABC, abstractmethod
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple, Protocol

from frlp_certify.core.failure import Cause, Failure
from frlp_certify.verification import Bound
from frlp_models.approximations.kinds import typical
from frlp_models.base.budget import Budget
from frlp_models.base.errors import OutOfTime, Undecided
from frlp_models.functions.grid import Grid
from frlp_models.general.left_over import needs_local_search
from frlp_models.statement.subject import Subject
from frlp_solvers.functions.grid_search import Given
from frlp_solvers.functions.routes import function_search
from frlp_solvers.functions.search import FunctionSearch
from frlp_solvers.knots.allowances import (
    ONE_SOLVE,
    Allowance,
    ceiling_allowance,
    first_grid,
    functions_allowance,
    general_allowance,
    is_below,
    local_allowance,
)
from frlp_solvers.knots.errors import ceiling_errors, polyline_errors
from frlp_solvers.knots.halving import halved
from frlp_solvers.knots.loop import THE_DEFAULT, is_wanted_by_default, refine
from frlp_solvers.lp.row_generation import Optimum
from frlp_solvers.scalar.ceilings import FreeScalarCeiling, ceiling_search_for, for_many_lps
from frlp_solvers.units.scaled import Units

# Times the columns of the last LP that was proved. The proofs on the way then cost little.
_GROWTH_BETWEEN_PROOFS = 5
_CELLS_WITH_A_HIDDEN_EQUATION = 12


class Search(Protocol):
    """The search for functions, or for a ceiling's weights. Either step may raise Undecided."""

    @property
    def units(self) -> Units: ...

    @property
    def natural_knots(self) -> Grid:
        """The places that the statement singles out, with their mirror images."""

    def proposal(self, grid: Grid, budget: Budget, coarse: Optimum | None = None) -> Optimum: ...

    def proof(
        self, grid: Grid, optimum: Optimum, budget: Budget, is_provisional: bool = False
    ) -> Bound | Failure:
        """From a proposal on this grid. It is provisional if a finer grid is to follow."""


class Solved(NamedTuple):
    grid: Grid
    optimum: Optimum


class Refinement(ABC):
    """`sign` is 1 if this side is a lower bound, and -1 if it is an upper bound."""

    def __init__(self, subject: Subject, search: Search, sign: int) -> None:
        self.subject, self._subject = subject, typical(subject)  # the second is for its sizes
        self._search, self.sign = search, sign
        self.given: Given = {}
        self.is_local = False  # whether its search may miss the best solution on a grid
        self._grid: Grid | None = None  # the latest that was tried
        self._solved: Solved | None = None  # the latest that has an optimum
        self._unproved: Solved | None = None  # the same, until its proof is tried
        self._is_placing = False  # knots, and not solving only on a grid that was given
        self._proves_on_the_way = True
        self._next_proof = 0  # the columns of an LP from which a proof is due
        self._obstacle: Undecided | None = None  # what the latest solve raised
        self._optima: list[float] = []  # of each grid that has one
        self._bounds: list[Fraction] = []  # the best so far, after each proof
        self.best: Bound | None = None
        self.notes: tuple[str, ...] = ()  # about the best bound
        self.setback: Failure | Undecided | None = None  # why the latest proof gave no bound

    @property
    @abstractmethod
    def allowance(self) -> Allowance: ...

    @property
    @abstractmethod
    def _better_is(self) -> int:
        """1 if a greater optimum of its LP gives a better bound, and -1 if a smaller one does."""

    @abstractmethod
    def _finer(self, solved: Solved, cells: int) -> Grid:
        """With about so many cells: the worst, by an estimate of their errors, are halved."""

    @property
    def cells(self) -> int:
        return self._grid.cells if self._grid else 0

    @property
    def is_stuck(self) -> bool:
        """A coarse grid may have no optimum though a finer one has, so that is no reason."""
        are_given_refuted = isinstance(self.setback, Failure) and self.setback.cause is Cause.FALSE
        if self._is_solved_for_good or (self.given and are_given_refuted):
            return True
        if self._obstacle and (self._solved or isinstance(self._obstacle, OutOfTime)):
            return True
        most = self._subject.most_cells if self._solved else self.allowance.least_cells
        return not is_below(self.cells, most)

    @property
    def _is_solved_for_good(self) -> bool:
        """Every grid would give the same LP."""
        return self._grid is not None and self.allowance == ONE_SOLVE

    @property
    def has_answer(self) -> bool:
        return self.best is not None or self._unproved is not None

    @property
    def last_gain(self) -> float:
        if len(self._optima) < 2:
            return math.inf
        return abs(self._optima[-1] - self._optima[-2]) / max(abs(self._optima[-1]), 1)

    @property
    def outlook(self) -> float:
        """Gains shrink from grid to grid, so the last two together exceed all that is to come."""
        if self._is_solved_for_good:
            return 0
        if len(self._bounds) < 3:
            return math.inf
        return float(abs(self._bounds[-1] - self._bounds[-3]))

    @property
    def promise(self) -> float | None:
        """The latest LP's optimum in the user's units, negated if a lower one is better."""
        if not self._optima:
            return None
        return self._better_is * self._optima[-1] * float(self._search.units.objective)

    @property
    def outcome(self) -> Bound | Failure | Undecided | None:
        """The best bound, or else why there is none."""
        return self.best or self.setback or self._obstacle

    @property
    def ran_out_of_time(self) -> bool:
        """In the latest proof."""
        if isinstance(self.setback, Failure):
            return self.setback.cause is Cause.OUT_OF_TIME
        return isinstance(self.setback, OutOfTime)

    def placed(self, budget: Budget) -> Solved:
        """The optimum on the knots that a default run places, with no proof."""
        self._proves_on_the_way = False
        refine([self], THE_DEFAULT, budget)
        if not self._solved:
            raise self._obstacle or budget.out_of_time()
        return self._solved

    def start(self, grid: Grid | None, budget: Budget) -> None:
        """Solve on this grid, or on the first one for placing knots, and leave the proof."""
        self._is_placing = grid is None
        self.solve(grid or self._first_grid(budget), budget)

    def _first_grid(self, budget: Budget) -> Grid:
        return first_grid(self._subject, self.allowance).pinned(self._search.natural_knots)

    def solve_finer(self, budget: Budget) -> None:
        self._is_placing = True
        if self._solved:
            cells = min(self.allowance.after(self.cells), self._subject.most_cells - 1)
            grid = self._finer(self._solved, cells)
        elif self._grid:  # with no optimum there is no estimate, and every cell is marked
            grid = self._grid.refined(2)
        else:
            grid = self._first_grid(budget)
        self.solve(grid.pinned(self._search.natural_knots), budget)
        if self._is_due_for_a_proof(budget):
            self.prove(budget)

    def solve(self, grid: Grid, budget: Budget) -> None:
        self._grid, self._obstacle = grid, None
        coarse = self._solved.optimum if self._solved else None
        try:
            optimum = self._search.proposal(grid, budget, coarse)
        except Undecided as error:
            self._obstacle = error
        else:
            self._solved = self._unproved = Solved(grid, optimum)
            self._optima.append(optimum.objective)

    def prove(self, budget: Budget) -> None:
        """The latest optimum, unless that is done. An earlier bound is never lost."""
        solved, self._unproved = self._unproved, None
        if not solved:
            return
        self._next_proof = _GROWTH_BETWEEN_PROOFS * solved.optimum.program.width
        side = self._proof_of(solved, budget)
        self.setback = None if isinstance(side, Bound) else side
        if isinstance(side, Bound) and self._is_better(side):
            self._keep(side)
        if self.best:
            self._bounds.append(self.best.value)

    def _is_due_for_a_proof(self, budget: Budget) -> bool:
        """Under a time limit, any grid may turn out to be the last."""
        if not (self._unproved and self._proves_on_the_way):
            return False
        return budget.has_limit or self._unproved.optimum.program.width >= self._next_proof

    def _proof_of(self, solved: Solved, budget: Budget) -> Bound | Failure | Undecided:
        try:
            budget.check()
            return self._search.proof(
                *solved, budget, self._is_placing and is_wanted_by_default(self)
            )
        except Undecided as error:
            return error

    def _is_better(self, bound: Bound) -> bool:
        return not self.best or self.sign * (bound.value - self.best.value) > 0

    def _keep(self, bound: Bound) -> None:
        self.best = bound


class FunctionRefinement(Refinement):
    def __init__(
        self, subject: Subject, formulation: str, given: Given, ratio: Fraction | None = None
    ) -> None:
        self._functions = function_search(subject, formulation, given, ratio)
        super().__init__(subject, self._functions, subject.statement.sign)
        self.given = given
        self.is_local = needs_local_search(subject.statement, given)
        self._has_hidden_equation = False

    def _first_grid(self, budget: Budget) -> Grid:
        """With a hidden equation, a fine grid gains little and stalls the simplex method."""
        grid, search = super()._first_grid(budget), self._functions
        if isinstance(search, FunctionSearch):
            with suppress(Undecided):  # the solve meets it again, and keeps it
                self._has_hidden_equation = search.has_hidden_equation(grid, budget)
        if self._has_hidden_equation:
            return grid.coarsened(_CELLS_WITH_A_HIDDEN_EQUATION).pinned(search.natural_knots)
        return grid

    @property
    def _better_is(self) -> int:
        return self.sign

    @property
    def units(self) -> Units:
        """Of its latest optimum."""
        return self._functions.units

    @property
    def allowance(self) -> Allowance:
        if self.is_local:
            return local_allowance(self._subject, self.given)
        if self._subject.statement.is_general:
            return general_allowance(self._subject, self.given)
        if self._has_hidden_equation and self._solved:
            return ONE_SOLVE
        return functions_allowance(self._subject, self._functions.touches_zero)

    def _finer(self, solved: Solved, cells: int) -> Grid:
        # With three arguments so few knots are affordable that even ones do better.
        if self._functions.needs_even_grid or self._subject.statement.most_arguments > 2:
            return Grid.even(cells)
        return halved(solved.grid, polyline_errors(*solved), cells)

    def _keep(self, bound: Bound) -> None:
        super()._keep(bound)
        self.notes = self._functions.notes


class CeilingRefinement(Refinement):
    def __init__(self, subject: Subject, budget: Budget) -> None:
        super().__init__(subject, ceiling_search_for(subject, budget), -subject.statement.sign)

    @property
    def _better_is(self) -> int:
        return -1  # its LP is always a maximum

    @property
    def allowance(self) -> Allowance:
        allowance = ceiling_allowance(self._subject)
        return for_many_lps(allowance) if isinstance(self._search, FreeScalarCeiling) else allowance

    def _finer(self, solved: Solved, cells: int) -> Grid:
        if self._subject.most_joint_points:  # on other grids, the sums of two knots are too many
            return Grid.even(cells)
        order = 1 if self._subject.statement.has_surfaces else 2
        return halved(solved.grid, ceiling_errors(*solved, order), cells, order)
