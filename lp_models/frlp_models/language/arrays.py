"""NumPy on expressions: each of its elementwise functions is frlp's own, entry by entry."""

import inspect
import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NoReturn, TypeVar, cast

from frlp_models.base.errors import InputError
from frlp_models.base.habits import FUNCTIONS, advice_on

T = TypeVar("T")
Functions = Mapping[str, Callable[..., Any]]

_OPERATORS: Functions = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "power": operator.pow,
    "float_power": operator.pow,
    "negative": operator.neg,
    "positive": operator.pos,
    "absolute": operator.abs,
    "fabs": operator.abs,
    "less_equal": operator.le,
    "greater_equal": operator.ge,
    "equal": operator.eq,
    "less": operator.lt,
    "greater": operator.gt,
    "not_equal": operator.ne,
    "floor_divide": operator.floordiv,
    "remainder": operator.mod,
    "bitwise_xor": operator.xor,
}
_SUMS_OF_PRODUCTS = {"dot", "vdot", "inner", "tensordot", "einsum", "convolve", "correlate"}
_JOINS = {"append", "insert", "concatenate", "stack", "repeat", "expand_dims", "size"}


def is_array(value: object) -> bool:
    return hasattr(type(value), "__len__") and hasattr(value, "ndim")


def ufunc_meanings(own: Functions) -> Functions:
    """By NumPy's names. `own` has frlp's minimum, maximum and elementary functions."""
    exp, log, sin, cos = own["exp"], own["log"], own["sin"], own["cos"]
    return {
        **_OPERATORS,
        **own,
        "fmin": own["minimum"],
        "fmax": own["maximum"],
        "square": lambda x: x**2,
        "reciprocal": lambda x: 1 / x,
        "exp2": lambda x: 2**x,
        "expm1": lambda x: exp(x) - 1,
        "log1p": lambda x: log(1 + x),
        "log2": lambda x: log(x, 2),
        "log10": lambda x: log(x, 10),
        "tan": lambda x: sin(x) / cos(x),
        "sinh": lambda x: (exp(x) - exp(-x)) / 2,
        "cosh": lambda x: (exp(x) + exp(-x)) / 2,
        "tanh": lambda x: (exp(2 * x) - 1) / (exp(2 * x) + 1),
    }


def ufunc_value(
    ufunc: str,
    method: str,
    operands: Sequence[object],
    options: Mapping[str, Any],
    meanings: Functions,
) -> object:
    """For what NumPy passes to `__array_ufunc__`."""
    if method in ("reduce", "accumulate", "reduceat"):
        refuse_reduction()
    if ufunc not in meanings:
        _refuse_function(ufunc)
    (target,) = options.get("out", [None])
    holds_expressions = is_array(target) and target.dtype.hasobject
    if method != "__call__" or options.keys() - {"out"}:
        raise InputError(
            f"on expressions, NumPy's {ufunc} takes no keyword and has no methods: "
            "call it plainly, for each entry that you want"
        )
    if target is not None and not holds_expressions:
        raise InputError(
            f"NumPy's {ufunc} takes {len(operands)} argument(s), and can put its value only in an "
            "array of objects: write x = x + y, not x += y; frlp's own log takes a base, and its "
            "minimum and maximum take any number of terms"
        )
    value = entry_by_entry(meanings[ufunc], *operands)
    if target is None:
        return value
    target[...] = value
    return target


def function_value(
    function: Callable[..., Any], arguments: tuple[Any, ...], options: dict[str, Any]
) -> object:
    """For what NumPy passes to `__array_function__`, if an argument is one expression.

    NumPy takes that for an array of one entry. So its mean of g(p) would be g(p) itself.
    """
    import numpy as np

    name = function.__name__
    if name in ("interp", "piecewise", "round", "around"):
        _refuse_function(name)
    if name in _SUMS_OF_PRODUCTS:
        is_a_reduction = not any(map(np.ndim, arguments))
    else:
        is_a_reduction = name not in _JOINS and _has_an_axis(function)
    if is_a_reduction:
        refuse_reduction()
    return np.empty(0).__array_function__(function, [np.ndarray], arguments, options)


def _has_an_axis(function: Callable[..., Any]) -> bool:
    try:
        return "axis" in inspect.signature(function).parameters
    except ValueError:  # it is written in C
        return False


def _refuse_function(name: str) -> NoReturn:
    advice = advice_on(name, FUNCTIONS) or "it has powers, exp, log, sqrt, sin and cos"
    raise InputError(f"frlp has no {name}: {advice}")


def refuse_reduction() -> NoReturn:
    raise InputError(
        "NumPy cannot run through the values of a point or an index: use total for a sum, "
        "integral for an integral, infimum or supremum for an extreme, and minimum(a, b) or "
        "maximum(a, b) for one of two terms"
    )


def entry_by_entry(function: Callable[..., T], *operands: object) -> T:
    """An array of its values, with NumPy's broadcasting. With no array, it is the one value."""
    import numpy as np  # whoever has an array has loaded it, and nobody else need wait for it

    def plain(entry: object) -> object:
        """A number of NumPy's would hand the operation back to NumPy."""
        if isinstance(entry, np.floating):
            return float(entry)
        return entry.item() if isinstance(entry, np.generic) else entry

    # An array stays of its own kind, which may have a mask or labels.
    arrays = (each if is_array(each) else np.asarray(each, dtype=object) for each in operands)
    on_arrays = np.frompyfunc(lambda *entries: function(*map(plain, entries)), len(operands), 1)
    return cast(T, on_arrays(*arrays))
