"""Making a zero at the anchor exact, where rounded numbers only nearly cancel.

A ball round 0 has no sign, and no factor that could be taken out of it. But a formula is its value
on a face plus the integral of its derivative, and on the face it may cancel exactly. So the model
of e − exp(1 − t) becomes t times a positive one.
"""

from collections.abc import Iterable
from contextlib import suppress

from flint import fmpq

from frlp_certify.general import enclosures, formulas, identities, polynomials
from frlp_certify.general.base import Formula
from frlp_certify.general.derivatives import derivative
from frlp_certify.general.doubts import NotShown, joined
from frlp_certify.general.enclosures import Enclosure
from frlp_certify.general.models import Model
from frlp_certify.general.scopes import Scope

_MOST_DERIVATIVES = 6  # one within another
_MOST_EXPANSIONS = 24  # for one formula on one box


def sharpened(scope: Scope, formula: Formula) -> Enclosure | None:
    """Another enclosure, for a formula that already has one."""
    try:
        found = _Expansion(scope).of_quotient(scope.closed(formula), 0).factored()
    except NotShown:
        return None
    # The first enclosure's kinks are in terms of the points, so a box can be cut at them.
    kinks, error = scope.enclosure(formula).model.blame, sum(found.model.blame.values())
    if not (error and any(kinks.values())):
        return found
    blame = joined((kinks, error / sum(kinks.values())))
    return Enclosure(found.model.blaming(blame), found.powers)


class _Expansion:
    """All formulas here are in the axes alone, and are enclosed with nothing assumed."""

    def __init__(self, scope: Scope) -> None:
        self._precision, self._dimension = scope.precision, scope.dimension
        self._open = scope.open_axes
        self._scopes: dict[frozenset[int], Scope] = {}
        self._left = _MOST_EXPANSIONS

    def of_quotient(self, formula: Formula, depth: int) -> Enclosure:
        """Of a formula that is known to be defined."""
        top, bottom = identities.as_quotient(formula, self._precision.ring)
        inverse = self._scope(self._open).enclosure(formulas.power(bottom, fmpq(-1)))
        return self._expanded(top, depth) * inverse

    def _expanded(self, formula: Formula, depth: int) -> Enclosure:
        plain = self._scope(self._open).enclosure(formula).factored()
        self._left -= 1
        is_worth_it = self._left >= 0 and depth < _MOST_DERIVATIVES
        if not is_worth_it or not plain.model.may_hide_zero(insists=True):
            return plain
        formula = self._scope(self._open).closed(formula)
        axes = [axis for axis in range(self._dimension) if axis in formula.symbols]
        # The last axis first: it is that of an integral, or the one that leaves a slanted face.
        axis = next((axis for axis in axes[::-1] if self._vanishes(formula, [axis])), None)
        if axis is None and not (axes and self._vanishes(formula, axes)):
            return plain
        try:
            return self._from_face(formula, axes[0] if axis is None else axis, depth)
        except NotShown:
            return plain

    def _from_face(self, formula: Formula, axis: int, depth: int) -> Enclosure:
        self._scope(self._open - {axis}).enclosure(formula)  # so it is continuous up to the face
        on_face = self._defined(formulas.with_axes(formula, {axis: fmpq(0)}), depth)
        slope = derivative(formula, axis, is_first=depth == 0)
        # The slope is not needed on the face itself, where that of a root has a pole.
        rise = self._scope(self._open | {axis}).enclosure(slope).factored()
        if rise.model.may_hide_zero(insists=True):
            with suppress(NotShown):
                rise = self._defined(slope, depth + 1).factored()
        power, model = rise.power(axis), rise.model
        if not power > -1:
            raise NotShown("a slope may have no integral")
        middle, radius = (
            polynomials.integrated(x, axis, power) for x in (model.middle, model.radius)
        )
        integral = Enclosure(Model(middle, radius, model.blame), rise.powers)
        return enclosures.total([on_face, integral.times_powers({axis: fmpq(1)})])

    def _defined(self, formula: Formula, depth: int) -> Enclosure:
        scope = self._scope(self._open)
        plain = scope.enclosure(formula)
        if not plain.factored().model.may_hide_zero(insists=True):
            return plain
        return self.of_quotient(scope.closed(formula), depth)

    def _vanishes(self, formula: Formula, axes: Iterable[int]) -> bool:
        """Whether it is seen to be 0 where these axes are. That only chooses the way."""
        scope = self._scope(self._open)
        on_face = formulas.with_axes(formula, dict.fromkeys(axes, fmpq(0)))
        try:
            model = scope.enclosure(on_face).model
        except NotShown:
            return False
        if not model.may_hide_zero(insists=True):
            return model.is_zero
        return identities.simplified(scope.closed(on_face), scope.ring) is formulas.ZERO

    def _scope(self, open_axes: frozenset[int]) -> Scope:
        if open_axes not in self._scopes:
            self._scopes[open_axes] = self._precision.scope(self._dimension, {}, open_axes)
        return self._scopes[open_axes]
