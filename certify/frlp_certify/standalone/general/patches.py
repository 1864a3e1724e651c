"""Covering a region with patches

A patch is the image of a cube under some charts, one inside another. The slack's model settles it,
or else it gives way to patches that cover it. Part 2 chooses those, and any choice is sound.

Where a sign is in doubt, a spare patch may be kept, in which a chart reaches beyond its cube. Its
models mean nothing. The other patches cover the region without it.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ..basics.intervals import Number
from ..statement.expressions import Expression
from .charts import Chart, Linear, coordinates_on, cube_charts, linear_negative, parts_where
from .models import Doubt, Model, share_model
from .regions import Region
from .smooth import whole_power
from .trees import Modeller, Scope

FIRST_TOLERANCE = Fraction(1, 2**10)


class Patch(NamedTuple):
    charts: tuple[Chart, ...]  # The coordinates of each are the shares of the one before.
    tolerance: Fraction = FIRST_TOLERANCE  # for part 2
    history: tuple[int, ...] = ()  # for part 2
    powers: tuple[int, ...] = ()  # t^k covers [0, 1] as t does, and its k-th root is a polynomial.

    def coordinates(self, shares: Sequence[Model]) -> Sequence[Model]:
        if self.powers:
            shares = [whole_power(t, max(k, 1)) for t, k in zip(shares, self.powers, strict=True)]
        for chart in reversed(self.charts):
            shares = coordinates_on(chart, shares)
        return shares


class Refinement(NamedTuple):
    """What part 2 may ask for. With neither a gap nor an edge, the patch is tried again."""

    tolerance: Fraction
    history: tuple[int, ...]
    gap: Linear | None = None  # The last chart is cut where this is 0.
    edge: tuple[int, int] | None = None  # The edge where these shares are 0 is spread out.
    powers: tuple[int, ...] = ()

    def parts_of(self, patch: Patch) -> list[Patch]:
        """They cover the patch."""
        *outer, last = patch.charts
        parts = [patch.charts]
        if self.gap is not None:
            sides = self.gap, linear_negative(self.gap)
            parts = [(*outer, part) for gap in sides for part in parts_where(gap, last)]
        elif self.edge is not None and len({*self.edge} & {*range(len(last))}) == 2:
            parts = [(*outer, last, chart) for chart in cube_charts(len(last), *self.edge)]
        return [Patch(charts, self.tolerance, self.history, self.powers) for charts in parts]


class Attempt(NamedTuple):
    patch: Patch
    coordinates: Sequence[Model]
    outcome: Model | Doubt

    def is_proof(self) -> bool:
        return isinstance(self.outcome, Model) and self.outcome.span.lo.sign >= 0


class Slack(NamedTuple):
    """An expression that is said to be defined and >= 0 on a region."""

    title: str
    expression: Expression
    region: Region
    modeller: Modeller

    def attempt(
        self, patch: Patch, shares: Sequence[Model] | None = None, assumed: Number | None = None
    ) -> Attempt:
        """On all of the patch, or else at the one place that has these constants for its shares."""
        count = len(self.region.points)
        coordinates = patch.coordinates(shares or [share_model(i) for i in range(count)])
        points = dict(zip(self.region.points, coordinates, strict=True))
        excluded = self.region.excluded_faces(coordinates)
        scope = Scope(self.modeller, points, count, excluded, patch.tolerance, assumed)
        try:
            return Attempt(patch, coordinates, scope.model(self.expression))
        except Doubt as doubt:
            return Attempt(patch, coordinates, doubt)
