"""The dual weights of a model's grid LP, gathered by the condition that each row comes from.

An LP may have many dual solutions. A row that only reads 0 ≥ 0 can take any weight, and two rows
that force an equality can both take more. So each row is first loosened by a hair. The solver then
picks weights that add up to the least, and a row that holds nothing back gets none.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from frlp_models.algebra.arguments import Argument
from frlp_models.base.budget import Budget
from frlp_models.base.names import symbol_text
from frlp_models.functions.axes import Axis
from frlp_models.functions.grid import Grid
from frlp_models.statement.as_text import declared_bound
from frlp_models.statement.lemma import FunctionSpec, Range, ScalarSpec
from frlp_models.statement.linear_lemma import Inequality, LinearLemma
from frlp_models.syntax.printing import TEXT
from frlp_solvers.binding.measure import Measure
from frlp_solvers.functions.charts import Chart
from frlp_solvers.functions.tight import float_range, tight_program
from frlp_solvers.lp.families import Product, RowFamily
from frlp_solvers.lp.highs import Floats
from frlp_solvers.lp.origins import Bend, Definition, Equality, Sampled, Slope
from frlp_solvers.lp.program import Program
from frlp_solvers.lp.row_generation import Optimum, solve_by_refining
from frlp_solvers.units.scaled import Units

_HAIR = 1e-7
_NO_WEIGHT = 1e-9  # a row's weight up to this is the solver's rounding
_ARGUMENTS = "x", "y", "z"


class Weights(NamedTuple):
    cells: int
    objective: float
    constraints: dict[str, Measure]  # by name
    declarations: dict[str, Measure]  # the bounds and shapes, by their text
    owners: dict[str, str]  # the unknown that each of those is about
    coarser_objective: float | None = None  # on half as many cells
    noise: float = _NO_WEIGHT  # an objective up to this size is the solver's rounding
    notes: tuple[str, ...] = ()


class _Rows(NamedTuple):
    places: Floats
    weights: Floats


def grid_weights(
    statement: LinearLemma, units: Units, grid: Grid, budget: Budget
) -> Weights | None:
    """They are in the units. None if the LP on this grid has no optimum."""
    scaled = units.scaled(statement).with_scalar_objective()
    optimum = solve_by_refining(lambda step: _loosened(scaled, step), grid, budget)
    if optimum.status != "optimal":
        return None
    reader = _Reader(statement.with_scalar_objective(), grid, optimum)
    constraints = reader.constraints()
    # An objective that is no scalar has become a constraint, which is not the user's.
    stated = {c.name: constraints[c.name] for c in statement.constraints}
    declarations, owners = {}, {}
    for name, text, measure in reader.declarations():
        declarations[text], owners[text] = measure, name
    return Weights(grid.cells, reader.objective(), stated, declarations, owners)


def _loosened(statement: LinearLemma, grid: Grid) -> Program:
    program = tight_program(statement, grid)
    rows = [
        rows
        if isinstance(rows.origin, Definition)
        else replace(rows, lower=rows.lower - _HAIR, upper=rows.upper + _HAIR)
        for rows in program.rows
    ]
    families = list(map(_loosened_family, program.families))
    return replace(program, rows=rows, families=families, needs_vertex=True)


def _loosened_family(family: RowFamily) -> RowFamily:
    sites = family.shape[0]
    hair = Product((0,), sparse.csr_array((sites, 0)), np.full(sites, _HAIR))
    return replace(family, products=[*family.products, hair])


class _Reader:
    def __init__(self, statement: LinearLemma, grid: Grid, optimum: Optimum) -> None:
        self._statement, self._grid, self._optimum = statement, grid, optimum
        self._program = optimum.program
        self._fixed = list(zip(optimum.program.rows, optimum.fixed_duals, strict=True))

    def objective(self) -> float:
        """Without what the loosening gained."""
        loosened = (duals for rows, duals in self._fixed if not isinstance(rows.origin, Definition))
        duals = [*self._optimum.duals, *loosened]
        gain = _HAIR * sum(float(np.abs(part).sum()) for part in duals)
        return self._optimum.objective - self._statement.sign * gain

    def constraints(self) -> dict[str, Measure]:
        found, optimum = defaultdict(list), self._optimum
        families = zip(self._program.families, optimum.sites, optimum.duals, strict=True)
        for family, sites, duals in families:
            if isinstance(origin := family.origin, Sampled):
                places = _own_places(origin.inequality, origin.places[sites])
                found[origin.inequality.name].append(_Rows(places, duals))
        for rows, duals in self._fixed:
            if isinstance(equal := rows.origin, Equality):  # its weight has no sign
                places = _own_places(equal.equality, equal.places)
                found[equal.equality.name].append(_Rows(places, np.abs(duals)))
        return {
            c.name: self._measure(
                {p: self._statement.axis(c.domain_of(p)) for p in c.points}, *found[c.name]
            )
            for c in self._statement.constraints
        }

    def declarations(self) -> Iterator[tuple[str, str, Measure]]:
        """Each with the name of its unknown, and its text."""
        on_columns = self._weights_on_columns()
        unknowns: list[FunctionSpec | ScalarSpec] = [*self._statement.functions]
        unknowns += self._statement.scalars
        for unknown in unknowns:
            block = self._program.blocks[unknown.name]
            rows = _Rows(block.places, on_columns[block.columns])
            texts = self._texts(symbol_text(unknown.name), unknown.bounds)
            axes = self._statement.axes(unknown) if isinstance(unknown, FunctionSpec) else ()
            found = list(self._both_ends(texts, rows, axes))
            if isinstance(unknown, FunctionSpec):
                found += self._shapes(unknown)
            yield from ((unknown.name, text, measure) for text, measure in found)

    def _shapes(self, spec: FunctionSpec) -> Iterator[tuple[str, Measure]]:
        name, axes = symbol_text(spec.name), self._statement.axes(spec)
        for rows, duals in self._fixed:
            match rows.origin:
                case Slope(spec.name, axis, places):
                    texts = self._slopes(spec, axis)
                    weights = duals * float(axes[axis].width)  # its rows are slopes per share
                    yield from self._both_ends(texts, _Rows(places, weights), axes)
                case Bend(spec.name, places):
                    texts = [f"{name} is convex" * spec.convex, f"{name} is concave" * spec.concave]
                    # A bend is the second derivative times the width of a cell.
                    weights = duals * float(axes[0].width) ** 2 / self._grid.cells
                    yield from self._both_ends(texts, _Rows(places, weights), axes)

    def _slopes(self, spec: FunctionSpec, axis: int) -> list[str]:
        """The least and the greatest slope in words. The direction may be what sets one."""
        name, along = symbol_text(spec.name), f" in {_ARGUMENTS[axis]}" * (spec.arity > 1)
        texts = self._texts(f"slope of {name}{along}", spec.slope[axis])
        lo, hi = float_range(self._statement, spec.slope[axis])
        direction = self._statement.directions(spec)[axis]
        if direction > 0 > lo:
            texts[0] = f"{name} is nondecreasing{along}"
        if direction < 0 < hi:
            texts[1] = f"{name} is nonincreasing{along}"
        return texts

    def _texts(self, quantity: str, ends: Range) -> list[str]:
        """Empty for an open end."""
        return [
            "" if end is None else f"{quantity} {sign} {declared_bound(end, self._statement, TEXT)}"
            for end, sign in zip(ends, (">=", "<="), strict=True)
        ]

    def _both_ends(
        self, texts: list[str], rows: _Rows, axes: tuple[Axis, ...]
    ) -> Iterator[tuple[str, Measure]]:
        """A weight is positive on a lower end, and negative on an upper one."""
        points = dict(zip(_ARGUMENTS, axes, strict=False))
        for text, sign in zip(texts, (1, -1), strict=True):
            if text:
                yield text, self._measure(points, _Rows(rows.places, sign * rows.weights))

    def _weights_on_columns(self) -> Floats:
        """The reduced costs: what the rows leave of each column's cost falls on its bounds."""
        program, optimum = self._program, self._optimum
        left = program.cost()
        for family, sites, duals in zip(
            program.families, optimum.sites, optimum.duals, strict=True
        ):
            left -= duals @ family.rows(sites, program.width)[0]
        for rows, duals in self._fixed:
            left[: rows.matrix.shape[1]] -= duals @ rows.matrix
        return left

    def _measure(self, points: dict[str, Axis], *parts: _Rows) -> Measure:
        places = np.concatenate([np.zeros((0, len(points))), *(rows.places for rows in parts)])
        weights = np.concatenate([[], *(rows.weights for rows in parts)])
        kept = weights > _NO_WEIGHT
        axes = tuple(points.values())
        return Measure(tuple(points), places[kept], weights[kept], self._grid.cells, axes=axes)


def _own_places(branch: Inequality, places: Floats) -> Floats:
    """From a column for each of the branch's points, to one for each of its constraint's."""
    own = np.full((len(places), len(branch.constraint.points)), np.nan)
    itself = ((point, Argument(point)) for point in branch.points)
    for point, x in branch.own_places if isinstance(branch, Chart) else itself:
        if point in branch.constraint.points:
            parts = (float(slope) * places[:, branch.points.index(p)] for p, slope in x.items())
            own[:, branch.constraint.points.index(point)] = sum(parts, float(x.offset))
    return own
