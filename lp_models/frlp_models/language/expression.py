"""Expressions, with the operators and the elementary functions that make them."""

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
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
from frlp_models.language.variables import with_plain_names
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import LATEX, TEXT

ONLY_WEAK_COMPARISONS = (
    "only >=, <= and == compare expressions; for min and max use frlp's minimum and maximum"
)


class Expression:
    """A piece of a lemma. A `Model` hands out the first ones.

    Combine expressions and numbers in any way with +, -, *, / and **. Compare them with >=, <= or
    == for `Model.require`. Numbers are exact: the float 0.1 stands for 1/10. frlp finds the
    unknowns in which a lemma is linear, and needs the others to be given.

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
        return self if power == 1 else expression_of(nodes.Power(self._tree, tree_of(other)))

    @must_be_used
    def __rpow__(self, other: "Value") -> "Expression":
        return expression_of(nodes.Power(tree_of(other), self._tree))

    @must_be_used
    def __ge__(self, other: "Value") -> "Relation":
        return Relation(self._tree, ">=", tree_of(other))

    @must_be_used
    def __le__(self, other: "Value") -> "Relation":
        return Relation(self._tree, "<=", tree_of(other))

    @must_be_used
    def __eq__(self, other: "Value") -> "Relation":  # type: ignore[override]
        return Relation(self._tree, "==", tree_of(other))

    @must_be_used
    def __lt__(self, other: "Value") -> "Relation":
        return _between_indices(self, "<", other)

    @must_be_used
    def __gt__(self, other: "Value") -> "Relation":
        return _between_indices(self, ">", other)

    @must_be_used
    def __ne__(self, other: "Value") -> "Relation":  # type: ignore[override]
        return _between_indices(self, "!=", other)

    def __floordiv__(self, *_: object) -> NoReturn:
        raise InputError(
            f"{self} is symbolic, and frlp has no //, % or rounding: say it in `where`, such as "
            "2 * i <= k, or i == 2 * j with one more index j for an even i"
        )

    __rfloordiv__ = __mod__ = __rmod__ = __divmod__ = __rdivmod__ = __floordiv__
    __floor__ = __ceil__ = __round__ = __floordiv__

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
            f"{self} is symbolic, so Python cannot compute with it; "
            "frlp has exp, log, sqrt, sin and cos"
        )

    __bool__ = __int__ = __float__

    def __index__(self) -> NoReturn:
        raise InputError(
            f"{self} is symbolic, so Python cannot count to it or look it up in a list: use "
            "total for a sum, model.index for a family, and frlp's binomial and factorial"
        )

    def __repr__(self) -> str:
        return TEXT.expression(with_plain_names(self._tree))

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
        if self._relation in ("<", ">", "!="):
            raise InputError(
                f"`{self}` has no truth value here: list a condition on indices in `where`, with "
                "a < b < c as two, and for min and max use frlp's minimum and maximum"
            )
        raise InputError(
            "a comparison has no truth value here: write a <= b <= c, or one with `and`, as two, "
            "and put the condition of an `if` in `where`"
        )

    def __repr__(self) -> str:
        return f"{Expression(self._left)} {self._relation} {Expression(self._right)}"


def _between_indices(left: Value, relation: str, right: Value) -> Relation:
    """Only the model knows an index from a real point, so `require` tests that."""
    sides = tree_of(left), tree_of(right)
    if any(map(trees.has_unknown, sides)):
        raise InputError(ONLY_WEAK_COMPARISONS)
    return Relation(sides[0], relation, sides[1])


@dataclass(frozen=True)
class Function:
    """An unknown function, or its derivative."""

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

    def __getitem__(self, key: object) -> NoReturn:
        raise InputError(f"{self} takes round brackets, for an integer argument too")

    def __repr__(self) -> str:
        return f"the function {TEXT.name(self._name)}"


@must_be_used
def minimum(*options: Value) -> Expression:
    """The least of the options. It is linear on the larger side of an inequality.

    There, min(a, b) ≥ c means that a ≥ c and b ≥ c, so the program stays linear. Inside an
    integral it may become an auxiliary function. On the other side, its functions must be given.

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
    """The greatest of the options. It is linear on the smaller side of an inequality.

    There, max(a, b) ≤ c means that a ≤ c and b ≤ c. Inside an integral, the rule of `minimum`
    applies. `abs(a)` is `maximum(a, -a)`.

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
        exponent: Any expression.

    Example:
        >>> p = Model("m").point("p")
        >>> exp(p - 1) >= 1 / e
        exp(p - 1) >= 1/e
    """
    return expression_of(nodes.Exp(tree_of(exponent)))


@must_be_used
def log(x: Value) -> Expression:
    """The natural logarithm, kept as a symbol and never rounded.

    Args:
        x: Any expression that is positive where it is used.

    Example:
        >>> p = Model("m").point("p")
        >>> log(1 + p) <= log(2)
        log(1 + p) <= log(2)
    """
    return expression_of(nodes.Log(tree_of(x)))


@must_be_used
def sqrt(x: Value) -> Expression:
    """The square root, kept as a symbol and never rounded.

    Args:
        x: Any expression that is not negative where it is used.

    Example:
        >>> p = Model("m").point("p")
        >>> sqrt(p) >= p / sqrt(2)
        sqrt(p) >= p/sqrt(2)
    """
    return expression_of(nodes.Sqrt(tree_of(x)))


@must_be_used
def sin(x: Value) -> Expression:
    """The sine, kept as a symbol and never rounded. So is the constant `pi`.

    Args:
        x: An angle in radians.

    Example:
        >>> p = Model("m").point("p")
        >>> sin(pi * p / 2) >= p
        sin(pi*p/2) >= p
    """
    return expression_of(nodes.Sin(tree_of(x)))


@must_be_used
def cos(x: Value) -> Expression:
    """The cosine, kept as a symbol and never rounded.

    Args:
        x: An angle in radians.

    Example:
        >>> p = Model("m").point("p")
        >>> cos(p) >= 1 - p**2 / 2
        cos(p) >= 1 - p^2/2
    """
    return expression_of(nodes.Cos(tree_of(x)))


def formula_at(formula: Callable[..., Value], what: str, *arguments: Value) -> Tree:
    try:
        return tree_of(formula(*arguments))
    except TypeError as error:
        if "ufunc" not in str(error):
            raise
        raise InputError(f"{what} cannot use NumPy: frlp has exp, log, sqrt, sin and cos") from None


def tree_of(value: object) -> Tree:
    return value._tree if isinstance(value, Expression) else exact_constant(value)


def end_of(value: object) -> Tree:
    """An end of a domain, or a limit. Only these may be `inf`."""
    return nodes.Infinity() if isinstance(value, float) and value == inf else tree_of(value)


def _step_of(value: object) -> Step:
    return value._step if isinstance(value, Expression) else Leaf(exact_constant(value))


def _extreme(kind: type[nodes.Extreme], options: tuple[Value, ...]) -> Expression:
    if not options:
        raise InputError(f"{kind.__name__.lower()} needs at least one expression")
    parts = tuple(map(tree_of, options))
    numbers = [part for part in parts if isinstance(part, Fraction)]
    if len(numbers) == len(parts):
        return Expression(min(numbers) if kind is nodes.Minimum else max(numbers))
    return Expression(parts[0]) if len(parts) == 1 else expression_of(kind(parts))


def expression_of(tree: Tree) -> Expression:
    """Raises `InputError` if the tree is past a limit."""
    return Expression(within_limits(tree))


e = exp(1)
pi = Expression(nodes.Pi())
inf = math.inf
