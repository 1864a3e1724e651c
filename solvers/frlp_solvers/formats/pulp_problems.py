"""PuLP problems in and out, by the calls that PuLP 3 and PuLP 4 share."""

import math
from typing import Any

import pulp

from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.finite.lp import Column, FiniteLP, Row, Sense, Vector
from frlp_models.finite.names import distinct
from frlp_solvers.formats.floats import FloatReader
from frlp_solvers.formats.portable import one_sided
from frlp_solvers.formats.reading import Reading, not_continuous, not_linear, row_place


def to_pulp_problem(lp: FiniteLP) -> Any:
    """The LP with each number rounded to a float, which is all that PuLP 4 can hold."""
    lp = one_sided(lp)
    problem = pulp.LpProblem(lp.name, pulp.LpMaximize if lp.sign > 0 else pulp.LpMinimize)
    variables = [
        problem.add_variable(name, *(None if end is None else float(end) for end in ends))
        for name, *ends in lp.columns
    ]

    def expression(terms: Vector) -> Any:
        return pulp.lpSum([float(value) * variables[j] for j, value in terms.items()])

    problem += expression(lp.objective) + float(lp.constant)
    for name, terms, lower, upper in lp.rows:
        if lower is not None and upper is not None:
            problem += expression(terms) == float(lower), name
        elif lower is not None:
            problem += expression(terms) >= float(lower), name
        elif upper is not None:
            problem += expression(terms) <= float(upper), name
    return problem


def read_pulp_problem(problem: Any, budget: Budget) -> Reading:
    if not isinstance(problem, pulp.LpProblem):
        raise InputError(f"expected a PuLP LpProblem, not {type(problem).__name__}")
    if problem.has_sos() if hasattr(problem, "has_sos") else problem.sos1 or problem.sos2:
        raise not_linear("a special ordered set")
    floats = FloatReader("PuLP")
    variables = problem.variables()
    # Not by name: PuLP 3 gives g[-1] and g[+1] the same one.
    position = {hash(variable): j for j, variable in enumerate(variables)}

    def vector(expression: Any, where: str) -> Vector:
        exact = ((position[hash(v)], floats.read(a, where)) for v, a in expression.items())
        return dict(sorted(term for term in exact if term[1]))

    columns = []
    for variable, name in zip(variables, distinct(v.name for v in variables), strict=True):
        if variable.cat != pulp.LpContinuous:
            raise not_continuous(name, "an integer")
        where = f"a bound of {quoted(name)}"
        lower = floats.read_end(variable.lowBound, -math.inf, where)
        columns.append(Column(name, lower, floats.read_end(variable.upBound, math.inf, where)))

    constraints, rows = problem.constraints(), []
    names = distinct(c.name or f"_C{i}" for i, c in enumerate(constraints, 1))
    for constraint, name in zip(constraints, names, strict=True):
        budget.check()
        where = row_place(name)
        end = -floats.read(constraint.constant, where)
        lower = None if constraint.sense == pulp.LpConstraintLE else end
        upper = None if constraint.sense == pulp.LpConstraintGE else end
        rows.append(Row(name, vector(constraint, where), lower, upper))

    # PuLP 3 lets the objective be a bare variable or number.
    objective = pulp.lpSum([] if problem.objective is None else [problem.objective])
    sense: Sense = "maximize" if problem.sense == pulp.LpMaximize else "minimize"
    cost = vector(objective, "the objective")
    constant = floats.read(objective.constant, "the objective")
    lp = FiniteLP(problem.name, sense, columns, rows, cost, constant)
    return Reading(lp, floats.notes(), floats.near_misses)
