"""The same model on another interval, by substituting x = lo + (hi − lo)·p in its trees."""

from dataclasses import replace
from fractions import Fraction

from frlp import Model
from frlp_models.language.expression import tree_of
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import Domain


def moved(model, lo, hi):
    """It has the same optimum. All of the model's functions and points must be on [0, 1]."""
    lo, hi = tree_of(lo), tree_of(hi)
    domain, width = Domain(lo, hi), nodes.Difference(hi, lo)

    def place(tree):
        """Of a share that is linear in the points, with no division by an irrational width."""
        at_zero = trees.with_points(tree, dict.fromkeys(trees.free_points(tree), Fraction(0)))
        if isinstance(tree, nodes.Point):
            return tree
        if tree in (0, 1):
            return hi if tree else lo
        from_lo = {p: nodes.Difference(nodes.Point(p), lo) for p in trees.free_points(tree)}
        rise = nodes.Difference(trees.with_points(tree, from_lo), at_zero)
        return nodes.Sum((lo, nodes.Product(width, at_zero), rise))

    def value(tree):
        match tree:
            case nodes.Point():
                return nodes.Quotient(nodes.Difference(tree, lo), width)
            case nodes.Call():
                return replace(tree, arguments=tuple(map(place, tree.arguments)))
            case nodes.Derivative():
                return nodes.Product(
                    width, replace(tree, arguments=tuple(map(place, tree.arguments)))
                )
            case nodes.Integral() | nodes.Infimum() | nodes.Supremum():
                over = type(tree)(tree.variable, place(tree.lo), place(tree.hi), value(tree.body))
                return nodes.Quotient(over, width) if isinstance(tree, nodes.Integral) else over
            case nodes.Sum() | nodes.Minimum() | nodes.Maximum():
                return type(tree)(tuple(map(value, trees.children(tree))))
        return type(tree)(*map(value, parts)) if (parts := trees.children(tree)) else tree

    def function(spec):
        slopes = tuple(
            tuple(None if end is None else nodes.Quotient(end, width) for end in ends)
            for ends in spec.slope
        )
        return replace(spec, slope=slopes, domain=(domain,) * spec.arity)

    def constraint(old):
        where = tuple((place(a), place(b)) for a, b in old.where)
        new = replace(old, left=value(old.left), right=value(old.right), where=where)
        return new.with_domains(dict.fromkeys(old.points, domain))

    variant, old = Model(model.name), model._contents
    variant._contents = replace(
        old.copy(),
        functions={name: function(spec) for name, spec in old.functions.items()},
        points=dict.fromkeys(old.points, domain),
        constraints={name: constraint(c) for name, c in old.constraints.items()},
        objective=value(old.objective),
    )
    return variant
