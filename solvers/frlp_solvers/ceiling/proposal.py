"""The floating-point search for a ceiling's weights: the duals of an LP that relaxes the lemma."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy import sparse

from frlp_certify.ceiling.trends import Trend
from frlp_certify.ceiling.weights import Group, Weights
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.forms import Form, Term, Unknown
from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from frlp_models.statement.statement import FunctionSpec, Inequality, Statement
from frlp_models.syntax.trees import fresh_name
from frlp_solvers.ceiling.averages import Averages
from frlp_solvers.ceiling.degrees import average_degrees, site_degree
from frlp_solvers.ceiling.faces import Face, faces_of, required_knots, trend_points, trends_of
from frlp_solvers.ceiling.nearby import finer_sites, nearby_sites
from frlp_solvers.ceiling.repair import rounded_rows
from frlp_solvers.ceiling.rows import MeanRows
from frlp_solvers.functions.tight import add_scalars, float_range
from frlp_solvers.lp.discretise import discretise
from frlp_solvers.lp.families import Ints, RowFamily, widened
from frlp_solvers.lp.highs import Floats
from frlp_solvers.lp.program import ColumnBlock, Program
from frlp_solvers.lp.row_generation import (
    FINEST_TOLERANCE,
    Optimum,
    RowGeneration,
    solve_by_refining,
)

_MARGIN = 2e-9  # above the solver's tolerance on duals
_REWARDED_SLACK = 500.0
_SMALL_SURFACE = 12  # cells, up to which every row is open to a function of two arguments


class _TrendRows(NamedTuple):
    """A trend, and which of the program's fixed rows state it."""

    trend: Trend
    number: int
    degrees: tuple[int, ...]
    sites: Ints  # of each of those rows


@dataclass
class _CeilingProgram(Program):
    knots: Floats = field(default_factory=lambda: np.empty(0))
    rewarded: list[slice] = field(default_factory=list)
    trends: list[_TrendRows] = field(default_factory=list)

    def sites_within(self, coarse: Program, family: RowFamily, sites: Ints) -> Ints:
        """A row is a mean, so that over a coarse cell is a sum of those over the cells in it."""
        if not isinstance(coarse, _CeilingProgram):
            return sites[:0]
        return finer_sites(sites, family.sites_per_cell, coarse.knots, self.knots)

    def cost(self) -> Floats:
        cost = super().cost()
        for columns in self.rewarded:
            cost[columns] = -_MARGIN
        return cost

    def add_rewarded_rows(self, name: str, matrix: sparse.csr_array, lower: float) -> None:
        """Rewarding a row's slack keeps its dual above zero, which leaves room for rounding.

        The reward is capped, as a slack that can grow at no cost would make the LP unbounded.
        """
        size, label = matrix.shape[0], self.unused_name(name)
        slack = self.add_block(label, np.linspace(0, 1, size), 1, 0, _REWARDED_SLACK)
        self.rewarded.append(slack.columns)
        self.add_rows(name, widened(matrix, self.width) - self.values(label), lower, np.inf)

    def reward_room(self, name: str, block: ColumnBlock, lo: float, hi: float) -> None:
        """Against an open bound, a dual that rounds past zero would cost infinitely much."""
        values = sparse.eye_array(self.width, format="csr")[block.columns]
        for sign, end, other_end in (1, lo, hi), (-1, hi, lo):
            if np.isfinite(end) and np.isinf(other_end):
                self.add_rewarded_rows(f"room of {name}", sign * values, sign * end)


class Relaxation:
    """With `is_rich`, it may use version 2 of the format where that only makes it tighter."""

    def __init__(self, statement: Statement, is_rich: bool, budget: Budget) -> None:
        self.statement, self.is_rich, self._budget = statement, is_rich, budget
        self.faces = faces_of(statement, budget)
        self.required = required_knots(statement, self.faces)
        self._site_degrees = [site_degree(statement, face, is_rich) for face in self.faces]
        self.degrees = average_degrees(statement, zip(self.faces, self._site_degrees, strict=True))

    def optimum(self, grid: Grid, budget: Budget, coarse: Optimum | None = None) -> Optimum:
        # A row that is left out only weakens the ceiling, whose own error is of order 1/n².
        tolerance = max(min(0.01 / grid.cells**2, 1e-8), FINEST_TOLERANCE)
        if self.statement.has_surfaces:
            return self._optimum_for_surfaces(grid, budget, coarse)
        return solve_by_refining(self._program, grid, budget, tolerance, coarse)

    def _optimum_for_surfaces(self, grid: Grid, budget: Budget, coarse: Optimum | None) -> Optimum:
        label = f"n = {grid.cells}"
        if grid.cells <= _SMALL_SURFACE or (coarse and coarse.status != "optimal"):
            # The error of this ceiling is of order 1/n, so its rows need not be met closely.
            found = solve_by_refining(self._program, grid, budget, 1e-4 / grid.cells)
            if found.status != "optimal":
                return found
            return RowGeneration(found.program, budget, label).solve_with(found.sites)
        if not coarse:
            coarse = self._optimum_for_surfaces(grid.coarsened((grid.cells + 1) // 2), budget, None)
            return self._optimum_for_surfaces(grid, budget, coarse)
        program, earlier = self._program(grid, coarse), _as_ceiling(coarse.program)
        sites = [
            nearby_sites(
                rows, duals, [f.sites_per_cell] * len(f.shape), earlier.knots, program.knots
            )
            if f.shape[0] > 1
            else np.zeros((1, 1), np.intp)
            for f, rows, duals in zip(program.families, coarse.sites, coarse.duals, strict=True)
        ]
        optimum = RowGeneration(program, budget, label).solve_with(sites)
        return (
            optimum
            if optimum.status == "optimal"
            else self._optimum_for_surfaces(grid, budget, optimum)
        )

    def weights(self, grid: Grid, optimum: Optimum) -> Weights:
        """They are rounded, and not yet repaired."""
        groups = []
        families = zip(self.faces, self._site_degrees, optimum.sites, optimum.duals, strict=True)
        for face, degree, sites, duals in families:
            choices, points = face.inequality.choices, face.inequality.points
            rows = rounded_rows(sites[:, : len(points)].tolist(), duals.tolist(), face.unit)
            degrees = (degree,) * len(points) if degree else ()
            groups.append(Group(face.source, choices, face.changes, points, rows, degrees))
        for trend, number, degrees, sites in _as_ceiling(optimum.program).trends:
            rows = rounded_rows(sites.tolist(), optimum.fixed_duals[number].tolist(), Fraction(1))
            groups.append(Group(trend, (), {}, tuple(x.point for x in trend.at), rows, degrees))
        return Weights(self._usable(grid).knots, [group for group in groups if group.rows])

    def _usable(self, wanted: Grid) -> Grid:
        return wanted.symmetric.pinned(self.required)

    @np.errstate(divide="raise", over="raise", invalid="raise")
    def _program(self, wanted: Grid, near: Optimum | None = None) -> _CeilingProgram:
        """Maximises the goal's slack at t = 0, which is the objective or minus the objective."""
        statement, grid = self.statement, self._usable(wanted)
        program = _CeilingProgram(fresh_name("bound", set(statement.names)), maximize=True)
        program.knots = np.array(grid.knots, float)
        program.add_block(program.objective)
        add_scalars(program, statement)
        averages = Averages(program, grid, self.degrees)
        specs = [spec for spec in statement.functions if spec.name in self.degrees]
        for spec in specs:
            averages.add_function(spec.name, *float_range(statement, spec.bounds))
        bases = {degree: MeanRows(averages, degree) for degree in self._site_degrees}
        for face, degree in zip(self.faces, self._site_degrees, strict=True):
            self._budget.check(f"building the ceiling's LP at n = {wanted.cells}")
            family = discretise(self._scaled(face, program), bases[degree], grid)
            axes = (
                axis for axis, point in enumerate(face.inequality.points) if point in face.on_cells
            )
            orders = [*family.orders, *map(bases[degree].only_cells, axes)]
            program.families.append(replace(family, orders=orders))
        for spec in specs:
            self._add_shape(program, spec)
            self._add_trends(program, spec, near)
            for block in averages.blocks[spec.name]:
                program.reward_room(spec.name, block, *float_range(statement, spec.bounds))
        if statement.has_surfaces:
            self._prepare_for_surfaces(program)
        return program

    def _prepare_for_surfaces(self, program: _CeilingProgram) -> None:
        """So many rows cannot be repaired exactly, so a scalar with an open bound gets room too."""
        for scalar in self.statement.scalars:
            ends = float_range(self.statement, scalar.bounds)
            program.reward_room(scalar.name, program.blocks[scalar.name], *ends)

    def _scaled(self, face: Face, program: Program) -> Inequality:
        """The face in its own unit. The goal's faces hold the program's objective down."""
        form = face.inequality.form
        if face.is_goal:
            goal_unit = min(other.unit for other in self.faces if other.is_goal)
            form -= Form.of(Term(unknown=Unknown(program.objective))).scaled(1 / goal_unit)
        return replace(face.inequality, form=form.scaled(face.unit))

    def _add_shape(self, program: _CeilingProgram, spec: FunctionSpec) -> None:
        """What the checker knows of a function of one argument, with no weights to tell it."""
        if spec.arity != 1:
            return
        (direction,) = self.statement.directions(spec)
        bend = 1 if spec.convex else -1 if spec.concave else 0
        matrices = [direction * program.steps(spec.name)] if direction else []
        matrices += [bend * program.bends(spec.name)] if bend else []
        for matrix in matrices:
            if None in spec.bounds:
                program.add_rewarded_rows(f"shape of {spec.name}", matrix, 0)
            else:
                program.add_rows(f"shape of {spec.name}", matrix, 0, np.inf)

    def _add_trends(
        self, program: _CeilingProgram, spec: FunctionSpec, near: Optimum | None
    ) -> None:
        if spec.arity == 1 and not self.is_rich:
            return
        at = tuple(map(Argument, trend_points(self.statement)[: spec.arity]))
        for trend in trends_of(self.statement, spec, at):
            if spec.arity == 1 and trend.rule == "direction":
                continue
            constraint = trend.constraint(self.statement)
            sign = 1 if constraint.relation == ">=" else -1
            bound, _ = float_range(self.statement, (constraint.right, None))
            slopes = program.slopes(spec.name, trend.axis)
            degrees, sites = _sites_of_slopes(
                program.blocks[spec.name], self.degrees[spec.name], trend.axis
            )
            if near:
                earlier = _as_ceiling(near.program)
                _, number, _, rows = earlier.trends[len(program.trends)]
                per_cell = [degree + 2 for degree in degrees]
                wanted = nearby_sites(
                    rows, near.fixed_duals[number], per_cell, earlier.knots, program.knots
                )
                is_wanted = np.zeros(sites.max(axis=0) + 2, bool)
                is_wanted[tuple(wanted.T)] = True
                kept = np.flatnonzero(is_wanted[tuple(sites.T)])
                slopes, sites = slopes[kept], sites[kept]
            program.trends.append(_TrendRows(trend, len(program.rows), degrees, sites))
            program.add_rows(constraint.name, sign * slopes, sign * bound, np.inf)


def _sites_of_slopes(
    block: ColumnBlock, degrees: tuple[int, ...], axis: int
) -> tuple[tuple[int, ...], Ints]:
    """The slope between neighbouring columns is a mean slope at a site of one degree more."""
    shape = [size - (other == axis) for other, size in enumerate(block.shape)]
    sites = np.indices(shape).reshape(len(shape), -1).T
    cell, rank = np.divmod(sites[:, axis], degrees[axis] + 2)
    sites[:, axis] = cell * (degrees[axis] + 3) + 1 + rank
    return tuple(degree + (other == axis) for other, degree in enumerate(degrees)), sites


def _as_ceiling(program: Program) -> _CeilingProgram:
    if not isinstance(program, _CeilingProgram):
        raise TypeError("this optimum is not that of a ceiling")
    return program
