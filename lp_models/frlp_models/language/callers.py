"""What the user's own source says about a value: whether it is thrown away, or was typed.

Each frame knows the span of source that it is executing, and `linecache` has that source, for a
file and for a notebook's cell alike. So it makes no difference who runs the code.
"""

import ast
import dis
import functools
import inspect
import linecache
import sys
import weakref
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from itertools import pairwise
from types import CodeType, FrameType
from typing import NamedTuple, ParamSpec, TypeVar

from frlp_models.base.errors import InputError
from frlp_models.io.statements import (
    called_name,
    check_no_caret_is_a_power,
    check_no_line_is_cut_off,
    thrown_away,
)

P = ParamSpec("P")
T = TypeVar("T")
Span = tuple[int | None, int | None, int | None, int | None]

_OPERATORS = {"BINARY_OP", "COMPARE_OP", "UNARY_NEGATIVE"}
_ANY_OPERATOR = ""
_LIBRARIES = "numpy.", "scipy.", "pandas."


class _Source(NamedTuple):
    dropped: dict[Span, str]  # the function that is called there, or _ANY_OPERATOR
    returned: set[Span]  # comparisons
    decimals: dict[float, set[Decimal]]


class _Code(NamedTuple):
    """The same, by the offsets of one function's instructions."""

    dropped: dict[int, str]
    returned: set[int]
    decimals: dict[float, set[Decimal]]


_CODES: dict[int, _Code] = {}  # by id, since the code of a long file is slow to hash


def must_be_used(function: Callable[P, T]) -> Callable[P, T]:
    """For an operator or a function that does nothing but give its value."""

    @functools.wraps(function)
    def checked(*arguments: P.args, **keywords: P.kwargs) -> T:
        value = function(*arguments, **keywords)
        check_is_used(value, function.__name__, sys._getframe(1))
        return value

    return checked


def check_is_used(value: object, function: str, caller: FrameType) -> None:
    """`function` gave the value. Another call, such as `extend(map(exp, ...))`, may keep it."""
    code = _code_of(caller)
    if code.dropped.get(caller.f_lasti) in (_ANY_OPERATOR, function) and not _displays(caller):
        raise InputError(
            f"`{value}` is thrown away by the statement in line {caller.f_lineno}: "
            "only what is given to model.require, maximize or minimize counts"
        )
    if caller.f_lasti in code.returned and caller.f_back:
        check_is_used(value, caller.f_code.co_name, caller.f_back)


def user_frame() -> FrameType:
    """The nearest caller that is not frlp."""
    frame = sys._getframe()
    while _is_ours(frame) and frame.f_back:
        frame = frame.f_back
    return frame


def typed_decimal(value: float) -> Decimal | None:
    """The decimal that the caller's source spells out for this float, if there is just one."""
    spellings = _code_of(user_frame()).decimals.get(abs(value), set())
    return next(iter(spellings)).copy_sign(Decimal(value)) if len(spellings) == 1 else None


def syntax_around_user() -> list[ast.AST]:
    """What the user's code is executing, and all that encloses it, from the inside out.

    It is empty if there is no source. This is slow, and meant for the wording of a refusal.
    """
    frame = sys._getframe()
    while frame.f_back and (_is_ours(frame) or _module_of(frame).startswith(_LIBRARIES)):
        frame = frame.f_back
    at = inspect.getframeinfo(frame, context=0).positions
    try:
        tree = ast.parse("".join(linecache.getlines(frame.f_code.co_filename)))
    except (SyntaxError, ValueError):
        return []
    if at is None or None in at:
        return []
    around: list[ast.AST] = [
        node
        for node in ast.walk(tree)  # a node comes before its parts
        if isinstance(node, ast.expr | ast.stmt)
        and (node.lineno, node.col_offset) <= (at.lineno, at.col_offset)
        and (at.end_lineno, at.end_col_offset) <= (node.end_lineno, node.end_col_offset)
    ]
    return around[::-1]


def _displays(frame: FrameType) -> bool:
    """Whether a notebook or a prompt shows the statement. It prints the value, or returns it."""
    while frame.f_code.co_name in ("<listcomp>", "<setcomp>") and frame.f_back:
        frame = frame.f_back
    instructions = list(dis.get_instructions(frame.f_code))
    prints = any(i.opname == "PRINT_EXPR" or i.argrepr == "INTRINSIC_PRINT" for i in instructions)
    return prints or not any(i.opname == "POP_TOP" for i in instructions)


def _is_ours(frame: FrameType) -> bool:
    return _module_of(frame).startswith(("frlp.", "frlp_models."))


def _module_of(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__"))


def _code_of(frame: FrameType) -> _Code:
    key = id(frame.f_code)
    if key not in _CODES:
        _CODES[key] = _Code({}, set(), {}) if _is_ours(frame) else _read_code(frame.f_code)
        weakref.finalize(frame.f_code, _CODES.pop, key, None)
    return _CODES[key]


def _read_code(code: CodeType) -> _Code:
    linecache.checkcache(code.co_filename)
    source = _read_source("".join(linecache.getlines(code.co_filename)), code.co_filename)
    if source is None:
        return _without_source(code)
    spans = {2 * index: span for index, span in enumerate(code.co_positions())}
    dropped = {at: source.dropped[span] for at, span in spans.items() if span in source.dropped}
    returned = {at for at, span in spans.items() if span in source.returned}
    return _Code(dropped, returned, source.decimals)


def _without_source(code: CodeType) -> _Code:
    """For code that is piped to Python. Its instructions still show an operator that is dropped."""
    pairs = pairwise(dis.get_instructions(code))
    popped = (instruction for instruction, following in pairs if following.opname == "POP_TOP")
    return _Code({i.offset: _ANY_OPERATOR for i in popped if i.opname in _OPERATORS}, set(), {})


@functools.lru_cache(maxsize=32)
def _read_source(text: str, filename: str) -> _Source | None:
    try:
        tree = ast.parse(text)
    except (SyntaxError, ValueError):  # the name is not that of the code's source
        return None
    if not tree.body:
        return None
    check_no_line_is_cut_off(tree, text, filename)
    check_no_caret_is_a_power(tree, text, filename)
    source, lines = _Source({}, set(), {}), text.encode().split(b"\n")  # columns count bytes
    for node in thrown_away(tree):
        if name := called_name(node):
            source.dropped[_span(node)] = name
        elif isinstance(node, ast.Compare | ast.BinOp | ast.UnaryOp):
            source.dropped[_span(node)] = _ANY_OPERATOR
    for part in ast.walk(tree):
        match part:
            case ast.Return(value=ast.Compare() as comparison):
                source.returned.add(_span(comparison))
            case ast.Constant(value=float(value)):
                spelling = lines[part.lineno - 1][part.col_offset : part.end_col_offset].decode()
                with suppress(InvalidOperation):  # Python 3.11 misplaces the parts of an f-string
                    if float(decimal := Decimal(spelling)) == value:
                        source.decimals.setdefault(value, set()).add(decimal)
    return source


def _span(node: ast.expr) -> Span:
    return node.lineno, node.end_lineno, node.col_offset, node.end_col_offset
