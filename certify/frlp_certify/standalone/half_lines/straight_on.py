"""The restriction of a half-line

Functions go on from the cutoff in a straight line. Each constraint is cut into parts, and each
part gives constraints on bounded domains that imply it (format-half-lines.md, The restriction).
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain, count, islice, permutations
from math import ceil, prod

from ..algebra.arguments import AtPoint, Point, can_all_be_positive, combined
from ..basics.intervals import lower_end, upper_end
from ..basics.numbers import ONE, ZERO
from ..basics.outcomes import BUDGET, PastLimit, need
from ..statement.expressions import (
    Call,
    Derivative,
    Expression,
    Extremum,
    Infinity,
    Integral,
    Literal,
    Quotient,
    Variable,
    could_be_formula,
    free_points,
    operands_of,
    with_operands,
)
from ..statement.statements import UNIT, Bounds, Constraint, Declaration, Domain, Statement
from .tail_reading import InZone, tail_exp, tail_power
from .tail_sums import (
    TAIL_ONE,
    TailCurve,
    TailSum,
    TailTerm,
    damper_from,
    exponents_dropped,
    lower_polynomial,
    single,
    tail_factor,
    tail_total,
)
from .zones import (
    ENDLESS,
    Zone,
    check_places,
    cut_declaration,
    cut_off,
    endless_points_of,
    has_unknown,
    minus,
    offset_and_slopes,
    one_minus,
    rational_end,
    value_if_constant,
    whole_zone,
    with_own_domains,
)

NOUGHT = Literal(ZERO)


def straight_on(statement: Statement, cutoff: Fraction) -> Statement:
    """Unknowns that meet it, and go on with their last slopes, meet the statement."""
    vanishing: list[Constraint] = []
    added: list[Constraint] = []
    for constraint in statement.constraints.values():
        added += restricted_constraints(statement, constraint, cutoff, vanishing)
    objective, is_goal_stricter = restricted_objective(statement, cutoff, vanishing)
    for number, equality in enumerate(vanishing, 1):
        added.append(equality._replace(name=f"convergence of the integrals, {number}"))
    unknowns = {name: cut_declaration(each, cutoff) for name, each in statement.unknowns.items()}
    for function in statement.unknowns.values():
        added += rules_for_last_slope(function, cutoff)
        if isinstance(slope := last_slope_of(function), Call):
            need(slope.name not in unknowns, "an unknown has the name of a last slope")
            unknowns[slope.name] = Declaration(slope.name, signs_of_last_slope(function))
    constraints = {str(each.name): each for each in added}
    need(len(constraints) == len(added), "a constraint has the name of one of the tail")
    return statement._replace(
        unknowns=unknowns,
        constraints=constraints,
        objective=objective,
        is_goal_stricter=statement.is_goal_stricter or is_goal_stricter,
    )


def signs_of_last_slope(function: Declaration) -> Bounds:
    """With these, the line stays within the function's bounds, and keeps its direction."""
    direction = function.slope_rules[0].direction()
    lo = rational_end(ZERO) if direction > 0 or function.bounds.lo else None
    hi = rational_end(ZERO) if direction < 0 or function.bounds.hi else None
    return Bounds(lo, hi)


def last_slope_of(function: Declaration) -> Expression:
    if function.arity != 1 or not function.domain_along(0).is_endless():
        return NOUGHT
    return NOUGHT if all(signs_of_last_slope(function)) else Call(last_slope_name(function), ())


def last_slope_name(function: Declaration) -> str:
    return f"last slope of {function.name}"


def rules_for_last_slope(function: Declaration, cutoff: Fraction) -> Iterator[Constraint]:
    slope, last_cell = last_slope_of(function), Derivative(function.name, 0, (Literal(cutoff),))

    def rule(words: str, relation: str, other: Expression) -> Constraint:
        name = f"{last_slope_name(function)}, {words}"
        return Constraint(name, slope, relation, other, is_stricter=True)

    for axis, (monotone, (lo, hi)) in enumerate(function.slope_rules):
        if not function.domain_along(axis).is_endless():
            continue
        if slope == NOUGHT:
            is_allowed = not (lo and upper_end(lo.value) > 0) and not (
                hi and lower_end(hi.value) < 0
            )
            is_strict = monotone in ("increasing", "decreasing")
            need(is_allowed and not is_strict, "a function cannot be constant beyond the cutoff")
        if lo and slope != NOUGHT:
            yield rule("at least its bound", ">=", lo.written)
        if hi and slope != NOUGHT:
            yield rule("at most its bound", "<=", hi.written)
        if function.is_convex or monotone == "increasing":
            yield rule("at least the one before", ">=", last_cell)
        if function.is_concave or monotone == "decreasing":
            yield rule("at most the one before", "<=", last_cell)


@dataclass(frozen=True)
class WithLines(InZone):
    domains: Mapping[Point, Domain]  # of the constraint's points
    vanishing: list[Constraint]  # It gains the equalities that make the integrals converge.

    def far_value(self, call: Call | Derivative, axes: list[int]) -> TailSum:
        cutoff = Literal(self.zone.cutoff)
        slope = tail_factor(last_slope_of(self.zone.statement.unknowns[call.name]))
        if isinstance(call, Derivative) and call.axis in axes:
            return slope
        at_cutoff = [cutoff if axis in axes else x for axis, x in enumerate(call.arguments)]
        way = self.tail(call.arguments[axes[0]]) - tail_factor(cutoff)
        return tail_factor(with_operands(call, at_cutoff)) + slope * way

    def far_integral(self, integral: Integral) -> TailSum:
        w, cutoff = integral.variable, TAIL_ONE.scaled(self.zone.cutoff)
        body = replace(self, zone=self.zone.with_in_tail(w)).tail(integral.body)
        start = self.tail(integral.lo) - cutoff
        end = None if isinstance(integral.hi, Infinity) else self.tail(integral.hi) - cutoff
        total = TailSum()
        for shape, coefficient in exponents_dropped(body, w, True).coefficients().items():
            curve = shape.curve(w)
            if end is None and not curve.falls_faster_than(-1):
                self.require_zero(coefficient.expression())
                continue
            # The primitive of a curve with a finite area tends to 0.
            area = (TailSum() if end is None else primitive_at(curve, end)) - primitive_at(
                curve, start
            )
            if shape.dampers:  # Their mean, weighted by the curve, lies in [0, 1] too.
                area *= damper_from("mean", shape, w, start, end)
            total += coefficient * single(TailTerm(shape.without(w).curves)) * area
        return total

    def require_zero(self, coefficient: Expression) -> None:
        need(has_unknown(coefficient), "an integral to infinity is not seen to converge")
        limits = {point: self.zone.limits[point] for point in free_points(coefficient)}
        domains = {p: Domain(*(rational_end(Fraction(x)) for x in limits[p])) for p in limits}
        equality = Constraint(None, coefficient, "==", NOUGHT, is_stricter=True, is_premise=True)
        equality = with_own_domains(equality, {**domains, **self.domains})
        if equality not in self.vanishing:
            self.vanishing.append(equality)


def primitive_at(curve: TailCurve, w: TailSum) -> TailSum:
    return tail_total(
        (w**k * tail_exp(w.scaled(rate)) * tail_power(TAIL_ONE + w.scaled(1 / m), r)).scaled(number)
        for (k, rate, m, r), number in curve.primitive().items()
    )


def restricted_objective(
    statement: Statement, cutoff: Fraction, vanishing: list[Constraint]
) -> tuple[Expression, bool]:
    """One that is no better, and whether it may be worse."""
    node, zone, sign = statement.objective, Zone(statement, cutoff, {}), Fraction(statement.sign)
    check_places(node, zone)
    if zone.leaves_alone(node):
        return node, False
    reader = WithLines(zone, {}, vanishing)
    if isinstance(node, Quotient) and has_unknown(node.divisor):
        return Quotient(*(reader.tail(part).expression() for part in operands_of(node))), False
    tail = reader.tail(node)
    bound = lower_polynomial(tail.scaled(sign)).get(TailTerm(), TailSum())
    return bound.scaled(sign).expression(), not tail.is_fixed()


def restricted_constraints(
    statement: Statement, constraint: Constraint, cutoff: Fraction, vanishing: list[Constraint]
) -> Iterator[Constraint]:
    whole = whole_zone(statement, constraint, cutoff)
    check_places(constraint.slack(), whole)
    parts = list(parts_in_zones(constraint, whole))
    need(bool(parts), f"the domain of {constraint.title()} has no interior")
    names = (f"{constraint.name}, beyond the cutoff, {number}" for number in count(1))
    for part, zone in parts:
        is_nearest = not zone.tail and not zone.beyond
        if is_nearest and zone.leaves_alone(part.slack()):
            yield with_own_domains(part, part.domains)
            continue
        domains = {point: part.domains.get(point, UNIT) for point in constraint.points()}
        for case in cases_in_tail(part.slack(), zone):
            tail = WithLines(zone, domains, vanishing).tail(case)
            is_stricter = part.is_stricter or bool(zone.tail) or not tail.is_fixed()
            relation = "==" if part.relation == "==" else ">="
            for left in slacks_for(tail, relation, zone, len(endless_points_of(constraint))):
                name = constraint.name if is_nearest else next(names)
                is_nearest = False
                made = Constraint(name, left, relation, NOUGHT, part.where, is_stricter)
                yield with_own_domains(made, domains)


def slacks_for(tail: TailSum, relation: str, zone: Zone, endless: int) -> list[Expression]:
    """If each has this relation to 0, so has the tail at all distances."""
    coefficients = tail.coefficients() if relation == "==" else lower_polynomial(tail)
    degree = max((shape.degree() for shape in coefficients), default=0)
    values = (value_if_constant(each.expression()) for each in coefficients.values())
    has_negative = any(value is not None and upper_end(value) < 0 for value in values)
    if relation == "==" or degree <= 1 or (endless == 1 and not has_negative):
        return [each.expression() for each in coefficients.values()] or [NOUGHT]
    distances = sorted({w for shape in coefficients for w, _ in shape.curves})
    u: list[Expression] = [
        Variable(point) for point in islice(unused_points(zone.statement), len(distances))
    ]
    # Each distance, times 1 - u. As u[0] < 1 and the others vary, they take all values >= 0.
    cleared = {}
    left = tail_factor(u[0]).scaled(zone.cutoff)
    for w, share in zip(distances, [*u[1:], NOUGHT], strict=True):
        cleared[w], left = left * tail_factor(one_minus(share)), left * tail_factor(share)
    terms = [
        prod((cleared[w] ** curve.k for w, curve in shape.curves), start=coefficient)
        * tail_factor(one_minus(u[0])) ** (degree - shape.degree())
        for shape, coefficient in coefficients.items()
    ]
    return [tail_total(terms).expression()]


def unused_points(statement: Statement) -> Iterator[Point]:
    nodes = statement.nodes()
    taken = {*statement.parameters, *statement.unknowns}
    taken |= {node.point.name for node in nodes if isinstance(node, Variable)}
    taken |= {node.variable.name for node in nodes if isinstance(node, Integral)}
    names = chain(["u"], (f"u{number}" for number in count(1)))
    return (Point(name) for name in names if name not in taken)


def parts_in_zones(constraint: Constraint, whole: Zone) -> Iterator[tuple[Constraint, Zone]]:
    """Their closures cover the constraint's domain, if there are any."""
    endless, places = endless_points_of(constraint), whole.endless_places(constraint)
    if len(endless) > 4:
        raise PastLimit(f"{constraint.title()} has over 4 points on half-lines")
    reach = reach_of(places, endless, whole)
    domains = {point: cut_off(domain, reach) for point, domain in constraint.domains.items()}
    near = whole._replace(
        limits={**whole.limits, **{p: (whole.limits[p][0], reach) for p in endless}}
    )
    for size in range(len(endless) + 1):
        for order in permutations(endless, size):
            zone = near._replace(tail={p: (reach, order[: k + 1]) for k, p in enumerate(order)})
            where = zone.conditions_left(constraint)
            if where is not None:
                part = constraint._replace(where=where, domains=domains)
                yield from on_each_side([x for x in places if not zone.reaches_tail(x)], part, zone)


def reach_of(places: Sequence[Expression], endless: Sequence[Point], whole: Zone) -> Fraction:
    """No proof rests on it: `is_beyond` checks each place in the tail."""
    multiple = 1
    for place in places:
        lowest = whole.limits_of(place)[0]
        need(lowest > -ENDLESS, "a place falls as an endless point grows")
        for point, slope in offset_and_slopes(place)[1].items():
            if point in endless:
                needed = (
                    Fraction(whole.limits[point][0]) + (whole.cutoff - Fraction(lowest)) / slope
                )
                multiple = max(multiple, ceil(needed / whole.cutoff))
    return multiple * whole.cutoff


def on_each_side(
    places: Sequence[Expression], part: Constraint, zone: Zone
) -> Iterator[tuple[Constraint, Zone]]:
    if not may_have_interior(part, zone):
        return
    if not places:
        yield part, zone
        return
    place, *others = places
    cutoff, (lowest, highest) = Literal(zone.cutoff), zone.limits_of(place)
    far = zone._replace(beyond=zone.beyond | {place})
    if highest <= zone.cutoff:
        yield from on_each_side(others, part, zone)
    elif lowest >= zone.cutoff:
        yield from on_each_side(others, part, far)
    else:
        yield from on_each_side(others, part._replace(where=[*part.where, (place, cutoff)]), zone)
        yield from on_each_side(others, part._replace(where=[*part.where, (cutoff, place)]), far)


def may_have_interior(part: Constraint, zone: Zone) -> bool:
    """Irrational numbers are rounded so as to widen it. No condition has a point in the tail."""
    gaps = []
    for lesser, greater in part.where:
        offset, slopes = offset_and_slopes(minus(greater, lesser))
        if not slopes and upper_end(offset) >= 0:
            continue
        multiples = []
        start = upper_end(offset)
        for point, slope in slopes.items():
            lo, hi = (Fraction(end) for end in zone.limits[point])
            start += slope * lo
            multiples.append((slope * (hi - lo), AtPoint(point)))
        gaps.append(combined([(ONE, start), *multiples]))
    return can_all_be_positive(gaps)


def cases_in_tail(slack: Expression, zone: Zone) -> Iterator[Expression]:
    """At each place, the slack equals one of these."""
    BUDGET.spend(1000)
    node = next(extrema_in_tail(slack, zone), None)
    if node is None:
        yield slack
        return
    for option in node.options:
        yield from cases_in_tail(with_replaced(slack, node, option), zone)


def extrema_in_tail(node: Expression, zone: Zone) -> Iterator[Extremum]:
    if isinstance(node, Integral) or could_be_formula(node) or not zone.reaches_tail(node):
        return
    if isinstance(node, Extremum):
        yield node
    for operand in operands_of(node):
        yield from extrema_in_tail(operand, zone)


def with_replaced(node: Expression, old: Expression, new: Expression) -> Expression:
    if node == old:
        return new
    return with_operands(node, [with_replaced(each, old, new) for each in operands_of(node)])
