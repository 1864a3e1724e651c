"""The search for a certificate of an LP with indices.

The families are expanded, and rounded if they have enclosed numbers. The search for finite LPs then
solves them, and its answer is turned into a point, weights and mixtures. Nothing here is trusted.
"""

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial

from flint import ctx, fmpq

from frlp_certify.indexed.certificate import IndexedCertificate, Vector
from frlp_certify.indexed.numbers import Doubt, Flaw
from frlp_certify.indexed.points import objective_at
from frlp_certify.indexed.values import Evaluator
from frlp_models.base.budget import Budget
from frlp_models.base.errors import OutOfTime
from frlp_models.base.exact import fits
from frlp_models.base.rationals import to_flint, to_fraction
from frlp_models.indexed.rows import Integers
from frlp_models.statement.lemma import Lemma
from frlp_solvers.finite.findings import shortened_down
from frlp_solvers.finite.repair import Wanted
from frlp_solvers.finite.systems import Kind
from frlp_solvers.indexed.arrays import GAIN, ArrayLP
from frlp_solvers.indexed.evidence import numbers_in, on_families, on_unknowns
from frlp_solvers.indexed.expansion import Expansion, expanded
from frlp_solvers.indexed.loose_bounds import (
    LooseBound,
    loose_bounds,
    with_bounding_rows,
    with_bounds,
)
from frlp_solvers.indexed.quotients import solved_quotient
from frlp_solvers.indexed.rounding import NoSuchSide, Rounded, below, relaxation, restriction
from frlp_solvers.indexed.scaling import row_powers, scaled, unscaled_weights
from frlp_solvers.indexed.solving import Found, solved
from frlp_solvers.indexed.table import EXACT_BITS, PRECISION

_INTERRUPTED = "the run was interrupted"
_OUT_OF_TIME = "the time limit was reached; allow more time"
_NOTHING_FOUND = "nothing exact was found; try a smaller or better scaled LP"
_NO_ROOM = "the rows leave no room to round their irrational numbers"
_NO_COMPLETION = "no values of the other unknowns were found that go with the given sequences"


class IndexedSearch:
    """`certificate` has what was found so far, unchecked. `lacks` says why a side is not in it.

    The given entries are part of the point. Weights are about all values of them.
    """

    implies_bounds = True  # only if the expansion is that of the lemma which is checked

    def __init__(self, name: str, lemma: Lemma, given: Vector, budget: Budget) -> None:
        self._lemma, self._given, self._budget = lemma, given, budget
        self.certificate = IndexedCertificate(name, lemma)
        self.lacks: dict[Kind, str] = {}
        self.was_cut_short = False

    @cached_property
    def expansion(self) -> Expansion:
        return expanded(self._lemma, self._budget)

    @cached_property
    def _powers(self) -> Integers:
        """Rounding takes a tiny number for 0, so a row of tiny numbers is scaled before it."""
        powers = row_powers(self.expansion.lp) * (not self.expansion.lp.is_exact)
        powers[GAIN] = 0
        if self.expansion.divisor is not None:
            powers[self.expansion.divisor] = 0
        return powers

    @cached_property
    def _loose(self) -> list[LooseBound]:
        return loose_bounds(self.expansion, self._budget) if self.implies_bounds else []

    def seek(self, wanted: Wanted) -> None:
        """The first side is sought first, where they need a solve each."""
        has_ended = False
        with suppress(OutOfTime), self._budget.ending_on_ctrl_c():
            self._seek(wanted)
            has_ended = True
        self.was_cut_short |= not has_ended
        stopped = _INTERRUPTED if self._budget.was_interrupted else _OUT_OF_TIME
        for kind in wanted:
            if not self.has(kind):
                self.lacks.setdefault(kind, stopped if self.was_cut_short else _NOTHING_FOUND)

    def has(self, kind: Kind) -> bool:
        found = self.certificate
        return (found.point if kind == "point" else found.weights) is not None

    def _seek(self, wanted: Wanted) -> None:
        lp = scaled(self.expansion.lp, self._powers)
        if lp.is_exact and not self._given:
            self._try(wanted, lambda: Rounded(lp, {}))
            return
        for kind in wanted:
            if kind == "point" and not self.certificate.verdict:
                self._seek_point(lp)
            elif not self.certificate.verdict:
                self._seek_weights(lp)

    def _seek_point(self, lp: ArrayLP) -> None:
        fixed = self._with_given(lp)
        found = self._try(
            ("point",), lambda: restriction(fixed, self.expansion), is_restricted=True
        )
        if found.verdict == "infeasible":
            self.lacks["point"] = _NO_COMPLETION if self._given else _NO_ROOM
        if not self._given and not self.has("point") and not self._lemma.has_objective:
            self._seek_weights(lp)  # they may show that there is none

    def _seek_weights(self, lp: ArrayLP) -> None:
        is_exact = lp.is_exact

        def rounded() -> Rounded:
            return (
                Rounded(lp, {})
                if is_exact
                else relaxation(with_bounds(lp, self._loose), self.expansion)
            )

        if self._try(("weights",), rounded, is_relaxed=not is_exact).verdict == "unbounded":
            self.lacks["weights"] = "once its irrational numbers are rounded, the LP is unbounded"

    def _try(
        self,
        wanted: Wanted,
        rounded: Callable[[], Rounded],
        *,
        is_restricted: bool = False,
        is_relaxed: bool = False,
    ) -> Found:
        """Weights for a restriction prove nothing, and neither do the points of a relaxation."""
        try:
            found = self._solved(rounded(), wanted)
        except NoSuchSide as obstacle:
            self.lacks |= dict.fromkeys(wanted, str(obstacle))
            return Found()
        self.was_cut_short |= not found.has_finished
        if found.weights is not None and not is_restricted:
            self._take_weights(found)
        if found.point is not None and not is_relaxed and found.verdict != "infeasible":
            self._take_point(found)
        return found

    def _solved(self, rounded: Rounded, wanted: Wanted) -> Found:
        lp, opposites = rounded
        solve = partial(solved, is_rounded=not self.expansion.lp.is_exact)
        if (divisor := self.expansion.divisor) is None:
            found = solve(lp, wanted, self._budget)
        else:
            divisors = {divisor: 1} | {new: -1 for new, old in opposites.items() if old == divisor}
            found = solved_quotient(lp, divisors, wanted, self._budget, solve)
        if found.weights is None or not opposites:
            return found
        weights: defaultdict[int, Fraction] = defaultdict(Fraction)
        for row, weight in found.weights.items():
            weights[opposites.get(row, row)] += -weight if row in opposites else weight
        return found._replace(weights=weights)

    def _take_weights(self, found: Found) -> None:
        is_contradiction = found.verdict == "infeasible"
        by_row = unscaled_weights(found.weights or {}, self._powers)
        weights = on_families(self.expansion, by_row, not is_contradiction)
        weights = with_bounding_rows(weights, self._loose, self.expansion)
        if not all(map(fits, [found.most_gain or 0, *numbers_in(weights)])):
            self.lacks["weights"] = "the weights are too long for a certificate"
        elif is_contradiction:
            name = self.certificate.model
            self.certificate = IndexedCertificate(name, self._lemma, "infeasible", weights=weights)
        elif found.most_gain is not None and self._lemma.has_objective:
            bound = self._lemma.sign * found.most_gain
            self.certificate = replace(self.certificate, weights=weights, dual_bound=bound)

    def _take_point(self, found: Found) -> None:
        point = on_unknowns(self.expansion, found.point or {})
        if found.verdict == "unbounded":
            ray, name = on_unknowns(self.expansion, found.ray or {}), self.certificate.model
            self.certificate = IndexedCertificate(
                name, self._lemma, "unbounded", point=point, ray=ray
            )
        elif all(map(fits, point.values())):
            self.offer(point)

    def offer(self, point: Vector) -> None:
        """Claim what the objective is at this point."""
        try:
            bound = self._attained(point) if self._lemma.has_objective else None
        except (Flaw, Doubt) as fault:
            self.lacks["point"] = str(fault)
        else:
            self.certificate = replace(self.certificate, point=point, primal_bound=bound)

    def _attained(self, point: Vector) -> Fraction:
        sign = self._lemma.sign
        with ctx.workprec(PRECISION):
            values = Evaluator(self._lemma, self._budget.without_limit(), point, EXACT_BITS)
            gain = sign * objective_at(values)
            least = to_fraction(gain if isinstance(gain, fmpq) else below(gain))
        is_the_optimum = sign * least == self.certificate.dual_bound
        return sign * (least if is_the_optimum else shortened_down(least))

    def _with_given(self, lp: ArrayLP) -> ArrayLP:
        lower, upper = lp.lower.copy(), lp.upper.copy()
        names = {unknown.name for unknown in self._given}
        for block in self.expansion.columns.blocks:
            if block.kind == "unknown" and block.stem in names:
                entries = map(self.expansion.unknown, block.positions.tolist())
                values = lp.table.entered(to_flint(self._given[x]) for x in entries if x)
                lower[block.positions] = upper[block.positions] = values
        return replace(lp, lower=lower, upper=upper)
