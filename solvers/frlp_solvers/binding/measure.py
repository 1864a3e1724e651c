"""The dual weights of one condition, as a measure on the values of its points.

An *atom* is weight on a single place, and a *density* is weight that is spread out. On a grid both
are weights on rows. An atom shows as far more weight near one place than in the ring around it.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from frlp_models.functions.axes import Axis
from frlp_solvers.lp.highs import Floats

_REACH = 1.3  # cells: the rows of one atom lie this near to the heaviest of them
_LEAST_ATOM = 0.01  # of the condition's weight
_RING = 3  # times the reach: the outer edge of the ring
_FAINT_RING = 0.6  # the most that an atom's ring weighs, as a part of what lies within it
_DRIFT = 0.3  # of an atom's weight: the most that it may change on a coarser grid
_NEGLIGIBLE = 1e-4  # of the condition's weight
_WIDEST_HOLE = 4  # cells: a vertex of the LP leaves shorter gaps in a density by chance


class Atom(NamedTuple):
    place: tuple[float, ...]
    weight: float


class Density(NamedTuple):
    """What the atoms leave. `places` has a row for each weight, and a column for each point."""

    places: Floats
    weights: Floats

    @property
    def total(self) -> float:
        return float(self.weights.sum())


@dataclass(frozen=True, eq=False)
class Measure:
    """Places are shares of the points' domains.

    One is NaN for a point that its row lacks, as one option of a minimum may.
    """

    points: tuple[str, ...]
    places: Floats
    weights: Floats
    cells: int  # of the grid
    coarser: "Measure | None" = None  # the same on half as many cells
    axes: tuple[Axis, ...] = ()  # the domain of each point

    def axis(self, point: str) -> Axis:
        return self.axes[self.points.index(point)]

    @property
    def total(self) -> float:
        return float(self.weights.sum())

    @property
    def atoms(self) -> list[Atom]:
        """From the heaviest down."""
        return self._parts[0]

    @property
    def density(self) -> Density:
        return self._parts[1]

    @property
    def has_density(self) -> bool:
        return bool(self.points) and self.density.total > 0

    def stretches(self, point: str) -> list[tuple[float, float]]:
        """The intervals of one point's values in which the density lies."""
        places = self.density.places[:, self.points.index(point)]
        if np.isnan(places).any():
            return [(0.0, 1.0)]
        order = np.argsort(places)
        holes = np.flatnonzero(np.diff(places[order]) > _WIDEST_HOLE / self.cells)
        runs = np.split(order, holes + 1)
        return [
            (float(places[run[0]]), float(places[run[-1]]))
            for run in runs
            if self.density.weights[run].sum() > _NEGLIGIBLE * self.total
        ]

    @cached_property
    def _parts(self) -> tuple[list[Atom], Density]:
        left, atoms = self.weights.copy(), []
        least = _LEAST_ATOM * self.total
        for row in np.argsort(-self.weights, kind="stable") if self.points else ():
            if self.weights[row] < least / 4:
                break
            place, near = self.places[row], self._reaches(self.places[row]).max(axis=1) <= 1
            is_free = (left[near] == self.weights[near]).all() and not np.isnan(place).all()
            if (
                is_free
                and (weight := self._excess(place)) >= least
                and self._is_atom(place, weight)
            ):
                atoms.append(Atom(self._centre(row, near), weight))
                left[near] *= 1 - weight / left[near].sum()
        kept = (left > _NEGLIGIBLE * self.weights) & (left.sum() > _NEGLIGIBLE * self.total)
        return sorted(atoms, key=lambda a: -a.weight), Density(self.places[kept], left[kept])

    def _is_atom(self, place: Floats, weight: float) -> bool:
        """It must stand out along each point, and weigh about the same on a coarser grid."""
        for reaches in self._reaches(place).T:
            within, ring = self._within_and_ring(reaches)
            if ring > _FAINT_RING * within:
                return False
        return not self.coarser or abs(self.coarser._excess(place) - weight) <= _DRIFT * weight

    def _excess(self, place: Floats) -> float:
        """The weight near a place, less that of a density as thick as the ring's."""
        within, ring = self._within_and_ring(self._reaches(place).max(axis=1))
        return within - ring / (_RING - 1)

    def _within_and_ring(self, reaches: Floats) -> tuple[float, float]:
        within = float(self.weights[reaches <= 1].sum())
        return within, float(self.weights[reaches <= _RING].sum()) - within

    def _reaches(self, place: Floats) -> Floats:
        """How far each row is from the place along each point, in units of the reach."""
        gaps = np.abs(np.nan_to_num(self.places, nan=-1) - np.nan_to_num(place, nan=-1))
        return np.asarray(gaps * self.cells / _REACH)

    def _centre(self, row: int, near: NDArray[np.bool_]) -> tuple[float, ...]:
        """A row that has most of the weight is the place itself, such as an end of [0, 1]."""
        if self.weights[row] > self.weights[near].sum() / 2:
            return tuple(self.places[row].tolist())
        return tuple(np.average(self.places[near], axis=0, weights=self.weights[near]).tolist())
