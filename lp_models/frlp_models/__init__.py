"""What is claimed: the model language, exact functions and LPs. Private: import `frlp`."""

from frlp_models.language.binders import infimum, integral, supremum
from frlp_models.language.derivatives import derivative
from frlp_models.language.expression import (
    Expression,
    cos,
    e,
    exp,
    inf,
    log,
    maximum,
    minimum,
    pi,
    sin,
    sqrt,
)
from frlp_models.language.model import Model

__all__ = [
    "Expression",
    "Model",
    "cos",
    "derivative",
    "e",
    "exp",
    "inf",
    "infimum",
    "integral",
    "log",
    "maximum",
    "minimum",
    "pi",
    "sin",
    "sqrt",
    "supremum",
]
