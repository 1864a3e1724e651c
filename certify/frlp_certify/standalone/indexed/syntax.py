"""Expressions with indices

An expression is kept as the tree that the file has (format-indices.md, The statement).
"""

from collections.abc import Mapping, Set
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from ..basics.files import typed
from ..basics.numbers import read_number
from ..basics.outcomes import Malformed, PastLimit, need
from ..output.names import name_text, quoted
from .reals import Rational, simplest

MOST_TREE_DEPTH = 100
UNKNOWN_NODES = ("scalar", "entry", "call", "derivative")
BINDING_NODES = ("total", "integral", "inf", "sup")  # The operands are two limits and a body.


@dataclass(frozen=True, eq=False)
class Tree:
    word: str  # the operator, or "number"
    operands: tuple["Tree", ...]
    name: str  # of a parameter, a point or an unknown, or of the variable that the node binds
    number: Rational  # the value of a number or a parameter, or the axis of a derivative
    points: tuple[str, ...]  # the free ones, indices among them
    has_unknown: bool


def tree_of(word: str, *operands: Tree, name: str = "", number: Rational = 0) -> Tree:
    free = [set(operand.points) for operand in operands]
    if word in BINDING_NODES:
        free[-1].discard(name)
    points = {name} if word == "point" else set().union(*free)
    has_unknown = word in UNKNOWN_NODES or any(operand.has_unknown for operand in operands)
    return Tree(word, operands, name, number, tuple(sorted(points)), has_unknown)


class Signature(NamedTuple):
    kind: str  # "scalar", "sequence" or "function"
    arity: int


class Vocabulary(NamedTuple):
    """What an expression may refer to."""

    parameters: Mapping[str, Fraction]
    unknowns: Mapping[str, Signature]

    def check_use(self, name: str, kind: str, count: int) -> None:
        """The name is declared as an unknown of this kind, with this many arguments."""
        signature, title = self.unknowns.get(name), name_text(name)
        if signature is None or signature.kind != kind:
            raise Malformed(f"the {kind} {title} is not declared")
        need(signature.arity == count, f"{title} takes {signature.arity} argument(s), not {count}")


def read_tree(value: object, vocabulary: Vocabulary, depth: int = 1) -> Tree:
    def node(word: str, operands: list[object], name: str = "", number: Rational = 0) -> Tree:
        trees = [read_tree(operand, vocabulary, depth + 1) for operand in operands]
        return tree_of(word, *trees, name=name, number=number)

    if not isinstance(value, list):
        number = read_number(value, "an expression that is not a list")
        return tree_of("number", number=simplest(number))
    if depth > MOST_TREE_DEPTH:
        raise PastLimit("an expression is nested over 100 deep")
    match value:
        case ["parameter", str(name)]:
            need(name in vocabulary.parameters, f"the parameter {name_text(name)} is not declared")
            return node("parameter", [], name, simplest(vocabulary.parameters[name]))
        case ["point", str(name)]:
            return node("point", [], name)
        case ["scalar", str(name)]:
            vocabulary.check_use(name, "scalar", 0)
            return node("scalar", [], name)
        case ["entry", str(name), *arguments]:
            vocabulary.check_use(name, "sequence", len(arguments))
            return node("entry", arguments, name)
        case ["call", str(name), *arguments]:
            vocabulary.check_use(name, "function", len(arguments))
            return node("call", arguments, name)
        case ["derivative", str(name), axis, *arguments]:
            vocabulary.check_use(name, "function", len(arguments))
            axis = typed(axis, int, "the axis of a derivative")
            need(0 <= axis < len(arguments), f"{name_text(name)} has no axis {axis}")
            return node("derivative", arguments, name, axis)
        case [str(word), str(name), lo, hi, body] if word in BINDING_NODES:
            return node(word, [lo, hi, body], name)
        case [str(word), *operands] if takes_operands(word, len(operands)):
            return node(word, operands)
        case [str(word), *_]:
            raise Malformed(f"there is no operator {quoted(word)} with these operands")
    raise Malformed("an expression that is a list must start with its operator")


def takes_operands(word: str, count: int) -> bool:
    match word:
        case "pi" | "infinity":
            return count == 0
        case "exp" | "log" | "sqrt" | "sin" | "cos" | "factorial":
            return count == 1
        case "-":
            return count in (1, 2)
        case "*" | "/" | "^" | "binomial":
            return count == 2
        case "+" | "min" | "max":
            return count >= 2
    return False


def subtrees_of(tree: Tree) -> list[Tree]:
    """The tree, and all that are inside it."""
    return [tree, *(inner for operand in tree.operands for inner in subtrees_of(operand))]


def is_endless_sum(tree: Tree) -> bool:
    return tree.word == "total" and tree.operands[1].word == "infinity"


def check_nothing_hidden(tree: Tree, in_use: Set[str]) -> None:
    """No variable of a sum or an integral has one of these names, or that of one around it."""
    if tree.word in BINDING_NODES:
        need(tree.name not in in_use, f"the variable {name_text(tree.name)} is already in use")
        in_use = in_use | {tree.name}
    for operand in tree.operands:
        check_nothing_hidden(operand, in_use)
