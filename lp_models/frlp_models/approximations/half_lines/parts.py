"""Cutting a constraint into parts, in each of which every argument is on one side of the cutoff."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import permutations
from math import ceil, inf
from typing import NamedTuple

from frlp_models.algebra import domain
from frlp_models.algebra.arguments import Argument
from frlp_models.approximations.half_lines.regions import Region, Span, TooNear
from frlp_models.base import limits
from frlp_models.base.errors import InputError
from frlp_models.statement.lemma import Constraint
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

Where = tuple[tuple[Tree, Tree], ...]
_MOST_ENDLESS_POINTS = 4


class Part(NamedTuple):
    constraint: Constraint  # with the conditions and the domains of the points not in the tail
    region: Region


def endless_points(constraint: Constraint) -> list[str]:
    return sorted(point for point in constraint.points if constraint.domain_of(point).is_endless)


def endless_places(constraint: Constraint, region: Region) -> list[Tree]:
    """Its limits and arguments on half-lines that have an endless point, from left to right."""
    endless, places = set(endless_points(constraint)), region.watched(constraint.slack)
    return [x for x in dict.fromkeys(places) if endless.intersection(trees.free_points(x))]


def parts_of(constraint: Constraint, whole: Region) -> list[Part]:
    """They cover its domain. Those that have no interior are left out, as the rest reach them."""
    endless, places = endless_points(constraint), endless_places(constraint, whole)
    if len(endless) > _MOST_ENDLESS_POINTS:
        raise InputError(f"it has more than {_MOST_ENDLESS_POINTS} points on half-lines")
    reach = _reach(endless, places, whole)
    domains = {point: Domain(constraint.domain_of(point).lo, reach) for point in endless}
    parts = []
    for size in range(len(endless) + 1):
        for order in permutations(endless, size):
            region = _ordered(whole, endless, order, reach)
            if (where := conditions_in(region, constraint.where)) is not None:
                part = Part(replace(constraint.with_domains(domains), where=where), region)
                parts += _split(part, [x for x in places if not region.has_tail_point(x)])
    if not parts:
        raise InputError("the conditions of `where` leave no interior")
    return parts


def conditions_in(region: Region, where: Where) -> Where | None:
    """Those with no point in the tail. The others hold throughout, or else None is returned."""
    in_tail = [pair for pair in where if region.has_tail_point(nodes.Sum(pair))]
    gaps = {pair: region.span(nodes.Difference(pair[1], pair[0])) for pair in in_tail}
    doubtful = [pair for pair, gap in gaps.items() if not gap.least >= 0]
    if any(gaps[pair].greatest <= 0 for pair in doubtful):
        return None
    for lesser, greater in doubtful:
        raise TooNear(
            f"{expression_text(lesser)} <= {expression_text(greater)} cannot be followed far out: "
            "on a half-line, `where` may order two points, or bound a sum of points"
        )
    return tuple(pair for pair in where if pair not in gaps)


def has_interior(region: Region, where: Where) -> bool:
    """False only if it surely has none. The conditions have no point in the tail."""
    conditions = []
    for lesser, greater in where:
        gap, doubt = region.line(nodes.Difference(greater, lesser))
        spans = {point: region.spans[point].ends() for point in gap.points}
        shares = {point: Argument(point, lo, hi - lo) for point, (lo, hi) in spans.items()}
        conditions.append(domain.simplified((Argument.constant(-doubt), gap.substituted(shares))))
    return domain.has_interior(conditions)


def cases_of(slack: Tree, region: Region) -> list[Tree]:
    """At each place, the slack equals one of these. Outside integrals, a minimum is an option."""
    cases, pending = [], [slack]
    while pending:
        case = pending.pop()
        if extreme := next(_extremes_in_tail(case, region), None):
            pending += [_with_option(case, extreme, option) for option in reversed(extreme.options)]
        else:
            cases.append(case)
        if len(cases) + len(pending) > limits.BRANCHES:
            raise InputError(f"its minima have more than {limits.BRANCHES} choices")
    return cases


def _reach(endless: Sequence[str], places: Sequence[Tree], whole: Region) -> Fraction:
    """The multiple of the cutoff from which each point takes all its places beyond the cutoff."""
    multiple = 1
    for place in places:
        argument, least = whole.line(place).argument, whole.span(place).least
        if least == -inf:
            text = expression_text(place)
            raise InputError(f"{text} falls as a point on a half-line grows: substitute for it")
        for point in set(endless).intersection(argument.points):
            needed = whole.spans[point].least + (whole.cutoff - least) / argument.slope(point)
            multiple = max(multiple, ceil(needed / whole.cutoff))
    return multiple * whole.cutoff


def _ordered(
    whole: Region, endless: Sequence[str], order: Sequence[str], reach: Fraction
) -> Region:
    """The points of `order` lie beyond the reach, each beyond the one before. Others lie before."""
    region, start = whole, Argument.constant(reach)
    for point in endless:
        region = region.with_span(point, Span(whole.spans[point].least, reach))
    for point in order:
        region = region.with_tail(point, start)
        start = region.tail[point]
    return region


def _split(part: Part, places: Sequence[Tree]) -> list[Part]:
    constraint, region = part
    if not has_interior(region, constraint.where):
        return []
    if not places:
        return [part]
    place, cutoff, where = places[0], region.cutoff, constraint.where
    span, far = region.span(place), replace(region, beyond=region.beyond | {place})
    if span.greatest <= cutoff or span.least >= cutoff:
        return _split(part if span.greatest <= cutoff else Part(constraint, far), places[1:])
    before = Part(replace(constraint, where=(*where, (place, cutoff))), region)
    after = Part(replace(constraint, where=(*where, (cutoff, place))), far)
    return _split(before, places[1:]) + _split(after, places[1:])


def _extremes_in_tail(tree: Tree, region: Region) -> Iterator[nodes.Extreme]:
    if isinstance(tree, nodes.Binder) or trees.is_known_in_one_point(tree):
        return
    if not region.has_tail_point(tree):
        return
    if isinstance(tree, nodes.Extreme):
        yield tree
    for child in trees.children(tree):
        yield from _extremes_in_tail(child, region)


def _with_option(tree: Tree, extreme: nodes.Extreme, option: Tree) -> Tree:
    """It has no variable of an integral, so it has one value wherever it stands."""
    return trees.rewritten(tree, lambda node: option if node == extreme else node)
