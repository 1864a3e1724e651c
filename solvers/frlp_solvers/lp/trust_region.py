"""Bounds that keep an LP's solution near a guess.

While rows are missing, it would wander into all that the others allow, and break new ones there.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from frlp_solvers.lp.families import Ints, widened
from frlp_solvers.lp.highs import Floats, Highs
from frlp_solvers.lp.program import Program

Mask = NDArray[np.bool_]

_LEAST_HEIGHT = 1e-3
_NEAR = 2  # steps along fixed rows, each of which joins neighbouring knots


class TrustRegion:
    """Its radius is what a line as high as the guess rises over so many `cells`."""

    def __init__(self, program: Program, highs: Highs, guess: Floats, cells: float) -> None:
        self._program, self._highs = program, highs
        knots = max(len(block.knots) for block in program.blocks.values())
        self._radius = cells / knots * max(np.abs(guess).max(), _LEAST_HEIGHT)
        self._lower, self._upper = program.lower, program.upper

    def move_to(self, centre: Floats, held: Mask | None = None) -> None:
        """The `held` columns may not move at all."""
        program = self._program
        radius = self._radius if held is None else np.where(held, 0, self._radius)
        lower = np.clip(centre - radius, program.lower, program.upper)
        upper = np.clip(centre + radius, program.lower, program.upper)
        self._set_bounds(lower, upper)

    def widen(self) -> None:
        self._radius *= 2

    def lift(self) -> None:
        self._set_bounds(self._program.lower, self._program.upper)

    def cost(self) -> float:
        """After a solve: the most that twice the radius could gain."""
        duals, program = self._highs.column_duals(), self._program
        is_ours = np.where(duals > 0, self._lower > program.lower, self._upper < program.upper)
        return float(self._radius * np.abs(duals[is_ours]).sum())

    def _set_bounds(self, lower: Floats, upper: Floats) -> None:
        self._lower, self._upper = lower, upper
        self._highs.set_bounds(np.arange(len(lower)), lower, upper)


def far_from(program: Program, columns: Ints) -> Mask:
    """The values of functions that are not near these columns."""
    nearness = np.zeros(program.width)
    nearness[columns] = 1
    fixed = [widened(abs(rows.matrix), program.width) for rows in program.rows]
    ties = sparse.vstack([sparse.csr_array((0, program.width)), *fixed])
    for _ in range(_NEAR):
        nearness += ties.T @ (ties @ nearness)
    is_far = np.zeros(program.width, bool)
    for block in program.unknown_functions():
        is_far[block.columns] = nearness[block.columns] == 0
    return is_far
