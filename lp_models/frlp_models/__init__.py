"""What is claimed: the model language, exact functions and LPs. Private: import `frlp`."""

from frlp_models.language.expression import (
    Expression,
    derivative,
    e,
    exp,
    inf,
    infimum,
    integral,
    log,
    maximum,
    minimum,
    sqrt,
    supremum,
)
from frlp_models.language.model import Model

__all__ = [
    "Expression",
    "Model",
    "derivative",
    "e",
    "exp",
    "inf",
    "infimum",
    "integral",
    "log",
    "maximum",
    "minimum",
    "sqrt",
    "supremum",
]
