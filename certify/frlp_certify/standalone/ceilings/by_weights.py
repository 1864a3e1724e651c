"""Proof by weights

The weighted sum of the rows is >= 0 for all admissible unknowns that meet the statement.
It has the objective in it, and so bounds it (format-ceiling.md).
"""

from fractions import Fraction

from ..basics.outcomes import Refuted, Undecided
from ..output.names import decimal_text
from ..statement.statements import Statement
from .weighted_sums import weighted_sum
from .weights import Ceiling


def check_ceiling(statement: Statement, ceiling: Ceiling, claimed: Fraction) -> None:
    """No unknowns that meet the statement have a better objective than is claimed."""
    total = weighted_sum(ceiling)
    if not total.goal_weight > 0:
        raise Refuted("the goal has no weight")
    bound = total.bound(statement)
    if bound is None:
        raise Undecided("the weights may need a bound that the statement leaves open")
    if not bound <= statement.sign * claimed:
        shown = decimal_text(statement.sign * bound, round_up=statement.sign > 0)
        raise Undecided(f"the weights may reach the claim, but a safe estimate gives only {shown}")
