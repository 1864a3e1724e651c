"""Where each row and each column of an expanded LP comes from, and its name."""

from bisect import bisect_right
from dataclasses import dataclass
from typing import Literal

import numpy as np

from frlp_models.indexed.members import member_name, name_and_indices
from frlp_models.indexed.rows import Integers, Places
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.trees import fresh_name

Kind = Literal["unknown", "extreme", "constraint", "shape", "option", "divisor", "tail"]


@dataclass(frozen=True)
class Block:
    """Neighbouring rows or columns of one kind, with one for each of the places.

    | Kind       | Is                                       | `family` names       | `part` is  |
    |------------|------------------------------------------|----------------------|------------|
    | unknown    | The column of a scalar or of an entry    | The unknown          |            |
    | extreme    | The column of the min or max `term`      | Where it stands      |            |
    | constraint | A row of a constraint                    | The constraint       |            |
    | shape      | A row of a monotone sequence             | The sequence         | The axis   |
    | option     | The row that ties `term` to one option   | Where `term` stands  | The option |
    | divisor    | The divisor of a quotient, as a row      |                      |            |
    | tail       | All that follows, for an endless LP      |                      |            |

    A term stands in a constraint, or in the objective, for which `family` is None.
    """

    kind: Kind
    family: str | None
    places: Places
    part: int
    term: Tree | None
    stem: str  # of its names; no two blocks share one
    start: int

    @property
    def positions(self) -> Integers:
        return np.arange(self.start, self.start + self.places.count)

    def indices(self, position: int) -> tuple[int, ...]:
        """In the order of `places.indices`, which is that of a certificate."""
        return tuple([each.item(position - self.start) for each in self.places.indices.values()])


class Origins:
    """Of all the rows, or of all the columns."""

    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self.count = 0
        self._starts: list[int] = []
        self._stems: set[str] = set()

    def add(
        self,
        kind: Kind,
        family: str | None,
        places: Places,
        stem: str,
        part: int = 0,
        term: Tree | None = None,
    ) -> Block:
        block = Block(kind, family, places, part, term, fresh_name(stem, self._stems), self.count)
        self.blocks.append(block)
        self._starts.append(block.start)
        self._stems.add(block.stem)
        self.count += places.count
        return block

    def block_of(self, position: int) -> Block:
        return self.blocks[bisect_right(self._starts, position) - 1]

    def name(self, position: int) -> str:
        """As in "triangle[2,5]". What is only named like such a member gives way to it."""
        block = self.block_of(position)
        if block.kind == "tail":
            return member_name(block.stem, [position - block.start + 1])
        if indices := block.indices(position):
            return member_name(block.stem, indices)
        family, as_if_indices = name_and_indices(block.stem)
        return f"{block.stem}.single" if as_if_indices and family in self._stems else block.stem
