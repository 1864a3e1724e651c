"""Taking the known factors out of a quotient or a product, so that a bare curve is left in it.

So 3/u becomes 3·(1/u), and (−u)·log u becomes −(u·log u). The value stays the same.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from frlp_models.reductions.places import Path, Place
from frlp_models.reductions.rules.sites import replaced
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree

_ONE = Fraction(1)


class Regrouped(NamedTuple):
    tree: Tree
    path: Path  # from its top to the curve

    def curve_and_place(self, place: Place) -> tuple[Tree, Place]:
        """From the place of the whole tree."""
        node = self.tree
        for index in self.path:
            node, place = trees.children(node)[index], place.below(node, index)
        return node, place


def regrouped(term: Tree) -> Regrouped:
    """Any other term is its own curve."""
    if isinstance(term, nodes.Quotient) and term.dividend != 1:
        return Regrouped(nodes.Product(term.dividend, nodes.Quotient(_ONE, term.divisor)), (1,))
    return regrouped_product(term) or Regrouped(term, ())


def regrouped_product(term: Tree) -> Regrouped | None:
    """None unless it is a known multiple of u·u or of u·log u."""
    if not isinstance(term, nodes.Product):
        return None
    for (to_a, a), (to_b, b) in product(_cores(term.left), _cores(term.right)):
        if curve := _square(a, b) or _entropy(a, b) or _entropy(b, a):
            tree = replaced(term.left, to_a, replaced(term.right, to_b, curve.tree))
            return Regrouped(tree, (*to_a, *to_b, *curve.path))
    return None


def _square(a: Tree, b: Tree) -> Regrouped | None:
    return Regrouped(nodes.Product(a, b), ()) if a == b else None


def _entropy(u: Tree, logarithm: Tree) -> Regrouped | None:
    """If v is c·u, then u·log v is (v·log v)/c."""
    if not isinstance(logarithm, nodes.Log):
        return None
    (v,) = trees.children(logarithm)
    curve = nodes.Product(v, logarithm)
    if v == u:
        return Regrouped(curve, ())
    for path, core in _cores(v):
        if core == u:
            return Regrouped(nodes.Quotient(curve, replaced(v, path, _ONE)), (0,))
    return None


def _cores(tree: Tree, path: Path = ()) -> Iterator[tuple[Path, Tree]]:
    """Its parts that have an unknown, and of which it is a known multiple. It comes first."""
    if not trees.has_unknown(tree):
        return
    yield path, tree
    match tree:
        case nodes.Negation(a):
            yield from _cores(a, (*path, 0))
        case nodes.Product(a, b) | nodes.Quotient(a, b) if not trees.has_unknown(b):
            yield from _cores(a, (*path, 0))
        case nodes.Product(a, b) if not trees.has_unknown(a):
            yield from _cores(b, (*path, 1))
