"""Which lemmas with indices are LPs as they stand. The others are unrolled."""

from frlp_models.statement.lemma import Lemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree


def looks_like_an_lp(lemma: Lemma) -> bool:
    """It goes by the trees alone, so a minimum or a maximum may yet be on the wrong side."""
    if not lemma.is_indexed or lemma.functions or any(c.real_points for c in lemma.constraints):
        return False
    if trees.contains(nodes.Sum(tuple(lemma.expressions)), nodes.Binder):
        return False
    objective = lemma.objective
    aims = trees.children(objective) if isinstance(objective, nodes.Quotient) else (objective,)
    sides = [side for c in lemma.constraints for side in (c.left, c.right)]
    return all(map(is_linear, [*aims, *sides]))


def is_linear(tree: Tree) -> bool:
    match tree:
        case nodes.Scalar() | nodes.Entry():
            return True
        case nodes.Sum() | nodes.Difference() | nodes.Negation():
            return all(map(is_linear, trees.children(tree)))
        case nodes.Minimum(options) | nodes.Maximum(options):
            return all(map(is_linear, options))
        case nodes.Total():
            return is_linear(tree.body)
        case nodes.Product(a, b):
            return (
                is_linear(a) and not trees.has_unknown(b) if trees.has_unknown(a) else is_linear(b)
            )
        case nodes.Quotient(dividend, divisor):
            return is_linear(dividend) and not trees.has_unknown(divisor)
    return not trees.has_unknown(tree)
