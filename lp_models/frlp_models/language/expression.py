"""Expressions, with the operators and the elementary functions that make them."""

import functools
import math
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NoReturn, TypeVar

from frlp_models.base.errors import InputError
from frlp_models.base.habits import FUNCTIONS, OF_A_TERM, VALUE_OF_AN_UNKNOWN, advice_on
from frlp_models.base.misuse import Advising, with_usage
from frlp_models.language.arithmetic import (
    Added,
    Divided,
    Leaf,
    Multiplied,
    Negated,
    Step,
    within_limits,
)
from frlp_models.language.arrays import (
    entry_by_entry,
    function_value,
    is_array,
    ufunc_meanings,
    ufunc_value,
)
from frlp_models.language.callers import check_is_used, must_be_used
from frlp_models.language.given import exact_constant
from frlp_models.language.non_terms import NotATerm
from frlp_models.language.spelled_names import note_spelling
from frlp_models.language.truth import BOTH, OPPOSITE, advice_on_call, advice_on_truth, for_either
from frlp_models.language.variables import with_plain_names
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.latex import LATEX
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import TEXT

T = TypeVar("T")
_ELEMENTARY = "exp", "log", "sqrt", "sin", "cos"


def _operator(method: Callable[["Expression", "Value"], T]) -> Callable[["Expression", "Value"], T]:
    """With an array on its right, it gives an array."""

    @functools.wraps(method)
    def broadcast(self: "Expression", other: "Value") -> T:
        return entry_by_entry(method, self, other) if is_array(other) else method(self, other)

    return must_be_used(broadcast)


class Term(Advising):
    """What an expression, a function and a sequence say of an attribute that they lack."""

    __slots__ = ()
    _habits = OF_A_TERM

    def _other_advice(self, name: str) -> str:
        return advice_on(name, FUNCTIONS) or "use operators, and frlp's functions such as exp"


class Expression(Term):
    """A piece of a lemma. A `Model` hands out the first ones.

    Combine expressions and numbers in any way with +, -, *, / and **. Compare them with >=, <= or
    == for `Model.require`. Numbers are exact: the float 0.1 stands for 1/10. If a lemma is not
    linear, the search for its unknowns may be local. NumPy's functions, such as `np.exp` and
    `np.minimum`, stand for frlp's own.

    Example:
        >>> model = Model("m")
        >>> g, p = model.function("g", bounds=(0, 1)), model.point("p")
        >>> (1 - p) ** 2 * g(p) >= 0.1
        (1 - p)^2*g(p) >= 1/10
    """

    __slots__ = ("_step",)  # or `ratio.lowBound = 0`, as in PuLP, would pass and do nothing
    _noun = "an expression"

    def __init__(self, content: Tree | Step) -> None:
        self._step = content if isinstance(content, Step) else Leaf(content)

    @property
    def _tree(self) -> Tree:
        return self._step.tree

    @property
    def _key(self) -> object:
        return self._tree.name if isinstance(self._tree, nodes.Scalar) else self

    @_operator
    def __add__(self, other: "Value") -> "Expression":
        return Expression(Added(self._step, _step_of(other)))

    @_operator
    def __radd__(self, other: "Value") -> "Expression":
        return self if tree_of(other) == 0 else Expression(tree_of(other)) + self

    @must_be_used
    def __neg__(self) -> "Expression":
        return Expression(Negated(self._step))

    @must_be_used
    def __pos__(self) -> "Expression":
        return self

    @_operator
    def __sub__(self, other: "Value") -> "Expression":
        return Expression(Added(self._step, Negated(_step_of(other))))

    @_operator
    def __rsub__(self, other: "Value") -> "Expression":
        return Expression(tree_of(other)) - self

    @_operator
    def __mul__(self, other: "Value") -> "Expression":
        return _product(self._step, _step_of(other))

    @_operator
    def __rmul__(self, other: "Value") -> "Expression":
        return Expression(Multiplied(_step_of(other), self._step))

    @_operator
    def __truediv__(self, other: "Value") -> "Expression":
        return Expression(Divided(self._step, _step_of(other)))

    @_operator
    def __rtruediv__(self, other: "Value") -> "Expression":
        return Expression(Divided(_step_of(other), self._step))

    @_operator
    def __pow__(self, other: "Value") -> "Expression":
        power = tree_of(other)
        if self._tree == e._tree:
            return exp(other)
        if isinstance(power, Fraction) and power < 0:
            return 1 / self**-power
        return self if power == 1 else expression_of(nodes.Power(self._tree, tree_of(other)))

    @_operator
    def __rpow__(self, other: "Value") -> "Expression":
        return expression_of(nodes.Power(tree_of(other), self._tree))

    @_operator
    def __ge__(self, other: "Value") -> "Relation":
        return Relation(self._tree, ">=", tree_of(other))

    @_operator
    def __le__(self, other: "Value") -> "Relation":
        return Relation(self._tree, "<=", tree_of(other))

    @_operator
    def __eq__(self, other: "Value") -> "Relation":  # type: ignore[override]
        return Relation(self._tree, "==", tree_of(other))

    @_operator
    def __lt__(self, other: "Value") -> "Relation":
        return Relation(self._tree, "<", tree_of(other))

    @_operator
    def __gt__(self, other: "Value") -> "Relation":
        return Relation(self._tree, ">", tree_of(other))

    @_operator
    def __ne__(self, other: "Value") -> "Relation":  # type: ignore[override]
        return Relation(self._tree, "!=", tree_of(other))

    def __floordiv__(self, *_: object) -> NoReturn:
        raise InputError(
            f"{self} is symbolic, and frlp has no //, % or rounding: say it in `where`, such as "
            "2 * i <= k, or i == 2 * j with one more index j for an even i"
        )

    __rfloordiv__ = __mod__ = __rmod__ = __divmod__ = __rdivmod__ = __floordiv__
    __floor__ = __ceil__ = __round__ = __floordiv__

    def __xor__(self, other: object) -> NoReturn:
        raise InputError("in Python, ^ is exclusive or: write a power with **")

    __rxor__ = __xor__

    def __array_ufunc__(self, ufunc: Any, method: str, *operands: object, **options: Any) -> Any:
        value = ufunc_value(ufunc.__name__, method, operands, options, _UFUNCS)
        if "out" not in options:
            check_is_used(value, ufunc.__name__, sys._getframe(1))
        return value

    def __array_function__(self, function: Any, _: object, arguments: Any, options: Any) -> Any:
        return function_value(function, arguments, options)

    if not TYPE_CHECKING:  # to the type checker, these stay mistakes

        def __getattr__(self, name):
            """On a list or an array of expressions, np.exp looks for a method `exp` of each."""
            if name in _ELEMENTARY:
                return functools.partial(_UFUNCS[name], self)
            raise self._lacking(name)

        def __setattr__(self, name, value):
            if name != "_step":
                raise self._lacking(name)
            object.__setattr__(self, name, value)

        def __call__(self, *_, **__):
            raise InputError(
                f"{self} is an expression, and cannot be called: write a product with *, "
                "and a function as in lambda y: 1 - y"
            )

        def __getitem__(self, _):
            raise InputError(
                f"{self} is one expression, and has no entries: "
                "sum it over an index with total, add terms as in sum([a, b]), and declare "
                "unknowns with indices by model.sequence, as in r[i, j]"
            )

    def __hash__(self) -> int:
        """A scalar may be a key, as in a dict of costs. No lookup could find a point's value."""
        if isinstance(self._tree, nodes.Parameter):
            raise InputError(
                f"{self} is symbolic, so Python cannot look it up: in parameters= and over=, "
                f"write its name, {self._tree.name!r}, and elsewhere make it a plain Python number"
            )
        if not isinstance(self._tree, nodes.Scalar):
            raise InputError(
                f"{self} is symbolic, so Python cannot look it up in a set, a dict or a cache: "
                "state each case as a constraint with `where`, and group terms in round brackets"
            )
        return object.__hash__(self)

    @must_be_used
    def __abs__(self) -> "Expression":
        return maximum(self, -self)

    def __float__(self) -> NoReturn:
        advice = advice_on_call() or "frlp has exp, log, sqrt, sin and cos, and a power is x**y"
        raise InputError(f"{self} is symbolic, so Python cannot compute with it; {advice}")

    def __format__(self, specification: str) -> str:
        if specification.endswith(tuple("efg%")):
            raise InputError(f"{self} is symbolic, and has no digits: {VALUE_OF_AN_UNKNOWN}")
        return format(repr(self), specification)

    __bool__ = __int__ = __float__

    def __index__(self) -> NoReturn:
        raise InputError(
            f"{self} is symbolic, so Python cannot count to it or look it up in a list: use "
            "total(f, lo, hi) for a sum with both ends included, model.index for a family, and "
            "frlp's binomial and factorial; for a list of data, loop over plain integers"
        )

    def __repr__(self) -> str:
        text = TEXT.expression(with_plain_names(self._tree))
        if trees.free_points(self._tree):
            note_spelling(text)
        return text

    def _repr_latex_(self) -> str:
        return f"${LATEX.expression(self._tree)}$"


Value = Expression | int | float | Fraction


@dataclass(frozen=True, eq=False)
class Relation(NotATerm):
    """Two expressions compared, for `Model.require` or its `where`."""

    _left: Tree
    _relation: str
    _right: Tree

    def __bool__(self) -> NoReturn:
        self._no_truth_value(advice_on_truth(self._left, self._relation, self._right))

    def __and__(self, other: object) -> NoReturn:
        self._no_truth_value(BOTH)

    def __or__(self, other: object) -> NoReturn:
        self._no_truth_value(for_either(self._left, self._right))

    def __invert__(self) -> NoReturn:
        self._no_truth_value(OPPOSITE)

    def _no_truth_value(self, advice: str) -> NoReturn:
        raise InputError(f"`{self}` has no truth value here: {advice}")

    def _advice(self) -> str:
        return (
            f"`{self}` is a comparison, and no term: compare outside of any integral, sum or "
            "objective; and for an indicator, state each case with `where`, or change the limits"
        )

    def _weakened(self) -> "Relation":
        """With <= for <, and >= for >."""
        return Relation(self._left, f"{self._relation}=", self._right)

    def __repr__(self) -> str:
        return f"{Expression(self._left)} {self._relation} {Expression(self._right)}"


@must_be_used
@with_usage
def minimum(*options: Value | Iterable[Value]) -> Expression:
    """The least of the options. It is linear on the larger side of an inequality.

    There, min(a, b) ≥ c means that a ≥ c and b ≥ c, so the program stays linear. Inside an
    integral it may become an auxiliary function. On the other side, the search may be local.

    Args:
        *options: Expressions or numbers, or one list or generator of them.

    Example:
        >>> model = Model("m")
        >>> g, p = model.function("g", monotone="nondecreasing", bounds=(0, 1)), model.point("p")
        >>> integral(lambda y: minimum(g(y), 1 - g(p)), 0, 1)
        integral(min(g(y), 1 - g(p)), y = 0..1)
    """
    return _extreme(nodes.Minimum, options)


@must_be_used
@with_usage
def maximum(*options: Value | Iterable[Value]) -> Expression:
    """The greatest of the options. It is linear on the smaller side of an inequality.

    There, max(a, b) ≤ c means that a ≤ c and b ≤ c. Inside an integral, the rule of `minimum`
    applies. `abs(a)` is `maximum(a, -a)`.

    Args:
        *options: Expressions or numbers, or one list or generator of them.

    Example:
        >>> model = Model("m")
        >>> g, p = model.function("g", bounds=(0, 1)), model.point("p")
        >>> maximum(g(p) - p, 0) <= 0.25
        max(g(p) - p, 0) <= 1/4
    """
    return _extreme(nodes.Maximum, options)


@must_be_used
@with_usage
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
@with_usage
def log(x: Value, base: Value | None = None) -> Expression:
    """The natural logarithm, kept as a symbol and never rounded.

    Args:
        x: Any expression that is positive where it is used.
        base: Another base than e. log(x, 2) is log(x) / log(2).

    Example:
        >>> p = Model("m").point("p")
        >>> log(1 + p) <= log(2)
        log(1 + p) <= log(2)
    """
    natural = expression_of(nodes.Log(tree_of(x)))
    return natural if base is None else natural / log(base)


@must_be_used
@with_usage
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
@with_usage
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
@with_usage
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


def is_function(value: object) -> bool:
    """An expression is callable only to say that it is no function."""
    return callable(value) and not isinstance(value, Expression)


def tree_of(value: object) -> Tree:
    return value._tree if isinstance(value, Expression) else exact_constant(value)


def end_of(value: object) -> Tree:
    """An end of a domain, or a limit. Only these may be `inf`."""
    return nodes.Infinity() if isinstance(value, float) and value == inf else tree_of(value)


def _step_of(value: object) -> Step:
    return value._step if isinstance(value, Expression) else Leaf(exact_constant(value))


def _product(left: Step, right: Step) -> Expression:
    """x * x is x**2, which has tangents where a product of unknowns has none. So is c * x * x."""
    is_short = left.length <= 2 * right.length + 1  # a long recurrence is not written out for this
    if is_short and not (left.is_known or right.is_known) and trees.has_unknown(right.tree):
        square = nodes.Power(right.tree, Fraction(2))
        match left.tree:
            case same if same == right.tree:
                return expression_of(square)
            case nodes.Product(factor, same) if same == right.tree:
                return expression_of(nodes.Product(factor, square))
    return Expression(Multiplied(left, right))


def _extreme(kind: type[nodes.Extreme], options: tuple[object, ...]) -> Expression:
    match options:
        case [Iterable() as items] if not isinstance(items, str | Mapping):
            options = tuple(items)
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


_UFUNCS = ufunc_meanings({f.__name__: f for f in (minimum, maximum, exp, log, sqrt, sin, cos)})

e = exp(1)
"""Euler's number, kept as a symbol and never rounded.

Example:
    >>> 1 - 1 / e
    1 - 1/e
"""

pi = Expression(nodes.Pi())
"""The number π, kept as a symbol and never rounded.

Example:
    >>> sin(pi / 4)
    sin(pi/4)
"""

inf = math.inf
"""Infinity, as the upper end of a domain, an integral or a sum. It is `math.inf`.

Example:
    >>> integral(lambda y: exp(-y), 0, inf)
    integral(exp(-y), y = 0..inf)
"""
