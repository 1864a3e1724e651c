"""What `certify` is asked for, as the user gave it."""

from dataclasses import dataclass
from fractions import Fraction

from frlp_models.language.expression import Expression
from frlp_models.lemmas.formulations import TIGHT

Number = Fraction | int | float | str


@dataclass(frozen=True)
class Request:
    n: int | None = None
    formulation: str = TIGHT
    ratio: Number | Expression | None = None
    functions: object = None
    ceiling: bool = False
    gap: Number | None = None
    short: bool = False
    start: object = None
