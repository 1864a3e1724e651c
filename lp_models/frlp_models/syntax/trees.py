"""Expressions as they were written: a Fraction, or a tuple that docs/format.md describes."""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import Any

Tree = Any

# Where a node's subexpressions begin; the entries before them are names and axes.
FIRST_CHILD = {"parameter": 2, "point": 2, "scalar": 2, "call": 2, "derivative": 3, "integral": 2}


def kind(tree: Tree) -> str:
    return "number" if isinstance(tree, Fraction) else str(tree[0])


def children(tree: Tree) -> tuple[Tree, ...]:
    return () if isinstance(tree, Fraction) else tuple(tree[FIRST_CHILD.get(tree[0], 1) :])


def walk(tree: Tree) -> Iterator[Tree]:
    pending = [tree]
    while pending:
        yield (node := pending.pop())
        pending.extend(reversed(children(node)))


def contains(tree: Tree, *kinds: str) -> bool:
    return any(kind(node) in kinds for node in walk(tree))


def has_unknown(tree: Tree) -> bool:
    return contains(tree, "scalar", "call", "derivative")


def has_minimum(tree: Tree) -> bool:
    return contains(tree, "min", "max")


def variables(tree: Tree) -> set[str]:
    """The names that its integrals bind."""
    return {node[1] for node in walk(tree) if kind(node) == "integral"}


def free_points(tree: Tree) -> list[str]:
    if kind(tree) == "point":
        return [tree[1]]
    found = [free_points(child) for child in children(tree)]
    if kind(tree) == "integral":
        found[2] = [point for point in found[2] if point != tree[1]]
    return list(dict.fromkeys(point for points in found for point in points))


def rewritten(tree: Tree, rule: Callable[[Tree], Tree]) -> Tree:
    """The rule applied to every node, from the leaves up."""
    if not isinstance(tree, Fraction):
        head = tree[: FIRST_CHILD.get(tree[0], 1)]
        tree = (*head, *(rewritten(child, rule) for child in children(tree)))
    return rule(tree)


def with_points(tree: Tree, changes: Mapping[str, Tree]) -> Tree:
    return rewritten(tree, lambda n: changes.get(n[1], n) if kind(n) == "point" else n)


def fresh_name(wanted: str, taken: set[str]) -> str:
    names = [wanted, *(f"{wanted}{number}" for number in range(1, len(taken) + 1))]
    return next(name for name in names if name not in taken)
