"""The weighted sum of a ceiling's rows, exactly: a constant, and a measure for each unknown."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from operator import mul
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpq_poly

from frlp_certify.ceiling.weights import Row
from frlp_models.algebra.bernstein import bernstein_coefficients
from frlp_models.algebra.coefficients import as_power
from frlp_models.algebra.constants import flint_number
from frlp_models.algebra.forms import RATIONAL, Form, Operator, Unknown
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError

_X = fmpq_poly([0, 1])


class PointMasses(NamedTuple):
    places: list[fmpq]  # they never fall
    masses: list[fmpq]


class Sites:
    """The knots and the cells between them, where 2i is knot i and 2i + 1 the cell after it."""

    def __init__(self, knots: Sequence[Fraction]) -> None:
        self.knots: list[fmpq] = [flint_number(knot) for knot in knots]
        self.of_knot = {knot: 2 * index for index, knot in enumerate(knots)}
        self.last = 2 * len(knots) - 2
        self._moments: dict[tuple[int, int], fmpq] = {}

    def ends(self, site: int) -> tuple[fmpq, fmpq]:
        return self.knots[site // 2], self.knots[(site + 1) // 2]

    def moment(self, site: int, power: int) -> fmpq:
        """The mean of x^power over the site."""
        if (site, power) not in self._moments:
            a, b = self.ends(site)
            mean = (b ** (power + 1) - a ** (power + 1)) / ((power + 1) * (b - a) or 1)
            self._moments[site, power] = mean if site % 2 else a**power
        return self._moments[site, power]


class Measure:
    """Atoms at the knots, and a polynomial density on each cell."""

    def __init__(self, sites: Sites) -> None:
        self._sites = sites
        self._atoms: dict[int, fmpq] = defaultdict(fmpq)
        self._on_cell: dict[int, fmpq_poly] = defaultdict(fmpq_poly)
        self._up_to_knot: dict[int, fmpq_poly] = defaultdict(fmpq_poly)

    def add(self, operator: Operator, site: int, power: int, scale: fmpq) -> None:
        """The mean over the site of scale·x^power·f(argument), or the same with f's integral."""
        if operator.kind not in ("value", "integral"):
            raise InputError(f"a ceiling allows no {operator.kind} of a function")
        sites, argument = self._sites, operator.argument
        kernel = _X ** as_power(operator.kernel).degree
        mean = scale * sites.moment(site, power)
        if argument.is_mirrored:  # the knots are symmetric, so 1 − x runs over the mirrored site
            site = sites.last - site
        index, (a, b) = site // 2, sites.ends(site)
        if operator.kind == "integral":
            self._up_to_knot[index] += mean * kernel
        elif a == b:
            self._atoms[index] += mean
        if a == b:
            return
        density = (1 - _X if argument.is_mirrored else _X) ** power * (scale / (b - a))
        if operator.kind == "integral":
            # By Fubini, f(y) counts with the weight of all the upper limits above y.
            primitive = density.integral()
            density = (primitive(b) - primitive) * kernel
        self._on_cell[index] += density

    def point_masses(self, parts: int, degree: int | None, budget: Budget) -> PointMasses:
        """Masses that no function of any shape does worse against than against the measure.

        On each part of a cell, the density is Σ mass_j·β_j, where β_j is the Bernstein polynomial
        of degree d scaled to integral 1, whose mean is at (j + 1)/(d + 2). So ∫f dν is the sum of
        each mass times an average of f. These averages, with f's values at the knots, keep f's
        bounds, direction and convexity. `degree` is d; None takes each cell's own.
        """

        def on_cell(density: fmpq_poly) -> PointMasses:
            d = max(density.degree(), 0) if degree is None else degree
            means, to_masses = _bernstein_masses(d, parts)
            padded = density.coeffs() + [0] * (d - density.degree())
            return PointMasses(means, (fmpq_mat(1, d + 1, padded) * to_masses).entries())

        return self._with_atoms(on_cell, budget)

    def masses_at_cuts(self, parts: int, budget: Budget) -> PointMasses:
        """Masses that equal the measure on every function that is linear on each part of a cell.

        Such a function may jump between parts, so each part has a mass at each of its two ends.
        """

        def on_cell(density: fmpq_poly) -> PointMasses:
            places, masses = [], []
            for part in range(parts):
                on_part = density(fmpq_poly([part, 1]) / parts) / parts
                places += [fmpq(part, parts), fmpq(part + 1, parts)]
                masses += [(on_part * hat).integral()(1) for hat in (1 - _X, _X)]
            return PointMasses(places, masses)

        return self._with_atoms(on_cell, budget)

    def _with_atoms(
        self, on_cell: Callable[[fmpq_poly], PointMasses], budget: Budget
    ) -> PointMasses:
        """`on_cell` is given each cell's density, with the cell stretched to [0, 1]."""
        knots = self._sites.knots
        places, masses = [knots[-1]], [self._atoms.get(len(knots) - 1, fmpq())]
        from_above = fmpq_poly()
        for index in reversed(range(len(knots) - 1)):
            budget.check()
            start, width = knots[index], knots[index + 1] - knots[index]
            from_above += self._up_to_knot.get(index + 1, 0)
            density = from_above + self._on_cell.get(index, 0)
            inside = on_cell(density(fmpq_poly([start, width])) * width)
            places += [start + width * place for place in reversed(inside.places)]
            masses += reversed(inside.masses)
            places.append(start)
            masses.append(self._atoms.get(index, fmpq()))
        return PointMasses(places[::-1], masses[::-1])


class WeightedSum:
    """constant + Σ multiple·scalar + Σ ∫f d(measure), with the goal taken at t = 0."""

    def __init__(self, sites: Sites) -> None:
        self._sites = sites
        self.goal_weight = Fraction(0)
        self.constant = fmpq()
        self.scalars: dict[str, fmpq] = defaultdict(fmpq)
        self.measures: dict[str, Measure] = defaultdict(lambda: Measure(sites))

    def add(self, form: Form, points: Sequence[str], rows: Sequence[Row], budget: Budget) -> None:
        """Points are independent, so the mean of a term is a product of one mean for each."""
        sites = self._sites
        exact_rows = [(row.sites, flint_number(row.weight)) for row in rows]
        totals: dict[tuple[Unknown | None, int], dict[int, fmpq]] = {}
        for term, multiple in form:
            if term.irrational != RATIONAL:
                raise InputError("a ceiling needs rational numbers, and e is not one")
            own_point = term.operators[0].argument.point if term.operators else ""
            axis = points.index(own_point) if own_point else None
            powers = map(as_power, term.without_coefficient(own_point).coefficients)
            others = [(points.index(power.point), power.degree) for power in powers]
            own_power = term.degree(own_point)
            by_site = totals.setdefault((term.unknown, own_power), defaultdict(fmpq))
            scale = flint_number(multiple)
            for chosen, weight in exact_rows:
                budget.check()
                for other, power in others:
                    weight = weight * sites.moment(chosen[other], power)
                by_site[0 if axis is None else chosen[axis]] += scale * weight
        for (unknown, power), by_site in totals.items():
            for site, total in by_site.items():
                budget.check()
                self._add_unknown(unknown, site, power, total)

    def _add_unknown(self, unknown: Unknown | None, site: int, power: int, total: fmpq) -> None:
        if unknown is None:
            self.constant += total
        elif not unknown.operators:
            self.scalars[unknown.name] += total
        else:
            (operator,) = unknown.operators
            place = (
                site if operator.argument.point else self._sites.of_knot[operator.argument.offset]
            )
            self.measures[unknown.name].add(operator, place, power, total)


@cache
def _bernstein_masses(degree: int, parts: int) -> tuple[list[fmpq], fmpq_mat]:
    """The places on [0, 1], and the matrix from a density's coefficients to the masses there."""
    nodes = [(part, j) for part in range(parts) for j in range(degree + 1)]
    entries = []
    for power in range(degree + 1):
        for part, j in nodes:
            on_part = (fmpq_poly([part, 1]) / parts) ** power
            shares = (flint_number(bernstein_coefficients(k, degree)[j]) for k in range(power + 1))
            coefficient = sum(map(mul, on_part.coeffs(), shares), fmpq())
            entries.append(coefficient / (parts * (degree + 1)))
    places = [(part + fmpq(j + 1, degree + 2)) / parts for part, j in nodes]
    return places, fmpq_mat(degree + 1, len(nodes), entries)
