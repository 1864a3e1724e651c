"""From a lemma with indices to the plain lemma that it stands for."""

from frlp_models.indexed.values import Place
from frlp_models.statement.lemma import Lemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree


def unrolled_constant(tree: Tree, lemma: Lemma) -> Tree:
    """A bound, or an end of a domain."""
    if not trees.contains(tree, nodes.Indexed):
        return tree
    lemma.declarations.check(tree)
    return Place(lemma.parameters, {}).value(tree)
