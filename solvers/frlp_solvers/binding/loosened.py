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

from frlp_models.base.budget import Budget
from frlp_models.base.names import symbol_text
from frlp_models.functions.grid import Grid
from frlp_models.statement.as_text import declared_bound
from frlp_models.statement.statement import FunctionSpec, Inequality, Range, ScalarSpec, Statement
from frlp_models.syntax.printing import TEXT
from frlp_solvers.binding.measure import Measure
from frlp_solvers.functions.polylines import Polylines
from frlp_solvers.functions.tight import float_range, row_grid, tight_program, usual_parts
from frlp_solvers.lp.families import Product, RowFamily
from frlp_solvers.lp.highs import Floats
from frlp_solvers.lp.program import ColumnBlock, FixedRows, Program
from frlp_solvers.lp.row_generation import Optimum, solve_by_refining

_HAIR = 1e-7
_NO_WEIGHT = 1e-9  # a row's weight up to this is the solver's rounding
_ARGUMENTS = "x", "y", "z"


class Weights(NamedTuple):
    cells: int
    objective: float
    constraints: dict[str, Measure]  # by name
    declarations: dict[str, Measure]  # the bounds and shapes, by their text
    coarser_objective: float | None = None  # on half as many cells


class _Rows(NamedTuple):
    places: Floats
    weights: Floats


def grid_weights(statement: Statement, grid: Grid, budget: Budget) -> Weights | None:
    """None if the LP on this grid has no optimum."""
    scalar = statement.with_scalar_objective()
    optimum = solve_by_refining(lambda step: _loosened(scalar, step), grid, budget)
    if optimum.status != "optimal":
        return None
    reader = _Reader(scalar, grid, optimum)
    constraints = reader.constraints()
    # An objective that is no scalar has become a constraint, which is not the user's.
    stated = {c.name: constraints[c.name] for c in statement.constraints}
    return Weights(grid.cells, reader.objective(), stated, dict(reader.declarations()))


def _loosened(statement: Statement, grid: Grid) -> Program:
    program = tight_program(statement, grid)
    declared = _declared_rows(statement, grid)
    equalities = {c.name for c in statement.constraints if c.relation == "=="}
    rows = [
        replace(rows, lower=rows.lower - _HAIR, upper=rows.upper + _HAIR)
        if index < declared or rows.name in equalities
        else rows  # these define a running integral
        for index, rows in enumerate(program.rows)
    ]
    return replace(program, rows=rows, families=list(map(_loosened_family, program.families)))


def _loosened_family(family: RowFamily) -> RowFamily:
    sites = family.shape[0]
    hair = Product((0,), sparse.csr_array((sites, 0)), np.full(sites, _HAIR))
    return replace(family, products=[*family.products, hair])


def _declared_rows(statement: Statement, grid: Grid) -> int:
    """A program's fixed rows begin with so many sets for the declared shapes."""
    return len(tight_program(replace(statement, constraints=()), grid).rows)


class _Reader:
    def __init__(self, statement: Statement, grid: Grid, optimum: Optimum) -> None:
        self._statement, self._grid, self._optimum = statement, grid, optimum
        self._program = optimum.program
        fixed = list(zip(optimum.program.rows, optimum.fixed_duals, strict=True))
        declared = _declared_rows(statement, grid)
        self._shape_rows, self._other_rows = fixed[:declared], fixed[declared:]

    def objective(self) -> float:
        """Without what the loosening gained."""
        fixed = self._shape_rows + [pair for pair in self._other_rows if self._is_loose(pair[0])]
        duals = [*self._optimum.duals, *(duals for _, duals in fixed)]
        gain = _HAIR * sum(float(np.abs(part).sum()) for part in duals)
        return self._optimum.objective - self._statement.sign * gain

    def constraints(self) -> dict[str, Measure]:
        found = defaultdict(list)
        optimum, inequalities = self._optimum, self._statement.inequalities
        basis = Polylines(self._program, usual_parts(self._statement, self._grid))
        with_families = (i for i in inequalities if not i.is_equality)
        for branch, sites, duals in zip(with_families, optimum.sites, optimum.duals, strict=True):
            places = basis.sites(branch, row_grid(self._grid)).places[sites]
            found[branch.name].append(_Rows(_own_places(branch, places), duals))
        loose = (duals for rows, duals in self._other_rows if self._is_loose(rows))
        for equality, duals in zip((i for i in inequalities if i.is_equality), loose, strict=True):
            places = Polylines(self._program).sites(equality, self._grid).places[:, None]
            found[equality.name].append(_Rows(_own_places(equality, places), np.abs(duals)))
        return {
            c.name: self._measure(tuple(c.points), *found[c.name])
            for c in self._statement.constraints
        }

    def declarations(self) -> Iterator[tuple[str, Measure]]:
        on_columns = self._weights_on_columns()
        unknowns: list[FunctionSpec | ScalarSpec] = [*self._statement.functions]
        unknowns += self._statement.scalars
        for unknown in unknowns:
            block = self._program.blocks[unknown.name]
            rows = _Rows(_knots_of(block), on_columns[block.columns])
            texts = self._texts(symbol_text(unknown.name), unknown.bounds)
            yield from self._both_ends(texts, rows, block.arity)
            if isinstance(unknown, FunctionSpec):
                yield from self._shapes(unknown, block)

    def _shapes(self, spec: FunctionSpec, block: ColumnBlock) -> Iterator[tuple[str, Measure]]:
        name, knots = symbol_text(spec.name), _knots_of(block)
        for rows, duals in self._shape_rows:
            touched = (rows.matrix[:, block.columns] != 0).astype(float)
            if not touched.nnz:
                continue
            counts = touched.sum(axis=1)
            middles = touched @ knots / counts[:, None]
            if counts[0] == 2:  # a slope, along the argument in which its two knots differ
                axis = int(np.ptp(knots[touched[[0]].indices], axis=0).argmax())
                yield from self._both_ends(
                    self._slopes(spec, axis), _Rows(middles, duals), spec.arity
                )
            else:  # a bend, which is the second derivative times the width of a cell
                texts = [f"{name} is {w}" * getattr(spec, w) for w in ("convex", "concave")]
                yield from self._both_ends(texts, _Rows(middles, duals / self._grid.cells), 1)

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
        self, texts: list[str], rows: _Rows, arity: int
    ) -> Iterator[tuple[str, Measure]]:
        """A weight is positive on a lower end, and negative on an upper one."""
        for text, sign in zip(texts, (1, -1), strict=True):
            if text:
                yield (
                    text,
                    self._measure(_ARGUMENTS[:arity], _Rows(rows.places, sign * rows.weights)),
                )

    def _weights_on_columns(self) -> Floats:
        """The reduced costs: what the rows leave of each column's cost falls on its bounds."""
        program, optimum = self._program, self._optimum
        left = program.cost()
        for family, sites, duals in zip(
            program.families, optimum.sites, optimum.duals, strict=True
        ):
            left -= duals @ family.rows(sites, program.width)[0]
        for rows, duals in self._shape_rows + self._other_rows:
            left[: rows.matrix.shape[1]] -= duals @ rows.matrix
        return left

    def _measure(self, points: tuple[str, ...], *parts: _Rows) -> Measure:
        places = np.concatenate([np.zeros((0, len(points))), *(rows.places for rows in parts)])
        weights = np.concatenate([[], *(rows.weights for rows in parts)])
        kept = weights > _NO_WEIGHT
        return Measure(points, places[kept], weights[kept], self._grid.cells)

    @staticmethod
    def _is_loose(rows: FixedRows) -> bool:
        return bool((rows.lower < rows.upper).any())


def _own_places(branch: Inequality, places: Floats) -> Floats:
    """From a column for each of the branch's points, to one for each of its constraint's."""
    own = np.full((len(places), len(branch.constraint.points)), np.nan)
    for column, point in enumerate(branch.constraint.points):
        if point in branch.points:
            own[:, column] = places[:, branch.points.index(point)]
    return own


def _knots_of(block: ColumnBlock) -> Floats:
    """For each column, the values of the function's arguments."""
    indices = np.array(list(np.ndindex(block.shape)), np.intp)
    return np.asarray(block.knots[indices])
