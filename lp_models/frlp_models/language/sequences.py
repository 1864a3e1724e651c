"""Unknown sequences, ranges of integers, and the formulas of whole numbers."""

import sys
from dataclasses import dataclass
from typing import NoReturn

from frlp_models.base.errors import InputError
from frlp_models.base.misuse import with_usage
from frlp_models.language.callers import check_is_used, must_be_used
from frlp_models.language.expression import Expression, Term, Value, end_of, expression_of, tree_of
from frlp_models.language.non_terms import NotATerm
from frlp_models.syntax import nodes
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.printing import TEXT


@dataclass(frozen=True, eq=False)
class UnknownSequence(Term, NotATerm):
    """What `Model.sequence` returns. Its entries are a[i], or r[j, i + 1]."""

    _name: str
    _index_count: int
    _noun = "a sequence"

    @property
    def _key(self) -> str:
        return self._name

    def __getitem__(self, key: Value | tuple[Value, ...]) -> Expression:
        indices = key if isinstance(key, tuple) else (key,)
        if any(isinstance(index, slice) for index in indices):
            raise InputError(f"{self} has no slices: {self._for_many()}")
        if len(indices) != self._index_count:
            raise InputError(
                f"{self} takes {self._index_count} index(es), not {len(indices)}: "
                f"write {self._entry('i')}"
            )
        entry = expression_of(nodes.Entry(self._name, tuple(map(tree_of, indices))))
        check_is_used(entry, self._name, sys._getframe(1))
        return entry

    def __iter__(self) -> NoReturn:
        """Without this, Python would ask for a[0], a[1] and so on, without end."""
        raise InputError(f"Python cannot loop over {self}: {self._for_many()}")

    def __setitem__(self, key: object, value: object) -> NoReturn:
        raise InputError(
            f"an entry of {self} cannot be assigned: "
            f"write model.require(name, {self._entry('i')} == value)"
        )

    __len__ = __reversed__ = __iter__
    __call__ = NotATerm._refuse

    def _advice(self) -> str:
        return f"{self} needs an index here, in square brackets: {self._for_many()}"

    def _for_many(self) -> str:
        return (
            f"write {self._entry('i')} with i from model.index for a constraint on each entry, or "
            f"total(lambda m: {self._entry('m')}, lo, hi) for a sum with both ends included"
        )

    def __bool__(self) -> bool:
        return True

    def __repr__(self) -> str:
        return f"the sequence {TEXT.name(self._name)}"

    def _entry(self, first: str) -> str:
        return f"{TEXT.name(self._name)}[{', '.join((first, 'j', 'l')[: self._index_count])}]"


@dataclass(frozen=True)
class Integers:
    """What `integers` returns."""

    _domain: Domain

    def __iter__(self) -> NoReturn:
        raise InputError(f"Python cannot loop over {self}: use model.index, or total for a sum")

    def __repr__(self) -> str:
        return f"the integers {TEXT.domain(self._domain)}"


@with_usage
def integers(lo: Value, hi: Value) -> Integers:
    """The domain of an integer argument, which makes one function for each of its values.

    Args:
        lo: The first value: a whole number, which may have parameters.
        hi: The last value, which is included.

    Example:
        >>> model = Model("m")
        >>> q = model.function("q", domain=[(0, 1), integers(1, 3)], bounds=(0, 1))
        >>> total(lambda j: q(1, j), 1, 3)
        sum(q(1, j), j = 1..3)
    """
    return Integers(Domain(tree_of(lo), end_of(hi), is_range=True))


@must_be_used
@with_usage
def binomial(n: Value, k: Value) -> Expression:
    """The binomial coefficient, n choose k. It is 0 unless 0 ≤ k ≤ n.

    Args:
        n: A whole number that is not negative. It may have indices and parameters.
        k: A whole number, likewise.

    Example:
        >>> i = Model("m").index("i", domain=(0, 9))
        >>> binomial(9, i) / 2**9
        binomial(9, i)/512
    """
    return expression_of(nodes.Binomial(tree_of(n), tree_of(k)))


@must_be_used
@with_usage
def factorial(n: Value) -> Expression:
    """The factorial, n!.

    Args:
        n: A whole number that is not negative. It may have indices and parameters.

    Example:
        >>> i = Model("m").index("i", domain=(1, 9))
        >>> 1 / factorial(i - 1)
        1/factorial(i - 1)
    """
    return expression_of(nodes.Factorial(tree_of(n)))
