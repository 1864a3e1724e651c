"""The floating-point search for a ceiling's weights: the duals of an LP that relaxes the lemma."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy import sparse

from frlp_certify.ceiling.weights import Group, Weights
from frlp_models.algebra.forms import Form, Term, Unknown
from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from frlp_models.statement.statement import FunctionSpec, Inequality, Statement
from frlp_models.syntax.trees import fresh_name
from frlp_solvers.ceiling.averages import Averages, finer_sites, needed_degree
from frlp_solvers.ceiling.faces import Face, faces_of, required_knots
from frlp_solvers.ceiling.repair import rounded_rows
from frlp_solvers.functions.tight import add_scalars, float_range
from frlp_solvers.lp.discretise import discretise
from frlp_solvers.lp.families import Ints, widened
from frlp_solvers.lp.highs import Floats
from frlp_solvers.lp.program import Program
from frlp_solvers.lp.row_generation import FINEST_TOLERANCE, Optimum, solve_by_refining

_MARGIN = 2e-9  # above the solver's tolerance on duals
_REWARDED_SLACK = 500.0


@dataclass
class _RewardingProgram(Program):
    knots: Floats = field(default_factory=lambda: np.empty(0))
    rewarded: list[slice] = field(default_factory=list)

    def sites_within(self, coarse: Program, sites: Ints) -> Ints:
        """A row is a mean, so that over a coarse cell is a sum of those over the cells in it."""
        if not isinstance(coarse, _RewardingProgram):
            return sites[:0]
        return finer_sites(sites, coarse.knots, self.knots)

    def cost(self) -> Floats:
        cost = super().cost()
        for columns in self.rewarded:
            cost[columns] = -_MARGIN
        return cost

    def add_rewarded_rows(self, name: str, matrix: sparse.csr_array, lower: float) -> None:
        """Rewarding a row's slack keeps its dual above zero, which leaves room for rounding.

        The reward is capped, as a slack that can grow at no cost would make the LP unbounded.
        """
        size = matrix.shape[0]
        label = fresh_name(name, set(self.blocks))
        slack = self.add_block(label, np.linspace(0, 1, size), 1, 0, _REWARDED_SLACK)
        self.rewarded.append(slack.columns)
        self.add_rows(name, widened(matrix, self.width) - self.values(label), lower, np.inf)


class Relaxation:
    """`degrees` are those of the averages that stand for each function."""

    def __init__(self, statement: Statement, budget: Budget) -> None:
        self.statement, self._budget = statement, budget
        self.faces = faces_of(statement, budget)
        self.required = required_knots(statement, self.faces)
        self.degrees: dict[str, int] = {}
        for term in (term for face in self.faces for term in face.inequality.form.terms):
            if term.unknown and term.unknown.operators:
                name, (operator,) = term.unknown
                degree = needed_degree(operator, term.degree(operator.argument.point))
                self.degrees[name] = max(degree, self.degrees.get(name, 0))
        # A spare degree tightens the relaxation. A checker does not take it, and cuts the cells
        # instead: that does about as well, but against an open bound "about" is not enough.
        for spec in statement.functions:
            if spec.name in self.degrees and None not in spec.bounds:
                self.degrees[spec.name] += 1

    def optimum(self, grid: Grid, budget: Budget, coarse: Optimum | None = None) -> Optimum:
        # A row that is left out only weakens the ceiling, whose own error is of order 1/n².
        tolerance = max(min(0.01 / grid.cells**2, 1e-8), FINEST_TOLERANCE)
        return solve_by_refining(self._program, grid, budget, tolerance, coarse)

    def weights(self, grid: Grid, optimum: Optimum) -> Weights:
        """They are rounded, and not yet repaired."""
        groups = []
        for face, sites, duals in zip(self.faces, optimum.sites, optimum.duals, strict=True):
            branch, points = face.inequality, face.inequality.points
            constraint = None if face.is_goal else branch.constraint
            if rows := rounded_rows(sites[:, : len(points)].tolist(), duals.tolist(), face.unit):
                groups.append(Group(constraint, branch.choices, face.changes, points, rows))
        return Weights(self._usable(grid).knots, groups)

    def _usable(self, wanted: Grid) -> Grid:
        return wanted.symmetric.pinned(self.required)

    @np.errstate(divide="raise", over="raise", invalid="raise")
    def _program(self, wanted: Grid) -> Program:
        """Maximises the goal's slack at t = 0, which is the objective or minus the objective."""
        statement, grid = self.statement, self._usable(wanted)
        program = _RewardingProgram(fresh_name("bound", set(statement.names)), maximize=True)
        program.knots = np.array(grid.knots, float)
        program.add_block(program.objective)
        add_scalars(program, statement)
        basis = Averages(program, self.degrees)
        specs = [spec for spec in statement.functions if spec.name in self.degrees]
        for spec in specs:
            basis.add_function(spec.name, grid, *float_range(statement, spec.bounds))
        for spec in specs:
            self._add_shape(program, spec)
        for face in self.faces:
            self._budget.check(f"building the ceiling's LP at n = {wanted.cells}")
            program.families.append(discretise(self._scaled(face, program), basis, grid))
        return program

    def _scaled(self, face: Face, program: Program) -> Inequality:
        """The face in its own unit. The goal's faces hold the program's objective down."""
        form = face.inequality.form
        if face.is_goal:
            goal_unit = min(other.unit for other in self.faces if other.is_goal)
            form -= Form.of(Term(unknown=Unknown(program.objective))).scaled(1 / goal_unit)
        return replace(face.inequality, form=form.scaled(face.unit))

    def _add_shape(self, program: _RewardingProgram, spec: FunctionSpec) -> None:
        lo, hi = float_range(self.statement, spec.bounds)
        (direction,) = self.statement.directions(spec)
        bend = 1 if spec.convex else -1 if spec.concave else 0
        rows = [(direction * program.steps(spec.name), 0.0)] if direction else []
        rows += [(bend * program.bends(spec.name), 0.0)] if bend else []
        if np.isfinite(hi - lo):
            for matrix, lower in rows:
                program.add_rows(f"shape of {spec.name}", matrix, lower, np.inf)
            return
        # Against an open bound, rounding that pushes a dual past zero would cost infinitely much.
        values = program.values(spec.name)
        rows += [
            (sign * values, sign * end) for sign, end in ((1, lo), (-1, hi)) if np.isfinite(end)
        ]
        for matrix, lower in rows:
            program.add_rewarded_rows(f"shape of {spec.name}", matrix, lower)
