"""Solving one linear lemma after another, each from where the last one ended."""

from collections.abc import Callable
from typing import Generic, NamedTuple, Protocol, TypeVar

from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_solvers.lp.row_generation import Optimum
from frlp_solvers.units.scaled import Units

_COARSE_CELLS = {1: 12, 2: 6, 3: 3}  # by the most arguments of a function
_OVER_N_SQUARED, _FINEST, _ROUGHEST = 0.01, 1e-8, 1e-5


class Proposer(Protocol):
    @property
    def units(self) -> Units: ...

    @property
    def natural_knots(self) -> Grid: ...

    def proposal(self, grid: Grid, budget: Budget, coarse: Optimum | None = None) -> Optimum: ...


SomeSearch = TypeVar("SomeSearch", bound=Proposer)


class Probe(NamedTuple, Generic[SomeSearch]):
    search: SomeSearch
    optimum: Optimum

    def scalar(self, name: str) -> float:
        """In the user's units."""
        return float(self.optimum.values(name)) * float(self.search.units.of_unknown(name))


class Probes(Generic[SomeSearch]):
    def __init__(
        self, solve: Callable[[SomeSearch, Grid, Budget, Optimum | None], Optimum]
    ) -> None:
        self._solve = solve
        self._last: tuple[object, Optimum] | None = None

    def solved(
        self, search: SomeSearch, linear: LinearLemma, grid: Grid, budget: Budget
    ) -> Probe[SomeSearch]:
        """At a value such as 0, terms drop out of the lemma, and its LP is of another form."""
        form = search.units.unknowns, [(i.points, i.form.unknowns) for i in linear.inequalities]
        start = self._last[1] if self._last and self._last[0] == form else None
        optimum = self._solve(search, grid, budget, start)
        self._last = form, optimum
        return Probe(search, optimum)


def proposed(search: Proposer, grid: Grid, budget: Budget, coarse: Optimum | None) -> Optimum:
    return search.proposal(grid, budget, coarse)


def grids_to_start_on(lemma: LinearLemma, grid: Grid) -> list[Grid]:
    """A look along the whole range is cheap on a coarse grid, but that may have no solution."""
    coarse = grid.coarsened(_COARSE_CELLS[lemma.most_arguments])
    return [grid] if coarse is grid else [coarse, grid]


def tolerance_on(linear: LinearLemma, grid: Grid) -> float:
    """For the scalar, as a part of its size. It is small beside what the grid itself loses."""
    if not linear.needs_grid:
        return _FINEST
    return min(max(_OVER_N_SQUARED / grid.cells**2, _FINEST), _ROUGHEST)
