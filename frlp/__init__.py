"""Solve factor-revealing linear programs, and prove their answers."""

from frlp._certification import certify
from frlp._exporting import to_pulp
from frlp._finite import bound
from frlp._simulation import simulate
from frlp._solution import Solution
from frlp._solving import solve
from frlp._sweeping import sweep
from frlp._verification import verify
from frlp_certify.result import Result
from frlp_matching.simulation import Simulation
from frlp_models import Expression, Model, derivative, e, exp, integral, maximum, minimum
from frlp_models.errors import InputError, Undecided

__all__ = [
    "Expression",
    "InputError",
    "Model",
    "Result",
    "Simulation",
    "Solution",
    "Undecided",
    "bound",
    "certify",
    "derivative",
    "e",
    "exp",
    "integral",
    "maximum",
    "minimum",
    "simulate",
    "solve",
    "sweep",
    "to_pulp",
    "verify",
]
