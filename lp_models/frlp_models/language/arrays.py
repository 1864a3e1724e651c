"""NumPy on expressions: each of its elementwise functions is frlp's own, entry by entry."""

import operator
from collections.abc import Callable, Mapping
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


def check_is_taken(
    ufunc: str, method: str, options: Mapping[str, Any], meanings: Functions
) -> None:
    """For what NumPy passes to `__array_ufunc__`."""
    if method != "__call__":
        refuse_reduction()
    if ufunc not in meanings:
        advice = advice_on(ufunc, FUNCTIONS) or "it has powers, exp, log, sqrt, sin and cos"
        raise InputError(f"frlp has no {ufunc}: {advice}")
    if options:
        raise InputError("NumPy cannot put an expression in place: write x = x + y, not x += y")


def refuse_reduction(*_: object, **__: object) -> NoReturn:
    raise InputError(
        "NumPy cannot run through the values of a point or an index: use total for a sum, "
        "integral for an integral, and infimum or supremum for an extreme"
    )


def entry_by_entry(function: Callable[..., T], *operands: object) -> T:
    """An array of its values, with NumPy's broadcasting. With no array, it is the one value."""
    import numpy as np  # whoever has an array has loaded it, and nobody else need wait for it

    def plain(entry: object) -> object:
        """A number of NumPy's would hand the operation back to NumPy."""
        if isinstance(entry, np.floating):
            return float(entry)
        return entry.item() if isinstance(entry, np.generic) else entry

    on_arrays = np.frompyfunc(lambda *entries: function(*map(plain, entries)), len(operands), 1)
    return cast(T, on_arrays(*(np.asarray(operand, dtype=object) for operand in operands)))
