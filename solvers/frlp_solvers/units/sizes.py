"""How large a lemma's terms are, and what follows for its unknowns and its constraints."""

from collections import defaultdict
from collections.abc import Iterable
from math import prod

import numpy as np

from frlp_certify.core.intervals import Floats
from frlp_models.algebra import constants
from frlp_models.algebra.forms import Form, Operator, Unknown
from frlp_models.statement.lemma import Range
from frlp_models.statement.linear_lemma import Inequality, LinearLemma
from frlp_solvers.lp.steady_basis import in_steady_basis

_PLACES = np.array([0.04, 0.29, 0.53, 0.79, 0.97])  # no term is likely to be zero at any of them
_CONSTANT = ""  # stands for the terms with no unknown

Factors = dict[str, Floats]  # the size of what multiplies each unknown, at each of the places


class Terms:
    """A table with a row for each constraint, and then one for each declared range.

    It has a column for each unknown, and a last one for the constants. An array of sizes has one
    for each unknown, with 0 where none is known.
    """

    def __init__(self, statement: LinearLemma) -> None:
        self.unknowns = [u.name for u in statement.scalars] + [f.name for f in statement.functions]
        self.constraints = [constraint.name for constraint in statement.constraints]
        branches = defaultdict(list)
        for inequality in statement.inequalities:
            branches[inequality.name].append(inequality)
        rows = [_factors(branches[name]) for name in self.constraints]
        bounds = [u.bounds for u in statement.scalars] + [f.bounds for f in statement.functions]
        slopes = [
            (f.name, f.slope_per_share(k)) for f in statement.functions for k in range(f.arity)
        ]
        for name, ends in *zip(self.unknowns, bounds, strict=True), *slopes:
            if reach := _reach(statement, ends):
                rows.append({name: np.ones(len(_PLACES)), _CONSTANT: np.full(len(_PLACES), reach)})
        self.declared = np.array([0 if None in b else _reach(statement, b) for b in bounds], float)

        column_of = {name: column for column, name in enumerate([*self.unknowns, _CONSTANT])}
        entries = [
            (row, column_of[name], sizes)
            for row, factors in enumerate(rows)
            for name, sizes in factors.items()
            if sizes.any()
        ]
        self._height, self._scalars = len(rows), len(statement.scalars)
        self._rows = np.array([row for row, _, _ in entries], int)
        self._columns = np.array([column for _, column, _ in entries], int)
        self._factors = np.reshape([sizes for _, _, sizes in entries], (-1, len(_PLACES)))

    def of_unknowns(self, known: Floats) -> Floats:
        """One that is not known is as large as it can be without outgrowing any of its rows."""
        sizes = known
        while not sizes.all():  # those that are found give the rows of others a size
            more = np.where(sizes > 0, sizes, self._room(sizes))
            if (more == sizes).all():  # nothing holds the rest to any size
                return np.where(sizes > 0, sizes, 1)
            sizes = more
        return sizes

    def of_constraints(self, sizes: Floats, at_most: Floats) -> Floats:
        """That of its largest unknown term, where that is least, but not below its least term.

        A far larger constant does not count, as it only makes the constraint idle.
        """
        terms, count = self._terms(sizes), len(self.constraints)
        of_unknowns = np.where(self._columns[:, None] < len(sizes), terms, 0)
        largest = self._largest(of_unknowns).min(axis=1)[:count]
        least = np.full(self._height, np.inf)
        np.minimum.at(least, self._rows, terms.max(axis=1))
        wanted = np.maximum(np.minimum(largest, at_most), least[:count])
        return np.where(np.isfinite(wanted), wanted, 1)  # 0 ≥ 0 has no term

    def are_within(self, factor: float) -> bool:
        """Whether all its numbers are within this factor of 1."""
        peaks = self._factors.max(axis=1)
        return bool(((1 / factor <= peaks) & (peaks <= factor)).all())

    def _room(self, sizes: Floats) -> Floats:
        """The least, over an unknown's rows, at which it is as large as their largest term."""
        largest = self._largest(self._terms(sizes))[self._rows]
        with np.errstate(divide="ignore", invalid="ignore"):
            at_each_place = largest / self._factors
            overall = largest.max(axis=1) / self._factors.max(axis=1)
        # A scalar is held wherever its row is smallest. A function can differ from place to place.
        room = np.where(self._columns[:, None] < self._scalars, at_each_place, overall[:, None])
        least = np.full(len(sizes) + 1, np.inf)
        np.minimum.at(least, self._columns, np.where(room > 0, room, np.inf).min(axis=1))
        return np.where(np.isfinite(least[:-1]), least[:-1], 0)

    def _terms(self, sizes: Floats) -> Floats:
        return np.asarray(self._factors * np.append(sizes, 1)[self._columns, None])

    def _largest(self, terms: Floats) -> Floats:
        """In each row, at each place."""
        largest = np.zeros((self._height, len(_PLACES)))
        np.maximum.at(largest, self._rows, terms)
        return largest


def _factors(branches: Iterable[Inequality]) -> Factors:
    """The largest for each unknown, among its uses in all the branches."""
    factors: Factors = {}
    for branch in branches:
        places = {point: np.roll(_PLACES, 2 * k) for k, point in enumerate(branch.points)}
        for unknown, values in _sampled(in_steady_basis(branch.form), places).items():
            name, operators = unknown or Unknown(_CONSTANT)
            sizes = np.abs(values) * prod(map(_gain, operators))
            factors[name] = np.maximum(factors.get(name, 0), sizes)
    return factors


def _sampled(form: Form, places: dict[str, Floats]) -> dict[Unknown | None, Floats]:
    """What multiplies each unknown. Its terms are added up first, as they may cancel."""
    totals: dict[Unknown | None, Floats] = defaultdict(lambda: np.zeros(len(_PLACES)))
    for term, multiple in constants.with_float_multiples(form):
        totals[term.unknown] += multiple * prod(
            c.floats(places[c.point]) for c in term.coefficients
        )
    return totals


def _gain(operator: Operator) -> float:
    """What it makes of a function of size 1."""
    if operator.kind != "integral":
        return 1
    end = float(operator.argument.offset) if operator.argument.is_constant else 1
    return end * float(np.abs(operator.kernel.floats(end * _PLACES)).max())


def _reach(statement: LinearLemma, ends: Range) -> float:
    """How far from 0 the ends that are given lie."""
    forms = filter(None, statement.range_forms(ends))
    return max((abs(constants.approximate(form)) for form in forms), default=0)
