"""A kink that crosses a patch along a curve

No cut can follow the curve p q = 1/3, on which g(p q) may have a kink. But each place has a gap
p q - 1/3 that is >= 0, or else its negative is, and on each side the slack is smooth.
"""

from ..search.refinements import curved_kink, multiple_to_take
from .models import Model, constant_model, parts_within, settled
from .patches import Attempt, Patch, Slack


def holds_by_cases(slack: Slack, attempt: Attempt) -> bool:
    """True only if the slack is >= 0 on the patch. That it has a model shows it to be defined."""
    model = attempt.outcome
    if not isinstance(model, Model) or (kink := curved_kink(model)) is None:
        return False
    operand, level = kink
    if level.shares or operand not in parts_within(model):  # A body has more excluded faces.
        return False
    gap = operand - level
    return all(holds_where(side, slack, attempt.patch) for side in (gap, -gap))


def holds_where(gap: Model, slack: Slack, patch: Patch) -> bool:
    """True only if the slack is >= 0 where the gap is. A multiple >= 0 of that may be taken off."""
    piece = slack.attempt(patch, assumed=gap.exact()).outcome
    if not isinstance(piece, Model):
        return False
    multiple = abs(multiple_to_take(piece, gap))
    return settled(piece - constant_model(multiple) * gap).span.lo.sign >= 0
