"""Why a model is loose, or cannot be formed. This steers the search, and proves nothing."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq

from frlp_certify.general.base import Formula

COARSE = -1  # stands among the axes for the tolerance of integrals and suprema
_MOST_KINKS = 12

Scores = dict[int, float]  # by axis


@dataclass(frozen=True, eq=False)
class Kink:
    """Something in a box that no polynomial follows, such as a knot or the end of a root."""

    spread: Scores  # how much it would help to halve each axis
    formula: Formula | None = None  # the kink lies where this passes one of the levels
    levels: Sequence[fmpq] = ()
    degree: int = 1  # if it is a root of an axis

    def share(self, axis: int) -> float:
        return self.spread.get(axis, 0.0) / (sum(self.spread.values()) or 1.0)


Blame = Mapping[Kink, float]  # about how much of a model's radius is due to each
TOLERANCE = Kink({COARSE: 1.0})


def joined(*parts: tuple[Blame, float]) -> Blame:
    """Each part comes with a factor."""
    total: dict[Kink, float] = {}
    for blame, factor in parts:
        for kink, error in blame.items():
            total[kink] = total.get(kink, 0.0) + error * factor
    if len(total) <= _MOST_KINKS:
        return total
    kept = worst_first(total)[:_MOST_KINKS]
    scale = sum(total.values()) / (sum(total[kink] for kink in kept) or 1.0)
    return {kink: total[kink] * scale for kink in kept}


def worst_first(blame: Blame) -> list[Kink]:
    return sorted(blame, key=lambda kink: -blame[kink])


def added(all_scores: Iterable[Scores]) -> Scores:
    total: Scores = {}
    for scores in all_scores:
        for axis, score in scores.items():
            total[axis] = total.get(axis, 0.0) + score
    return total


class NotShown(Exception):
    """A formula was not shown to be defined on a box, or to be bounded where it must be."""

    def __init__(self, reason: str, kink: Kink | None = None) -> None:
        super().__init__(reason)
        self.reason, self.kink = reason, kink or Kink({})

    def as_doubt(self) -> "NotShown":
        """For a caller that may be defined although this part is not."""
        return NotShown(self.reason, self.kink)


class Undefined(NotShown):
    """The formula is surely not defined anywhere on the box."""


class OutOfWork(Exception):
    """The work limit was reached."""
