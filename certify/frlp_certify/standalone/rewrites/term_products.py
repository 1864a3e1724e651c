"""Known factors of a term

They are taken out of a quotient or a product, so that a bare curve is left in it. The value stays
the same (format-rewrites.md, Known factors).
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..basics.numbers import ONE
from ..statement.expressions import (
    Call,
    Derivative,
    Expression,
    Literal,
    Log,
    Negation,
    Product,
    Quotient,
    contains,
    operands_of,
    with_operands,
)


class Regrouped(NamedTuple):
    whole: Expression
    path: tuple[int, ...]  # an operand of each node in turn, down to the curve


def holds_unknown(node: Expression) -> bool:
    return contains(node, Call, Derivative)


def with_node_at(node: Expression, path: Sequence[int], new: Expression) -> Expression:
    if not path:
        return new
    operands = list(operands_of(node))
    operands[path[0]] = with_node_at(operands[path[0]], path[1:], new)
    return with_operands(node, operands)


def regrouped(term: Expression) -> Regrouped:
    if isinstance(term, Quotient) and term.dividend != Literal(ONE):
        return Regrouped(Product(term.dividend, Quotient(Literal(ONE), term.divisor)), (1,))
    if isinstance(term, Product):
        left, right = operands_of(term)
        for to_a, a in cores_of(left):
            for to_b, b in cores_of(right):
                if curve := as_curve(a, b):
                    whole = with_node_at(left, to_a, with_node_at(right, to_b, curve.whole))
                    return Regrouped(whole, (*to_a, *to_b, *curve.path))
    return Regrouped(term, ())


def as_curve(a: Expression, b: Expression) -> Regrouped | None:
    """It equals their product. If v is c u, then u log v is (v log v)/c."""
    if a == b:
        return Regrouped(Product(a, b), ())
    for u, logarithm in (a, b), (b, a):
        if not isinstance(logarithm, Log):
            continue
        (v,) = operands_of(logarithm)
        if v == u:
            return Regrouped(Product(v, logarithm), ())
        for path, core in cores_of(v):
            if core == u:
                c = with_node_at(v, path, Literal(ONE))
                return Regrouped(Quotient(Product(v, logarithm), c), (0,))
    return None


def cores_of(
    node: Expression, path: tuple[int, ...] = ()
) -> Iterator[tuple[tuple[int, ...], Expression]]:
    """Its parts that have an unknown, and of which it is a known multiple, from the outermost."""
    if not holds_unknown(node):
        return
    yield path, node
    match node:
        case Negation(a):
            yield from cores_of(a, (*path, 0))
        case Product(a, b) | Quotient(a, b) if not holds_unknown(b):
            yield from cores_of(a, (*path, 0))
        case Product(a, b) if not holds_unknown(a):
            yield from cores_of(b, (*path, 1))
