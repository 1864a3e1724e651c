"""Integrals, by Gauss's rule on the cells between the kinks of their bodies.

A cell is halved while the body at its ends strays from the polynomial through Gauss's nodes. That
closes in on a root or a logarithm at an end, and on any kink that `kinks.py` has missed.
"""

import numpy as np
from numpy.polynomial import legendre
from scipy import sparse

from frlp_models.syntax import nodes, trees
from frlp_solvers.lp.families import Ints
from frlp_solvers.lp.highs import Floats
from frlp_solvers.sampled.estimates import ROUNDING, Estimate, Places, chained, joined
from frlp_solvers.sampled.kinks import Evaluating, Lines, batches

_ORDER = 5
_ROOTS, _DOUBLE_WEIGHTS = legendre.leggauss(_ORDER)
_WEIGHTS = _DOUBLE_WEIGHTS / 2
_ENDS = np.array([-1, 1]) * (1 - 1e-6)  # just inside, as the body may jump or be 0/0 at an end
_SAMPLES = (np.r_[_ROOTS, _ENDS] + 1) / 2  # as parts of a cell
_TO_ENDS = np.linalg.solve(np.vander(_ROOTS, _ORDER).T, np.vander(_ENDS, _ORDER).T)
_DOUBT = 0.05  # of a cell's area, for each unit of its width and of what its ends stray by
_TOLERANCE = 1e-11  # for one cell, as a part of the area on its whole line
_FIRST_PARTS, _MOST_HALVINGS = 8, 36
_MOST_GROWTH = 8  # of the cells that are still being halved


def integral(evaluator: Evaluating, node: nodes.Integral, places: Places) -> Estimate:
    distinct, which = places.distinct(trees.free_points(node))
    if is_running(node) and distinct.count > 1:
        area = _running(evaluator, node, distinct)
    else:
        area = joined([_each(evaluator, node, some) for some in batches(evaluator, node, distinct)])
    moving_limits = []
    for tree, sign in (node.lo, -1), (node.hi, 1):
        limit = evaluator.estimate(tree, distinct)
        if limit.gradient is not None or limit.error.any():
            height = evaluator.values(node.body, distinct.with_point(node.variable, limit.value))
            moving_limits.append((limit, sign * np.where(np.isfinite(height), height, 0)))
    return chained(area.value, (area, 1), *moving_limits).take(which)


def is_running(node: nodes.Binder) -> bool:
    """Whether it is an integral in which only the limits have points."""
    return isinstance(node, nodes.Integral) and {*trees.free_points(node.body)} <= {node.variable}


def _each(evaluator: Evaluating, node: nodes.Integral, places: Places) -> Estimate:
    """On a line of its own for each place."""
    lo, hi = evaluator.values(node.lo, places), evaluator.values(node.hi, places)
    lines = Lines(evaluator, node.variable, places, np.minimum(lo, hi), np.maximum(lo, hi))
    stops = lines.stops(node.body, _FIRST_PARTS)
    cells = stops.cells
    line = stops.line[cells]
    area = _areas(lines, node, line, stops.at[cells], stops.at[cells + 1], line, places.count)
    sign = np.sign(hi - lo)
    return chained(np.where(sign == 0, 0, sign * area.value), (area, sign))


def _running(evaluator: Evaluating, node: nodes.Integral, places: Places) -> Estimate:
    """All on one line, which is cut at each limit."""
    limits = np.array([evaluator.values(node.lo, places), evaluator.values(node.hi, places)])
    has_limits = np.isfinite(limits).all(axis=0)
    limits = np.where(has_limits, limits, limits[:, has_limits.argmax(), None])
    lines = Lines(evaluator, node.variable, Places(), limits.min()[None], limits.max()[None])
    at = np.union1d(lines.stops(node.body, _FIRST_PARTS).at, limits)
    if len(at) == 1:
        return _each(evaluator, node, places)
    cells = np.arange(len(at) - 1)
    areas = _areas(lines, node, np.zeros_like(cells), at[:-1], at[1:], cells, len(cells))
    lo, hi = np.searchsorted(at, limits)
    # Sums start at the commonest limit, so that a short integral from there keeps its digits.
    origin = int(np.bincount(np.r_[lo, hi]).argmax())

    def sums(of_cells: Floats) -> Floats:
        before, after = of_cells[:origin][::-1].cumsum(0)[::-1], of_cells[origin:].cumsum(0)
        return np.concatenate([-before, np.zeros_like(of_cells[:1]), after])

    def between_limits(of_cells: Floats) -> Floats:
        total = sums(np.where(np.isfinite(of_cells), of_cells, 0))
        return np.asarray(total[hi] - total[lo])

    is_defined = has_limits & (between_limits(1.0 * ~np.isfinite(areas.value)) == 0)
    sizes = np.abs(sums(np.nan_to_num(areas.value)))
    error = np.abs(between_limits(areas.error)) + ROUNDING * (sizes[lo] + sizes[hi])
    gradient = None
    if areas.gradient is not None:
        used = np.unique(areas.gradient.indices)
        rows = sparse.csr_array(between_limits(areas.gradient[:, used].toarray()))
        parts = rows.data, used[rows.indices], rows.indptr
        gradient = sparse.csr_array(parts, (places.count, areas.gradient.shape[1]))
    return Estimate(np.where(is_defined, between_limits(areas.value), np.nan), error, gradient)


def _areas(
    lines: Lines,
    node: nodes.Integral,
    line: Ints,
    left: Floats,
    right: Floats,
    total: Ints,
    count: int,
) -> Estimate:
    """So many totals. Each cell lies on a `line`, and its area is added to a `total`."""
    value, error, gradient = np.zeros(count), np.zeros(count), None
    width, most_cells = right - left, _MOST_GROWTH * len(left)
    for halvings in range(_MOST_HALVINGS + 1):
        at = (left[:, None] + width[:, None] * _SAMPLES).ravel()
        body = lines.evaluator.estimate(node.body, lines.on(np.repeat(line, len(_SAMPLES)), at))
        heights, errors = (part.reshape(-1, len(_SAMPLES)) for part in (body.value, body.error))
        area = heights[:, :_ORDER] @ _WEIGHTS * width
        doubt = _DOUBT * width * _strays(heights, errors)
        if not halvings:
            sizes = np.where(np.isfinite(area), np.abs(area), 0)
            allowed = _TOLERANCE * np.bincount(line, sizes, lines.places.count)
        is_rough = (doubt > allowed[line]) & (width > _TOLERANCE * np.abs(left))
        if halvings == _MOST_HALVINGS or 2 * is_rough.sum() > most_cells:
            is_rough[:] = False

        done = np.flatnonzero(~is_rough)
        value += np.bincount(total[done], area[done], count)
        # Beside a pole the ends stray without bound, which must not hide that the area is large.
        own_error = np.minimum(doubt, np.abs(area)) + errors[:, :_ORDER] @ _WEIGHTS * width
        error += np.bincount(total[done], own_error[done], count)
        if body.gradient is not None:
            samples = (done[:, None] * len(_SAMPLES) + np.arange(_ORDER)).ravel()
            entries = np.outer(width[done], _WEIGHTS).ravel()
            rule = sparse.csr_array(
                (entries, (np.repeat(total[done], _ORDER), samples)), (count, len(at))
            )
            part = rule @ body.gradient
            gradient = part if gradient is None else gradient + part
        if not is_rough.any():
            break
        left, half = left[is_rough], width[is_rough] / 2
        left, width = np.r_[left, left + half], np.tile(half, 2)
        line, total = np.tile(line[is_rough], 2), np.tile(total[is_rough], 2)
    return Estimate(value, error, gradient)


def _strays(heights: Floats, errors: Floats) -> Floats:
    """How far each cell's ends lie from its polynomial, beyond what their errors explain."""
    misses = np.abs(heights[:, _ORDER:] - heights[:, :_ORDER] @ _TO_ENDS)
    explained = errors[:, _ORDER:] + errors[:, :_ORDER] @ np.abs(_TO_ENDS)
    return np.asarray(np.fmax(misses - 2 * explained, 0).max(axis=1))
