"""The names that people bring from other libraries, each with what to write in frlp.

A key lists names, in lower case and with no underscores. Advice has the meaning of each of its
names, and is never just the nearest spelling: `sin` is no answer to `sinh`.
"""

from collections.abc import Mapping

Habits = Mapping[str, str]

VALUE_OF_AN_UNKNOWN = (
    "after result = frlp.certify(model), look its name up in result.scalars, "
    "result.sequences or result.functions"
)
_UNKNOWNS = "declare unknowns with model.scalar, model.sequence or model.function"
_CONSTRAINTS = "state a constraint, or a list of them, with model.require(name, relation)"
_OBJECTIVE = "write model.maximize(objective) or model.minimize(objective)"
_BOUNDS = "declare it with bounds=(lo, hi), and None for an open end"
_SUM = "write total(lambda m: a[m], lo, hi), with both ends included, or Python's sum of a list"
_DERIVATIVE = "write derivative(g)(p), or derivative(lambda y: exp(-y))(p)"
_REAL = "frlp's unknowns are real numbers, and it solves no integer program"

FUNCTIONS: Habits = {
    "variable var lpvariable symbol symbols": f"{_UNKNOWNS}, and points with model.point",
    "problem lpproblem concretemodel": "write model = Model(name)",
    "maximize minimize lpmaximize lpminimize": _OBJECTIVE,
    "sum lpsum quicksum summation fsum": _SUM,
    "integrate integral quad": "write integral(lambda y: g(y), lo, hi), with frlp's integral",
    "diff": _DERIVATIVE,
    "min amin fmin": "write minimum(a, b)",
    "max amax fmax": "write maximum(a, b)",
    "sup": "write supremum(f, lo, hi)",
    "pos relu": "write maximum(x, 0)",
    "abs": "write abs(x), with Python's own abs",
    "square": "write x**2",
    "pow power": "write x**y",
    "ln": "write log(x), which is the natural logarithm",
    "log2": "write log(x, 2)",
    "log10": "write log(x, 10)",
    "tan": "write sin(x) / cos(x)",
    "sinh": "write (exp(x) - exp(-x)) / 2",
    "cosh": "write (exp(x) + exp(-x)) / 2",
    "tanh": "write (exp(2 * x) - 1) / (exp(2 * x) + 1)",
    "atan arctan": "write integral(lambda t: 1 / (1 + t**2), 0, x)",
    "comb choose binom": "write binomial(n, k)",
    "oo infinity infty": "write inf",
    "rational fraction": "write Fraction(1, 3), after `from fractions import Fraction`",
    "interp": (
        'declare an unknown function, and give it with functions={"g": (knots, values)}; '
        "or write each piece out, with its own `where`"
    ),
    "piecewise heaviside sign": "state each case as a constraint of its own, with `where`",
}
OF_A_MODEL: Habits = {
    "addvar addvars addmvar addvariable variable variables var": _UNKNOWNS,
    "add addconstr addconstrs addconstraint constraint subjectto": _CONSTRAINTS,
    "constraints": f"{_CONSTRAINTS}, and see them with print(model)",
    "setobjective objective sense": _OBJECTIVE,
    "maximise max": "write model.maximize(objective)",
    "minimise min": "write model.minimize(objective)",
    "optimize optimise prove run status objval value": (
        "write result = frlp.certify(model), and read result.verdict, result.lower or result.upper"
    ),
    "write writelp writemps": 'write frlp.export(model, "NAME.lp"), or "NAME.mps"',
}
OF_A_TERM: Habits = {
    "x value varvalue": VALUE_OF_AN_UNKNOWN,
    "lowbound upbound lb ub bounds": _BOUNDS,
    "sum cumsum": _SUM,
    "mean": "divide an integral by its length, or a total by its number of terms",
    "diff derivative prime": _DERIVATIVE,
    "integrate integral": FUNCTIONS["integrate integral quad"],
    "subs": "make it a Python function of the point, and call that with the value",
}
KEYWORDS: Habits = {
    "lowbound upbound lb ub lower upper nonneg nonpos": _BOUNDS,
    "range": "write domain=(a, b) for its arguments, and bounds=(lo, hi) for its values",
    "cat vtype integer boolean binary": _REAL,
    "sense": _OBJECTIVE,
    "increasing nondecreasing": 'write monotone="nondecreasing", or "increasing" if it is strict',
    "decreasing nonincreasing": 'write monotone="nonincreasing", or "decreasing" if it is strict',
    "forall foreach": "a constraint holds for all values of its points, and where= confines them",
    "timeout maxtime timelimit": "write time_limit=, in seconds",
}


def advice_on(name: str, habits: Habits) -> str | None:
    """What to write for it, if it is a known habit.

    >>> advice_on("Log_2", FUNCTIONS)
    'write log(x, 2)'
    """
    plain = name.lower().replace("_", "")
    return next((advice for names, advice in habits.items() if plain in names.split()), None)
