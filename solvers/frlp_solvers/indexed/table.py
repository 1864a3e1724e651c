"""The distinct coefficients of an LP. An array of coefficients holds their positions here.

So arithmetic on a million coefficients is done once for each distinct pair.
"""

from collections.abc import Callable, Iterable

import numpy as np
from flint import arb, ctx, fmpq
from numpy.typing import NDArray

from frlp_certify.indexed.numbers import KNOWN_BITS, Number, kept
from frlp_models.base.budget import Budget
from frlp_models.indexed.rows import Integers

# Both are no more than any checker has. So what is exact here is exact there, and a ball here is
# about as wide as any there.
EXACT_BITS = KNOWN_BITS // 2
PRECISION = 120

ZERO, ONE, MINUS_ONE = 0, 1, 2  # their positions in every table

Flags = NDArray[np.bool_]


class Table:
    def __init__(self, budget: Budget) -> None:
        self.values: list[Number] = []
        self._positions: dict[tuple[int, int], int] = {}
        self._budget = budget
        self.entered(map(fmpq, (0, 1, -1)))

    def entered(self, values: Iterable[Number]) -> Integers:
        """The position of each. The values are computed here, if they are not yet."""
        with ctx.workprec(PRECISION):
            return np.array(list(map(self._position, self._budget.in_time(values))), np.int64)

    def each(self, change: Callable[[Number], Number], a: Integers) -> Integers:
        distinct, likeness = np.unique(a, return_inverse=True)
        return self.entered(change(self.values[k]) for k in distinct.tolist())[likeness]

    def pairs(
        self,
        operation: Callable[[Number, Number], Number],
        a: Integers,
        b: Integers,
        most_bits: int = EXACT_BITS,
    ) -> Integers:
        values, size = self.values, len(self.values)
        distinct, likeness = np.unique(a * size + b, return_inverse=True)
        operands = (divmod(key, size) for key in distinct.tolist())
        results = (kept(operation(values[j], values[k]), most_bits) for j, k in operands)
        return self.entered(results)[likeness]

    def negated(self, a: Integers) -> Integers:
        return self.each(lambda value: -value, a)

    def where(self, holds: Callable[[Number], bool], a: Integers) -> Flags:
        distinct, likeness = np.unique(a, return_inverse=True)
        return np.array([holds(self.values[k]) for k in distinct.tolist()], bool)[likeness]

    def is_enclosed(self, a: Integers) -> Flags:
        return self.where(lambda value: isinstance(value, arb), a)

    def _position(self, value: Number) -> int:
        position = len(self.values)
        if isinstance(value, fmpq):
            position = self._positions.setdefault((int(value.p), int(value.q)), position)
        if position == len(self.values):
            self.values.append(value)
        return position
