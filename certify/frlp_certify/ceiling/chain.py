"""Checking that no unknowns pass the claim, for any value of the multiplier α.

Unknowns that passed it would make every row ≥ 0, and the goal's rows > 0. So a weighted sum refutes
them if it is always < 0, or if it is always ≤ 0 and the goal has weight.

Between two stations a and b, a slack is λ times its own at a plus μ times its own at b, with
λ + μ = 1. Mix their weights likewise. The sum is then

    λ²·S(a's weights at a) + λμ·(S(a's at b) + S(b's at a)) + μ²·S(b's weights at b).

So it is enough to bound these three. The ends alone would prove nothing.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise

from frlp_certify.ceiling.check import BadWeights, DoubtfulWeights, add_rows
from frlp_certify.ceiling.scope import refuse_unsupported
from frlp_certify.ceiling.stations import (
    Chain,
    Stop,
    check_order,
    linear_at,
    moved_to,
    with_common_knots,
)
from frlp_certify.ceiling.sums import WeightedSum
from frlp_certify.ceiling.supremum import Infinite, added_up, overestimates
from frlp_certify.ceiling.weights import Group, Weights, check_well_formed
from frlp_certify.core.result import Check
from frlp_models.approximations.stations import Station, against_claim, declared_range
from frlp_models.base.budget import Budget
from frlp_models.base.exact import ratio_text
from frlp_models.base.names import symbol_text
from frlp_models.statement.bound_text import dual_word
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.products import holds


def check_chain(lemma: LinearLemma, chain: Chain, claim: Fraction, budget: Budget) -> Check:
    name = f"the {dual_word(lemma)}"
    try:
        Sums(lemma, claim, chain.scalar, budget).check(chain.stops)
    except BadWeights as failure:
        return Check(name, failure.verdict, at=failure.at, detail=str(failure))
    scope = "" if chain.scalar is None else f", for every {symbol_text(chain.scalar)}"
    return Check(name, "proved", detail=f"the weights rule out a better objective{scope}")


class Sums:
    """The weighted sums of one lemma against one claim. Each method may raise BadWeights."""

    def __init__(
        self, lemma: LinearLemma, claim: Fraction, scalar: str | None, budget: Budget
    ) -> None:
        self._lemma, self._scalar, self._budget = lemma, scalar, budget
        self._against = against_claim(lemma, claim)
        self.linear_at = cache(lambda at: linear_at(lemma, claim, scalar, at))

    def check(self, stops: Sequence[Stop]) -> None:
        self._check_range([stop.at for stop in stops])
        for stop in stops:
            if not self.holds_at(stop):
                raise DoubtfulWeights(f"the weights{self._at(stop.at)} leave the claim open")
        for a, b in pairwise(stops):
            if not self.holds_between(a, b):
                raise DoubtfulWeights(
                    f"the weights{self._at(a.at)} and{self._at(b.at)} leave the claim open between"
                )

    def holds_at(self, stop: Stop) -> bool:
        """A limit is no value of the scalar, so there ≤ 0 is enough."""
        most = self.most([stop])
        has_goal = any(row.weight > 0 for group in _goals(stop.weights) for row in group.rows)
        may_be_zero = has_goal or not isinstance(stop.at, Fraction)
        return most is not None and (most <= 0 if may_be_zero else most < 0)

    def holds_between(self, a: Stop, b: Stop) -> bool:
        """Given that it holds at both. If the weights that meet α agree, that settles it."""
        if a.at == b.at or self._meeting_the_scalar(a) == self._meeting_the_scalar(b):
            return True
        most = self.most([Stop(b.at, a.weights), Stop(a.at, b.weights)])
        return most is not None and most <= 0

    def most(self, stops: Sequence[Stop]) -> Fraction | None:
        """A bound on the sum of their weighted rows, over all admissible unknowns. None is ∞."""
        stops = with_common_knots(stops)
        total = WeightedSum.on_knots_of(stops[0].weights)
        for at, weights in stops:
            if weights.knots != stops[0].weights.knots:
                raise DoubtfulWeights("the stations have different knots")
            linear = self.linear_at(at)
            refuse_unsupported(linear)
            check_well_formed(linear, weights := moved_to(linear, weights), self._budget)
            add_rows(total, linear, weights, self._budget)
        most = added_up(total, overestimates(self._against, total, self._budget))
        return None if isinstance(most, Infinite) else most

    def meets_the_scalar(self, group: Group) -> bool:
        """Whether its rows differ from station to station."""
        (own,) = moved_to(self._against, Weights((), [group])).groups
        return self._scalar is not None and holds(own.source(self._against).slack, self._scalar)

    def _meeting_the_scalar(self, stop: Stop) -> list[Group]:
        groups = moved_to(self._against, stop.weights).groups
        return list(filter(self.meets_the_scalar, groups))

    def _check_range(self, stations: Sequence[Station]) -> None:
        check_order(stations)
        if self._scalar is None:
            return
        lo, hi = declared_range(self._lemma, self._scalar)
        if not (stations[0] <= lo and hi <= stations[-1]):
            name = symbol_text(self._scalar)
            raise DoubtfulWeights(f"the stations do not reach both ends of the range of {name}")

    def _at(self, at: Station) -> str:
        if self._scalar is None:
            return ""
        value = ratio_text(at) if isinstance(at, Fraction) else str(at)
        return f" at {symbol_text(self._scalar)} = {value}"


def _goals(weights: Weights) -> list[Group]:
    return [group for group in weights.groups if group.constraint is None]
