"""The atoms of a slack, which are a certificate's functions and their moments, and their tables.

The moment k of f at x is the integral of y^k·f(y) from 0 to x. This follows library/Tables.v.
"""

from bisect import bisect_right
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from frlp_models.algebra.coefficients import as_power
from frlp_models.algebra.forms import Unknown
from frlp_models.base.rationals import to_flint
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_solvers.coq.scope import unsupported


class Atom(NamedTuple):
    function: str
    moment: int | None = None  # None for the function itself

    @staticmethod
    def of(unknown: Unknown) -> "Atom":
        (operator,) = unknown.operators
        if operator.kind == "value":
            return Atom(unknown.name)
        if operator.kind == "integral":
            return Atom(unknown.name, as_power(operator.kernel).degree)
        raise unsupported(operator.kind)

    @property
    def text(self) -> str:
        """As a function of Coq."""
        return self.function if self.moment is None else f"moment {self.function} {self.moment}"


class Table:
    """An atom, as one polynomial on each cell."""

    def __init__(self, function: PiecewiseLinear, moment: int | None) -> None:
        self.knots = function.knots
        self._cells: list[fmpq_poly] = []
        knots = list(map(to_flint, function.knots))
        so_far = fmpq(0)
        for k, slope in enumerate(map(to_flint, function.slopes())):
            formula = fmpq_poly([to_flint(function.flat_values[k]) - slope * knots[k], slope])
            if moment is not None:
                rise = formula.left_shift(moment).integral()
                formula = rise + (so_far - rise(knots[k]))
                so_far = formula(knots[k + 1])
            self._cells.append(formula)

    def on(self, lo: Fraction, hi: Fraction) -> fmpq_poly | None:
        """Its polynomial on the range, or None if the range holds a knot."""
        cell = min(bisect_right(self.knots, lo), len(self._cells)) - 1
        return self._cells[cell] if hi <= self.knots[cell + 1] else None


class Atoms:
    """The atoms that a file uses, numbered as they are met."""

    def __init__(self, functions: Mapping[str, PiecewiseLinear]) -> None:
        self._functions = functions
        self.tables: dict[Atom, Table] = {}

    def table(self, atom: Atom) -> Table:
        if atom not in self.tables:
            self.tables[atom] = Table(self._functions[atom.function], atom.moment)
        return self.tables[atom]

    def number(self, atom: Atom) -> int:
        self.table(atom)
        return list(self.tables).index(atom)
