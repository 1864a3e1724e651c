"""What is claimed: the model language, exact functions and LPs. Private: import `frlp`."""

from frlp_models.language.binders import infimum, integral, supremum, total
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
from frlp_models.language.sequences import binomial, factorial, integers

__all__ = [
    "Expression",
    "Model",
    "binomial",
    "cos",
    "derivative",
    "e",
    "exp",
    "factorial",
    "inf",
    "infimum",
    "integers",
    "integral",
    "log",
    "maximum",
    "minimum",
    "pi",
    "sin",
    "sqrt",
    "supremum",
    "total",
]
