"""Saying what to write, where Python would only say that an attribute or a call is wrong."""

import ast
import functools
import inspect
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, ClassVar, ParamSpec, TypeVar

from frlp_models.base.errors import InputError
from frlp_models.base.habits import FUNCTIONS, KEYWORDS, Habits, advice_on

P = ParamSpec("P")
T = TypeVar("T")

_TASKS = "certify", "solve", "verify", "explain", "sweep", "plot", "report", "export"
_PROMPT = ">>> "


class NoSuchAttribute(InputError, AttributeError):
    """`hasattr` still works."""


class WrongCall(InputError, TypeError):
    """The arguments do not fit the function's signature."""


class Advising:
    """Answers an attribute that it lacks with what to write."""

    __slots__ = ()
    _noun: ClassVar[str]  # what a message calls it, as in "a model"
    _habits: ClassVar[Habits] = {}

    if not TYPE_CHECKING:  # or the type checker would let every misspelt attribute pass

        def __getattr__(self, name):
            raise self._lacking(name)

    def _lacking(self, name: str) -> AttributeError:
        if name.startswith("_"):  # Python and its libraries probe for these
            return AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
        advice = advice_on(name, self._habits) or self._other_advice(name)
        return NoSuchAttribute(f"{self._noun} has no .{name}: {advice}")

    def _other_advice(self, name: str) -> str:
        if name in _TASKS:
            return f"give it to the function frlp.{name}"
        return f"it has {_listed(each for each in dir(self) if not each.startswith('_'))}"


class Findings(Advising):
    """A result or a solution, which people take for a dict or for its number."""

    __slots__ = ()
    _numbers: ClassVar[str]  # the attributes that have its value

    if not TYPE_CHECKING:

        def __getitem__(self, _):
            raise WrongCall(
                f'{self._noun} has no items: read .functions["g"], .scalars["ratio"], '
                f'.sequences["a"], or {self._numbers}'
            )

        def __float__(self):
            raise WrongCall(f"{self._noun} is no number: read {self._numbers}")


def lacking_in_frlp(name: str) -> AttributeError:
    advice = advice_on(name, FUNCTIONS) or "help(frlp) lists what it has"
    return NoSuchAttribute(f"frlp has no {name}: {advice}")


def with_usage(function: Callable[P, T]) -> Callable[P, T]:
    """A call that does not fit is told how the function is called, from its docstring."""

    @functools.wraps(function)
    def called(*arguments: P.args, **keywords: P.kwargs) -> T:
        try:
            return function(*arguments, **keywords)
        except TypeError as error:
            if error.__traceback__ and error.__traceback__.tb_next:  # the function did start
                raise
        raise WrongCall(_usage(function, keywords))

    return called


def _usage(function: Callable[..., Any], keywords: Iterable[str]) -> str:
    name = function.__qualname__.removesuffix(".__init__").rpartition(".")[2]
    parameters = dict(inspect.signature(function).parameters)
    parameters.pop("self", None)
    takes = f"takes {_listed(map(_parameter_text, parameters.values())) or 'no arguments'}"
    if stranger := next((keyword for keyword in keywords if keyword not in parameters), None):
        return f"{name} has no {stranger}=: {advice_on(stranger, KEYWORDS) or f'it {takes}'}"
    text = inspect.cleandoc(function.__doc__ or "")
    example = max(_calls_shown(name, text), key=len, default=None)
    if example is None:
        return f"{name} {takes}"
    summary = text.splitlines()[0].split(". ")[0].removesuffix(".")
    return f"{name} {takes}, as in {example} ({summary[0].lower()}{summary[1:]})"


def _parameter_text(parameter: inspect.Parameter) -> str:
    return parameter.name if parameter.default is parameter.empty else f"{parameter.name}="


def _calls_shown(name: str, docstring: str) -> list[str]:
    lines = (line.strip() for line in docstring.splitlines())
    code = (line.removeprefix(_PROMPT) for line in lines if line.startswith(_PROMPT))
    return [
        ast.get_source_segment(line, node) or ""
        for line in code
        if not line.endswith((":", "(", ","))  # it goes on in the next line
        for node in ast.walk(ast.parse(line))
        if isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2] == name
    ]


def _listed(words: Iterable[str]) -> str:
    return " and ".join(", ".join(words).rsplit(", ", 1))
