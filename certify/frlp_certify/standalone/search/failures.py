"""Refuting an enclosed constraint, and saying where it is in doubt

A refutation is an exact place of the region, at which the slack is negative or is not defined.
"""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import product

from ..basics.numbers import HALF, ONE, ZERO
from ..basics.outcomes import Refuted
from ..general.charts import coordinates_on
from ..general.models import Doubt, Model, Undefined, constant_model, settled
from ..general.patches import Attempt, Patch, Slack
from ..general.taylor import Taylor
from ..output.names import decimal_text, fraction_text, name_text
from ..statement.expressions import Derivative, Envelope, contains, nodes_of
from .blame import error_of
from .refinements import refinement_of

Corner = tuple[int, ...]  # 0 or 1 for each share

INWARD = Fraction(1, 64)
MOST_PATCHES_AFTER_DOUBT = 300
WELL_BELOW = Fraction(1, 10**9)


def value_at_corner(taylor: Taylor, corner: Corner) -> Fraction:
    """With the middle of each coefficient."""
    terms = (sum(ends) for x, ends in taylor.terms.items() if all(corner[i] for i in x))
    return Fraction(sum(terms), 2 * taylor.divisor)


def worst_corner(attempt: Attempt) -> Corner:
    count, outcome = len(attempt.coordinates), attempt.outcome
    if isinstance(outcome, Doubt):
        return (0,) * count
    return min(product((0, 1), repeat=count), key=lambda x: value_at_corner(outcome.taylor, x))


def suspects_in(attempt: Attempt) -> Iterator[Sequence[Fraction]]:
    """Shares to try. A corner may be excluded, or at a jump, so a place near it is tried too."""
    corner = worst_corner(attempt)
    if isinstance(attempt.outcome, Doubt):
        yield [ZERO for _ in corner]
        yield [HALF for _ in corner]
    elif value_at_corner(attempt.outcome.taylor, corner) < 0:
        yield [ONE * end for end in corner]
        yield [abs(end - INWARD) for end in corner]
    elif attempt.outcome.loose and len(attempt.patch.history) % 4 == 3:
        yield [ZERO for _ in corner]  # At the end of a root, the error may hide a failure.


def has_slope_in_envelope(slack: Slack) -> bool:
    nodes = nodes_of(slack.expression)
    return any(isinstance(node, Envelope) and contains(node.body, Derivative) for node in nodes)


def fails_throughout(outcome: Model | Doubt) -> bool:
    return outcome.span.hi.sign < 0 if isinstance(outcome, Model) else type(outcome) is Undefined


def stays_in_cubes(patch: Patch, shares: Sequence[Model]) -> bool:
    """True only if each nested chart takes this place into the cube of the one before."""
    for chart in reversed(patch.charts[1:]):
        shares = coordinates_on(chart, shares)
        gaps = (gap for x in shares for gap in (x, constant_model(ONE) - x))
        if any(settled(gap).span.lo.sign < 0 for gap in gaps):
            return False
    return True


def try_to_refute(slack: Slack, attempt: Attempt) -> None:
    # An inf or sup whose range ends at a knot leaves out the slope beyond it. So it may fail at
    # one place, and yet hold there as a limit from inside the region.
    if has_slope_in_envelope(slack) and not fails_throughout(attempt.outcome):
        return
    patch = attempt.patch._replace(powers=())
    for shares in suspects_in(attempt):
        constants = [constant_model(x) for x in shares]
        if not stays_in_cubes(patch, constants):
            continue
        _, place, outcome = slack.attempt(patch, constants)
        if isinstance(outcome, Undefined) and slack.region.holds(place):
            raise Refuted(f"{slack.title} is not defined{place_words(slack, place)}: {outcome}")
        if isinstance(outcome, Model) and outcome.span.hi.sign < 0 and slack.region.holds(place):
            raise Refuted(f"{slack.title} fails{place_words(slack, place)}")


def hunt_among(slack: Slack, attempts: Iterable[Attempt]) -> None:
    """There is no proof. The largest patches that are left may still hold a refutation."""
    waiting = deque(attempts)
    for _ in range(MOST_PATCHES_AFTER_DOUBT):
        if not waiting:
            return
        attempt = waiting.popleft()
        try_to_refute(slack, attempt)
        if refinement := refinement_of(attempt):
            parts = map(slack.attempt, refinement.parts_of(attempt.patch))
            waiting.extendleft(part for part in parts if is_suspect(part))


def is_suspect(attempt: Attempt) -> bool:
    """Whether the slack may be well below zero there."""
    return isinstance(attempt.outcome, Model) and attempt.outcome.span.lo.number < -WELL_BELOW


def place_words(slack: Slack, place: Sequence[Model]) -> str:
    def text(x: Model) -> str:
        lo, hi = x.span.lo.number, x.span.hi.number
        return fraction_text(lo) if lo == hi else f"about {decimal_text(hi, round_up=True)}"

    pairs = zip(slack.region.points, place, strict=True)
    words = [f"{name_text(point.name)} = {text(x)}" for point, x in pairs]
    return f" at {', '.join(words)}" if words else ""


def doubt_about(slack: Slack, attempt: Attempt | None, limit: Exception | None) -> str:
    """The constraint, the place, and the least slack that was seen there."""
    words = f"{slack.title} is not shown to hold"
    if attempt is not None:
        corner, outcome = worst_corner(attempt), attempt.outcome
        places = [
            f"{name_text(point.name)} = {decimal_text(value_at_corner(x.taylor, corner), False)}"
            for point, x in zip(slack.region.points, attempt.coordinates, strict=True)
        ]
        words += f" near {', '.join(places)}" if places else ""
        if isinstance(outcome, Doubt):
            words += f": {outcome}"
        else:
            least = decimal_text(value_at_corner(outcome.taylor, corner), round_up=False)
            error = decimal_text(error_of(outcome.taylor) / 2, round_up=True)
            words += f": the least slack seen there is {least}, give or take {error}"
    if isinstance(limit, RecursionError):
        return f"{words}; an expression is nested too deeply"
    return words if limit is None else f"{words}; {limit}"
