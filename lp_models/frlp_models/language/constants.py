"""A constant that a user types or passes, such as 1 - 1/e. Text is parsed, and never run."""

import ast
import re
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from frlp_models.algebra.constants import enclose
from frlp_models.algebra.expansion import Scope
from frlp_models.base.errors import InputError
from frlp_models.base.exact import parse_number, quoted
from frlp_models.language.expression import Expression, tree_of
from frlp_models.language.given import given_number
from frlp_models.syntax import nodes
from frlp_models.syntax.nodes import Tree

_LONGEST = 200  # characters of a formula, which also bounds its depth
_FUNCTIONS: dict[str, Callable[[Tree], Tree]] = {
    "exp": nodes.Exp,
    "log": nodes.Log,
    "ln": nodes.Log,
    "sqrt": nodes.Sqrt,
    "sin": nodes.Sin,
    "cos": nodes.Cos,
}


class Constant(NamedTuple):
    """Its value lies from lo to hi, which are equal if it is rational."""

    tree: Tree
    lo: Fraction
    hi: Fraction


def given_constant(value: object, scope: Scope, role: str) -> Constant:
    """A number, an expression of frlp's, or the text of either."""
    if isinstance(value, Expression):
        tree = tree_of(value)
    elif isinstance(value, str):
        tree = _from_text(value.strip())
    else:
        tree = given_number(value)
    return Constant(tree, *enclose(scope.constant(tree, role)))


def _from_text(text: str) -> Tree:
    try:
        return parse_number(text)
    except InputError:
        if len(text) > _LONGEST:
            raise
    formula = text.replace("^", "**").replace("−", "-")
    if re.search(r"\d\.?[eE][+-]?\d", formula):  # Python would read 2e-1 as 0.2
        raise InputError(f"{quoted(text)} is ambiguous: write 2*e - 1 or 0.2, and never 2e-1")
    try:
        return _from_python(ast.parse(formula, mode="eval").body, formula)
    except (SyntaxError, ValueError):
        raise InputError(
            f"{quoted(text)} is not a number, or a constant such as 1 - 1/e or 2 - sqrt(2)"
        ) from None


def _from_python(node: ast.expr, text: str) -> Tree:
    match node:
        case ast.Constant(value=int() | float()):
            return parse_number(ast.get_source_segment(text, node) or "")  # its digits, not a float
        case ast.Name(id="e"):
            return nodes.Exp(Fraction(1))
        case ast.Name(id="pi" | "π"):
            return nodes.Pi()
        case ast.Call(func=ast.Name(id=name), args=[operand], keywords=[]) if name in _FUNCTIONS:
            return _FUNCTIONS[name](_from_python(operand, text))
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return nodes.Negation(_from_python(operand, text))
        case ast.BinOp(left=ast.Name(id="e"), op=ast.Pow(), right=exponent):
            return nodes.Exp(_from_python(exponent, text))
        case ast.BinOp(left=left, op=operator, right=right):
            a, b = _from_python(left, text), _from_python(right, text)
            operations: dict[type, Tree] = {
                ast.Add: nodes.Sum((a, b)),
                ast.Sub: nodes.Difference(a, b),
                ast.Mult: nodes.Product(a, b),
                ast.Div: nodes.Quotient(a, b),
                ast.Pow: nodes.Power(a, b),
            }
            if type(operator) in operations:
                return operations[type(operator)]
    raise SyntaxError(text)
