"""The time limit that reading an expression, and multiplying it out, obey.

A few lines of a statement can take minutes to expand, and that work is done by `+` and `*`, which
cannot be handed a budget. So a job puts its budget in force once, and every `Form` looks at it.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from frlp_models.base.budget import Budget

_IN_FORCE: ContextVar[Budget] = ContextVar("budget")
_NO_LIMIT = Budget()


@contextmanager
def in_force(budget: Budget) -> Iterator[Budget]:
    """In this block and thread, reading a tree or making a `Form` may raise OutOfTime."""
    token = _IN_FORCE.set(budget)
    try:
        yield budget
    finally:
        _IN_FORCE.reset(token)


def budget_in_force() -> Budget:
    return _IN_FORCE.get(_NO_LIMIT)
