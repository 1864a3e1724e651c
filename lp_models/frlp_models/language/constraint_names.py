"""The name that each constraint gets, if it has none, or shares one with others of a loop.

A notebook's cell may be edited and run again, on the model that its last run has changed. To add
to what that run stated would prove another model than the one on the page. So constraints share a
name, or go without one, only while they surely come from one run.
"""

from collections.abc import Container, Iterator
from itertools import count, islice

from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.language.runs import Moment

RUN_AGAIN = "in a notebook run again from the cell that makes the Model"
_UNNAMED = "constraint"


class ConstraintNames:
    def __init__(self) -> None:
        self._made = Moment.now()
        self._last_unnamed: Moment | None = None
        self._unnamed_count = 0
        self._members: dict[str, list[str]] = {}  # the constraints that were stated under a name
        self._open: dict[str, Moment] = {}  # the names to which a loop may still add
        self._unseen: dict[str, Moment] = {}  # those stated since the model was last used or shown

    def copy(self) -> "ConstraintNames":
        """For a variant. A repeated name there is more likely a change than an addition."""
        twin = ConstraintNames()
        twin._members = {name: list(members) for name, members in self._members.items()}
        return twin

    def close(self) -> None:
        """The model is being solved. A loop that goes on after that is trying alternatives."""
        self._open.clear()
        self.mark_seen()

    def mark_seen(self) -> None:
        self._unseen.clear()

    def members(self, name: str) -> list[str]:
        return self._members.get(name, [name])

    def propose(self, name: str | None, wanted: int, taken: Container[str]) -> list[str]:
        """For so many new constraints. Nothing is kept before `record`."""
        if name is None:
            self._check_may_be_unnamed()
            return list(islice(_numbered(_UNNAMED, self._unnamed_count + 1, taken), wanted))
        if name not in taken:
            return [name, *islice(_numbered(name, 2, taken), wanted - 1)]
        if name not in self._open or not Moment.now().repeats(self._open[name]):
            raise InputError(
                f"the constraint {quoted(name)} is stated twice: to keep both, rename one; to "
                f"change it, call model.drop({quoted(name)}) once, above any loop, or {RUN_AGAIN}"
            )
        return list(islice(_numbered(name, len(self.members(name)) + 1, taken), wanted))

    def check_may_replace(self, name: str, count: int) -> None:
        """By so many new constraints."""
        advice = f"leave it out, and call model.drop({quoted(name)}) once, above any loop"
        if count > 1 or self.members(name) != [name]:
            raise InputError(
                f"replace=True changes one constraint, and {quoted(name)} stands for several: "
                + advice
            )
        if name in self._unseen and Moment.now().repeats(self._unseen[name]):
            raise InputError(
                f"replace=True in a loop would keep only the last {quoted(name)}: to keep all, "
                f"{advice}; to try each, solve or copy the model inside the loop"
            )

    def record_replaced(self, name: str) -> None:
        self._unseen[name] = Moment.now()

    def record(self, name: str | None, stated: list[str]) -> None:
        now = Moment.now()
        if name is not None:
            self._members.setdefault(name, []).extend(stated)
            self._open[name] = self._unseen[name] = now
            return
        self._unnamed_count += len(stated)
        self._last_unnamed = now

    def forget(self, dropped: Container[str]) -> None:
        for name, members in list(self._members.items()):
            members[:] = (member for member in members if member not in dropped)
            if not members:
                del self._members[name]
                self._open.pop(name, None)

    def _check_may_be_unnamed(self) -> None:
        now, last = Moment.now(), self._last_unnamed
        if last is None or now.continues(last):
            return
        # To run the model's own cell again makes a new model, so nothing in that cell goes stale.
        if not last.continues(self._made) or now.file == last.file:
            raise InputError(
                "constraints with no name were stated by another cell, or by an earlier run of "
                f"this one, and they still hold: if you ran this cell before, {RUN_AGAIN}; "
                "if not, give this constraint a name, as in model.require(name, relation)"
            )


def _numbered(name: str, start: int, taken: Container[str]) -> Iterator[str]:
    names = (f"{name} {number}" for number in count(start))
    return (each for each in names if each not in taken)
