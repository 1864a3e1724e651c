"""The parts into which the range of a bound variable is cut. Their ends may move with the box."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from flint import arb, fmpq, fmpq_mpoly

from frlp_certify.general import formulas, polynomials
from frlp_certify.general.base import Formula
from frlp_certify.general.doubts import COARSE, Kink, NotShown, Scores
from frlp_certify.general.models import Model
from frlp_certify.general.scopes import Scope

MOST_CUTS = 80  # one within another
_HALF = fmpq(1, 2)
_NEAR_END = fmpq(1, 2**60)  # a cut that is nearer gains nothing
_BISECTIONS = 50
_CUT_DEGREE = 3


@dataclass(frozen=True)
class Stretch:
    variable: str
    lo: Formula
    hi: Formula
    path: tuple[int, ...] = ()  # the side taken at each cut, so stretches sort from lo to hi

    @property
    def ends(self) -> tuple[Formula, Formula]:
        """The anchor comes first. It is the end that the stretch shares with the one before."""
        return (self.hi, self.lo) if self.path[-1:] == (1,) else (self.lo, self.hi)

    def scope(self, outer: Scope, opened: Iterable[int] = ()) -> Scope:
        return outer.inner(self.variable, *self.ends, opened)

    def cut_at(self, place: Formula) -> list["Stretch"]:
        return [
            replace(self, hi=place, path=(*self.path, 0)),
            replace(self, lo=place, path=(*self.path, 1)),
        ]

    @property
    def middle(self) -> Formula:
        return (self.lo + self.hi) * _HALF

    def seen_from_outside(self, kink: Kink, axis: int) -> Iterator[Kink]:
        """A kink that was not cut away may pass an end of the stretch, within the box."""
        spread = {other: score for other, score in kink.spread.items() if other != axis}
        if kink.formula is None or axis in kink.formula.symbols:
            yield Kink(spread)
        elif self.variable not in kink.formula.symbols:
            yield replace(kink, spread=spread)
        else:
            for end in self.ends:
                formula = formulas.with_variables(kink.formula, {self.variable: end})
                yield Kink(spread, formula, kink.levels)


def is_due_to(axis: int, scores: Scores) -> bool:
    """Whether halving that axis helps more than a smaller box or a finer tolerance would."""
    others = (score * (4 if k == COARSE else 1) for k, score in scores.items() if k != axis)
    return scores.get(axis, 0.0) > 1.01 * max(others, default=0.0)


def place_of_kink(stretch: Stretch, inner: Scope, kinks: Iterable[Kink]) -> Formula | None:
    """About where one of the kinks lies, if it stays inside the stretch all over the box."""
    for kink in kinks:
        if kink.formula is None or stretch.variable not in kink.formula.symbols:
            continue
        try:
            model = inner.model(kink.formula)
            level = _passed_level(model, inner.dimension - 1, kink)
            if level is None:
                continue
            place = _solved(stretch, inner, kink.formula - level)
            place = place or _nearly_solved(stretch, inner, model.middle - level)
            inner.model(place)
        except NotShown:
            continue
        if inner.dimension - 1 not in place.symbols:  # an end must not move along the stretch
            return place
    return None


def _passed_level(model: Model, axis: int, kink: Kink) -> fmpq | None:
    """The middle one of the levels that lie between its values at the two ends."""
    (a, b), (c, d) = sorted(model.on_face(axis, end).bounds for end in (0, 1))
    margin = (d - a) * _NEAR_END
    passed = [x for x in kink.levels if b <= x <= c and a + margin < x < d - margin]
    return passed[len(passed) // 2] if passed else None


def _solved(stretch: Stretch, inner: Scope, gap: Formula) -> Formula | None:
    """The zero of a gap that is affine in the variable."""
    gap = inner.straightened(gap)
    slope = formulas.slope_in(gap, stretch.variable)
    if slope is None:
        return None
    return -formulas.with_variables(gap, {stretch.variable: formulas.ZERO}) / slope


def _nearly_solved(stretch: Stretch, inner: Scope, gap: fmpq_mpoly) -> Formula:
    """By bisection at the box's centre, and then the chord method, for a polynomial in the axes."""
    axis, ring = inner.dimension - 1, inner.ring
    centre = (_HALF,) * axis
    lo, hi = fmpq(0), fmpq(1)
    starts_below = polynomials.at_place(gap, (*centre, lo)) < 0
    for _ in range(_BISECTIONS):
        share = (lo + hi) / 2
        is_below = polynomials.at_place(gap, (*centre, share)) < 0
        lo, hi = (share, hi) if is_below == starts_below else (lo, share)
    slope = polynomials.at_place(gap.derivative(axis), (*centre, share))
    root = ring.constant(share)
    for _ in range(_CUT_DEGREE if slope and axis else 0):
        at_root = gap.compose(*(root if k == axis else t for k, t in enumerate(ring.gens())))
        root = _rounded(root - at_root / slope)
    least, most = polynomials.bounds(root)
    if not 0 < least <= most < 1:
        raise NotShown("the kink may leave the stretch")
    start, end = (inner.model(x).middle for x in stretch.ends)
    return formulas.polynomial(_rounded(start + (end - start) * root))


def _rounded(polynomial: fmpq_mpoly) -> fmpq_mpoly:
    low = ((k, c) for k, c in polynomials.terms(polynomial) if sum(k) <= _CUT_DEGREE)
    return polynomial.context().from_dict({k: arb(c).mid().fmpq() for k, c in low})
