"""The places at which a constraint is claimed. Each point is measured as a share of its domain."""

from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np

from frlp_models.statement.lemma import Constraint
from frlp_models.syntax import nodes
from frlp_solvers.lp.highs import Floats
from frlp_solvers.sampled.estimates import Places
from frlp_solvers.sampled.evaluator import Evaluator

Shares = Sequence[Floats] | Floats  # an array for each point. They broadcast together
_OFF_A_FACE = 1e-10  # how far places keep from one that `strictly` takes out
_NO_SLOPE = 1e-12


class Region:
    def __init__(self, constraint: Constraint, evaluator: Evaluator) -> None:
        self.points = constraint.points
        domains = map(constraint.domain_of, self.points)
        self.ends = [(evaluator.values(d.lo), evaluator.values(d.hi)) for d in domains]
        faces = [self._face(pair, evaluator) for pair in constraint.where]
        for pair in constraint.strictly:
            faces.append(self._face(pair, evaluator))
            faces[-1][0] -= _OFF_A_FACE
        self._faces = [face for face in faces if face[1:].any()]
        self._limits = _limits_in_turn(self._faces, len(self.points))

    @property
    def normals(self) -> list[Floats]:
        """Of the conditions that tie points together."""
        return [face[1:] for face in self._faces if np.count_nonzero(face[1:]) > 1]

    def places(self, shares: Shares) -> Places:
        along = zip(self.points, self.ends, shares, strict=True)
        points = {point: lo * (1 - share) + hi * share for point, (lo, hi), share in along}
        return Places(np.broadcast_shapes((1,), *(share.shape for share in shares)), points)

    def shares_of(self, place: Mapping[str, float]) -> Floats:
        """As one column. A point that it lacks is at the middle of its domain."""
        along = zip(self.points, self.ends, strict=True)
        shares = [(place.get(point, (lo + hi) / 2) - lo) / (hi - lo) for point, (lo, hi) in along]
        return np.reshape(self.nearest(shares), (len(self.points), 1))

    def nearest(self, shares: Shares) -> list[Floats]:
        """Each point in turn is moved into the range that the earlier ones leave it."""
        moved: list[Floats] = []
        for share, limits in zip(shares, self._limits, strict=True):
            for constant, *slopes, own_slope in limits:
                terms = (slope * x for slope, x in zip(slopes, moved, strict=True) if slope)
                end = -sum(terms, constant) / own_slope
                share = np.maximum(share, end) if own_slope > 0 else np.minimum(share, end)
            moved.append(np.clip(share, 0, 1))
        return moved

    def _face(self, pair: tuple[nodes.Tree, nodes.Tree], evaluator: Evaluator) -> Floats:
        """A constant and a slope for each share, whose sum is ≥ 0 in the region."""
        corners = np.eye(len(self.points) + 1)[1:]
        gaps = evaluator.values(nodes.Difference(pair[1], pair[0]), self.places(corners))
        return _normalised(np.r_[gaps[0], gaps[1:] - gaps[0]])


def _limits_in_turn(faces: list[Floats], points: int) -> list[list[Floats]]:
    """For each point, the faces that tie it to earlier ones, by Fourier–Motzkin elimination."""
    limits: list[list[Floats]] = []
    for count in range(points, 0, -1):
        own = [face for face in faces if face[-1]]
        limits.insert(0, own)
        constant, share = np.eye(count + 1)[[0, -1]]
        below = [share, *(face for face in own if face[-1] > 0)]
        above = [constant - share, *(face for face in own if face[-1] < 0)]
        implied = [a / a[-1] - b / b[-1] for a, b in product(below, above)]
        earlier = [_normalised(face[:-1]) for face in (*implied, *(f for f in faces if not f[-1]))]
        faces = list({tuple(face): face for face in earlier if _cuts_the_cube(face)}.values())
    return limits


def _cuts_the_cube(face: Floats) -> bool:
    return bool(face[1:].any() and face[0] + np.minimum(face[1:], 0).sum() < 0)


def _normalised(face: Floats) -> Floats:
    face = face / (np.abs(face).max() or 1)
    face[1:][np.abs(face[1:]) < _NO_SLOPE] = 0
    return face
