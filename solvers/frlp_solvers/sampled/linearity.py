"""How a tree depends on some of the unknowns, read off exactly from how it is written."""

from collections.abc import Container, Iterator
from dataclasses import replace
from fractions import Fraction

from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.trees import depends_on

_ONE = Fraction(1)


def is_affine(tree: Tree, unknowns: Container[str]) -> bool:
    return all(_is_affine_term(term, unknowns) for _, term in terms_of(tree, unknowns))


def factor_of(scalar: str, tree: Tree) -> Tree:
    """All that multiplies the scalar, in a tree that is affine in it."""
    products: list[Tree] = [Fraction(0)]
    for factor, term in terms_of(tree, {scalar}):
        if term == nodes.Scalar(scalar):
            products.append(factor)
        elif isinstance(term, nodes.Integral) and depends_on(term, {scalar}):
            inside = replace(term, body=factor_of(scalar, term.body))
            products.append(nodes.Product(factor, inside))
    return nodes.Sum(tuple(products))


def terms_of(
    tree: Tree, unknowns: Container[str], factor: Tree = _ONE
) -> Iterator[tuple[Tree, Tree]]:
    """It is the sum of these terms, each with its factor, which has none of the unknowns."""
    match tree:
        case nodes.Sum():
            for term in tree.terms:
                yield from terms_of(term, unknowns, factor)
        case nodes.Negation():
            yield from terms_of(tree.operand, unknowns, nodes.Negation(factor))
        case nodes.Difference():
            yield from terms_of(tree.left, unknowns, factor)
            yield from terms_of(tree.right, unknowns, nodes.Negation(factor))
        case nodes.Product(known, other) if not depends_on(known, unknowns):
            yield from terms_of(other, unknowns, nodes.Product(factor, known))
        case nodes.Product(other, known) if not depends_on(known, unknowns):
            yield from terms_of(other, unknowns, nodes.Product(factor, known))
        case nodes.Quotient(other, known) if not depends_on(known, unknowns):
            yield from terms_of(other, unknowns, nodes.Quotient(factor, known))
        case _:
            yield factor, tree


def _is_affine_term(term: Tree, unknowns: Container[str]) -> bool:
    if isinstance(term, nodes.Integral):
        has_moving_limits = depends_on(nodes.Sum((term.lo, term.hi)), unknowns)
        return not has_moving_limits and is_affine(term.body, unknowns)
    return not any(depends_on(child, unknowns) for child in trees.children(term))
