"""Proof by functions

The given solution reaches the claim if it meets every declaration, every constraint, and the goal
(format.md, Proof by functions).
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain

from ..algebra.arguments import has_interior
from ..basics.outcomes import NoSlope, PastLimit, Refuted, Undecided, check_all, need
from ..search.guesses import guessed_step
from ..search.hints import Hints
from ..statement.statements import Case, Constraint, Statement
from .solutions import Solution, check_declaration
from .steps import ByBoxes, Step, Task


def check_solution(
    statement: Statement,
    cases: Sequence[tuple[Constraint, Case]],
    solution: Solution,
    hints: Hints | None,
) -> None:
    """The solution meets every declaration, and every one of these cases.

    The cases of a minimum were formed on trust in the declared directions. This is where that trust
    is made good: it returns only if the declarations hold too.
    """

    def checks(some: Iterable[tuple[Constraint, Case]]) -> Iterator[Callable[[], None]]:
        for constraint, case in some:
            for is_negated in (False, True) if constraint.relation == "==" else (False,):
                side = case._replace(slack=-case.slack) if is_negated else case
                hint = hints.step_for(constraint, case, is_negated) if hints else None
                yield partial(check_case, side, Task(constraint, solution), hint)

    shapes = (partial(check_declaration, each, solution) for each in statement.unknowns.values())
    premises = [(constraint, case) for constraint, case in cases if constraint.is_premise]
    others = [(constraint, case) for constraint, case in cases if not constraint.is_premise]
    check_all(checks(premises))  # While one is in doubt, no other constraint refutes anything.
    check_all(chain(shapes, checks(others)))


def check_case(case: Case, task: Task, hint: Step | None) -> None:
    """With the solution put in, the case's slack is >= 0 on all of its domain."""
    need(has_interior(case.conditions), f"the domain of {task.constraint.title()} has no interior")
    try:
        step = guessed_step(case, task) if hint is None else hint
        if not isinstance(step, ByBoxes):
            with suppress(Undecided, NoSlope, PastLimit):
                step.check(case, task)
                return
            step = ByBoxes()  # A step that fails says nothing, and boxes may find a refutation.
        step.check(case, task)
    except PastLimit as limit:  # The file is not at fault for what the boxes need.
        raise Undecided(str(limit)) from None
    except Refuted as failure:
        if task.constraint.is_stricter:
            raise Undecided(f"in the restriction, which asks more: {failure}") from None
        raise
