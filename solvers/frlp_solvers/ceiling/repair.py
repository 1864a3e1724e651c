"""From a solver's duals to the exact weights of a ceiling. Nothing here is trusted.

If an unknown is unbounded in some direction, the weighted sum of the constraints must not grow
along it, or the bound is infinite. That growth is called an *escape*. Rounding leaves tiny
escapes, and a tiny exact change of the weights cancels them.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from flint import fmpq

from frlp_certify.ceiling.measures import LineMeasure
from frlp_certify.ceiling.shapes import shapeless, shapes_of
from frlp_certify.ceiling.sums import WeightedSum
from frlp_certify.ceiling.weights import Row, Weights
from frlp_models.algebra.forms import Form
from frlp_models.base.budget import Budget
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_solvers.ceiling.averages import Degrees
from frlp_solvers.finite.elimination import Elimination, Meter, Sparse, TooCostly, to_vector

_WHOLE = 10**14  # what a dual of 1 becomes: scaling all weights changes no bound
_NOISE = 100  # a rounded dual below this is the solver's rounding error
_NEARLY_ZERO = fmpq(_WHOLE, 10**11)
_ROUNDS = 6


def rounded_rows(
    sites: Iterable[Sequence[int]], duals: Iterable[float], sign: int = 1
) -> list[Row]:
    """Short exact weights, in a fixed order, for duals that should be ≥ 0."""
    counts = sorted((tuple(s), round(dual * _WHOLE)) for s, dual in zip(sites, duals, strict=True))
    return [Row(place, Fraction(sign * count)) for place, count in counts if count >= _NOISE]


def repaired(
    statement: LinearLemma, weights: Weights, degrees: Mapping[str, Degrees], budget: Budget
) -> Weights:
    """Nearby weights, with every escape that is positive or nearly so moved to exactly zero.

    `degrees` are those in which the search saw each density. The result is not trusted.
    """
    escapes, meter = _Escapes(statement, weights, degrees, budget), Meter(budget)
    moved = rows = [(g, row) for g, group in enumerate(weights.groups) for row in group.rows]
    start = now = escapes.of(rows)
    to_cancel = {key for key, value in start.items() if value > -_NEARLY_ZERO}
    # Each weight moves in units of its own size, so that pivots fall on weights that can move far.
    units = [(g, Row(row.sites, _power_of_two_near(row.weight))) for g, row in rows]
    for _ in range(_ROUNDS):
        positive = {key for key, value in now.items() if value > 0}
        if not positive or (now is not start and positive <= to_cancel):
            break
        to_cancel |= positive
        keys, names = sorted(to_cancel), {name for name, _ in to_cancel}
        equations: dict[int, Sparse] = {k: {} for k in range(len(keys))}
        for r, unit in enumerate(units):
            budget.check("making the ceiling's weights cancel exactly")
            effect = escapes.of([unit], names)
            for k, key in enumerate(keys):
                if effect.get(key):
                    equations[k][r] = effect[key]
        try:
            elimination = Elimination(equations, meter, stable=True)
            moves = to_vector(elimination.solve({k: -start[key] for k, key in enumerate(keys)}))
        except TooCostly:
            break
        moved = [
            (g, Row(row.sites, row.weight + units[r][1].weight * moves.get(r, 0)))
            for r, (g, row) in enumerate(rows)
        ]
        now = escapes.of(moved)
    groups = [
        replace(group, rows=[row for owner, row in moved if owner == g and row.weight])
        for g, group in enumerate(weights.groups)
    ]
    return replace(weights, groups=groups)


def _power_of_two_near(number: Fraction) -> Fraction:
    """Within a factor of 2 of its size."""
    return Fraction(2) ** (number.numerator.bit_length() - number.denominator.bit_length())


class _Escapes:
    """What the weighted sum gains along each direction in which an unknown is unbounded.

    It leaves out functions of two arguments, and unknowns with irrational factors. No exact change
    can serve those, so they have only the margin that the search gave them.
    """

    def __init__(
        self,
        statement: LinearLemma,
        weights: Weights,
        degrees: Mapping[str, Degrees],
        budget: Budget,
    ) -> None:
        self._groups, self._empty = weights.groups, WeightedSum.on_knots_of(weights)
        self._degrees, self._budget = degrees, budget
        shapes = {s.name: shapeless(statement, s.bounds) for s in statement.scalars}
        curves = (f for f in statement.functions if f.name in degrees and f.arity == 1)
        shapes |= {f.name: shapes_of(statement, f)[0] for f in curves}
        self._forms = [group.resolved(statement)[0] for group in weights.groups]
        terms = (term for form in self._forms for term in form.terms)
        inexact = {term.unknown.name for term in terms if term.unknown and not term.is_rational}
        self._shapes = {
            name: shape for name, shape in shapes.items() if shape.is_open and name not in inexact
        }
        self._parts: dict[tuple[int, frozenset[str]], Form] = {}

    def of(
        self, rows: Iterable[tuple[int, Row]], names: Iterable[str] | None = None
    ) -> dict[tuple[str, int], fmpq]:
        """By unknown and direction, for rows that each come with the number of their group."""
        wanted = frozenset(self._shapes if names is None else names)
        by_group: dict[int, list[Row]] = {}
        for g, row in rows:
            by_group.setdefault(g, []).append(row)
        total = WeightedSum(self._empty.means, self._empty.images)
        for g, members in by_group.items():
            if (form := self._part(g, wanted)).terms:
                total.add(form, replace(self._groups[g], rows=members), self._budget)
        masses = {name: ([fmpq()], [mass]) for name, mass in total.scalars.items()}
        for name in total.functions:
            measure = LineMeasure(total.means_of(name).knots, total.measure(name, self._budget))
            masses[name] = measure.point_masses(1, self._degrees[name][0], self._budget)
        return {
            (name, k): value
            for name, (places, amounts) in masses.items()
            for k, value in enumerate(self._shapes[name].escapes(places, amounts))
        }

    def _part(self, group: int, names: frozenset[str]) -> Form:
        """The terms of the group's slack that have these unknowns."""
        if (group, names) not in self._parts:
            terms = ((t, c) for t, c in self._forms[group] if t.unknown and t.unknown.name in names)
            self._parts[group, names] = Form(terms)
        return self._parts[group, names]
