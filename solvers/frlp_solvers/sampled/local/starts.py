"""Where a local search begins: the best of several rough descents on a coarse grid.

The starts are seeded, and their number depends only on the lemma, so a run repeats.
"""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.functions.resampling import values_at
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.subject import Guess
from frlp_solvers.functions.grid_search import Given
from frlp_solvers.lp.highs import Floats
from frlp_solvers.lp.program import Program
from frlp_solvers.sampled.level import Suspects
from frlp_solvers.sampled.local.descent import LocalOptimum
from frlp_solvers.sampled.local.problem import ROUGH, LocalProblem
from frlp_solvers.sampled.optimum import SampledOptimum
from frlp_solvers.sampled.problem import middle_of
from frlp_solvers.units.scaled import Units

_MOST_CELLS = {0: 1, 1: 16, 2: 4, 3: 2}  # by the arguments of a function
_COLUMNS_IN_ALL, _FEWEST_STARTS, _MOST_STARTS = 100, 2, 16  # of the random ones
_MOST_STARTS_WITH_FUNCTIONS = 6
_LEVELS = 3  # of a random function along each argument
_REACHES = 2, 10  # from 0 or from the nearer bound, where the bounds are open or wide


def best_start(
    statement: LinearLemma, given: Given, guess: Guess, units: Units, grid: Grid, budget: Budget
) -> LocalOptimum:
    """The statement is in the units, and the guess is not. If none is feasible, the nearest."""
    arity = max((f.arity for f in statement.functions if f.name not in given), default=0)
    grid = grid.coarsened(_MOST_CELLS[arity])
    problem = typical_problem(statement, given, grid, budget)
    program = problem.program
    starts = [middle_of(program), *_random_starts(statement, program, has_functions=arity > 0)]
    if guess:
        starts.insert(0, _guessed(program, guess, units))
    found = []
    for number, x in enumerate(starts, 1):
        with budget.stage(f"start {number} of {len(starts)}"):
            inside = np.clip(x, program.lower, program.upper)
            found.append(problem.optimum_from(inside, ROUGH, Suspects()))
    return min(found, key=_rank)


def typical_problem(
    statement: LinearLemma, given: Given, grid: Grid, budget: Budget
) -> LocalProblem:
    """From one random start. The middle of the bounds is often a saddle, where all is zero."""
    program = LocalProblem(statement, given, grid, budget).program
    x = next(_random_starts(statement, program, has_functions=True))
    start = SampledOptimum.without_rows(program, "optimal", x)
    return LocalProblem(statement, given, grid, budget, start)


def _rank(found: LocalOptimum) -> tuple[bool, float]:
    if found.status == "failed":
        return True, found.miss
    return False, float(found.program.cost() @ found.x) + found.miss


def _guessed(program: Program, guess: Guess, units: Units) -> Floats:
    """What the guess lacks is at the middle of its bounds."""
    x = middle_of(program)
    for name, value in guess.items():
        if not (block := program.blocks.get(name)):  # it has been put into the lemma
            continue
        unit = float(units.of_unknown(name))
        if isinstance(value, PiecewiseLinear):
            x[block.columns] = values_at(value, block.knots).ravel() / unit
        else:
            x[block.columns] = float(value) / unit
    return x


def _random_starts(
    statement: LinearLemma, program: Program, has_functions: bool
) -> Iterator[Floats]:
    """Each scalar has a start in each part of its range. Functions keep their directions."""
    most = _MOST_STARTS_WITH_FUNCTIONS if has_functions else _MOST_STARTS
    columns = int(np.count_nonzero(program.lower < program.upper))
    count = int(np.clip(_COLUMNS_IN_ALL // max(columns, 1), _FEWEST_STARTS, most))
    random = np.random.default_rng(0)
    parts = random.permuted(np.tile(np.arange(count), (program.width, 1)), axis=1).T
    for number, shares in enumerate((parts + random.random(parts.shape)) / count):
        for spec in statement.functions:
            block = program.blocks[spec.name]
            along = [_profile(block.knots, d, random) for d in statement.directions(spec)]
            shares[block.columns] = reduce(np.add.outer, along).ravel() / spec.arity
        lo, hi = _range(program, number)
        yield lo + (hi - lo) * shares


def _profile(knots: Floats, direction: int, random: np.random.Generator) -> Floats:
    levels = random.random(_LEVELS)
    if direction:
        levels = np.sort(levels)[::direction]
    return np.asarray(np.interp(knots, np.linspace(0, 1, _LEVELS), levels))


def _range(program: Program, number: int) -> tuple[Floats, Floats]:
    """Starts take turns to stay near 0 and to go far, as a wide bound may only stand for none."""
    is_far = number % 2
    centre, reach = np.clip(0, program.lower, program.upper), _REACHES[is_far]
    lo, hi = np.maximum(program.lower, centre - reach), np.minimum(program.upper, centre + reach)
    is_whole = np.isfinite(program.upper - program.lower) & bool(is_far)
    return np.where(is_whole, program.lower, lo), np.where(is_whole, program.upper, hi)
