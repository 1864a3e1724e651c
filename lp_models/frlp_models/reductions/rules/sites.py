"""Finding a rewrite's term in its constraint, and putting something else there."""

from collections.abc import Iterator
from dataclasses import replace

from frlp_models.base.errors import InputError
from frlp_models.reductions.places import Path
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.rewrites import OPERATORS, Address
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree


def path_of(address: Address, constraint: Constraint) -> Path:
    for number, path in enumerate(_paths(address.operator, _both_sides(constraint), ())):
        if number == address.number:
            return path
    raise InputError(f"there is no {address.operator} with the number {address.number} to rewrite")


def address_of(path: Path, constraint: Constraint) -> Address:
    operator = OPERATORS[type(nodes_along(path, constraint)[-1])]
    return Address(operator, list(_paths(operator, _both_sides(constraint), ())).index(path))


def nodes_along(path: Path, constraint: Constraint) -> list[Tree]:
    """From the whole side down to the term."""
    found = [_both_sides(constraint)]
    for index in path:
        found.append(trees.children(found[-1])[index])
    return found[1:]


def with_node_at(path: Path, constraint: Constraint, node: Tree) -> Constraint:
    left, right = trees.children(replaced(_both_sides(constraint), path, node))
    return replace(constraint, left=left, right=right)


def _both_sides(constraint: Constraint) -> Tree:
    return nodes.Sum((constraint.left, constraint.right))


def _paths(operator: str, tree: Tree, path: Path) -> Iterator[Path]:
    if OPERATORS.get(type(tree)) == operator:
        yield path
    for index, child in enumerate(trees.children(tree)):
        yield from _paths(operator, child, (*path, index))


def replaced(tree: Tree, path: Path, node: Tree) -> Tree:
    """With the node at the end of the path."""
    if not path:
        return node
    parts = list(trees.children(tree))
    parts[path[0]] = replaced(parts[path[0]], path[1:], node)
    return trees.with_children(tree, tuple(parts))
