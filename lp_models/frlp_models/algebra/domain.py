"""What a list of conditions a ≤ b between arguments implies.

A condition is *plain* if both its sides are, and *slanted* otherwise. Plain ones are an order among
the arguments, which a graph decides. Any others take a small exact LP.
"""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.forms import Form
from frlp_models.algebra.polytopes import deepest
from frlp_models.base.errors import InputError

Condition = tuple[Argument, Argument]
_ZERO, _ONE = Argument.constant(0), Argument.constant(1)


class Strip(NamedTuple):
    """The points where a ≤ b + width. The width may be negative."""

    a: Argument
    b: Argument
    width: Fraction = Fraction(0)

    @property
    def gap(self) -> Argument:
        """It is at least zero just in the strip."""
        return self.b + Argument.constant(self.width) - self.a

    def excess(self, place: Mapping[str, Fraction]) -> Fraction:
        """It is at most zero just in the strip."""
        return -self.gap.value(dict.fromkeys(self.gap.points, Fraction(0)) | dict(place))

    def survives(self, point: str, direction: int) -> bool:
        """Whether a place stays in the strip when this point alone moves up (1) or down (-1)."""
        return direction * self.gap.slope(point) >= 0


def are_plain(conditions: Iterable[Condition]) -> bool:
    return all(a.is_plain and b.is_plain for a, b in conditions)


def is_slanted(slack: Form, conditions: Iterable[Condition]) -> bool:
    """Whether it has an argument in several points, as p + q, or a condition such as 2p ≤ q."""
    return bool(slack.joint_arguments) or not are_plain(conditions)


def points_of(conditions: Iterable[Condition]) -> set[str]:
    return {point for condition in conditions for side in condition for point in side.points}


def constants_of(conditions: Iterable[Condition]) -> set[Fraction]:
    """The sides of the plain ones that have no point."""
    plain = (condition for condition in conditions if are_plain([condition]))
    return {side.offset for condition in plain for side in condition if side.is_constant}


def simplified(condition: Condition) -> Condition:
    """The same condition on the cube, and plain if it can be: p + q ≤ 1 becomes p ≤ 1 − q."""
    if are_plain([condition]):
        return condition
    gap = condition[1] - condition[0]
    if gap.least >= 0:
        return _ZERO, _ONE
    if gap.greatest < 0:
        return _ONE, _ZERO
    gap = gap.scaled(1 / abs(gap.slopes[0]))
    first = Argument(gap.points[0])
    return (first, gap + first) if gap.slopes[0] < 0 else (first - gap, first)


def conditions_with(
    conditions: Iterable[Condition], changes: Mapping[str, Argument]
) -> list[Condition]:
    """With these points replaced. What replaces a point must lie in [0, 1], as the point did."""
    changed = [simplified((a.substituted(changes), b.substituted(changes))) for a, b in conditions]
    for x in changes.values():
        ends = () if x.is_plain else map(simplified, [(_ZERO, x), (x, _ONE)])
        changed += [end for end in ends if not holds_by_form(end)]
    return changed


def holds_by_form(condition: Condition) -> bool:
    a, b = condition
    if not are_plain([condition]):
        return (b - a).least >= 0
    if not a.point and not b.point:
        return a.offset <= b.offset
    return a in (b, _ZERO) or b == _ONE


def has_interior(conditions: Sequence[Condition]) -> bool:
    conditions = [c for c in conditions if not holds_by_form(c)]
    if are_plain(conditions):
        return not _forced_equal(conditions)
    return deepest(_gaps(conditions)).depth > 0


def implies(conditions: Sequence[Condition], a: Argument, b: Argument) -> bool:
    """Whether a ≤ b throughout a domain that has interior: it is so if b < a leaves it none."""
    if not are_plain([*conditions, (a, b)]):
        return place_with_less(conditions, b, a) is None
    if holds_by_form((a, b)):
        return True
    return bool(_forced_equal([c for c in conditions if not holds_by_form(c)] + [(b, a)]))


def place_with_less(
    conditions: Sequence[Condition], lesser: Argument, greater: Argument
) -> dict[str, Fraction] | None:
    """A place inside the domain at which lesser < greater, if there is one."""
    if (greater - lesser).greatest <= 0:
        return None
    depth, place, _ = deepest([*_gaps(conditions), greater - lesser])
    return place if depth > 0 else None


def essential(conditions: Sequence[Condition]) -> tuple[Condition, ...]:
    """The same domain, without the conditions that follow from the others."""
    kept = _tightest(conditions)
    for condition in tuple(kept):
        kept.remove(condition)
        if not implies(kept, *condition):
            kept.append(condition)
    return tuple(kept)


def forced_points(conditions: Sequence[Condition], keep: Sequence[str] = ()) -> dict[str, Argument]:
    """The points that have no freedom, each with what it must equal; those in `keep` go last."""
    forced: dict[str, Argument] = {}
    while True:
        current = [c for c in conditions_with(conditions, forced) if not holds_by_form(c)]
        step = (_forced_by_order if are_plain(current) else _forced_by_gaps)(current, keep)
        if step is None:
            raise InputError("no point meets all the conditions of `where`")
        if not step:
            return forced
        forced = {point: value.substituted(step) for point, value in forced.items()} | step


def _forced_by_order(
    conditions: Sequence[Condition], keep: Sequence[str]
) -> dict[str, Argument] | None:
    """One point that plain conditions force, if there is any. None if they cannot be met."""
    if not (pairs := _forced_equal(conditions)):
        return {}
    if any(not a.point and not b.point for a, b in pairs):
        return None
    candidates = (pair for pair in pairs if pair[0].point and pair[0].sign > 0)
    a, b = max(candidates, key=lambda pair: (pair[0].point not in keep, pair))
    return {a.point: Argument.constant(Fraction(1, 2)) if b.point == a.point else b}


def _forced_by_gaps(
    conditions: Sequence[Condition], keep: Sequence[str]
) -> dict[str, Argument] | None:
    """The same, for any conditions."""
    depth, _, binding = deepest(_gaps(conditions))
    if depth:
        return {} if depth > 0 else None
    _, point, gap = max((point not in keep, point, gap) for gap in binding for point in gap.points)
    return {point: gap.solved_for(point, _ZERO)}


def _gaps(conditions: Sequence[Condition]) -> list[Argument]:
    """Each is ≥ 0 just where its condition holds. Those that always hold are left out."""
    return [b - a for a, b in _tightest(conditions) if not holds_by_form((a, b))]


def _tightest(conditions: Sequence[Condition]) -> list[Condition]:
    """Of conditions that differ only in their constants, one implies the rest."""
    kept: dict[tuple[object, ...], Condition] = {}
    for a, b in conditions:
        key = a.points, a.slopes, b.points, b.slopes
        kept[key] = max(kept.get(key, (a, b)), (a, b), key=lambda c: c[0].offset - c[1].offset)
    return list(kept.values())


def _forced_equal(conditions: Sequence[Condition]) -> list[Condition]:
    """The pairs of distinct arguments that lie on a cycle of ≤.

    The order is closed under mirroring. If it has no cycle, then averaging any strict solution
    with its mirror image gives one in which each mirrored argument has its right value.
    """
    conditions = _tightest(conditions)
    edges = {*conditions, *((b.mirrored(), a.mirrored()) for a, b in conditions)}
    bottom, top = _ZERO, _ONE
    nodes = sorted({bottom, top}.union(*edges))
    edges.update(pairwise(node for node in nodes if not node.point))
    above = {node: {top} | {b for a, b in edges if a == node} for node in nodes}
    above[bottom].update(nodes)
    for middle in nodes:
        for node in nodes:
            if middle in above[node]:
                above[node] |= above[middle]
    return [(a, b) for a in nodes for b in above[a] if a != b and a in above[b]]
