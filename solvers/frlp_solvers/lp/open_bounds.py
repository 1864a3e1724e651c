"""Stand-ins for the open bounds of an LP's columns, while too few rows hold its objective."""

import numpy as np

from frlp_solvers.lp.highs import Floats, Highs
from frlp_solvers.lp.program import Program

_REACHES = 1e3, 1e6, 1e9


class OpenBounds:
    def __init__(self, program: Program, highs: Highs, cost_scale: float) -> None:
        self._program, self._highs, self._cost_scale = program, highs, cost_scale
        self._reaches, self._reach = iter(_REACHES), np.inf

    @property
    def are_closed(self) -> bool:
        return self._reach < np.inf

    def close_farther_out(self) -> bool:
        """Says whether it did, as they go only so far."""
        self._reach = reach = next(self._reaches, np.inf)
        if self.are_closed:
            lower, upper = self._program.lower, self._program.upper
            closed_lower = np.where(np.isinf(lower), np.minimum(upper, 0) - reach, lower)
            closed_upper = np.where(np.isinf(upper), np.maximum(lower, 0) + reach, upper)
            self._highs.set_bounds(np.arange(len(lower)), closed_lower, closed_upper)
        return self.are_closed

    def hold_back(self, x: Floats) -> bool:
        """Whether a stand-in holds the objective back, at the latest solution."""
        if not self.are_closed:
            return False
        gains = np.abs(self._highs.column_duals()[: len(x)]) / self._cost_scale
        is_open = np.isinf(np.where(x > 0, self._program.upper, self._program.lower))
        return bool((is_open & (np.abs(x) > 0.99 * self._reach) & (gains > 1e-9)).any())
