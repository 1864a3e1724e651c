"""Where to look in a slanted claim's box, and which axis to halve. No proof rests on this."""

from functools import reduce
from operator import mul
from typing import NamedTuple

import numpy as np

from frlp_certify.continuum.boxes import CELL, DEPTH, Boxes, Ints, Mask
from frlp_certify.continuum.enclosures import Enclosure
from frlp_certify.continuum.problem import Problem
from frlp_certify.continuum.slanted.vertices import Vertices
from frlp_certify.core.intervals import Floats, Interval

_ROUNDING_NOISE = 2e-14  # of a place, which the slack's slopes multiply


class Survey(NamedTuple):
    """The last axis of each array is for the boxes."""

    vertex: Floats  # of the box's part of the domain, where the slack is least
    centre: Floats  # of that part
    slacks: Floats  # at the vertex, roughly; +inf if the box seems to miss the domain
    is_doubtful: Mask  # whether floats cannot tell that slack from zero, or from less
    axes: Ints

    def among(self, boxes: Mask) -> "Survey":
        vertex, centre, slacks, is_doubtful, axes = self
        return Survey(
            vertex[:, boxes], centre[:, boxes], slacks[boxes], is_doubtful[boxes], axes[boxes]
        )


def gradients(lo: Floats, hi: Floats, corners: Floats) -> Floats:
    """The mean slope between the corners, along each axis."""
    rises = [_rises(corners, axis).mean(axis=0) for axis in range(len(lo))]
    return np.asarray(np.nan_to_num(np.array(rises) / (hi - lo), posinf=0, neginf=0))


def surveyed(
    problem: Problem, vertices: Vertices, boxes: Boxes, corners: Floats, shortfall: Floats
) -> Survey:
    lo, hi = problem.rough_places(boxes.lo), problem.rough_places(boxes.hi)
    gradient = gradients(lo, hi, corners)
    places, is_vertex, centre, has_interior = vertices.sample(lo, hi)
    found, owners = np.nonzero(is_vertex & has_interior)
    at_vertices = np.full(is_vertex.shape, np.inf)
    at_vertices[found, owners] = _slacks_at(problem, boxes[owners], places[:, found, owners])
    slacks = at_vertices.min(axis=0)
    vertex = places[:, at_vertices.argmin(axis=0), np.arange(len(boxes))]
    is_doubtful = slacks <= problem.noise + _ROUNDING_NOISE * np.abs(gradient).sum(axis=0)
    gains = _losses_on_chords(problem, problem.enclosures(boxes), boxes)
    gains += [np.ptp(_rises(corners, axis), axis=0) / 4 for axis in range(len(lo))]
    # Every axis gets its turn in the end, whatever the estimates say.
    gains += 1e-3 * shortfall * boxes.widths / (problem.cells * CELL)
    gains[boxes.widths == 1] = -np.inf
    axes = np.where(has_interior, gains.argmax(axis=0), boxes.widths.argmax(axis=0))
    return Survey(vertex, centre, slacks, is_doubtful, axes)


def _rises(corners: Floats, axis: int) -> Floats:
    """Along each edge of each box that runs along the axis."""
    return np.diff(corners, axis=axis).reshape(-1, corners.shape[-1])


def _slacks_at(problem: Problem, boxes: Boxes, places: Floats) -> Floats:
    """At a knot, the cell inside the box counts."""
    knots = problem.rough_places(np.arange(problem.cells + 1) * CELL)
    cells = (np.searchsorted(knots, places) - 1).clip(boxes.lo >> DEPTH, (boxes.hi - 1) >> DEPTH)
    return problem.estimates(cells, ((places - knots[cells]) / np.diff(knots)[cells]).clip(0, 1))


def _losses_on_chords(problem: Problem, enclosures: list[Enclosure], boxes: Boxes) -> Floats:
    """For each axis and box, about what the factors' deviations take from the bound.

    The least slack may be well inside a side, so a factor that is above its chord loses too.
    """
    flat = (corners.rearranged(lambda a: a.reshape(-1, len(boxes))) for corners, _ in enclosures)
    ranges = [Interval(corners.lo.min(axis=0), corners.hi.max(axis=0)) for corners in flat]
    losses = np.zeros(boxes.lo.shape)
    for factors in problem.products:
        for k in factors:
            rest = [ranges[other] for other in factors if other != k]
            for axis, part in zip(problem.factors[k].axes, enclosures[k].deviations, strict=True):
                deviation = reduce(mul, rest, part)
                losses[axis] += deviation.hi - deviation.lo
    return losses
