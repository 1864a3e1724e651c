"""A grid LP in floats: a few rows that are always there, and families too large to build."""

from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from frlp_models.functions.resampling import resampled
from frlp_solvers.lp.families import TableFamily
from frlp_solvers.lp.highs import Floats


@dataclass(frozen=True)
class Block:
    """Columns that sample one quantity: a scalar, or a function at its knots or pairs of knots."""

    start: int
    knots: Floats
    arity: int

    @property
    def shape(self) -> tuple[int, ...]:
        return (len(self.knots),) * self.arity

    @property
    def columns(self) -> slice:
        return slice(self.start, self.start + len(self.knots) ** self.arity)

    def read(self, x: Floats) -> Floats:
        return x[self.columns].reshape(self.shape)


@dataclass(frozen=True)
class Rows:
    """lower ≤ matrix·x ≤ upper."""

    name: str
    matrix: sparse.csr_array
    lower: Floats
    upper: Floats


@dataclass
class Program:
    """Optimises the scalar named `objective`. A matrix may end before the last columns."""

    objective: str
    maximize: bool
    blocks: dict[str, Block] = field(default_factory=dict)
    integrals: dict[Hashable, Block] = field(default_factory=dict)  # by what they integrate
    lower: Floats = field(default_factory=lambda: np.empty(0))
    upper: Floats = field(default_factory=lambda: np.empty(0))
    rows: list[Rows] = field(default_factory=list)
    families: list[TableFamily] = field(default_factory=list)

    @property
    def width(self) -> int:
        return len(self.lower)

    def add_block(
        self,
        name: str,
        knots: Floats | None = None,
        arity: int = 0,
        lower: float | Floats = -np.inf,
        upper: float | Floats = np.inf,
    ) -> Block:
        block = self.blocks[name] = Block(
            self.width, np.zeros(1) if knots is None else knots, arity
        )
        self.lower = np.append(self.lower, np.broadcast_to(lower, block.shape))
        self.upper = np.append(self.upper, np.broadcast_to(upper, block.shape))
        return block

    def placed(self, block: Block, matrix: sparse.sparray) -> sparse.csr_array:
        """A matrix on the block's columns, as a matrix on all the columns so far."""
        local = sparse.csr_array(matrix)
        parts = local.data, local.indices + block.start, local.indptr
        return sparse.csr_array(parts, shape=(local.shape[0], self.width))

    def add_rows(
        self, name: str, matrix: sparse.csr_array, lower: float | Floats, upper: float | Floats
    ) -> None:
        ends = (np.array(np.broadcast_to(end, matrix.shape[0]), float) for end in (lower, upper))
        self.rows.append(Rows(name, sparse.csr_array(matrix), *ends))

    def by_block(self, x: Floats) -> dict[str, Floats]:
        return {name: block.read(x) for name, block in self.blocks.items()}

    def cost(self) -> Floats:
        """What is minimised."""
        cost = np.zeros(self.width)
        cost[self.blocks[self.objective].start] = -1 if self.maximize else 1
        return cost

    def interpolated(self, coarse: "Program", x: Floats) -> Floats:
        """A solution of the same LP on another grid, carried over to this one."""
        result = np.zeros(self.width)
        for name in self.blocks.keys() & coarse.blocks.keys():
            source, target = coarse.blocks[name], self.blocks[name]
            values = resampled(source.read(x), source.knots, target.knots)
            result[target.columns] = values.ravel()
        return result
