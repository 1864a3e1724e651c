"""A general lemma's units, from the sizes that its unknowns have on a very coarse grid.

Its constraints need none, as each row is measured by its own size.
"""

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction

import numpy as np

from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_solvers.functions.grid_search import Given
from frlp_solvers.functions.tight import float_range
from frlp_solvers.lp.highs import SolverFailure
from frlp_solvers.lp.row_generation import Optimum
from frlp_solvers.sampled.grid_lp import SampledLP
from frlp_solvers.sampled.level import Suspects
from frlp_solvers.sampled.local.starts import typical_problem
from frlp_solvers.units.choice import unit_of
from frlp_solvers.units.scaled import Units

_GRID = Grid.even(4)
_TOLERANCE = 1e-4
_MOST_TRIALS = 3
_ORDINARY = 30  # a size within this factor of its unit leaves the unit as it is
_NOISE = 1e-13  # in units


def sampled_units(statement: LinearLemma, given: Given, is_local: bool, budget: Budget) -> Units:
    """The objective is a scalar. Declared bounds give a first guess."""
    bounds = {scalar.name: scalar.bounds for scalar in statement.scalars}
    bounds |= {f.name: f.bounds for f in statement.functions if f.name not in given}
    declared = {name: max(map(abs, float_range(statement, ends))) for name, ends in bounds.items()}
    # A wide bound may be only a way to leave an unknown free.
    units = _corrected(statement, Units(), {n: size for n, size in declared.items() if size < 1})
    trial = _local_sizes if is_local else _sizes
    for _ in range(_MOST_TRIALS):
        sizes = {}
        with suppress(SolverFailure):
            sizes = trial(units.scaled(statement), given, bounds, budget)
        tried, units = units, _corrected(statement, units, sizes)
        if units == tried:
            break
    return units


def _sizes(
    statement: LinearLemma, given: Given, names: Iterable[str], budget: Budget
) -> dict[str, float]:
    trial = SampledLP(statement, given, _GRID, budget).optimum(_TOLERANCE, Suspects())
    return _sizes_in(trial, names)


def _local_sizes(
    statement: LinearLemma, given: Given, names: Iterable[str], budget: Budget
) -> dict[str, float]:
    """What is small at one local optimum may not be so at the next, so few units shrink."""
    problem, objective = typical_problem(statement, given, _GRID, budget), statement.objective_name
    least = dict.fromkeys(names, 1.0) | {objective: min(abs(problem.first_objective()), 1)}
    sizes = _sizes_in(problem.optimum(_TOLERANCE, Suspects()), names)
    return {name: max(size, least[name]) for name, size in sizes.items()}


def _sizes_in(trial: Optimum, names: Iterable[str]) -> dict[str, float]:
    if trial.status != "optimal":
        return {}
    return {name: float(np.abs(trial.values(name)).max()) for name in names}


def _corrected(statement: LinearLemma, units: Units, sizes: dict[str, float]) -> Units:
    """The sizes are in these units."""
    chosen = dict(units.unknowns)
    for name, size in sizes.items():
        if size > _NOISE and not 1 / _ORDINARY <= size <= _ORDINARY:
            chosen[name] = units.of_unknown(name) * unit_of(size)
    return Units(chosen.get(statement.objective_name, Fraction(1)), chosen)
