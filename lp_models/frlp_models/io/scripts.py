"""The one loader of Python files: model files, scripts that build an LP, and the built-in lemmas.

A script builds what it would under `python script.py`. It may be slow, random or have side effects,
so a command runs it once. It then hands on the `Script`, which stands wherever its path could.
"""

import ast
import linecache
import os
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from importlib.util import decode_source
from types import CodeType

from frlp_models.base.errors import InputError, OutOfTime
from frlp_models.base.time_limit import budget_in_force
from frlp_models.io.files import PathLike, read_bytes
from frlp_models.io.main_program import as_main_program, one_script_at_a_time
from frlp_models.io.neighbours import FreshLoader, own_modules
from frlp_models.io.notation import advice_for
from frlp_models.io.notebooks import notebook_source
from frlp_models.io.statements import ErrorAtLine, check_no_line_is_cut_off

# Adds checks to a file's tree. The flag tells the script from a module that it imports.
AddChecks = Callable[[ast.Module, bool], ast.Module]


class MissingVariable(InputError):
    """The file ran, and did not define what was asked for."""


@dataclass(frozen=True)
class Script(os.PathLike[str]):
    """A Python file that has been run, with the variables that it left at its top level."""

    path: str
    variables: dict[str, object]

    def variable(self, name: str) -> object:
        if name not in self.variables:
            raise MissingVariable(f"{self.path} does not define `{name}` at its top level")
        return self.variables[name]

    def __fspath__(self) -> str:
        return self.path

    def __str__(self) -> str:
        return self.path


def is_script(path: PathLike) -> bool:
    """No other file is ever run."""
    return os.fspath(path).lower().endswith((".py", ".ipynb"))


def script_source(path: PathLike) -> str:
    if os.fspath(path).lower().endswith(".ipynb"):
        return notebook_source(path)
    try:
        return decode_source(read_bytes(path))
    except (SyntaxError, UnicodeDecodeError):
        raise InputError(f"Python cannot read {path}: save it as UTF-8") from None


def run_script(path: PathLike, add_checks: AddChecks | None = None) -> Script:
    """Run a user's file as the main program. A `Script` is not run again.

    Nor is a script that names its own file: it gives what it has built so far.
    """
    if isinstance(path, Script):
        return path
    path = os.fspath(path)
    if not is_script(path):
        raise InputError(f"{path} is not a model file, whose name ends in .py or .ipynb")
    with one_script_at_a_time():
        running = vars(sys.modules["__main__"])
        if os.path.realpath(path) == os.path.realpath(running.get("__file__") or ""):
            return Script(path, dict(running))
        budget_in_force().check(f"running {path}")
        return Script(path, _variables_after_running(path, add_checks))


def run_source(source: str, filename: str, variables: dict[str, object]) -> dict[str, object]:
    """The variables after the code has run. A built-in lemma needs no more care than this."""
    exec(compile(source, filename, "exec", dont_inherit=True), variables)
    return variables


def _variables_after_running(path: str, add_checks: AddChecks | None) -> dict[str, object]:
    source, filename = script_source(path), os.path.abspath(path)
    folder = os.path.dirname(os.path.realpath(path))
    with (
        _errors_in_one_line(path, filename, source),
        as_main_program(filename) as module,
        own_modules(folder, partial(_compiled_module, add_checks=add_checks)),
    ):
        exec(_compiled(path, source, add_checks, is_main=True), vars(module))
    return vars(module)


def _compiled_module(path: str, add_checks: AddChecks | None) -> CodeType:
    return _compiled(path, script_source(path), add_checks, is_main=False)


def _compiled(path: str, source: str, add_checks: AddChecks | None, is_main: bool) -> CodeType:
    filename = os.path.abspath(path)
    # The model language reads its caller's source from here, as tracebacks do.
    lines = [f"{line}\n" for line in source.split("\n")]
    status = os.stat(filename)
    linecache.cache[filename] = status.st_size, status.st_mtime, lines, filename
    tree = ast.parse(source, filename)
    check_no_line_is_cut_off(tree, source, path)
    if add_checks:
        tree = add_checks(tree, is_main)
    return compile(tree, filename, "exec", dont_inherit=True)


@contextmanager
def _errors_in_one_line(path: str, filename: str, source: str) -> Iterator[None]:
    """A script may end by exiting with success."""
    try:
        yield
    except (OutOfTime, MemoryError, ErrorAtLine):
        raise
    except (Exception, SystemExit) as error:
        if isinstance(error, SystemExit) and error.code in (None, 0):
            return
        file, line = _place(error, filename)
        place = (path if file == filename else file) + (f", line {line}" if line else "")
        # A script for another library must not get advice in frlp's words.
        advice = advice_for(error, linecache.getline(file, line)) if "frlp" in source else None
        raise InputError(": ".join(filter(None, (place, _cause(error), advice)))) from None


def _place(error: BaseException, filename: str) -> tuple[str, int]:
    """The last line of the user's own that the error passed through, or 0 for none."""
    places = [
        (frame.f_code.co_filename, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if frame.f_code.co_filename == filename
        or isinstance(frame.f_globals.get("__loader__"), FreshLoader)
    ]
    if isinstance(error, SyntaxError) and error.lineno and is_script(error.filename or ""):
        places.append((str(error.filename), error.lineno))
    return places[-1] if places else (filename, 0)


def _cause(error: BaseException) -> str:
    text = " ".join(str(error.msg if isinstance(error, SyntaxError) else error).split())
    if isinstance(error, SystemExit):
        return f"the file exits with an error ({text})"
    if isinstance(error, InputError):
        return text
    return f"{type(error).__name__}: {text}" if text else type(error).__name__
