"""PuLP problems in and out, by the calls that PuLP 3 and PuLP 4 share."""

from typing import Any

import pulp

from frlp_models.base.budget import Budget
from frlp_models.finite.lp import FiniteLP, Vector
from frlp_solvers.formats.builder import Builder, Terms
from frlp_solvers.formats.portable import one_sided
from frlp_solvers.formats.reading import Reading, not_continuous, not_linear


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
    if problem.has_sos() if hasattr(problem, "has_sos") else problem.sos1 or problem.sos2:
        raise not_linear("a special ordered set")
    builder, positions = Builder("PuLP", budget), {}
    for variable in problem.variables():
        if variable.cat != pulp.LpContinuous:
            raise not_continuous(variable.name, "an integer")
        # Not by name: PuLP 3 gives g[-1] and g[+1] the same one.
        column = builder.add_column(variable.name, variable.lowBound, variable.upBound)
        positions[hash(variable)] = column

    def terms(expression: Any) -> Terms:
        return sorted((positions[hash(variable)], a) for variable, a in expression.items())

    for i, constraint in enumerate(problem.constraints(), 1):
        lower = None if constraint.sense == pulp.LpConstraintLE else 0
        upper = None if constraint.sense == pulp.LpConstraintGE else 0
        name = constraint.name or f"_C{i}"
        builder.add_row(name, terms(constraint), lower, upper, constraint.constant)

    # PuLP 3 lets the objective be a bare variable or number.
    objective = pulp.lpSum([] if problem.objective is None else [problem.objective])
    is_maximum = problem.sense == pulp.LpMaximize
    return builder.reading(problem.name, is_maximum, terms(objective), objective.constant)
