"""What people take for a term and is none, such as a function without its argument."""

from collections.abc import Iterable
from numbers import Number
from typing import NoReturn

from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted


class NotATerm:
    """Answers arithmetic, comparisons and NumPy with what to write."""

    def _advice(self) -> str:
        raise NotImplementedError

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise InputError(self._advice())

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = _refuse
    __truediv__ = __rtruediv__ = __pow__ = __rpow__ = __matmul__ = __rmatmul__ = _refuse
    __neg__ = __abs__ = __float__ = __le__ = __ge__ = __lt__ = __gt__ = _refuse
    __xor__ = __array_ufunc__ = _refuse

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Number):
            self._refuse()
        return NotImplemented

    __hash__ = object.__hash__


def why_not_a_term(value: object) -> str:
    if isinstance(value, NotATerm):
        return value._advice()
    if hasattr(value, "_tree"):  # an expression, where only a number will do
        return (
            f"only a rational number can stand here, and not {value}: "
            "write any other constant into the model itself, as in s = 1 / e"
        )
    refusal = f"{shown(value)} is not a number or an expression"
    if value is None:
        return f"{refusal}: see that each of your functions has its `return`"
    if isinstance(value, str):
        return f"{refusal}: frlp reads no text, so write it in Python, without the quotes"
    if callable(value):
        return f"{refusal}: call it, with a point or a number"
    if isinstance(value, Iterable):
        return (
            f"{refusal}: use its items one by one, or their sum(...) or minimum(...); "
            "only round brackets group terms"
        )
    return refusal


def shown(value: object) -> str:
    """For a message. Some values print as an address, or as many lines."""
    text = quoted(value)
    return f"a {type(value).__name__}" if " at 0x" in text or "\n" in text else text
