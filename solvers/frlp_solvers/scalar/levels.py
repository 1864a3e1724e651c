"""A lemma whose objective is its multiplier, and the search for that scalar's best value.

A quotient N/D becomes such a lemma, with a new scalar r and the constraint N ≥ r·D. The secant
method on its margin is then Dinkelbach's iteration, with D read off the last two LPs.
"""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from typing import Generic

from frlp_models.approximations.scalar import FixedScalar, QuotientReaches, reaching
from frlp_models.approximations.stations import at_value, declared_range, denominator_name
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, OutOfTime, Undecided
from frlp_models.base.names import symbol_text
from frlp_models.functions.grid import Grid
from frlp_models.statement.bound_text import at_n
from frlp_models.statement.lemma import Constraint, ScalarSpec
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.products import quotient_of
from frlp_models.statement.subject import Subject
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_solvers.scalar.line import Range, Root
from frlp_solvers.scalar.margins import Level, WithMargin, short, with_margin
from frlp_solvers.scalar.probes import Probe, Probes, SomeSearch, grids_to_start_on
from frlp_solvers.scalar.zeros import margin_factors

_ANY_DENOMINATOR = Fraction(1, 10**30)


@dataclass(frozen=True)
class Levels:
    """A *merit* is a value of the scalar times the objective's sign, so more is better."""

    lemma: LinearLemma
    is_quotient: bool

    @staticmethod
    def of(lemma: LinearLemma) -> "Levels":
        if not (quotient := quotient_of(lemma)):
            return Levels(lemma, is_quotient=False)
        level = nodes.Scalar(trees.fresh_name("objective", lemma.symbols))
        positive = Constraint(denominator_name(lemma), quotient.divisor, ">=", Fraction(0))
        with_level = replace(
            lemma,
            scalars=(*lemma.scalars, ScalarSpec(level.name)),
            constraints=(*lemma.constraints, reaching(lemma, quotient, level), positive),
            objective=level,
        )
        return Levels(with_level, is_quotient=True)

    @property
    def name(self) -> str:
        return self.lemma.objective_name

    @property
    def merits(self) -> Range:
        lo, hi = declared_range(self.lemma, self.name)
        return Range(lo, hi) if self.lemma.sign > 0 else Range(-hi, -lo)

    @cached_property
    def factors(self) -> dict[str, Tree]:
        """Of the margin, in each constraint that holds the scalar."""
        places = self.merits.places()
        return margin_factors(self.lemma, self.name, [self.value(x) for x in places[-2:]])

    def value(self, merit: float) -> Fraction:
        return self.lemma.sign * self.merits.exact(merit)

    def new_root(self) -> Root:
        """A quotient's margin is zero where N and D both are, which meets no level."""
        return Root(self.merits, zero_is_met=not self.is_quotient)

    def tangent(self, value: Fraction, root: Root) -> WithMargin:
        """With α fixed at the value, it is the lemma itself."""
        cap = self.value(root.cap(float(self.lemma.sign * value)))
        level = Level(self.name, value, short(root.rate, 6), cap)
        return with_margin(at_value(self.lemma, self.name, value), self.factors, level)

    def fixed_in(self, subject: Subject, value: Fraction, to_solve: bool = False) -> Subject | None:
        """Its restriction to this level. None at an end of the range where a divisor is zero."""
        reaches = QuotientReaches(value) if to_solve else QuotientReaches(value, _ANY_DENOMINATOR)
        fixed = subject.restricted(reaches if self.is_quotient else FixedScalar(self.name, value))
        try:
            fixed.statement.check()
        except InputError:
            return None
        return fixed

    def no_root(self, root: Root, place: str) -> Undecided:
        if root.is_unbounded:
            cause = f"no constraint or bound holds back {symbol_text(self.name)}"
            if self.is_quotient:
                cause = "nothing holds its numerator back, or keeps its denominator from 0"
            return Undecided(f"the objective seems unbounded: {cause}")
        cause = f"no value of {symbol_text(self.name)} lets the constraints be met"
        if self.is_quotient:
            cause = "the objective's denominator cannot be positive"
        return Undecided(f"the model seems infeasible{place}: {cause}; check the signs")


class LevelFinder(Generic[SomeSearch]):
    """The best level on one grid after another, by the LPs of one kind of search."""

    def __init__(
        self,
        levels: Levels,
        search_for: Callable[[LinearLemma], SomeSearch],
        probes: Probes[SomeSearch],
    ) -> None:
        self.levels, self.root = levels, levels.new_root()
        self._search_for, self._probes = search_for, probes
        self._has_start = levels.is_quotient  # whose margin only falls, so any start will do

    def probe(self, value: Fraction, grid: Grid, budget: Budget) -> Probe[SomeSearch]:
        tangent = self.levels.tangent(value, self.root).lemma
        return self._probes.solved(self._search_for(tangent), tangent, grid, budget)

    def step(self, probe: Probe[SomeSearch], value: Fraction) -> float:
        """By how much the probe at this value beats it."""
        return self.levels.lemma.sign * (probe.scalar(self.levels.name) - float(value))

    def settled(
        self, grid: Grid, tolerance: float, budget: Budget
    ) -> tuple[Fraction, Probe[SomeSearch]]:
        """A value next to the root, with its probe. Raises Undecided if there is no root."""
        before = copy(self.root), self._has_start  # an earlier grid may still be proved
        if not self._has_start:
            self._start(grid, budget)
        root, probes, telling = self.root, dict[float, Probe[SomeSearch]](), list[float]()

        def step_at(merit: float) -> float:
            value = self.levels.value(merit)
            probes[merit] = self.probe(value, grid, budget)
            if root.tells_the_slope(merit, step := self.step(probes[merit], value)):
                telling.append(merit)
            return step

        if not root.find(step_at, tolerance):
            failure = self.levels.no_root(root, at_n(self.levels.lemma, grid.cells))
            self.root, self._has_start = before
            raise failure
        # Where the margin is flat, the LP's weights say nothing about the lemma.
        usable = telling if telling and root.value < root.within.hi else probes.keys()
        nearest = min(usable, key=lambda merit: abs(merit - root.value))
        return self.levels.value(nearest), probes[nearest]

    def _start(self, grid: Grid, budget: Budget) -> None:
        def step_on(trial: Grid, merit: float) -> float:
            value = self.levels.value(merit)
            return self.step(self.probe(value, trial, budget), value)

        for trial in grids_to_start_on(self.levels.lemma, grid):
            try:
                self.root.start_at_best_place(partial(step_on, trial))
            except Undecided as error:
                if trial is grid or isinstance(error, OutOfTime):
                    raise
            else:
                break
        self._has_start = True
