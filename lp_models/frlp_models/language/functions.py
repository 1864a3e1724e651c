"""An unknown function, which a call turns into an expression."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import NoReturn

from frlp_models.base.errors import InputError
from frlp_models.language.arrays import entry_by_entry, is_array
from frlp_models.language.callers import check_is_used
from frlp_models.language.expression import Expression, Term, Value, tree_of
from frlp_models.language.non_terms import NotATerm
from frlp_models.syntax import nodes
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import TEXT


@dataclass(frozen=True, eq=False)
class Function(Term, NotATerm):
    """An unknown function, or its derivative."""

    _name: str
    _arity: int
    _check: Callable[[Tree], object]
    _axis: int | None = None

    _noun = "a function"

    @property
    def _key(self) -> object:
        return self._name if self._axis is None else self

    def __call__(self, *arguments: Value, **keywords: object) -> Expression:
        if keywords:
            raise InputError(f"the arguments of {self} have no names: write {self._at('p')}")
        if any(map(is_array, arguments)):
            return entry_by_entry(self, *arguments)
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
        kind = "function" if self._axis is None else "derivative of"
        return f"the {kind} {TEXT.name(self._name)}"

    def _advice(self) -> str:
        return (
            f"{self} needs its argument here: write {self._at('p')} with a point p, or "
            f"{self._at('y')} inside `lambda y:` for an integral, an infimum or a supremum"
        )

    def _at(self, first: str) -> str:
        """A call, as it is typed."""
        name = TEXT.name(self._name)
        if self._axis is not None:
            name = (
                f"derivative({name})" if self._arity == 1 else f"derivative({name}, {self._axis})"
            )
        return f"{name}({', '.join((first, 'q', 'r')[: self._arity])})"
