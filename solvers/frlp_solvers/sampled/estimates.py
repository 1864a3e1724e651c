"""A batch of places, and what is known of an expression at each of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import prod
from typing import NamedTuple

import numpy as np
from scipy import sparse

from frlp_solvers.lp.families import Ints, rows_times
from frlp_solvers.lp.highs import Floats

ROUNDING = 2.0**-53  # of one operation, as a part of its result


@dataclass(frozen=True)
class Places:
    """The values of each point, in the user's coordinates. They broadcast to the shape.

    On a lattice each point has an axis of its own, so a term in one point costs little.
    Gradients need a shape of one axis.
    """

    shape: tuple[int, ...] = (1,)
    points: Mapping[str, Floats] = field(default_factory=dict)

    @property
    def count(self) -> int:
        return prod(self.shape)

    def take(self, indices: Ints) -> "Places":
        return Places(indices.shape, {name: at[indices] for name, at in self.points.items()})

    def with_point(self, name: str, at: Floats) -> "Places":
        return Places(self.shape, {**self.points, name: at})

    def distinct(self, names: Sequence[str]) -> tuple["Places", Ints]:
        """The different values of just these points, and which of them each place has."""
        own = np.broadcast_arrays(*(self.points[name] for name in names))
        which, first = np.zeros((), np.intp), np.zeros(1, np.intp)
        for at in own:
            values, rank = np.unique(at, return_inverse=True)
            pairs = which * len(values) + rank.reshape(at.shape)
            _, first, inverse = np.unique(pairs, return_index=True, return_inverse=True)
            which = inverse.reshape(at.shape)
        points = {name: at.ravel()[first] for name, at in zip(names, own, strict=True)}
        return Places(first.shape, points), np.broadcast_to(which, self.shape)


class Estimate(NamedTuple):
    """A value is NaN where the expression is not defined. A constant may be a single number."""

    value: Floats
    error: Floats  # about the most that rounding and quadrature have changed the value by
    # A row for each place, or None if no column is in it. Inside a `Circuit` it is dense.
    gradient: sparse.csr_array | None = None

    @staticmethod
    def of(number: float) -> "Estimate":
        value = np.asarray(number, float)
        return Estimate(value, np.asarray(0.0 if number.is_integer() else ROUNDING * abs(number)))

    @property
    def at_most(self) -> Floats:
        """Near 0/0 a value is mostly error. A search for the least of this stays clear of that."""
        return np.where(np.isinf(self.value), 0, self.error) + self.value

    def spread(self, shape: tuple[int, ...]) -> "Estimate":
        """With a number for each place."""
        value, error = (np.broadcast_to(part, shape) for part in (self.value, self.error))
        return Estimate(value, error, self.gradient)

    def take(self, indices: Ints) -> "Estimate":
        gradient = None if self.gradient is None else self.gradient[indices]
        return Estimate(self.value[indices], self.error[indices], gradient)


Dependence = tuple[Estimate, Floats | float]  # an operand, and the derivative with respect to it


def chained(value: Floats, *operands: Dependence) -> Estimate:
    """The result of one operation. The chain rule carries errors as it does gradients."""
    error, gradient = ROUNDING * np.abs(value), None
    for operand, rate in operands:
        error = error + np.fmax(np.abs(rate) * operand.error, 0)  # 0 times infinity counts as 0
        if operand.gradient is not None:
            part = _scaled(operand.gradient, rate)
            gradient = part if gradient is None else gradient + part
    return Estimate(value, error, gradient)


def _scaled(gradient: sparse.csr_array | Floats, rates: Floats | float) -> sparse.csr_array:
    if isinstance(gradient, np.ndarray):
        return gradient * np.reshape(rates, (-1, 1))
    return rows_times(gradient, np.broadcast_to(rates, gradient.shape[0]))


def joined(parts: Sequence[Estimate]) -> Estimate:
    """One batch after another, of one expression."""
    if len(parts) == 1:
        return parts[0]
    values, errors, gradients = zip(*parts, strict=True)
    gradient = None if gradients[0] is None else sparse.vstack(gradients, format="csr")
    return Estimate(np.concatenate(values), np.concatenate(errors), gradient)
