"""The weighted sum of a ceiling's rows: a constant, and a measure for each unknown function."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction

from flint import ctx, fmpq

from frlp_certify.ceiling.images import Images
from frlp_certify.ceiling.means import Means, Part, Piece, Pieces, every_pair
from frlp_certify.ceiling.sites import Site
from frlp_certify.ceiling.weights import Group, Weights
from frlp_models.algebra.coefficients import Coefficient
from frlp_models.algebra.constants import PRECISION, flint_number
from frlp_models.algebra.forms import RATIONAL, Form, Irrational, Term
from frlp_models.algebra.series import Number
from frlp_models.base.budget import Budget

Measure = dict[Piece, Number]


class WeightedSum:
    """constant + Σ multiple·scalar + Σ ∫f d(measure), with the goal taken at t = 0."""

    def __init__(self, means: Means, images: Mapping[str, Images] | None = None) -> None:
        """`images` is for the functions that have knots of their own."""
        self.means, self.images = means, images or {}
        self.goal_weight = Fraction(0)
        self.constant: Number = fmpq()
        self.scalars: dict[str, Number] = defaultdict(fmpq)
        # What multiplies each irrational number is summed apart. So two integrals from 0 cancel
        # exactly where neither stretch reaches, as a function with an open bound needs.
        self._measures: dict[str, dict[Irrational, Measure]] = defaultdict(dict)

    @staticmethod
    def on_knots_of(weights: Weights) -> "WeightedSum":
        """With no rows yet."""
        means = Means(weights.knots)
        own = weights.function_knots.items()
        return WeightedSum(means, {name: Images(means, knots) for name, knots in own})

    def means_of(self, function: str) -> Means:
        """On the knots that its measure has."""
        return self.images[function].own if function in self.images else self.means

    @property
    def functions(self) -> list[str]:
        return list(self._measures)

    def add(self, form: Form, group: Group, budget: Budget) -> None:
        """The form is the group's slack, or some of its terms."""
        rows = [(group.sites_of(row), flint_number(row.weight)) for row in group.rows]
        with ctx.workprec(PRECISION):
            for term, multiple in form:
                scale = flint_number(multiple, RATIONAL if term.operators else term.irrational)
                for sites, weight in self._by_own_sites(term, group.points, rows, budget).items():
                    budget.check()
                    self._add_term(term, sites, scale * weight)

    def measure(self, name: str, budget: Budget) -> Measure:
        """It has only atoms and densities on cells."""
        total: Measure = defaultdict(fmpq)
        with ctx.workprec(PRECISION):
            for irrational, measure in self._measures[name].items():
                for axis in range(max((len(piece.parts) for piece in measure), default=0)):
                    measure = self._cell_by_cell(measure, self.means_of(name), axis, budget)
                scale = flint_number(Fraction(1), irrational)
                for piece, number in measure.items():
                    total[piece] += scale * number
        return total

    def _by_own_sites(
        self,
        term: Term,
        points: Sequence[str],
        rows: Sequence[tuple[Sequence[Site], fmpq]],
        budget: Budget,
    ) -> dict[tuple[Site, ...], Number]:
        """The weight at the sites of the unknown's points.

        Points are independent, so each other point only adds the mean of its coefficient.
        """
        own_points = term.unknown.points if term.unknown else ()
        own = [points.index(point) for point in own_points]
        others = [
            (points.index(c.point), c) for c in term.coefficients if c.point not in own_points
        ]
        totals: dict[tuple[Site, ...], Number] = defaultdict(fmpq)
        for sites, weight in budget.in_time(rows):
            for axis, coefficient in others:
                weight = weight * self.means.of_known(coefficient, sites[axis])
            totals[tuple(sites[axis] for axis in own)] += weight
        return totals

    def _add_term(self, term: Term, sites: Sequence[Site], weight: Number) -> None:
        """The weight includes the term's irrational number, unless the term has a function."""
        if term.unknown is None:
            self.constant += weight
        elif not term.operators:
            self.scalars[term.unknown.name] += weight
        else:
            by_irrational = self._measures[term.unknown.name]
            measure = by_irrational.setdefault(term.irrational, defaultdict(fmpq))
            site_of = dict(zip(term.unknown.points, sites, strict=True))
            if images := self.images.get(term.unknown.name):
                pieces = _mean_by_images(images, term, site_of)
            else:
                pieces = mean_of_function(self.means, term, site_of)
            for piece, number in pieces:
                measure[piece] += weight * number

    def _cell_by_cell(self, measure: Measure, means: Means, axis: int, budget: Budget) -> Measure:
        """Each part along this axis that covers all before a knot is written out on its cells."""
        result: Measure = defaultdict(fmpq)
        up_to: dict[tuple[Piece, Coefficient], dict[int, Number]] = defaultdict(dict)
        for piece, number in measure.items():
            part = piece.parts[axis]
            if part.kernel is None:
                result[piece] += number
            else:
                up_to[_with_part(piece, axis, Part("before", 0)), part.kernel][part.knot] = number
        for (piece, kernel), numbers in up_to.items():
            from_above = fmpq()
            for cell in budget.in_time(range(max(numbers) - 1, -1, -1)):
                from_above += numbers.get(cell + 1, 0)
                if from_above == 0:
                    continue
                for power, c in enumerate(means.kernel_on(kernel, cell)):
                    result[_with_part(piece, axis, Part("cell", cell, power))] += from_above * c
        return result


def mean_of_function(means: Means, term: Term, site_of: dict[str, Site]) -> Pieces:
    """That of the term's function, times the term's coefficients in the function's own points."""
    points = [operator.argument.point for operator in term.operators]
    if len(points) == 2 and points[0] and points[0] == points[1]:
        first, second = term.operators
        return means.across(first, second, term.coefficient(points[0]), site_of[points[0]])
    by_argument = (
        means.along(operator, term.coefficient(point), site_of[point])
        if point
        else means.at_constant(operator)
        for operator, point in zip(term.operators, points, strict=True)
    )
    return every_pair(*by_argument)


def _mean_by_images(images: Images, term: Term, site_of: dict[str, Site]) -> Pieces:
    """The same, for a function that has knots of its own. No two arguments share a point."""
    by_argument = (
        images.along(
            operator,
            [term.coefficient(point) for point in operator.argument.points],
            [site_of[point] for point in operator.argument.points],
        )
        for operator in term.operators
    )
    return every_pair(*by_argument)


def _with_part(piece: Piece, axis: int, part: Part) -> Piece:
    return Piece((*piece.parts[:axis], part, *piece.parts[axis + 1 :]), piece.region)
