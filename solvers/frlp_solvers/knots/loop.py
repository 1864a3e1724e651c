"""The loop that refines, for the default, for a ratio and for a gap.

They differ only in their goal. Whether to go on is judged by what the last grids really gained.
"""

import math
import time
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple, Protocol

from frlp_models.base.budget import Budget
from frlp_solvers.knots.allowances import Allowance, is_below

_WORTH_A_GRID = 1e-5  # of the objective, or of its unit if that is more
_TIME_TO_SPARE = 2  # times what has been spent: with less, one more grid would hardly end


class Refinable(Protocol):
    """One side of a bound."""

    @property
    def allowance(self) -> Allowance: ...

    @property
    def cells(self) -> int:
        """Of the latest grid."""

    @property
    def is_stuck(self) -> bool:
        """Whether no finer grid can be solved."""

    @property
    def has_answer(self) -> bool:
        """Whether something would be in hand if the work stopped now."""

    @property
    def last_gain(self) -> float:
        """By the LP on the latest grid, as a part of the greater of its objective and the unit."""

    @property
    def outlook(self) -> float:
        """What all finer grids together may add to the proved bound."""

    def solve_finer(self, budget: Budget) -> None: ...


class Goal(NamedTuple):
    # What a side's proved bound lacks. If that is infinite, it is refined as by default.
    missing: Callable[[Refinable], Fraction | float]
    is_a_gap: bool = False  # which both sides narrow, with any number of cells


THE_DEFAULT = Goal(missing=lambda side: math.inf)


def refine(
    sides: Sequence[Refinable], goal: Goal, budget: Budget, in_hand: Callable[[], str] = str
) -> bool:
    """Until the goal is met, or no grid is worth solving. Says whether time cut that short.

    `in_hand` words the bounds so far, for the line of progress.
    """
    start = time.monotonic()
    while unfinished := [side for side in sides if goal.missing(side) > 0]:
        is_hurried = budget.remaining() < _TIME_TO_SPARE * (time.monotonic() - start)
        worthwhile = [
            side
            for side in unfinished
            if (is_wanted_by_default(side) and not (is_hurried and side.has_answer))
            or (_is_in_reach(side, sides, goal) and _may_grow(side, _most_cells(side, goal)))
        ]
        if not worthwhile or budget.remaining() <= 0:
            return budget.remaining() <= 0 or any(map(is_wanted_by_default, unfinished))
        with budget.stage(in_hand()):
            max(worthwhile, key=lambda side: (side.last_gain, -side.cells)).solve_finer(budget)
    return False


def still_gains(side: Refinable) -> bool:
    return not side.is_stuck and side.last_gain > _WORTH_A_GRID


def is_wanted_by_default(side: Refinable) -> bool:
    is_too_coarse = _may_grow(side, side.allowance.least_cells)
    return is_too_coarse or (still_gains(side) and _may_grow(side, side.allowance.most_cells))


def _is_in_reach(side: Refinable, sides: Sequence[Refinable], goal: Goal) -> bool:
    helping = sides if goal.is_a_gap else [side]
    return goal.missing(side) < sum(each.outlook for each in helping)


def _most_cells(side: Refinable, goal: Goal) -> float:
    return math.inf if goal.is_a_gap else side.allowance.most_for_a_ratio


def _may_grow(side: Refinable, limit: float) -> bool:
    return not side.is_stuck and is_below(side.cells, limit)
