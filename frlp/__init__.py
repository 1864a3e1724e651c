"""Solve factor-revealing linear programs, and prove their answers."""

from frlp._finite import bound
from frlp._simulation import simulate
from frlp_certify.result import Result
from frlp_matching.simulation import Simulation
from frlp_models.errors import InputError

__all__ = ["InputError", "Result", "Simulation", "bound", "simulate"]
