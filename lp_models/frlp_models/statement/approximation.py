"""From a lemma that has no `Form`s of its own to one that has, for one side of its optimum.

A *restriction* implies the lemma: unknowns that meet it give unknowns that meet the lemma, with as
good an objective. So functions are proved for it. The lemma implies a *relaxation*, so a ceiling
of that is one of the lemma. Both are made tree to tree, from a few numbers in the certificate.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from typing import ClassVar, NamedTuple, Self

from frlp_models.algebra import constants
from frlp_models.base.errors import InputError
from frlp_models.statement.lemma import Lemma
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.products import quotient_of
from frlp_models.syntax import nodes


class Restriction(NamedTuple):
    lemma: LinearLemma
    # Its constraints that ask more than the stated lemma, with None for the goal.
    # Where one of these fails, nothing is refuted.
    stricter: frozenset[str | None] = frozenset()


class Approximation(ABC):
    """One kind of step, with its numbers. Each kind is a frozen dataclass.

    A step is sound for any lemma and any numbers, or else raises `InputError`. It leaves alone what
    other kinds remove, so steps compose. Take it by `restricted` or `relaxed`, which see that no
    name in its outcome has two meanings: the next step could take one for the other.
    """

    kind: ClassVar[str]  # its name in a certificate

    @classmethod
    @abstractmethod
    def first_for(cls, lemma: LinearLemma) -> Self | None:
        """One whose restriction can be made, to check the lemma by. None if it needs none."""

    @classmethod
    @abstractmethod
    def from_json(cls, content: Mapping[str, object]) -> Self:
        """From its keys other than `kind`."""

    @abstractmethod
    def to_json(self) -> dict[str, object]: ...

    @abstractmethod
    def restriction(self, lemma: LinearLemma) -> Restriction: ...

    @abstractmethod
    def relaxation(self, lemma: LinearLemma) -> LinearLemma: ...


def restricted(stated: LinearLemma, steps: Iterable[Approximation]) -> Restriction:
    lemma, stricter = Restriction(stated)
    for step in steps:
        stated.refuse_if_general("a restriction")
        before = lemma
        lemma, more = step.restriction(before)
        Lemma.check(lemma)
        _check_nothing_lost(before, lemma)
        check_denominator(before, lemma)
        stricter |= more
    return Restriction(lemma, stricter)


def _check_nothing_lost(before: Lemma, after: Lemma) -> None:
    """A restriction keeps each unknown, and gives at least one constraint for each."""
    has_fewer = len(after.constraints) < len(before.constraints)
    if has_fewer or not before.set_of_names <= after.set_of_names:
        raise RuntimeError("a restriction has lost a constraint or an unknown, so frlp is at fault")


def check_denominator(before: LinearLemma, after: LinearLemma) -> None:
    """If a step leaves a quotient's denominator with no unknown, no later one will ask its sign."""
    objective = after.objective
    if quotient_of(before) and not quotient_of(after) and isinstance(objective, nodes.Quotient):
        denominator = after.scope.constant(objective.divisor, "a divisor")
        if constants.sign(denominator) != 1:
            raise InputError("the objective's denominator must be positive")


def relaxed(stated: LinearLemma, steps: Iterable[Approximation]) -> LinearLemma:
    stated.refuse_if_general("a ceiling")
    lemma = stated
    for step in steps:
        lemma = step.relaxation(lemma)
        Lemma.check(lemma)
    if quotient_of(lemma) and not quotient_of(stated):  # its ceiling would take that as positive
        raise InputError("the relaxation makes the objective's divisor an unknown")
    return lemma
