"""The budget of one call from Python. In a notebook, long work shows a line of progress."""

import math
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from frlp_models.base.budget import Budget
from frlp_models.base.time_limit import in_force
from frlp_models.syntax.printing import visible

_QUIET, _BETWEEN_UPDATES = 1.0, 0.25  # seconds


@contextmanager
def job(time_limit: float | None) -> Iterator[Budget]:
    with progress_line() as on_progress, in_force(Budget(time_limit, on_progress)) as budget:
        yield budget


@contextmanager
def progress_line() -> Iterator[Callable[[str], None] | None]:
    if not _is_in_notebook():
        yield None
        return
    line = _ProgressLine()
    try:
        yield line.show
    finally:
        line.clear()


def _is_in_notebook() -> bool:
    """IPython is never imported here: in a notebook it is there already."""
    ipython = sys.modules.get("IPython")
    has_kernel = ipython is not None and hasattr(ipython.get_ipython(), "kernel")
    return has_kernel and threading.current_thread() is threading.main_thread()


class _ProgressLine:
    def __init__(self) -> None:
        self._start, self._updated = time.monotonic(), -math.inf
        self._handle: Any = None

    def show(self, doing: str) -> None:
        now = time.monotonic()
        if now - self._start < _QUIET or now - self._updated < _BETWEEN_UPDATES:
            return
        self._updated = now
        content = {"text/plain": f"{now - self._start:.0f} s: {visible(doing)}"}
        if self._handle:
            self._handle.update(content, raw=True)
        else:
            display = sys.modules["IPython.display"].display
            self._handle = display(content, raw=True, display_id=True)

    def clear(self) -> None:
        if self._handle:
            self._handle.update({"text/plain": "", "text/html": ""}, raw=True)
