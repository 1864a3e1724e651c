"""Making an LP's optimum exactly feasible. Nothing here is trusted: the result is checked.

Mixing in a small share of a centre mends each inequality that can have slack. What is left are
the equalities, and the inequalities that every solution meets with equality. Rounding breaks
these, and a tiny exact change along a few smooth directions restores them.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import fmpq_mat

from frlp_certify.continuum.pieces import value_of
from frlp_certify.core.intervals import Floats
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.constants import ends, flint_number
from frlp_models.algebra.forms import ONE, ZERO, Form, Operator, Term, Unknown
from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from frlp_models.functions.piecewise import PiecewiseLinear, from_flat_values
from frlp_models.functions.resampling import values_at
from frlp_models.statement.statement import Statement
from frlp_solvers.functions.rounding import inner_range, rounded, rounded_function

_MOST_EQUATIONS = 200
_END = {ZERO: 0, ONE: -1}  # the index of the knot at each end


@dataclass(frozen=True)
class Values:
    """A value for each unknown. One that is missing counts as zero."""

    scalars: Mapping[str, Fraction]
    functions: Mapping[str, PiecewiseLinear]

    @staticmethod
    def from_floats(statement: Statement, grid: Grid, floats: Mapping[str, Floats]) -> "Values":
        return Values(
            {
                s.name: rounded(floats[s.name].item(), inner_range(statement, s.bounds))
                for s in statement.scalars
            },
            {
                f.name: rounded_function(statement, f, grid, floats[f.name])
                for f in statement.functions
                if f.name in floats
            },
        )

    def combined(self, factor: Fraction, other: "Values", other_factor: Fraction) -> "Values":
        """factor·self + other_factor·other, on the knots of self."""
        scalars = {
            name: factor * value + other_factor * other.scalars.get(name, 0)
            for name, value in self.scalars.items()
        }
        functions = {}
        for name, function in self.functions.items():
            values = factor * np.array(function.values, object)
            if name in other.functions:
                values += other_factor * values_at(other.functions[name], np.array(function.knots))
            functions[name] = _function(function.grid, values)
        return Values(scalars, functions)

    def of(self, form: Form, budget: Budget) -> Fraction:
        """The value of a rational form with no points."""
        known = self.scalars.keys() | self.functions.keys()
        form = Form((term, c) for term, c in form if not term.unknown or term.unknown.name in known)
        return value_of(form.with_scalars(self.scalars), self.functions, budget)[0]


def repaired(
    statement: Statement,
    optimum: Values,
    centre: Values,
    share: Fraction,
    tight: Sequence[Form],
    given: Mapping[str, PiecewiseLinear],
    budget: Budget,
) -> Values:
    """`tight` lists the slacks, each at one point, that every solution leaves at zero."""
    mixed = _with_faces(statement, optimum.combined(1 - share, centre, share))
    equalities = [i.form for i in statement.inequalities if i.is_equality and not i.form.points]
    distinct = dict.fromkeys([*equalities, *_values_on_bounds(statement, centre), *tight])
    equations = [form for form in distinct if form.unknowns and form.is_rational][:_MOST_EQUATIONS]
    whole = Values(mixed.scalars, {**mixed.functions, **given})
    errors = {equation: whole.of(equation, budget) for equation in equations}
    if any(errors.values()):
        mixed = _corrected(mixed, list(_directions(statement, centre)), errors, budget)
    return Values(mixed.scalars, {**mixed.functions, **given})


def _corrected(
    values: Values, directions: list[Values], errors: Mapping[Form, Fraction], budget: Budget
) -> Values:
    """Cancels each equation's error exactly, by moving along the earliest directions that can."""
    # A direction changes a little when it is put on the fine knots, so the steps are found there.
    needed = []
    for index in _steps(directions, errors, budget):
        direction = directions[index]
        moving = {name: values.functions[name] for name in direction.functions}
        needed.append(Values(values.scalars, moving).combined(ZERO, direction, ONE))
    for index, step in _steps(needed, errors, budget).items():
        values = values.combined(ONE, needed[index], step) if step else values
    return values


def _steps(
    directions: list[Values], errors: Mapping[Form, Fraction], budget: Budget
) -> dict[int, Fraction]:
    """How far to go along each direction that Gaussian elimination takes as a pivot."""
    system = []
    for equation, error in errors.items():
        linear = Form((term, c) for term, c in equation if term.unknown)
        effects = [direction.of(linear, budget) for direction in directions]
        system.append([flint_number(entry) for entry in (*effects, -error)])
    reduced, rank = fmpq_mat(system).rref()
    pivots = {next(j for j, x in enumerate(row) if x): row[-1] for row in reduced.tolist()[:rank]}
    return {j: ends(step)[0] for j, step in pivots.items() if j < len(directions)}


def _directions(statement: Statement, centre: Values) -> Iterator[Values]:
    """Ways to move a solution, the smoothest first: straight lines, then hats, then scalars."""
    equalities = [i.form for i in statement.inequalities if i.is_equality]
    with_fixed_face = {u.name for form in equalities for u in form.unknowns if u.points}
    for name, function in centre.functions.items():
        if function.arity == 1:
            for line in (ONE, ONE), (ZERO, ONE):
                yield Values({}, {name: PiecewiseLinear((ZERO, ONE), line)})
    for name, function in centre.functions.items():
        grid = function.grid if function.arity == 1 else Grid.even(2)
        shape = (len(grid.knots),) * function.arity
        for peak in np.ndindex(shape):
            hat = np.full(shape, ZERO, object)
            hat[peak] = ONE
            direction = Values({}, {name: _function(grid, hat)})
            if name not in with_fixed_face or _with_faces(statement, direction, ZERO) == direction:
                yield direction
    yield from (Values({name: ONE}, {}) for name in centre.scalars)


def _values_on_bounds(statement: Statement, centre: Values) -> Iterator[Form]:
    """An equation for each value that lies on a bound even in the centre."""
    for scalar in statement.scalars:
        if (value := centre.scalars[scalar.name]) in inner_range(statement, scalar.bounds):
            yield Form.of(Term(unknown=Unknown(scalar.name))) - Form.number(value)
    for spec in statement.functions:
        if (function := centre.functions.get(spec.name)) and function.arity == 1:
            bounds = inner_range(statement, spec.bounds)
            for (x,), value in function.items():
                for bound in (b for b in bounds if b is not None and abs(value - b) < 1e-10):
                    unknown = Unknown(spec.name, (Operator(Argument.constant(x)),))
                    yield Form.of(Term(unknown=unknown)) - Form.number(bound)


def _with_faces(statement: Statement, values: Values, scale: Fraction = ONE) -> Values:
    """Each face of a function that an equality fixes is set to its values, times the scale."""
    functions = dict(values.functions)
    for form in (i.form for i in statement.inequalities if i.is_equality and i.form.points):
        (unknown,) = form.unknowns
        if unknown.name in functions:
            functions[unknown.name] = _with_face(functions[unknown.name], form, scale)
    return Values(values.scalars, functions)


def _with_face(function: PiecewiseLinear, equality: Form, scale: Fraction) -> PiecewiseLinear:
    """The equality is a number times the function along one face, plus known terms."""
    (unknown,), (point,) = equality.unknowns, equality.points
    factor = equality.factor_of(unknown).terms[Term()]
    rest = Form((term, c) for term, c in equality if not term.unknown)
    moving = next(argument for argument in unknown.arguments if not argument.is_constant)
    values = np.array(function.values, object)
    for k, knot in enumerate(function.knots):
        place = 1 - knot if moving.is_mirrored else knot
        index = tuple(k if x is moving else _END[x.at(place)] for x in unknown.arguments)
        known = rest.substituted({point: Argument.constant(place)}).terms.get(Term(), 0)
        values[index] = -scale * known / factor
    return _function(function.grid, values)


def _function(grid: Grid, values: np.ndarray) -> PiecewiseLinear:
    return from_flat_values(grid, values.ndim, values.flat)
