"""Exact dual weights from floating ones, with no linear system to solve.

Rounded weights leave a tiny remainder of the objective on each column. A bound of the column pays
for that, but the column may have none on that side. Often a row implies one from the bounds of its
other columns, as x + y ≤ 1 does from y ≥ 0. A little more weight on that row then moves the
remainder to those columns, and so on back to bounds that are stated.
"""

import math
from collections import defaultdict, deque
from fractions import Fraction
from typing import NamedTuple

from frlp_certify.finite import proof
from frlp_models.base.budget import Budget
from frlp_models.finite.lp import FiniteLP, Vector
from frlp_solvers.finite.elimination import ZERO, Meter, to_flint, to_sparse, to_vector
from frlp_solvers.lp.highs import Floats

UP, DOWN = 1, -1
Way = tuple[int, int]  # a column or a row, and UP or DOWN

_PLACES = 20  # binary places of a weight's change that are kept


class Implication(NamedTuple):
    """The end of a row stops a column from going this way."""

    column: int
    way: int
    row: int


class ImpliedBounds:
    def __init__(self, lp: FiniteLP, budget: Budget) -> None:
        self._lp = lp
        self.unbounded: set[Way] = {
            (j, way)
            for j, (_, lower, upper) in enumerate(lp.columns)
            for way, end in ((DOWN, lower), (UP, upper))
            if end is None
        }
        self._implications: list[Implication] = []  # each uses only those before it
        self._propagate(budget)

    def repaired(self, guess: Floats, budget: Budget) -> Vector:
        """Weights near the guess. They fail if a remainder leans a way that is `unbounded`.

        May raise TooCostly.
        """
        lp, meter = self._lp, Meter(budget)
        rounded = {
            i: Fraction(weight)
            for i, (weight, row) in enumerate(zip(guess.tolist(), lp.rows, strict=True))
            if weight and (row.upper if weight > 0 else row.lower) is not None
        }
        weights = to_sparse(rounded)
        rest = to_sparse(proof.remainder(lp, lp.gain, rounded, budget))
        for j, way, i in reversed(self._implications):
            if not way * rest.get(j, ZERO) > 0:
                continue
            terms = to_sparse(lp.rows[i].terms)
            change = rest[j] / terms[j]
            if (lp.columns[j].lower if way == UP else lp.columns[j].upper) is not None:
                # The stated bound pays for going too far, so the number can be short.
                change = to_flint(_rounded_outward(Fraction(int(change.p), int(change.q))))
            weights[i] = weights.get(i, ZERO) + change
            meter.subtract(rest, change, terms)
        return to_vector(weights)

    def _propagate(self, budget: Budget) -> None:
        """An end of a row bounds a column once no other column can offset it without limit."""
        offsets: dict[Way, set[Way]] = {}  # by the end of a row
        ends_offset_by: defaultdict[Way, list[Way]] = defaultdict(list)
        for i, row in enumerate(budget.in_time(self._lp.rows)):
            for side, end in (DOWN, row.lower), (UP, row.upper):
                if end is not None:
                    away = ((j, -way) for j, way in self._towards((i, side)))
                    offsets[i, side] = self.unbounded.intersection(away)
                    for offset in offsets[i, side]:
                        ends_offset_by[offset].append((i, side))
        waiting = deque(row_end for row_end, ways in offsets.items() if len(ways) <= 1)
        while waiting and self.unbounded:
            budget.check()
            row_end = waiting.popleft()
            for j, way in self._towards(row_end):
                if (j, way) in self.unbounded and offsets[row_end] <= {(j, -way)}:
                    self.unbounded.remove((j, way))
                    self._implications.append(Implication(j, way, row_end[0]))
                    for other in ends_offset_by[j, way]:
                        offsets[other].remove((j, way))
                        if len(offsets[other]) <= 1:
                            waiting.append(other)

    def _towards(self, row_end: Way) -> list[Way]:
        """The way that each column of the row goes to bring it nearer to this end."""
        i, side = row_end
        terms = self._lp.rows[i].terms.items()
        return [(j, side if a.numerator > 0 else -side) for j, a in terms if a.numerator]


def _rounded_outward(value: Fraction) -> Fraction:
    size = value.numerator.bit_length() - value.denominator.bit_length()
    unit = Fraction(2) ** (size - _PLACES)
    return (math.ceil if value > 0 else math.floor)(value / unit) * unit
