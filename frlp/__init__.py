"""Solve factor-revealing linear programs, and prove their answers."""

from typing import TYPE_CHECKING as _TYPE_CHECKING

from frlp import _notebook  # noqa: F401  (it registers how results show in a notebook)
from frlp._api.certification import certify
from frlp._api.explaining import explain
from frlp._api.exporting import to_pulp
from frlp._api.exports import export
from frlp._api.finite import bound
from frlp._api.interruption import Interrupted
from frlp._api.plotting import plot
from frlp._api.reporting import report
from frlp._api.simulation import simulate
from frlp._api.solution import Solution
from frlp._api.solving import solve
from frlp._api.sweeping import sweep
from frlp._api.verification import verify
from frlp_certify.core.result import Result
from frlp_matching.simulation import Simulation
from frlp_models import (
    Expression,
    Model,
    binomial,
    cos,
    derivative,
    e,
    exp,
    factorial,
    inf,
    infimum,
    integers,
    integral,
    log,
    maximum,
    minimum,
    pi,
    sin,
    sqrt,
    supremum,
    total,
)
from frlp_models.base.errors import InputError, Undecided
from frlp_models.base.misuse import lacking_in_frlp as _lacking

__all__ = [
    "Expression",
    "InputError",
    "Interrupted",
    "Model",
    "Result",
    "Simulation",
    "Solution",
    "Undecided",
    "binomial",
    "bound",
    "certify",
    "cos",
    "derivative",
    "e",
    "exp",
    "explain",
    "export",
    "factorial",
    "inf",
    "infimum",
    "integers",
    "integral",
    "log",
    "maximum",
    "minimum",
    "pi",
    "plot",
    "report",
    "simulate",
    "sin",
    "solve",
    "sqrt",
    "supremum",
    "sweep",
    "to_pulp",
    "total",
    "verify",
]

if not _TYPE_CHECKING:

    def __getattr__(name: str) -> None:
        raise _lacking(name)
