"""An interior point of a grid LP: a solution with slack in every row that can have any.

It is the optimum of a second LP, in which each row earns a reward for its slack, up to a cap.
"""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
from scipy import sparse

from frlp_models.base.budget import Budget
from frlp_solvers.lp.families import Ints, RowFamily, Slack, widened
from frlp_solvers.lp.highs import Floats, Highs
from frlp_solvers.lp.program import Program
from frlp_solvers.lp.row_search import RowSearch

# The slack that is sought, as a part of a row's size. Shapes need only enough to absorb rounding.
SOUGHT, _SOUGHT_IN_SHAPES = 5e-3, 2e-4
# Each of these parts of it earns the same, so that no row goes without slack for another.
_STEPS = 1e-2, 1.0
_FINE_STEPS = 4e-6, 2e-4, 1e-2  # beside a zero, more slack would cost much of the objective
_ACTIVE, _AMPLE = 1e-7, _STEPS[0] / 2  # of the slack that was sought
NOISE = 1e-8  # a slack below this may be the solver's error
_ROUNDING_ERROR = 1e-9
_LEAST_UNIT = 1e-3  # HiGHS loses its way among smaller entries
_MOST_ROUNDS = 25
_SAMPLES = 1000
_FLAT = 1e-5  # the rounding errors that rows are allowed can add up to more than the noise
_ZEROS_TO_A_COLUMN = 4  # more rows of a slack that is zero throughout only repeat these


@dataclass(frozen=True)
class InteriorPoint:
    program: Program
    x: Floats
    active: list[Ints]  # for each family, the sites at which no solution has any slack
    is_ample: bool  # whether the families that do not touch zero stay well clear of it

    @property
    def objective(self) -> float:
        return float(self.program.blocks[self.program.objective].read(self.x))


@dataclass(frozen=True)
class _Untaken(RowFamily):
    """A family less some rows. One that is always zero would hide the rest of its line."""

    taken: Sequence[Ints] = ()  # their sites, by axis

    def slack(self, x: Floats) -> Slack:
        whole, taken = super().slack(x), self._numbers(self.taken)
        return lambda sites: np.where(np.isin(self._numbers(sites), taken), np.inf, whole(sites))

    def _numbers(self, sites: Sequence[Ints]) -> Ints:
        return reduce(lambda number, site: number * self.shape[0] + site, sites)


def find_interior_point(
    program: Program,
    near: Floats,
    budget: Budget,
    cramped: Container[str] = (),
    most_steps: int | None = None,
    enough: float = np.inf,
) -> InteriorPoint | None:
    """`near` is about optimal, and sets the scale. None if the program has no solution.

    The families named in `cramped` have rows that can have little slack, or none.
    The search stops early once every row has the part `enough` of the slack that is sought.
    It is None too if one solve needs more than `most_steps` of the simplex method.
    """
    width, (size, span) = program.width, _sizes(program, near)
    highs = rewarding_shapes(program, near)
    if most_steps:
        highs.set(simplex_iteration_limit=most_steps)
    typical = _typical_values(program, size, 0.1 * span)
    searches = [RowSearch(family) for family in program.families]
    sought, x = [np.inf] * len(searches), near
    for round_number in range(_MOST_ROUNDS):
        rows_before, has_enough = highs.raw.getNumRow(), True
        for index, search in enumerate(searches):
            family = program.families[index]
            is_cramped = family.name in cramped
            if (is_cramped or family.touches_zero) and len(family.shape) > 1:
                if len(search.taken) > _ZEROS_TO_A_COLUMN * width and is_zero_throughout(family, x):
                    continue
                search.family = _without_zeros(family, search.taken, x)
            sites, slacks = search.worst(x, budget)
            has_enough &= bool((slacks >= enough * sought[index]).all())
            if len(new := search.take(sites[slacks < sought[index] / 2])):
                matrix, constant = family.rows(new, width)
                # A row that no unknown can lift may be negative by a rounding error.
                constant = constant + np.clip(-(matrix @ near + constant), 0, _ROUNDING_ERROR)
                if sought[index] == np.inf:
                    sizes = abs(matrix @ typical).sum(axis=1) + np.abs(constant)
                    sought[index] = SOUGHT * _largest(sizes)
                add_with_reward(
                    highs, matrix, constant, sought[index], _FINE_STEPS if is_cramped else _STEPS
                )
        if round_number > 0 and (has_enough or highs.raw.getNumRow() == rows_before):
            break
        budget.check("finding a solution with slack to spare")
        if highs.solve(budget, believed=["optimal"]) != "optimal":
            return None
        x = highs.values()[:width]
    active, is_ample = [], True
    for family, search, wanted in zip(program.families, searches, sought, strict=True):
        slacks = family.slack(x)(list(search.taken.T))
        active.append(search.taken[slacks < _ACTIVE * wanted])
        if family.shape[0] > 1 and not family.touches_zero:  # one with no point may be active
            is_ample &= bool((slacks >= _AMPLE * wanted).all())
    return InteriorPoint(program, x, active, is_ample)


def is_zero_throughout(family: RowFamily, x: Floats) -> bool:
    """Judged by a seeded sample of its rows."""
    random = np.random.default_rng(0)
    slacks = family.slack(x)([random.integers(size, size=_SAMPLES) for size in family.shape])
    in_region = slacks[np.isfinite(slacks)]
    return bool(len(in_region) and np.abs(in_region).max() < _FLAT)


def rewarding_shapes(program: Program, near: Floats) -> Highs:
    """The program's fixed rows and bounds, each with its reward. The objective counts little."""
    reach, (size, _) = 10 * (1 + np.abs(near).max()), _sizes(program, near)
    cost = 0.01 * program.cost() / (np.abs(program.cost()) @ size or 1)
    lower, upper = np.maximum(program.lower, near - reach), np.minimum(program.upper, near + reach)
    highs = Highs(cost, np.minimum(lower, upper), np.maximum(lower, upper))
    highs.set(dual_feasibility_tolerance=1e-7)  # any solution with about the most slack will do
    for fixed in program.fixed_rows_and_bounds():
        is_equation = fixed.lower == fixed.upper
        highs.add_rows(
            fixed.matrix[is_equation], fixed.lower[is_equation], fixed.upper[is_equation]
        )
        for matrix, constant in fixed.inequalities():
            wanted = _SOUGHT_IN_SHAPES * _largest(abs(matrix) @ size + np.abs(constant))
            add_with_reward(highs, matrix, constant, wanted)
    return highs


def _sizes(program: Program, near: Floats) -> tuple[Floats, Floats]:
    """Each column's size and span. They cannot be read off the optimum alone, which may be zero."""
    span = np.minimum(program.upper - program.lower, max(np.abs(near).max(), 1))
    return np.abs(near) + 0.1 * span, span


def _typical_values(program: Program, size: Floats, rise: Floats) -> sparse.csr_array:
    """Two columns for each unknown: its own size, and a ramp. The other unknowns are zero in them.

    A row's size is what it makes of these. Its entries would not do: a slope's grow with n.
    """
    pairs = [
        np.c_[size[block.columns], rise[block.columns] * _ramp(block.places)]
        for block in program.blocks.values()
    ]
    return sparse.csr_array(sparse.block_diag([sparse.coo_array(pair) for pair in pairs]))


def _ramp(places: Floats) -> Floats:
    """On a surface it is twisted, or a row that compares two differences would have no size."""
    twist = places.prod(axis=1) if places.shape[1] > 1 else 0
    return np.asarray(places.sum(axis=1) + twist)


def _largest(sizes: Floats) -> float:
    return float(sizes.max(initial=0)) or 1


def _without_zeros(family: RowFamily, taken: Ints, x: Floats) -> RowFamily:
    zeros = taken[family.slack(x)(list(taken.T)) < NOISE]
    return _Untaken(family.name, family.shape, family.products, family.orders, taken=list(zeros.T))


def add_with_reward(
    highs: Highs,
    matrix: sparse.csr_array,
    constant: Floats,
    wanted: float,
    parts: Sequence[float] = _STEPS,
) -> None:
    """matrix·x + constant ≥ a sum of new columns. Each earns 1 at its part of `wanted`."""
    count, width = len(constant), highs.raw.getNumCol()
    if not count:
        return
    amounts = wanted * np.array(parts)
    units = np.maximum(amounts, _LEAST_UNIT)
    full = np.repeat(amounts / units, count)
    highs.add_columns(-1 / full, np.zeros_like(full), full)
    columns = width + np.arange(len(full)).reshape(len(parts), count).T  # of each row
    entries = np.tile(-units, count), columns.ravel(), np.arange(count + 1) * len(parts)
    rewards = sparse.csr_array(entries, shape=(count, width + len(full)))
    highs.add_rows(widened(matrix, rewards.shape[1]) + rewards, -constant, np.full(count, np.inf))
