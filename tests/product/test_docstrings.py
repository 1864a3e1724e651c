"""Each public name, method and attribute documents its parameters, and has an example that runs."""

import ast
import doctest
import inspect
import re
from itertools import pairwise
from types import SimpleNamespace

import pytest

import frlp
from frlp_certify.core.result import Check
from frlp_models.language import expression
from support.paths import SAMPLES

PUBLIC = {name: getattr(frlp, name) for name in frlp.__all__}


def text_below(name):
    """A constant's docstring follows its assignment, where the API reference looks for it."""
    for statement, below in pairwise(ast.parse(inspect.getsource(expression)).body):
        match statement, below:
            case ast.Assign(targets=[ast.Name(id=found)]), ast.Expr(value=text) if found == name:
                return text.value
    return None


def documented_things():
    """A `Check` has no name in frlp, but every `Result` hands some out."""
    for name, value in {**PUBLIC, "Check": Check}.items():
        if inspect.isclass(value) or inspect.isfunction(value):
            yield name, value
            members = vars(value).items() if inspect.isclass(value) else ()
            for member, attribute in members:
                is_code = inspect.isroutine(attribute) or isinstance(attribute, property)
                if is_code and not member.startswith("_"):
                    yield f"{name}.{member}", getattr(value, member)
        else:
            yield name, SimpleNamespace(__doc__=text_below(name))


THINGS = dict(documented_things())


def parameters_of(thing):
    """Nobody passes arguments to an error, or to an `Expression`, which operators make."""
    if not callable(thing):
        return []
    if thing is frlp.Expression or (inspect.isclass(thing) and issubclass(thing, Exception)):
        return []
    names = inspect.signature(thing).parameters
    return [name for name in names if name != "self" and not name.startswith("_")]


def faults(thing):
    text = inspect.cleandoc(thing.__doc__ or "")
    if not text:
        yield "no docstring"
    if not doctest.DocTestParser().get_examples(text):
        yield "no example"
    section = re.search(r"^Args:\n((?: .*\n?)+)", text, re.MULTILINE)
    described = re.findall(r"^    \**(\w+): \S", section[1], re.MULTILINE) if section else []
    parameters = parameters_of(thing)
    yield from (f"{name} is not described" for name in parameters if name not in described)
    yield from (f"{name} is no parameter" for name in described if name not in parameters)


def failed_examples(thing):
    text, report = inspect.cleandoc(thing.__doc__ or ""), []
    if earlier := re.search(r"goes on from the example of `(\w+)`", text):
        text = f"{inspect.getdoc(PUBLIC[earlier[1]])}\n\n{text}"
    test = doctest.DocTestParser().get_doctest(text, {"frlp": frlp, **PUBLIC}, "example", None, 0)
    doctest.DocTestRunner(verbose=False).run(test, out=report.append)
    return "".join(report)


@pytest.mark.parametrize("name", THINGS)
def test_a_public_name_is_documented_and_its_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert list(faults(THINGS[name])) == []
    assert failed_examples(THINGS[name]) == ""


def test_each_public_attribute_is_a_described_parameter_or_has_a_docstring():
    model, result = frlp.Model("m"), frlp.verify(SAMPLES / "lemma-water-filling.json")
    solution, run = (
        frlp.solve("water-filling", 1),
        frlp.simulate("water-filling", SAMPLES / "instance.json", functions=result),
    )
    for value in model, frlp.e, result, result.checks[0], solution, run, frlp.Interrupted(result):
        kind = type(value)
        own = {name for name in dir(value) if not name.startswith("_")} - {*dir(Exception)}
        undescribed = own - {*parameters_of(kind)}
        assert [name for name in undescribed if f"{kind.__name__}.{name}" not in THINGS] == []


def test_a_missing_parameter_a_stale_one_and_a_missing_example_are_seen():
    def function(model, n):
        """Does something.

        Args:
            model: What to work on.
            cells: How many.
        """

    assert list(faults(function)) == ["no example", "n is not described", "cells is no parameter"]


def test_a_wrong_example_is_seen():
    def function():
        """>>> 1 + 1
        3
        """

    assert "Failed example" in failed_examples(function)
