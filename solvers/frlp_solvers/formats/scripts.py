"""The LP that a Python script builds."""

import ast
import sys

from frlp_models.base.errors import InputError
from frlp_models.io.files import PathLike
from frlp_models.io.scripts import MissingVariable, Script, run_script

_RELATIONS = ast.LtE | ast.GtE | ast.Eq
_CONDITIONS = ast.If | ast.IfExp | ast.While | ast.Assert
_PULP_4_ADVICE = (
    "PuLP 4 makes variables through their problem, so change LpVariable(...) to "
    "problem.add_variable(...), and LpVariable.dicts(...) to problem.add_variable_dicts(...)"
)


def run_lp_script(path: PathLike) -> Script:
    try:
        return run_script(path)
    except InputError as error:
        message = str(error)
        if "LpVariable.__init__()" in message or "type object 'LpVariable'" in message:
            raise InputError(f"{message}. {_PULP_4_ADVICE}") from None
        raise


def problem_of(script: Script) -> object:
    """The variable `problem`, or else the script's one LP."""
    if "problem" in script.variables or "pulp" not in sys.modules:
        return script.variable("problem")
    kind = sys.modules["pulp"].LpProblem
    names = {id(v): name for name, v in script.variables.items() if isinstance(v, kind)}
    if not names:
        raise MissingVariable(f"{script} does not define `problem` at its top level")
    if len(names) > 1:
        choices = ", ".join(names.values())
        raise InputError(f"{script} makes several LPs ({choices}): call one of them `problem`")
    return script.variables[names.popitem()[1]]


def chained_comparison_notes(script: Script) -> tuple[str, ...]:
    """Python reads `2 <= x <= 5` as `2 <= x and x <= 5`, which loses the first constraint."""
    nodes = list(ast.walk(ast.parse(script.source)))
    tests = [node.test for node in nodes if isinstance(node, _CONDITIONS)]
    tests += [test for node in nodes if isinstance(node, ast.comprehension) for test in node.ifs]
    in_a_test = {part for test in tests for part in ast.walk(test)}
    lines = sorted(
        {
            node.lineno
            for node in nodes
            if isinstance(node, ast.Compare)
            and len(node.ops) > 1
            and all(isinstance(relation, _RELATIONS) for relation in node.ops)
            and node not in in_a_test
        }
    )
    return tuple(
        f"Warning: line {line} has a chained comparison. If it is a constraint, Python has kept "
        "only one part of it: write each part as a constraint of its own."
        for line in lines
    )
