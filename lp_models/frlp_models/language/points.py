"""The names that `Model.points` is given, and the tuple that it gives."""

import ast
from collections.abc import Sequence
from typing import Any

from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.base.json_fields import name_text
from frlp_models.language.callers import syntax_around_user
from frlp_models.language.expression import Expression
from frlp_models.language.non_terms import NotATerm


def check_each_has_a_name(names: Sequence[object]) -> None:
    if len(names) == 1 and _stands_for_several(names[0]):
        raise InputError('give each name by itself, as in p, q = model.points("p", "q")')
    if len(set(map(name_text, names))) < len(names):
        raise InputError(f"the points {quoted(names)} do not have different names")


def as_tuple(points: Sequence[Expression]) -> tuple[Expression, ...]:
    return _OnePoint(points) if len(points) == 1 else tuple(points)


def _stands_for_several(name: object) -> bool:
    """A list does, and so does SymPy's "p q" if it is unpacked. Otherwise that is one name."""
    if not isinstance(name, str) or name.isidentifier():
        return isinstance(name, list | tuple)
    match syntax_around_user():
        case [_, ast.Assign(targets=[ast.Tuple(elts=[_, _, *_])]), *_]:
            return True
    return False


class _OnePoint(NotATerm, tuple[Expression, ...]):
    """After `t = model.points("t")`, its author will take it for the point."""

    __eq__, __hash__ = tuple.__eq__, tuple.__hash__

    def __add__(self, other: object) -> Any:  # type: ignore[override]
        return (*self, *other) if isinstance(other, tuple) else self._refuse()

    def __radd__(self, other: object) -> Any:  # type: ignore[override]
        return (*other, *self) if isinstance(other, tuple) else self._refuse()

    def _advice(self) -> str:
        return (
            f"{self[0]} is in a tuple, as model.points and model.indices give one: "
            "declare it with model.point or model.index"
        )
