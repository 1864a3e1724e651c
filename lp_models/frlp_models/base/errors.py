"""The two ways in which work stops early: bad input, and no answer."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager

_NOT_THE_USERS = {
    "frlp",
    "frlp_models",
    "frlp_solvers",
    "frlp_certify",
    "frlp_matching",
    "IPython",
    "numpy",
    "contextlib",
}


class InputError(ValueError):
    """Bad input. The message is one line that names the cause.

    Example:
        >>> try:
        ...     frlp.certify("water-filling", n=0)
        ... except frlp.InputError as error:
        ...     print(error)
        n must be a whole number from 1 to 100,000, not 0
    """

    def _render_traceback_(self) -> list[str]:
        """What a notebook shows: the user's own lines, and the cause."""
        own = (
            (frame, line)
            for frame, line in traceback.walk_tb(self.__traceback__)
            if str(frame.f_globals.get("__name__")).partition(".")[0] not in _NOT_THE_USERS
        )
        lines = (f"line {at.lineno}: {at.line}" for at in traceback.StackSummary.extract(own))
        return [*lines, f"InputError: {self}"]


class NotLinear(InputError):
    """A term has a meaning, but does not multiply out. A general lemma may hold it."""


class Undecided(Exception):
    """No answer was reached. The message is one line that says why, and what to try.

    Example:
        >>> try:
        ...     frlp.solve("water-filling", time_limit=1e-9)
        ... except frlp.Undecided as error:
        ...     print(error)
        the time limit was reached
    """


class OutOfTime(Undecided):
    """The time limit passed."""


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Begin each refusal in this block with where it arose, such as a file's path."""
    try:
        yield
    except InputError as error:
        joint = ", " if str(error).startswith("line ") else ": "
        kind = NotLinear if isinstance(error, NotLinear) else InputError
        raise kind(f"{place}{joint}{error}") from None
