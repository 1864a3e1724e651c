"""Refusing a name such as f"x{j}" with a symbolic j, which is one name for all values of j."""

import inspect
from contextvars import ContextVar
from types import CodeType
from typing import NamedTuple

from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.language.callers import user_frame


class _Spelling(NamedTuple):
    text: str
    code: CodeType  # the user's code that asked for it,
    offset: int  # and the instruction


_LATEST: ContextVar[_Spelling | None] = ContextVar("the latest spelling", default=None)


def note_spelling(text: str) -> None:
    """An expression of points or indices has just been turned into this text."""
    frame = user_frame()
    _LATEST.set(_Spelling(text, frame.f_code, frame.f_lasti))


def check_not_spelled(name: str) -> None:
    """No such text went into the name, within the call that declares it."""
    spelling, frame = _LATEST.get(), user_frame()
    if spelling is None or spelling.code is not frame.f_code or spelling.text not in name:
        return
    call = inspect.getframeinfo(frame, context=0).positions
    line, _, column, _ = list(spelling.code.co_positions())[spelling.offset // 2]
    if call is None or None in (*call, line, column):
        return
    if (call.lineno, call.col_offset) <= (line, column) < (call.end_lineno, call.end_col_offset):
        raise InputError(
            f"{spelling.text} is symbolic, so {quoted(name)} would be one name for all its values: "
            "declare unknowns with an index by model.sequence"
        )
