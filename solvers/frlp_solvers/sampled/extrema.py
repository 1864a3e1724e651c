"""Infima and suprema. The body is sampled along its line, and its lowest dips are closed in on."""

import numpy as np

from frlp_models.syntax import nodes, trees
from frlp_solvers.lp.families import Ints
from frlp_solvers.lp.highs import Floats
from frlp_solvers.sampled.estimates import Estimate, Places, chained, joined
from frlp_solvers.sampled.kinks import Evaluating, Lines, batches

_PARTS, _MOST_DIPS = 16, 3
_ZOOMS, _MAGNIFICATION = 10, 4
_NEARBY = np.array([0, -3, -2, -1, 1, 2, 3]) / _MAGNIFICATION
_NUDGE = 1e-7  # of a line, for the slope at its end


def extremum(
    evaluator: Evaluating, node: nodes.Infimum | nodes.Supremum, places: Places
) -> Estimate:
    distinct, which = places.distinct(trees.free_points(node))
    parts = [_each(evaluator, node, some) for some in batches(evaluator, node, distinct)]
    return joined(parts).take(which)


def _each(evaluator: Evaluating, node: nodes.Binder, places: Places) -> Estimate:
    """Its gradient is that of the body at the best place, which moves only if it is a limit."""
    lo, hi = evaluator.estimate(node.lo, places), evaluator.estimate(node.hi, places)
    lines = Lines(evaluator, node.variable, places, lo.value, np.maximum(lo.value, hi.value))
    best = _best_places(lines, node)
    body = evaluator.estimate(node.body, places.with_point(node.variable, best))
    moving_limits = []
    for limit, inward in (lo, 1), (hi, -1):
        if limit.gradient is not None:
            step = inward * _NUDGE * (lines.hi - lines.lo)
            beside = evaluator.values(node.body, places.with_point(node.variable, best + step))
            slope = np.nan_to_num((beside - body.value) / step)
            moving_limits.append((limit, slope * (best == limit.value)))
    is_defined = lo.value <= hi.at_most + lo.error
    return chained(np.where(is_defined, body.value, np.nan), (body, 1), *moving_limits)


def _best_places(lines: Lines, node: nodes.Binder) -> Floats:
    sign = 1 if isinstance(node, nodes.Infimum) else -1

    def heights(line: Ints, at: Floats) -> Floats:
        values = sign * lines.evaluator.values(node.body, lines.on(line, at))
        return np.where(np.isnan(values), np.inf, values)

    stops = lines.stops(node.body, _PARTS)
    sampled, cells = heights(*stops), stops.cells
    is_dip, radius = np.ones(len(sampled), bool), np.zeros(len(sampled))
    for here, beside in (cells, cells + 1), (cells + 1, cells):
        is_dip[here] &= sampled[here] <= sampled[beside]
        radius[here] = np.fmax(radius[here], np.abs(stops.at[beside] - stops.at[here]))
    dips = np.flatnonzero(is_dip)
    dips = dips[_lowest_of_each(stops.line[dips], sampled[dips], _MOST_DIPS)]

    line, at, radius = stops.line[dips], stops.at[dips], radius[dips]
    for _ in range(_ZOOMS):
        nearby = at[:, None] + radius[:, None] * _NEARBY
        nearby = np.clip(nearby, lines.lo[line, None], lines.hi[line, None])
        sampled = heights(np.repeat(line, len(_NEARBY)), nearby.ravel()).reshape(nearby.shape)
        at, radius = nearby[np.arange(len(at)), sampled.argmin(axis=1)], radius / _MAGNIFICATION
    return np.asarray(at[_lowest_of_each(line, sampled.min(axis=1), 1)])


def _lowest_of_each(line: Ints, heights: Floats, count: int) -> Ints:
    """The indices of so many on each line, in the order of the lines."""
    order = np.lexsort((heights, line))
    rank = np.arange(len(order)) - np.searchsorted(line[order], line[order])
    return order[rank < count]
