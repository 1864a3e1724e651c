"""The best value of the objective, when every other unknown is fixed.

The objective is a scalar in which each slack is linear. So each place allows it a value: the
slack there, over what a unit of gain costs there. The least of these is the *level*.
"""

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from frlp_certify.core.failure import Failure
from frlp_models.base.errors import Undecided
from frlp_models.base.exact import round_down
from frlp_models.statement.bound_text import leading_zeros
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax.trees import depends_on
from frlp_solvers.functions.best_claim import objective_range
from frlp_solvers.functions.rounding import CLAIM_PLACES
from frlp_solvers.lp.highs import Floats
from frlp_solvers.sampled.circuit import Circuit
from frlp_solvers.sampled.estimates import Estimate, Places, chained
from frlp_solvers.sampled.evaluator import Evaluator
from frlp_solvers.sampled.regions import Region
from frlp_solvers.sampled.scan import QUICK, THOROUGH, Effort, Scan
from frlp_solvers.sampled.tables import Table

LEAST_MARGIN = 2e-7  # of a level's size. A smaller one would cost the checkers more boxes
# Times the margin, in turn. A failed proof has found a dip that the scan missed, or wants room.
MARGIN_FACTORS = 1, 4, 50
_DOUBT = 4  # times the error of a slack. Beside a face that it cannot reach, it may go on falling
_PART_OF_SPREAD = 0.2


class Suspects:
    """The places at which a proof has failed."""

    def __init__(self) -> None:
        self._places: dict[str, list[dict[str, float]]] = defaultdict(list)

    def add(self, failure: Failure) -> None:
        for check in failure.checks:
            if check.verdict != "proved" and check.is_constraint and check.at:
                self._places[check.name].append({p: float(x) for p, x in check.at.items()})

    def of(self, constraint: Constraint, region: Region) -> list[Floats]:
        return [region.shares_of(place) for place in self._places[constraint.name]]


class Level(NamedTuple):
    value: Fraction  # an estimate, unless it is the objective's declared bound
    doubt: float
    size: float  # its own, or if it is near zero, that of the slacks. It is 0 at the bound
    sign: int

    def claim(self, margin: float) -> Fraction:
        """Short of it by the margin, which is a part of its size."""
        if not self.size:
            return self.value
        merit = self.sign * self.value - Fraction(self.doubt + margin * self.size)
        return self.sign * round_down(merit, CLAIM_PLACES + leading_zeros(Fraction(self.size)))


class _Gain(NamedTuple):
    """For the objective, after which a constraint has no slack at its worst place."""

    amount: float = np.inf
    doubt: float = 0
    spread: float = 0  # how much more its other places would allow


class Objective:
    """The evaluator has a table for every other unknown."""

    def __init__(self, statement: LinearLemma, evaluator: Evaluator) -> None:
        self._statement, self._evaluator = statement, evaluator
        self._name, self._sign = statement.objective_name, statement.sign
        holding = [c for c in statement.constraints if depends_on(c.slack, {self._name})]
        self._with_points = [c for c in holding if c.points]
        self._plain = Circuit([c.slack for c in holding if not c.points], self._at(0))

    def best_level(self, suspects: Suspects) -> Level:
        """Only the places count at which a better objective takes slack away."""
        _, limit = objective_range(self._statement)[:: self._sign]
        rough = self._least_gain(0.0, QUICK, suspects).amount
        # The errors of the slacks are known only at about the right level.
        start = self._sign * rough if np.isfinite(rough) else 0.0
        gain = self._least_gain(start, THOROUGH, suspects)
        merit = self._sign * start + (gain.amount if gain.amount > -np.inf else 0)
        if limit is not None and merit - gain.doubt > (self._sign * limit) + LEAST_MARGIN * abs(
            limit
        ):
            return Level(limit, 0, 0, self._sign)
        if merit == np.inf:
            raise Undecided("the objective is unbounded: no constraint or bound holds it back")
        value = Fraction(merit) if limit is None else min(Fraction(merit), self._sign * limit)
        size = max(abs(merit), _PART_OF_SPREAD * gain.spread) or 1
        return Level(self._sign * value, gain.doubt, size, self._sign)

    def slack_and_cost(
        self, constraint: Constraint, level: float, places: Places
    ) -> tuple[Estimate, Estimate]:
        """At this level, and what the slack loses for each unit that the objective gains."""
        step = max(abs(level), 1)
        here, ahead = (
            self._at(value).estimate(constraint.slack, places)
            for value in (level, level + self._sign * step)
        )
        return here, _cost(here, ahead, step)

    def _least_gain(self, level: float, effort: Effort, suspects: Suspects) -> _Gain:
        self._evaluator.budget.check("finding the least slack")
        gains = [self._gain(c, level, effort, suspects) for c in self._with_points]
        return min(self._plain_gain(level), *gains, _Gain())

    def _plain_gain(self, level: float) -> _Gain:
        """Of all the constraints that have no point."""
        step = max(abs(level), 1)
        here, ahead = (
            self._plain.estimate(self._at(value), np.array([value]))
            for value in (level, level + self._sign * step)
        )
        cost = _cost(here, ahead, step)
        with np.errstate(all="ignore"):
            amounts = np.nan_to_num(_allowed(here, cost), nan=np.inf, posinf=np.inf, neginf=-np.inf)
        if not np.isfinite(least := float(amounts.min(initial=np.inf))):
            return _Gain(least)
        worst = amounts.argmin()
        return _Gain(least, _DOUBT * float(here.error[worst] / cost.value[worst]))

    def _gain(
        self, constraint: Constraint, level: float, effort: Effort, suspects: Suspects
    ) -> _Gain:
        def allowed(places: Places) -> Floats:
            return _allowed(*self.slack_and_cost(constraint, level, places))

        scan = Scan(constraint, self._at(level), effort)
        if effort is QUICK:
            found = scan.on_lattice(allowed)
        else:
            found = scan.lowest(allowed, suspects.of(constraint, scan.region))
        if not np.isfinite(found.least):
            return _Gain(found.least)
        slack, cost = self.slack_and_cost(
            constraint, level, scan.region.places(found.shares[:, :1])
        )
        spread = float(np.median(found.values)) - found.least
        return _Gain(found.least, _DOUBT * float(slack.error[0] / cost.value[0]), spread)

    def _at(self, level: float) -> Evaluator:
        tables = {**self._evaluator.tables, self._name: Table((), np.asarray(level), 0)}
        return replace(self._evaluator, tables=tables)


def _cost(here: Estimate, ahead: Estimate, step: float) -> Estimate:
    with np.errstate(all="ignore"):
        return chained((here.value - ahead.value) / step, (here, 1 / step), (ahead, -1 / step))


def _allowed(slack: Estimate, cost: Estimate) -> Floats:
    """What the objective may gain."""
    return np.where(cost.value > _DOUBT * cost.error, slack.at_most / cost.value, np.inf)
