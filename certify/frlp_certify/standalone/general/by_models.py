"""Enclosed constraints

Each is checked as it stands, with the given solution put in (format-general.md).
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

from ..basics.claims import Claim
from ..basics.files import JsonObject
from ..basics.numbers import ONE, ZERO
from ..basics.outcomes import Malformed, PastLimit, Undecided, need
from ..functions.solutions import Solution
from ..search.failures import doubt_about, hunt_among, try_to_refute
from ..search.refinements import refinement_of, worst_last
from ..statement.expressions import Infinity, Literal, Negation, Quotient
from ..statement.statements import Constraint, Declaration, Statement
from .cases import holds_by_cases
from .patches import Attempt, Patch, Slack
from .regions import read_region
from .trees import Modeller

DENOMINATOR = "the denominator is positive"


def enclosed_and_rest(
    statement: Statement, names: Sequence[object], claim: Claim, content: JsonObject
) -> tuple[list[Constraint], Statement]:
    """Unknowns that meet both meet the statement, and reach the claim."""
    what, bound = "a file with an enclosed constraint", claim.reached(statement.sign)
    if bound is None or claim.unbeaten(statement.sign) is not None:
        raise Malformed(f"{what} can claim no ceiling")
    need(content.get("restriction", []) == [], f"{what} can have no restriction")
    need(not statement.uses(Infinity), f"{what} can have no half-line")
    known = [*statement.constraints, None]
    need(all(name in known for name in names), "`enclosed` lists what is no constraint")
    need(len(set(names)) == len(names), "`enclosed` lists a constraint twice")

    enclosed = [each for name, each in statement.constraints.items() if name in names]
    others = {name: each for name, each in statement.constraints.items() if name not in names}
    rest = statement._replace(constraints=others)
    if None in names:
        enclosed.append(statement.goal(bound))
        rest = rest._replace(objective=Literal(bound))
        if quotient := statement.quotient():
            # A number is positive just if its reciprocal is defined and >= 0.
            reciprocal = Quotient(Literal(ONE), quotient.divisor)
            enclosed.append(Constraint(DENOMINATOR, reciprocal, ">=", Literal(ZERO)))
    return enclosed, rest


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
            if holds_by_cases(slack, last):
                patches = []
                continue
            try_to_refute(slack, last)
            if (refinement := refinement_of(last)) is None:
                break
            patches = refinement.parts_of(last.patch)
        hunt_among(slack, failed)
    except (Undecided, PastLimit, RecursionError) as limit:
        raise Undecided(doubt_about(slack, last, limit)) from None
    raise Undecided(doubt_about(slack, last, None))
