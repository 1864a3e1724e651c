"""Water-filling and Eager Water-filling. Each event is solved outright, in floats or fractions."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise

from frlp_matching.online import Decision
from frlp_matching.simulation import Number
from frlp_models.functions.piecewise import PiecewiseLinear

Convert = Callable[[Fraction], Number]


class WaterFilling:
    """The price of water at `levels[i]` is `prices[i]`. A level given twice is a jump in price."""

    def __init__(
        self, levels: Sequence[Fraction], prices: Sequence[Fraction], number: Convert
    ) -> None:
        corners = pairwise(zip(levels, prices, strict=True))
        areas = accumulate(
            ((y - x) * (p + q) / 2 for (x, p), (y, q) in corners), initial=Fraction()
        )
        self._knots, self._prices, self._areas = (
            list(map(number, column)) for column in (levels, prices, areas)
        )
        self._zero, self._one = number(Fraction(0)), number(Fraction(1))
        self._level: dict[int, Number] = {}
        self._paid: dict[int, Number] = {}  # the integral of the price up to the vertex's level
        self.duals: dict[int, Number] = {}
        self.size = self._zero

    def arrive(self, u: int, neighbours: list[int]) -> Decision:
        self._level[u] = self._paid[u] = self.duals[u] = self._zero
        return Decision({})

    def leave(self, u: int, neighbours: list[int]) -> Decision:
        room = self._one - self._level[u]
        decision = Decision({})
        if room > 0 and neighbours:
            # The water held at w is the largest of k·w − (the k lowest levels), over all k.
            sums = accumulate(sorted(self._level[v] for v in neighbours))
            top = min((room + total) / k for k, total in enumerate(sums, 1))
            decision = self._pour(u, neighbours, min(top, self._one))
        del self._level[u], self._paid[u]
        return decision

    def _pour(self, u: int, neighbours: list[int], top: Number) -> Decision:
        level, paid, duals = self._level, self._paid, self.duals
        area = self._area(top)
        matched = {}
        poured = shared = self._zero
        for v in neighbours:
            if level[v] < top:
                matched[v] = amount = top - level[v]
                share = area - paid[v]
                level[v], paid[v] = top, area
                duals[v] += share
                poured += amount
                shared += share
        duals[u] += poured - shared
        level[u] += poured
        paid[u] = self._area(level[u])
        self.size += poured
        return Decision(matched)

    def _area(self, level: Number) -> Number:
        """The integral of the price from 0 to this level."""
        if level >= 1:
            return self._areas[-1]
        i = bisect_right(self._knots, level) - 1
        width = level - self._knots[i]
        along = width / (self._knots[i + 1] - self._knots[i])
        rise = along * (self._prices[i + 1] - self._prices[i])
        return self._areas[i] + width * (self._prices[i] + rise / 2)


class EagerWaterFilling(WaterFilling):
    """The price is the inverse of h. A vertex also pours as it arrives."""

    def __init__(self, h: PiecewiseLinear, number: Convert) -> None:
        super().__init__(h.flat_values, h.knots, number)
        # h(λ) and h(1 − λ), at every λ where either bends.
        self._top = [number(h(knot)) for knot in h.grid.symmetric.knots]
        self._own = self._top[::-1]

    def arrive(self, u: int, neighbours: list[int]) -> Decision:
        decision = super().arrive(u, neighbours)
        return self._pour(u, neighbours, self._balance(neighbours)) if neighbours else decision

    def _balance(self, neighbours: list[int]) -> Number:
        """h(λ), for the λ at which filling the neighbours to h(λ) takes h(1 − λ)."""
        levels = sorted(self._level[v] for v in neighbours)
        sums = list(accumulate(levels, initial=self._zero))
        top, own = self._top, self._own

        def holds_enough(i: int) -> bool:
            below = bisect_left(levels, top[i])
            return below * top[i] - sums[below] >= own[i]

        # This is false at λ = 0 and true at λ = 1. In the cell where it turns, both are linear.
        i = bisect_left(range(len(top) - 1), True, key=holds_enough) - 1
        rise, fall = top[i + 1] - top[i], own[i] - own[i + 1]
        if rise == 0:
            return top[i]
        along = min(
            (own[i] + sums[k] - k * top[i]) / (k * rise + fall) for k in range(1, len(sums))
        )
        return min(top[i] + along * rise, top[i + 1])
