"""Tables, JSON and progress on the terminal. A name cannot redraw the screen, verdict included."""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import click

from frlp._explain.columns import aligned
from frlp_certify.core.result import Result
from frlp_models.base.budget import Budget
from frlp_models.base.errors import Undecided
from frlp_models.base.time_limit import in_force
from frlp_models.syntax.printing import visible

EXIT_CODES = {"proved": 0, "refuted": 1, "infeasible": 1, "unbounded": 1, "undecided": 3}


def say(text: str = "") -> None:
    click.echo("\n".join(map(visible, text.split("\n"))))


def print_json(content: dict[str, Any]) -> None:
    click.echo(json.dumps(content, allow_nan=False))


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    for line in aligned(header, rows):
        click.echo(line)


@contextmanager
def working(time_limit: float | None, as_json: bool = False, **keys: object) -> Iterator[Budget]:
    """The command's one budget. If the work stops undecided, a script still gets its JSON."""
    try:
        with _progress_line() as on_progress, in_force(Budget(time_limit, on_progress)) as budget:
            yield budget
    except Undecided as error:
        if as_json:
            print_json({"verdict": "undecided", "reason": str(error), **keys})
        raise


@contextmanager
def _progress_line() -> Iterator[Callable[[str], None] | None]:
    """On standard error, when that is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("starting", spinner="line") as status:
        yield lambda text: status.update(Text(visible(text)))


def worst_verdict(results: Sequence[Result]) -> str:
    order = ["refuted", "infeasible", "unbounded", "undecided", "proved"]
    return min((result.verdict for result in results), key=order.index)
