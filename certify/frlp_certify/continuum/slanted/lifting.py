"""Giving each argument in several points a point of its own, tied to them by a linear equation.

The slack is then a sum of products of factors in one point again. All that is slanted is in the
ties and the conditions, and those are linear.
"""

from typing import NamedTuple

from frlp_certify.continuum.problem import Claim
from frlp_models.algebra import domain
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.forms import Form
from frlp_models.syntax.trees import fresh_name


class Lifted(NamedTuple):
    """It says what the first claim did, wherever the ties hold and the gaps are ≥ 0."""

    claim: Claim  # its tied points come last, and each of its conditions has at most one point
    ties: dict[str, Argument]  # what each tied point equals
    gaps: list[Argument]  # in the first claim's points


def lifted(claim: Claim) -> Lifted:
    """A tied point ranges over [0, 1], as its argument does in the constraint's domain."""
    ties: dict[str, Argument] = {}
    for argument in claim.form.joint_arguments:
        if len(_in_tied_point(argument, ties).points) > 1:
            ties[fresh_name("tied", {*claim.points, *ties})] = argument
    terms = (
        (
            term.with_operators(
                o._replace(argument=_in_tied_point(o.argument, ties)) for o in term.operators
            ),
            c,
        )
        for term, c in claim.form
    )
    conditions, gaps = [], []
    for gap in [*(b - a for a, b in claim.conditions), *(strip.gap for strip in claim.strips)]:
        if len((gap := _in_tied_point(gap, ties)).points) > 1:
            gaps.append(gap)
        else:
            conditions.append(domain.simplified((Argument.constant(0), gap)))
    kept = tuple(c for c in conditions if not domain.holds_by_form(c))
    return Lifted(Claim(claim.name, Form(terms), (*claim.points, *ties), kept), ties, gaps)


def _in_tied_point(argument: Argument, ties: dict[str, Argument]) -> Argument:
    """The same argument in one tied point, as (p + q)/2 is in that of p + q; or else as it is."""
    for point, tie in ties.items():
        if argument.points == tie.points:
            slope = argument.slopes[0] / tie.slopes[0]
            if (rest := argument - tie.scaled(slope)).is_constant:
                return Argument(point, rest.offset, slope)
    return argument
