"""`derivative`, of an unknown function or of a known formula."""

import dataclasses
import sys
from collections.abc import Callable
from dataclasses import dataclass

from frlp_models.base.errors import InputError
from frlp_models.base.misuse import with_usage
from frlp_models.general.guards import guarded
from frlp_models.language.callers import check_is_used
from frlp_models.language.expression import Expression, Value, expression_of, is_function, tree_of
from frlp_models.language.functions import Function
from frlp_models.language.non_terms import NotATerm
from frlp_models.language.variables import new_point, variable_name, with_plain_names
from frlp_models.syntax import nodes, slopes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import TEXT


@with_usage
def derivative(
    function: Callable[..., Value], axis: int | None = None
) -> Callable[..., Expression]:
    """The slope of an unknown function, or the derivative of a known formula.

    A proof's functions are linear on each cell between two knots. A constraint with the slope of
    one holds inside every cell, and so as a one-sided limit at the knots. No differentiable
    function is claimed.

    A formula is differentiated at once, and the statement holds the result, written out. It keeps
    a term such as 0*log(p - 2) wherever the formula itself is not seen to be defined.

    Args:
        function: What `Model.function` returned, or a Python function that makes a known formula
            with no `minimum`, `maximum` or `abs` of the differentiated argument.
        axis: For a function of several arguments, the one to differentiate along, counted from 0.

    Returns:
        A function to call. An unknown function has no slope at a constant inside its domain.

    Example:
        >>> model = Model("m")
        >>> g, p = model.function("g", bounds=(0, 1)), model.point("p")
        >>> derivative(g)(p) <= derivative(lambda y: exp(y**2))(p)
        g'(p) <= 2*p*exp(p^2)
    """
    if not is_function(function):
        raise InputError(
            "derivative takes a function, and not its value: "
            "write derivative(g)(p), or derivative(lambda y: exp(-y))(p)"
        )
    if isinstance(axis, Expression):
        raise InputError(
            f"derivative takes the place in brackets of its own: write derivative(g)({axis}), "
            "or with several arguments derivative(h, axis)(x, y), with the axis counted from 0"
        )
    if not isinstance(function, Function):
        return _FormulaDerivative(function, axis)
    if function._axis is not None:
        raise InputError("a polyline has no second derivative: declare it convex or concave")
    chosen = _chosen_axis(TEXT.name(function._name), function._arity, axis)
    return dataclasses.replace(function, _axis=chosen)


@dataclass(frozen=True, eq=False)
class _FormulaDerivative(NotATerm):
    """Call it as the formula is called."""

    _formula: Callable[..., Value]
    _axis: int | None

    def __call__(self, *arguments: Value) -> Expression:
        axis = _chosen_axis("formula", len(arguments), self._axis)
        variable = new_point(variable_name(self._formula, axis))
        before, (place, *after) = arguments[:axis], arguments[axis:]
        body = tree_of(self._formula(*before, Expression(variable), *after))
        try:
            slope = slopes.slope(body, variable.name)
        except slopes.NoSlope as error:
            raise InputError(_why_no_slope(error.part)) from None
        at_place = {variable.name: tree_of(place)}
        slope, body = (trees.substituted(tree, at_place) for tree in (slope, body))
        value = expression_of(guarded(slope, body))
        check_is_used(value, "derivative", sys._getframe(1))
        return value

    def _advice(self) -> str:
        return "a derivative needs its argument here: write derivative(formula)(p)"


def _chosen_axis(name: str, arity: int, axis: int | None) -> int:
    if not arity:
        raise InputError(f"derivative({name}) needs an argument, as in derivative({name})(p)")
    if isinstance(axis, bool) or axis not in ((None, 0) if arity == 1 else range(arity)):
        *first, last = map(str, range(arity))
        choices = f"{', '.join(first)} or {last}" if first else last
        raise InputError(f"write derivative({name}, axis) with an axis of {choices}")
    return int(axis or 0)


def _why_no_slope(part: Tree) -> str:
    text = TEXT.expression(with_plain_names(part))
    if isinstance(part, nodes.Extreme):
        return f"{text} has no derivative at its corner: state each piece on its own, with `where`"
    return (
        f"derivative takes an unknown function by itself, or a known formula, and {text} is no "
        "part of one: apply the rules of calculus by hand, with derivative(g) for an unknown g"
    )
