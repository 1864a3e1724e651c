"""Numbers, expressions and lists as Coq reads them. The names in a tree must be identifiers."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from frlp_models.base.errors import InputError
from frlp_models.base.exact import exact_text, ratio_text
from frlp_models.syntax import nodes
from frlp_models.syntax.nodes import Tree

# How tightly text binds. Coq's unary minus binds unlike a paper's, so it counts as a sum.
_SUM, _PRODUCT, _POWER, _APPLICATION, _ATOM = range(5)
_PLAIN_DENOMINATOR = 9  # 3 / 4 reads better than 0.75, and 0.569 better than 569 / 1000
_LONGEST_LIST = 200  # Coq's stack overflows on a long list
_LONG_INTEGER = 10**100
WIDTH = 100


def expression(tree: Tree) -> str:
    """The tree as a term of type R, in the shape in which it was written."""
    return _bound(tree, _SUM)


def argument(tree: Tree) -> str:
    """The same, in brackets unless it is one word."""
    return _bound(tree, _ATOM)


def function_of(variable: str, body: Tree) -> str:
    match body:
        case nodes.Call(name, (nodes.Point(point),)) if point == variable and name.isidentifier():
            return name
    return f"(fun {variable} : R => {expression(body)})"


def _bound(tree: Tree, least: int) -> str:
    text, binding = _written(tree)
    return text if binding >= least else f"({text})"


def _written(tree: Tree) -> tuple[str, int]:
    match tree:
        case Fraction():
            return _number(tree)
        case nodes.Parameter(name) | nodes.Point(name) | nodes.Scalar(name):
            return name, _ATOM
        case nodes.Sum((first, *later)):
            return expression(first) + "".join(map(_added, later)), _SUM
        case nodes.Negation(Fraction() as number):
            # Coq reads - 0.5 as one numeral, which is not the same term as - x with 0.5 for x.
            return f"- ({expression(number)})", _SUM
        case nodes.Negation(operand):
            return f"- {_bound(operand, _APPLICATION)}", _SUM
        case nodes.Difference(left, right):
            return f"{expression(left)} - {_bound(right, _PRODUCT)}", _SUM
        case nodes.Product(left, right):
            return f"{_bound(left, _PRODUCT)} * {_bound(right, _POWER)}", _PRODUCT
        case nodes.Quotient(dividend, divisor):
            return f"{_bound(dividend, _PRODUCT)} / {_bound(divisor, _POWER)}", _PRODUCT
        case nodes.Power(base, Fraction() as exponent):
            return f"{argument(base)} ^ {exponent}", _POWER
        case nodes.Call(name, (at,)):
            return f"{name} {argument(at)}", _APPLICATION
        case nodes.Integral(variable, lo, hi, body):
            return f"RInt {function_of(variable, body)} {argument(lo)} {argument(hi)}", _APPLICATION
        case nodes.Minimum((first, second)):
            return f"Rmin {argument(first)} {argument(second)}", _APPLICATION
        case nodes.Maximum((first, second)):
            return f"Rmax {argument(first)} {argument(second)}", _APPLICATION
    raise InputError(f"the Coq export cannot write this {type(tree).__name__.lower()}")


def _added(term: Tree) -> str:
    if isinstance(term, nodes.Negation):
        return f" - {_bound(term.operand, _PRODUCT)}"
    return f" + {_bound(term, _PRODUCT)}"


def _number(value: Fraction) -> tuple[str, int]:
    text = ratio_text(value) if value.denominator <= _PLAIN_DENOMINATOR else exact_text(value)
    binding = _SUM if value < 0 else _PRODUCT if "/" in text else _ATOM
    return text.replace("/", " / "), binding


def rational(value: Fraction) -> str:
    """A term of type Q. Coq takes seconds over a long decimal, and no time over hexadecimal."""
    parts = value.as_integer_ratio()
    numerator, denominator = (hex(n) if abs(n) >= _LONG_INTEGER else str(n) for n in parts)
    return f"({numerator} # {denominator})"


def big_rational(value: Fraction) -> str:
    """A term of type bigQ, which Coq reads many times faster."""
    numerator, _, denominator = ratio_text(value).partition("/")
    return f"(over {f'({numerator})' if value < 0 else numerator} {denominator or 1})"


def listed(items: Iterable[str]) -> str:
    return "[" + "; ".join(items) + "]"


def list_definition(name: str, kind: str, items: Sequence[str]) -> str:
    """Defines a list of any length, with one item to a line."""

    def definition(label: str, some: Sequence[str]) -> str:
        return f"Definition {label} : list {kind} := [\n  " + ";\n  ".join(some) + "].\n"

    if len(items) <= _LONGEST_LIST:
        return definition(name, items)
    starts = range(0, len(items), _LONGEST_LIST)
    parts = {f"{name}_from_{k + 1}": items[k : k + _LONGEST_LIST] for k in starts}
    whole = f"Definition {name} : list {kind} := concat {listed(parts)}.\n"
    return "".join(definition(*part) for part in parts.items()) + whole
