"""Refusing an argument that leaves its function's domain, however far out it does so.

A relaxation does not look beyond its cutoff, so no later check would see that.
"""

from fractions import Fraction

from frlp_models.algebra import domain
from frlp_models.algebra.arguments import Argument
from frlp_models.approximations.half_lines.parts import Where, endless_points
from frlp_models.approximations.half_lines.regions import Region
from frlp_models.base.errors import InputError
from frlp_models.base.names import symbol_text
from frlp_models.statement.lemma import Constraint
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text


def check_far_reach(constraint: Constraint, region: Region) -> None:
    if not endless_points(constraint) and not trees.contains(constraint.slack, nodes.Infinity):
        return
    where = constraint.where
    for point in constraint.points:
        own = constraint.domain_of(point)
        where += _between(own.lo, nodes.Point(point), own.hi)
    _check_arguments(constraint.slack, where, region)


def _check_arguments(tree: Tree, where: Where, region: Region) -> None:
    if isinstance(tree, nodes.Call | nodes.Derivative):
        for x, own in zip(tree.arguments, region.function(tree.function).domain, strict=True):
            ways_out = ((greater, lesser) for lesser, greater in _between(own.lo, x, own.hi))
            if any(_can_be_strict((*where, way_out), region) for way_out in ways_out):
                raise InputError(
                    f"{expression_text(x)} leaves the domain of {symbol_text(tree.function)}: "
                    "keep it inside with `where`, or widen the domain"
                )
    elif isinstance(tree, nodes.Integral):
        y = nodes.Point(tree.variable)
        _check_arguments(tree.body, where + _between(tree.lo, y, tree.hi), region)
        if not isinstance(tree.hi, nodes.Infinity):
            _check_arguments(tree.body, where + _between(tree.hi, y, tree.lo), region)
    else:
        for child in trees.children(tree):
            _check_arguments(child, where, region)


def _between(lo: Tree, x: Tree, hi: Tree) -> Where:
    return ((lo, x),) if isinstance(hi, nodes.Infinity) else ((lo, x), (x, hi))


def _can_be_strict(where: Where, region: Region) -> bool:
    """Whether some real values of the points surely leave room in each condition.

    Each point is written as (2·w − 1)/scale, with w and the scale in [0, 1]. That reaches all
    reals, and times the scale, each condition is linear on the unit cube.
    """
    *others, way_out = (region.line(nodes.Difference(b, a)).argument for a, b in where)
    if not way_out.points and way_out.offset <= 0:
        return False
    points = {point for gap in (*others, way_out) for point in gap.points}
    scale = trees.fresh_name("scale", points)
    spread = {point: Argument(point, Fraction(-1), Fraction(2)) for point in points}
    conditions = []
    for gap in *others, way_out:
        moving = gap - Argument.constant(gap.offset)
        on_cube = moving.substituted(spread) + Argument(scale).scaled(gap.offset)
        conditions.append(domain.simplified((Argument.constant(0), on_cube)))
    return domain.has_interior(conditions)
