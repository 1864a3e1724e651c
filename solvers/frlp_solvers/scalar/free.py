"""The best value of a multiplier that is not the objective. It need not be the only peak."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Generic

from frlp_models.approximations.kinds import checked_restriction
from frlp_models.approximations.scalar import FixedScalar
from frlp_models.approximations.stations import at_value, declared_range
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, OutOfTime, Undecided
from frlp_models.functions.grid import Grid
from frlp_models.statement.products import quotient_of
from frlp_models.statement.subject import Subject
from frlp_solvers.scalar.line import FARTHEST, NARROWEST, Peak, Range, climbed, highest_among
from frlp_solvers.scalar.margins import Level, evenly, names_holding, with_margin
from frlp_solvers.scalar.probes import Probe, Probes, SomeSearch, grids_to_start_on

_ROUGH = 1e-3  # the tolerance on the grid that only gives a start
_WIDER = 16  # times the last grid's stride: the peak moves with the grid


class PeakFinder(Generic[SomeSearch]):
    """On one grid after another. `merit` is the objective of a probe, times its sign."""

    def __init__(
        self,
        subject: Subject,
        name: str,
        search_for: Callable[[Subject], SomeSearch],
        probes: Probes[SomeSearch],
        merit: Callable[[Probe[SomeSearch]], float],
    ) -> None:
        self._subject, self._name, self._search_for = subject, name, search_for
        self._probes, self._merit = probes, merit
        self.within = Range(*declared_range(subject.statement, name))
        self._peak: Peak | None = None

    def start_from(self, value: Fraction) -> None:
        self._peak = Peak(float(value), -math.inf, _ROUGH * self.within.scale(float(value)))

    def settled(
        self, grid: Grid, tolerance: float, budget: Budget
    ) -> tuple[Fraction, Probe[SomeSearch]]:
        """The best value that was found, with its probe. Raises Undecided if none has one."""
        for trial in [] if self._peak else grids_to_start_on(self._subject.statement, grid):
            try:
                self._peak = self._climb(self._start(trial, budget), trial, _ROUGH, budget)[0]
                break
            except Undecided as error:
                if trial is grid or isinstance(error, OutOfTime):
                    raise
        assert self._peak
        start = self._peak._replace(stride=_WIDER * self._peak.stride)
        self._peak, probe = self._climb(start, grid, tolerance, budget)
        return self.within.exact(self._peak.value), probe

    def _climb(
        self, start: Peak, grid: Grid, tolerance: float, budget: Budget
    ) -> tuple[Peak, Probe[SomeSearch]]:
        found: dict[float, Probe[SomeSearch] | Undecided] = {}

        def score(value: float) -> float:
            if value not in found:
                found[value] = self._probe(value, grid, budget)
            return self._score(found[value])

        def is_done(peak: Peak, drop: float) -> bool:
            is_level = drop <= tolerance * max(abs(peak.score), _ROUGH)
            return is_level or peak.stride <= tolerance * self.within.scale(peak.value)

        peak = climbed(score, start._replace(score=score(start.value)), self.within, is_done)
        if isinstance(best := found[peak.value], Undecided):
            raise best
        if abs(peak.score) > FARTHEST:
            raise Undecided("the objective seems unbounded: no constraint or bound holds it back")
        return peak, best

    def _start(self, grid: Grid, budget: Budget) -> Peak:
        """The best of a few places. If none has a solution, the one that comes nearest."""
        places = self.within.places()
        peak = highest_among(lambda value: self._score(self._probe(value, grid, budget)), places)
        if peak.score > -math.inf:
            return peak

        def margin(value: float) -> float:
            return self._margin(value, grid, budget)

        def is_done(peak: Peak, drop: float) -> bool:
            return peak.score >= 0 or peak.stride < NARROWEST * self.within.scale(peak.value)

        return climbed(margin, highest_among(margin, places), self.within, is_done)

    def _score(self, outcome: Probe[SomeSearch] | Undecided) -> float:
        return -math.inf if isinstance(outcome, Undecided) else self._merit(outcome)

    def _probe(self, value: float, grid: Grid, budget: Budget) -> Probe[SomeSearch] | Undecided:
        try:
            fixed = self._subject.restricted(FixedScalar(self._name, self.within.exact(value)))
            is_quotient = quotient_of(fixed.statement)
            linear = checked_restriction(fixed.statement) if is_quotient else fixed.statement
            return self._probes.solved(self._search_for(fixed), linear, grid, budget)
        except OutOfTime:
            raise
        except Undecided as error:
            return error
        except InputError as error:  # a divisor may be zero at an end
            return Undecided(str(error))

    def _margin(self, value: float, grid: Grid, budget: Budget) -> float:
        lemma, one = self._subject.statement, Fraction(1)
        linear = at_value(replace(lemma, objective=one), self._name, self.within.exact(value))
        names = names_holding(lemma.constraints, self._name)
        loose = with_margin(
            linear, evenly(names), Level(self._name, one, one, one + lemma.sign)
        ).lemma
        search = self._search_for(Subject(self._subject.name, loose))
        return self._merit(self._probes.solved(search, loose, grid, budget)) - lemma.sign
