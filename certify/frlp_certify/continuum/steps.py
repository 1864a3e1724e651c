"""Proving one inequality: by boxes, after any steps that split it into easier ones.

- A sum over independent groups of points is proved group by group.
- With exp, the face rule takes over beside a face on which the slack is zero.
  A place that would make its strip very narrow is cut off from the rest.
- Where a known formula meets zero, the line rule takes over in a narrow window.
- Where the slack touches zero at a rational place inside a cell, the domain is cut there, so that
  the place becomes a corner.

Which step to take is a guess. A wrong guess can only leave the claim undecided. The steps that
worked go into the certificate as hints, so that no other checker has to guess alike.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from frlp_certify.continuum import faces, groups, lines
from frlp_certify.continuum.faces import Face
from frlp_certify.continuum.pieces import bends_of, value_of
from frlp_certify.continuum.polynomials import TooLarge
from frlp_certify.continuum.problem import Claim
from frlp_certify.continuum.prover import prove_by_boxes
from frlp_certify.core.hints import PLAIN_BOXES, ByCut, ByFace, ByGroups, ByLine, PointGroup, Step
from frlp_certify.core.result import Check
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.domain import holds_by_form, implies, simplified
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.functions.piecewise import PiecewiseLinear

_MOST_CLAIMS = 100  # that one inequality is split into, failed tries included
_MOST_STUCK = 8  # searches, each of which is slow
_MOST_STRIPS = 4  # one within another: a slack that is zero to every order has no end of them
_MANY_POINTS = 3
_LARGEST_DENOMINATOR = 10_000
_NEAR = Fraction(1, 5 * 10**8)  # a search sticks about this close to a zero
_WINDOW_RADII = Fraction(1, 2**10), Fraction(1, 2**22)
_NARROWING = 4
_NARROWEST_DIAGONAL = Fraction(1, 10**6)  # covering a strip takes about 1/width boxes
_NARROW_DIAGONAL, _STRETCH = Fraction(1, 4096), Fraction(1, 128)


class Attempt(NamedTuple):
    check: Check
    step: Step = PLAIN_BOXES  # how it was proved, if it was

    @property
    def is_proved(self) -> bool:
        return self.check.verdict == "proved"


def prove(claim: Claim, functions: Mapping[str, PiecewiseLinear], budget: Budget) -> Attempt:
    return _Prover(functions, budget).prove(claim)


class _Prover:
    def __init__(self, functions: Mapping[str, PiecewiseLinear], budget: Budget) -> None:
        self._functions, self._budget = functions, budget
        self._claims_left, self._stuck_left = _MOST_CLAIMS, _MOST_STUCK
        self._is_apart = False  # whether a narrow strip has been given a stretch of its own

    def prove(self, claim: Claim) -> Attempt:
        self._claims_left -= 1
        if len(claim.points) >= _MANY_POINTS and (by_groups := self._by_groups(claim)):
            return by_groups
        open_faces = [] if claim.form.is_rational else _open_faces(claim)
        # Boxes would stick slowly on a face of zeros, so such a face goes first.
        for face in open_faces:
            if by_face := self._by_face_rule(claim, face, only_if_zero=True):
                return by_face
        # The line rule is much quicker than a hunt for a counterexample, so it goes first too.
        has_formula = any(lines.has_formula_in(claim, point) for point in claim.points)
        outcome = prove_by_boxes(claim, self._functions, self._budget, not has_formula)
        if has_formula and outcome.check.verdict == "undecided" and outcome.stuck_at is not None:
            if by_lines := self._by_line_rule(claim, outcome.stuck_at):
                return by_lines
            outcome = prove_by_boxes(claim, self._functions, self._budget)
        by_boxes, stuck_at = Attempt(outcome.check, outcome.step), outcome.stuck_at
        if outcome.check.verdict != "undecided" or stuck_at is None:
            return by_boxes
        self._stuck_left -= 1
        if self._stuck_left < 0:
            return by_boxes
        # The zero where they stuck may be a lone place on a face.
        for face in (face for face in open_faces if face.distance(stuck_at) <= _NEAR):
            if by_face := self._by_face_rule(claim, face, only_if_zero=False):
                return by_face
        return self._by_cutting(claim, stuck_at) or by_boxes

    def _by_groups(self, claim: Claim) -> Attempt | None:
        """None unless it is proved."""
        if len(parts := groups.parts_of(claim)) < 2:
            return None
        try:
            parts, least = groups.balanced(parts, self._functions, self._budget)
        except (InputError, TooLarge):
            return None
        if least.slack < 0:
            return None
        proved = []
        for part in parts:
            if not (attempt := self.prove(part)).is_proved:
                return None
            proved.append(PointGroup({p: least.at[p] for p in part.points}, attempt.step))
        detail = f"in {len(parts)} groups of points"
        check = Check(claim.name, "proved", least.slack, least.at, detail)
        return Attempt(check, ByGroups(tuple(proved)))

    def _by_face_rule(self, claim: Claim, face: Face, only_if_zero: bool) -> Attempt | None:
        """None unless the strip is proved. The verdict is then that of the rest of the domain."""
        width = faces.widest_strip(claim, face, self._functions)
        depth = sum(strip.width > 0 for strip in claim.strips)
        if not faces.stays_defined(claim, face):
            return None
        if width <= 0 or depth >= _MOST_STRIPS or self._claims_left <= 0:
            return None
        try:
            face_claim = faces.on_face(claim, face, width)
            if only_if_zero and not self._seems_zero(face_claim):
                return None
            if not (on_face := self.prove(face_claim)).is_proved:
                return None
            while not (slope := self.prove(faces.rising_from(claim, face, width))).is_proved:
                # A counterexample shows how narrow the strip must be.
                if slope.check.verdict != "refuted" or self._claims_left <= 0:
                    return None
                if self._value(claim, slope.check.at)[1] < 0:  # boxes will refute the claim at once
                    return None
                width = min(width, face.distance(slope.check.at)) / _NARROWING
                if width <= (0 if face.edge.is_constant else _NARROWEST_DIAGONAL):
                    return None
                if width < _NARROW_DIAGONAL and not self._is_apart and not face.edge.is_constant:
                    return self._apart_from(claim, face.edge.point, slope.check.at)
        except (InputError, TooLarge):  # a slope may pass a limit that the slack keeps
            return None
        if width >= 1:
            beyond = Attempt(Check(claim.name, "proved", detail="it rises from a face"))
        else:
            beyond = self.prove(faces.away_from(claim, face, width))
        step = ByFace(*face.as_condition(), width, on_face.step, slope.step, beyond.step)
        return Attempt(beyond.check, step)

    def _apart_from(self, claim: Claim, point: str, narrows: Mapping[str, Fraction]) -> Attempt:
        """A strip is as narrow as its worst place asks, so that place gets a stretch of its own."""
        middle = round(narrows.get(point, Fraction(0)) / _STRETCH) * _STRETCH
        cuts = sorted(
            {
                Fraction(0),
                Fraction(1),
                *(x for x in (middle - _STRETCH, middle + _STRETCH) if 0 < x < 1),
            }
        )
        self._is_apart, steps = True, {}
        for lo, hi in pairwise(map(Argument.constant, cuts)):
            within = (lo, Argument(point)), (Argument(point), hi)
            ends = tuple(condition for condition in within if not holds_by_form(condition))
            attempt = self.prove(claim._replace(conditions=(*claim.conditions, *ends)))
            if not attempt.is_proved:
                return attempt
            steps[lo.offset] = attempt.step
        return Attempt(attempt.check, _side_by_side(point, steps))

    def _by_line_rule(self, claim: Claim, stuck_at: Mapping[str, Fraction]) -> Attempt | None:
        """None unless a window is proved. The verdict is then that of the rest of the domain."""
        for window in _windows(claim, stuck_at):
            if by_window := self._by_window(claim, window):
                return by_window
        return None

    def _by_window(self, claim: Claim, window: lines.Window) -> Attempt | None:
        try:
            inner = lines.within(claim, window)
        except InputError:  # a line may pass a limit that the formula keeps
            return None
        if self._claims_left <= 0 or all(part.form == claim.form for part in inner.values()):
            return None
        steps: dict[Fraction, Step] = {}  # for each stretch of the point, by where it starts
        for (lo, hi), part in inner.items():
            if not (attempt := self.prove(part)).is_proved:
                return None
            end = hi if lo == window.anchor else lo
            steps[lo] = ByLine(window.point, window.anchor, end, attempt.step)
        for (lo, _), part in lines.outside(claim, window).items():
            if not (attempt := self.prove(part)).is_proved:
                return attempt
            steps[lo] = attempt.step
        check = Check(claim.name, "proved", detail="with a line for a formula")
        return Attempt(check, _side_by_side(window.point, steps))

    def _seems_zero(self, claim: Claim) -> bool:
        """Judged at one place that is in no way special."""
        lo, hi = self._value(
            claim, {p: Fraction(5 + 7 * k, 61) for k, p in enumerate(claim.points)}
        )
        return lo <= 0 <= hi

    def _value(self, claim: Claim, place: Mapping[str, Fraction]) -> tuple[Fraction, Fraction]:
        changes = {point: Argument.constant(x) for point, x in place.items()}
        return value_of(claim.form.substituted(changes), self._functions, self._budget)

    def _by_cutting(self, claim: Claim, stuck_at: Mapping[str, Fraction]) -> Attempt | None:
        """The two sides of any cut cover the domain. None if no cut is worth trying.

        Boxes pass over a side with no interior. The other side is then the whole domain.
        """
        cuts = [
            (x, Argument.constant(simple))
            for x in (*claim.form.joint_arguments, *map(Argument, stuck_at))
            if (simple := _simple_near(x.value(stuck_at))) is not None
            and self._is_new_cut(claim, x, simple)
        ]
        if not cuts:
            return None
        # A zero along a line of p + q passes many simple places of p, so the line goes first.
        cut, place = min(cuts, key=lambda cut: (cut[0].is_plain, cut[1].offset.denominator))
        below = self.prove(claim._replace(conditions=(*claim.conditions, simplified((cut, place)))))
        if not below.is_proved:
            return below
        above = self.prove(claim._replace(conditions=(*claim.conditions, simplified((place, cut)))))
        if not above.is_proved:
            return above
        check = replace(above.check, detail=f"{above.check.detail}, with a cut")
        return Attempt(
            check, ByCut(cut.point if cut.is_plain else cut, place.offset, below.step, above.step)
        )

    def _is_new_cut(self, claim: Claim, x: Argument, place: Fraction) -> bool:
        if x.is_plain:
            return place not in self._corners(claim, x.point)
        sides = (x, Argument.constant(place)), (Argument.constant(place), x)
        return not any(implies(claim.conditions, *side) for side in sides)

    def _corners(self, claim: Claim, point: str) -> set[Fraction]:
        """The places of the point at which a cut would bring nothing new."""
        edges = (face.edge for face in faces.faces_of(claim) if face.point == point)
        corners = {Fraction(0), Fraction(1), *(edge.offset for edge in edges)}
        if claim.form.is_rational:  # the exact step needs only a knot, and no face
            corners.update([Fraction(1, 2)], bends_of(claim.form, self._functions))
        return corners


def _simple_near(x: Fraction) -> Fraction | None:
    simple = x.limit_denominator(_LARGEST_DENOMINATOR)
    return simple if abs(simple - x) <= _NEAR else None


def _side_by_side(point: str, steps: Mapping[Fraction, Step]) -> Step:
    """Cuts that part [0, 1] into stretches, from the step for each by where it starts."""
    first, *later = sorted(steps)
    joined = steps[first]
    for start in later:
        joined = ByCut(point, start, joined, steps[start])
    return joined


def _windows(claim: Claim, stuck_at: Mapping[str, Fraction]) -> Iterator[lines.Window]:
    """Anchored at a simple fraction where the search stuck, or else at either of their ends."""
    for radius in _WINDOW_RADII:
        for point, x in stuck_at.items():
            if not lines.has_formula_in(claim, point):
                continue
            simple = x.limit_denominator(_LARGEST_DENOMINATOR)
            is_simple = abs(simple - x) <= _NEAR
            middle = simple if is_simple else round(x / radius) * radius
            lo, hi = max(middle - radius, Fraction(0)), min(middle + radius, Fraction(1))
            for anchor in [simple] if is_simple else [lo, hi]:
                yield lines.Window(point, lo, anchor, hi)


def _open_faces(claim: Claim) -> list[Face]:
    """Those that no strip keeps the claim away from."""
    distances = [-strip.width for strip in claim.strips if strip.width < 0]
    return [
        face
        for face in faces.faces_of(claim)
        if not any(face.beyond(distance) in claim.strips for distance in distances)
    ]
