"""Choosing few knots, each a short decimal, on which the LP still reaches the claim.

Knots are inserted one at a time where they gain most, and moved to better places. Once the claim
is reached, they are taken out again for as long as moving the others makes up for it.
"""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from frlp_models.base.budget import Budget
from frlp_models.functions.axes import UNIT_AXIS, Axis
from frlp_models.functions.grid import Grid
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_solvers.functions.equality_rows import has_mirror, knots_to_follow
from frlp_solvers.functions.tight import constants_in
from frlp_solvers.knots.errors import polyline_errors
from frlp_solvers.short.target import MOST_PLACES, SOLVER_TOLERANCE, Target

MOST_KNOTS = {1: 40, 2: 12, 3: 6}  # by the most arguments that a function has
_NARROW = Fraction(1, 10)  # a domain with less width has too few short decimals
_CELLS_TRIED = 3  # for each new knot: those with the largest estimated error
_LEAST_PROGRESS = 0.1  # the part of what is missing that a round of moves must gain
# After so many solves the search only inserts. It does not count seconds, so that runs repeat.
_SOLVES, _DEAR_SOLVES = 900, 130


class _Trial(NamedTuple):
    grid: Grid
    surplus: float
    worst_cells: list[int]  # where another knot should gain most


class KnotSearch:
    def __init__(self, target: Target, budget: Budget) -> None:
        self._target, self._budget = target, budget
        self._axis = _axis_of_decimals(target.statement)
        self._is_mirrored = has_mirror(target.statement)  # if so, knots come and go in pairs
        self._trial = cache(self._solved)
        self._careful_surplus = cache(
            lambda grid: target.surplus(target.optimum(grid, budget, careful=True))
        )
        self._most_solves = _DEAR_SOLVES if target.is_dear else _SOLVES
        # By the number of cells: how far a quick solve was seen to overstate what knots allow.
        self._leaks: dict[int, float] = {}

    def grids(self) -> Iterator[Grid]:
        """Grids that reach the claim, each with fewer knots than the last."""
        trial: _Trial | None = self._grown()
        while trial and self._reaches(trial):
            yield trial.grid
            trial = self._thinned(trial)

    def with_one_more(self, grid: Grid) -> Grid:
        """For a grid that leaves too little slack for rounding."""
        return self._with_best_insertion(self._trial(grid)).grid

    def _grown(self) -> _Trial:
        statement, most = self._target.statement, MOST_KNOTS[self._target.arity]
        places = constants_in(statement) | knots_to_follow(statement, self._target.given)
        trial = self._trial(
            self._changed(Grid.even(1), [_short_constant(x, self._axis) for x in places])
        )
        for _ in range(most):
            if len(trial.grid.knots) >= most or self._reaches(trial):
                break
            trial = self._with_best_insertion(trial)
        return self._polished(trial)

    def _thinned(self, trial: _Trial) -> _Trial | None:
        """Without the knot that is missed least."""
        inner = trial.grid.knots[1:-1]
        if not inner or not self._has_solves_left():
            return None
        return self._polished(self._best(self._changed(trial.grid, [], [knot]) for knot in inner))

    def _with_best_insertion(self, trial: _Trial) -> _Trial:
        knots, widths = trial.grid.knots, trial.grid.widths
        widest = widths.index(max(widths))
        middles = [
            _short_near(knots[cell] + widths[cell] / 2, widths[cell] / 8, self._axis)
            for cell in (widest, *trial.worst_cells)
        ]
        best = self._best(self._changed(trial.grid, [middle]) for middle in middles)
        if new := set(best.grid.knots) - set(knots):
            best = self._moved(best, best.grid.knots.index(min(new)), Fraction(1, 2))
        return best

    def _polished(self, trial: _Trial) -> _Trial:
        """Moves every knot in turn, until the claim is reached or the moves stop paying."""
        reach = Fraction(1, 3)
        while math.isfinite(trial.surplus):
            start = trial
            for index in range(1, trial.grid.cells):
                if self._reaches(trial):
                    return trial
                trial = self._moved(trial, index, reach)
            if not trial.surplus - start.surplus > _LEAST_PROGRESS * abs(self._missing(start)):
                break
            reach *= Fraction(2, 3)
        return trial

    def _moved(self, trial: _Trial, index: int, reach: Fraction) -> _Trial:
        """One knot is tried a step to each side, and at the top of the parabola through those."""
        if not math.isfinite(trial.surplus) or not self._has_solves_left():
            return trial
        knots = trial.grid.knots
        before, here, after = knots[index - 1 : index + 2]
        if self._is_mirrored:
            after = min(after, Fraction(1, 2))
        if here >= after:  # it moves with its mirror image
            return trial
        step = reach * min(here - before, after - here)

        def moved_by(steps: float) -> _Trial:
            place = _short_near(here + Fraction(steps) * step, step / 10, self._axis)
            if not before < place < after:
                return trial
            return self._trial(self._changed(trial.grid, [place], [here]))

        left, right = moved_by(-1), moved_by(1)
        tried = [trial, left, right]
        bend = 2 * trial.surplus - left.surplus - right.surplus
        if math.isfinite(bend) and bend > SOLVER_TOLERANCE:
            tried.append(moved_by(np.clip((right.surplus - left.surplus) / (2 * bend), -3, 3)))
        return _first_best(tried)

    def _changed(self, grid: Grid, new: list[Fraction], old: Iterable[Fraction] = ()) -> Grid:
        added, removed = Grid.through(new), Grid.through(old)
        if self._is_mirrored:
            added, removed = added.symmetric, removed.symmetric
        return Grid.through(set(grid.knots).difference(removed.knots).union(added.knots))

    def _reaches(self, trial: _Trial) -> bool:
        if self._missing(trial) > 0:
            return False
        surplus = self._careful_surplus(trial.grid)
        if not math.isfinite(surplus):
            return False
        leak = self._leaks[trial.grid.cells] = max(trial.surplus - surplus, 0)
        # Even a careful solve lets a little through, and rounding needs slack too.
        return surplus >= leak / 4 - SOLVER_TOLERANCE

    def _missing(self, trial: _Trial) -> float:
        return self._leaks.get(trial.grid.cells, 0) - trial.surplus - SOLVER_TOLERANCE

    def _best(self, grids: Iterable[Grid]) -> _Trial:
        return _first_best([self._trial(grid) for grid in grids])

    def _has_solves_left(self) -> bool:
        return self._trial.cache_info().misses < self._most_solves

    def _solved(self, grid: Grid) -> _Trial:
        optimum = self._target.optimum(grid, self._budget)
        cells = []
        if optimum.status == "optimal" and grid.cells > 1:
            cells = np.argsort(-polyline_errors(grid, optimum))[:_CELLS_TRIED].tolist()
        return _Trial(grid, self._target.surplus(optimum), cells)


def _first_best(trials: list[_Trial]) -> _Trial:
    """A gain within the solver's tolerance is no reason to prefer a later trial."""
    best = max(trial.surplus for trial in trials)
    return next(trial for trial in trials if trial.surplus >= best - SOLVER_TOLERANCE)


def _axis_of_decimals(statement: LinearLemma) -> Axis:
    """Knots are short on the domain of all the functions. If that will not do, their shares are."""
    first, *others = {axis for f in statement.functions for axis in statement.axes(f)} or {
        UNIT_AXIS
    }
    return first if not others and first.is_rational and first.width >= _NARROW else UNIT_AXIS


def _rounded(share: Fraction, places: int, axis: Axis) -> Fraction:
    """The share of the nearest place that has so many decimals, or that is an end."""
    place = round(axis.lo.value + axis.width * share, places)
    return min(max((place - axis.lo.value) / axis.width, Fraction(0)), Fraction(1))


def _short_constant(share: Fraction, axis: Axis) -> Fraction:
    """A constant such as 1/3 cannot be a knot. A knot at 0.333333 would make rounding hard."""
    is_short = share in (0, 1) or _rounded(share, MOST_PLACES, axis) == share
    return share if is_short else _rounded(share, 2, axis)


def _short_near(share: Fraction, within: Fraction, axis: Axis) -> Fraction:
    """That of the shortest decimal that is this near."""
    decimals = [_rounded(share, places, axis) for places in range(1, MOST_PLACES + 1)]
    return next((decimal for decimal in decimals if abs(decimal - share) <= within), decimals[-1])
