"""The models of gurobipy, highspy, CVXPY and Pyomo, as exact LPs.

None of these is imported until the user has handed us one of its models. Whatever a model holds
beyond an LP is refused, since leaving it out would change the problem.
"""

import math
from typing import Any

import numpy as np
from scipy import sparse

from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_solvers.formats.builder import Builder, Terms, matrix_rows
from frlp_solvers.formats.reading import Reading, not_continuous, not_linear

_GUROBI_EXTRAS = {
    "NumQNZs": "a quadratic objective",
    "NumQConstrs": "a quadratic constraint",
    "NumSOS": "a special ordered set",
    "NumGenConstrs": "a general constraint",
    "NumPWLObjVars": "a piecewise-linear objective",
    "NumScenarios": "a model with several scenarios",
}
_GUROBI_KINDS = {"B": "binary", "S": "semi-continuous"}
_GUROBI_INFINITY = 1e20
_PYOMO_PARTS = {"Block", "Var", "Param", "Constraint", "Objective", "Expression", "Suffix"}
_PYOMO_PARTS |= {"Set", "SetOf", "RangeSet", "BuildAction", "BuildCheck"}
_CVXPY_NOTE = (
    "The LP is the one that CVXPY hands to a solver, with the sense and the constant restored. "
    "CVXPY adds a column for each abs, max or norm, and works out coefficients in floats."
)


def read_gurobi_model(model: Any, budget: Budget) -> Reading:
    import gurobipy

    try:
        model.update()  # until then, Gurobi does not show the latest changes
    except (gurobipy.GurobiError, AttributeError):
        raise InputError("the gurobipy model has been disposed of") from None
    for count, what in _GUROBI_EXTRAS.items():
        if model.getAttr(count):
            raise not_linear(what)
    if model.IsMultiObj:
        raise InputError("there are several objectives")

    def each(items: list[Any], *attributes: str) -> Any:
        return zip(*(model.getAttr(attribute, items) for attribute in attributes), strict=True)

    def end(value: float) -> float:
        return value if abs(value) < _GUROBI_INFINITY else math.copysign(math.inf, value)

    builder, variables, constraints = (
        Builder("gurobipy", budget),
        model.getVars(),
        model.getConstrs(),
    )
    for name, kind, lower, upper in each(variables, "VarName", "VType", "LB", "UB"):
        if kind != "C":
            raise not_continuous(name, _GUROBI_KINDS.get(kind, "an integer"))
        builder.add_column(name, end(lower), end(upper))
    matrix = model.getA() if variables and constraints else sparse.csr_array((len(constraints), 1))
    rows = each(constraints, "ConstrName", "Sense", "RHS")
    for (name, relation, right), terms in zip(rows, matrix_rows(matrix), strict=True):
        lower = None if relation == "<" else end(right)
        builder.add_row(name, terms, lower, None if relation == ">" else end(right))
    objective = enumerate(model.getAttr("Obj", variables))
    is_maximum = model.ModelSense == gurobipy.GRB.MAXIMIZE
    return builder.reading(model.ModelName or "gurobipy", is_maximum, objective, model.ObjCon)


def read_highs_model(highs: Any, budget: Budget) -> Reading:
    import highspy

    if highs.getHessianNumNz():
        raise not_linear("a quadratic objective")
    if highs.getNumLinearObjectives():
        raise InputError("there are several objectives")
    lp, builder = highs.getLp(), Builder("highspy", budget)
    column_names, row_names = (
        _filled(lp.col_names_, "c", lp.num_col_),
        _filled(lp.row_names_, "r", lp.num_row_),
    )
    for name, kind in zip(column_names, lp.integrality_, strict=False):
        if kind != highspy.HighsVarType.kContinuous:
            raise not_continuous(name, "an integer, or semi-continuous")
    for column in zip(column_names, lp.col_lower_, lp.col_upper_, strict=True):
        builder.add_column(*column)
    stored = lp.a_matrix_
    layout = (
        sparse.csc_array if stored.format_ == highspy.MatrixFormat.kColwise else sparse.csr_array
    )
    matrix = layout((stored.value_, stored.index_, stored.start_), (lp.num_row_, lp.num_col_))
    for row in zip(row_names, matrix_rows(matrix), lp.row_lower_, lp.row_upper_, strict=True):
        builder.add_row(*row)
    is_maximum = lp.sense_ == highspy.ObjSense.kMaximize
    note = "The LP is the one that HiGHS holds: by default it drops coefficients of 1e-9 or less."
    name = lp.model_name_ or "highspy"
    return builder.reading(name, is_maximum, enumerate(lp.col_cost_), lp.offset_, note)


def read_cvxpy_problem(problem: Any, budget: Budget) -> Reading:
    import cvxpy

    data = _cvxpy_data(problem)
    program, builder = data["param_prob"], Builder("CVXPY", budget)
    for variable in sorted(program.variables, key=lambda v: program.var_id_to_col[v.id]):
        name = variable.name()
        for index in np.ndindex(variable.shape[::-1]):  # CVXPY's first index runs fastest
            place = ",".join(map(str, index[::-1]))
            builder.add_column(f"{name}[{place}]" if index else name, None, None)
    rows = zip(matrix_rows(data["A"]), data["b"].tolist(), strict=True)
    for i, (terms, right) in enumerate(rows):
        builder.add_row(f"r{i}", terms, right if i < data["dims"].zero else None, right)
    # CVXPY has turned a maximum into the minimum of its negative.
    is_maximum = isinstance(problem.objective, cvxpy.Maximize)
    sign = -1 if is_maximum else 1
    objective = enumerate((sign * data["c"]).tolist())
    constant = sign * float(program.apply_parameters()[1])
    return builder.reading("cvxpy", is_maximum, objective, constant, _CVXPY_NOTE)


def _cvxpy_data(problem: Any) -> Any:
    """Minimise c·x, where A·x = b in the first rows and A·x ≤ b in the rest."""
    import cvxpy

    for variable in problem.variables():
        if variable.attributes["integer"] or variable.attributes["boolean"]:
            raise not_continuous(variable.name(), "an integer")
    for parameter in problem.parameters():
        if parameter.value is None:
            raise InputError(f"the parameter {quoted(parameter.name())} has no value")
    if not problem.variables():
        raise InputError("the CVXPY problem has no variables")
    try:
        data = problem.get_problem_data(cvxpy.CLARABEL)[0]
    except (cvxpy.DCPError, cvxpy.SolverError):
        raise not_linear("the CVXPY problem") from None
    if "P" in data or data["dims"].zero + data["dims"].nonneg != len(data["b"]):
        raise not_linear("the CVXPY problem")
    if data.get("lower_bounds") is not None or data.get("upper_bounds") is not None:
        raise InputError(f"CVXPY {cvxpy.__version__} keeps bounds where frlp does not read them")
    return data


def read_pyomo_model(model: Any, budget: Budget) -> Reading:
    from pyomo.core import Constraint, Objective, maximize
    from pyomo.repn import generate_standard_repn

    for kind in model.collect_ctypes(active=True):
        if kind.__name__ not in _PYOMO_PARTS:
            raise not_linear(f"a Pyomo {kind.__name__}")
    builder = Builder("Pyomo", budget)
    positions: dict[int, int] = {}  # by the variable's id

    def position(variable: Any) -> int:
        if id(variable) not in positions:
            if not variable.is_continuous():
                raise not_continuous(variable.name, "an integer")
            positions[id(variable)] = builder.add_column(variable.name, variable.lb, variable.ub)
        return positions[id(variable)]

    def linear(expression: Any, name: str) -> tuple[Terms, object]:
        """The terms and the constant. Parameters and fixed variables count as numbers."""
        try:
            form = generate_standard_repn(expression, quadratic=False)
        except ValueError:
            raise InputError(f"{quoted(name)} uses something that has no value") from None
        if not form.is_linear():
            raise not_linear(quoted(name))
        columns = [position(variable) for variable in form.linear_vars]
        return zip(columns, form.linear_coefs, strict=True), form.constant

    goals = list(model.component_data_objects(Objective, active=True))
    if len(goals) > 1:
        raise InputError("there are several objectives: deactivate all but one")
    objective, offset = linear(goals[0].expr, goals[0].name) if goals else ((), 0)
    for constraint in model.component_data_objects(Constraint, active=True):
        terms, constant = linear(constraint.body, constraint.name)
        builder.add_row(constraint.name, terms, constraint.lb, constraint.ub, constant)
    is_maximum = bool(goals) and goals[0].sense == maximize
    return builder.reading(model.name, is_maximum, objective, offset)


def _filled(names: list[str], prefix: str, count: int) -> list[str]:
    """HiGHS keeps no names until it is given one."""
    return [names[k] if k < len(names) and names[k] else f"{prefix}{k}" for k in range(count)]
