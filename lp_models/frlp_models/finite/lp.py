"""A linear program with exact coefficients. An end that is None is absent."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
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

    def columns_and_rows(self) -> list[Column | Row]:
        return [*self.columns, *self.rows]

    def __repr__(self) -> str:
        return f"<FiniteLP {self.name!r}: {len(self.rows)} rows, {len(self.columns)} columns>"
