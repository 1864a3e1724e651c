"""An interior point so near a local optimum that each slack is about linear between the two.

As for a concave lemma, it is the optimum of an LP in which each tangent earns a reward for slack.
"""

import numpy as np

from frlp_solvers.functions.equality_rows import Flags
from frlp_solvers.functions.interior import add_with_reward, rewarding_shapes
from frlp_solvers.lp.highs import Floats, Highs
from frlp_solvers.sampled.evaluator import FLOORS
from frlp_solvers.sampled.local.rows import SampledRows
from frlp_solvers.sampled.pieces import Rows
from frlp_solvers.sampled.requirements import Role

_RADIUS, _LEAST_SIZE = 3e-3, 0.3  # how far a column may move, as a part of its size
_FOR_THE_OBJECTIVE = 10  # times that radius, as it must follow all the others
_SOUGHT = 3e-4  # the slack, as a part of a row's size
_MOST_ROUNDS = 8
_AT_A_BOUND, _STEEP = 1e-11, 100
_MOST_ENTRY = 1e3  # a row with larger ones is scaled down, or no tolerance could be met


def interior_point_near(rows: SampledRows, x: Floats) -> Floats | None:
    slacks, budget = rows.slacks, rows.slacks.evaluator.budget
    tangents = rows.tangents(x, FLOORS[-1])
    highs = rewarding_shapes(slacks.program, x)
    highs.set_bounds(np.arange(len(x)), *_neighbourhood(rows, tangents, x))
    is_equality = [r.role is Role.HALF_OF_AN_EQUALITY for r in slacks.requirements]
    needs_room = ~np.array(is_equality) & [not r.is_mended for r in slacks.requirements]
    enough = np.where(needs_room, _SOUGHT / 2, -_SOUGHT / 2)  # a row with less gets a new tangent
    is_new, inner = np.ones(len(rows.owners), bool), x
    for _ in range(_MOST_ROUNDS):
        _add(highs, tangents, is_new, rows.of_owners(needs_room), x)
        if highs.solve(budget, believed=["optimal"]) != "optimal":
            return None
        inner, before = highs.values()[: len(x)], inner
        rows = SampledRows(slacks, [*slacks.lowest_places(inner, descends=True)], x)
        is_new = rows.values(inner) < rows.of_owners(enough)
        is_new &= ~rows.of_owners(is_equality)  # two tangents of one would leave no way to go
        if not is_new.any() or np.allclose(inner, before, rtol=0, atol=_AT_A_BOUND):
            break
        tangents = rows.tangents(inner, FLOORS[-1])
    return inner


def _neighbourhood(rows: SampledRows, tangents: Rows, x: Floats) -> tuple[Floats, Floats]:
    """A column stays on a bound at which a slack is steep. A root is nowhere near linear at 0."""
    program = rows.slacks.program
    is_at_a_bound = np.minimum(x - program.lower, program.upper - x) < _AT_A_BOUND
    is_steep = np.abs(tangents.matrix.toarray()).max(axis=0, initial=0) > _STEEP
    radius = _RADIUS * np.maximum(np.abs(x), _LEAST_SIZE)
    radius[program.cost() != 0] *= _FOR_THE_OBJECTIVE
    radius[is_at_a_bound & is_steep] = 0
    return np.maximum(x - radius, program.lower), np.minimum(x + radius, program.upper)


def _add(highs: Highs, tangents: Rows, is_new: Flags, needs_room: Flags, x: Floats) -> None:
    """Each is eased until x meets it, so the LP always has a solution."""
    at_x = tangents.at(x)
    eased = Rows(tangents.matrix, tangents.constant - np.minimum(at_x, 0))
    eased = eased.times(1 / np.maximum(abs(eased.matrix).sum(axis=1) / _MOST_ENTRY, 1))
    is_new = is_new & np.isfinite(at_x)
    add_with_reward(highs, *eased.take(np.flatnonzero(is_new & needs_room)), _SOUGHT)
    matrix, constant = eased.take(np.flatnonzero(is_new & ~needs_room))
    highs.add_rows(matrix, -constant, np.full(len(constant), np.inf))
