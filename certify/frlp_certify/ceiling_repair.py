"""From floating weights to exact ones under which no unknown can run off to an open bound."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from flint import fmpq

from frlp_certify.ceiling_measures import Grid, WeightedSum
from frlp_certify.ceiling_shapes import shapeless, shapes_of
from frlp_certify.ceiling_weights import Row, Weights
from frlp_certify.finite.elimination import Elimination, Meter, TooCostly
from frlp_models.budget import Budget
from frlp_models.constants import ends
from frlp_models.forms import Form
from frlp_models.statement import Statement

_WHOLE = 10**14  # what a dual of 1 becomes: scaling all weights changes no bound
_NOISE = 100  # a rounded dual below this is the solver's rounding error
_NEARLY_ZERO = fmpq(_WHOLE, 10**11)
_ROUNDS = 6


def rounded_rows(
    sites: Iterable[Sequence[int]], duals: Iterable[float], unit: Fraction
) -> list[Row]:
    """Short exact weights, in a fixed order, for duals that should be ≥ 0."""
    counts = sorted((tuple(s), round(dual * _WHOLE)) for s, dual in zip(sites, duals, strict=True))
    return [Row(place, count * unit) for place, count in counts if count >= _NOISE]


def repaired(
    statement: Statement, weights: Weights, degrees: Mapping[str, int], budget: Budget
) -> Weights:
    """Nearby weights, with every escape that is positive or nearly so moved to exactly zero.

    `degrees` are those in which the search saw each density. The result is not trusted.
    """
    escapes = _Escapes(statement, weights, degrees, budget)
    rows = [(g, row) for g, group in enumerate(weights.groups) for row in group.rows]
    start = escapes.of(rows)
    if all(value <= 0 for value in start):
        return weights
    # Each weight moves in units of its own size, so that pivots fall on weights with room to move.
    sizes = [_power_of_two(row.weight) for _, row in rows]
    effects = []
    for (g, row), size in zip(rows, sizes, strict=True):
        budget.check("making the ceiling's weights cancel exactly")
        values = escapes.of([(g, row._replace(weight=size))])
        effects.append({k: value for k, value in enumerate(values) if value})
    moved = rows
    pins = {k for k, value in enumerate(start) if value > -_NEARLY_ZERO}
    meter = Meter(budget)
    for _ in range(_ROUNDS):
        equations = {k: {r: e[k] for r, e in enumerate(effects) if k in e} for k in sorted(pins)}
        try:
            moves = Elimination(equations, meter, stable=True).solve({k: -start[k] for k in pins})
        except TooCostly:
            break
        moved = [
            (g, Row(row.sites, row.weight + sizes[r] * ends(moves.get(r, fmpq()))[0]))
            for r, (g, row) in enumerate(rows)
        ]
        positive = {k for k, value in enumerate(escapes.of(moved)) if value > 0}
        if positive <= pins:
            break
        pins |= positive
    groups = [
        replace(group, rows=[row for owner, row in moved if owner == g and row.weight])
        for g, group in enumerate(weights.groups)
    ]
    return Weights(weights.knots, groups)


class _Escapes:
    """What the weighted sum gains along each direction in which an unknown is unbounded."""

    def __init__(
        self, statement: Statement, weights: Weights, degrees: Mapping[str, int], budget: Budget
    ) -> None:
        self._groups, self._grid = weights.groups, Grid(weights.knots)
        self._degrees, self._budget = degrees, budget
        shapes = {s.name: shapeless(statement, s.bounds) for s in statement.scalars}
        shapes |= {
            f.name: shapes_of(statement, f)[0] for f in statement.functions if f.name in degrees
        }
        self._shapes = {name: shape for name, shape in shapes.items() if shape.is_open}
        self._forms = [
            Form(
                (t, c) for t, c in g.resolved(statement)[0] if t.use and t.use.name in self._shapes
            )
            for g in weights.groups
        ]

    def of(self, rows: Iterable[tuple[int, Row]]) -> list[fmpq]:
        """For rows that each come with the number of their group."""
        by_group: dict[int, list[Row]] = {}
        for g, row in rows:
            by_group.setdefault(g, []).append(row)
        total = WeightedSum(self._grid)
        for g, members in by_group.items():
            total.add(self._forms[g], self._groups[g].points, members, self._budget)
        values = []
        for name, shape in self._shapes.items():
            if name in self._degrees:
                masses = total.measures[name].point_masses(1, self._degrees[name], self._budget)
            else:
                masses = [fmpq()], [total.scalars[name]]
            values += shape.escapes(*masses)
        return values


def _power_of_two(weight: Fraction) -> Fraction:
    return Fraction(2) ** (weight.numerator.bit_length() - weight.denominator.bit_length())
