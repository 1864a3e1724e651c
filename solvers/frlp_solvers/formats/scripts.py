"""The one LP that a Python script or a notebook makes, whatever it is called."""

import ast
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from frlp_models.base.errors import InputError
from frlp_models.io.files import PathLike
from frlp_models.io.scripts import MissingVariable, Script, run_main_part, run_script
from frlp_solvers.formats.libraries import library_of
from frlp_solvers.formats.notebooks import notebook_source
from frlp_solvers.formats.watching import Made, watching_for_models

_MOST_LISTED = 6
_RELATIONS = ast.LtE | ast.GtE | ast.Eq
_CONDITIONS = ast.If | ast.IfExp | ast.While | ast.Assert
_PULP_4_ADVICE = (
    "PuLP 4 makes variables through their problem, so change LpVariable(...) to "
    "problem.add_variable(...), and LpVariable.dicts(...) to problem.add_variable_dicts(...)"
)


@dataclass(frozen=True)
class WatchedScript(Script):
    made: list[Made]  # still grows if the script's main part calls a `linprog` that it imported


def run_lp_script(path: PathLike) -> Script:
    if isinstance(path, Script):
        return path
    source = notebook_source(path) if os.fspath(path).lower().endswith(".ipynb") else None
    with _advising(), watching_for_models() as made:
        script = run_script(path, source)
    return WatchedScript(script.path, script.source, script.variables, made)


def problem_of(script: Script) -> tuple[object, tuple[str, ...]]:
    """The variable `problem`, or else the script's one LP, with a note on which was taken."""
    if library_of(script.variables.get("problem")):
        return script.variables["problem"], ()
    with _advising(), watching_for_models() as made_later:
        run_main_part(script)
    if library_of(script.variables.get("problem")):
        return script.variables["problem"], ()
    made = [*(script.made if isinstance(script, WatchedScript) else ()), *made_later]
    # By identity, since one model may have several names. Its first name is the one shown.
    models = {id(model): (model, f"the one made at {place}") for model, place in made}
    for name, value in reversed(list(script.variables.items())):
        if library_of(value):
            models[id(value)] = value, f"`{name}`"
    if len(models) > 1:
        places = list(dict.fromkeys(words for _, words in models.values()))
        listed = ", ".join(places[:_MOST_LISTED])
        raise InputError(
            f"{script} makes {len(models)} LPs ({listed}). Which is meant? "
            "Assign it to `problem` at the top level"
        )
    if models:
        [(model, words)] = models.values()
        return model, (f"The script's LP is {words}, as it stands when the script ends.",)
    if "problem" in script.variables:
        return script.variables["problem"], ()  # the arguments of linprog, or else to be refused
    raise MissingVariable(f"{script} does not define `problem`, and makes no LP")


@contextmanager
def _advising() -> Iterator[None]:
    """Say how to mend a script that was written for an older PuLP."""
    try:
        yield
    except InputError as error:
        message = str(error)
        if "LpVariable.__init__()" in message or "type object 'LpVariable'" in message:
            raise InputError(f"{message}. {_PULP_4_ADVICE}") from None
        raise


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
