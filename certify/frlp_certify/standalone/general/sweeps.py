"""Integrals, infima and suprema of models

The variable's range is cut into stretches. On each, the variable is start + (end - start) s for one
more share s, and the body has one model. Part 2 says where to cut, and any cuts are sound.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import reduce
from math import ceil
from typing import NamedTuple

from ..basics.numbers import ZERO
from ..formulas.extents import between
from ..search.blame import Blame, blame_of, doubt_blame, note_of_constant, note_of_integral
from ..search.stretches import (
    is_blurred,
    is_worth_cutting,
    may_lift_doubt,
    note_of_infimum,
    proposed_cuts,
    stretches_to_refine,
)
from .kinks import lesser_extent
from .models import (
    NO_SHARES,
    Doubt,
    Face,
    Model,
    Undefined,
    constant_model,
    model_between,
    model_halfway,
    model_sum,
    settled,
    share_model,
)
from .taylor import constant_taylor

DEEPEST_STRETCH = 60
ANCHOR_GRID = 2**48


class Stretch(NamedTuple):
    """Each cut gives two that start at the old ends, so that every end is the start of one."""

    start: Model
    end: Model
    sign: int = 1  # -1 if it runs against the integral
    depth: int = 0

    def parts(self, cut: Model) -> list[Stretch]:
        first = Stretch(self.start, cut, self.sign, self.depth + 1)
        return [Stretch(self.end, cut, -self.sign, self.depth + 1), first]

    def may_be_cut(self) -> bool:
        return self.depth < DEEPEST_STRETCH and not is_blurred(self.start, self.end)

    def holds(self, x: Model) -> bool:
        """True only if x lies between the ends, all over the cube."""
        a, b = settled(x - self.start).span, settled(self.end - x).span
        return min(a.lo.sign, b.lo.sign) >= 0 or max(a.hi.sign, b.hi.sign) <= 0


class Sweep(NamedTuple):
    body: Callable[[Model, Face], Model]  # for a value of the variable, and the excluded faces
    share: int  # No model outside has it.
    excluded: Face
    tolerance: Fraction  # for part 2

    def variable(self, stretch: Stretch) -> Model:
        return model_between(stretch.start, stretch.end, share_model(self.share))

    def parts(self, stretch: Stretch, blame: Blame) -> list[Stretch]:
        for cut in proposed_cuts(blame, self.variable(stretch), self.share):
            if all(i < self.share for i in cut.shares) and stretch.holds(cut):
                return stretch.parts(cut)
        return stretch.parts(model_halfway(stretch.start, stretch.end))

    def covered(
        self, waiting: list[Stretch], model_on: Callable[[Stretch], Model]
    ) -> Iterator[tuple[Stretch, Model]]:
        """Takes stretches from the list until it is empty. One with no model gives way to parts."""
        while waiting:
            stretch = waiting.pop()
            try:
                model = model_on(stretch)
            except Undefined:
                raise
            except Doubt as doubt:
                if stretch.depth >= DEEPEST_STRETCH:
                    raise Doubt(str(doubt), None) from None
                if not (stretch.may_be_cut() and may_lift_doubt(doubt, self.share, stretch.depth)):
                    raise
                waiting += self.parts(stretch, doubt_blame(doubt))
            else:
                yield stretch, model

    def integrand(self, stretch: Stretch) -> Model:
        """The body times the signed length. The body is defined and bounded where it must be.

        That is not so at the start, which is one value, or on a face where the length is 0.
        """
        length = settled(stretch.end - stretch.start)
        excused = {self.share, *(i for i in length.shares if length.exact(frozenset([i])) == 0)}
        try:
            body = self.body(self.variable(stretch), self.excluded | excused)
        except Undefined as fault:
            if length.span.has_zero:
                raise Doubt(str(fault), length) from None
            raise
        if any(power < 0 and i not in self.excluded for i, power in body.lead.items()):
            raise Doubt("the body of an integral is not shown to be bounded", body)
        return body * length if stretch.sign > 0 else -(body * length)

    def integral(self, lo: Model, hi: Model) -> Model:
        total, blames = constant_model(ZERO), []
        waiting = [Stretch(lo, hi)] if settled(hi - lo).taylor.terms else []
        for stretch, integrand in self.covered(waiting, self.integrand):
            blame = blame_of(integrand)
            if is_worth_cutting(blame, self.share, self.tolerance) and stretch.may_be_cut():
                waiting += self.parts(stretch, blame)
                continue
            total = without_operands(total + self.mean(integrand))
            blames.append(blame)
        return without_operands(total, note_of_integral(blames, self.share, self.tolerance))

    def mean(self, model: Model) -> Model:
        """Along the share. It lies between the least and the greatest value."""
        taylor = model.taylor.mean_along(self.share, model.lead.get(self.share, ZERO))
        lead = {i: power for i, power in model.lead.items() if i != self.share}
        return Model(taylor, model.span, lead=lead, loose=model.loose - {self.share})

    def bounded_body(self, stretch: Stretch) -> Model:
        body = self.body(self.variable(stretch), self.excluded)
        taylor = body.bounded_taylor()
        if taylor is None:
            raise Doubt("the body of an inf or sup is not shown to be bounded", body)
        return Model(taylor, body.extent, None, [body])

    def infimum(self, lo: Model, hi: Model) -> Model:
        """It is at most the body at the start of any stretch, and at least the lowest of all."""
        waiting = [Stretch(lo, hi)]
        bodies: dict[Stretch, Model] = {}
        while waiting:
            bodies |= dict(self.covered(waiting, self.bounded_body))
            starts = (body.taylor.at_start_of(self.share) for body in bodies.values())
            sample = min(starts, key=lambda taylor: taylor.bounds.lo.plus(taylor.bounds.hi))
            above = {each: body.taylor - sample.lowest() for each, body in bodies.items()}
            for stretch, blame in stretches_to_refine(bodies, above, self.share, self.tolerance):
                if stretch.may_be_cut():
                    waiting += self.parts(stretch, blame)
                    del bodies[stretch]
        dip = min(ZERO, *(taylor.bounds.lo.number for taylor in above.values()))
        extent = reduce(lesser_extent, (body.span for body in bodies.values()))
        # The limits count too: on an excluded face, equal limits need not give equal infima.
        loose = {i for each in (lo, hi, *bodies.values()) for i in each.shares} - {self.share}
        note = note_of_infimum(bodies, above, self.share, self.tolerance)
        return Model(sample + constant_taylor(between(dip, ZERO)), extent, loose=loose, note=note)


def without_operands(model: Model, note: Blame | None = None) -> Model:
    """The same function. What it was made from need not be kept."""
    return Model(model.taylor, model.extent, lead=model.lead, loose=model.loose, note=note)


class RunningIntegral:
    """Keeps the integral of a body that has no other point, from one place to each that is met."""

    def __init__(self) -> None:
        self.places: list[Fraction] = []
        self.areas: list[Model] = []

    def area_up_to(self, x: Fraction, sweep: Sweep) -> Model:
        i = bisect_left(self.places, x)
        if self.places[i : i + 1] == [x]:
            return self.areas[i]
        area = constant_model(ZERO)
        if neighbours := range(len(self.places))[max(i - 1, 0) : i + 1]:
            near = min(neighbours, key=lambda j: abs(self.places[j] - x))
            limits = constant_model(self.places[near]), constant_model(x)
            try:
                further = sweep._replace(excluded=NO_SHARES).integral(*limits)
            except Doubt as doubt:  # It refutes nothing, as that way may leave the limits.
                raise Doubt(str(doubt), None) from None
            area = without_operands(self.areas[near] + further)
        self.places.insert(i, x)
        self.areas.insert(i, area)
        return area

    def integral(self, lo: Model, hi: Model, sweep: Sweep) -> Model:
        """From lo to a, from a to b, and from b to hi, for fractions between the limits."""
        if not (lo.shares | hi.shares) or not lo.span.is_finite or not hi.span.is_finite:
            return sweep.integral(lo, hi)
        if hi.span.hi < lo.span.lo:
            return -self.integral(hi, lo, sweep)
        a, b = anchor_above(lo.span.hi.number), -anchor_above(-hi.span.lo.number)
        if a >= b:
            return sweep.integral(lo, hi)
        inside = self.area_up_to(b, sweep) - self.area_up_to(a, sweep)
        ends = sweep.integral(lo, constant_model(a)), sweep.integral(constant_model(b), hi)
        return model_sum([without_operands(inside, note_of_constant(inside)), *ends])


def anchor_above(x: Fraction) -> Fraction:
    return x if x.denominator <= ANCHOR_GRID else Fraction(ceil(x * ANCHOR_GRID) + 1, ANCHOR_GRID)
