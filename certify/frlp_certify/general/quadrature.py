"""An integral as a sum over stretches, each enclosed in one more axis and integrated exactly.

The integral is signed, so any cuts are sound, as long as the body is defined on every stretch.
"""

from dataclasses import dataclass
from fractions import Fraction
from heapq import heappop, heappush

from frlp_certify.general import polynomials
from frlp_certify.general.base import Formula
from frlp_certify.general.doubts import (
    TOLERANCE,
    Blame,
    Kink,
    NotShown,
    Undefined,
    joined,
    worst_first,
)
from frlp_certify.general.enclosures import Enclosure
from frlp_certify.general.models import Model
from frlp_certify.general.numbers import rough
from frlp_certify.general.scopes import Scope
from frlp_certify.general.stretches import MOST_CUTS, Stretch, is_due_to, place_of_kink

_LARGE = 1e300


@dataclass(frozen=True)
class Area:
    """The integral over one stretch."""

    stretch: Stretch
    enclosure: Enclosure
    inner: Scope | None = None  # in which the body was enclosed
    body: Model | None = None  # times the stretch's width

    @property
    def error(self) -> float:
        return rough(self.enclosure.model.error)

    @property
    def size(self) -> Fraction:
        return Fraction(min(self.body.size, _LARGE)) if self.body else Fraction(0)

    def blaming(self, blame: Blame) -> "Area":
        enclosure = Enclosure(self.enclosure.model.blaming(blame), self.enclosure.powers)
        return Area(self.stretch, enclosure)


def areas(scope: Scope, whole: Stretch, body: Formula) -> list[Area]:
    """They add up to the integral, and are in order from its lower limit to its upper one."""
    done: list[Area] = []  # those that no cut would improve
    waiting: list[tuple[float, tuple[int, ...], Area]] = []  # the largest error first
    size, floor, fresh = Fraction(0), 0.0, [whole]
    while True:
        for area in _enclosed(scope, fresh, body):
            size += area.size
            heappush(waiting, (-area.error, area.stretch.path, area))
        fresh = []
        allowed = max(scope.tolerance * float(size), floor)
        if not waiting or -waiting[0][0] * len(waiting) <= allowed:
            break
        area = heappop(waiting)[2]
        if place := _next_cut(area):
            size, fresh = size - area.size, area.stretch.cut_at(place)
        else:
            done.append(area.blaming(_blame_outside(area, scope.dimension)))
            floor += area.error
    for *_, area in waiting:
        is_coarse = area.error > 0 and allowed > floor
        blame = {TOLERANCE: area.error} if is_coarse else _blame_outside(area, scope.dimension)
        done.append(area.blaming(blame))
    return sorted(done, key=lambda area: area.stretch.path)


def _next_cut(area: Area) -> Formula | None:
    inner, body, stretch = area.inner, area.body, area.stretch
    if inner is None or body is None or len(stretch.path) >= MOST_CUTS:
        return None
    if place := place_of_kink(stretch, inner, worst_first(body.blame)):
        return place
    return stretch.middle if is_due_to(inner.dimension - 1, body.error_scores()) else None


def _blame_outside(area: Area, axis: int) -> Blame:
    parts = []
    for kink, error in area.enclosure.model.blame.items():
        outer = list(area.stretch.seen_from_outside(kink, axis))
        parts.append((dict.fromkeys(outer, error), 1 / len(outer)))
    return joined(*parts)


def _enclosed(scope: Scope, stretches: list[Stretch], body: Formula) -> list[Area]:
    """Each stretch is cut until the body is shown to be defined on its parts."""
    found, axis = [], scope.dimension
    while stretches:
        stretch = stretches.pop()
        width = scope.settled(stretch.hi - stretch.lo)
        if width.model.is_zero:
            found.append(Area(stretch, width))
            continue
        # The body is not needed at the stretch's anchor, nor on a face where the stretch is empty.
        empty = {k for k, power in width.powers.items() if power > 0} - scope.open_axes
        inner = stretch.scope(scope, [axis, *empty])
        try:
            found.append(_area(stretch, inner, inner.enclosure(body) * width, empty))
        except NotShown as failure:
            place = place_of_kink(stretch, inner, [failure.kink])
            may_help = place or is_due_to(axis, failure.kink.spread)
            if not may_help or isinstance(failure, Undefined) or len(stretch.path) >= MOST_CUTS:
                *_, outer = stretch.seen_from_outside(failure.kink, axis)
                raise NotShown(f"inside an integral, {failure.reason}", outer) from None
            stretches += stretch.cut_at(place or stretch.middle)
    return found


def _area(stretch: Stretch, inner: Scope, product: Enclosure, empty: set[int]) -> Area:
    """`product` is the body times the width. The stretch is empty on the faces of those axes."""
    axis, product = inner.dimension - 1, product.factored()
    model, power = product.model, product.power(axis)
    if power < 0:
        raise NotShown("the body may be unbounded", Kink({axis: 1.0}))
    if not model.is_zero and not all(product.power(k) > 0 for k in empty):
        raise NotShown("the body may be unbounded", Kink(dict.fromkeys(empty, 1.0)))
    middle, radius = (polynomials.integrated(x, axis, power) for x in (model.middle, model.radius))
    powers = {k: exponent for k, exponent in product.powers.items() if k != axis}
    enclosure = Enclosure(Model(middle, radius, model.blame).on_face(axis, 1), powers)
    if all(exponent.q == 1 and exponent > 0 for exponent in powers.values()):
        enclosure = Enclosure(enclosure.bounded())
    return Area(stretch, enclosure, inner, model)
