"""The time limit of a command that has nothing to show unless it finishes."""

from collections.abc import Iterator
from contextlib import contextmanager

from frlp._cli.terminal import print_json, working
from frlp_models.base.budget import Budget
from frlp_models.base.errors import Undecided


@contextmanager
def working_or_undecided(time_limit: float | None, as_json: bool, **keys: None) -> Iterator[Budget]:
    """`working`, which still gives a script its one JSON object if time runs out."""
    try:
        with working(time_limit) as budget:
            yield budget
    except Undecided as error:
        if as_json:
            print_json({"verdict": "undecided", "reason": str(error), **keys})
        raise
