"""The answer of `explain` for an LP with indices: which families bind, and at which indices."""

from dataclasses import dataclass
from typing import Any

from frlp._explain.columns import aligned
from frlp._explain.explanation import piece_text
from frlp._explain.families import FamilyWeights
from frlp_models.base.display import Displayed
from frlp_models.base.names import title_text
from frlp_models.statement.lemma import Lemma


@dataclass(frozen=True, repr=False)
class IndexedExplanation(Displayed):
    """The weights of a proof, rounded to floats.

    `constraints` has each constraint, and `bounds` each declared bound and direction. Each of those
    has `name`, `binds`, `weight`, and `rows`, which maps the values of its `indices` to a weight.
    `objective` is the bound that the weights prove. It is None if they prove that no point exists.
    """

    model: str
    objective: float | None
    constraints: tuple[FamilyWeights, ...]
    bounds: tuple[FamilyWeights, ...]
    notes: tuple[str, ...]
    statement: Lemma

    @property
    def shown(self) -> list[FamilyWeights]:
        """Every constraint, and the bounds and directions that bind."""
        return [*self.constraints, *(bound for bound in self.bounds if bound.binds)]

    def table(self) -> tuple[list[str], list[list[str]]]:
        rows = [
            [
                family.title,
                "yes" if family.binds else "no",
                f"{family.weight:.3g}",
                family.tally(),
                "".join(map(piece_text, family.where())),
            ]
            for family in self.shown
        ]
        return ["condition", "binds", "weight", "rows", "where"], rows

    def opening(self) -> str:
        if self.objective is None:
            return f"{title_text(self.model)}: the rows that contradict each other"
        way = "down" if self.statement.sign > 0 else "up"
        return f"{title_text(self.model)}: what holds the optimum {way} at {self.objective:.7g}"

    def meaning(self) -> list[str]:
        """How to read the table."""
        moves = "raises" if self.statement.sign > 0 else "lowers"
        effect = (
            f"Loosening a condition by a small ε {moves} the optimum by at most about ε times "
            "its weight."
        )
        return [
            "The rows, added up with these weights, cannot be met."
            if self.objective is None
            else effect,
            *self.notes,
            "These are the weights of one proof, rounded. Another proof may use other rows.",
        ]

    def to_json(self) -> dict[str, Any]:
        """What `frlp explain --json` prints, as a dict."""
        return {
            "model": self.model,
            "objective": self.objective,
            "proved": False,
            "constraints": [family.to_json() for family in self.constraints],
            "bounds": [family.to_json() for family in self.bounds],
            "notes": list(self.notes),
        }

    def __repr__(self) -> str:
        return "\n".join([self.opening(), "", *aligned(*self.table()), "", *self.meaning()])
