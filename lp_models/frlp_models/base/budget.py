"""One time limit and one progress line, shared by every stage of a job."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from frlp_models.base.errors import InputError, OutOfTime

T = TypeVar("T")

_KEEPING = "keeping what was proved, unless you press Ctrl-C again"


class Budget:
    """The time that a job has left. Without `seconds`, it has no end."""

    def __init__(
        self, seconds: float | None = None, on_progress: Callable[[str], None] | None = None
    ) -> None:
        if seconds is not None and not seconds > 0:
            raise InputError(f"the time limit must be a positive number of seconds, not {seconds}")
        self._deadline = math.inf if seconds is None else time.monotonic() + seconds
        self._on_progress = on_progress
        self._doing = ""
        self.was_interrupted = False

    @property
    def has_limit(self) -> bool:
        return self._deadline < math.inf

    def remaining(self) -> float:
        return self._deadline - time.monotonic()

    def check(self, progress: str | None = None) -> None:
        """Stop if time is up, and otherwise say what is being done."""
        if self.remaining() <= 0:
            raise self.out_of_time()
        if progress:
            self._doing = progress
            if self._on_progress:
                self._on_progress(progress)

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """In this block, each line of progress begins with the name, if there is one."""
        show = self._on_progress
        if show and name:
            self._on_progress = lambda doing: show(f"{name}: {doing}")
        try:
            yield
        finally:
            self._on_progress = show

    @contextmanager
    def ending_on_ctrl_c(self) -> Iterator[None]:
        """Ctrl-C leaves this block and ends the time, so that the job keeps what it has proved.

        Whoever began the job must then look at `was_interrupted`, and pass the interruption on.
        """
        try:
            yield
        except KeyboardInterrupt:
            self._deadline, self.was_interrupted = -math.inf, True

    def out_of_time(self) -> OutOfTime:
        """The error, which names the stage that was stopped."""
        cause = "the run was interrupted" if self.was_interrupted else "the time limit was reached"
        return OutOfTime(cause + (self._doing and f" while {self._doing}"))

    def in_time(self, items: Iterable[T]) -> Iterator[T]:
        """The same items, for as long as there is time. It is cheap enough for millions."""
        return iter(items) if self._deadline == math.inf else self._until_the_deadline(items)

    def _until_the_deadline(self, items: Iterable[T]) -> Iterator[T]:
        for item in items:
            if time.monotonic() >= self._deadline:
                self.check()
            yield item

    def share(self, fraction: float) -> "Budget":
        """Part of what is left, so that a later stage still has time."""
        return self.at_most(fraction * self.remaining())

    def without_limit(self) -> "Budget":
        """For a last stage that must run to its end. It still shows its progress."""
        return Budget(None, self._on_progress)

    @contextmanager
    def to_the_end(self) -> Iterator["Budget"]:
        """For the steps after a search. They take as long as reading, and hold all its gains."""
        unlimited = self.without_limit()
        with unlimited.stage(_KEEPING if self.was_interrupted else ""):
            yield unlimited

    def at_most(self, seconds: float) -> "Budget":
        """For a stage that is worth only so much time."""
        part = Budget(None, self._on_progress)
        part._deadline = min(self._deadline, time.monotonic() + seconds)
        return part
