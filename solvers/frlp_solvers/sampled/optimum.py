"""The solution of a general lemma on one grid, in floats."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import sparse

from frlp_solvers.lp.families import Product, RowFamily
from frlp_solvers.lp.highs import Floats, Status
from frlp_solvers.lp.program import Program
from frlp_solvers.lp.row_generation import Optimum


@dataclass(frozen=True)
class SampledOptimum(Optimum):
    binding: Sequence[Floats] = ()  # for each requirement, the shares of the rows that have weight

    @classmethod
    def without_rows(cls, program: Program, status: Status, x: Floats) -> Self:
        return cls(program, status, x, [], [], [])

    @classmethod
    def of_rows(
        cls,
        program: Program,
        x: Floats,
        matrix: sparse.csr_array,
        duals: Floats,
        binding: Sequence[Floats],
    ) -> Self:
        """All its rows are one family, for `knots/errors.py`."""
        count = matrix.shape[0]
        rows = RowFamily("sampled", (count,), [Product((0,), matrix, np.zeros(count))])
        return cls(
            replace(program, families=[rows]),
            "optimal",
            x,
            [np.arange(count)[:, None]],
            [duals],
            [np.zeros(len(fixed.lower)) for fixed in program.rows],
            binding,
        )
