"""A slack that is a sum over groups of points, which no term or condition ties together.

It is least when each group's part is. Boxes in all the points at once would be far more.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from frlp_certify.continuum.problem import Claim, Lowest
from frlp_certify.continuum.prover import lowest
from frlp_models.algebra.constants import with_float_multiples
from frlp_models.algebra.domain import points_of
from frlp_models.algebra.forms import Form
from frlp_models.base.budget import Budget
from frlp_models.functions.piecewise import PiecewiseLinear

_TOLERANCES = 1e-4, 1e-7, 1e-10, 1e-13  # of the largest term
_LARGEST = Fraction(10**100)


def parts_of(claim: Claim) -> list[Claim]:
    """Their forms add up to the claim's, and each part's domain is implied by the claim's."""
    groups = [{point} for point in claim.points]
    ties = [term.points for term in claim.form.terms]
    ties += [points_of([condition]) for condition in claim.conditions]
    for tie in filter(None, ties):
        joined = set().union(*(group for group in groups if group & tie))
        groups = [*(group for group in groups if not group & tie), joined]
    if len(groups) < 2 or claim.strips:
        return [claim]
    parts: list[Claim] = []
    for group in groups:
        form = Form((term, c) for term, c in claim.form if term.points & group)
        if not parts:  # the first part also takes the terms with no point
            form += Form((term, c) for term, c in claim.form if not term.points)
        points = tuple(point for point in claim.points if point in group)
        conditions = tuple(c for c in claim.conditions if group & points_of([c]))
        parts.append(Claim(claim.name, form, points, conditions))
    return parts


def lowest_of_sum(
    claim: Claim, functions: Mapping[str, PiecewiseLinear], tolerance: float, budget: Budget
) -> Lowest:
    """An estimate, as `lowest` gives."""
    parts = parts_of(claim)
    return _total([lowest(part, functions, tolerance / len(parts), budget) for part in parts])


def balanced(
    parts: Sequence[Claim], functions: Mapping[str, PiecewiseLinear], budget: Budget
) -> tuple[list[Claim], Lowest]:
    """The parts, shifted by numbers that add up to zero, so that each has as much slack to spare.

    Whatever the numbers are, the shifted parts imply the whole. Estimates only choose them.
    """
    size = max(_largest_term(part.form, functions) for part in parts) or 1
    for tolerance in _TOLERANCES:
        found = [lowest(part, functions, tolerance * size, budget) for part in parts]
        total = _total(found)
        if total.slack < 0 or total.slack > total.tolerance:
            break
    shifts = [total.slack / len(parts) - least.slack for least in found]
    shifted = [
        part._replace(form=part.form + Form.number(shift))
        for part, shift in zip(parts, shifts, strict=True)
    ]
    return shifted, total


def _largest_term(form: Form, functions: Mapping[str, PiecewiseLinear]) -> float:
    """Roughly."""
    names = {unknown.name for unknown in form.unknowns}
    heights = {name: min(max(map(abs, functions[name].flat_values)), _LARGEST) for name in names}
    terms = with_float_multiples(form)
    sizes = (abs(c) * (heights[term.unknown.name] if term.unknown else 1) for term, c in terms)
    return max(sizes, default=0)


def _total(found: Sequence[Lowest]) -> Lowest:
    slack = sum((least.slack for least in found), Fraction(0))
    at = {point: x for least in found for point, x in least.at.items()}
    return Lowest(slack, at, sum(least.tolerance for least in found))
