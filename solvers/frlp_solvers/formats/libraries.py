"""The modelling libraries whose models can be bounded. Recognising a model imports nothing."""

import sys
from collections.abc import Mapping

from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_solvers.formats.reading import Reading

MODEL_CLASSES = {
    "pulp": "LpProblem",
    "gurobipy": "Model",
    "highspy": "Highs",
    "cvxpy": "Problem",
    "pyomo.core": "ConcreteModel",
}


def library_of(value: object) -> str | None:
    for library, name in MODEL_CLASSES.items():
        kind = getattr(sys.modules.get(library), name, None)
        if kind and isinstance(value, kind):
            return library
    return None


def read_model(model: object, budget: Budget) -> Reading:
    # These are slow to import.
    from frlp_solvers.formats import library_models, linprog

    match library_of(model):
        case "pulp":
            from frlp_solvers.formats.pulp_problems import read_pulp_problem

            return read_pulp_problem(model, budget)
        case "gurobipy":
            return library_models.read_gurobi_model(model, budget)
        case "highspy":
            return library_models.read_highs_model(model, budget)
        case "cvxpy":
            return library_models.read_cvxpy_problem(model, budget)
        case "pyomo.core":
            return library_models.read_pyomo_model(model, budget)
    if isinstance(model, Mapping):
        return linprog.read_linprog(model, budget)
    raise InputError(
        f"expected a PuLP LpProblem, not {type(model).__name__}; a model of gurobipy, highspy, "
        "CVXPY or Pyomo, or the arguments of SciPy's linprog, would also do"
    )
