"""Enclosed constraints

Each is checked as it stands, with the given solution put in (format-general.md).
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

from ..basics.outcomes import PastLimit, Undecided
from ..functions.solutions import Solution
from ..search.failures import doubt_about, hunt_among, try_to_refute
from ..search.refinements import refinement_of, worst_last
from ..statement.expressions import Negation
from ..statement.statements import Constraint, Declaration
from .patches import Attempt, Patch, Slack
from .regions import read_region
from .trees import Modeller


def checks_of_enclosed(
    constraints: Sequence[Constraint], unknowns: Mapping[str, Declaration], solution: Solution
) -> Iterator[Callable[[], None]]:
    """If all of them return, the solution meets these constraints."""
    modeller = Modeller(unknowns, solution)
    for constraint in constraints:
        slack = Slack(
            constraint.title(), constraint.slack(), read_region(constraint, modeller), modeller
        )
        yield partial(check_slack, slack)
        if constraint.relation == "==":
            yield partial(check_slack, slack._replace(expression=Negation(slack.expression)))


def check_slack(slack: Slack) -> None:
    """It is defined and >= 0 on all of its region."""
    failed: list[Attempt] = []
    patches = [Patch((chart,)) for chart in slack.region.charts]
    last = None
    try:
        while True:
            attempts = map(slack.attempt, patches)
            failed += worst_last(attempt for attempt in attempts if not attempt.is_proof())
            if not failed:
                return
            last = failed.pop()
            try_to_refute(slack, last)
            if (refinement := refinement_of(last)) is None:
                break
            patches = refinement.parts_of(last.patch)
        hunt_among(slack, failed)
    except (Undecided, PastLimit, RecursionError) as limit:
        raise Undecided(doubt_about(slack, last, limit)) from None
    raise Undecided(doubt_about(slack, last, None))
