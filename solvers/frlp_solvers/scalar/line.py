"""Searching along the range of one scalar, where each look costs an LP.

SciPy's root finders do not fit. They start from a bracket and forget the slope, where a grid here
starts from the root and the slope of the last. They also take any zero for the root, but a slack
that touches zero leaves the margin at zero on one whole side.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from frlp_models.approximations.stations import Station

FARTHEST = 1e12
NARROWEST = 1e-6  # of the scale: a stretch of solutions that is narrower is not looked for
_NOISE = 1e-9  # of the scale: a step up to this size is no step
_GROWTH, _FLAT_GROWTH = 8, 30
_NEARLY = 0.99
_TINY = 1e-3
_MOST_LOOKS = 60
_EVEN_PLACES = 9
_FROM_AN_END = 0, 0.1, 0.3, 1, 3, 10, 100, 1e4  # times the scale
_ZOOM = 4


class Range(NamedTuple):
    lo: Station
    hi: Station
    size: float = 1  # that the scalar's values have, as far as that is known

    def scale(self, value: float) -> float:
        """Of the values near this one."""
        return max(abs(value), float(min(self.hi - self.lo, self.size))) or 1

    def clipped(self, value: float) -> float:
        """What is within noise of 0 is 0, or an LP would have it as a tiny coefficient."""
        value = value if abs(value) > _NOISE * self.scale(0) else 0
        return float(min(max(value, self.lo), self.hi))

    def exact(self, value: float) -> Fraction:
        """A short number near it, within the range."""
        for end in self.lo, self.hi:
            if isinstance(end, Fraction) and float(end) == value:
                return end
        return Fraction(min(max(Fraction(f"{value:.12g}"), self.lo), self.hi))

    def places(self) -> list[float]:
        """A few, in rising order, that are spread over all of it."""
        lo, hi = float(self.lo), float(self.hi)
        if math.isfinite(hi - lo):
            return sorted(set(np.linspace(lo, hi, _EVEN_PLACES).tolist()))
        start = next((end for end in (lo, hi) if math.isfinite(end)), 0)
        around = (start + sign * x * self.scale(start) for x in _FROM_AN_END for sign in (1, -1))
        return sorted({x for x in around if lo <= x <= hi})


class Look(NamedTuple):
    value: float
    margin: float


class Root:
    """The greatest value at which a margin is ≥ 0, and the rate at which that falls there.

    A margin of zero counts as met if `zero_is_met`. Both outlast a search, to start the next.
    """

    def __init__(self, within: Range, zero_is_met: bool) -> None:
        self.within, self._zero_is_met = within, zero_is_met
        self.value, self.rate = within.clipped(1), 1.0
        self._knows_rate = False

    @property
    def is_unbounded(self) -> bool:
        return self.value == math.inf

    def start_at_best_place(self, step_at: Callable[[float], float]) -> None:
        """The values that are met may form several stretches, and a narrow one shows as a hill."""

        def score(value: float) -> float:
            return 0 if self.is_met(value, step := step_at(value)) else step

        def is_done(peak: Peak, drop: float) -> bool:
            return peak.score == 0 or peak.stride < NARROWEST * self.within.scale(peak.value)

        places, seen = self.within.places()[::-1], list[Peak]()
        best = Peak(self.value, -math.inf, 0)
        for index, place in enumerate(places):
            seen.append(here := _peak_at(places, index, score(place)))
            hill = max(seen[-3:], key=lambda peak: peak.score)
            is_passed = index > 0 and hill is seen[-2] and _NEARLY * here.score < hill.score
            if is_passed or (hill is here and here.score < 0 and place == places[-1]):
                here = climbed(score, hill, self.within, is_done)
            best = max(best, here, key=lambda peak: peak.score)
            if best.score == 0:
                break
        self.value = best.value

    def cap(self, value: float) -> float:
        """A look from this value sees no further."""
        return self.within.clipped(value + self.within.scale(value))

    def is_met(self, value: float, step: float) -> bool:
        return self._zero_is_met if self.is_flat(value, step) else step > 0

    def is_flat(self, value: float, step: float) -> bool:
        return abs(step) <= _NOISE * self.within.scale(value)

    def tells_the_slope(self, value: float, step: float) -> bool:
        return not self.is_flat(value, step) and step < _NEARLY * (self.cap(value) - value)

    def find(self, step_at: Callable[[float], float], tolerance: float) -> bool:
        """`step_at` gives the margin over `rate`. Says if there is a root."""
        if not self._by_secants(step_at, tolerance):
            return False
        if self.within.size == 1 and 0 < abs(self.value) < _TINY:  # it has too few digits yet
            self.within = self.within._replace(size=abs(self.value))
            return self._by_secants(step_at, tolerance)
        return True

    def _by_secants(self, step_at: Callable[[float], float], tolerance: float) -> bool:
        value, met, unmet = self.value, -math.inf, math.inf
        stride, last = tolerance, None
        margins: dict[float, float] = {}
        for _ in range(_MOST_LOOKS):
            step, scale = step_at(value), self.within.scale(value)
            met, unmet = (value, unmet) if self.is_met(value, step) else (met, value)
            margins[value] = 0 if self.is_flat(value, step) else step * self.rate
            guess = None
            if self.tells_the_slope(value, step):
                last = self._with_new_rate(last, Look(value, step * self.rate))
                guess = value + last.margin / self.rate
                # A guess may land on an end by chance, so the margin there must be small too.
                ends = (end for end in (met, unmet) if end in margins)
                miss = min(max(abs(guess - end), abs(margins[end]) / self.rate) for end in ends)
                if self._knows_rate and miss <= tolerance * scale:
                    self.value = self.within.clipped(guess)
                    return True
            elif not (self._knows_rate or self.is_flat(value, step)):
                self.rate *= _GROWTH  # so that the next step stays below its cap
            if met == float(self.within.hi) or unmet - met <= tolerance * scale:
                self.value = met
                return True
            if met > FARTHEST or unmet < -FARTHEST or unmet == float(self.within.lo):
                break
            if guess is not None and math.isfinite(unmet - met):
                value = self.within.clipped(_inside(met, unmet, guess))
                continue
            # A flat margin is most often the root itself, which a look just beside it confirms.
            stride *= _FLAT_GROWTH if self.is_flat(value, step) else 1
            distance = stride * scale if self.is_flat(value, step) else math.inf
            if guess is not None:
                distance = abs(guess - value)
            distance = min(distance, _GROWTH * scale, (unmet - met) / 2)
            value = self.within.clipped(value + (distance if value == met else -distance))
        if math.isfinite(met):
            self.value = math.inf if met > FARTHEST else met
        return math.isfinite(unmet - met)

    def _with_new_rate(self, last: Look | None, look: Look) -> Look:
        if last and last.value != look.value:
            slope = (last.margin - look.margin) / (look.value - last.value)
            if slope > 0:
                self.rate, self._knows_rate = slope, True
        return look


def _inside(met: float, unmet: float, guess: float) -> float:
    """A guess at or past an end is likely the edge of a flat stretch, and is approached."""
    room = (1 - _NEARLY) * (unmet - met)
    return guess if met < guess < unmet else min(max(guess, met + room), unmet - room)


class Peak(NamedTuple):
    value: float
    score: float
    stride: float  # at this distance on both sides, the score is no higher


def highest_among(score: Callable[[float], float], places: Sequence[float]) -> Peak:
    peaks = (_peak_at(places, index, score(place)) for index, place in enumerate(places))
    return max(peaks, key=lambda peak: peak.score)


def _peak_at(places: Sequence[float], index: int, score: float) -> Peak:
    """Its stride reaches half way to its neighbours."""
    around = places[max(index - 1, 0) : index + 2]
    return Peak(places[index], score, max(abs(x - places[index]) for x in around) / 2)


def climbed(
    score: Callable[[float], float],
    start: Peak,
    within: Range,
    is_done: Callable[[Peak, float], bool],
) -> Peak:
    """Step to a higher neighbour, or else shorten the stride. A score may be −∞.

    `is_done` is asked at each peak, with the most by which a neighbour falls short of it.
    """
    peak, direction = start, 1
    for _ in range(_MOST_LOOKS):
        drop = 0.0
        for way in direction, -direction:
            value = within.clipped(peak.value + way * peak.stride)
            found = peak.score if value == peak.value else score(value)
            if found > peak.score:
                peak, direction = (
                    Peak(value, found, peak.stride * (2 if way == direction else 1)),
                    way,
                )
                break
            drop = max(drop, peak.score - found)
        else:
            if is_done(peak, drop):
                break
            peak = peak._replace(stride=peak.stride / _ZOOM)
    return peak
