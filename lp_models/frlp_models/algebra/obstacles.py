"""The term to name, when a comparison does not multiply out."""

from collections.abc import Iterator

from frlp_models.algebra.expansion import Scope
from frlp_models.base.errors import InputError
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree


def obstacle_in(left: Tree, right: Tree, scope: Scope) -> Tree:
    """An innermost term that has no `Form`; or else a minimum, which may have none where it is."""
    terms = (term for side in (left, right) for term in _without_form(side, scope))
    minima = (node for side in (left, right) for node in trees.walk(side) if _is_by_cases(node))
    return next(terms, None) or next(minima, None) or left


def _without_form(tree: Tree, scope: Scope) -> Iterator[Tree]:
    """From the leaves up. A minimum, and whatever only adds or scales one, is passed over."""
    try:
        inside = scope.inside(tree) if isinstance(tree, nodes.Binder) else scope
        for child in trees.children(tree):
            yield from _without_form(child, inside)
        scope.form(trees.rewritten(tree, _one_case))
    except InputError:
        yield tree


def _one_case(node: Tree) -> Tree:
    return nodes.Sum(trees.children(node)) if _is_by_cases(node) else node


def _is_by_cases(node: Tree) -> bool:
    return isinstance(node, nodes.Extreme) and not trees.is_known_in_one_point(node)
