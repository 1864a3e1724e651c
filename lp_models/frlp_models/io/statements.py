"""The parts of Python source that Python drops, or reads in silence as their author did not."""

import ast
import re
from collections.abc import Iterator
from itertools import pairwise

from frlp_models.base.errors import InputError

_CONTINUABLE = ast.Assign | ast.AugAssign | ast.AnnAssign | ast.Return
_NUMBER = r"(-\d+|\b[2-9]|\b\d\d+)\b"  # not 1, since k^1 may well flip a bit
_POWER = re.compile(rf"{_NUMBER}\^|\(-\d+\)\^|\^\(?{_NUMBER}(?! ?<<)")


class ErrorAtLine(InputError):
    """Its message already begins with a file and a line."""


def thrown_away(tree: ast.Module) -> Iterator[ast.expr]:
    """Each expression that stands as a statement, or as an item of one."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr):
            yield from items(node.value)


def items(node: ast.expr) -> Iterator[ast.expr]:
    """The expression itself or, if it only collects or chooses others, those."""
    match node:
        case ast.Tuple(elts=parts) | ast.List(elts=parts) | ast.Set(elts=parts):
            pass
        case ast.ListComp(elt=part) | ast.SetComp(elt=part) | ast.BoolOp(values=[*_, part]):
            parts = [part]
        case ast.IfExp(body=body, orelse=otherwise):
            parts = [body, otherwise]
        case _:
            yield node
            return
    for part in parts:
        yield from items(part)


def called_name(node: ast.expr) -> str | None:
    """`f`, for `f(x)` and for `module.f(x)`."""
    match node:
        case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name)):
            return name
    return None


def check_no_line_is_cut_off(tree: ast.Module, source: str, file: str) -> None:
    """Refuse a line such as `- g(p)` or `+ 1`, which was meant to continue the one above."""
    lines = source.split("\n")
    for block in _blocks(tree):
        for above, statement in pairwise(block):
            if not (isinstance(above, _CONTINUABLE) and isinstance(statement, ast.Expr)):
                continue
            line = lines[statement.lineno - 1].lstrip()
            may_be_displayed = statement is tree.body[-1] and not line.startswith("- ")
            if line.startswith("+") or (line.startswith("-") and not may_be_displayed):
                raise ErrorAtLine(
                    f"{file}, line {statement.lineno}: Python does not join this line to the one "
                    "above, and throws it away: put the whole sum in parentheses"
                )


def check_no_caret_is_a_power(tree: ast.Module, source: str, file: str) -> None:
    """Refuse 10^-3, k^2 or (-1)^k. For plain integers, Python gives a number and no error."""
    for node in (node for node in ast.walk(tree) if isinstance(node, ast.BinOp)):
        is_caret = isinstance(node.op, ast.BitXor)
        if is_caret and _POWER.search(ast.get_source_segment(source, node) or ""):
            raise ErrorAtLine(
                f"{file}, line {node.lineno}: in Python, ^ is exclusive or: "
                "write a power with **, or put spaces round ^ if you mean that"
            )


def _blocks(tree: ast.Module) -> Iterator[list[ast.stmt]]:
    for node in ast.walk(tree):
        for field in "body", "orelse", "finalbody":
            if isinstance(block := getattr(node, field, None), list):
                yield block
