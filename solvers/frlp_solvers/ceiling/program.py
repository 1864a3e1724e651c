"""The LP whose duals are a ceiling's weights, with its margins against open bounds."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy import sparse

from frlp_certify.ceiling.slope_constraints import SlopeConstraint
from frlp_models.functions.grid import Grid
from frlp_solvers.ceiling.nearby import finer_sites
from frlp_solvers.lp.families import Ints, RowFamily, widened
from frlp_solvers.lp.highs import Floats
from frlp_solvers.lp.program import ColumnBlock, Program
from frlp_solvers.lp.row_generation import Optimum

_MARGIN = 2e-9  # above the solver's tolerance on duals
_REWARDED_SLACK = 500.0


class SlopeRows(NamedTuple):
    """A slope constraint, and which of the program's fixed rows state it."""

    slope: SlopeConstraint
    number: int
    degrees: tuple[int, ...]
    sites: Ints  # of each of those rows


@dataclass
class CeilingProgram(Program):
    """`rewarded` lists the columns that stand for slack against an open bound, with margins."""

    knots: Floats = field(default_factory=lambda: np.empty(0))
    own_grids: dict[str, Grid] = field(default_factory=dict)  # of functions with affine arguments
    rewarded: list[tuple[slice, Floats | float]] = field(default_factory=list)
    slope_rows: list[SlopeRows] = field(default_factory=list)

    def sites_within(self, coarse: Program, family: RowFamily, sites: Ints) -> Ints:
        """A row is a mean, so that over a coarse cell is a sum of those over the cells in it."""
        if not isinstance(coarse, CeilingProgram):
            return sites[:0]
        return finer_sites(sites, family.sites_per_cell, coarse.knots, self.knots)

    def cost(self) -> Floats:
        cost = super().cost()
        for columns, margins in self.rewarded:
            cost[columns] = -margins
        return cost

    def add_rewarded_rows(
        self, name: str, matrix: sparse.csr_array, lower: float, more: Floats | float = 0
    ) -> None:
        """Rewarding a row's slack keeps its dual above zero, which leaves a margin for rounding.

        `more` is added to the margins. The reward is capped, as a slack that can grow at no cost
        would make the LP unbounded.
        """
        size, label = matrix.shape[0], self.unused_name(name)
        slack = self.add_block(label, np.linspace(0, 1, size), 1, 0, _REWARDED_SLACK)
        self.rewarded.append((slack.columns, _MARGIN + more))
        self.needs_vertex = True
        self.add_rows(name, widened(matrix, self.width) - self.values(label), lower, np.inf)

    def reward_slack(
        self, name: str, block: ColumnBlock, lo: float, hi: float, more: Floats | float = 0
    ) -> None:
        """Against an open bound, a dual that rounds past zero would cost infinitely much."""
        values = sparse.eye_array(self.width, format="csr")[block.columns]
        for sign, end, other_end in (1, lo, hi), (-1, hi, lo):
            if np.isfinite(end) and np.isinf(other_end):
                self.add_rewarded_rows(f"slack of {name}", sign * values, sign * end, more)


def program_of(optimum: Optimum) -> CeilingProgram:
    if not isinstance(optimum.program, CeilingProgram):
        raise TypeError("this optimum is not that of a ceiling")
    return optimum.program
