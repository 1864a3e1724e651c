"""A linear program with exact coefficients.

Each column and each row has two ends, its lower and upper limit. An end that is None is absent.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal, NamedTuple

Sense = Literal["maximize", "minimize"]
Vector = Mapping[int, Fraction]  # by position; what is left out is 0
# For each column and then each row: the end that it rests on, or "basic" if the others fix it.
Basis = list[Literal["lower", "upper", "basic"]]


class Column(NamedTuple):
    name: str
    lower: Fraction | None = Fraction(0)
    upper: Fraction | None = None


class Row(NamedTuple):
    """lower ≤ Σ terms[j]·x[j] ≤ upper, where j is a position in the LP's columns."""

    name: str
    terms: Vector
    lower: Fraction | None = None
    upper: Fraction | None = None


@dataclass(frozen=True, repr=False)
class FiniteLP:
    """No two columns share a name, and no two rows do."""

    name: str
    sense: Sense
    columns: Sequence[Column]
    rows: Sequence[Row]
    objective: Vector
    constant: Fraction = Fraction(0)

    @property
    def sign(self) -> int:
        """The factor that turns the objective into one to maximise."""
        return 1 if self.sense == "maximize" else -1

    @property
    def gain(self) -> Vector:
        """The objective as one to maximise, without its constant."""
        return self.objective if self.sign > 0 else {j: -c for j, c in self.objective.items()}

    def columns_and_rows(self) -> list[Column | Row]:
        return [*self.columns, *self.rows]

    def __repr__(self) -> str:
        return f"<FiniteLP {self.name!r}: {len(self.rows)} rows, {len(self.columns)} columns>"


class StreamedLP(NamedTuple):
    """An LP whose rows may be too many to hold at once: most are made as they are read.

    Nobody can compare all their names. So each later row has a short name that ends in its own
    indices, and stays distinct when its other characters are made plain.
    """

    start: FiniteLP  # the columns, the objective and the first rows
    later_rows: Iterable[Row] = ()  # can be read only once

    def whole(self) -> FiniteLP:
        return replace(self.start, rows=[*self.start.rows, *self.later_rows])
