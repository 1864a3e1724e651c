"""Dicts and lists that cannot be changed. They are real ones, so `json.dumps` takes them.

A copy, by `copy`, `deepcopy`, `dict` or `list`, is an ordinary one that can be changed.
"""

import copy
from collections.abc import Mapping
from typing import Any, NoReturn, TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")


def _refuse(*_: object, **__: object) -> NoReturn:
    raise TypeError("a result cannot be changed: change a copy, from dict() or copy.deepcopy()")


def key_of(key: object) -> Any:
    """The name of a model's function, sequence or scalar. Any other key stays as it is."""
    return getattr(key, "_key", key)


class ReadOnlyDict(dict[Key, Value]):
    __slots__ = ()
    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __missing__(self, key: object) -> Value:
        """An unknown of the model stands for its name."""
        name: Any = key_of(key)
        if name is key or name not in self:
            raise KeyError(key)
        return self[name]

    def __copy__(self) -> dict[Key, Value]:
        return dict(self)

    def __deepcopy__(self, memo: dict[int, object]) -> dict[Key, Value]:
        return {key: copy.deepcopy(value, memo) for key, value in self.items()}

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle would fill an empty one, item by item."""
        return ReadOnlyDict, (dict(self),)


class ReadOnlyList(list[Value]):
    __slots__ = ()
    __setitem__ = __delitem__ = __iadd__ = __imul__ = _refuse
    append = clear = extend = insert = pop = remove = reverse = sort = _refuse

    def __copy__(self) -> list[Value]:
        return list(self)

    def __deepcopy__(self, memo: dict[int, object]) -> list[Value]:
        return [copy.deepcopy(item, memo) for item in self]

    def __reduce__(self) -> tuple[Any, ...]:
        return ReadOnlyList, (list(self),)


_NOTHING_TO_COPY = str, type(None), ReadOnlyDict, ReadOnlyList


def read_only(value: Any) -> Any:
    """A copy in which no dict or list, at any depth, can be changed."""
    if isinstance(value, _NOTHING_TO_COPY):
        return value
    if isinstance(value, list):
        return ReadOnlyList(map(read_only, value))
    if isinstance(value, Mapping):
        return ReadOnlyDict(zip(value, map(read_only, value.values()), strict=True))
    return value
