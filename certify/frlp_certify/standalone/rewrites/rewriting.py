"""Rewrites

Each rewrite replaces one curved term, and keeps the optimum (format-rewrites.md). Unknowns that
meet the outcome meet the statement. Those that meet the statement meet the outcome, once each
auxiliary is set equal to its term.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..algebra.arguments import Point
from ..basics.files import JsonObject, entry, list_of, one_of, typed, with_keys
from ..basics.numbers import ZERO, read_number
from ..basics.outcomes import Malformed, need
from ..statement.expressions import (
    Call,
    Derivative,
    Envelope,
    Expression,
    Extremum,
    Integral,
    Literal,
    Product,
    Sum,
    Variable,
    free_points,
    nodes_of,
    operands_of,
)
from ..statement.reading import Names, check_points, read_domain, read_expression, read_simple
from ..statement.statements import (
    Bounds,
    Constraint,
    Declaration,
    Domain,
    End,
    SlopeRule,
    Statement,
)
from .term_pieces import (
    TermPieces,
    lies_within,
    offset_taken_out,
    only_value,
    pieces_of_limit,
    pieces_of_options,
    pieces_of_tangents,
    pieces_of_values,
)
from .term_ranges import range_of_bounds
from .term_regions import Comparison, TermRegion, in_domain
from .term_sites import TermSite, site_of_term

KEYS_OF_RULE = {
    "options": {"auxiliary"},
    "values": {"point", "domain", "where", "auxiliary"},
    "limit": {"at", "auxiliary"},
    "tangents": {"point", "range", "auxiliary"},
    "one value": {"at"},
    "offset": {"at"},
    "again": {"name"},
}


class Auxiliary(NamedTuple):
    name: str
    domains: Mapping[Point, Domain]  # of its arguments, in their order
    bounds: Bounds
    where: Sequence[Comparison]
    definitions: Sequence[str | None]

    def call(self) -> Call:
        return Call(self.name, tuple(map(Variable, self.domains)))


def after_rewrites(stated: Statement, items: object) -> Statement:
    rewriting = Rewriting(stated)
    for number, item in enumerate(typed(items, list, "`rewrites`"), 1):
        try:
            rewriting.apply(item)
        except Malformed as fault:
            raise Malformed(f"rewrite {number}: {fault}") from None
    outcome = rewriting.statement
    for constraint in *outcome.constraints.values(), outcome.goal(ZERO):
        check_points(constraint, rewriting.names())
    return outcome


class Rewriting:
    def __init__(self, statement: Statement) -> None:
        self.statement = statement
        self.earlier: dict[
            str, tuple[Expression, JsonObject]
        ] = {}  # each auxiliary's term and rule

    def names(self) -> Names:
        arities = {name: each.arity for name, each in self.statement.unknowns.items()}
        return Names(self.statement.parameters, arities)

    def apply(self, item: object) -> None:
        kind = one_of(entry(item, "rule", "it"), KEYS_OF_RULE, "its rule")
        rule = with_keys(item, {"constraint", "term", "rule", *KEYS_OF_RULE[kind]}, "it")
        site = self.site_for(rule)
        if kind == "one value":
            value = only_value(site, read_expression(rule["at"], self.names()))
            self.keep(site.replaced_by(value))
            is_whole_objective = site.constraint.name is None and site.path == (0,)
            need(not (is_whole_objective and self.statement.quotient()), "it makes a quotient")
        elif kind == "offset":
            at = read_expression(rule["at"], self.names())
            self.keep(site.replaced_by(offset_taken_out(site, at)))
        elif kind == "again":
            name = one_of(rule["name"], self.earlier, "its auxiliary")
            term, earlier_rule = self.earlier[name]
            need(term == site.term, "its auxiliary stands for another term")
            auxiliary, _ = self.fitting_auxiliary(site, earlier_rule)
            self.keep(site.replaced_by(auxiliary.call()))
        elif rule["auxiliary"] is None and kind in ("values", "tangents"):
            self.require_each_piece(site, self.pieces_at(site, site.region, rule))
        else:
            auxiliary, pieces = self.fitting_auxiliary(site, rule)
            self.define(auxiliary, site.term, pieces)
            self.earlier[auxiliary.name] = site.term, rule
            self.keep(site.replaced_by(auxiliary.call()))

    def site_for(self, rule: JsonObject) -> TermSite:
        constraint, constraints = self.statement.goal(ZERO), self.statement.constraints
        if rule["constraint"] is not None:
            name = typed(rule["constraint"], str, "its constraint")
            need(name in constraints, "there is no such constraint")
            constraint = constraints[name]
        operator, number = list_of(rule["term"], 2, "its term")
        address = typed(operator, str, "its operator"), typed(number, int, "its term's number")
        return site_of_term(self.statement, constraint, *address)

    def pieces_at(self, site: TermSite, home: TermRegion, rule: JsonObject) -> TermPieces:
        """The term is on its side."""
        names = self.names()
        if rule["rule"] == "options":
            pieces = pieces_of_options(site, home)
        elif rule["rule"] == "limit":
            pieces = pieces_of_limit(site, home, read_expression(rule["at"], names))
        elif rule["rule"] == "values":
            domain = read_domain(rule["domain"], names, "its domain")
            where = read_comparisons(rule["where"], names)
            pieces = pieces_of_values(site, home, read_new_point(rule["point"]), domain, where)
        else:
            start, end = list_of(rule["range"], 2, "its range")
            a = None if start is None else read_number(start, "its range")
            b = read_number(end, "its range")
            pieces = pieces_of_tangents(site, home, read_new_point(rule["point"]), a, b)
        site.check_side(pieces.is_concave)
        return pieces

    def require_each_piece(self, site: TermSite, pieces: TermPieces) -> None:
        """The slack is monotone in the term, so it is >= 0 for the worst piece just if for all."""
        constraint = site.constraint
        is_outside = constraint.name is not None and not site.variables
        need(is_outside and pieces.factor is None, "its term needs an auxiliary here")
        unbound = site.replaced_by(Sum(operands_of(site.term)))
        check_new_point(pieces, constraint.points(), unbound.slack())
        changed = site.replaced_by(*pieces.pieces)
        where, domains = [*changed.where, *pieces.where], {**changed.domains, **pieces.new_point}
        self.keep(changed._replace(where=where, domains=domains))

    def fitting_auxiliary(self, site: TermSite, rule: JsonObject) -> tuple[Auxiliary, TermPieces]:
        """Its definitions cover the term's region, and the term is a value that it may take."""
        auxiliary = read_auxiliary(rule["auxiliary"], self.names())
        points, where = set(auxiliary.domains), auxiliary.where
        need(points == free_points(site.term), "its auxiliary must have the points of its term")
        is_smooth = points_of_derivatives(site.term) & points <= site.variables
        need(is_smooth, "its term has a derivative at a point of the constraint")
        home = TermRegion(self.statement.unknowns).with_points(auxiliary.domains).where(where)
        pieces = self.pieces_at(site, home, rule)
        is_own = points_compared(where) <= points - pieces.monotone.keys()
        need(is_own, "a condition of its auxiliary has a point that it may not")
        ends = [end for p, own in auxiliary.domains.items() for end in in_domain(Variable(p), own)]
        is_covered = site.region.implies([*ends, *where])
        need(is_covered, "its auxiliary is not defined wherever it is used")
        is_bounded = lies_within(pieces.values, range_of_bounds(auxiliary.bounds))
        need(is_bounded, "the bounds of its auxiliary are not shown to hold its term")
        return auxiliary, pieces

    def define(self, auxiliary: Auxiliary, term: Expression, pieces: TermPieces) -> None:
        """Declares it, and requires it to be on the safe side of each piece."""
        name, statement, bounds = auxiliary.name, self.statement, auxiliary.bounds
        need(name not in {*statement.parameters, *statement.unknowns}, "its auxiliary is not new")
        check_new_point(pieces, set(auxiliary.domains), Sum(operands_of(term)))
        rules = [SlopeRule(pieces.monotone.get(p), Bounds(None, None)) for p in auxiliary.domains]
        domain = list(auxiliary.domains.values())
        domain = [] if all(each.is_unit() for each in domain) else domain
        declaration = Declaration(name, bounds, rules, domain=domain)
        self.statement = statement._replace(unknowns={**statement.unknowns, name: declaration})

        call = auxiliary.call()
        left = call if pieces.factor is None else Product(pieces.factor, call)
        relation, own_bound = ("<=", bounds.hi) if pieces.is_concave else (">=", bounds.lo)
        where, domains = (
            [*auxiliary.where, *pieces.where],
            {**auxiliary.domains, **pieces.new_point},
        )
        need(len(auxiliary.definitions) == len(pieces.pieces), "each piece needs a definition")
        for title, piece in zip(auxiliary.definitions, pieces.pieces, strict=True):
            if title is None:
                is_stated = own_bound is not None and piece == own_bound.written
                need(is_stated and isinstance(term, Extremum), "a definition is left out")
            else:
                need(title not in self.statement.constraints, "a definition's name is in use")
                self.keep(Constraint(title, left, relation, piece, where, domains=domains))

    def keep(self, constraint: Constraint) -> None:
        """No name may have two meanings, or the next substitution could take one for the other."""
        check_points(constraint, self.names())
        if constraint.name is None:
            self.statement = self.statement._replace(objective=constraint.left)
            return
        points = constraint.points()
        own = {
            p: each for p, each in constraint.domains.items() if p in points and not each.is_unit()
        }
        changed = {constraint.name: constraint._replace(domains=own)}
        self.statement = self.statement._replace(
            constraints={**self.statement.constraints, **changed}
        )


def check_new_point(pieces: TermPieces, points: set[Point], around: Expression) -> None:
    """The pieces' point differs from these, and from each variable of this expression."""
    variables = {x.variable for x in nodes_of(around) if isinstance(x, Integral | Envelope)}
    need(not pieces.new_point.keys() & (points | variables), "its point is not new")
    is_own = points_compared(pieces.where) <= points | pieces.new_point.keys()
    need(is_own, "a condition of its point has a point that it may not")


def points_compared(where: Sequence[Comparison]) -> set[Point]:
    return {point for pair in where for side in pair for point in free_points(side)}


def points_of_derivatives(node: Expression) -> set[Point]:
    """Those at some of whose values the node may be undefined, for want of a derivative."""
    found = {point for operand in operands_of(node) for point in points_of_derivatives(operand)}
    if isinstance(node, Derivative):
        found |= free_points(node.arguments[node.axis])
    if isinstance(node, Envelope) and node.variable in found:
        found |= free_points(node.lo) | free_points(node.hi)
    return found


def read_new_point(value: object) -> Point:
    return Point(typed(value, str, "a point"))


def read_comparisons(value: object, names: Names) -> list[Comparison]:
    pairs = (list_of(pair, 2, "a condition") for pair in typed(value, list, "`where`"))
    return [(read_simple(a, names), read_simple(b, names)) for a, b in pairs]


def read_auxiliary(value: object, names: Names) -> Auxiliary:
    keys = {"name", "points", "domain", "bounds", "where", "definitions"}
    content = with_keys(value, keys, "its auxiliary")
    points = [read_new_point(each) for each in typed(content["points"], list, "`points`")]
    need(len(set(points)) == len(points) <= 3, "an auxiliary has at most three different points")
    pairs = list_of(content["domain"], len(points), "`domain`")
    domains = [read_domain(pair, names, "a domain") for pair in pairs]
    ends = list_of(content["bounds"], 2, "`bounds`")
    lo, hi = (None if end is None else read_number(end, "a bound") for end in ends)
    titles = typed(content["definitions"], list, "`definitions`")
    return Auxiliary(
        typed(content["name"], str, "the name of its auxiliary"),
        dict(zip(points, domains, strict=True)),
        Bounds(*(None if x is None else End(Literal(x), x) for x in (lo, hi))),
        read_comparisons(content["where"], names),
        [None if title is None else typed(title, str, "a definition's name") for title in titles],
    )
