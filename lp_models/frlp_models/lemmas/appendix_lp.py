"""The appendix's LPs written out whole and exactly, for export."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import product, starmap

from frlp_models.base.budget import Budget
from frlp_models.finite.lp import Column, FiniteLP, Row, StreamedLP
from frlp_models.lemmas import appendix

Terms = Iterable[tuple[str, Fraction | int]]
_ZERO, _ONE = Fraction(0), Fraction(1)


def appendix_lp(name: str, formulation: str, n: int, budget: Budget) -> StreamedLP:
    if name == appendix.RANKING:
        return _ranking_lp(n, budget)
    return water_filling_lp(formulation, n, product(range(n + 1), range(n + 1)), budget)


def water_filling_lp(
    formulation: str, n: int, pairs: Iterable[tuple[int, int]], budget: Budget
) -> StreamedLP:
    """The LP of Lemma 4.4, with the rows of E2 at the given (n·q, n·p)."""
    lp = _Writer(n, budget)
    lp.function("h", "I", _ZERO, Fraction(2))
    lp.row("h_starts_at_0", [("h_0", 1)], _ZERO, _ZERO)
    lp.row("h_ends_at_1", [(f"h_{n}", 1)], _ONE, _ONE)
    x, rest = lp.x, lp.x[::-1]
    gains: list[Terms] = [[(f"h_{i}", x[i]), (f"I_{i}", -1)] for i in range(n + 1)]
    for q in range(n + 1):
        lp.row(f"E1_{q}", [*gains[q], ("ratio", -1)], appendix.margin(appendix.E1, n) - rest[q])
    floors = [appendix.margin(appendix.E2, n) - left for left in rest]

    def e2_row(q: int, p: int) -> Row:
        last = min(q + 1, n) if formulation == "printed" else q
        terms = [*gains[q], *gains[p], (f"I_{n - q}", 1), (f"h_{last}", -rest[p]), ("ratio", -1)]
        return lp.later_row(f"E2_{q}_{p}", terms, floors[p])

    name = f"{appendix.WATER_FILLING}, {formulation} LP, n = {n}"
    return lp.finished(name, starmap(e2_row, pairs))


def _ranking_lp(n: int, budget: Budget) -> StreamedLP:
    lp = _Writer(n, budget)
    lp.function("f", "F", _ZERO, _ONE)
    lp.function("g", "G", Fraction(1, 100), _ONE)
    lp.columns("ell", _ZERO, _ONE)
    x, rest, sites = lp.x, lp.x[::-1], range(n + 1)
    c1, c2, c3 = (appendix.margin(name, n) for name in ("C1", "C2", "C3"))
    lp.row("f_plus_g_at_1", [(f"f_{n}", 1), (f"g_{n}", 1)], None, _ONE)
    for i in range(1, n):
        lp.row(
            f"ell_convex_{i}", [(f"ell_{i - 1}", 1), (f"ell_{i}", -2), (f"ell_{i + 1}", 1)], _ZERO
        )
    for theta in range(n):
        # capped ≤ min{g(y), 1 − g(θ + 1/n)}, and total is its trapezoid sum from 0.
        capped, total = f"capped_{theta}", f"total_{theta}"
        lp.columns(capped)
        lp.running_integral(capped, total)
        for y in sites:
            lp.row(f"{capped}_{y}_below_g", [(f"g_{y}", 1), (f"{capped}_{y}", -1)], _ZERO)
            lp.row(
                f"{capped}_{y}_below_cap", [(f"g_{theta + 1}", 1), (f"{capped}_{y}", 1)], None, _ONE
            )
    for i, j in product(sites, repeat=2):
        lp.row(f"C2_{i}_{j}", _own_gains(i, j), c2 - rest[i] * rest[j])
        gains: Terms = [(f"ell_{i}", 1), (f"F_{i}", 1), (f"F_{j}", 1), (f"f_{j}", -rest[i])]
        lp.row(f"C3_{i}_{j}", [*gains, ("ratio", -1)], c3)

    def c1_row(tau: int, gamma: int, theta: int) -> Row:
        terms = [
            *_own_gains(tau, gamma),
            (f"g_{theta}", -rest[tau] * rest[theta]),
            (f"total_{theta}_{n}", x[gamma]),
            (f"total_{theta}_{tau}", -x[gamma]),
        ]
        return lp.later_row(f"C1_{tau}_{gamma}_{theta}", terms, c1 - rest[tau] * rest[gamma])

    c1_rows = (
        c1_row(tau, gamma, theta)
        for theta in range(n)
        for tau, gamma in product(sites, range(theta + 2))
    )
    return lp.finished(f"{appendix.RANKING}, paper LP, n = {n}", c1_rows)


def _own_gains(tau: int, gamma: int) -> Iterator[tuple[str, Fraction | int]]:
    yield from ((f"G_{tau}", 1), (f"G_{gamma}", 1), (f"ell_{tau}", -1))


class _Writer:
    """Builds an LP whose columns are values at the knots x[i] = i/n, named as in h_0."""

    def __init__(self, n: int, budget: Budget) -> None:
        self._budget = budget
        self._n, self.x = n, [Fraction(i, n) for i in range(n + 1)]
        self._columns, self._positions = [Column("ratio", None, None)], {"ratio": 0}
        self._rows: list[Row] = []

    def columns(
        self, name: str, lower: Fraction | None = None, upper: Fraction | None = None
    ) -> None:
        for i in range(self._n + 1):
            self._positions[f"{name}_{i}"] = len(self._columns)
            self._columns.append(Column(f"{name}_{i}", lower, upper))

    def function(self, name: str, integral: str, flattest: Fraction, steepest: Fraction) -> None:
        self.columns(name, _ZERO, _ONE)
        self.running_integral(name, integral)
        for i in range(self._n):
            rise = [(f"{name}_{i + 1}", self._n), (f"{name}_{i}", -self._n)]
            self.row(f"{name}_slope_{i}", rise, flattest, steepest)

    def running_integral(self, name: str, integral: str) -> None:
        self.columns(integral)
        self.row(f"{integral}_start", [(f"{integral}_0", 1)], _ZERO, _ZERO)
        for i in range(self._n):
            growth = [(f"{integral}_{i + 1}", 2 * self._n), (f"{integral}_{i}", -2 * self._n)]
            trapezoid = [(f"{name}_{i}", -1), (f"{name}_{i + 1}", -1)]
            self.row(f"{integral}_step_{i}", growth + trapezoid, _ZERO, _ZERO)

    def row(
        self, name: str, terms: Terms, lower: Fraction | None, upper: Fraction | None = None
    ) -> None:
        self._rows.append(self.later_row(name, terms, lower)._replace(upper=upper))

    def later_row(self, name: str, terms: Terms, lower: Fraction | None) -> Row:
        """A row that is not kept here."""
        self._budget.check()
        merged: dict[int, Fraction] = defaultdict(lambda: _ZERO)
        for column, coefficient in terms:
            merged[self._positions[column]] += coefficient
        return Row(name, {j: c for j, c in merged.items() if c}, lower)

    def finished(self, name: str, later_rows: Iterable[Row]) -> StreamedLP:
        start = FiniteLP(name, "maximize", self._columns, self._rows, {0: _ONE})
        return StreamedLP(start, later_rows)
