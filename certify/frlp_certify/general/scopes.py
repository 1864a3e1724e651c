"""Enclosing formulas on a cube. To form an enclosure is also to show that the formula is defined.

A scope says where each variable lies, in terms of the cube's axes. Each integral or supremum opens
an inner scope with one more axis. A formula belongs to the outermost scope that has its symbols.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly_ctx

from frlp_certify.general import formulas
from frlp_certify.general.base import Formula, Symbol
from frlp_certify.general.doubts import NotShown
from frlp_certify.general.enclosures import Enclosure
from frlp_certify.general.models import Model
from frlp_certify.general.polynomials import Bounds
from frlp_certify.general.work import Work
from frlp_models.algebra.formulas.ranges import Range

Assumed = Mapping[Formula, tuple[fmpq | None, fmpq | None]]  # a least and a greatest value


class Rules(NamedTuple):
    """How a scope finds what it does not yet have. They are in `rules.py`, and call it back."""

    enclosure: Callable[["Scope", Formula], Enclosure]
    extent: Callable[["Scope", Formula], Range]
    sharpened: Callable[["Scope", Formula], Enclosure | None]


class Precision:
    """A tolerance for integrals and suprema, and all that was found with it for no one box."""

    def __init__(self, ring: fmpq_mpoly_ctx, work: Work, tolerance: float, rules: Rules) -> None:
        self.ring, self.work, self.tolerance, self.rules = ring, work, tolerance, rules
        self.running: dict[tuple[str, Formula], Callable[[fmpq], Model]] = {}  # primitives
        self.separated: dict[Formula, Formula] = {}
        self.constants = Scope(self, None, 0, {}, frozenset(), {})

    def scope(
        self, dimension: int, places: Mapping[str, Formula], open_axes: Iterable[int] = ()
    ) -> "Scope":
        return Scope(self, self.constants, dimension, places, frozenset(open_axes), {})


class Scope:
    """Its enclosures hold off the faces of the open axes, wherever all that is assumed is true."""

    def __init__(
        self,
        precision: Precision,
        outer: "Scope | None",
        dimension: int,
        places: Mapping[str, Formula],
        open_axes: frozenset[int],
        assumed: Assumed,
    ) -> None:
        self.precision, self.ring, self.work = precision, precision.ring, precision.work
        self.tolerance = precision.tolerance
        self.dimension, self.open_axes, self.assumed = dimension, open_axes, assumed
        self._outer, self.places = outer, places
        self._own: set[Symbol] = {*places, *range(outer.dimension if outer else 0, dimension)}
        self._enclosures: dict[Formula, Enclosure | NotShown] = {}
        self._settled: dict[Formula, Enclosure] = {}
        self._extents: dict[Formula, Range] = {}
        self._pieces: dict[Formula, Callable[[], Formula]] = {}

    def inner(self, variable: str, start: Formula, end: Formula, opened: Iterable[int]) -> "Scope":
        """The variable runs from the start to the end, along one more axis."""
        if self.dimension == self.ring.nvars():
            raise NotShown("its integrals are nested too deep")
        place = start + (end - start) * formulas.polynomial(self.ring.gen(self.dimension))
        open_axes = self.open_axes.union(opened)
        return Scope(
            self.precision, self, self.dimension + 1, {variable: place}, open_axes, self.assumed
        )

    def assuming(self, assumed: Assumed) -> "Scope":
        """For a scope that assumes nothing. The enclosures that have no kink are kept."""
        scope = Scope(
            self.precision, self._outer, self.dimension, self.places, self.open_axes, assumed
        )
        scope._pieces = dict(self._pieces)
        for formula, found in self._enclosures.items():
            if isinstance(found, Enclosure) and not found.model.blame:
                scope._enclosures[formula] = found
        return scope

    def enclosure(self, formula: Formula) -> Enclosure:
        owner = self._owner(formula)
        found = owner._enclosures.get(formula)
        if found is None:
            try:
                found = self.precision.rules.enclosure(owner, formula)
                self.work.spend_on(found.model)
            except NotShown as failure:
                found = failure
            owner._enclosures[formula] = found
        if isinstance(found, NotShown):
            raise found.with_traceback(None)
        return found

    def model(self, formula: Formula) -> Model:
        return self.enclosure(formula).bounded()

    def settled(self, formula: Formula, insists: bool = False) -> Enclosure:
        """Factored, after any zero at the anchor that rounding hides has been made exact."""
        owner = self._owner(formula)
        if formula not in owner._settled:
            plain = owner.enclosure(formula).factored()
            if not plain.model.may_hide_zero(insists or bool(plain.powers)):
                return plain
            owner._settled[formula] = self.precision.rules.sharpened(owner, formula) or plain
        return owner._settled[formula]

    def extent(self, formula: Formula) -> Range:
        """A range of its values. It is defined, if log 0 counts as −∞."""
        owner = self._owner(formula)
        if formula not in owner._extents:
            owner._extents[formula] = self.precision.rules.extent(owner, formula)
        return owner._extents[formula]

    def is_nonnegative(self, formula: Formula) -> bool:
        """True only if that is shown."""
        model = self.enclosure(formula).model
        if model.is_nonnegative():
            return True
        if model.at_anchor[1] < 0:
            return False
        return self.settled(formula).model.is_nonnegative() or self.extent(formula).lo >= 0

    def narrowed(self, formula: Formula, bounds: Bounds) -> Bounds:
        """The part of its bounds that is left by what is assumed."""
        lo, hi = bounds
        least, most = self.assumed.get(formula, (None, None))
        if least is not None and lo < least <= hi:
            lo = least
        if most is not None and lo <= most < hi:
            hi = most
        return lo, hi

    def note_piece(self, formula: Formula, piece: Callable[[], Formula]) -> None:
        """In this scope, a call or a maximum equals one of its smooth pieces."""
        self._pieces[formula] = piece

    def straightened(self, formula: Formula, bound: frozenset[str] = frozenset()) -> Formula:
        """An equal formula, with the pieces that were noted while it was enclosed.

        A variable that is bound within it may have the name of a scope's, but has another range.
        """

        def rule(part: Formula) -> Formula | None:
            if isinstance(part, formulas.Binder):
                lo, hi = (self.straightened(limit, bound) for limit in (part.lo, part.hi))
                body = self.straightened(part.body, bound | {part.variable})
                return part.with_parts(lo, hi, body)
            piece = self._owner(part)._pieces.get(part) if bound.isdisjoint(part.symbols) else None
            return self.straightened(piece()) if piece else None

        return formulas.rewritten(formula, rule)

    def closed(self, formula: Formula) -> Formula:
        """An equal formula in the axes alone."""
        formula = self.straightened(formula)
        scope: Scope | None = self
        while scope:
            used = (name for name in scope.places if name in formula.symbols)
            places = {name: self.straightened(scope.places[name]) for name in used}
            formula, scope = formulas.with_variables(formula, places), scope._outer
        return formula

    def _owner(self, formula: Formula) -> "Scope":
        scope = self
        while scope._outer and scope._own.isdisjoint(formula.symbols):
            scope = scope._outer
        return scope
