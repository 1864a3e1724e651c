"""How many cells each grid has. The limits count cells and not seconds, so that runs repeat."""

import math
from collections.abc import Container
from fractions import Fraction
from typing import NamedTuple

from frlp_models.functions.grid import Grid
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.subject import Subject
from frlp_models.syntax import nodes, trees
from frlp_solvers.functions.tight import constants_in
from frlp_solvers.sampled.linearity import is_affine

_FIRST_CELLS_FOR_A_GAP = 48
_STRETCHES = 8  # a first grid with a cutoff has about its usual cells if it has so many
_TOWARD_THE_START = Grid.through(Fraction(1, 2**k) for k in range(1, 21))
_MOST_CELLS_IN_ALL = 50_000  # of many functions together: about 500 MB
_MOST_CELLS_OF_A_CUBE = 36
_LOCAL_COLUMNS = 130
_SURFACE_GROWTH = 1.65  # no knot is to spare, and each small step locates the kinks a little better


class Allowance(NamedTuple):
    first_cells: int  # of the even grid that refining starts from
    least_cells: int  # with fewer, a small gain may only mean that the grid sees too little
    most_cells: int  # of a default run
    # A ratio that is the optimum itself seems in reach on every grid, so its search needs an end.
    most_for_a_ratio: int  # which gives a function about four times the values
    growth: float = 2  # of the cells from one grid to the next, at the most

    def after(self, cells: int) -> int:
        """The cells of the next grid. A default run's steps are equal, so that none is wasted."""
        for limit in self.least_cells, self.most_cells:
            if is_below(cells, limit):
                steps = math.ceil(math.log(limit / cells, self.growth))
                return round(cells * math.pow(limit / cells, 1 / steps))
        grown = math.ceil(cells * self.growth)
        return (
            min(grown, self.most_for_a_ratio) if is_below(cells, self.most_for_a_ratio) else grown
        )


ONE_SOLVE = Allowance(1, 1, 1, 1)


def is_below(cells: int, limit: float) -> bool:
    """By enough to be worth another grid."""
    return 1.1 * cells < limit


def functions_allowance(subject: Subject, touches_zero: bool) -> Allowance:
    """Where a slack touches zero, the LP has many more rows."""
    if not subject.statement.needs_grid:
        return ONE_SOLVE
    cells, points = subject.even_cells, subject.most_points
    if subject.statement.most_arguments > 2:
        return Allowance(cells // 4, cells // 2, cells, _MOST_CELLS_OF_A_CUBE)
    if joint := subject.most_joint_points:
        most = 2 * cells if subject.statement.has_surfaces or joint > 3 else 3 * cells
        return Allowance(cells // 2, cells, most, 2 * most)
    if subject.statement.has_surfaces:
        most = 32 if touches_zero else 64 if points <= 2 else 52
        return Allowance(6, 24, most, 2 * most, _SURFACE_GROWTH)
    most = _most_cells_for_one_point(subject) if points <= 1 else 1000 if points == 2 else 3 * cells
    most = max(cells, min(most, _MOST_CELLS_IN_ALL // max(len(subject.statement.functions), 1)))
    return Allowance(cells // 2, cells, most, 4 * most)


def general_allowance(subject: Subject, given: Container[str]) -> Allowance:
    """Its rows are dense, and each of its cells costs the checkers a Taylor model."""
    statement = subject.statement
    unknown = {spec.name: spec.arity for spec in statement.functions if spec.name not in given}
    if not unknown:  # its rows stand anywhere, so only a polyline needs a grid
        return ONE_SOLVE
    if max(unknown.values()) > 2:
        return Allowance(2, 4, 6, 12)
    if max(unknown.values()) == 2:
        return Allowance(4, 8, 16, 32, _SURFACE_GROWTH)
    constraints = *statement.constraints, statement.goal(Fraction(0))
    depth = max(len(c.points) + _depth(c.slack, unknown, bool(c.points)) for c in constraints)
    if depth <= 1:
        return Allowance(16, 64, 256, 1024)
    return Allowance(8, 16, 32, 128) if depth == 2 else Allowance(4, 8, 12, 48)


def local_allowance(subject: Subject, given: Container[str]) -> Allowance:
    """The time of each step of a local search grows as the cube of its columns."""
    allowance = general_allowance(subject, given)
    arities = [spec.arity for spec in subject.statement.functions if spec.name not in given]

    def most_within(columns: int, cells: int) -> int:
        while cells > allowance.first_cells and sum((cells + 1) ** k for k in arities) > columns:
            cells -= 1
        return cells

    return allowance._replace(
        least_cells=most_within(_LOCAL_COLUMNS // 2, allowance.least_cells),
        most_cells=most_within(_LOCAL_COLUMNS, allowance.most_cells),
        most_for_a_ratio=most_within(2 * _LOCAL_COLUMNS, allowance.most_for_a_ratio),
    )


def _depth(tree: nodes.Tree, unknown: Container[str], has_rows: bool) -> int:
    """How many variables are bound inside one another.

    In a constraint that has many rows, one counts twice if each of its cells needs tangents.
    """
    inner = max((_depth(child, unknown, has_rows) for child in trees.children(tree)), default=0)
    if not isinstance(tree, nodes.Binder):
        return inner
    return inner + (2 if has_rows and not is_affine(tree, unknown) else 1)


def _most_cells_for_one_point(subject: Subject) -> int:
    """A bound on a derivative loses to first order. With no exp or formula, its cells are cheap."""
    statement = subject.statement
    is_cheap = all(inequality.form.is_rational for inequality in statement.inequalities)
    return 6000 if is_cheap and statement.differentiated else 2000


def ceiling_allowance(subject: Subject) -> Allowance:
    if not subject.statement.needs_grid:
        return ONE_SOLVE
    points = subject.most_points
    if subject.most_joint_points:
        cells = subject.even_cells // (2 if subject.statement.has_surfaces else 1)
        return Allowance(cells // 2, cells, 2 * cells, 4 * cells)
    if subject.statement.has_surfaces:
        is_the_theorem = subject.statement.worst_case and points <= 2
        most = 96 if is_the_theorem else 48
        return Allowance(12, 24, most, 2 * most)
    cells = 400 if points <= 2 else 120 if points <= 4 else 24
    # Open bounds need exact elimination, whose cost grows quickly.
    if any(None in f.bounds for f in subject.statement.functions):
        cells //= 2
    return Allowance(cells // 2, cells, 2 * cells, 8 * cells)


def first_grid(subject: Subject, allowance: Allowance) -> Grid:
    """It is even. Before a cutoff, each stretch is twice as long as the last, with as many cells.

    So the grid for twice the cutoff has the same knots near the start, and the two can be compared.
    """
    statement = subject.statement
    if statement.cutoff is None or not statement.needs_grid:
        return Grid.even(allowance.first_cells)
    length = max((statement.axis(domain).width for domain in statement.domains), default=1)
    if statement.has_surfaces:
        return _graded(float(length), allowance.least_cells // 2)
    doublings = max(math.ceil(math.log2(length)), 0)
    stretches = Grid.through(Fraction(1, 2**k) for k in range(1, doublings + 1))
    cells = 2 ** round(math.log2(max(allowance.first_cells / _STRETCHES, 2)))
    grid = stretches.refined(cells)
    if _has_a_function_off_the_half_lines(subject.stated):
        # Its cells at the ends would narrow as the cutoff grows, and that would pass for a gain.
        grid = grid.union(_TOWARD_THE_START)
    return grid.symmetric


def _has_a_function_off_the_half_lines(lemma: LinearLemma) -> bool:
    return any(not any(domain.is_endless for domain in f.domain) for f in lemma.functions)


def _graded(length: float, cells: int) -> Grid:
    """Cells grow by one factor up to the middle. More would help the other arguments too."""
    half = max(cells // 2, 1)
    places = (((1 + length / 2) ** (k / half) - 1) / length for k in range(1, half + 1))
    return Grid.through(Fraction(f"{place:.2g}") for place in places).symmetric


def first_grid_for_a_gap(subject: Subject) -> Grid:
    """Both sides start from it. It is coarse, as the gap may be wide."""
    even = Grid.even(min(ceiling_allowance(subject).least_cells, _FIRST_CELLS_FOR_A_GAP))
    return even.pinned(Grid.through(constants_in(subject.statement)).symmetric)
