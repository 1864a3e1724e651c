"""The floating-point search for a ceiling's weights: the duals of an LP that relaxes the lemma."""

from dataclasses import replace

import numpy as np

from frlp_certify.ceiling.images import Images
from frlp_certify.ceiling.scope import with_affine_arguments
from frlp_certify.ceiling.weights import Group, Weights
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.forms import Form, Term, Unknown
from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from frlp_models.statement.bound_text import at_n
from frlp_models.statement.lemma import FunctionSpec
from frlp_models.statement.linear_lemma import Inequality, LinearLemma
from frlp_models.syntax.trees import fresh_name
from frlp_solvers.ceiling.averages import Averages
from frlp_solvers.ceiling.degrees import average_degrees, site_degree
from frlp_solvers.ceiling.faces import (
    Face,
    faces_of,
    required_knots,
    slope_constraints_of,
    slope_points,
)
from frlp_solvers.ceiling.formula_errors import FormulaErrors
from frlp_solvers.ceiling.image_rows import ImageRows, own_grid
from frlp_solvers.ceiling.nearby import nearby_sites
from frlp_solvers.ceiling.program import CeilingProgram, program_of
from frlp_solvers.ceiling.repair import rounded_rows
from frlp_solvers.ceiling.rows import MeanRows
from frlp_solvers.ceiling.slope_rows import add_slope, slope_groups
from frlp_solvers.functions.tight import add_scalars, float_range
from frlp_solvers.lp.discretise import discretise
from frlp_solvers.lp.families import Ints
from frlp_solvers.lp.program import Program
from frlp_solvers.lp.row_generation import (
    FINEST_TOLERANCE,
    Optimum,
    RowGeneration,
    solve_by_refining,
)

_USUAL_WEIGHT = 8  # in units, the weights' density is seldom more
_SMALL_SURFACE = 12  # cells, up to which every row is open to a function of two arguments


class Relaxation:
    """The LP of one statement, on any grid. All admissible functions meet its rows."""

    def __init__(self, statement: LinearLemma, budget: Budget, shared: Grid | None = None) -> None:
        """`shared` takes the place of the knots that it would choose for its formulas."""
        self.statement, self._budget = statement, budget
        self.faces = faces_of(statement, budget)
        self._forms = [face.inequality.form for face in self.faces]
        self._errors = FormulaErrors(statement, self._forms)
        for_formulas = shared or self._errors.knots().symmetric
        self.required = required_knots(statement, self.faces).union(for_formulas)
        self._site_degrees = [site_degree(statement, face) for face in self.faces]
        self.degrees = average_degrees(statement, zip(self.faces, self._site_degrees, strict=True))

    def optimum(self, grid: Grid, budget: Budget, coarse: Optimum | None = None) -> Optimum:
        # A row that is left out only weakens the ceiling, whose own error is of order 1/n².
        tolerance = max(min(0.01 / grid.cells**2, 1e-8), FINEST_TOLERANCE)
        if self.statement.has_surfaces:
            return self._optimum_for_surfaces(grid, budget, coarse)
        if not self.statement.functions:  # a coarser grid would have as many columns
            return RowGeneration(self._program(grid), budget, "the LP").solve(tolerance, coarse)
        return solve_by_refining(self._program, grid, budget, tolerance, coarse)

    def _optimum_for_surfaces(self, grid: Grid, budget: Budget, coarse: Optimum | None) -> Optimum:
        """A small grid may use any row. A larger one has those near a coarser grid's weights."""
        label = f"n = {grid.cells}"
        if grid.cells <= _SMALL_SURFACE:
            # The error of this ceiling is of order 1/n, so its rows need not be met closely.
            found = solve_by_refining(self._program, grid, budget, 1e-4 / grid.cells)
            if found.status != "optimal":
                return found
            return RowGeneration(found.program, budget, label).solve_with(found.sites)
        half = grid.coarsened((grid.cells + 1) // 2)
        coarse = coarse or self._optimum_for_surfaces(half, budget, None)
        if coarse.status != "optimal":
            return coarse
        program = self._program(grid, near=coarse)
        return RowGeneration(program, budget, label).solve_with(_sites_near(coarse, program))

    def weights(self, grid: Grid, optimum: Optimum) -> Weights:
        """They are rounded, and not yet repaired."""
        groups = []
        families = zip(self.faces, self._site_degrees, optimum.sites, optimum.duals, strict=True)
        for face, degree, sites, duals in families:
            choices, points = face.inequality.choices, face.inequality.points
            rows = rounded_rows(sites[:, : len(points)].tolist(), duals.tolist(), face.sign)
            degrees = (degree,) * len(points) if degree else ()
            groups.append(Group(face.source, choices, face.changes, points, rows, degrees))
        groups += slope_groups(optimum)
        own = {name: grid.knots for name, grid in program_of(optimum).own_grids.items()}
        return Weights(self._usable(grid).knots, [group for group in groups if group.rows], own)

    def _usable(self, wanted: Grid) -> Grid:
        return wanted.symmetric.pinned(self.required)

    @np.errstate(divide="raise", over="raise", invalid="raise")
    def _program(self, wanted: Grid, near: Optimum | None = None) -> CeilingProgram:
        """Maximises the goal's slack at t = 0, which is the objective or minus the objective."""
        statement, grid = self.statement, self._usable(wanted)
        program = CeilingProgram(fresh_name("bound", set(statement.names)), maximize=True)
        program.knots = np.array(grid.knots, float)
        program.add_block(program.objective)
        add_scalars(program, statement)
        averages = Averages(program, grid, self.degrees)
        specs = [spec for spec in statement.functions if spec.name in self.degrees]
        by_images = {}
        for name in sorted(with_affine_arguments(self._forms)):
            own = program.own_grids[name] = own_grid(name, self._forms, grid)
            images = Images(averages.means, own.knots)
            by_images[name] = ImageRows(name, Averages(program, own, self.degrees), images)
        columns = {
            s.name: by_images[s.name].averages if s.name in by_images else averages for s in specs
        }
        for spec in specs:
            columns[spec.name].add_function(spec.name, *float_range(statement, spec.bounds))
        bases = {degree: MeanRows(averages, degree, by_images) for degree in self._site_degrees}
        for face, degree in zip(self.faces, self._site_degrees, strict=True):
            self._budget.check(f"building the ceiling's LP{at_n(self.statement, wanted.cells)}")
            family = discretise(self._row_of(face, program), bases[degree], grid)
            axes = (
                axis for axis, point in enumerate(face.inequality.points) if point in face.on_cells
            )
            orders = [*family.orders, *map(bases[degree].only_cells, axes)]
            program.families.append(replace(family, orders=orders))
        for spec in specs:
            self._add_shape(program, spec)
            if spec.name not in by_images:  # or else its slopes are among the faces
                self._add_slopes(program, spec, near)
            self._reward_slack(program, spec, columns[spec.name])
        self._reward_slack_of_scalars(program)
        return program

    def _reward_slack(
        self, program: CeilingProgram, spec: FunctionSpec, averages: Averages
    ) -> None:
        """The margin of each average also covers what the function's formulas miss on its cell."""
        if None not in spec.bounds:
            return
        ends = float_range(self.statement, spec.bounds)
        errors = self._errors.on_cells(spec.name, averages.grid)
        whole, *on_diagonals = averages.blocks[spec.name]
        more = _USUAL_WEIGHT * averages.masses(spec.name, errors)
        program.reward_slack(spec.name, whole, *ends, more)
        for block in on_diagonals:
            program.reward_slack(spec.name, block, *ends)

    def _reward_slack_of_scalars(self, program: CeilingProgram) -> None:
        """An open scalar gets a margin too, unless its weights can be repaired exactly.

        They cannot if it has an irrational factor, nor among the many rows of a surface.
        """
        terms = (term for face in self.faces for term in face.inequality.form.terms)
        inexact = {term.unknown.name for term in terms if term.unknown and not term.is_rational}
        for scalar in self.statement.scalars:
            if self.statement.has_surfaces or scalar.name in inexact:
                ends = float_range(self.statement, scalar.bounds)
                program.reward_slack(scalar.name, program.blocks[scalar.name], *ends)

    def _row_of(self, face: Face, program: Program) -> Inequality:
        """With the face's sign. The goal's faces hold the program's objective down."""
        form = face.inequality.form
        if face.is_goal:
            form -= Form.of(Term(unknown=Unknown(program.objective)))
        return replace(face.inequality, form=form.scaled(face.sign))

    def _add_shape(self, program: CeilingProgram, spec: FunctionSpec) -> None:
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

    def _add_slopes(
        self, program: CeilingProgram, spec: FunctionSpec, near: Optimum | None
    ) -> None:
        at = tuple(map(Argument, slope_points(self.statement)[: spec.arity]))
        for slope in slope_constraints_of(self.statement, spec, at):
            if spec.arity > 1 or slope.rule != "direction":
                add_slope(program, self.statement, slope, self.degrees[spec.name], near)


def _sites_near(coarse: Optimum, program: CeilingProgram) -> list[Ints]:
    """For each family of the program."""
    coarse_knots, result = program_of(coarse).knots, []
    for family, sites, duals in zip(program.families, coarse.sites, coarse.duals, strict=True):
        per_cell = [family.sites_per_cell] * len(family.shape)
        if family.shape[0] > 1:
            result.append(nearby_sites(sites, duals, per_cell, coarse_knots, program.knots))
        else:  # it has no point, and so just one row
            result.append(np.zeros((1, 1), np.intp))
    return result
