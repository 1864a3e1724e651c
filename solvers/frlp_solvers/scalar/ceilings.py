"""The side that weights prove, for a lemma with a multiplier or a quotient."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from frlp_certify.ceiling.chain import Sums
from frlp_certify.ceiling.check import BadWeights
from frlp_certify.ceiling.stations import Stop
from frlp_certify.verification import Bound, dual_by_stops
from frlp_models.approximations.kinds import checked_restriction
from frlp_models.approximations.stations import Station, against_claim
from frlp_models.base.budget import Budget
from frlp_models.base.exact import round_down, round_up
from frlp_models.base.names import symbol_text
from frlp_models.functions.grid import Grid
from frlp_models.statement.bound_text import PLACES, leading_zeros
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.products import has_levels, multiplier_of, quotient_of
from frlp_models.statement.subject import Subject
from frlp_solvers.ceiling.search import CeilingSearch, NoCeiling, for_want_of_bounds
from frlp_solvers.knots.allowances import Allowance
from frlp_solvers.lp.row_generation import Optimum
from frlp_solvers.scalar.cones import as_cone
from frlp_solvers.scalar.cover import NotCovered, cover
from frlp_solvers.scalar.free import PeakFinder
from frlp_solvers.scalar.levels import LevelFinder, Levels
from frlp_solvers.scalar.line import Range
from frlp_solvers.scalar.margins import Level, evenly, names_holding, short, with_margin
from frlp_solvers.scalar.probes import Probe, Probes, proposed, tolerance_on
from frlp_solvers.scalar.stops import only_the_goal, stop_weights
from frlp_solvers.units.scaled import Units

_CLAIMS = 6  # that are tried on one grid
_MORE_ROOM = 8
_FEWER_CELLS = 8
_PEAK_TOLERANCE, _PEAK_ROOM = 10, 40  # times the tolerance of a root
_LEAST_SIZE = 1e-3  # of an objective, for the room that its claim leaves
_ONE = Fraction(1)


def ceiling_search_for(
    subject: Subject, budget: Budget
) -> "CeilingSearch | LevelCeiling | FreeScalarCeiling":
    if has_levels(subject.statement):
        return LevelCeiling(subject, budget)
    if name := multiplier_of(subject.statement):
        return FreeScalarCeiling(subject, name, budget)
    return CeilingSearch(subject, budget)


def for_many_lps(allowance: Allowance) -> Allowance:
    """A free multiplier needs dozens of LPs on each grid, so its grids are coarser."""
    *cells, growth = allowance
    first, least, most, for_a_ratio = (int(max(min(n, 6), n // _FEWER_CELLS)) for n in cells)
    return Allowance(first, least, most, for_a_ratio, growth)


class _ByStops:
    """It tries a claim just past the LP's optimum, and then claims that leave more room."""

    def __init__(self, subject: Subject, scalar: str | None, budget: Budget) -> None:
        self._subject, self._scalar, self._budget = subject, scalar, budget
        self._lemma = subject.statement
        self._typical = checked_restriction(self._lemma)
        first = CeilingSearch(Subject(subject.name, self._typical), budget)
        self.natural_knots: Grid = first.natural_knots
        self.units: Units = first.units
        self._probes: Probes[CeilingSearch] = Probes(proposed)

    def proof(
        self, grid: Grid, optimum: Optimum, budget: Budget, is_provisional: bool = False
    ) -> Bound:
        room = self._first_room(grid)
        for _ in range(_CLAIMS):
            claim = self._claim(room)
            sums = Sums(self._lemma, claim, self._scalar, budget)
            try:
                stops = sorted(self._stops(sums, claim, grid, budget), key=lambda stop: stop.at)
                return dual_by_stops(self._subject, self._scalar, stops, claim, budget)
            except BadWeights as failure:
                raise for_want_of_bounds(self._lemma, f"after rounding, {failure}") from None
            except NotCovered as failure:
                if failure.at is None:
                    break
                self._look_again(failure.at, grid, budget)
            room *= _MORE_ROOM
        every = f" for every {symbol_text(self._scalar)}" if self._scalar else ""
        raise for_want_of_bounds(self._lemma, f"no weights were found{every}")

    def _first_room(self, grid: Grid) -> float:
        raise NotImplementedError

    def _claim(self, room: float) -> Fraction:
        raise NotImplementedError

    def _stops(self, sums: Sums, claim: Fraction, grid: Grid, budget: Budget) -> list[Stop]:
        """In any order, but for two at one station. Raises NotCovered if none are found."""
        raise NotImplementedError

    def _look_again(self, value: Fraction, grid: Grid, budget: Budget) -> None:
        """The claim was left open at this value, where there may be a better solution."""
        raise NotImplementedError

    def _linear_search(self, linear: LinearLemma) -> CeilingSearch:
        """Left to itself, each would place knots by the size that its formulas have there."""
        return CeilingSearch(Subject(self._subject.name, linear), self._budget, self.natural_knots)

    def _solved_stop(
        self,
        sums: Sums,
        at: Station,
        names: frozenset[str],
        rate: float,
        grid: Grid,
        budget: Budget,
    ) -> Stop:
        """With the least margin in the named constraints, among which the goal may be."""
        assert self._scalar is not None
        linear = sums.linear_at(at)
        goal = linear.goal(Fraction(0))
        if goal.name in names:
            linear = replace(linear, constraints=(*linear.constraints, goal))
        level = Level(self._scalar, _ONE, short(rate, 6), _ONE + linear.sign)
        loose = with_margin(linear, evenly(names), level)
        search = self._linear_search(loose.lemma)
        optimum = self._probes.solved(search, loose.lemma, grid, budget).optimum
        return Stop(
            at, stop_weights(search.weights(grid, optimum, budget), loose, names, goal.name)
        )

    def _past(self, merit: float) -> Fraction:
        """A short claim that is no better for us than this merit."""
        exact = Fraction(merit)
        return self._lemma.sign * round_up(exact, PLACES + leading_zeros(exact or _ONE))


class LevelCeiling(_ByStops):
    """The objective is the multiplier, or a quotient."""

    def __init__(self, subject: Subject, budget: Budget) -> None:
        self._levels = levels = as_cone(Levels.of(subject.statement))
        super().__init__(subject, None if levels.is_quotient else levels.name, budget)
        self._finder = LevelFinder(levels, self._linear_search, self._probes)
        self._names = names_holding(levels.lemma.constraints, levels.name)

    def proposal(self, grid: Grid, budget: Budget, coarse: Optimum | None = None) -> Optimum:
        probe = self._finder.settled(grid, tolerance_on(self._typical, grid) / 4, budget)[1]
        self.units = probe.search.units
        return probe.optimum

    def _first_room(self, grid: Grid) -> float:
        return tolerance_on(self._typical, grid)

    def _claim(self, room: float) -> Fraction:
        root, sign = self._finder.root, self._lemma.sign
        claim = self._past(root.value + room * root.within.scale(root.value))
        best = _short_ends(root.within)[1]
        return sign * Fraction(min(sign * claim, best))

    def _stops(self, sums: Sums, claim: Fraction, grid: Grid, budget: Budget) -> list[Stop]:
        sign, root = self._lemma.sign, self._finder.root
        worst, best = (sign * end for end in _short_ends(root.within))
        beyond = []
        if claim != best:
            beyond = [first := self._first_stop(claim, grid, budget)]
            if not sums.holds_at(first):
                raise NotCovered(claim)
            if self._levels.is_quotient:
                return [first._replace(at=Fraction(0))]
            beyond += cover(
                sums,
                first,
                best,
                lambda at: self._solved_stop(sums, at, self._names, root.rate, grid, budget),
            )
        goal = only_the_goal(beyond[0].weights.knots if beyond else Grid.even(2).knots)
        return [Stop(worst, goal), Stop(claim, goal), *beyond][::sign]

    def _first_stop(self, claim: Fraction, grid: Grid, budget: Budget) -> Stop:
        loose = self._levels.tangent(claim, self._finder.root)
        search, optimum = self._finder.probe(claim, grid, budget)
        goal = min(self._names) if self._levels.is_quotient else None
        weights = search.weights(grid, optimum, budget)
        return Stop(claim, stop_weights(weights, loose, self._names, goal))

    def _look_again(self, value: Fraction, grid: Grid, budget: Budget) -> None:
        root, merit = self._finder.root, float(self._lemma.sign * value)
        if root.is_met(merit, self._finder.step(self._finder.probe(value, grid, budget), value)):
            root.value = merit
            self.proposal(grid, budget)


class FreeScalarCeiling(_ByStops):
    """The multiplier is not the objective. The stops spread from its best value to both ends."""

    def __init__(self, subject: Subject, name: str, budget: Budget) -> None:
        super().__init__(subject, name, budget)
        self._name = name
        self._finder = PeakFinder[CeilingSearch | LevelCeiling](
            subject, name, self._fixed_search, Probes(proposed), _merit
        )
        self._best, self._merit = Fraction(0), 0.0

    def proposal(self, grid: Grid, budget: Budget, coarse: Optimum | None = None) -> Optimum:
        tolerance = _PEAK_TOLERANCE * tolerance_on(self._typical, grid)
        self._best, probe = self._finder.settled(grid, tolerance, budget)
        self._merit, self.units = _merit(probe), probe.search.units
        return probe.optimum

    def _first_room(self, grid: Grid) -> float:
        return _PEAK_ROOM * tolerance_on(self._typical, grid)

    def _claim(self, room: float) -> Fraction:
        return self._past(self._merit + room * max(abs(self._merit), _LEAST_SIZE))

    def _stops(self, sums: Sums, claim: Fraction, grid: Grid, budget: Budget) -> list[Stop]:
        against = against_claim(self._lemma, claim)
        names = names_holding(against.constraints, self._name) | {against.goal(claim).name}

        def solved(at: Station) -> Stop:
            return self._solved_stop(sums, at, names, 1, grid, budget)

        if not sums.holds_at(first := solved(self._best)):
            raise NotCovered(self._best)
        ends = _short_ends(self._finder.within)
        return [first, *(stop for end in ends for stop in cover(sums, first, end, solved))]

    def _look_again(self, value: Fraction, grid: Grid, budget: Budget) -> None:
        before = self._best, self._merit
        self._finder.start_from(value)
        with suppress(NoCeiling):
            self.proposal(grid, budget)
        if self._merit < before[1]:
            self._best, self._merit = before
        self._finder.start_from(self._best)

    def _fixed_search(self, fixed: Subject) -> "CeilingSearch | LevelCeiling":
        """Only its LP is wanted, so it need not know where its lemma came from."""
        kind = LevelCeiling if quotient_of(fixed.statement) else CeilingSearch
        return kind(Subject(fixed.name, fixed.statement), self._budget)


def _merit(probe: "Probe[CeilingSearch | LevelCeiling]") -> float:
    """A ceiling's LP always maximises."""
    return probe.optimum.objective * float(probe.search.units.objective)


def _short_ends(within: Range) -> tuple[Station, Station]:
    """An end that stands for an irrational is long, and is rounded further outward."""
    lo, hi = within.lo, within.hi
    if isinstance(lo, Fraction) and lo.denominator > 10**30:
        lo = round_down(lo, PLACES + leading_zeros(lo))
    if isinstance(hi, Fraction) and hi.denominator > 10**30:
        hi = round_up(hi, PLACES + leading_zeros(hi))
    return lo, hi
