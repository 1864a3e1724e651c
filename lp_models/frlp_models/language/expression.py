"""The operators and functions with which a researcher writes expressions."""

import dataclasses
import inspect
import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from typing import NoReturn

from frlp_models.base.errors import InputError
from frlp_models.language.arithmetic import (
    Added,
    Divided,
    Leaf,
    Multiplied,
    Negated,
    Step,
    within_limits,
)
from frlp_models.language.callers import check_is_used, must_be_used
from frlp_models.language.given import exact_constant
from frlp_models.syntax import nodes, slopes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import LATEX, TEXT

_SERIAL_NUMBERS = count()
_SERIAL_MARK = " (variable "


class Expression:
    """A piece of a lemma, linear in the unknowns. A `Model` hands out the first ones.

    Combine expressions and numbers with +, -, *, / and **. A divisor, or a power that is not whole,
    is a constant or a formula in one point. Compare them with >=, <= or == for `Model.require`.
    Numbers are exact: the float 0.1 stands for 1/10. On the smaller side of an inequality, an
    unknown may be squared or be a divisor, if its declared bounds allow that. One scalar of a model
    may multiply or divide other unknowns, and the whole objective may be a quotient.

    Example:
        >>> model = Model("m")
        >>> g, p = model.function("g", bounds=(0, 1)), model.point("p")
        >>> (1 - p) ** 2 * g(p) >= 0.1
        (1 - p)^2*g(p) >= 1/10
    """

    __slots__ = ("_step",)  # or `ratio.lowBound = 0`, as in PuLP, would pass and do nothing
    __array_ufunc__ = None  # so that a NumPy number on the left leaves the work to us

    def __init__(self, content: Tree | Step) -> None:
        self._step = content if isinstance(content, Step) else Leaf(content)

    @property
    def _tree(self) -> Tree:
        return self._step.tree

    @must_be_used
    def __add__(self, other: "Value") -> "Expression":
        return Expression(Added(self._step, _step_of(other)))

    @must_be_used
    def __radd__(self, other: "Value") -> "Expression":
        return self if tree_of(other) == 0 else Expression(tree_of(other)) + self

    @must_be_used
    def __neg__(self) -> "Expression":
        return Expression(Negated(self._step))

    @must_be_used
    def __pos__(self) -> "Expression":
        return self

    @must_be_used
    def __sub__(self, other: "Value") -> "Expression":
        return Expression(Added(self._step, Negated(_step_of(other))))

    @must_be_used
    def __rsub__(self, other: "Value") -> "Expression":
        return Expression(tree_of(other)) - self

    @must_be_used
    def __mul__(self, other: "Value") -> "Expression":
        return Expression(Multiplied(self._step, _step_of(other)))

    @must_be_used
    def __rmul__(self, other: "Value") -> "Expression":
        return Expression(Multiplied(_step_of(other), self._step))

    @must_be_used
    def __truediv__(self, other: "Value") -> "Expression":
        return Expression(Divided(self._step, _step_of(other)))

    @must_be_used
    def __rtruediv__(self, other: "Value") -> "Expression":
        return Expression(Divided(_step_of(other), self._step))

    @must_be_used
    def __pow__(self, other: "Value") -> "Expression":
        power = tree_of(other)
        if self._tree == e._tree:
            return exp(other)
        if isinstance(power, Fraction) and power < 0:
            return 1 / self**-power
        return self if power == 1 else _within_limits(nodes.Power(self._tree, tree_of(other)))

    @must_be_used
    def __rpow__(self, other: "Value") -> "Expression":
        return _within_limits(nodes.Power(tree_of(other), self._tree))

    @must_be_used
    def __ge__(self, other: "Value") -> "Relation":
        return Relation(self._tree, ">=", tree_of(other))

    @must_be_used
    def __le__(self, other: "Value") -> "Relation":
        return Relation(self._tree, "<=", tree_of(other))

    @must_be_used
    def __eq__(self, other: "Value") -> "Relation":  # type: ignore[override]
        return Relation(self._tree, "==", tree_of(other))

    def __lt__(self, other: object) -> NoReturn:
        raise InputError(
            "only >=, <= and == compare expressions; for min and max use frlp's minimum and maximum"
        )

    __gt__ = __ne__ = __lt__

    def __hash__(self) -> int:
        """A scalar may be a key, as in a dict of costs. No lookup could find a point's value."""
        if not isinstance(self._tree, nodes.Scalar):
            raise InputError(
                f"{self} is symbolic, so Python cannot look it up in a set, a dict or a cache: "
                "state each case as a constraint of its own, with `where`"
            )
        return object.__hash__(self)

    @must_be_used
    def __abs__(self) -> "Expression":
        return maximum(self, -self)

    def __float__(self) -> NoReturn:
        raise InputError(
            f"{self} is symbolic, so Python cannot compute with it; frlp has exp, log, sqrt and e"
        )

    __bool__ = __index__ = __float__

    def __repr__(self) -> str:
        return TEXT.expression(_with_plain_names(self._tree))

    def _repr_latex_(self) -> str:
        return f"${LATEX.expression(self._tree)}$"


Value = Expression | int | float | Fraction


@dataclass(frozen=True, eq=False)
class Relation:
    """Two expressions compared, for `Model.require` or its `where`."""

    _left: Tree
    _relation: str
    _right: Tree

    def __bool__(self) -> NoReturn:
        raise InputError(
            "a comparison has no truth value here: write a <= b <= c, or one with `and`, as two"
        )

    def __repr__(self) -> str:
        return f"{TEXT.expression(self._left)} {self._relation} {TEXT.expression(self._right)}"


@dataclass(frozen=True)
class Function:
    """An unknown function, or its derivative. Call it with a point, 1 - a point, or a constant."""

    _name: str
    _arity: int
    _check: Callable[[Tree], object]
    _axis: int | None = None

    def __call__(self, *arguments: Value) -> Expression:
        at = tuple(map(tree_of, arguments))
        tree: Tree = nodes.Call(self._name, at)
        if self._axis is not None:
            tree = nodes.Derivative(self._name, self._axis, at)
        self._check(tree)
        check_is_used(Expression(tree), self._name, sys._getframe(1))
        return Expression(tree)

    def __repr__(self) -> str:
        return f"the function {TEXT.name(self._name)}"


@must_be_used
def integral(integrand: Callable[[Expression], Value], lo: Value, hi: Value) -> Expression:
    """The integral ∫ integrand(y) dy from lo to hi. It changes sign if lo is above hi.

    Args:
        integrand: An unknown function of one argument, or any callable that makes an expression of
            the variable. Integrals may nest.
        lo: The lower limit: a constant, or affine in the points, as 1 - p is.
        hi: The upper limit, of the same kinds.

    Example:
        >>> model = Model("m")
        >>> g, p = model.function("g", bounds=(0, 1)), model.point("p")
        >>> integral(lambda z: z * g(1 - z), 0, p)
        integral(z*g(1 - z), z = 0..p)
    """
    return _bound(nodes.Integral, integrand, lo, hi)


@must_be_used
def infimum(function: Callable[[Expression], Value], lo: Value, hi: Value) -> Expression:
    """The infimum of function(y) over lo ≤ y ≤ hi. It may stand on the larger side.

    Args:
        function: An unknown function of one argument, or any callable that makes an expression of
            the variable.
        lo: The lower limit: a constant, or affine in the points, as 1 - p is.
        hi: The upper limit, of the same kinds.

    Example:
        >>> model = Model("m")
        >>> g, p = model.function("g", bounds=(0, 1)), model.point("p")
        >>> infimum(lambda t: 1 - g(t) + t, 0, p)
        inf(1 - g(t) + t, t = 0..p)
    """
    return _bound(nodes.Infimum, function, lo, hi)


@must_be_used
def supremum(function: Callable[[Expression], Value], lo: Value, hi: Value) -> Expression:
    """The supremum of function(y) over lo ≤ y ≤ hi. It may stand on the smaller side.

    Args:
        function: An unknown function of one argument, or any callable that makes an expression of
            the variable.
        lo: The lower limit: a constant, or affine in the points, as 1 - p is.
        hi: The upper limit, of the same kinds.

    Example:
        >>> model = Model("m")
        >>> g, p = model.function("g", bounds=(0, 1)), model.point("p")
        >>> supremum(lambda t: g(t) - t, p, 1)
        sup(g(t) - t, t = p..1)
    """
    return _bound(nodes.Supremum, function, lo, hi)


@must_be_used
def minimum(*options: Value) -> Expression:
    """The least of the options. It may stand on the larger side of an inequality.

    There, min(a, b) ≥ c means that a ≥ c and b ≥ c, so the program stays linear. Inside an
    integral it may become an auxiliary function. With no unknown and only one point, it is a known
    formula, and may stand anywhere.

    Args:
        *options: Expressions or numbers.

    Example:
        >>> model = Model("m")
        >>> g, p = model.function("g", monotone="nondecreasing", bounds=(0, 1)), model.point("p")
        >>> integral(lambda y: minimum(g(y), 1 - g(p)), 0, 1)
        integral(min(g(y), 1 - g(p)), y = 0..1)
    """
    return _extreme(nodes.Minimum, options)


@must_be_used
def maximum(*options: Value) -> Expression:
    """The greatest of the options. It may stand on the smaller side of an inequality.

    There, max(a, b) ≤ c means that a ≤ c and b ≤ c. Inside an integral, the rule of `minimum`
    applies, as does that for known formulas. `abs(a)` is `maximum(a, -a)`.

    Args:
        *options: Expressions or numbers.

    Example:
        >>> model = Model("m")
        >>> g, p = model.function("g", bounds=(0, 1)), model.point("p")
        >>> maximum(g(p) - p, 0) <= 0.25
        max(g(p) - p, 0) <= 1/4
    """
    return _extreme(nodes.Maximum, options)


@must_be_used
def exp(exponent: Value) -> Expression:
    """The exponential function, kept as a symbol and never rounded. `e` is `exp(1)`.

    Args:
        exponent: A constant, or a formula in one point.

    Example:
        >>> p = Model("m").point("p")
        >>> exp(p - 1) >= 1 / e
        exp(p - 1) >= 1/e
    """
    return _within_limits(nodes.Exp(tree_of(exponent)))


@must_be_used
def log(x: Value) -> Expression:
    """The natural logarithm, kept as a symbol and never rounded.

    Args:
        x: A positive constant, or a formula in one point. On the larger side of an inequality, it
            may also be an unknown whose declared bounds are finite and positive.

    Example:
        >>> p = Model("m").point("p")
        >>> log(1 + p) <= log(2)
        log(1 + p) <= log(2)
    """
    return _within_limits(nodes.Log(tree_of(x)))


@must_be_used
def sqrt(x: Value) -> Expression:
    """The square root, kept as a symbol and never rounded.

    Args:
        x: A constant, or a formula in one point, that is never negative. On the larger side of an
            inequality, it may also be an unknown whose declared bounds are finite and ≥ 0.

    Example:
        >>> p = Model("m").point("p")
        >>> sqrt(p) >= p / sqrt(2)
        sqrt(p) >= p/sqrt(2)
    """
    return _within_limits(nodes.Sqrt(tree_of(x)))


@dataclass(frozen=True)
class _FormulaDerivative:
    """Call it as the formula is called."""

    _formula: Callable[..., Value]
    _axis: int | None

    def __call__(self, *arguments: Value) -> Expression:
        axis = _chosen_axis("formula", len(arguments), self._axis)
        variable = new_point(variable_name(self._formula, axis))
        before, (place, *after) = arguments[:axis], arguments[axis:]
        body = formula_at(self._formula, "a formula", *before, Expression(variable), *after)
        try:
            slope = slopes.slope(body, variable.name)
        except slopes.NoSlope as error:
            raise InputError(_why_no_slope(error.part)) from None
        value = _within_limits(trees.with_points(slope, {variable.name: tree_of(place)}))
        check_is_used(value, "derivative", sys._getframe(1))
        return value


def derivative(
    function: Callable[..., Value], axis: int | None = None
) -> Callable[..., Expression]:
    """The slope of an unknown function, or the derivative of a known formula.

    A proof's functions are linear on each cell between two knots. A constraint with the slope of
    one holds inside every cell, and so as a one-sided limit at the knots. No differentiable
    function is claimed.

    A formula is differentiated at once, and the statement holds the result, written out.

    Args:
        function: What `Model.function` returned, or a Python function that makes a known formula
            with no `minimum`, `maximum` or `abs` of the differentiated argument.
        axis: For a function of several arguments, the one to differentiate along, counted from 0.

    Returns:
        A function to call. An unknown function has no slope at a constant inside its domain.

    Example:
        >>> model = Model("m")
        >>> g, p = model.function("g", bounds=(0, 1)), model.point("p")
        >>> derivative(g)(p) <= derivative(lambda y: log(1 + y**2))(p)
        g'(p) <= 2*p/(1 + p^2)
    """
    if not callable(function):
        raise InputError(
            "derivative takes a function, and not its value: "
            "write derivative(g)(p), or derivative(lambda y: exp(-y))(p)"
        )
    if not isinstance(function, Function):
        return _FormulaDerivative(function, axis)
    if function._axis is not None:
        raise InputError("a polyline has no second derivative: declare it convex or concave")
    chosen = _chosen_axis(TEXT.name(function._name), function._arity, axis)
    return dataclasses.replace(function, _axis=chosen)


def _chosen_axis(name: str, arity: int, axis: int | None) -> int:
    if not arity:
        raise InputError(f"derivative({name}) needs an argument, as in derivative({name})(p)")
    if isinstance(axis, bool) or axis not in ((None, 0) if arity == 1 else range(arity)):
        *first, last = map(str, range(arity))
        choices = f"{', '.join(first)} or {last}" if first else last
        raise InputError(f"write derivative({name}, axis) with an axis of {choices}")
    return int(axis or 0)


def formula_at(formula: Callable[..., Value], what: str, *arguments: Value) -> Tree:
    try:
        return tree_of(formula(*arguments))
    except TypeError as error:
        if "ufunc" not in str(error):
            raise
        raise InputError(f"{what} cannot use NumPy: frlp has exp, log, sqrt and e") from None


def _why_no_slope(part: Tree) -> str:
    text = TEXT.expression(_with_plain_names(part))
    if isinstance(part, nodes.Extreme):
        return f"{text} has no derivative at its corner: state each piece on its own, with `where`"
    return (
        f"derivative takes an unknown function by itself, or a known formula, and {text} is no "
        "part of one: apply the rules of calculus by hand, with derivative(g) for an unknown g"
    )


def tree_of(value: object) -> Tree:
    return value._tree if isinstance(value, Expression) else exact_constant(value)


def end_of(value: object) -> Tree:
    """An end of a domain, or a limit. Only these may be `inf`."""
    return nodes.Infinity() if isinstance(value, float) and value == inf else tree_of(value)


def _step_of(value: object) -> Step:
    return value._step if isinstance(value, Expression) else Leaf(exact_constant(value))


def new_point(name: str) -> nodes.Point:
    """A point to call the user's function with, unlike any that it could have captured."""
    return nodes.Point(f"{name}{_SERIAL_MARK}{next(_SERIAL_NUMBERS)})")


def _with_plain_names(tree: Tree) -> Tree:
    """Inside a user's function, its variable is shown without the serial number."""
    names = {point: point.partition(_SERIAL_MARK)[0] for point in trees.free_points(tree)}
    return trees.with_points(tree, {point: nodes.Point(name) for point, name in names.items()})


def variable_name(function: Callable[..., object], axis: int = 0) -> str:
    """What a formula calls its variable."""
    names = list(inspect.signature(function).parameters) if inspect.isfunction(function) else []
    return next(iter(names[axis:]), "y")


def _bound(
    kind: type[nodes.Binder], function: Callable[[Expression], Value], lo: Value, hi: Value
) -> Expression:
    """The node that binds the function's variable."""
    if not callable(function):
        word = kind.__name__.lower()
        raise InputError(f"{word} takes a callable, as in {word}(lambda y: y * g(y), 0, 1)")
    wanted = variable_name(function)
    placeholder = new_point(wanted)  # the name is chosen once the body is known
    parts = end_of(lo), end_of(hi), tree_of(function(Expression(placeholder)))
    whole = nodes.Sum(parts)
    name = trees.fresh_name(wanted, trees.variables(whole).union(trees.free_points(whole)))
    renamed = (trees.with_points(part, {placeholder.name: nodes.Point(name)}) for part in parts)
    return _within_limits(kind(name, *renamed))


def _extreme(kind: type[nodes.Extreme], options: tuple[Value, ...]) -> Expression:
    if not options:
        raise InputError(f"{kind.__name__.lower()} needs at least one expression")
    parts = tuple(map(tree_of, options))
    numbers = [part for part in parts if isinstance(part, Fraction)]
    if len(numbers) == len(parts):
        return Expression(min(numbers) if kind is nodes.Minimum else max(numbers))
    return Expression(parts[0]) if len(parts) == 1 else _within_limits(kind(parts))


def _within_limits(tree: Tree) -> Expression:
    return Expression(within_limits(tree))


e = exp(1)
inf = math.inf
