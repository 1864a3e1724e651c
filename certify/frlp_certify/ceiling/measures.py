"""The weighted sum of a ceiling's rows, exactly: a constant, and a measure for each unknown."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from operator import mul

from flint import fmpq, fmpq_mat, fmpq_poly

from frlp_certify.ceiling.weights import Row
from frlp_models.algebra.bernstein import bernstein_coefficients
from frlp_models.algebra.coefficients import as_power
from frlp_models.algebra.constants import flint_number
from frlp_models.algebra.forms import RATIONAL, Form, Operator, Unknown
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError

_X = fmpq_poly([0, 1])


class Grid:
    def __init__(self, knots: Sequence[Fraction]) -> None:
        self.knots: list[fmpq] = [flint_number(knot) for knot in knots]
        self.site_of = {knot: 2 * index for index, knot in enumerate(knots)}
        self.last_site = 2 * len(knots) - 2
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

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self._atoms: dict[int, fmpq] = defaultdict(fmpq)
        self._on_cell: dict[int, fmpq_poly] = defaultdict(fmpq_poly)
        self._up_to_knot: dict[int, fmpq_poly] = defaultdict(fmpq_poly)

    def add(self, operator: Operator, site: int, power: int, scale: fmpq) -> None:
        """The mean over the site of scale·x^power·f(argument), or the same with f's integral."""
        if operator.kind not in ("value", "integral"):
            raise InputError(f"a ceiling allows no {operator.kind} of a function")
        grid, argument = self._grid, operator.argument
        kernel = _X ** as_power(operator.kernel).degree
        mean = scale * grid.moment(site, power)
        if argument.is_mirrored:  # the knots are symmetric, so 1 − x runs over the mirrored site
            site = grid.last_site - site
        index, (a, b) = site // 2, grid.ends(site)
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

    def point_masses(
        self, parts: int, degree: int | None, budget: Budget
    ) -> tuple[list[fmpq], list[fmpq]]:
        """Rising places, and masses there, that no function of any shape does worse against.

        On each part of a cell, the density is Σ mass_j·β_j, where β_j is the Bernstein polynomial
        of degree d scaled to integral 1, whose mean is at (j + 1)/(d + 2). So ∫f dν is the sum of
        each mass times an average of f. These averages, with f's values at the knots, keep f's
        bounds, direction and convexity. `degree` is d; None takes each cell's own.
        """
        knots = self._grid.knots
        places, masses = [knots[-1]], [self._atoms.get(len(knots) - 1, fmpq())]
        from_above = fmpq_poly()
        for index in reversed(range(len(knots) - 1)):
            budget.check()
            start, width = knots[index], knots[index + 1] - knots[index]
            from_above += self._up_to_knot.get(index + 1, 0)
            density = from_above + self._on_cell.get(index, 0)
            d = max(density.degree(), 0) if degree is None else degree
            means, to_masses = _bernstein_masses(d, parts)
            local = (density(fmpq_poly([start, width])) * width).coeffs()
            row = fmpq_mat(1, d + 1, local + [0] * (d + 1 - len(local)))
            places += [start + width * mean for mean in reversed(means)]
            masses += reversed((row * to_masses).entries())
            places.append(start)
            masses.append(self._atoms.get(index, fmpq()))
        return places[::-1], masses[::-1]


class WeightedSum:
    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self.constant = fmpq()
        self.scalars: dict[str, fmpq] = defaultdict(fmpq)
        self.measures: dict[str, Measure] = defaultdict(lambda: Measure(grid))

    def add(self, form: Form, points: Sequence[str], rows: Sequence[Row], budget: Budget) -> None:
        """Points are independent, so the mean of a term is a product of one mean for each."""
        grid = self._grid
        exact_rows = [(sites, flint_number(weight)) for sites, weight in rows]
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
            for sites, weight in exact_rows:
                budget.check()
                for other, power in others:
                    weight = weight * grid.moment(sites[other], power)
                by_site[0 if axis is None else sites[axis]] += scale * weight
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
                site if operator.argument.point else self._grid.site_of[operator.argument.offset]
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
