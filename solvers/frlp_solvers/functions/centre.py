"""A *centre* of a grid LP: a solution with slack in every row that can have any.

An optimum misses its constraints by a little, between the rows and through rounding. The
constraints are linear, so mixing in a small share of a centre mends that.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from frlp_models.base.budget import Budget
from frlp_solvers.lp.families import Ints, widened
from frlp_solvers.lp.highs import Floats, Highs
from frlp_solvers.lp.program import Program
from frlp_solvers.lp.row_search import RowSearch

# The room that is sought, as a part of a row's size. Shapes need only enough to absorb rounding.
_ROOM, _SHAPE_ROOM = 5e-3, 2e-4
_FIRST_STEP = 0.01  # the first hundredth of a row's room earns as much as all the rest
_NO_ROOM = 1e-7  # of the room that was sought
_NOISE = 1e-8  # a room below this may be the solver's error
_MOST_ROUNDS = 25


@dataclass(frozen=True)
class Centre:
    program: Program
    x: Floats
    tight: list[Ints]  # for each family, the sites at which no solution has any room


def find_centre(program: Program, near: Floats, budget: Budget) -> Centre | None:
    """`near` is about optimal, and sets the scale. None if the program has no solution."""
    width, reach = program.width, 10 * (1 + np.abs(near).max())
    # A column's size cannot be read off the optimum alone, where it may be zero.
    span = np.minimum(program.upper - program.lower, max(np.abs(near).max(), 1))
    size = np.abs(near) + 0.1 * span
    cost = 0.01 * program.cost() / (np.abs(program.cost()) @ size or 1)
    lower, upper = np.maximum(program.lower, near - reach), np.minimum(program.upper, near + reach)
    highs = Highs(cost, np.minimum(lower, upper), np.maximum(lower, upper))

    def room_for(matrix: sparse.csr_array, constant: Floats, part: float) -> float:
        return part * (float((abs(matrix) @ size + np.abs(constant)).max(initial=0)) or 1)

    fixed = [(sparse.eye_array(width, format="csr"), program.lower, program.upper)]
    fixed += [(widened(rows.matrix, width), rows.lower, rows.upper) for rows in program.rows]
    for matrix, lo, hi in fixed:
        highs.add_rows(matrix[lo == hi], lo[lo == hi], hi[lo == hi])
        for sign, end in (1, lo), (-1, hi):
            chosen = np.isfinite(end) & (lo < hi)
            rows, constant = sign * matrix[chosen], -sign * end[chosen]
            _add_with_room(highs, rows, constant, room_for(rows, constant, _SHAPE_ROOM))
    searches = [RowSearch(family) for family in program.families]
    rooms, x = [np.inf] * len(searches), near
    for round_number in range(_MOST_ROUNDS):
        rows_before = highs.raw.getNumRow()
        for index, search in enumerate(searches):
            sites, slacks = search.worst(x, budget)
            if len(new := search.take(sites[slacks < rooms[index] / 2])):
                matrix, constant = search.family.rows(new, width)
                if rooms[index] == np.inf:
                    rooms[index] = room_for(matrix, constant, _ROOM)
                _add_with_room(highs, matrix, constant, rooms[index])
        if round_number > 0 and highs.raw.getNumRow() == rows_before:
            break
        budget.check("finding a solution with room to spare")
        if highs.run(budget) != "optimal":
            return None
        x = highs.values()[:width]
    tight = []
    for search, room in zip(searches, rooms, strict=True):
        slacks = search.family.slack(x)(list(search.taken.T))
        tight.append(search.taken[slacks < _NO_ROOM * room])
    return Centre(program, x, tight)


def least_share(
    program: Program, families: list[int], x: Floats, centre: Floats, budget: Budget
) -> float:
    """About how much of the centre must be mixed into x, for these families to hold."""
    share = 0.0
    for family in (program.families[index] for index in families):
        sites, slacks = RowSearch(family).worst(x, budget)
        rooms = family.slack(centre)(list(sites.T))
        curable = (slacks < 0) & (rooms > np.maximum(-slacks, _NOISE))
        share = max(share, (slacks[curable] / (slacks - rooms)[curable]).max(initial=0))
    return share


def _add_with_room(highs: Highs, matrix: sparse.csr_array, constant: Floats, room: float) -> None:
    """matrix·x + constant ≥ room·(s + t), with new columns s and t that the objective rewards."""
    count, width = len(constant), highs.raw.getNumCol()
    highs.add_columns(np.full(2 * count, -1.0), np.zeros(2 * count), np.ones(2 * count))
    steps = [-room * part * sparse.eye_array(count) for part in (_FIRST_STEP, 1)]
    rows = sparse.csr_array(sparse.hstack([widened(matrix, width), *steps], format="csr"))
    highs.add_rows(rows, -constant, np.full(count, np.inf))
