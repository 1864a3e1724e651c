"""An LP in HiGHS: all of a program's fixed rows, and those of its families that were asked for."""

from itertools import accumulate

import numpy as np
from scipy import sparse

from frlp_models.base.budget import Budget
from frlp_solvers.lp.families import Ints, rows_times, widened
from frlp_solvers.lp.highs import Floats, Highs
from frlp_solvers.lp.program import Program
from frlp_solvers.lp.row_search import RowSearch

_LARGEST_ENTRY = 8.0


class GeneratedRows:
    """`finest` is the least violation that the solver could mend."""

    def __init__(self, program: Program, budget: Budget, finest: float) -> None:
        self._program, self._budget, self._finest = program, budget, finest
        self._searches = [RowSearch(family) for family in program.families]
        self._family_of_row: list[int] = []
        # A row's dual is about 1/n of the cost, and must stand clear of HiGHS's perturbations.
        self.cost_scale = float(program.width)
        self.highs = Highs(self.cost_scale * program.cost(), program.lower, program.upper)
        # With entries the size of n, the tolerance would ask for more digits than floats have.
        self._scales = [_scales_of(rows.matrix) for rows in program.rows]
        for rows, scales in zip(program.rows, self._scales, strict=True):
            matrix = rows_times(widened(rows.matrix, program.width), scales)
            self.highs.add_rows(matrix, rows.lower * scales, rows.upper * scales)

    @property
    def count(self) -> int:
        return len(self._family_of_row)

    @property
    def sites(self) -> list[Ints]:
        """For each family."""
        return [search.taken for search in self._searches]

    def add(self, index: int, sites: Ints) -> int:
        """Adds these rows of a family, and says how many were new."""
        search = self._searches[index]
        if len(new := search.take(sites)):
            matrix, constant = search.family.rows(new, self._program.width)
            self.highs.add_rows(matrix, -constant, np.full(len(new), np.inf))
            self._family_of_row += [index] * len(new)
        return len(new)

    def add_worst(self, x: Floats, below: float, one_per_cell: bool, thorough: bool = False) -> int:
        """Adds each line's worst row if its slack is below this, and says how many were new."""
        before = self.count
        for index, search in enumerate(self._searches):
            if thorough and not search.can_look_harder:
                continue
            sites, slacks = search.worst(x, self._budget, thorough, one_per_cell)
            # Beside a zero, nothing could make up for a row that is missed.
            level = max(below, -self._finest) if search.family.touches_zero else below
            self.add(index, sites[slacks < level])
        return self.count - before

    def columns_since(self, count: int) -> Ints:
        """Those of the rows that were added after the first `count`."""
        columns = [np.zeros(0, np.intp)]
        for index, search in enumerate(self._searches):
            if added := self._family_of_row[count:].count(index):
                matrix, _ = search.family.rows(search.taken[-added:], self._program.width)
                columns.append(matrix.indices)
        return np.concatenate(columns)

    def weights(self, row_duals: Floats) -> tuple[list[Floats], list[Floats]]:
        """By family, and by block of fixed rows. A row that came after these duals has none."""
        later = self.highs.raw.getNumRow() - len(row_duals)
        duals = np.pad(row_duals / self.cost_scale, (0, later))
        *fixed, generated = np.split(duals, list(accumulate(map(len, self._scales))))
        family_of_row = np.array(self._family_of_row)
        by_family = [generated[family_of_row == index] for index in range(len(self._searches))]
        return by_family, [part * scales for part, scales in zip(fixed, self._scales, strict=True)]


def _scales_of(matrix: sparse.csr_array) -> Floats:
    """Each row has its own, as cells may differ greatly in width."""
    largest = np.full(matrix.shape[0], _LARGEST_ENTRY)
    entries = matrix.tocoo()
    np.maximum.at(largest, entries.row, np.abs(entries.data))
    return _LARGEST_ENTRY / largest
