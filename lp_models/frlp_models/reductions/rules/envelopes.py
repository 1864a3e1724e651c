"""The rules for an infimum, which is the least of its values. A supremum is the mirror image."""

from dataclasses import replace
from typing import NamedTuple

from frlp_models.algebra import domain
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.reach import check_limits
from frlp_models.base.errors import InputError
from frlp_models.base.names import symbol_text
from frlp_models.reductions.places import CONCAVE, Place
from frlp_models.reductions.ranges import range_of
from frlp_models.reductions.rules.pieces import Pieces, bend_of, safe_side
from frlp_models.statement.rewrites import Limit, Offset, OneValue, Values
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

_ZERO, _ONE = Argument.constant(0), Argument.constant(1)


class Envelope(NamedTuple):
    """On its side, with limits that are in order and that keep its variable in its domain."""

    term: nodes.Infimum | nodes.Supremum
    place: Place  # its scope has the variable
    lo: Argument
    hi: Argument

    @property
    def bend(self) -> int:
        return bend_of(self.term)

    @property
    def domain(self) -> Domain:
        return self.place.scope.domain_of(self.term.variable)

    @property
    def has_one_value(self) -> bool:
        return self.lo == self.hi or self.term.variable not in trees.free_points(self.term.body)

    @property
    def moving_limit(self) -> Argument | None:
        """One that sweeps the whole domain from the other limit on, with a point of its own."""
        limit = self.hi if self.lo == _ZERO else self.lo if self.hi == _ONE else _ZERO
        is_one_point = limit.is_plain and not limit.is_constant
        is_apart = is_one_point and limit.point not in trees.free_points(self.term.body)
        return limit if is_apart else None

    def body_at(self, place: Tree) -> Tree:
        return trees.with_points(self.term.body, {self.term.variable: place})


def envelope_at(term: Tree, place: Place) -> Envelope:
    if not isinstance(term, nodes.Infimum | nodes.Supremum):
        raise InputError(f"{expression_text(term)} is no infimum or supremum")
    place.check_allows(bend_of(term), term)
    finite = nodes.Sum(Domain(term.lo, term.hi).finite_ends)
    if trees.contains(finite, nodes.Infinity):
        raise InputError(f"in {expression_text(term)}, only the whole upper limit may be inf")
    place = replace(place, scope=place.scope.inside(term))
    lo, hi = place.scope.limits(term)
    if not place.implies(lo, hi):
        raise InputError(
            f"{expression_text(term)} needs its lower limit to be at most its upper one: "
            "add that to `where`"
        )
    check_limits(term, place.scope, place.conditions)  # a new point would just stop at the end
    return Envelope(term, place, lo, hi)


def one_value(envelope: Envelope, rule: OneValue) -> Tree:
    if not envelope.has_one_value:
        raise InputError(f"{expression_text(envelope.term)} may have more than one value")
    _check_is_limit(envelope, rule.at, envelope.lo, envelope.term.lo)
    return envelope.body_at(rule.at)


def with_offset(envelope: Envelope, rule: Offset) -> Tree:
    """Its body at one limit, plus the envelope of the rest. That is equal to it."""
    term, place, lo, hi = envelope
    is_constant = not trees.contains(rule.at, nodes.Point | nodes.Unknown)
    if not is_constant or place.scope.argument(rule.at, envelope.domain) not in (lo, hi):
        raise InputError(f"{expression_text(rule.at)} is no constant limit")
    if trees.has_unknown(term):
        raise InputError(f"{expression_text(term)} has an unknown, and so no offset")
    offset = envelope.body_at(rule.at)
    return nodes.Sum((offset, replace(term, body=nodes.Difference(term.body, offset))))


def pieces_of_values(envelope: Envelope, rule: Values) -> Pieces:
    term, place, lo, hi = envelope
    point, name = Argument(rule.point), symbol_text(rule.point)
    if rule.domain != envelope.domain:
        raise InputError(f"{name} must have the domain of the variable of {expression_text(term)}")
    if rule.point in {*trees.free_points(term), *domain.points_of(place.conditions)}:
        raise InputError(f"the new point {name} is in use")
    scope = place.scope.with_points({rule.point: rule.domain})
    between = (*place.conditions, (lo, point), (point, hi))
    given = (*place.conditions, *(scope.condition(a, b) for a, b in rule.where))
    if not (
        domain.has_interior(between)
        and all(domain.implies(between, *condition) for condition in given)
        and all(domain.implies(given, *condition) for condition in between)
    ):
        raise InputError(f"{name} must run just between the limits of {expression_text(term)}")
    return Pieces(
        envelope.bend,
        (envelope.body_at(nodes.Point(rule.point)),),
        range_of(term.body, place.unknowns, place.scope),
        f"it need only be {safe_side(envelope.bend)} each value between the limits",
        {rule.point: rule.domain},
        rule.where,
        for_each=f"every {name} between the limits",
    )


def pieces_of_limit(envelope: Envelope, rule: Limit) -> Pieces:
    """An infimum only falls as its range grows, so an auxiliary that does too needs one piece."""
    term, place, _, hi = envelope
    if (limit := envelope.moving_limit) is None:
        raise InputError(f"{expression_text(term)} has no limit that sweeps its domain alone")
    _check_is_limit(envelope, rule.at, limit, term.hi if limit == hi else term.lo)
    grows = (limit == hi) != limit.is_mirrored
    direction = "nonincreasing" if grows == (envelope.bend == CONCAVE) else "nondecreasing"
    along, side = symbol_text(limit.point), safe_side(envelope.bend)
    return Pieces(
        envelope.bend,
        (envelope.body_at(rule.at),),
        range_of(term.body, place.unknowns, place.scope),
        f"it is {direction} in {along}, and need only be {side} the value at that limit",
        monotone={limit.point: direction},
    )


def _check_is_limit(envelope: Envelope, given: Tree, share: Argument, limit: Tree) -> None:
    has_its_points = set(trees.free_points(given)) <= set(trees.free_points(limit))
    if not has_its_points or envelope.place.scope.argument(given, envelope.domain) != share:
        raise InputError(f"{expression_text(given)} is not the limit {expression_text(limit)}")
