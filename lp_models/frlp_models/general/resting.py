"""Whether an argument may keep one value on a set with interior, as minimum(p, 1/2) does.

A polyline's derivative there could be either of two slopes. At an argument that only passes
through a knot, it means the limit from each side.
"""

from collections.abc import Sequence

from frlp_models.general.values import Values
from frlp_models.statement.lemma import STRICT
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Tree

_PIECEWISE = nodes.Call | nodes.Derivative | nodes.Extreme | nodes.Binder


def may_rest_inside(argument: Tree, domain: Domain, seen: Sequence[Values]) -> bool:
    """It may rest at an end, where there is one slope. `seen` are some places where it is used."""
    if isinstance(argument, nodes.Extreme):
        return any(may_rest_inside(option, domain, seen) for option in argument.options)
    gaps = (nodes.Difference(argument, end) for end in domain.finite_ends)
    is_an_end = any(all(values.is_zero(gap) for values in seen) for gap in gaps)
    return not is_an_end and not _keeps_moving(argument, seen)


def _keeps_moving(tree: Tree, seen: Sequence[Values]) -> bool:
    if (operand := _sole_operand(tree, seen[0])) is not None:
        return _keeps_moving(operand, seen)
    if any(isinstance(node, _PIECEWISE) and trees.free_points(node) for node in trees.walk(tree)):
        return False
    ranges = [values.range(tree) for values in seen]  # an analytic formula that moves never rests
    return min(found.hi for found in ranges) < max(found.lo for found in ranges)


def _sole_operand(tree: Tree, values: Values) -> Tree | None:
    """Its one part with a point, if the tree takes each value at just one value of that."""
    moving = [child for child in trees.children(tree) if trees.free_points(child)]
    if len(moving) != 1:
        return None
    match tree:
        case nodes.Sum() | nodes.Difference() | nodes.Negation():
            return moving[0]
        case nodes.Product() | nodes.Quotient():
            (fixed,) = (child for child in trees.children(tree) if child not in moving)
            return None if values.range(fixed).holds_zero else moving[0]
        case nodes.Call(name, arguments):
            function = next(f for f in values.lemma.functions if f.name == name)
            is_strict = function.monotone[arguments.index(moving[0])] in STRICT
            return moving[0] if is_strict else None
    return None
