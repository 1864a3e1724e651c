"""Both sides of an endless LP, from finite ones whose size is doubled. Nothing here is trusted.

A point comes only from a restriction, and weights only from a relaxation. What else those say, as
that a restriction is infeasible, is not about the endless LP.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from flint import ctx

from frlp_certify.indexed.certificate import IndexedCertificate, Vector, Weights
from frlp_certify.indexed.endless.strands import FarBounds, NoFeasiblePoint, bound_series
from frlp_certify.indexed.numbers import Doubt, Flaw
from frlp_certify.indexed.values import Evaluator
from frlp_certify.indexed.weights import weighted_sum
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, Undecided
from frlp_models.base.names import symbol_text
from frlp_models.statement.lemma import Lemma
from frlp_models.syntax import nodes, trees
from frlp_solvers.finite.repair import Wanted
from frlp_solvers.finite.systems import Kind
from frlp_solvers.indexed.endless.cutting import Size
from frlp_solvers.indexed.endless.relaxation import Relaxation
from frlp_solvers.indexed.endless.restriction import Restriction
from frlp_solvers.indexed.rounding import Rounded
from frlp_solvers.indexed.search import IndexedSearch
from frlp_solvers.indexed.solving import Found
from frlp_solvers.indexed.table import PRECISION


class _Effort(NamedTuple):
    """The size is not doubled once it has reached either."""

    length: int
    terms: int  # of an LP


_FIRST_COUNT = 4
_BY_DEFAULT, _FOR_A_TARGET = _Effort(1024, 12_000), _Effort(16_384, 400_000)
_NARROW = Fraction(1, 10**9)  # of the bounds' size
_PATIENCE = 2  # doublings that gain nothing
_ROUNDS = 60  # of adding rows to one restriction
_TERMS_TO_A_SIGN = 500
_ALONG_A_RAY = 10**9

_NO_POINT = "no point was found whose sequences go on in straight lines"
_NO_WEIGHTS = "the first rows, with the bounds of the sequences, do not bound the objective"
_SEEMS_UNBOUNDED = "the LP seems to be unbounded"
_DIVERGES = "there is no optimum, as no feasible point makes all the sums to inf converge"


class _NoOptimum(Exception):
    """So no greater size would help. The message says why."""


class EndlessSearch(IndexedSearch):
    """It goes on until `is_enough` holds, or by default until the bracket is narrow."""

    def __init__(
        self,
        name: str,
        lemma: Lemma,
        budget: Budget,
        is_enough: Callable[[IndexedCertificate], bool] | None,
    ) -> None:
        super().__init__(name, lemma, {}, budget)
        self._is_enough = is_enough or _is_narrow
        self._effort = _FOR_A_TARGET if is_enough else _BY_DEFAULT
        self._terms = 0  # of the largest LP so far

    def _seek(self, wanted: Wanted) -> None:
        self._terms, idle, far = 0, 0, _largest_number(self._lemma)
        for size in self._sizes():
            before = self.certificate.bounds
            try:
                with ctx.workprec(PRECISION):
                    self._seek_at(size, wanted)
            except _NoOptimum as cause:
                self.lacks = dict.fromkeys(("point", "weights"), str(cause))
                return
            found = self.certificate
            if found.verdict:
                return
            if self._is_enough(found) if self._lemma.has_objective else self.has("point"):
                return
            idle = idle + 1 if all(map(_are_near, before, found.bounds)) else 0
            if idle >= _PATIENCE and size.length > 2 * far:
                return

    def _sizes(self) -> Iterator[Size]:
        count = _FIRST_COUNT
        while count <= self._effort.length and self._terms < self._effort.terms:
            yield Size.of(self._lemma, count)
            count *= 2

    def _seek_at(self, size: Size, wanted: Wanted) -> None:
        steps: dict[Kind, Callable[[Size], None]] = {
            "weights": self._relax,
            "point": self._restrict,
        }
        for kind, step in steps.items():
            # Without an objective, weights may show that there is no point.
            if (kind in wanted or not self._lemma.has_objective) and not self.certificate.verdict:
                try:
                    step(size)
                except Doubt as doubt:
                    self.lacks[kind] = str(doubt)
                except Flaw as flaw:
                    raise InputError(str(flaw)) from None

    def _relax(self, size: Size) -> None:
        relaxation = Relaxation(self._lemma, size, self._budget)
        found = self._finite(relaxation, "weights", _NO_WEIGHTS + _advice(relaxation.unheld))
        if found.weights is None:
            return
        rows = {**{name: {} for name in relaxation.capping}, **found.weights.constraints}
        weights = replace(found.weights, constraints=rows, onward=relaxation.onward)
        try:
            if relaxation.lp.open_sums:
                self._check_tails(weights, found.dual_bound, size)
        except NoFeasiblePoint:
            if found.verdict != "infeasible":  # every bound holds, so none means anything
                self.certificate = IndexedCertificate(found.model, self._lemma)
                raise _NoOptimum(_DIVERGES) from None
        if found.verdict == "infeasible":
            self.certificate = IndexedCertificate(
                found.model, self._lemma, "infeasible", weights=weights
            )
        elif _is_better(found.dual_bound, self.certificate.dual_bound, -self._lemma.sign):
            self.certificate = replace(
                self.certificate, weights=weights, dual_bound=found.dual_bound
            )

    def _check_tails(self, weights: Weights, bound: Fraction | None, size: Size) -> None:
        """Rounding can put a change of sign very far out. Another size then serves instead."""
        known = Evaluator(self._lemma, self._budget)
        total, most_terms = (
            weighted_sum(known, weights, bound),
            _TERMS_TO_A_SIGN + 4 * abs(size.cutoff),
        )
        with suppress(Flaw):  # the check of the certificate reports a flaw
            bound_series(total, FarBounds.of(known, weights), self._budget, most_terms)

    def _restrict(self, size: Size) -> None:
        restriction = Restriction(self._lemma, size, self._budget)
        for _ in range(_ROUNDS):
            found = self._finite(restriction, "point", _NO_POINT)
            if found.point is None or not self._would_gain(found):
                return
            if not restriction.cut_away(_far_along(found.point, found.ray or {})):
                break
        else:
            return
        if found.verdict == "unbounded":
            raise _NoOptimum(_SEEMS_UNBOUNDED)
        point, tails = restriction.apart(found.point)
        self.certificate = replace(
            self.certificate, point=point, tails=tails, primal_bound=found.primal_bound
        )

    def _would_gain(self, found: IndexedCertificate) -> bool:
        """On the point in hand. If not, further rows will not change that."""
        new, old = found.primal_bound, self.certificate.primal_bound
        if found.verdict or old is None:
            return True
        is_exact = new == self.certificate.dual_bound
        return _is_better(new, old, self._lemma.sign) and (is_exact or not _are_near(new, old))

    def _finite(self, side: Restriction | Relaxation, kind: Kind, lack: str) -> IndexedCertificate:
        search = _FiniteSearch(self.certificate.model, side.lemma, {}, self._budget)
        search.expansion = side.lp.grown()
        self._terms = max(self._terms, len(search.expansion.lp.terms.rows))
        if kind == "point":  # so that a point which attains this bound claims it in full
            search.certificate = replace(search.certificate, dual_bound=self.certificate.dual_bound)
        search.seek((kind,))
        if search.was_cut_short:
            raise self._budget.out_of_time()
        self.lacks[kind] = lack if search.has_no_optimum else search.lacks.get(kind, lack)
        return search.certificate


def best_point(lemma: Lemma, budget: Budget) -> tuple[float, IndexedCertificate]:
    """The objective, and what the search for a proof found. Nothing of it is checked."""
    search = EndlessSearch("", lemma, budget, None)
    search.seek(("point", "weights"))  # the weights say when to stop
    if budget.was_interrupted:
        raise KeyboardInterrupt
    if search.was_cut_short:
        raise budget.out_of_time()
    found = search.certificate
    if found.verdict:
        raise Undecided(f"the LP seems to be {found.verdict}: `frlp certify` settles it exactly")
    if found.primal_bound is None:
        raise Undecided(search.lacks["point"])
    return float(found.primal_bound), found


class _FiniteSearch(IndexedSearch):
    has_no_optimum = False
    implies_bounds = False

    def _solved(self, rounded: Rounded, wanted: Wanted) -> Found:
        found = super()._solved(rounded, wanted)
        self.has_no_optimum = found.verdict is not None
        return found


def _advice(unheld: Sequence[tuple[str, int]]) -> str:
    if not unheld:
        return ""
    sequence, side = unheld[0]
    name, cap = symbol_text(sequence), "<= i + 1" if side > 0 else ">= -i"
    return (
        f"; if {name} is limited far out, declare its bounds or its direction, or require "
        f"a bound on each entry alone, as in {name}[i] {cap}, with no `where`"
    )


def _is_better(new: Fraction | None, old: Fraction | None, sign: int) -> bool:
    return new is not None and (old is None or sign * new > sign * old)


def _are_near(a: Fraction | None, b: Fraction | None) -> bool:
    return a is b if a is None or b is None else abs(a - b) <= _NARROW * max(abs(a), abs(b))


def _is_narrow(found: IndexedCertificate) -> bool:
    return None not in found.bounds and _are_near(*found.bounds)


def _far_along(point: Vector, ray: Vector) -> Vector:
    zero = Fraction(0)
    return {x: point.get(x, zero) + _ALONG_A_RAY * ray.get(x, zero) for x in {**point, **ray}}


def _largest_number(lemma: Lemma) -> Fraction:
    """That is written in it. Rows may well look alike up to there, and change only beyond."""
    parts = trees.walk(nodes.Sum((*lemma.expressions, *lemma.parameters.values())))
    return max((abs(part) for part in parts if isinstance(part, Fraction)), default=Fraction(0))
