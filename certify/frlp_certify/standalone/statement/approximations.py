"""Restrictions and relaxations

Some statements cannot be multiplied out as they stand. The file then lists steps that give each
side a statement that can (format.md, Restrictions and relaxations). A restriction implies the
statement, so functions are checked against it. The statement implies a relaxation, so weights are.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Protocol

from ..basics.files import JsonObject, entry, one_of, typed
from .reading import ready_to_expand
from .statements import Statement


class Approximation(Protocol):
    """One step. It is sound for any statement, or else raises Malformed."""

    def restriction(self, statement: Statement) -> Statement: ...

    def relaxation(self, statement: Statement) -> Statement: ...


READER_OF_KIND: Mapping[str, Callable[[JsonObject], Approximation]] = {}


def restriction_of(stated: Statement, content: JsonObject) -> Statement:
    statement = stated
    for step in read_approximations(content, "restriction"):
        statement = step.restriction(statement)
    return ready_to_expand(statement)


def relaxation_of(stated: Statement, content: JsonObject) -> Statement:
    statement = stated
    for step in read_approximations(content, "relaxation"):
        statement = step.relaxation(statement)
    return ready_to_expand(statement)


def read_approximations(content: JsonObject, key: str) -> Iterator[Approximation]:
    kinds = list(READER_OF_KIND)
    for item in typed(content.get(key, []), list, f"`{key}`"):
        what = f"a step of the {key}"
        kind = one_of(entry(item, "kind", what), kinds, f"the kind of {what}")
        kinds.remove(kind)  # none may come twice
        yield READER_OF_KIND[kind](item)
