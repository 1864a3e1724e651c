"""The least slack of the appendix's rows over all grid points, exactly.

Each row is one formula. It runs on intervals at every grid point, and again on fractions at those
where it might be least.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any, Generic, NamedTuple, Protocol, Self, TypeVar

import numpy as np

from frlp_certify.continuum.boxes import Ints
from frlp_certify.core.intervals import Interval
from frlp_models.base.budget import Budget
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.lemmas import appendix

_ROWS_AT_ONCE = 1 << 16
_EXACT_ROWS_AT_ONCE = 64


class _Arithmetic(Protocol):
    """What arrays of intervals and arrays of fractions both offer."""

    def __getitem__(self, index: Any, /) -> Self: ...
    def __add__(self, other: Self, /) -> Self: ...
    def __sub__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...


Numbers = TypeVar("Numbers", bound=_Arithmetic)


class _Formulas(Generic[Numbers]):
    """The slacks of the rows. The argument i stands for i/n, and H is the integral of h from 0."""

    def __init__(self, values: Mapping[str, Numbers], n: int, formulation: str) -> None:
        self._values = values
        self._n = n
        self._shift = int(formulation == "printed")  # the printed LP has h(q + 1/n) for h(q)

    def _get(self, *names: str) -> list[Numbers]:
        return [self._values[name] for name in names]

    def e1(self, q: Ints) -> Numbers:
        one_minus, ratio = self._get("one minus", "ratio")
        return self._gain(q) + one_minus[q] - ratio[:1]

    def e2(self, q: Ints, p: Ints) -> Numbers:
        x, one_minus, h, H, ratio = self._get("x", "one minus", "h", "H", "ratio")
        unsold = x[-1:] - h[np.minimum(q + self._shift, self._n)]
        free_of_p = self._gain(q) + H[self._n - q] - ratio[:1]
        return free_of_p + self._gain(p) + unsold * one_minus[p]

    def c1_below_cap(self, tau: Ints, gamma: Ints, theta: Ints) -> Numbers:
        capped_from_0, G = self._get("capped from 0", "G")
        return self._c1(tau, gamma, theta, capped_from_0[theta] - G[tau])

    def c1_at_cap(self, tau: Ints, gamma: Ints, theta: Ints) -> Numbers:
        cap, one_minus = self._get("cap", "one minus")
        return self._c1(tau, gamma, theta, cap[theta] * one_minus[tau])

    def c2(self, tau: Ints, gamma: Ints) -> Numbers:
        one_minus, G, ell = self._get("one minus", "G", "ell")
        return (G[tau] - ell[tau]) + G[gamma] + one_minus[tau] * one_minus[gamma]

    def c3(self, p: Ints, q: Ints) -> Numbers:
        one_minus, f, F, ell, ratio = self._get("one minus", "f", "F", "ell", "ratio")
        return (ell[p] + F[p] - ratio[:1]) + F[q] - one_minus[p] * f[q]

    def _gain(self, q: Ints) -> Numbers:
        x, h, H = self._get("x", "h", "H")
        return x[q] * h[q] - H[q]

    def _c1(self, tau: Ints, gamma: Ints, theta: Ints, capped_from_tau: Numbers) -> Numbers:
        x, one_minus, g = self._get("x", "one minus", "g")
        loss = one_minus[tau] * (one_minus[theta] * g[theta])
        return self.c2(tau, gamma) - loss + x[gamma] * capped_from_tau


class _Family(NamedTuple):
    """The rows that one formula gives, as each point runs over a range of knots."""

    formula: Callable[..., Any]  # a method of _Formulas
    ranges: dict[str, range]

    def in_batches(self) -> Iterator["_Family"]:
        (first, whole), *others = self.ranges.items()
        step = max(1, _ROWS_AT_ONCE // max([1, *(len(other) for _, other in others)]))
        for start in range(0, len(whole), step):
            yield _Family(self.formula, {**self.ranges, first: whole[start : start + step]})


class AppendixRows:
    """For functions on one even grid, of which g is nondecreasing."""

    def __init__(
        self,
        functions: Mapping[str, PiecewiseLinear],
        formulation: str,
        ratio: Fraction,
        budget: Budget,
    ) -> None:
        self._budget = budget
        x = next(iter(functions.values())).knots
        n = self._n = len(x) - 1
        values: dict[str, Sequence[Fraction]] = {"x": x, "one minus": x[::-1], "ratio": [ratio]}
        for name, function in functions.items():
            budget.check()
            trapezoids = ((a + b) / (2 * n) for a, b in pairwise(function.flat_values))
            values[name] = function.flat_values
            values[name.upper()] = list(accumulate(trapezoids, initial=Fraction(0)))
        if g := values.get("g"):
            caps = values["cap"] = [1 - value for value in g[1:]]
            # g rises, so min(g, cap) is g at the knots before a split, and the cap from there on.
            self._splits = [bisect_left(g, cap) for cap in caps]
            values["capped from 0"] = [
                _capped_sum(g, values["G"], cap, split)
                for cap, split in zip(caps, self._splits, strict=True)
            ]
        exact = {name: np.array(numbers, object) for name, numbers in values.items()}
        budget.check()
        with np.errstate(all="ignore"):
            intervals = {name: Interval.around(numbers) for name, numbers in exact.items()}
        self._exact = _Formulas(exact, n, formulation)
        self._intervals = _Formulas(intervals, n, formulation)

    def least(self, constraint: str) -> tuple[Fraction, dict[str, Fraction]]:
        """The exact least slack over the margin, and the grid point where it is."""
        slack, knots = min(self._contenders(constraint), key=lambda row: row[0])
        at = {point: Fraction(int(knot), self._n) for point, knot in knots.items()}
        return slack - appendix.margin(constraint, self._n), at

    def _contenders(self, constraint: str) -> Iterator[tuple[Fraction, dict[str, int]]]:
        """The exact slack of each row whose interval does not lie above another's."""
        lowest_top = np.inf
        for family in self._families(constraint):
            for formula, ranges in family.in_batches():
                self._budget.check(f"checking the rows of {constraint}")
                axes = [np.arange(knots.start, knots.stop) for knots in ranges.values()]
                with np.errstate(all="ignore"):
                    slack = formula(self._intervals, *np.ix_(*axes))
                lowest_top = min(lowest_top, slack.hi.min())
                doubtful = np.nonzero(~(slack.lo > lowest_top))
                for start in range(0, len(doubtful[0]), _EXACT_ROWS_AT_ONCE):
                    self._budget.check()
                    some = slice(start, start + _EXACT_ROWS_AT_ONCE)
                    knots = [axis[rows[some]] for axis, rows in zip(axes, doubtful, strict=True)]
                    for value, *place in zip(formula(self._exact, *knots), *knots, strict=True):
                        yield value, dict(zip(ranges, place, strict=True))

    def _families(self, constraint: str) -> Iterator[_Family]:
        every = range(self._n + 1)
        if constraint != "C1":
            yield {
                appendix.E1: _Family(_Formulas.e1, {"q": every}),
                appendix.E2: _Family(_Formulas.e2, {"q": every, "p": every}),
                "C2": _Family(_Formulas.c2, {"tau": every, "gamma": every}),
                "C3": _Family(_Formulas.c3, {"p": every, "q": every}),
            }[constraint]
            return
        # θ = 1 needs no row: the one before it has the same cap, and is smaller as g ≥ 0.
        for theta, split in enumerate(self._splits):
            others = {"gamma": every[: theta + 2], "theta": every[theta : theta + 1]}
            yield _Family(_Formulas.c1_below_cap, {"tau": every[:split], **others})
            yield _Family(_Formulas.c1_at_cap, {"tau": every[split:], **others})


def _capped_sum(
    g: Sequence[Fraction], G: Sequence[Fraction], cap: Fraction, split: int
) -> Fraction:
    """The trapezoid sum of min(g, cap) over [0, 1]. g is below the cap at `split` knots."""
    n = len(g) - 1
    if split == 0:
        return cap
    if split > n:
        return G[n]
    across_the_crossing = (g[split - 1] + cap) / (2 * n)
    return G[split - 1] + across_the_crossing + cap * Fraction(n - split, n)
