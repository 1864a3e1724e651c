"""Every strengthened row at every grid point, and every margin against its interpolation error."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from itertools import accumulate, pairwise
from math import lcm
from types import SimpleNamespace
from typing import Any, cast

import numpy as np

from frlp_certify.core.certificate import AppendixLP, Certificate
from frlp_certify.core.intervals import Interval
from frlp_certify.core.result import Check
from frlp_models.base import limits
from frlp_models.base.budget import Budget
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.lemmas import appendix

_ROWS_AT_ONCE = 1 << 16
_EXACT_ROWS_AT_ONCE = 64
_MOST_ROWS = 10**10
_MOST_TABLE_BITS = 10**8  # n times the length of the values' common denominator

# How far a slack can fall below the interpolant of its corners, in units of (largest slope)/n².
# A term whose second derivative is at most c costs c/8.
_ERRORS = {
    # G(τ), G(γ), and (1 − θ)g(θ) twice; the capped integral is concave in τ
    "C1": ("g", Fraction(1, 2)),
    "C2": ("g", Fraction(1, 4)),  # G(τ) and G(γ)
    "C3": ("f", Fraction(1, 4)),  # F(p) and F(q)
    appendix.E1: ("h", Fraction(1, 8)),  # H(q), as H″ = h′
    appendix.E2: ("h", Fraction(3, 8)),  # H(q), H(p) and I(1 − q)
}

# A formula, in tables and indices, and the grid points at which it is a row.
Block = tuple[Callable[..., Any], dict[str, range]]


def check_appendix(certificate: Certificate, budget: Budget) -> list[Check]:
    """The statement is the built-in lemma's, and its functions are known to have their shapes."""
    formulation, n = cast(AppendixLP, certificate.appendix_lp)
    appendix.check_has_appendix(certificate.model, formulation)
    functions = certificate.functions
    if any(f.grid.cells != n or not f.grid.is_even for f in functions.values()):
        return [Check("the grid", "undecided", detail=f"the knots are not the multiples of 1/{n}")]
    if too_large := _too_large(certificate, functions, n):
        return [Check("the grid", "undecided", detail=too_large)]
    grid = Grid(functions, formulation, certificate.scalars["ratio"], budget)
    checks = []
    for name in (c.name for c in certificate.statement.constraints if c.points):
        slack, at = grid.least(name)
        checks.append(
            Check(f"{name}: strengthened rows", "proved" if slack >= 0 else "undecided", slack, at)
        )
        function, factor = _ERRORS[name]
        slopes = functions[function].slopes()
        steepest = max(slopes)
        spare = appendix.margin(name, n) - factor * steepest / n**2
        at = {"x": Fraction(slopes.index(steepest), n)}
        title = f"{name}: margin covers the slope of {function}"
        checks.append(Check(title, "proved" if spare >= 0 else "undecided", spare, at))
    return checks


def _too_large(certificate: Certificate, functions: Mapping[str, PiecewiseLinear], n: int) -> str:
    if any(n ** len(c.points) > _MOST_ROWS for c in certificate.statement.constraints):
        return f"it has more than {_MOST_ROWS:,} rows"
    common = 1
    for value in (value for function in functions.values() for value in function.flat_values):
        common = lcm(common, value.denominator)
        if common.bit_length() > min(_MOST_TABLE_BITS // n, 4 * limits.SUM_DIGITS):
            return "the values' common denominator is too long"
    return ""


class Grid:
    """Each row is one formula, run on intervals and then on Fractions where those cannot decide."""

    def __init__(
        self,
        functions: Mapping[str, PiecewiseLinear],
        formulation: str,
        ratio: Fraction,
        budget: Budget,
    ) -> None:
        self._budget, self._shift = budget, int(formulation == "printed")
        x = next(iter(functions.values())).knots
        n = self._n = len(x) - 1
        tables = {"x": x, "rest": x[::-1], "ratio": (ratio,)}
        for name, function in functions.items():
            budget.check()
            trapezoids = ((a + b) / (2 * n) for a, b in pairwise(function.flat_values))
            tables[name] = function.flat_values
            tables[f"int_{name}"] = tuple(accumulate(trapezoids, initial=Fraction(0)))
        if g := tables.get("g"):
            caps = tables["cap"] = tuple(1 - value for value in g[1:])
            # g rises, so the minimum is g at the knots before `split`, and the cap from there on.
            self._splits = [bisect_left(g, cap) for cap in caps]
            half = [Fraction(int(i < n), 2 * n) for i in range(n + 1)]
            tables["sum_from_0"] = tuple(
                tables["int_g"][k - 1] + half[k - 1] * g[k - 1] + cap * (x[n - k + 1] - half[k - 1])
                if k
                else cap
                for k, cap in zip(self._splits, caps, strict=True)
            )
        exact = {name: np.array(table, object) for name, table in tables.items()}
        self._exact = SimpleNamespace(**exact)
        budget.check()
        with np.errstate(all="ignore"):
            self._intervals = SimpleNamespace(**{k: Interval.around(v) for k, v in exact.items()})

    def least(self, constraint: str) -> tuple[Fraction, dict[str, Fraction]]:
        """The exact least slack over the margin, and the grid point where it is."""
        ceiling, best = np.inf, None
        for formula, ranges in self._slabs(constraint):
            self._budget.check(f"checking the rows of {constraint}")
            axes = [np.arange(r.start, r.stop) for r in ranges.values()]
            with np.errstate(all="ignore"):
                slack = formula(self._intervals, *np.ix_(*axes))
            ceiling = min(ceiling, slack.hi.min())
            # A row whose interval lies above another's is not the least; the rest are made exact.
            doubtful = np.nonzero(~(slack.lo > ceiling))
            sites = [axis[chosen] for axis, chosen in zip(axes, doubtful, strict=True)]
            for value, *site in self._exactly(formula, sites):
                if best is None or value < best[0]:
                    best = (
                        value,
                        {k: Fraction(int(i), self._n) for k, i in zip(ranges, site, strict=True)},
                    )
        value, at = cast(tuple[Fraction, dict[str, Fraction]], best)
        return value - appendix.margin(constraint, self._n), at

    def _exactly(self, formula: Callable[..., Any], sites: list[Any]) -> Iterator[tuple[Any, ...]]:
        for start in range(0, len(sites[0]), _EXACT_ROWS_AT_ONCE):
            self._budget.check()
            some = [axis[start : start + _EXACT_ROWS_AT_ONCE] for axis in sites]
            yield from zip(formula(self._exact, *some), *some, strict=True)

    def _slabs(self, constraint: str) -> Iterator[Block]:
        for formula, ranges in self._blocks(constraint):
            (first, whole), *others = ranges.items()
            step = max(1, _ROWS_AT_ONCE // max([1, *(len(r) for _, r in others)]))
            for start in range(0, len(whole), step):
                yield formula, {**ranges, first: whole[start : start + step]}

    def _blocks(self, constraint: str) -> Iterator[Block]:
        n = self._n
        every = range(n + 1)

        def gain(t: Any, q: Any) -> Any:
            return t.x[q] * t.h[q] - t.int_h[q]

        def e1(t: Any, q: Any) -> Any:
            return gain(t, q) + t.rest[q] - t.ratio[0]

        def e2(t: Any, q: Any, p: Any) -> Any:
            unsold = t.x[n] - t.h[np.minimum(q + self._shift, n)]
            return (gain(t, q) + t.int_h[n - q] - t.ratio[0]) + gain(t, p) + unsold * t.rest[p]

        def c2(t: Any, tau: Any, gamma: Any) -> Any:
            return (t.int_g[tau] - t.ell[tau]) + t.int_g[gamma] + t.rest[tau] * t.rest[gamma]

        def c3(t: Any, p: Any, q: Any) -> Any:
            return (t.ell[p] + t.int_f[p] - t.ratio[0]) + t.int_f[q] - t.rest[p] * t.f[q]

        def c1(t: Any, tau: Any, gamma: Any, theta: Any, capped: Any) -> Any:
            return (
                c2(t, tau, gamma) - t.rest[tau] * (t.rest[theta] * t.g[theta]) + t.x[gamma] * capped
            )

        def c1_below_cap(t: Any, tau: Any, gamma: Any, theta: Any) -> Any:
            return c1(t, tau, gamma, theta, t.sum_from_0[theta] - t.int_g[tau])

        def c1_at_cap(t: Any, tau: Any, gamma: Any, theta: Any) -> Any:
            return c1(t, tau, gamma, theta, t.cap[theta] * t.rest[tau])

        if constraint == "C1":
            # θ = 1 needs no row: the one before it has the same cap, and is smaller as g ≥ 0.
            for theta, split in enumerate(self._splits):
                others = {"gamma": every[: theta + 2], "theta": every[theta : theta + 1]}
                yield c1_below_cap, {"tau": every[:split], **others}
                yield c1_at_cap, {"tau": every[split:], **others}
        else:
            blocks: dict[str, Block] = {
                appendix.E1: (e1, {"q": every}),
                appendix.E2: (e2, {"q": every, "p": every}),
                "C2": (c2, {"tau": every, "gamma": every}),
                "C3": (c3, {"p": every, "q": every}),
            }
            yield blocks[constraint]
