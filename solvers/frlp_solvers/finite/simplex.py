"""The simplex method in exact arithmetic, to finish from the basis where floats stopped.

Variable j < n is column j, and variable n + i is the value of row i. Nothing here is trusted:
what it finds goes through `proof`.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from flint import fmpq

from frlp_models.base.rationals import to_flint
from frlp_models.finite.lp import Basis, FiniteLP, Vector
from frlp_solvers.finite.elimination import (
    ZERO,
    Elimination,
    Meter,
    Sparse,
    dot,
    to_sparse,
    to_vector,
)

_STALL = 20  # pivots that gain nothing, after which Bland's rule prevents a cycle


class Evidence(NamedTuple):
    kind: Literal["point", "weights", "contradiction", "ray"]
    vector: Vector


def exact_pivots(
    lp: FiniteLP, basis: Basis | None, meter: Meter, pivot_work: int | None = None
) -> Iterator[Evidence]:
    """Evidence from the first vertex that has any, and from the last. May raise TooCostly.

    `pivot_work` limits the work of moving on from the given basis.
    """
    simplex = _Simplex(lp, basis, meter)
    weights, rates = simplex.prices(simplex.gain)
    if not simplex.improving(rates):
        yield Evidence("weights", to_vector(weights))
        meter.budget.check("repairing in exact arithmetic")
        if not simplex.pull(values := simplex.values()):  # as usual, floats found the very vertex
            yield Evidence("point", simplex.on_columns(values))
            return
    stalled, has_point = 0, False
    if pivot_work:
        meter.limit(pivot_work)
    while True:
        meter.budget.check("repairing in exact arithmetic")
        values = simplex.values()
        # Until the vertex is feasible, the aim is to shrink the sum of its violations.
        pull = simplex.pull(values)
        weights, rates = simplex.prices(pull or simplex.gain)
        improving = simplex.improving(rates)
        if not pull and not (has_point and improving):
            has_point = True
            yield Evidence("point", simplex.on_columns(values))
        if not improving:
            yield Evidence("contradiction" if pull else "weights", to_vector(weights))
            return
        entering = (
            min(improving) if stalled > _STALL else max(improving, key=lambda k: abs(rates[k]))
        )
        direction = simplex.direction(entering, 1 if rates[entering] > 0 else -1)
        step = simplex.move(entering, direction, values)
        if step is None:
            yield Evidence("ray", simplex.on_columns(direction))
            return
        stalled = 0 if step else stalled + 1


class _Simplex:
    def __init__(self, lp: FiniteLP, basis: Basis | None, meter: Meter) -> None:
        self.meter, self.n = meter, len(lp.columns)
        self.rows: list[Sparse] = []
        for row in lp.rows:
            meter.budget.check()
            self.rows.append(to_sparse(row.terms))
        self.gain = to_sparse(lp.gain)
        items = lp.columns_and_rows()
        self.lower = [None if item.lower is None else to_flint(item.lower) for item in items]
        self.upper = [None if item.upper is None else to_flint(item.upper) for item in items]
        places = basis or ["lower"] * self.n + ["basic"] * len(lp.rows)
        self.resting = {k: self.end(k, p == "upper") for k, p in enumerate(places) if p != "basic"}
        self.factor()

    def end(self, k: int, prefer_upper: bool = False) -> fmpq:
        ends = (self.upper[k], self.lower[k]) if prefer_upper else (self.lower[k], self.upper[k])
        return next((end for end in ends if end is not None), ZERO)

    def factor(self) -> None:
        """Factor the resting rows on the basic columns, and mend the basis if it is singular."""
        n, resting = self.n, self.resting
        active = {}
        for k in sorted(k for k in resting if k >= n):
            self.meter.charge(len(self.rows[k - n]))
            active[k] = {j: value for j, value in self.rows[k - n].items() if j not in resting}
        unmatched = set(active)
        self.elimination = Elimination(active, self.meter)
        for k in unmatched.difference(self.elimination.pivots):
            del resting[k]
        for j in sorted(set(range(n)).difference(resting, self.elimination.pivots.values())):
            resting[j] = self.end(j)

    def extend(self, resting: Sparse) -> Sparse:
        """Every variable, given the resting ones, of which those left out are 0."""
        n, meter = self.n, self.meter
        x = {k: value for k, value in resting.items() if k < n and value}
        lack = {
            k: resting.get(k, ZERO) - dot(self.rows[k - n], x, meter)
            for k in self.elimination.pivots
        }
        x |= self.elimination.solve(lack)
        basic = {
            k: dot(row, x, meter) for k, row in enumerate(self.rows, n) if k not in self.resting
        }
        return resting | x | basic

    def values(self) -> Sparse:
        return self.extend(self.resting)

    def direction(self, entering: int, sign: int) -> Sparse:
        return self.extend({entering: fmpq(sign)})

    def pull(self, values: Sparse) -> Sparse:
        """1 for each variable below its lower end, and -1 for each above its upper end."""
        pull = {}
        self.meter.charge(len(self.lower))
        for k, (lower, upper) in enumerate(zip(self.lower, self.upper, strict=True)):
            if lower is not None and values.get(k, ZERO) < lower:
                pull[k] = fmpq(1)
            elif upper is not None and values.get(k, ZERO) > upper:
                pull[k] = fmpq(-1)
        return pull

    def prices(self, aim: Sparse) -> tuple[Sparse, Sparse]:
        """The rows' weights, and how fast the aim grows with each resting variable."""
        n = self.n
        weights = {k - n: -value for k, value in aim.items() if k >= n}
        rates = {k: value for k, value in aim.items() if k < n}
        for i, weight in weights.items():
            self.meter.subtract(rates, weight, self.rows[i])
        active = self.elimination.solve_transposed(rates)
        for k, weight in active.items():
            self.meter.subtract(rates, weight, self.rows[k - n])
            weights[k - n] = weight
        return weights, rates | active

    def improving(self, rates: Sparse) -> list[int]:
        """The resting variables that are free to move the way that gains."""
        ends = {k: self.upper[k] if rate > 0 else self.lower[k] for k, rate in rates.items()}
        return sorted(k for k, end in ends.items() if end is None or end != self.resting[k])

    def move(self, entering: int, direction: Sparse, values: Sparse) -> fmpq | None:
        """Go until a variable meets an end, and give the length of the step: None if none does."""
        stops = []
        for k, rate in direction.items():
            if not rate:
                continue
            self.meter.charge(4, rate)
            ends = (self.lower[k], self.upper[k]) if rate > 0 else (self.upper[k], self.lower[k])
            behind, ahead = (
                None if end is None else (end - values.get(k, ZERO)) / rate for end in ends
            )
            if behind is not None and behind > 0:
                stops.append((behind, k))
            elif ahead is not None and ahead >= 0:
                stops.append((ahead, k))
        if not stops:
            return None
        step, leaving = min(stops)
        del self.resting[entering]
        self.resting[leaving] = values.get(leaving, ZERO) + step * direction[leaving]
        self.factor()
        return step

    def on_columns(self, values: Sparse) -> Vector:
        return to_vector({k: value for k, value in values.items() if k < self.n})
