"""Arguments stay in their domains

Each argument and each limit must lie in [0, 1] wherever its constraint's `where` holds, and each
variable of an enclosing integral is between its limits (format-affine.md, Staying in the domain).
"""

from collections.abc import Sequence

from ..algebra.arguments import Argument, Condition, is_always_inside, replaced, stays_inside
from ..basics.outcomes import BUDGET, need
from .expressions import Call, Derivative, Expression, Integral, as_argument, operands_of


def check_reach(
    node: Expression, where: Sequence[Condition], integrals: Sequence[Integral] = ()
) -> None:
    """All the arguments and limits in the node stay in [0, 1]. `integrals` are those around it."""
    written: Sequence[Expression] = ()
    if isinstance(node, Call | Derivative):
        written = node.arguments
    elif isinstance(node, Integral):
        written = node.lo, node.hi
        check_reach(node.body, where, [*integrals, node])
    else:
        for operand in operands_of(node):
            check_reach(operand, where, integrals)
    for x in map(as_argument, written):
        # A variable is in [0, 1], as the limits of its integral are.
        is_inside = is_always_inside(x) or all(
            stays_inside(e, where) for e in extremes_of(x, integrals)
        )
        need(is_inside, "an argument or a limit can leave its domain")


def extremes_of(x: Argument, integrals: Sequence[Integral]) -> set[Argument]:
    """x is affine in each variable. So it lies between its values at that variable's limits."""
    extremes = {x}
    for integral in reversed(integrals):
        BUDGET.spend(1000 * len(extremes))
        limits = as_argument(integral.lo), as_argument(integral.hi)
        extremes = {replaced(each, {integral.variable: end}) for each in extremes for end in limits}
    return extremes
