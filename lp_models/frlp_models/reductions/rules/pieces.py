"""A concave term is the least of its pieces, and a convex one the greatest."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from frlp_models.algebra.formulas.ranges import Range
from frlp_models.base.errors import InputError
from frlp_models.reductions.places import CONCAVE, CONVEX, Place
from frlp_models.reductions.ranges import range_of
from frlp_models.statement.rewrites import Where
from frlp_models.syntax import nodes
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text


@dataclass(frozen=True)
class Pieces:
    bend: int
    trees: tuple[Tree, ...]
    values: Range  # of the term
    reason: str  # why an auxiliary may stand for the term
    # If they have a new point: its domain by its name, its conditions, and the words for its values
    new_point: Mapping[str, Domain] = field(default_factory=dict)
    where: Where = ()
    for_each: str = ""
    factor: Tree | None = None  # each piece is divided by it, and it may be 0 for some
    monotone: Mapping[str, str] = field(default_factory=dict)  # it carries them on to the others


def bend_of(term: nodes.Extreme | nodes.Infimum | nodes.Supremum) -> int:
    return CONCAVE if isinstance(term, nodes.Minimum | nodes.Infimum) else CONVEX


def safe_side(bend: int) -> str:
    return "at most" if bend == CONCAVE else "at least"


def pieces_of_options(term: Tree, place: Place) -> Pieces:
    if not isinstance(term, nodes.Extreme):
        raise InputError(f"{expression_text(term)} has no options")
    bend, values = bend_of(term), range_of(term, place.unknowns, place.scope)
    return Pieces(bend, term.options, values, f"it need only be {safe_side(bend)} each option")
