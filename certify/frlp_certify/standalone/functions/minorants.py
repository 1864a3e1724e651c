"""A polynomial below the slack

The slack has a different formula on each cell, and a box may hold thousands of cells. This finds
one polynomial that is below the slack on the whole box, in three steps.

1. The slack is a sum of products: a core, which has only the points of one unknown, times a shape
   for each other point.
2. Within a cell, a core has one formula. Over several cells, polynomials below it on two parts
   are joined into one.
3. Shapes are >= 0, so a polynomial below the core gives one below the product.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ..algebra.arguments import Affine, Point, offset_of
from ..algebra.terms import (
    Axis,
    Monomial,
    Power,
    Shape,
    Terms,
    coefficients_on,
    degrees_in,
    monomial_of,
)
from ..basics.bernstein import Span, indices_of, power_coefficients
from ..basics.intervals import Number, lower_end, upper_end
from ..basics.numbers import ONE, ZERO, whole_number
from ..basics.outcomes import BUDGET
from ..search.cutting import middle_of
from .boxes import UNITS, Box, DivideDown, Minorant, Side, Units
from .solutions import Solution

MANY_PRODUCTS = 24

Sides = tuple[Side, ...]


class Minorants:
    """Gives a minorant of one slack on any box that is cut from `cube`."""

    def __init__(
        self,
        slack: Terms,
        solution: Solution,
        points: Sequence[Point],
        more_knots: Iterable[Fraction],
        added_degree: int = 0,
    ) -> None:
        """`more_knots` may be any numbers. Those in (0, 1) join the grid."""
        # Each argument has one point. The grid has every place at which one of them is a knot, so
        # none passes a knot while its point stays within one cell.
        grid = {ZERO, ONE, *(knot for knot in more_knots if 0 < knot < 1)}
        for name in {unknown.name for unknown in slack.unknowns() if unknown.points()}:
            grid.update(solution.functions[name].knots)
        for name, x in {(name, x) for name, slots in slack.unknowns() for x, _ in slots}:
            for _, slope in x.slopes if isinstance(x, Affine) else ():
                places = ((knot - offset_of(x)) / slope for knot in solution.functions[name].knots)
                grid.update(place for place in places if 0 < place < 1)
        grid |= {1 - knot for knot in grid}
        self.cube: Box = dict.fromkeys(points, Side(sorted(grid)))
        least_degrees = degrees_in(slack, points, at_least=2)  # A join has degree 2.
        self.degrees = {point: degree + added_degree for point, degree in least_degrees.items()}
        self.summands = [
            Summand(Core(terms, own, solution, self.degrees), shapes, self.degrees)
            for (own, shapes), terms in grouped_terms(slack, points).items()
        ]

    def on(self, box: Box, divide_down: DivideDown) -> Minorant:
        """The sum of polynomials below the summands is below their sum."""
        below_each = [summand.below(box, divide_down) for summand in self.summands]
        BUDGET.spend(sum(map(len, below_each)))
        return Minorant(self.degrees, list(map(sum, zip(*below_each, strict=True))))


class Grouping(NamedTuple):
    own_points: tuple[Point, ...]  # those of the core
    shapes: tuple[tuple[Point, Shape], ...]  # of the other points


def is_polynomial(monomial: Monomial) -> bool:
    """Then it has one formula on all cells."""
    has_function = monomial.unknown is not None and bool(monomial.unknown.points())
    return not has_function and all(isinstance(shape, Power) for _, shape in monomial.shapes)


def grouped_terms(slack: Terms, points: Sequence[Point]) -> dict[Grouping, Terms]:
    """Step 1. The slack is the sum of these terms, each times the shapes of its grouping."""
    groups: dict[Grouping, list[tuple[Monomial, Number]]] = defaultdict(list)
    groups[Grouping((), ())] = []  # So that even the slack 0 has a summand.
    is_long = sum(len(monomial.shapes) > 1 for monomial, _ in slack) >= MANY_PRODUCTS
    for monomial, number in slack:
        if is_long and is_polynomial(monomial):  # In one core, their errors cannot add up.
            groups[Grouping(tuple(points), ())].append((monomial, number))
            continue
        shapes = dict(monomial.shapes)
        own = sorted(monomial.unknown.points()) if monomial.unknown is not None else []
        if not own and shapes:
            # Any point would do. Shapes with exp do best in a core, where they can cancel.
            own = [max(sorted(shapes), key=lambda p: shapes[p].degree - shapes[p].power)]
        inside = {point: shape for point, shape in shapes.items() if point in own}
        outside = [(point, shapes[point]) for point in sorted(shapes) if point not in own]
        grouping = Grouping(tuple(own), tuple(outside))
        groups[grouping].append((monomial_of(inside, monomial.unknown), number))
    return {grouping: Terms(terms) for grouping, terms in groups.items()}


class Core:
    """Step 2. Terms that have no points but these."""

    def __init__(
        self,
        terms: Terms,
        points: Sequence[Point],
        solution: Solution,
        degrees: Mapping[Point, int],
    ) -> None:
        self.terms = terms
        self.points = points
        self.solution = solution
        self.degrees = tuple(degrees[point] for point in points)
        self.is_polynomial = all(is_polynomial(monomial) for monomial, _ in terms)
        self.below = lru_cache(2**23 // max(len(indices_of(self.degrees)), 16))(self.find_below)

    def find_below(self, sides: Sides, divide_down: DivideDown) -> list[Units]:
        """The coefficients of a polynomial below the core, while its points are in these sides."""
        for axis, side in enumerate(sides):
            if not self.is_polynomial and not side.is_within_one_cell():
                return self.below_several_cells(sides, axis, divide_down)
        return self.below_one_cell(sides, divide_down)

    def below_one_cell(self, sides: Sides, divide_down: DivideDown) -> list[Units]:
        """The core is a single formula here, and the lower ends of its coefficients will do."""
        axes = [
            Axis(point, side.span, degree)
            for point, side, degree in zip(self.points, sides, self.degrees, strict=True)
        ]
        spans = {axis.point: axis.span for axis in axes}
        formula = self.solution.formula_throughout(self.terms, spans)
        return [in_units(lower_end(b), divide_down) for b in coefficients_on(formula, axes)]

    def below_several_cells(self, sides: Sides, axis: int, divide_down: DivideDown) -> list[Units]:
        """Cuts the side along this axis, and joins the results for the two parts.

        Each line of coefficients along the axis is a polynomial in that point, and what multiplies
        it is >= 0. So each line may be replaced by a lower one.
        """
        whole = sides[axis]
        left, right = whole.cut_at(middle_of(whole))
        on_left = self.below((*sides[:axis], left, *sides[axis + 1 :]), divide_down)
        on_right = self.below((*sides[:axis], right, *sides[axis + 1 :]), divide_down)
        join = join_at(left.width / whole.width, self.degrees[axis])
        result: dict[int, Units] = {}
        for line in lines_of_positions(self.degrees, axis):
            joined = join.below(
                [on_left[i] for i in line], [on_right[i] for i in line], divide_down
            )
            result.update(zip(line, joined, strict=True))
        return [result[position] for position in range(len(on_left))]


def in_units(x: Fraction, divide_down: DivideDown) -> Units:
    """At most x * UNITS."""
    return divide_down(x.numerator * UNITS, x.denominator)


@lru_cache(64)
def lines_of_positions(degrees: tuple[int, ...], axis: int) -> list[list[int]]:
    """The positions in a list of coefficients, in lines on which only this axis's index runs."""
    lines = defaultdict(list)
    for position, index in enumerate(indices_of(degrees)):
        other_indices = index[:axis] + index[axis + 1 :]
        lines[other_indices].append(position)
    return list(lines.values())


class Join:
    """Joins a polynomial on [0, cut] and one on [cut, 1] into one that is below both.

    The result is start + rise * t + height * t (1 - t). Its chord runs between the two outer ends,
    and its height is the greatest that keeps its coefficients on each part below the given ones.
    """

    def __init__(self, cut: Fraction, degree: int) -> None:
        # The coefficients of t and of the arch t (1 - t) are kept as integers, times this scale.
        self.scale = cut.denominator**2 * degree * (degree - 1)
        on_left = self.t_and_arch(Span(ZERO, cut), degree)
        on_right = self.t_and_arch(Span(cut, ONE), degree)
        self.on_parts = on_left + on_right
        self.on_whole = self.t_and_arch(Span(ZERO, ONE), degree)

    def t_and_arch(self, span: Span, degree: int) -> list[tuple[int, int]]:
        of_t = [whole_number(b * self.scale) for b in power_coefficients(1, span, degree)]
        of_square = [whole_number(b * self.scale) for b in power_coefficients(2, span, degree)]
        return [(t, t - square) for t, square in zip(of_t, of_square, strict=True)]

    def below(self, left: list[Units], right: list[Units], divide_down: DivideDown) -> list[Units]:
        """Let T and A be matching coefficients of t and of the arch on a part. The given one needs

            start + rise * T + height * A <= given.

        We hold t = T * scale and arch = A * scale. So where A > 0, this says

            height <= ((given - start) * scale - rise * t) / arch.

        A is 0 only at the two outer ends, where the chord equals the given coefficient. Rounding
        the height down, or a coefficient of the result, only lowers the polynomial.
        """
        BUDGET.spend(300 * len(left))
        start = left[0]
        rise = right[-1] - left[0]
        height = min(
            divide_down((given - start) * self.scale - rise * t, arch)
            for given, (t, arch) in zip(left + right, self.on_parts, strict=True)
            if arch > 0
        )
        return [
            start + divide_down(rise * t + height * arch, self.scale) for t, arch in self.on_whole
        ]


join_at = lru_cache(2**10)(Join)


class Summand:
    """Step 3. A core, times shapes of other points."""

    def __init__(
        self, core: Core, shapes: Sequence[tuple[Point, Shape]], degrees: Mapping[Point, int]
    ) -> None:
        self.core = core
        self.shapes = shapes
        self.degrees = degrees
        self.points = [*core.points, *(point for point, _ in shapes)]
        self.positions = positions_among(self.points, degrees)
        self.below_sides = lru_cache(2**16 // len(self.positions))(self.find_below)

    def below(self, box: Box, divide_down: DivideDown) -> list[Units]:
        """The coefficients of a polynomial below the summand, in all the points of the box."""
        return self.below_sides(tuple([box[point] for point in self.points]), divide_down)

    def find_below(self, sides: Sides, divide_down: DivideDown) -> list[Units]:
        count = len(self.core.points)
        coefficients = self.core.below(sides[:count], divide_down)
        for (point, shape), side in zip(self.shapes, sides[count:], strict=True):
            # The coefficients of a product of functions of different points are products of theirs.
            # Those of the shape are known only to lie in ranges, so each takes its worse end.
            ranges = shape_ranges(shape, side, self.degrees[point], divide_down)
            coefficients = [
                divide_down(b * (lo if b >= 0 else hi), UNITS)
                for b in coefficients
                for lo, hi in ranges
            ]
            BUDGET.spend(len(coefficients) * (20 if divide_down is Fraction else 2))
        return [coefficients[position] for position in self.positions]


@lru_cache(2**16)
def shape_ranges(
    shape: Shape, side: Side, degree: int, divide_down: DivideDown
) -> list[tuple[Units, Units]]:
    """For each coefficient of the shape, a number of units below it and one above it."""
    return [
        (in_units(lower_end(b), divide_down), -in_units(-upper_end(b), divide_down))
        for b in shape.coefficients(side.span, degree)
    ]


def positions_among(some_points: Sequence[Point], degrees: Mapping[Point, int]) -> list[int]:
    """For each coefficient in all the points, its position among the coefficients in some of them.

    Along a point that it does not have, a polynomial's coefficients are all the same.
    """
    own_indices = indices_of(tuple(degrees[point] for point in some_points))
    position_of = {index: position for position, index in enumerate(own_indices)}
    axes = [list(degrees).index(point) for point in some_points]
    all_indices = indices_of(tuple(degrees.values()))
    BUDGET.spend(10 * len(all_indices))
    return [position_of[tuple(index[axis] for axis in axes)] for index in all_indices]
