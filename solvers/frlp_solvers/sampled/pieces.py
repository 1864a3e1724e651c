"""The rows of a requirement: tangents of its slack, which is concave in the unknowns.

Tangents to a whole integral of a curved term would be needed in their thousands, as it curves in
every column. So each cell of such an integral is a *piece*, with a column and tangents of its own.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.trees import depends_on
from frlp_solvers.lp.families import Ints, rows_times, widened
from frlp_solvers.lp.highs import Floats, Highs
from frlp_solvers.sampled.estimates import Places
from frlp_solvers.sampled.evaluator import Evaluator
from frlp_solvers.sampled.kinks import Lines
from frlp_solvers.sampled.linearity import is_affine, terms_of

_START, _END = nodes.Point("start of the piece"), nodes.Point("end of the piece")
_DECIMALS = 12  # that tell one piece from another


class Rows(NamedTuple):
    """matrix·x + constant ≥ 0."""

    matrix: sparse.csr_array
    constant: Floats

    def at(self, x: Floats) -> Floats:
        """NaN for a row with a column that has no value yet."""
        missing = max(self.matrix.shape[1] - len(x), 0)
        values = np.pad(x, (0, missing), constant_values=np.nan)[: self.matrix.shape[1]]
        return np.asarray(self.matrix @ values + self.constant)

    @property
    def sizes(self) -> Floats:
        return np.asarray(abs(self.matrix).sum(axis=1) + np.abs(self.constant))

    def take(self, chosen: Ints) -> "Rows":
        return Rows(self.matrix[chosen], self.constant[chosen])

    def times(self, factors: Floats) -> "Rows":
        return Rows(rows_times(self.matrix, factors), self.constant * factors)

    def plus(self, matrix: sparse.csr_array) -> "Rows":
        """The matrix may have more columns."""
        return Rows(widened(self.matrix, matrix.shape[1]) + matrix, self.constant)


def tangents(evaluator: Evaluator, x: Floats, tree: Tree, places: Places) -> Rows:
    """The evaluator is linearised at x."""
    value, _, gradient = evaluator.estimate(tree, places)
    if gradient is None:
        return Rows(sparse.csr_array((places.count, len(x))), value)
    return Rows(gradient, value - gradient @ x)


class CurvedIntegral:
    """A known factor times an integral. A piece's column is its mean, in units of the slack."""

    def __init__(self, factor: Tree, node: nodes.Integral, size: float) -> None:
        self._factor, self._node, self._size = factor, node, size
        self._piece = nodes.Integral(node.variable, _START, _END, node.body)
        self._columns: dict[tuple[float, ...], int] = {}
        self._unit = 0.0  # of the body

    def terms_and_cuts(
        self, highs: Highs, evaluator: Evaluator, x: Floats, places: Places
    ) -> tuple[sparse.csr_array, Rows]:
        """Its part of the row at each place, and a tangent of each piece that those have."""
        factor, lo, hi = (
            evaluator.values(tree, places) for tree in (self._factor, self._node.lo, self._node.hi)
        )
        factor = np.where(np.isfinite(factor), factor, np.nan) * np.sign(hi - lo)
        self._unit = self._unit or self._size / (np.nan_to_num(np.abs(factor)).max() or 1)
        lines = Lines(
            evaluator, self._node.variable, places, np.minimum(lo, hi), np.maximum(lo, hi)
        )
        stops = lines.stops(self._calls, 1)
        cells = stops.cells[np.diff(stops.at)[stops.cells] > 0]
        line, start, end = stops.line[cells], stops.at[cells], stops.at[cells + 1]
        pieces = places.take(line).with_point(_START.name, start).with_point(_END.name, end)
        sign = np.where(factor[line] < 0, -1.0, 1.0)
        columns = self._columns_of(highs, pieces, sign)
        width = highs.raw.getNumCol()
        weights = np.abs(factor[line]) * (end - start) * self._unit
        terms = sparse.csr_array((weights, (line, columns)), (places.count, width))
        if not len(columns):
            return terms, Rows(sparse.csr_array((0, width)), np.zeros(0))

        distinct, first = np.unique(columns, return_index=True)
        areas = tangents(evaluator, x, self._piece, pieces.take(first))
        means = areas.times((sign / (end - start) / self._unit)[first])
        own = -np.ones(len(first)), distinct, np.arange(len(first) + 1)
        return terms, means.plus(sparse.csr_array(own, (len(first), width)))

    @property
    def _calls(self) -> Tree:
        """Their kinks stay where they are from round to round, and those of a minimum do not."""
        parts = trees.walk(self._node.body)
        return nodes.Sum(tuple(p for p in parts if isinstance(p, nodes.Call | nodes.Derivative)))

    def _columns_of(self, highs: Highs, pieces: Places, sign: Floats) -> Ints:
        """Rows share a piece if it has none of the points in which they differ."""
        keys = np.array([sign, *(pieces.points[p] for p in trees.free_points(self._piece))])
        known, offset = self._columns, highs.raw.getNumCol() - len(self._columns)
        rounded = map(tuple, keys.round(_DECIMALS).T.tolist())
        columns = [known.setdefault(key, offset + len(known)) for key in rounded]
        if count := offset + len(known) - highs.raw.getNumCol():
            highs.add_columns(np.zeros(count), np.full(count, -np.inf), np.full(count, np.inf))
        return np.array(columns, np.intp)


def without_curved_integrals(
    slack: Tree, unknowns: frozenset[str], size: float
) -> tuple[Tree, list[CurvedIntegral]]:
    """The slack is the sum of the first and of all the others."""
    rest: list[Tree] = []
    curved: list[CurvedIntegral] = []
    for factor, term in terms_of(slack, unknowns):
        if isinstance(term, nodes.Integral) and _has_pieces(term, unknowns):
            curved.append(CurvedIntegral(factor, term, size))
        else:
            rest.append(nodes.Product(factor, term))
    return nodes.Sum(tuple(rest)) if curved else slack, curved


def _has_pieces(node: nodes.Integral, unknowns: frozenset[str]) -> bool:
    has_moving_limits = depends_on(nodes.Sum((node.lo, node.hi)), unknowns)
    return not has_moving_limits and not is_affine(node.body, unknowns)
