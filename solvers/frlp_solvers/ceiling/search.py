"""Finding a ceiling: the solver proposes weights, and the certifier proves what they give."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from frlp_certify.ceiling.check import BadWeights
from frlp_certify.ceiling.scope import refuse_unsupported
from frlp_certify.ceiling.weights import Row, Weights
from frlp_certify.verification import Bound, best_dual
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, Undecided
from frlp_models.base.exact import quoted
from frlp_models.base.names import symbol_text
from frlp_models.functions.grid import Grid
from frlp_models.statement.bound_text import at_n, unknowns_word
from frlp_models.statement.lemma import Constraint, Range
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.subject import Subject
from frlp_solvers.ceiling.proposal import Relaxation
from frlp_solvers.ceiling.repair import repaired
from frlp_solvers.functions.tight import float_range
from frlp_solvers.lp.highs import SolverFailure
from frlp_solvers.lp.row_generation import Optimum
from frlp_solvers.units.choice import units_for

_CELLS_TO_COMPARE = 12  # enough to see whether convexity or concavity gives the better ceiling
_FAR = 1e5  # in units


class NoCeiling(Undecided):
    """None could be proved, which says nothing about the lemma. The message is one line."""


class CeilingSearch:
    """For one model, on any number of grids. Each step may raise NoCeiling.

    Its LPs and their optima are in its `units`, and its bounds are in the user's.
    """

    def __init__(self, subject: Subject, budget: Budget, shared: Grid | None = None) -> None:
        """`shared` is the natural knots of another search, whose weights must mix with these."""
        refuse_unsupported(subject.statement)
        _require_signs_on_cube(subject.statement)
        self._subject = subject
        self.units = units_for(subject.statement, {}, budget)
        with _in_floats():
            scaled = _without_far_bounds(self.units.scaled(subject.statement))
            self._relaxation = _relaxation_of(scaled, budget, shared)

    @property
    def natural_knots(self) -> Grid:
        return self._relaxation.required

    def proposal(self, grid: Grid, budget: Budget, coarse: Optimum | None = None) -> Optimum:
        """The optimum of the relaxation, on about this grid. Its duals are the weights."""
        with _in_floats():
            optimum = self._relaxation.optimum(grid, budget, coarse)
        if optimum.status == "optimal":
            return optimum
        statement = self._subject.statement
        place = at_n(statement, grid.cells)
        if optimum.status == "unbounded":
            cause = " once functions can jump" if statement.functions else ""
            reason = f"no weights{place} bound the objective, which may be unbounded{cause}"
            raise for_want_of_bounds(statement, reason)
        if optimum.status == "infeasible":
            unknowns = unknowns_word(statement)
            raise NoCeiling(
                f"no {unknowns} seem to meet the constraints, so there is nothing to bound"
            )
        raise NoCeiling(_with_advice(statement, f"the solver found no weights{place}", ()))

    def proof(
        self, grid: Grid, optimum: Optimum, budget: Budget, is_provisional: bool = False
    ) -> Bound:
        """From a proposal on this grid."""
        weights = self.weights(grid, optimum, budget)
        try:
            return best_dual(self._subject, weights, budget, self.units.objective)
        except BadWeights as failure:
            raise for_want_of_bounds(
                self._subject.statement, f"after rounding, {failure}"
            ) from None

    def weights(self, grid: Grid, optimum: Optimum, budget: Budget) -> Weights:
        """Of a proposal on this grid: exact, in the user's units, and not yet checked."""
        relaxation = self._relaxation
        with _in_floats():
            weights = relaxation.weights(grid, optimum)
        return self._unscaled(repaired(relaxation.statement, weights, relaxation.degrees, budget))

    def _unscaled(self, weights: Weights) -> Weights:
        """Those that give the user's own constraints the same sum."""
        own = {constraint.name: constraint for constraint in self._subject.statement.constraints}
        groups = []
        for group in weights.groups:
            source = group.constraint
            if isinstance(source, Constraint):
                source, unit = own[source.name], self.units.of_constraint(source.name)
            else:
                unit = self.units.of_unknown(source.function) if source else self.units.objective
            rows = [Row(sites, weight / unit) for sites, weight in group.rows]
            groups.append(replace(group, constraint=source, rows=rows))
        return replace(weights, groups=groups)


def for_want_of_bounds(statement: LinearLemma, reason: str) -> NoCeiling:
    return NoCeiling(_with_advice(statement, reason, _without_bounds(statement)))


@contextmanager
def _in_floats() -> Iterator[None]:
    try:
        yield
    except (SolverFailure, InputError, OverflowError, FloatingPointError) as failure:
        raise NoCeiling(f"the model's numbers are beyond floating point ({failure})") from None


def _require_signs_on_cube(statement: LinearLemma) -> None:
    for constraint in statement.constraints:
        try:
            statement.slack(constraint, signs_on_cube=True)
        except InputError:
            raise NoCeiling(
                f"in {quoted(constraint.name)}, the factor of a minimum or maximum has its sign "
                "only under `where`: move the factor inside the minimum or maximum"
            ) from None


def _without_far_bounds(statement: LinearLemma) -> LinearLemma:
    """A weight's rounding costs in proportion to a bound. Against an open one it is mended."""

    def near(ends: Range) -> Range:
        lo, hi = float_range(statement, ends)
        return ends[0] if lo > -_FAR else None, ends[1] if hi < _FAR else None

    functions = tuple(replace(f, bounds=near(f.bounds)) for f in statement.functions)
    scalars = tuple(replace(s, bounds=near(s.bounds)) for s in statement.scalars)
    return replace(statement, functions=functions, scalars=scalars)


def _relaxation_of(statement: LinearLemma, budget: Budget, shared: Grid | None) -> Relaxation:
    """A ceiling uses a function's convexity or its concavity. Of both, the better is kept."""
    if not any(f.convex and f.concave for f in statement.functions):
        return Relaxation(statement, budget, shared)

    def rough_ceiling(relaxation: Relaxation) -> float:
        optimum = relaxation.optimum(Grid.even(_CELLS_TO_COMPARE), budget)
        return optimum.objective if optimum.status == "optimal" else math.inf

    as_convex = (replace(f, concave=f.concave and not f.convex) for f in statement.functions)
    as_concave = (replace(f, convex=f.convex and not f.concave) for f in statement.functions)
    choices = (replace(statement, functions=tuple(kept)) for kept in (as_convex, as_concave))
    return min((Relaxation(choice, budget, shared) for choice in choices), key=rough_ceiling)


def _without_bounds(statement: LinearLemma) -> list[str]:
    """The functions that have an open end, or failing those, the scalars."""
    names = [f.name for f in statement.functions if None in f.bounds]
    return names or [s.name for s in statement.scalars if None in s.bounds]


def _with_advice(statement: LinearLemma, reason: str, to_bound: Sequence[str]) -> str:
    advice = [f"give {', '.join(map(symbol_text, to_bound))} finite bounds"] if to_bound else []
    if statement.functions:
        advice.append("try another n")
    return f"{reason}: {', or '.join(advice)}" if advice else reason
