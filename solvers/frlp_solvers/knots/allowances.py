"""How many cells a default run can afford. It counts cells and not seconds, so that runs repeat."""

import math
from typing import NamedTuple

from frlp_models.statement.subject import Subject

MOST_GROWTH = 3  # of the cells from one grid to the next, so that a time limit loses little


class Allowance(NamedTuple):
    even_cells: int  # placed knots do at least as well as the even grid of this size
    first_cells: int  # of the even grid that they start from
    most_cells: int
    price: float  # what a cell must gain, as a part of the objective or of 1 if that is less
    growth: float = MOST_GROWTH


def functions_allowance(subject: Subject, touches_zero: bool) -> Allowance:
    """Where a slack touches zero, the repair needs an LP of its own on the whole grid."""
    cells, points = subject.even_cells, subject.most_points
    if subject.statement.most_arguments > 2:
        # So few knots are affordable that even ones do better than placed ones.
        return Allowance(cells, cells, cells, 2e-6)
    if subject.statement.has_surfaces:
        # No knot is to spare, and each small step locates the kinks a little better.
        most = 32 if touches_zero else 60 if points <= 2 else 52
        return Allowance(min(cells, 24), 6, most, 2e-6, growth=1.65)
    if points <= 1:
        return Allowance(cells, cells // 2, 2000, 1.5e-7)
    return Allowance(cells, cells // 2, 1000 if points == 2 else 3 * cells, 6e-7)


def ceiling_allowance(subject: Subject) -> Allowance:
    points = subject.most_points
    if subject.statement.has_surfaces:
        # Each grid takes its rows from near those of the last, so the steps are small.
        is_the_theorem = subject.statement.worst_case and points <= 2
        return Allowance(24, 12, 96 if is_the_theorem else 48, 1e-6, growth=2)
    cells = 400 if points <= 2 else 120 if points <= 4 else 24
    # Open bounds need exact elimination, whose cost grows quickly.
    if any(None in f.bounds for f in subject.statement.functions):
        cells //= 2
    return Allowance(cells, cells // 2, 2 * cells, 6e-7)


def next_size(cells: int, goal: int, most_growth: float = MOST_GROWTH) -> int:
    """The cells of the next grid. The steps to the goal are equal, so that none is wasted."""
    if goal <= cells:
        return cells
    steps = math.ceil(math.log(goal / cells, most_growth))
    return round(cells * math.pow(goal / cells, 1 / steps))
