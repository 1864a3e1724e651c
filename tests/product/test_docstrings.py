"""Each public function, class and method documents its parameters, and has an example that runs."""

import doctest
import inspect
import re

import pytest

import frlp
from frlp_certify.core.result import Check

PUBLIC = {name: getattr(frlp, name) for name in frlp.__all__}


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


THINGS = dict(documented_things())


def parameters_of(thing):
    """Nobody passes arguments to an error, or to an `Expression`, which operators make."""
    if thing is frlp.Expression or (inspect.isclass(thing) and issubclass(thing, Exception)):
        return []
    names = inspect.signature(thing).parameters
    return [name for name in names if name != "self" and not name.startswith("_")]


def faults(thing):
    text = inspect.cleandoc(thing.__doc__ or "")
    if not text:
        yield "no docstring"
    if isinstance(thing, property):
        return
    if not doctest.DocTestParser().get_examples(text):
        yield "no example"
    section = re.search(r"^Args:\n((?: .*\n?)+)", text, re.MULTILINE)
    described = re.findall(r"^    \**(\w+): \S", section[1], re.MULTILINE) if section else []
    parameters = parameters_of(thing)
    yield from (f"{name} is not described" for name in parameters if name not in described)
    yield from (f"{name} is no parameter" for name in described if name not in parameters)


def failed_examples(thing):
    text, report = inspect.cleandoc(thing.__doc__ or ""), []
    test = doctest.DocTestParser().get_doctest(text, {"frlp": frlp, **PUBLIC}, "example", None, 0)
    doctest.DocTestRunner(verbose=False).run(test, out=report.append)
    return "".join(report)


@pytest.mark.parametrize("name", THINGS)
def test_a_public_name_is_documented_and_its_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert list(faults(THINGS[name])) == []
    assert failed_examples(THINGS[name]) == ""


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
