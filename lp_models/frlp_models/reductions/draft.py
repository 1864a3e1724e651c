"""A linear lemma in the making, and the choice of each auxiliary's name, points and conditions."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from math import inf
from typing import NamedTuple

from frlp_models.algebra import domain
from frlp_models.algebra.domain import Condition
from frlp_models.algebra.expansion import Scope
from frlp_models.algebra.formulas.ranges import Range
from frlp_models.algebra.written_back import condition_trees
from frlp_models.reductions.places import CONCAVE, Place
from frlp_models.reductions.ranges import Rounding
from frlp_models.reductions.rules.rewriting import Rewriting
from frlp_models.statement.lemma import Lemma
from frlp_models.statement.products import holds, multiplier_of
from frlp_models.statement.rewrites import Again, Auxiliary, Where
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Tree

_Use = tuple[Tree, tuple[Condition, ...], tuple[Domain, ...]]

_ROOM = Fraction(1, 50)  # of the width of a range


class Style(NamedTuple):
    """How the numbers of a rewrite are chosen."""

    as_bounds: Rounding
    leaves_room: bool


class Draft:
    def __init__(self, written: Lemma, style: Style, is_curved: Callable[[Tree], bool]) -> None:
        """`is_curved` tells the terms that some reduction takes."""
        self.as_bounds = style.as_bounds
        self._leaves_room = style.leaves_room
        self.rewriting = Rewriting(written)
        self.multiplier = multiplier_of(
            written, lambda term: is_curved(term) and not _is_ratio(term)
        )
        self.missing_bounds: list[str] = []  # each in words
        self.definitions: list[str] = []
        self._auxiliaries: dict[_Use, Again] = {}

    def holds_multiplier(self, tree: Tree) -> bool:
        return self.multiplier is not None and holds(tree, self.multiplier)

    def earlier_auxiliary(self, term: Tree, place: Place) -> Again | None:
        """One auxiliary serves a term wherever it stands under the same conditions."""
        return self._auxiliaries.get(_use(term, place))

    def range_for(self, term: Tree, values: Range, bend: int, place: Place) -> Range:
        """That of an auxiliary, from that of its term.

        A polyline needs room beyond a curve. So where the term may curve as it reaches its far
        bound, which is the lower one of a minimum, the auxiliary's bound lies further out.
        In an integral to inf, that bound is what limits the tail, so it stays.
        """
        if not self._leaves_room or place.runs_to_inf or not any(map(_may_turn, trees.walk(term))):
            return values
        finite = [Fraction(end) for end in values if abs(end) != inf]
        width = finite[1] - finite[0] if values.is_bounded else 0
        room = _ROOM * (width or max(map(abs, finite), default=0) or 1)
        beyond = Range(Fraction(0), room)
        return values.plus(beyond.negated() if bend == CONCAVE else beyond)

    def new_auxiliary(
        self,
        noun: str,
        term: Tree,
        values: Range,
        place: Place,
        titles: Iterable[str | None] = ("definition of {}",),
        monotone_in: str | None = None,
    ) -> Auxiliary:
        """It is named after the noun, and its definitions by putting its name into the titles.

        The variable of an integral comes first among its arguments.
        """
        name = _numbered(noun, {*self.rewriting.written.symbols, *self.rewriting.unknowns.names})
        free = trees.free_points(term)
        points = tuple(dict.fromkeys([*(y for y in reversed(place.variables) if y in free), *free]))
        usable = set(points) - {monotone_in}
        conditions = tuple(c for c in place.conditions if domain.points_of([c]) <= usable)
        # On a cube, values left free beyond a diagonal would let a solver bend it between its rows.
        if len(points) > 2:
            conditions = ()
        self._auxiliaries[_use(term, place)] = Again(name)
        return Auxiliary(
            name,
            points,
            tuple(map(place.scope.domain_of, points)),
            self.as_bounds(values),
            where_trees(conditions, place.scope),
            tuple(title and self._new_definition(title.format(name)) for title in titles),
        )

    def _new_definition(self, wanted: str) -> str:
        name = trees.fresh_name(wanted, self.rewriting.written.constraint_names, self.definitions)
        self.definitions.append(name)
        return name


def where_trees(conditions: tuple[Condition, ...], scope: Scope) -> Where:
    """Without those that always hold."""
    needed = (pair for pair in dict.fromkeys(conditions) if not domain.holds_by_form(pair))
    return tuple(condition_trees(condition, scope) for condition in needed)


def _is_ratio(term: Tree) -> bool:
    """Of two unknowns. It has no tangents."""
    return isinstance(term, nodes.Quotient) and trees.has_unknown(term.dividend)


def _may_turn(node: Tree) -> bool:
    """Whether it is a known curve. Lines and exp reach their extremes at the ends of a domain."""
    if isinstance(node, nodes.Quotient):
        return bool(trees.free_points(node.divisor)) and not trees.has_unknown(node.divisor)
    is_curve = isinstance(node, nodes.Irrational) and not isinstance(node, nodes.Exp)
    return is_curve and bool(trees.free_points(node)) and not trees.has_unknown(node)


def _use(term: Tree, place: Place) -> _Use:
    """The term, the conditions on its points, and their domains."""
    return term, place.conditions, tuple(map(place.scope.domain_of, trees.free_points(term)))


def _numbered(noun: str, taken: set[str]) -> str:
    """least, least2, least3, and so on: the first that is free."""
    name, number = noun, 1
    while name in taken:
        number += 1
        name = f"{noun}{number}"
    return name
