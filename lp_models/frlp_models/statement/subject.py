"""What a command works on: a statement, with the name that the user gave it."""

from dataclasses import dataclass

from frlp_models.base import limits
from frlp_models.statement.statement import Statement


@dataclass(frozen=True)
class Subject:
    name: str
    statement: Statement
    default_bounds: tuple[str, ...] = ()  # the functions whose bounds the user did not choose

    @property
    def most_cells(self) -> int:
        return limits.SURFACE_CELLS if self.statement.has_surfaces else limits.CELLS
