"""Which lemmas with indices are LPs as they stand. The others are unrolled."""

from frlp_models.indexed.sides import has_wrong_side
from frlp_models.statement.lemma import Lemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree


def is_indexed_lp(lemma: Lemma) -> bool:
    """One with a minimum or a maximum on the wrong side is none."""
    if not lemma.is_indexed or lemma.functions or any(c.real_points for c in lemma.constraints):
        return False
    if trees.contains(nodes.Sum(tuple(lemma.expressions)), nodes.Binder):
        return False
    objective = lemma.objective
    aims = trees.children(objective) if isinstance(objective, nodes.Quotient) else (objective,)
    sides = [side for c in lemma.constraints for side in (c.left, c.right)]
    return all(map(is_linear, [*aims, *sides])) and not has_wrong_side(lemma)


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
