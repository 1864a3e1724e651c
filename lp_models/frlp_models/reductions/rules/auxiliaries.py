"""Testing an auxiliary unknown against its term, and the constraints that tie the two together.

A concave term, such as a minimum, may stand where a greater value only helps its constraint. There
it can be replaced by a new function m, with the constraint that m is at most the term. A solution
of the new lemma solves the old one, as the term is at least m. A solution of the old lemma solves
the new one, with m equal to the term. So the two have one optimum. A convex term is the mirror
image.
"""

from collections.abc import Iterator

from frlp_models.base import limits
from frlp_models.base.errors import InputError, NotLinear
from frlp_models.base.names import symbol_text
from frlp_models.reductions.places import CONCAVE, Place
from frlp_models.reductions.rules.pieces import Pieces
from frlp_models.statement.lemma import Constraint, FunctionSpec, ScalarSpec
from frlp_models.statement.rewrites import Auxiliary, Where
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text


def check_fits(auxiliary: Auxiliary, term: Tree, pieces: Pieces, place: Place) -> None:
    """Its definitions cover this place, and the term is a value that it may take."""
    points, (lo, hi) = auxiliary.points, auxiliary.bounds

    def need(holds: bool, fault: str) -> None:
        if not holds:
            name = symbol_text(auxiliary.name)
            raise InputError(f"{name} cannot stand for {expression_text(term)}: {fault}")

    need(sorted(points) == sorted(trees.free_points(term)), "it has other points")
    _check_suits_auxiliary(term, points, place)
    need(auxiliary.domain == tuple(map(place.scope.domain_of, points)), "it has another domain")
    # A direction carries a definition from one value of its point to others, so it needs them all.
    usable = set(points) - pieces.monotone.keys()
    need(points_in(auxiliary.where) <= usable, "its conditions have a point that they may not")
    conditions = (place.scope.condition(a, b) for a, b in auxiliary.where)
    need(all(place.implies(*each) for each in conditions), "it is not defined wherever it is used")
    holds_term = (lo is None or lo <= pieces.values.lo) and (hi is None or pieces.values.hi <= hi)
    need(holds_term, "its bounds do not hold the term's range")
    need(len(auxiliary.definitions) == len(pieces.trees), "each piece needs a definition")
    own_bound = hi if pieces.bend == CONCAVE else lo
    for name, piece in zip(auxiliary.definitions, pieces.trees, strict=True):
        is_stated = name is not None or (isinstance(term, nodes.Extreme) and piece == own_bound)
        need(is_stated, f"its bounds do not state {expression_text(piece)}")


def declaration_of(auxiliary: Auxiliary, pieces: Pieces) -> FunctionSpec | ScalarSpec:
    name, bounds, arity = auxiliary.name, auxiliary.bounds, len(auxiliary.points)
    if not arity:
        return ScalarSpec(name, bounds)
    directions = tuple(map(pieces.monotone.get, auxiliary.points))
    no_slope = ((None, None),) * arity
    return FunctionSpec(name, arity, bounds, directions, no_slope, False, False, auxiliary.domain)


def definitions_of(auxiliary: Auxiliary, pieces: Pieces) -> Iterator[Constraint]:
    """That it is on the safe side of each piece."""
    left = auxiliary.tree if pieces.factor is None else nodes.Product(pieces.factor, auxiliary.tree)
    relation = "<=" if pieces.bend == CONCAVE else ">="
    domains = dict(zip(auxiliary.points, auxiliary.domain, strict=True)) | dict(pieces.new_point)
    for name, piece in zip(auxiliary.definitions, pieces.trees, strict=True):
        if name is not None:
            definition = Constraint(name, left, relation, piece, auxiliary.where + pieces.where)
            yield definition.with_domains(domains)


def points_in(where: Where) -> set[str]:
    return {point for pair in where for side in pair for point in trees.free_points(side)}


def _check_suits_auxiliary(term: Tree, points: tuple[str, ...], place: Place) -> None:
    if len(points) > limits.ARITY:
        raise NotLinear(
            f"{expression_text(term)} needs an auxiliary function of "
            f"{', '.join(map(symbol_text, points))}, and a function has at most "
            f"{limits.ARITY} arguments"
        )
    # The constraint says nothing where that derivative fails, and would with the auxiliary.
    if _differentiated(term).intersection(points).difference(place.variables):
        raise NotLinear(
            f"{expression_text(term)} has a derivative at a point of the constraint, so no "
            "auxiliary function can stand for it: make the derivative an unknown of its own"
        )


def _differentiated(term: Tree) -> set[str]:
    """The points at some of whose values the term may be undefined, for want of a derivative."""
    found = set[str]().union(*map(_differentiated, trees.children(term)))
    if isinstance(term, nodes.Derivative):
        found.update(trees.free_points(term.arguments[term.axis]))
    # Where the limits of an infimum meet, all that is left of it is the derivative at that place.
    if isinstance(term, nodes.Infimum | nodes.Supremum) and term.variable in found:
        found.update(trees.free_points(nodes.Sum((term.lo, term.hi))))
    return found
