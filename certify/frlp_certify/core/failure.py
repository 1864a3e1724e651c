"""Why a side of the optimum was not proved. Code decides by the cause, and never by the words."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

from frlp_certify.core.result import Check, Result, Verdict

_WORST_FIRST = ("refuted", "undecided", "proved")


class Cause(Enum):
    FALSE = auto()  # a condition fails exactly
    NOT_SHOWN = auto()  # the checker could neither prove a condition nor refute it
    NOT_FOUND = auto()  # the solver had nothing to offer the checker
    OUT_OF_TIME = auto()


@dataclass(frozen=True)
class Failure:
    cause: Cause
    reason: str
    checks: tuple[Check, ...] = ()

    @staticmethod
    def among(checks: Sequence[Check], cause: Cause = Cause.NOT_SHOWN) -> "Failure":
        """The worst of some checks that are not all proved. A refutation outranks the cause."""
        worst = worst_check(checks)
        cause = Cause.FALSE if worst.verdict == "refuted" else cause
        return Failure(cause, worst.sentence(), tuple(checks))

    def refuting_nothing(self) -> "Failure":
        """For values that we chose ourselves: others might not fail."""
        if self.cause is not Cause.FALSE:
            return self
        checks = (
            replace(c, verdict="undecided") if c.verdict == "refuted" else c for c in self.checks
        )
        return Failure(Cause.NOT_SHOWN, self.reason, tuple(checks))

    def result(self, model: str) -> Result:
        verdict: Verdict = "refuted" if self.cause is Cause.FALSE else "undecided"
        return Result(verdict, model, checks=self.checks, reason=self.reason)


def worst_check(checks: Iterable[Check]) -> Check:
    """By verdict, and then by slack."""
    return min(checks, key=lambda c: (_WORST_FIRST.index(c.verdict), c.slack is None, c.slack or 0))


def all_proved(checks: Iterable[Check]) -> bool:
    return all(check.verdict == "proved" for check in checks)
