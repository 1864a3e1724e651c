"""The `tight` LP of any model: the best piecewise linear functions on a grid.

An inequality has rows at the knots and between them, or else its Bernstein coefficients. Every
integral is that of the piecewise linear functions themselves.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from frlp_models.algebra import constants
from frlp_models.algebra.arguments import Argument
from frlp_models.functions.grid import Grid
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.statement.lemma import FunctionSpec, Range
from frlp_models.statement.linear_lemma import Branch, Inequality, LinearLemma
from frlp_solvers.functions.bernstein_rows import BernsteinRows, bernstein_family, fits_in_memory
from frlp_solvers.functions.charts import Chart, charts_of, ends_of_reach
from frlp_solvers.functions.equality_rows import add_equality
from frlp_solvers.functions.polylines import Polylines
from frlp_solvers.lp.discretise import discretise
from frlp_solvers.lp.families import RowFamily
from frlp_solvers.lp.origins import Bend, Sampled, Slope
from frlp_solvers.lp.program import Program

_FEWEST_SITES = 16
_FEWEST_SITES_BESIDE_A_CUBE = 48
_WIDE = Fraction(3, 2)  # times the mean width
_FINE_CUBE = 32  # beyond it, four rows to a cell in each of three points would not fit in memory
_FINE_GRID = 1000  # beyond it, rows between the knots gain under 1e-6 and triple the work


def tight_program(
    statement: LinearLemma,
    grid: Grid,
    parts: int | None = None,
    given: Mapping[str, PiecewiseLinear] | None = None,
    bernstein: Sequence[BernsteinRows] = (),
    own_grids: Mapping[str, Grid] | None = None,
) -> Program:
    """Sampled rows stand where each cell is cut into `parts`. The objective must be a scalar.

    `own_grids` is for the functions that have more knots than the grid.
    """
    given = given or {}
    own_grids = {**(own_grids or {}), **{name: f.grid for name, f in given.items()}}
    grids = {spec.name: own_grids.get(spec.name, grid) for spec in statement.functions}
    program = Program(statement.objective_name, statement.sense == "maximize")
    add_scalars(program, statement)
    for spec in statement.functions:
        if spec.name in given:
            add_given_function(program, spec.name, given[spec.name])
        else:
            _add_function(program, statement, spec, grids[spec.name])

    def basis_for(inequality: Inequality) -> Polylines:
        return Polylines(program, parts or _parts_for(inequality, statement, grid))

    cells = row_grid(grid)
    bernstein_rows = by_branch(bernstein)
    charts: list[Chart] = []
    for inequality in statement.inequalities:
        its_rows = bernstein_rows.get(inequality.branch, ())
        origins = [origin for rows in its_rows for origin in rows.origins(grid, own_grids)]
        if inequality.is_equality:
            add_equality(program, inequality, grids)
        elif origins and all(map(fits_in_memory, origins)):
            program.families += [
                bernstein_family(o, program, cells.symmetric.cells) for o in origins
            ]
        else:
            program.families.append(sampled_family(inequality, basis_for(inequality), cells))
            charts += charts_of(inequality)
    program.families += [sampled_family(chart, basis_for(chart), cells) for chart in charts]
    return program


def by_branch(bernstein: Sequence[BernsteinRows]) -> dict[Branch, list[BernsteinRows]]:
    """A branch has several if it was split at a diagonal."""
    found: dict[Branch, list[BernsteinRows]] = {}
    for rows in bernstein:
        found.setdefault(rows.inequality.branch, []).append(rows)
    return found


def sampled_family(inequality: Inequality, basis: Polylines, grid: Grid) -> RowFamily:
    origin = Sampled(inequality, basis.sites(inequality, grid).places)
    return replace(discretise(inequality, basis, grid), origin=origin)


def usual_parts(statement: LinearLemma, grid: Grid) -> int:
    """With several arguments, or on placed knots, finer rows gain more than a finer grid would."""
    if statement.has_surfaces:
        is_huge = statement.most_arguments > 2 and grid.cells > _FINE_CUBE
        fewest = 2 if is_huge else 4
    elif any(inequality.form.joint_arguments for inequality in statement.inequalities):
        fewest = 2
    elif grid.is_even:
        fewest = 1 if grid.cells > _FINE_GRID else 2
    else:  # with many points, searching finer rows costs more than they gain
        fewest = 4 if all(len(i.points) <= 2 for i in statement.inequalities) else 2
    return max(fewest, math.ceil(_FEWEST_SITES * max(grid.widths)))


def _parts_for(inequality: Inequality, statement: LinearLemma, grid: Grid) -> int:
    """A coarse grid suits a cube's own rows. Those in fewer points are cheap, and can be finer."""
    usual = usual_parts(statement, grid)
    if statement.most_arguments > 2 and len(inequality.points) <= 2:
        return max(usual, math.ceil(_FEWEST_SITES_BESIDE_A_CUBE * max(grid.widths)))
    return usual


def row_grid(grid: Grid) -> Grid:
    """The cells that rows are spread over. None is much wider than the grid's mean.

    A cell stays wide where the dual has no weight, but its inequalities must hold there too.
    """
    parts = [max(1, math.floor(width * grid.cells / _WIDE)) for width in grid.widths]
    return grid if max(parts) == 1 else grid.refined(parts)


def constants_in(statement: LinearLemma) -> set[Fraction]:
    """Those of `where` and of arguments. The best function may bend or jump at each."""
    arguments: list[Argument] = []
    for inequality in statement.inequalities:
        arguments += [side for pair in inequality.conditions for side in pair]
        arguments += [x for unknown in inequality.form.unknowns for x in unknown.arguments]
    constants = {x.offset for x in arguments if x.is_constant}
    return constants.union(*map(ends_of_reach, statement.inequalities))


def float_range(statement: LinearLemma, ends: Range) -> tuple[float, float]:
    lo, hi = statement.range_forms(ends)
    return (
        -np.inf if lo is None else constants.approximate(lo),
        np.inf if hi is None else constants.approximate(hi),
    )


def add_scalars(program: Program, statement: LinearLemma) -> None:
    for scalar in statement.scalars:
        program.add_block(scalar.name, None, 0, *float_range(statement, scalar.bounds))


def add_given_function(program: Program, name: str, function: PiecewiseLinear) -> None:
    """Columns that are fixed at its values."""
    values = np.array(function.values, float)
    program.add_block(name, np.array(function.knots, float), function.arity, values, values)


def _add_function(program: Program, statement: LinearLemma, spec: FunctionSpec, grid: Grid) -> None:
    """Columns for the values at the knots, and rows for the declared shape, with ≤ for <."""
    name, knots = spec.name, np.array(grid.knots, float)
    block = program.add_block(name, knots, spec.arity, *float_range(statement, spec.bounds))
    for axis, direction in enumerate(statement.directions(spec)):
        lo, hi = float_range(statement, spec.slope_per_share(axis))
        lo = max(lo, 0) if direction > 0 else lo
        hi = min(hi, 0) if direction < 0 else hi
        if (lo, hi) != (-np.inf, np.inf):
            origin = Slope(name, axis, block.middles(axis))
            program.add_rows(f"slope of {name}", program.slopes(name, axis), lo, hi, origin)
    if spec.convex or spec.concave:
        lo = 0 if spec.convex else -np.inf
        hi = 0 if spec.concave else np.inf
        program.add_rows(
            f"bend of {name}", program.bends(name), lo, hi, Bend(name, block.places[1:-1])
        )
