"""The side that functions prove, for a lemma with a multiplier or a quotient."""

from dataclasses import replace
from fractions import Fraction

from frlp_certify.core.certificate import Certificate
from frlp_certify.core.failure import Cause, Failure
from frlp_certify.verification import Bound, check_primal
from frlp_models.approximations.kinds import checked_restriction
from frlp_models.base.budget import Budget
from frlp_models.base.errors import OutOfTime, Undecided
from frlp_models.functions.grid import Grid
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.products import has_levels, multiplier_of, quotient_of
from frlp_models.statement.subject import Subject
from frlp_solvers.functions.exact_optimum import exact_claim
from frlp_solvers.functions.grid_search import Given, of_our_functions
from frlp_solvers.functions.search import FunctionSearch
from frlp_solvers.lp.row_generation import Optimum
from frlp_solvers.scalar.cones import with_small_denominator
from frlp_solvers.scalar.free import PeakFinder
from frlp_solvers.scalar.levels import LevelFinder, Levels
from frlp_solvers.scalar.margins import WithMargin
from frlp_solvers.scalar.probes import Probe, Probes, proposed, tolerance_on
from frlp_solvers.units.scaled import Units

_FINEST = 1e-9
_PEAK_TOLERANCE = 10  # times that of a root, as each digit of a peak costs more solves
_BESIDE = 1e-5  # of the level's size: so far apart, two margins show their rate
_STEPS_BACK = 4
_CUSHION = 1.25  # times what making a solution exact has cost
_FIRST_ROOM, _MORE_ROOM = 10, 4  # times the tolerance; times the last room


def search_for(
    subject: Subject, given: Given, ratio: Fraction | None = None
) -> "FunctionSearch | LevelSearch | FreeScalarSearch":
    if has_levels(subject.statement):
        return LevelSearch(subject, given, ratio)
    if name := multiplier_of(subject.statement):
        return FreeScalarSearch(subject, name, given, ratio)
    return FunctionSearch(subject, given, ratio)


class _ByAnotherSearch:
    """What it tells of itself is what its latest search of a linear lemma does."""

    needs_even_grid = False

    def __init__(self, subject: Subject, given: Given, ratio: Fraction | None) -> None:
        self._subject, self._given, self._ratio = subject, given, ratio
        self._typical = checked_restriction(subject.statement)
        first = FunctionSearch(Subject(subject.name, self._typical), given)
        self._latest: FunctionSearch | _ByAnotherSearch = first
        self.natural_knots: Grid = self._latest.natural_knots
        self.notes: tuple[str, ...] = ()

    @property
    def units(self) -> Units:
        return self._latest.units

    @property
    def touches_zero(self) -> bool:
        return self._latest.touches_zero


class LevelSearch(_ByAnotherSearch):
    """The objective is the multiplier, or a quotient. Its LPs are those of `Levels.tangent`."""

    def __init__(self, subject: Subject, given: Given, ratio: Fraction | None = None) -> None:
        super().__init__(subject, given, ratio)
        levels = Levels.of(subject.statement)
        self._levels = levels if given else with_small_denominator(levels)
        self._finder = LevelFinder[FunctionSearch](
            self._levels, self._linear_search, Probes(proposed)
        )
        self._found: dict[Grid, tuple[Fraction, Probe[FunctionSearch]]] = {}

    def proposal(self, grid: Grid, budget: Budget, coarse: Optimum | None = None) -> Optimum:
        value, probe = self._finder.settled(grid, self._tolerance(grid), budget)
        self._found, self._latest = {grid: (value, probe)}, probe.search
        self.natural_knots = probe.search.natural_knots
        return probe.optimum

    def sampled_optimum(self, grid: Grid, budget: Budget) -> Optimum:
        self._latest, optimum = self._sampling_finder().settled(grid, _FINEST, budget)[1]
        return optimum

    def tangent_at_optimum(self, grid: Grid, budget: Budget) -> WithMargin:
        """With the margin's true rate, and with the scalar's own bounds."""
        finder, levels = self._sampling_finder(), self._levels
        finder.settled(grid, _FINEST, budget)
        root = finder.root
        # On the other side of the root the margin may be flat.
        beside = (-1 if levels.is_quotient else 1) * _BESIDE * root.within.scale(root.value)
        near, far = (levels.value(root.value + k * beside) for k in (1, 2))
        steps = [finder.step(finder.probe(value, grid, budget), value) for value in (near, far)]
        if near != far and (factor := (steps[0] - steps[1]) / beside) > 0:
            root.rate *= factor
        tangent = levels.tangent(near, root)
        return tangent._replace(lemma=replace(tangent.lemma, scalars=levels.lemma.scalars))

    def _sampling_finder(self) -> LevelFinder[FunctionSearch]:
        return LevelFinder(self._levels, self._linear_search, Probes(_sampled))

    def proof(
        self, grid: Grid, optimum: Optimum, budget: Budget, is_provisional: bool = False
    ) -> Bound | Failure:
        value, probe = self._found[grid]
        side, units = self._just_short(value, probe, grid, budget), probe.search.units
        ratio = None if self._ratio is None else self._ratio / units.objective
        claim = exact_claim(self._levels.lemma, units, optimum, side, ratio)
        if claim is not None and (claim == ratio or not is_provisional):
            try:
                side = self._attaining(claim * units.objective, grid, budget) or side
            except OutOfTime:  # a bound that is already proved stands
                if isinstance(side, Failure):
                    raise
        return side if isinstance(side, Bound) else of_our_functions(self._levels.lemma, side)

    def _just_short(
        self, value: Fraction, probe: Probe[FunctionSearch], grid: Grid, budget: Budget
    ) -> Bound | Failure:
        """Exact functions lose a little of the tangent's objective, so it starts further back.

        The first probe may lie anywhere near the root, and mostly serves to measure that loss.
        """
        sign, finder, root = self._levels.lemma.sign, self._finder, self._finder.root
        back = self._tolerance(grid) * root.within.scale(root.value)
        for _ in range(_STEPS_BACK):
            if isinstance(found := probe.search.candidate(grid, probe.optimum, budget), Failure):
                return found
            assert found.primal_bound is not None
            surplus = sign * (found.primal_bound - value)
            is_near = root.value - float(sign * value) <= 2 * back
            if surplus >= 0 and is_near and (fixed := self._levels.fixed_in(self._subject, value)):
                return check_primal(at_level(fixed, self._levels.name, value, found), budget)
            loss = finder.step(probe, value) - float(surplus)
            back = _CUSHION * max(loss, back)
            value = self._levels.value(root.value - back)
            probe = finder.probe(value, grid, budget)
            if root.is_flat(float(value), finder.step(probe, value)):
                break
        return self._without_a_margin(grid, budget)

    def _without_a_margin(self, grid: Grid, budget: Budget) -> Bound | Failure:
        """A slack that touches zero has none, so the lemma is solved as it is at a fixed level.

        That LP has stricter rows than the tangent's, and its level must leave room for them.
        """
        root = self._finder.root
        room = _FIRST_ROOM * self._tolerance(grid) * root.within.scale(root.value)
        while True:
            value = self._levels.value(root.value - room)
            if not (fixed := self._levels.fixed_in(self._subject, value, to_solve=True)):
                return Failure(Cause.NOT_FOUND, f"a divisor is zero at {value}")
            search = FunctionSearch(fixed, self._given)
            try:
                found = search.candidate(grid, search.proposal(grid, budget), budget)
            except OutOfTime:
                raise
            except Undecided as error:
                found = Failure(Cause.NOT_FOUND, str(error))
            if isinstance(found, Certificate):
                return check_primal(replace(found, primal_bound=value), budget)
            room *= _MORE_ROOM
            if room > root.within.scale(root.value) / grid.cells:
                return found

    def _attaining(self, value: Fraction, grid: Grid, budget: Budget) -> Bound | None:
        fixed = self._levels.fixed_in(self._subject, value, to_solve=True)
        return FunctionSearch(fixed, self._given).attaining(value, grid, budget) if fixed else None

    def _linear_search(self, tangent: LinearLemma) -> FunctionSearch:
        return FunctionSearch(Subject(self._subject.name, tangent), self._given)

    def _tolerance(self, grid: Grid) -> float:
        return tolerance_on(self._typical, grid)


class FreeScalarSearch(_ByAnotherSearch):
    """The multiplier is not the objective. With its best value fixed, the search is as ever."""

    def __init__(self, subject: Subject, name: str, given: Given, ratio: Fraction | None) -> None:
        super().__init__(subject, given, ratio)
        self._name = name
        self._finder = self._peak_finder(Probes(proposed))
        self._searches: dict[Grid, FunctionSearch | LevelSearch] = {}

    def proposal(self, grid: Grid, budget: Budget, coarse: Optimum | None = None) -> Optimum:
        tolerance = _PEAK_TOLERANCE * tolerance_on(self._typical, grid)
        search, optimum = self._finder.settled(grid, tolerance, budget)[1]
        self._searches, self._latest = {grid: search}, search
        self.natural_knots = search.natural_knots
        return optimum

    def sampled_optimum(self, grid: Grid, budget: Budget) -> Optimum:
        finder = self._peak_finder(Probes(_sampled))
        self._latest, optimum = finder.settled(grid, _PEAK_TOLERANCE * _FINEST, budget)[1]
        return optimum

    def proof(
        self, grid: Grid, optimum: Optimum, budget: Budget, is_provisional: bool = False
    ) -> Bound | Failure:
        search = self._searches[grid]
        side = search.proof(grid, optimum, budget, is_provisional)
        self.notes = search.notes
        return side

    def _peak_finder(
        self, probes: "Probes[FunctionSearch | LevelSearch]"
    ) -> "PeakFinder[FunctionSearch | LevelSearch]":
        def fixed_search(fixed: Subject) -> FunctionSearch | LevelSearch:
            kind = LevelSearch if quotient_of(fixed.statement) else FunctionSearch
            return kind(fixed, self._given, self._ratio)

        def merit(probe: Probe[FunctionSearch | LevelSearch]) -> float:
            unit = float(probe.search.units.objective)
            return self._subject.statement.sign * probe.optimum.objective * unit

        return PeakFinder(self._subject, self._name, fixed_search, probes, merit)


def _sampled(
    search: FunctionSearch | LevelSearch, grid: Grid, budget: Budget, coarse: Optimum | None
) -> Optimum:
    return search.sampled_optimum(grid, budget)


def at_level(fixed: Subject, name: str, value: Fraction, found: Certificate) -> Certificate:
    """From a certificate of the tangent at this value, whose claim is at least as good."""
    scalars = {**found.scalars, name: value}
    return replace(
        found,
        statement=fixed.stated,
        restricted_by=fixed.steps,
        primal_bound=value,
        scalars={scalar.name: scalars[scalar.name] for scalar in fixed.statement.scalars},
    )
