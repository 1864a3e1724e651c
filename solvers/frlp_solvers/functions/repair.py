"""Exact values, and restoring the slacks that must be zero. Nothing here is trusted.

An interior point mends each inequality that can have slack. What is left are the equalities, and
the inequalities that every solution meets with equality. Rounding breaks these, and a tiny exact
change restores them.
"""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from frlp_certify.core.intervals import Floats
from frlp_models.algebra.forms import ONE, ZERO, Form
from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from frlp_models.functions.piecewise import PiecewiseLinear, from_flat_values
from frlp_models.functions.resampling import values_at
from frlp_models.statement.lemma import FunctionSpec
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_solvers.functions.equality_rows import exact_forms
from frlp_solvers.functions.equations import Equation, Terms, correction, equations_of
from frlp_solvers.functions.rounding import (
    Ends,
    inner_range,
    rounded,
    rounded_function,
    slope_range,
)
from frlp_solvers.lp.program import Program

_NO_SLACK = Fraction(1, 10**10)  # a shape with less slack than this has none
_ACTIVE = Fraction(1, 10**9)  # and so has a row with less than this
_LARGEST_ERROR = Fraction(1, 10**6)  # an equation that misses by more was not broken by rounding


@dataclass(frozen=True)
class Values:
    """An exact value for each unknown."""

    scalars: Mapping[str, Fraction]
    functions: Mapping[str, PiecewiseLinear]

    @staticmethod
    def from_floats(
        statement: LinearLemma, grids: Mapping[str, Grid], floats: Mapping[str, Floats]
    ) -> "Values":
        """Of the scalars, and of the functions that have a grid."""
        scalars = {
            s.name: rounded(floats[s.name].item(), inner_range(statement, s.bounds))
            for s in statement.scalars
        }
        functions = {
            f.name: rounded_function(statement, f, grids[f.name], floats[f.name])
            for f in statement.functions
            if f.name in grids
        }
        return Values(scalars, functions)

    def as_columns(self, program: Program) -> Floats:
        """A function that is missing is one that the program holds fixed."""
        x = np.clip(np.zeros(program.width), program.lower, program.upper)
        for name, value in self.scalars.items():
            x[program.blocks[name].columns] = float(value)
        for name, function in self.functions.items():
            x[program.blocks[name].columns] = np.array(function.flat_values, float)
        return program.with_integrals(x)

    def mixed_with(self, other: "Values", weight: Fraction) -> "Values":
        """(1 − weight)·self + weight·other, on the knots of self."""
        scalars = {
            name: (1 - weight) * value + weight * other.scalars[name]
            for name, value in self.scalars.items()
        }
        functions = {}
        for name, function in self.functions.items():
            values = (1 - weight) * np.array(function.values, object)
            values += weight * values_at(other.functions[name], np.array(function.knots))
            functions[name] = _function(function.grid, values)
        return Values(scalars, functions)

    def on_grid(self, grid: Grid, but: Container[str]) -> "Values":
        """The same functions on more knots."""
        knots = np.array(grid.knots)
        functions = {
            name: function if name in but else _function(grid, values_at(function, knots))
            for name, function in self.functions.items()
        }
        return Values(self.scalars, functions)

    def without(self, names: Container[str]) -> "Values":
        functions = {name: f for name, f in self.functions.items() if name not in names}
        return Values(self.scalars, functions)

    def by_variable(self) -> Terms:
        values: Terms = {(name, ()): value for name, value in self.scalars.items()}
        for name, function in self.functions.items():
            knots = np.ndindex((len(function.knots),) * function.arity)
            values.update(zip(((name, k) for k in knots), function.flat_values, strict=True))
        return values

    def changed(self, changes: Terms) -> "Values":
        scalars = dict(self.scalars)
        arrays = {name: np.array(f.values, object) for name, f in self.functions.items()}
        for (name, knots), change in changes.items():
            if knots:
                arrays[name][knots] += change
            else:
                scalars[name] += change
        functions = {name: _function(f.grid, arrays[name]) for name, f in self.functions.items()}
        return Values(scalars, functions)


def zero_slacks(
    statement: LinearLemma,
    typical: Values,
    zeros: Iterable[Form],
    given: Mapping[str, PiecewiseLinear],
    budget: Budget,
) -> list[Equation]:
    """The equalities, and the shapes and the `zeros` in which `typical` has no slack."""
    grids = {name: function.grid for name, function in {**typical.functions, **given}.items()}
    at_typical = Values(typical.scalars, {**typical.functions, **given}).by_variable()
    shapes = budget.in_time(_tight_shapes(statement, typical))
    equations = [shape for shape in shapes if shape.error(at_typical) < _NO_SLACK]
    for form in budget.in_time(dict.fromkeys(_equalities(statement, grids))):
        equations += [
            e for e in equations_of(form, grids) if abs(e.error(at_typical)) < _LARGEST_ERROR
        ]
    active = (e for form in dict.fromkeys(zeros) for e in equations_of(form, grids))
    errors = [(e.error(at_typical), e) for e in budget.in_time(active)]
    # The surest come first, as an equation that earlier ones settle is passed over.
    errors.sort(key=lambda pair: pair[0])
    return equations + [e for error, e in errors if -_LARGEST_ERROR < error < _ACTIVE]


def restored(
    values: Values,
    equations: Sequence[Equation],
    given: Mapping[str, PiecewiseLinear],
    budget: Budget,
) -> Values:
    """The values, changed a little so that the equations hold exactly, and the given functions."""
    values = Values(values.scalars, {**values.functions, **given})
    changes = correction(equations, values.by_variable(), given, budget) if equations else {}
    return values.changed(changes) if changes else values


def _equalities(statement: LinearLemma, grids: Mapping[str, Grid]) -> Iterator[Form]:
    for equality in (i for i in statement.inequalities if i.is_equality):
        yield from exact_forms(equality, grids)


def _tight_shapes(statement: LinearLemma, values: Values) -> Iterator[Equation]:
    """The slacks of the declared bounds and shapes, but for those that are plainly not zero."""
    for scalar in statement.scalars:
        yield from _within({(scalar.name, ()): ONE}, inner_range(statement, scalar.bounds))
    for spec in statement.functions:
        if spec.name in values.functions:
            yield from _tight_shapes_of(statement, spec, values.functions[spec.name])


def _tight_shapes_of(
    statement: LinearLemma, spec: FunctionSpec, function: PiecewiseLinear
) -> Iterator[Equation]:
    name, grid, widths = spec.name, function.grid, function.grid.widths
    floats = np.array(function.values, float)
    bounds = inner_range(statement, spec.bounds)
    for knots in _near_an_end(floats, bounds):
        yield from _within({(name, knots): ONE}, bounds)
    for axis in range(spec.arity):
        slopes = slope_range(statement, spec, axis)
        along_axis = [-1 if other == axis else 1 for other in range(spec.arity)]
        float_slopes = np.diff(floats, axis=axis) / np.array(widths, float).reshape(along_axis)
        for knots in _near_an_end(float_slopes, slopes):
            following = (*knots[:axis], knots[axis] + 1, *knots[axis + 1 :])
            rate = 1 / widths[knots[axis]]
            yield from _within({(name, following): rate, (name, knots): -rate}, slopes)
    if spec.convex or spec.concave:
        bends = ZERO if spec.convex else None, ZERO if spec.concave else None
        for k in range(1, grid.cells):
            before, after = 1 / widths[k - 1], 1 / widths[k]
            bend: Terms = {
                (name, (k - 1,)): before,
                (name, (k,)): -before - after,
                (name, (k + 1,)): after,
            }
            yield from _within(bend, bends)


def _near_an_end(floats: Floats, ends: Ends) -> list[tuple[int, ...]]:
    """The indices of those that may be at an end of the range, or beyond it."""
    lo, hi = ends
    is_near = np.zeros(floats.shape, bool)
    if lo is not None:
        is_near |= floats < float(lo + _LARGEST_ERROR)
    if hi is not None:
        is_near |= floats > float(hi - _LARGEST_ERROR)
    return [tuple(index) for index in np.argwhere(is_near).tolist()]


def _within(terms: Terms, ends: Ends) -> Iterator[Equation]:
    lo, hi = ends
    if lo is not None:
        yield Equation(terms, -lo)
    if hi is not None:
        yield Equation({variable: -c for variable, c in terms.items()}, hi)


def _function(grid: Grid, values: np.ndarray) -> PiecewiseLinear:
    return from_flat_values(grid, values.ndim, values.flat)
