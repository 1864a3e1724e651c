"""Choosing into how many equal parts to cut each cell, from estimates of their errors.

Cutting a cell into k parts divides its error by about k². If each cell has a *price*, the best k
makes error/k² + price·k least. The higher the price, the fewer cells there are.
"""

from collections.abc import Callable

import numpy as np

from frlp_models.functions.grid import Grid
from frlp_solvers.lp.families import Ints
from frlp_solvers.lp.highs import Floats

_PARTS = np.array([1, 2, 3, 4, 5, 6, 8, 10, 12, 16])  # these keep the knots simple fractions
_NARROWEST = 1e-6  # below this the solver's tolerances blur a cell's slope
_BISECTIONS = 48


class Cuts:
    """The ways to refine a symmetric grid so that it stays so, as the checkers add mirror images.

    With `halve`, each cell that has any error is cut in two at the least.
    """

    def __init__(self, grid: Grid, errors: Floats, halve: bool = False) -> None:
        from_an_end = np.minimum(np.arange(grid.cells), np.arange(grid.cells)[::-1])
        tie_break = 1 + 1e-3 * from_an_end / grid.cells
        self._errors = (errors + errors[::-1]) / 2 * tie_break
        widths = np.array(grid.widths, float)[:, None]
        is_barred = (_PARTS > 1) & (widths < _NARROWEST * _PARTS)
        if halve:
            is_barred[:, 0] = (self._errors > 0) & ~is_barred[:, 1]
        self._losses = np.where(is_barred, np.inf, self._errors[:, None] / _PARTS**2)

    def within(self, most_cells: float, price: float = 0) -> Ints:
        """The parts of each cell: at this price, or at the least one that keeps to the limit."""
        return self._cheapest(lambda parts: parts.sum() <= most_cells, price)

    def cells_to_reach(self, error: float) -> int:
        """About how many it takes. It stops at the most that one refinement can give."""
        return int(self._cheapest(lambda parts: self.left_by(parts) >= error).sum())

    def left_by(self, parts: Ints) -> float:
        """The error that should remain."""
        return float((self._errors / parts**2).sum())

    def _cheapest(self, is_few_enough: Callable[[Ints], bool], price: float = 0) -> Ints:
        largest = self._errors.max() or 1
        low, high = max(price, 1e-12 * largest), max(price, largest)
        for _ in range(_BISECTIONS):
            middle = np.sqrt(low * high)
            low, high = (low, middle) if is_few_enough(self._at(middle)) else (middle, high)
        return self._at(high)

    def _at(self, price: float) -> Ints:
        return np.asarray(_PARTS[np.argmin(self._losses + price * _PARTS, axis=1)])
