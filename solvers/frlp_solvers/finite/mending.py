"""Exact solutions of a system from a floating one, mostly at a cost in proportion to its size.

The system gets one more unknown, the *scale*, which multiplies every end and starts at 1. So
stretching the whole solution is a move like any other. Inequalities are mended in floats, to a
margin that covers their rounding. Only equations need exact arithmetic, and only conditions with no
remedy need elimination.
"""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

import numpy as np
from flint import fmpq
from scipy import sparse

from frlp_models.base import limits
from frlp_models.base.budget import Budget
from frlp_models.base.rationals import to_flint, to_fraction
from frlp_models.finite.lp import Vector
from frlp_solvers.finite.elimination import ZERO, Elimination, Meter, Sparse, TooCostly
from frlp_solvers.finite.remedies import NO_TWIN, Ints, Planner, Step, entries_in
from frlp_solvers.finite.systems import System
from frlp_solvers.lp.highs import Floats

_ULP = 2.0**-52
_NOISE = 8.0  # a slack within so many times the worst violation may well be 0
# How many times the worst violation a slack must be, to need no remedy. More is safer, but leaves
# fewer moves.
_SLACK_TO_SPARE = 2.0**10, 2.0**20, np.inf, _NOISE
_FEW = 2000  # conditions, whose elimination costs less than another plan
_SCALE_PRICE = 32.0  # other moves come first, as stretching lengthens every number
_LARGEST = fmpq(2**500)  # so that floats do not overflow
_LONGEST_BITS = limits.DIGITS * 3


def mended(system: System, guess: Floats, budget: Budget) -> Iterator[Vector]:
    """Solutions near the guess that hold as far as floats can show. They are still unchecked."""
    conditions = _Conditions(system)
    start = np.append(system.clipped(guess), 1.0)
    is_worth_long_work = system.nearly_holds_at(guess)
    for pinned, plan in _attempts(conditions, start, budget):
        if len(pinned) > _FEW and not is_worth_long_work:
            return
        with suppress(TooCostly):
            solution = _Solution(conditions, start, Meter(budget, _LONGEST_BITS))
            solution.pin(pinned)
            for step in budget.in_time(reversed(plan)):
                solution.apply(step)
            if solution.may_hold():
                is_worth_long_work = False
                yield solution.exact()


def _attempts(
    conditions: "_Conditions", start: Floats, budget: Budget
) -> Iterator[tuple[Ints, list[Step]]]:
    """The conditions to meet by elimination, and a plan for the others. Long eliminations wait."""
    budget.check()
    slacks, margins = conditions.slacks(start)
    worst = max((margins - slacks).max(initial=0), _ULP)
    move_prices = np.append(np.ones(len(start) - 1), _SCALE_PRICE)
    planner = Planner(conditions.matrix, conditions.twins, move_prices)
    counts_tried = set()
    with_elimination: list[tuple[Ints, list[Step]]] = []
    for factor in _SLACK_TO_SPARE:
        has_slack = slacks > factor * worst
        if (count := np.count_nonzero(has_slack)) in counts_tried:
            continue
        counts_tried.add(count)
        plan = planner.plan(has_slack, budget)
        is_stuck = slacks <= _NOISE * worst
        for step in plan:
            is_stuck[step.conditions] = False
        stuck = np.flatnonzero(is_stuck)
        if np.all(slacks[stuck] >= -margins[stuck]):
            yield stuck[:0], plan
        if 0 < len(stuck) <= _FEW:
            yield stuck, plan
        elif len(stuck) and not with_elimination:
            with_elimination.append((stuck, plan))
    yield from with_elimination


class _Conditions:
    """One for each end of each item: sign·(item − end·scale) ≥ 0."""

    def __init__(self, system: System) -> None:
        below, above = (np.flatnonzero(np.isfinite(end)) for end in (system.lower, system.upper))
        self.system = system
        self.items = np.concatenate([below, above])
        self.signs = np.repeat([1, -1], [len(below), len(above)])
        ends = np.concatenate([system.lower[below], system.upper[above]])
        identity = sparse.eye_array(len(system.units), format="csr")
        terms = sparse.vstack([identity, system.matrix], format="csr")[self.items]
        self.matrix = sparse.hstack([terms, sparse.csr_array(-ends[:, None])], format="csr")
        self.matrix.data *= np.repeat(self.signs, np.diff(self.matrix.indptr))
        self._rounding = _ULP * (4 + np.sqrt(np.diff(self.matrix.indptr)))

        halves = np.flatnonzero((system.lower == system.upper)[self.items]).reshape(2, -1)
        self.twins = np.full(len(self.items), NO_TWIN)
        self.twins[halves] = halves[::-1]

    def slacks(self, unknowns: Floats, chosen: Ints | None = None) -> tuple[Floats, Floats]:
        """The slacks in floats, and the margins within which their signs are in doubt."""
        if chosen is None:
            return self.matrix @ unknowns, self._rounding * (abs(self.matrix) @ abs(unknowns))
        owners, columns, values = entries_in(self.matrix, chosen)
        products = values * unknowns[columns]
        slacks, sizes = (np.bincount(owners, x, len(chosen)) for x in (products, abs(products)))
        return slacks.astype(float), self._rounding[chosen] * sizes


class _Solution:
    """The unknowns and then the scale. Each is its float, unless it has an exact value."""

    def __init__(self, conditions: _Conditions, start: Floats, meter: Meter) -> None:
        system = conditions.system
        self._conditions, self._meter = conditions, meter
        self._floats, self._units = start.copy(), np.append(system.units, 1.0)
        self._scale = count = len(system.units)
        self._exact: Sparse = {}
        for side, ends in enumerate([system.lower, system.upper]):
            is_on_it = (start[:count] == ends[:count]) & (start[:count] != 0)
            for j in meter.budget.in_time(np.flatnonzero(is_on_it).tolist()):
                self._exact[j] = self._end(j, side)

    def pin(self, chosen: Ints) -> None:
        """Make these slacks exactly 0, by elimination. The scale stays."""
        rows, lack = {}, {}
        for item, condition in dict(
            zip(self._conditions.items[chosen].tolist(), chosen, strict=True)
        ).items():
            rows[item], slack = self._exactly(condition)
            lack[item] = -slack
            rows[item].pop(self._scale, None)
        for j, change in Elimination(rows, self._meter, stable=True).solve(lack).items():
            self._move_exactly(j, change)

    def apply(self, step: Step) -> None:
        is_equation = self._conditions.twins[step.conditions] != NO_TWIN
        slacks, margins = self._conditions.slacks(self._floats, step.conditions)
        in_doubt = slacks < margins
        chosen = in_doubt & ~is_equation
        self._move(step.unknowns[chosen], ((2 * margins - slacks) / step.rates)[chosen])
        chosen = in_doubt & is_equation
        for condition, j in zip(
            step.conditions[chosen], step.unknowns[chosen].tolist(), strict=True
        ):
            terms, slack = self._exactly(condition)
            if slack < 0:
                self._move_exactly(j, -slack / terms[j])

    def may_hold(self) -> bool:
        slacks, margins = self._conditions.slacks(self._floats)
        return bool(np.all(slacks >= -margins) and self._floats[self._scale] > 0)

    def exact(self) -> Vector:
        above, below = to_fraction(self._value(self._scale)).as_integer_ratio()
        places = np.flatnonzero(self._floats[: self._scale])
        values = (self._floats * self._units)[places]
        vector = {}
        for j, value in self._meter.budget.in_time(
            zip(places.tolist(), values.tolist(), strict=True)
        ):
            p, q = (to_fraction(self._exact[j]) if j in self._exact else value).as_integer_ratio()
            vector[j] = Fraction(p * below, q * above)
        return vector

    def _move(self, unknowns: Ints, changes: Floats) -> None:
        """An unknown that is named several times makes the largest of its changes."""
        by_size = np.argsort(-abs(changes), kind="stable")
        moved, largest = np.unique(unknowns[by_size], return_index=True)
        self._floats[moved] += changes[by_size[largest]]
        for j in self._exact.keys() & moved.tolist():
            del self._exact[j]

    def _move_exactly(self, j: int, change: fmpq) -> None:
        self._exact[j] = value = self._value(j) + change
        if abs(value) > _LARGEST:
            raise TooCostly
        self._floats[j] = float(to_fraction(value)) / self._units[j]

    def _exactly(self, condition: int) -> tuple[Sparse, fmpq]:
        """The terms of a condition, and its slack."""
        item, sign = int(self._conditions.items[condition]), int(self._conditions.signs[condition])
        terms = {j: sign * to_flint(a) for j, a in self._conditions.system.terms(item).items() if a}
        terms[self._scale] = -sign * self._end(item, 0 if sign > 0 else 1)
        in_time = self._meter.budget.in_time
        slack = sum((a * self._value(j) for j, a in in_time(terms.items())), ZERO)
        self._meter.charge(len(terms), slack)
        return terms, slack

    def _value(self, j: int) -> fmpq:
        if j in self._exact:
            return self._exact[j]
        return fmpq(*(self._floats.item(j) * self._units.item(j)).as_integer_ratio())

    def _end(self, item: int, side: int) -> fmpq:
        return to_flint(self._conditions.system.ends(item)[side] or Fraction(0))
