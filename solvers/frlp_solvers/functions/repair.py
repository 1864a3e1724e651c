"""Making an optimum exactly feasible, by mixing in a little of a solution with room to spare.

Nothing here is trusted: the result is checked like any other certificate.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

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
from frlp_models.functions.resampling import resampled
from frlp_models.statement.statement import Statement
from frlp_solvers.functions.rounding import inner_range, rounded, rounded_function

_MOST_PINS = 200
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

    def combined(self, weight: Fraction, other: "Values", other_weight: Fraction) -> "Values":
        """weight·self + other_weight·other, on the knots of self."""
        scalars = {
            k: weight * v + other_weight * other.scalars.get(k, 0) for k, v in self.scalars.items()
        }
        functions = {
            name: _combined(function, weight, other.functions.get(name), other_weight)
            for name, function in self.functions.items()
        }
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
    pins = [*equalities, *_values_on_bounds(statement, centre), *tight]
    pins = [pin for pin in dict.fromkeys(pins) if pin.unknowns and pin.is_rational][:_MOST_PINS]
    whole = Values(mixed.scalars, {**mixed.functions, **given})
    if any(misses := [whole.of(pin, budget) for pin in pins]):
        mixed = _corrected(mixed, list(_handles(statement, centre)), pins, misses, budget)
    return Values(mixed.scalars, {**mixed.functions, **given})


def _corrected(
    values: Values, handles: list[Values], pins: list[Form], misses: list[Fraction], budget: Budget
) -> Values:
    """Adds tiny multiples of the first handles that can bring every pin to zero."""
    linear = [Form((term, c) for term, c in pin if term.unknown) for pin in pins]

    def solved(moves: list[Values]) -> dict[int, Fraction]:
        rows = [
            [*(m.of(pin, budget) for m in moves), -miss]
            for pin, miss in zip(linear, misses, strict=True)
        ]
        reduced, rank = fmpq_mat([list(map(flint_number, row)) for row in rows]).rref()
        leads = {
            next(j for j, x in enumerate(row) if x): row[-1] for row in reduced.tolist()[:rank]
        }
        return {j: ends(amount)[0] for j, amount in leads.items() if j < len(moves)}

    # A handle changes a little when it is put on the fine knots, so the amounts are found there.
    moves = []
    for handle in (handles[j] for j in solved(handles)):
        own = Values(values.scalars, {name: values.functions[name] for name in handle.functions})
        moves.append(own.combined(ZERO, handle, ONE))
    for j, amount in solved(moves).items():
        values = values.combined(ONE, moves[j], amount) if amount else values
    return values


def _handles(statement: Statement, centre: Values) -> Iterator[Values]:
    """Ways to move a solution, smooth enough that the centre's room absorbs them."""
    faces = {
        unknown.name: unknown
        for i in statement.inequalities
        if i.is_equality
        for unknown in i.form.unknowns
        if unknown.points
    }
    for name, function in centre.functions.items():
        if function.arity == 1:
            shapes = (ONE, ONE), (ZERO, ONE)
            yield from (Values({}, {name: PiecewiseLinear((ZERO, ONE), shape)}) for shape in shapes)
    for name, function in centre.functions.items():
        knots = function.knots if function.arity == 1 else Grid.even(2).knots
        for peak in product(range(len(knots)), repeat=function.arity):
            hat = np.full((len(knots),) * function.arity, ZERO, object)
            hat[peak] = ONE
            handle = Values({}, {name: _function(Grid(knots), hat)})
            if name not in faces or _with_faces(statement, handle, ZERO) == handle:
                yield handle
    yield from (Values({name: ONE}, {}) for name in centre.scalars)


def _values_on_bounds(statement: Statement, centre: Values) -> Iterator[Form]:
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
    """Each face that an equality pins is set to its values, times the scale."""
    functions = dict(values.functions)
    for equality in statement.inequalities:
        if (
            equality.is_equality
            and equality.form.points
            and equality.form.unknowns[0].name in functions
        ):
            (unknown,), (point,) = equality.form.unknowns, equality.form.points
            function = functions[unknown.name]
            table, factor = np.array(function.values, object), equality.form.factor_of(unknown)
            rest = Form((term, c) for term, c in equality.form if not term.unknown)
            moving = next(argument for argument in unknown.arguments if not argument.is_constant)
            for k, knot in enumerate(function.knots):
                place = 1 - knot if moving.is_mirrored else knot
                index = tuple(k if x is moving else _END[x.at(place)] for x in unknown.arguments)
                at = {point: Argument.constant(place)}
                table[index] = (
                    -scale * rest.substituted(at).terms.get(Term(), 0) / factor.terms[Term()]
                )
            functions[unknown.name] = _function(function.grid, table)
    return Values(values.scalars, functions)


def _combined(
    function: PiecewiseLinear,
    weight: Fraction,
    other: PiecewiseLinear | None,
    other_weight: Fraction,
) -> PiecewiseLinear:
    table = np.array(function.values, object) * weight
    if other:
        table += other_weight * resampled(
            np.array(other.values, object), np.array(other.knots), np.array(function.knots)
        )
    return _function(function.grid, table)


def _function(grid: Grid, table: np.ndarray) -> PiecewiseLinear:
    return from_flat_values(grid, table.ndim, table.flat)
