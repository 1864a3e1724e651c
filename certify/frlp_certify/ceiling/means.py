"""The mean of one term over a site, as the integral of its function against a measure.

A measure is a sum of numbers times *pieces*. Along each argument of the function, a piece has one
of three simple *parts*. docs/formats/format-ceiling.md, Means, derives each rule.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import Literal, NamedTuple, assert_never

from flint import fmpq

from frlp_certify.ceiling.cell_polynomials import (
    area,
    bernstein_density,
    flipped,
    mean_on_cell,
    on_cell,
    scaled,
    tail,
    value_at,
)
from frlp_certify.ceiling.sites import Site
from frlp_models.algebra.coefficients import Coefficient, Power
from frlp_models.algebra.constants import flint_number
from frlp_models.algebra.forms import Operator
from frlp_models.algebra.series import Number, Polynomial, times

# Of a cell that lies on a diagonal of the square: all of it, either triangle, or the line itself.
Region = Literal["whole", "under", "over", "line"]


class Part(NamedTuple):
    """An atom at a knot; t^power·dt on the cell after it; or kernel(x)·dx on all before it."""

    kind: Literal["atom", "cell", "before"]
    knot: int
    power: int = 0
    kernel: Coefficient | None = None


class Piece(NamedTuple):
    """A part for each argument. On a line, the second has the power 0 and only names its cell."""

    parts: tuple[Part, ...]
    region: Region = "whole"


Parts = list[tuple[Part, Number]]
Pieces = Iterator[tuple[Piece, Number]]


class Means:
    """On knots that are symmetric about 1/2. Balls have the precision that is in force."""

    def __init__(self, knots: Sequence[Fraction]) -> None:
        self.knots: list[fmpq] = [flint_number(knot) for knot in knots]
        self.cells = len(knots) - 1
        self.number_of = {knot: number for number, knot in enumerate(knots)}
        self._on_cells: dict[tuple[Coefficient, int], Polynomial] = {}
        self._means: dict[tuple[Coefficient, Site], Number] = {}
        self._along: dict[tuple[Operator, Coefficient, Site], Parts] = {}

    def of_known(self, coefficient: Coefficient, site: Site) -> Number:
        if (coefficient, site) not in self._means:
            self._means[coefficient, site] = self._mean(coefficient, site)
        return self._means[coefficient, site]

    def along(self, operator: Operator, coefficient: Coefficient, site: Site) -> Parts:
        """The mean of the coefficient times the operator, which are in one point at this site."""
        key = operator, coefficient, site
        if key not in self._along:
            parts = self._before(operator, site)
            before = [(part, self.of_known(coefficient, site)) for part in parts]
            self._along[key] = before + self._within(operator, coefficient, site)
        return self._along[key]

    def at_constant(self, operator: Operator) -> Parts:
        return self.along(operator, Power(""), Site(self.number_of[operator.argument.offset]))

    def across(
        self, first: Operator, second: Operator, coefficient: Coefficient, site: Site
    ) -> Pieces:
        """As `along`, for a function whose two arguments have the same point."""
        if not site.is_cell:
            in_first = self.along(first, coefficient, site)
            yield from every_pair(in_first, self.along(second, Power(""), site))
            return
        # What lies before the cell does not move with the point, so it is a factor of its own.
        before_first = [(part, fmpq(1)) for part in self._before(first, site)]
        before_second = [(part, fmpq(1)) for part in self._before(second, site)]
        yield from every_pair(before_first, self.along(second, coefficient, site))
        yield from every_pair(self._within(first, coefficient, site), before_second)
        cells = self._start(first, site), self._start(second, site)
        for region, *polynomials in self._on_diagonal_cell(first, second, coefficient, site):
            yield from every_pair(*map(_on_cell_parts, cells, polynomials), region=region)

    def kernel_on(self, kernel: Coefficient, cell: int) -> Polynomial:
        """kernel(x)·dx/dt."""
        return scaled(self._on_cell(kernel, cell), self._width(cell))

    def _before(self, operator: Operator, site: Site) -> list[Part]:
        """The whole cells that an integral from 0 passes before it reaches the site."""
        if operator.kind != "integral":
            return []
        return [Part("before", self._start(operator, site), kernel=operator.kernel)]

    def _within(self, operator: Operator, coefficient: Coefficient, site: Site) -> Parts:
        """The rest of the mean, which lies on the site itself."""
        start, weight = self._start(operator, site), self._seen_by(operator, coefficient, site)
        match operator.kind:
            case "value":
                if site.is_cell:
                    return _on_cell_parts(start, weight)
                return [(Part("atom", start), weight[0])]
            case "integral":
                if not site.is_cell:
                    return []
                # By Fubini, f(y) counts with the weight of all the upper limits above y.
                density = times(tail(weight), self.kernel_on(operator.kernel, start))
                return _on_cell_parts(start, density)
            case "derivative":
                return self._by_parts(operator, coefficient, site)
        assert_never(operator.kind)

    def _by_parts(self, operator: Operator, coefficient: Coefficient, site: Site) -> Parts:
        """∫ w·f′ is w·f between the cell's ends, less ∫ w′·f."""
        if not site.is_cell:
            raise ValueError("a derivative has no mean at a knot")
        cell, width = site.knot, self._width(site.knot)
        density = bernstein_density(site.rank, site.degree)
        ends = [density(t) * value_at(coefficient, self.knots[cell + t]) for t in (0, 1)]
        slopes = [times(density.derivative().coeffs(), self._on_cell(coefficient, cell))]
        for part, multiple in coefficient.derivative():
            slopes.append(scaled(self._weight(part, site), width * flint_number(multiple)))
        if operator.argument.is_mirrored:
            ends, slopes = ends[::-1], [scaled(flipped(slope), -1) for slope in slopes]
        start = self._start(operator, site)
        parts = [(Part("atom", start), -ends[0]), (Part("atom", start + 1), ends[1])]
        for slope in slopes:
            parts += _on_cell_parts(start, scaled(slope, -1))
        return [(part, number / width) for part, number in parts]

    def _on_diagonal_cell(
        self, first: Operator, second: Operator, coefficient: Coefficient, site: Site
    ) -> list[tuple[Region, Polynomial, Polynomial]]:
        """Densities that are a polynomial in the first argument times one in the second."""
        is_rising = first.argument.is_mirrored == second.argument.is_mirrored
        w1, w2 = (self._seen_by(operator, coefficient, site) for operator in (first, second))
        k1, k2 = (self.kernel_on(o.kernel, self._start(o, site)) for o in (first, second))
        match first.kind, second.kind:
            case "value", "value":
                return [("line", w1, [fmpq(1)])]
            case "value", "integral":
                return [("under", w1, k2)]
            case "integral", "value":
                return [("over" if is_rising else "under", k1, w2)]
            case "integral", "integral":
                # A place counts with the weight of the points whose two limits are both past it.
                past_first, past_second = times(k1, tail(w1)), times(k2, tail(w2))
                if is_rising:
                    return [("under", past_first, k2), ("over", k1, past_second)]
                everything = scaled(k1, -area(w1))
                terms = (past_first, k2), (k1, past_second), (everything, k2)
                return [("under", *term) for term in terms]
        raise ValueError("a derivative has no mean along a diagonal")

    def _mean(self, coefficient: Coefficient, site: Site) -> Number:
        start = self.knots[site.knot]
        if not site.is_cell:
            return value_at(coefficient, start)
        density = bernstein_density(site.rank, site.degree).coeffs()
        return mean_on_cell(coefficient, start, self._width(site.knot), density)

    def _weight(self, coefficient: Coefficient, site: Site) -> Polynomial:
        """The coefficient times the point's density. At a knot, it is the coefficient's value."""
        if not site.is_cell:
            return [value_at(coefficient, self.knots[site.knot])]
        density = bernstein_density(site.rank, site.degree).coeffs()
        return times(density, self._on_cell(coefficient, site.knot))

    def _seen_by(self, operator: Operator, coefficient: Coefficient, site: Site) -> Polynomial:
        """The weight on the argument's own cell, which 1 − x runs through backwards."""
        weight = self._weight(coefficient, site)
        return flipped(weight) if operator.argument.is_mirrored else weight

    def _start(self, operator: Operator, site: Site) -> int:
        """The least knot of the argument's site."""
        first, last = site.ends
        return self.cells - last if operator.argument.is_mirrored else first

    def _width(self, cell: int) -> fmpq:
        return self.knots[cell + 1] - self.knots[cell]

    def _on_cell(self, coefficient: Coefficient, cell: int) -> Polynomial:
        key = coefficient, cell
        if key not in self._on_cells:
            self._on_cells[key] = on_cell(coefficient, self.knots[cell], self._width(cell))
        return self._on_cells[key]


def every_pair(*by_argument: Parts, region: Region = "whole") -> Pieces:
    """The product of one measure along each argument."""
    for chosen in product(*by_argument):
        (_, number), *others = chosen
        for _, factor in others:
            number = number * factor
        yield Piece(tuple(part for part, _ in chosen), region), number


def _on_cell_parts(cell: int, density: Polynomial) -> Parts:
    return [(Part("cell", cell, power), c) for power, c in enumerate(density)]
