"""The declared bounds and shapes of the unknowns, checked exactly.

Between knots a function is a mixture of its values at them, and so are its slopes along an
argument. So it is enough to look at the knots and the edges between them. Places and runs are
shares of their domains, and only what a check reports is in the user's coordinates.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from frlp_certify.core.result import Check, Verdict
from frlp_models.algebra.constants import enclose
from frlp_models.base.budget import Budget
from frlp_models.base.names import symbol_text
from frlp_models.functions.axes import Axis, place_text
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.statement.as_text import declared_bound
from frlp_models.statement.lemma import DIRECTIONS, STRICT, FunctionSpec, Range
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax.printing import TEXT


class Sample(NamedTuple):
    """A value or a bend at one point, or a slope along the edge from that point to `end`."""

    quantity: Fraction
    point: tuple[Fraction, ...] = ()
    end: tuple[Fraction, ...] = ()
    axes: tuple[Axis, ...] = ()


def check_scalars(statement: LinearLemma, values: Mapping[str, Fraction]) -> Iterator[Check]:
    for scalar in statement.scalars:
        samples = [Sample(values[scalar.name])]
        yield from _within(statement, symbol_text(scalar.name), scalar.bounds, samples, Budget())


def check_function(
    statement: LinearLemma,
    spec: FunctionSpec,
    function: PiecewiseLinear,
    budget: Budget | None = None,
) -> Iterator[Check]:
    name, budget = symbol_text(spec.name), budget or Budget()
    axes = statement.axes(spec)
    values = [Sample(value, point, (), axes) for point, value in budget.in_time(function.items())]
    yield from _within(statement, name, spec.bounds, values, budget)
    for axis, (monotone, slope) in enumerate(zip(spec.monotone, spec.slope, strict=True)):
        if not (monotone or slope != (None, None) or spec.convex or spec.concave):
            continue
        # In the list of values, the next knot along this axis lies this far ahead.
        step = len(function.knots) ** (spec.arity - 1 - axis)
        slopes = [
            _slope(a, b, axis)
            for a, b in budget.in_time(zip(values, values[step:], strict=False))
            if a.point[axis] < 1
        ]
        along = "" if spec.arity == 1 else f" in {'xyz'[axis]}"
        checks = []
        if monotone:
            strict = monotone in STRICT
            title = f"{name} is {'strictly ' * strict}{monotone}{along}"
            checks.append(_least(title, slopes, DIRECTIONS[monotone], budget, strict=strict))
        what, per_share = f"slope of {name}{along}", spec.slope_per_share(axis)
        checks += _within(statement, what, slope, slopes, budget, per_share)
        for word, wanted, sign in ("convex", spec.convex, 1), ("concave", spec.concave, -1):
            if wanted:
                pairs = budget.in_time(pairwise(slopes))
                bends = [Sample(b.quantity - a.quantity, b.point, (), axes) for a, b in pairs]
                checks.append(_least(f"{name} is {word}", bends, sign, budget))
        yield from (replace(c, slack=c.slack and c.slack / axes[axis].width) for c in checks)


def _slope(a: Sample, b: Sample, axis: int) -> Sample:
    run = b.point[axis] - a.point[axis]
    return Sample((b.quantity - a.quantity) / run, a.point, b.point, a.axes)


def _within(
    statement: LinearLemma,
    what: str,
    ends: Range,
    samples: Sequence[Sample],
    budget: Budget,
    per_share: Range | None = None,
) -> Iterator[Check]:
    """`per_share` is what the declared ends come to, if the samples are slopes."""
    for tree, form, sign in zip(
        ends, statement.range_forms(per_share or ends), (1, -1), strict=True
    ):
        if tree is not None and form is not None:
            title = f"{what} {'>=' if sign > 0 else '<='} {declared_bound(tree, statement, TEXT)}"
            yield _least(title, samples, sign, budget, enclose(form.scaled(sign)))


def _least(
    title: str,
    samples: Sequence[Sample],
    sign: int,
    budget: Budget,
    floor: tuple[Fraction, Fraction] = (Fraction(0), Fraction(0)),
    strict: bool = False,
) -> Check:
    """Whether sign·quantity reaches a floor that is known to lie between two rationals."""
    if not samples:
        return Check(title, "proved")
    lowest_or_highest = min if sign > 0 else max
    quantity, *shares, axes = lowest_or_highest(budget.in_time(samples), key=lambda s: s.quantity)
    least, most = sign * quantity - floor[1], sign * quantity - floor[0]
    verdict: Verdict = "undecided"
    if least > 0 or (least == 0 and not strict):
        verdict = "proved"
    elif most < 0 or (most == 0 and strict):
        verdict = "refuted"
    start, stop = (list(map(Axis.place, axes, point)) for point in shares)
    cell = " x ".join(
        f"[{place_text(a)}, {place_text(b)}]" for a, b in zip(start, stop, strict=False)
    )
    return Check(
        title, verdict, least, dict(zip("xyz", start, strict=False)), cell and f"on {cell}"
    )
