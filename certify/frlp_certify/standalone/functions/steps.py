"""Steps of a proof

A step shows that a case is >= 0: by boxes, or from easier cases that imply it (format-hints.md).
Steps come from the certificate's hints, or from a guess. So each is sound whatever its fields are.

Every step shows the slack to be >= 0 *almost everywhere* in the domain: that is, but for a set of
measure zero. The domain of a constraint is convex and has interior, so each of its points is a
limit of the others. That gives every point, and with a derivative every one-sided limit.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple, Protocol

from ..algebra.arguments import (
    Argument,
    Condition,
    condition_of,
    has_interior,
    is_slanted,
    needs_tie,
)
from ..basics.outcomes import Refuted, Undecided
from ..statement.statements import Case, Constraint
from .coverings import Covering
from .slanted import SlantedCovering
from .solutions import Solution


class Task(NamedTuple):
    """What all the cases in the proof of one constraint have in common."""

    constraint: Constraint
    solution: Solution


class Step(Protocol):
    def check(self, case: Case, task: Task) -> None:
        """With the solution put in, the case's slack is >= 0 almost everywhere in its domain."""


def is_slanted_case(case: Case) -> bool:
    arguments = (x for unknown in case.slack.unknowns() for x, _ in unknown.slots)
    return any(map(needs_tie, arguments)) or any(map(is_slanted, case.conditions))


class ByBoxes(NamedTuple):
    """The fields only say where to cut."""

    cuts: Sequence[Fraction] = ()
    diagonals: Sequence[Condition] = ()

    def check(self, case: Case, task: Task) -> None:
        if not has_interior(case.conditions):  # The domain has measure zero.
            return
        if is_slanted_case(case):
            SlantedCovering(task.constraint, case, task.solution).check_cube()
        else:
            Covering(task.constraint, case, task.solution, self.cuts, self.diagonals).check_cube()


class ByCut(NamedTuple):
    """The two sides of any cut cover the domain."""

    x: Argument
    at: Fraction
    below: Step
    above: Step

    def check(self, case: Case, task: Task) -> None:
        self.below.check(case.where(condition_of(self.x, self.at)), task)
        self.above.check(case.where(condition_of(self.at, self.x)), task)


def check_sufficient(step: Step, case: Case, task: Task) -> None:
    """As `step.check`, for a case that is more than the constraint says, and so refutes nothing."""
    try:
        step.check(case, task)
    except Refuted:
        raise Undecided("a step asks for more than is true") from None
