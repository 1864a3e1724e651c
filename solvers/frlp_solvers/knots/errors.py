"""Estimates of how much of the objective each cell of a grid loses.

They are rough, and only steer the refinement. A cell loses nothing unless the dual has weight on
it: elsewhere the functions could be changed without changing the objective.
"""

import numpy as np

from frlp_models.functions.grid import Grid
from frlp_solvers.ceiling.program import program_of
from frlp_solvers.lp.highs import Floats
from frlp_solvers.lp.row_generation import Optimum

_NO_WEIGHT = 1e-9  # of all the weight


def polyline_errors(grid: Grid, optimum: Optimum) -> Floats:
    """How far the functions' chords stray from a curve, times what the objective pays for that."""
    knots, sensitivity = np.array(grid.knots, float), _sensitivity(optimum)
    widths = np.diff(knots)
    errors = np.zeros(grid.cells)
    for block in optimum.program.unknown_functions():
        values, weights = block.read(optimum.x), block.read(sensitivity)
        for axis in range(block.arity):
            strays = _strays(np.moveaxis(values, axis, -1), widths)
            losses = strays * _onto_cells(np.moveaxis(weights, axis, -1), widths)
            errors += losses.reshape(-1, grid.cells).sum(axis=0)
    return errors


def ceiling_errors(grid: Grid, optimum: Optimum, order: int) -> Floats:
    """A weight should sit where the slack is least, and misses that place by up to a cell's width.

    The loss goes as that width to the `order`. The estimate is zero where no weight is near.
    The LP may have added knots to the grid. Each of its cells counts for the one at its middle.
    """
    own_knots = program_of(optimum).knots
    middles = (own_knots[:-1] + own_knots[1:]) / 2
    cells = np.searchsorted(np.array(grid.knots, float), middles) - 1
    errors = np.zeros(grid.cells)
    np.add.at(errors, cells, _on_own_cells(optimum, np.diff(own_knots), order))
    return errors


def _on_own_cells(optimum: Optimum, widths: Floats, order: int) -> Floats:
    at_sites = np.zeros(2 * len(widths) + 1)
    for family, sites, duals in zip(
        optimum.program.families, optimum.sites, optimum.duals, strict=True
    ):
        if family.shape[0] > 1:
            knots, after_knot = np.divmod(sites, family.sites_per_cell)
            np.add.at(at_sites, 2 * knots + (after_knot > 0), np.abs(duals)[:, None])
    weights = at_sites[1::2] + _onto_cells(at_sites[::2], widths)
    weights[weights < _NO_WEIGHT * weights.sum()] = 0
    # A vertex of the LP leaves out cells at random, and the weights may move on a finer grid.
    weights = np.convolve(np.pad(weights, 1, "edge"), [0.25, 0.5, 0.25], "valid")
    return np.asarray(weights * widths**order)


def _sensitivity(optimum: Optimum) -> Floats:
    """For each column, the most that the objective pays for a unit of error in it.

    The rows of a declared shape are left out, as a chord keeps every shape.
    """
    program = optimum.program
    weighted = [
        (family.rows(sites[duals != 0], program.width)[0], duals[duals != 0])
        for family, sites, duals in zip(program.families, optimum.sites, optimum.duals, strict=True)
    ]
    for rows, duals in zip(program.rows, optimum.fixed_duals, strict=True):
        if rows.name in program.blocks:  # they define a running integral
            weighted.append((rows.matrix, duals))
    total = np.zeros(program.width)
    for matrix, duals in weighted:
        total[: matrix.shape[1]] += np.abs(duals) @ abs(matrix)
    return total


def _strays(values: Floats, widths: Floats) -> Floats:
    """The mean distance from each chord to a curve that bends as the polyline does at its ends."""
    bends = np.abs(np.diff(np.diff(values) / widths))
    before, after = widths[:-1], widths[1:]
    # A bend at one end alone may be a kink that is already on its knot, or a jump in a narrow
    # cell next door. So it counts only over the width of the narrower cell.
    at_one_end = _both_ends(bends * np.minimum(before, after)).mean(axis=0)
    at_both_ends = _both_ends(2 * bends / (before + after)).min(axis=0) * widths**2
    return np.asarray((at_one_end + at_both_ends) / 24)


def _both_ends(at_inner_knots: Floats) -> Floats:
    """For each cell, at its start and at its end. An end of [0, 1] borrows from its neighbour."""
    padded = np.concatenate([at_inner_knots[..., :1], at_inner_knots, at_inner_knots[..., -1:]], -1)
    return np.array([padded[..., :-1], padded[..., 1:]])


def _onto_cells(at_knots: Floats, widths: Floats) -> Floats:
    """Each knot's amount is shared between its cells, by their widths."""
    density = at_knots / (np.r_[0, widths] + np.r_[widths, 0])
    # An excess at an end of [0, 1] is just where it should be, and no finer grid would move it.
    density[..., [0, -1]] = np.minimum(density[..., [0, -1]], density[..., [1, -2]])
    return np.asarray((density[..., :-1] + density[..., 1:]) * widths)
