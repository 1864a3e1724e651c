"""One family of rows of an LP with indices, and the weights that a proof puts on them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from frlp._explain.explanation import Piece, PointName, joined
from frlp._explain.index_sets import index_words
from frlp_certify.indexed.certificate import Indices
from frlp_models.base.names import title_text


@dataclass(frozen=True)
class FamilyWeights:
    """A constraint, or a declared bound or direction. `rows` has those rows that have weight."""

    name: str
    indices: tuple[str, ...]
    rows: Mapping[Indices, float] = field(repr=False)
    count: int | None  # of all its rows. None if an index runs to inf
    ranges: tuple[range, ...] = field(repr=False)
    is_constraint: bool = field(default=False, repr=False)
    # The largest coefficient of its heaviest row, by which the families are compared.
    size: float = field(default=1, repr=False)

    @property
    def weight(self) -> float:
        """Loosening all its rows by a small ε improves the optimum by about ε times this."""
        return math.fsum(self.rows.values())

    @property
    def binds(self) -> bool:
        return bool(self.rows)

    @property
    def title(self) -> str:
        """Its name as it is printed. The names of bounds and directions are our own words."""
        return title_text(self.name) if self.is_constraint else self.name

    def tally(self) -> str:
        whole = "inf" if self.count is None else f"{self.count:,}"
        return f"{len(self.rows):,} of {whole}" if self.indices else ""

    def where(self) -> list[Piece]:
        """The rows that have weight, and the heaviest of them."""
        if not (self.indices and self.rows):
            return []
        is_whole = 1 < len(self.rows) == self.count
        words: list[Piece] = ["every row"] if is_whole else index_words(self.indices, self.rows)
        at, most = max(self.rows.items(), key=lambda row: row[1])
        if math.isclose(most, min(self.rows.values()), rel_tol=1e-4):
            return [*words, "; ", most, " each"] if len(self.rows) > 1 else words
        pairs = zip(self.indices, at, strict=True)
        place = joined(", ", [[PointName(name), f" = {value}"] for name, value in pairs])
        return [*words, "; most, ", most, ", at ", *place]

    def to_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "binds": self.binds,
            "weight": self.weight,
            "count": self.count,
            "rows": [
                {"at": dict(zip(self.indices, at, strict=True)), "weight": weight}
                for at, weight in self.rows.items()
            ],
        }
