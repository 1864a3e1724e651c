"""A supremum lies between the best value at an end of a stretch, and that plus the most excess."""

from dataclasses import dataclass

from flint import fmpq

from frlp_certify.general import formulas, polynomials
from frlp_certify.general.base import Formula
from frlp_certify.general.doubts import TOLERANCE, Kink, NotShown, Undefined, added, worst_first
from frlp_certify.general.formulas import Supremum
from frlp_certify.general.models import Model
from frlp_certify.general.numbers import rough
from frlp_certify.general.scopes import Scope
from frlp_certify.general.stretches import MOST_CUTS, Stretch, is_due_to, place_of_kink

_ZERO = fmpq(0)


@dataclass(frozen=True)
class Part:
    """The body on one stretch."""

    stretch: Stretch
    inner: Scope
    model: Model


@dataclass(frozen=True)
class Attained:
    """The body at one end of a stretch."""

    part: Part
    place: Formula
    model: Model
    height: fmpq  # at the centre of the box


def model_of_supremum(scope: Scope, supremum: Supremum) -> Model:
    _check_order(scope, supremum)
    whole = Stretch(supremum.variable, supremum.lo, supremum.hi)
    parts = _enclosed(scope, [whole], supremum.body)
    allowed = scope.tolerance * max(part.model.size for part in parts)
    best = max(_ends(parts), key=lambda end: end.height)
    excesses = [(_excess(scope, part, best), part) for part in parts]
    while True:
        excesses.sort(key=lambda pair: pair[0])
        excess, worst = excesses[-1]
        if rough(excess + best.model.error) <= allowed:
            model = _widened(best, excess, [TOLERANCE])
            return model if model.is_exact else model.blaming({TOLERANCE: rough(model.error)})
        is_best_loose = best.model.error > excess and _next_cut(scope, best.part, best)
        if is_best_loose and any(part is best.part for _, part in excesses):
            worst = best.part
        place = _next_cut(scope, worst, best)
        if place is None:
            return _widened(best, excess, _kinks_outside(supremum, worst, best))
        parts = _enclosed(scope, worst.stretch.cut_at(place), supremum.body)
        excesses = [pair for pair in excesses if pair[1] is not worst]
        rival = max(_ends(parts), key=lambda end: end.height)
        if rival.height > best.height or worst is best.part:
            best, parts, excesses = rival, parts + [part for _, part in excesses], []
        excesses += [(_excess(scope, part, best), part) for part in parts]


def _check_order(scope: Scope, supremum: Supremum) -> None:
    scope.model(supremum.lo)
    scope.model(supremum.hi)
    width = supremum.hi - supremum.lo
    if scope.is_nonnegative(width):
        return
    kink = Kink(scope.model(width).spread(), width, [_ZERO])
    if scope.model(width).bounds[1] < 0:
        raise Undefined("the limits of an infimum or a supremum are in the wrong order", kink)
    raise NotShown("the limits of an infimum or a supremum may be in the wrong order", kink)


def _enclosed(scope: Scope, stretches: list[Stretch], body: Formula) -> list[Part]:
    """Each stretch is cut until the body is shown to be defined on its parts."""
    found, axis = [], scope.dimension
    while stretches:
        stretch = stretches.pop()
        inner = stretch.scope(scope)
        try:
            found.append(Part(stretch, inner, inner.model(body)))
        except NotShown as failure:
            may_help = is_due_to(axis, failure.kink.spread) and not isinstance(failure, Undefined)
            if not may_help or len(stretch.path) >= MOST_CUTS:
                *_, outer = stretch.seen_from_outside(failure.kink, axis)
                raise NotShown(failure.reason, outer) from None
            stretches += stretch.cut_at(stretch.middle)
    return found


def _ends(parts: list[Part]) -> list[Attained]:
    found = []
    for part in parts:
        axis = part.inner.dimension - 1
        for end, place in enumerate(part.stretch.ends):
            model = part.model.on_face(axis, end)
            height = polynomials.at_place(model.lower, (fmpq(1, 2),) * axis)
            found.append(Attained(part, place, model, height))
    return found


def _excess(scope: Scope, part: Part, best: Attained) -> fmpq:
    """On its stretch, the body is at most this far above the upper edge of the best's model."""
    scope.work.spend_on(part.model)
    above = part.model.upper - best.model.upper
    if polynomials.crude_bounds(above)[1] <= 0:
        return _ZERO
    return max(polynomials.bounds(above)[1], _ZERO)


def _widened(best: Attained, excess: fmpq, kinks: list[Kink]) -> Model:
    axis = best.part.inner.dimension - 1
    blame = {
        outer: error
        for kink, error in best.model.blame.items()
        for outer in best.part.stretch.seen_from_outside(kink, axis)
    }
    return best.model.blaming(blame) + Model.between(best.model.ring, _ZERO, excess, kinks)


def _next_cut(scope: Scope, part: Part, best: Attained) -> Formula | None:
    stretch, axis = part.stretch, scope.dimension
    if len(stretch.path) >= MOST_CUTS:
        return None
    place = place_of_kink(stretch, part.inner, worst_first(part.model.blame))
    # Unlike an integral, a supremum must not look beyond its limits.
    if place and scope.is_nonnegative(place - stretch.lo):
        is_inside = scope.is_nonnegative(stretch.hi - place)
        if is_inside:
            return place
    scores = added([part.model.error_scores(), {axis: part.model.bend_scores().get(axis, 0.0)}])
    # What an end of the stretch surely exceeds the best by, only a smaller box can take away.
    ends = (end.model.lower - best.model.upper for end in _ends([part]))
    switching = max(rough(polynomials.bounds(gap)[1]) for gap in ends)
    return stretch.middle if is_due_to(axis, scores) and scores[axis] > switching else None


def _kinks_outside(supremum: Supremum, worst: Part, best: Attained) -> list[Kink]:
    """Those of the worst stretch, and the place where one of its ends overtakes the best."""
    axis = worst.inner.dimension - 1
    rival = max(_ends([worst]), key=lambda end: (end.model - best.model).bounds[1])
    first, second = (
        formulas.with_variables(supremum.body, {supremum.variable: end.place})
        for end in (rival, best)
    )
    spread = (worst.model - best.model).spread()
    spread.pop(axis, None)
    inside = worst_first(worst.model.blame)[:1]
    outside = [outer for kink in inside for outer in worst.stretch.seen_from_outside(kink, axis)]
    return [Kink(spread, first - second, [_ZERO]), *outside]
