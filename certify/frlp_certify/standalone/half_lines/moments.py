"""The relaxation of a half-line

Constraints are kept up to the cutoff T. What lies between T and a far place R is summed up in
further unknowns. Each row then holds with an error that vanishes as R grows, and so does a
weighted sum of finitely many (format-half-lines.md, The relaxation).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from ..algebra.arguments import Point
from ..basics.intervals import lower_end, upper_end
from ..basics.numbers import ZERO
from ..basics.outcomes import Malformed, need
from ..statement.expressions import (
    Call,
    Derivative,
    Expression,
    Extremum,
    Infinity,
    Integral,
    Literal,
    Negation,
    Product,
    Quotient,
    Sum,
    Variable,
    contains,
    free_points,
    nodes_of,
    operands_of,
    with_operands,
)
from ..statement.statements import Bounds, Constraint, Declaration, End, SlopeRule, Statement
from .far_reach import check_far_reach
from .straight_on import NOUGHT, may_have_interior, with_replaced
from .tail_reading import InZone
from .tail_sums import TailCurve, TailSum, TailTerm, collected, exponents_dropped, tail_curve
from .zones import (
    Zone,
    check_places,
    cut_declaration,
    cut_off,
    endless_points_of,
    has_unknown,
    minus,
    rational_end,
    whole_zone,
    with_own_domains,
)

FAR_POINT = Point("far", is_ours=True)
FAR = Variable(FAR_POINT)


@dataclass(frozen=True)
class WithValuesKept(InZone):
    """A value at the far point stays a factor, though it depends on the distance."""

    def far_value(self, call: Call | Derivative, axes: list[int]) -> TailSum:
        is_plain = isinstance(call, Call) and [call.arguments[axis] for axis in axes] == [FAR]
        need(is_plain, "a tail of an integral has more than plain values of functions")
        return collected([(TailTerm(factors=frozenset([(call, 1)])), Fraction(1))])

    def far_integral(self, integral: Integral) -> TailSum:
        raise Malformed("a tail of an integral has another in it")

    def extremum(self, node: Extremum) -> TailSum:
        need(not has_unknown(node), "a tail of an integral has a min or max of unknowns")
        return super().extremum(node)


def far_terms(node: Expression, zone: Zone) -> TailSum:
    return WithValuesKept(zone.with_in_tail(FAR_POINT)).tail(node)


def shape_and_rest(tail: TailSum) -> Iterator[tuple[TailTerm, Expression, Call | None]]:
    """For each term: its curve and dampers, its factors, and the far value in those."""
    for term, number in sorted(tail.terms, key=lambda pair: pair[0].curve(FAR_POINT)):
        rest = collected([(TailTerm(factors=term.factors), number)]).expression()
        values = [x for x in nodes_of(rest) if isinstance(x, Call) and FAR in x.arguments]
        need(len(values) <= 1, "a term has two values of functions")
        yield term._replace(factors=frozenset()), rest, values[0] if values else None


def own_integral(kernel: TailTerm) -> tuple[Fraction, Fraction | None]:
    """Bounds on its integral from the cutoff on."""
    curve = kernel.curve(FAR_POINT)
    if not curve.falls_faster_than(-1):
        return ZERO, None
    area = -sum((number for part, number in curve.primitive().items() if part.k == 0), ZERO)
    return ZERO if kernel.dampers else area, area


def bound_of_moment(end: End | None, side: int, kernel: TailTerm) -> End | None:
    """From a function's upper bound if the side is 1, and from its lower bound if it is -1."""
    least, most = own_integral(kernel)
    if end is None:
        return None
    size = None
    if upper_end(end.value * Fraction(side)) <= 0:
        size = least
    elif lower_end(end.value * Fraction(side)) > 0:
        size = most
    return None if size is None else End(Product(Literal(size), end.written), end.value * size)


class Relaxing:
    def __init__(self, statement: Statement, cutoff: Fraction) -> None:
        self.stated = statement
        self.cutoff = cutoff
        # By function, axis and kernel. A value at R has no kernel, and a kernel alone no function.
        self.added: dict[tuple[str | None, int, TailTerm | None], Declaration] = {}

    def statement(self) -> Statement:
        """With the further unknowns so far."""
        added = {each.name: each for each in self.added.values()}
        need(added.keys().isdisjoint(self.stated.unknowns), "an unknown has the name of a moment")
        return self.stated._replace(unknowns={**self.stated.unknowns, **added})

    def relaxation(self) -> Statement:
        stated = list(self.stated.constraints.values())
        ended = [self.with_moments(constraint) for constraint in stated]
        objective = self.with_moments(self.stated.goal(ZERO)).left
        rows = [self.up_to_cutoff(*pair) for pair in zip(stated, ended, strict=True)]
        rows += self.rows_beyond(ended) if self.added else []
        constraints = {str(row.name): row for row in rows}
        need(len(constraints) == len(rows), "a constraint has the name of one of the tail")
        unknowns = self.statement().unknowns
        return self.stated._replace(
            unknowns={name: cut_declaration(each, self.cutoff) for name, each in unknowns.items()},
            constraints=constraints,
            objective=objective,
        )

    def up_to_cutoff(self, stated: Constraint, ended: Constraint) -> Constraint:
        domains = {point: cut_off(each, self.cutoff) for point, each in stated.domains.items()}
        zone = whole_zone(self.stated, stated._replace(domains=domains), self.cutoff)
        passing = [x for x in zone.endless_places(stated) if zone.limits_of(x)[1] > self.cutoff]
        where = [*ended.where, *((place, Literal(self.cutoff)) for place in passing)]
        return with_own_domains(ended._replace(where=where), domains)

    def with_moments(self, constraint: Constraint) -> Constraint:
        zone = whole_zone(self.stated, constraint, self.cutoff)
        check_places(constraint.slack(), zone)
        check_far_reach(self.stated, constraint)
        left, right = (self.ended(x, Infinity(), zone) for x in (constraint.left, constraint.right))
        return constraint._replace(left=left, right=right)

    def ended(self, node: Expression, limit: Expression, zone: Zone) -> Expression:
        """Each integral with this upper limit runs to the cutoff, and by moments on to R."""
        if not isinstance(node, Integral):
            return with_operands(node, [self.ended(x, limit, zone) for x in operands_of(node)])
        near = replace(node, body=self.ended(node.body, limit, zone.within(node)))
        if node.hi != limit:
            return near
        is_free = FAR_POINT not in free_points(node.lo) | free_points(node.body)
        need(is_free, "the upper limit of an integral is also within it")
        body = with_replaced(node.body, Variable(node.variable), FAR)
        return Sum((replace(near, hi=Literal(self.cutoff)), self.integrated(far_terms(body, zone))))

    def integrated(self, tail: TailSum) -> Expression:
        summands = []
        for kernel, rest, value in shape_and_rest(exponents_dropped(tail, FAR_POINT, True)):
            least, most = own_integral(kernel)
            if value:
                summands.append(with_replaced(rest, value, self.unknown_for(value, kernel)))
            elif least == most:
                summands.append(Product(Literal(least), rest))
            else:
                need(not has_unknown(rest), "an unknown multiplies a kernel's own integral")
                bounds = Bounds(rational_end(least), None if most is None else rational_end(most))
                new = Declaration(self.new_name(), bounds)
                scalar = self.added.setdefault((None, 0, kernel), new)
                summands.append(Product(rest, Call(scalar.name, ())))
        return sum_without_extremum(summands)

    def unknown_for(self, value: Call, kernel: TailTerm | None) -> Call:
        """The function's moment, or for no kernel its value at R."""
        function, axis = self.stated.unknowns[value.name], value.arguments.index(FAR)
        bounds = lo, hi = function.bounds
        if kernel is not None:
            bounds = Bounds(bound_of_moment(lo, -1, kernel), bound_of_moment(hi, 1, kernel))
        others = [k for k in range(function.arity) if k != axis]
        rules = [SlopeRule(None, Bounds(None, None)) for _ in others]
        domain = [cut_off(function.domain_along(k), self.cutoff) for k in others]
        new = Declaration(self.new_name(), bounds, rules, domain=domain)
        name = self.added.setdefault((value.name, axis, kernel), new).name
        return Call(name, tuple(value.arguments[k] for k in others))

    def new_name(self) -> str:
        return f"moment {len(self.added) + 1} beyond the cutoff"

    def kernels(self) -> set[TailCurve]:
        of_functions = [kernel for name, _, kernel in self.added if name is not None]
        return {k.curve(FAR_POINT) for k in of_functions if k is not None and not k.dampers}

    def rows_beyond(self, constraints: Sequence[Constraint]) -> Iterator[Constraint]:
        kernels = self.kernels()
        for constraint in (one for each in constraints for one in self.with_one_far_point(each)):
            yield from self.if_possible(partial(self.at_the_end, constraint))
            yield from self.means(constraint, kernels)
        kernels = self.kernels()
        for function in self.stated.unknowns.values():
            if function.arity == 1 and any(key[0] == function.name for key in self.added):
                for rule in rules_in_tail(function, self.cutoff):
                    yield from self.means(rule, kernels)

    def with_one_far_point(self, constraint: Constraint) -> Iterator[Constraint]:
        """Each follows from the constraint, as its other endless points end at the cutoff."""
        endless = endless_points_of(constraint)
        places = Zone(self.statement(), self.cutoff, {}).endless_places(constraint)
        if len(endless) == 1:
            yield constraint
        elif all(isinstance(place, Variable) for place in places):
            cut = {point: cut_off(each, self.cutoff) for point, each in constraint.domains.items()}
            for point in endless:
                domains = {**cut, point: constraint.domains[point]}
                yield constraint._replace(
                    name=f"{constraint.name}, in {point.name}", domains=domains
                )

    def if_possible(self, make: Callable[[], Constraint]) -> list[Constraint]:
        """To leave a row out is always sound."""
        before = dict(self.added)
        try:
            return [make()]
        except Malformed:
            self.added = before
            return []

    def in_tail(self, constraint: Constraint) -> tuple[Constraint, Zone]:
        """With the far point for its endless one. It holds wherever that is beyond the cutoff."""
        endless = endless_points_of(constraint)
        need(len(endless) == 1, "a constraint has not just one endless point")
        need(not contains(constraint.slack(), Derivative, Infinity), "it has a derivative")
        rename = partial(with_replaced, old=Variable(endless[0]), new=FAR)
        far = constraint._replace(
            left=rename(constraint.left),
            right=rename(constraint.right),
            where=[(rename(a), rename(b)) for a, b in constraint.where],
        )
        zone = whole_zone(self.statement(), far, self.cutoff).with_in_tail(FAR_POINT)
        where = zone.conditions_left(far)
        if where is None:
            raise Malformed("a constraint says nothing of the tail")
        need(may_have_interior(far._replace(where=where), zone), "nothing is before the cutoff")
        return far._replace(where=where), zone

    def means(self, constraint: Constraint, kernels: set[TailCurve]) -> Iterator[Constraint]:
        """Each weight is >= 0, so the integral of the slack times it is too."""
        try:
            far, zone = self.in_tail(constraint)
            tail = far_terms(far.slack(), zone)
            shapes = [shape for shape, _, value in shape_and_rest(tail) if value]
        except Malformed:
            return

        def mean(weight: TailCurve) -> Constraint:
            slack = self.integrated(tail * tail_curve(FAR_POINT, weight))
            return row_in_tail(far, slack, "weighted by " + " ".join(map(str, weight)))

        rates = {shape.curve(FAR_POINT).rate for shape in shapes}
        for weight in sorted({k._replace(rate=k.rate - rate) for k in kernels for rate in rates}):
            yield from self.if_possible(partial(mean, weight))

    def at_the_end(self, constraint: Constraint) -> Constraint:
        far, zone = self.in_tail(constraint)
        slack = self.ended(far.slack(), FAR, zone)
        need(slack != far.slack(), "no integral runs up to the endless point")
        need(only_adds_to_integrals(far.slack()), "the error of an integral may not vanish")
        zone = zone._replace(statement=self.statement())
        summands = []
        for shape, rest, value in shape_and_rest(far_terms(slack, zone)):
            if shape == TailTerm():
                at_r = with_replaced(rest, value, self.unknown_for(value, None)) if value else rest
                summands.append(at_r)
                continue
            calls = [node for node in nodes_of(rest) if isinstance(node, Call)]
            is_steady = not value and all(call.name in self.stated.unknowns for call in calls)
            need(is_steady and shape.curve(FAR_POINT).falls_faster_than(0), "a term has no limit")
        return row_in_tail(far, sum_without_extremum(summands), "at the end")


def only_adds_to_integrals(node: Expression) -> bool:
    """Whether what depends on R is only ever added to an integral, and so magnifies no error."""
    if FAR_POINT not in free_points(node) or not contains(node, Integral):
        return True
    operands = operands_of(node)
    is_steady = [FAR_POINT not in free_points(x) and not contains(x, Integral) for x in operands]
    is_linear = (
        isinstance(node, Sum | Negation | Integral)
        or (isinstance(node, Product) and any(is_steady))
        or (isinstance(node, Quotient) and is_steady[1])
    )
    return is_linear and all(map(only_adds_to_integrals, operands))


def sum_without_extremum(summands: Sequence[Expression]) -> Expression:
    total = Sum((NOUGHT, *summands))
    need(not contains(total, Extremum), "a tail of an integral has a min or max")
    return total


def row_in_tail(far: Constraint, slack: Expression, words: str) -> Constraint:
    name = f"{far.name}, beyond the cutoff, {words}"
    row = Constraint(name, slack, "==" if far.relation == "==" else ">=", NOUGHT, far.where)
    return with_own_domains(row, far.domains)


def rules_in_tail(function: Declaration, cutoff: Fraction) -> Iterator[Constraint]:
    """What is declared of a function of one argument implies these, beyond the cutoff."""
    y = Point("y", is_ours=True)
    value = Call(function.name, (Variable(y),))
    rise = minus(value, Call(function.name, (Literal(cutoff),)))
    run = minus(Variable(y), Literal(cutoff))
    (rule,) = function.slope_rules

    def stated(words: str, left: Expression, relation: str, right: Expression) -> Constraint:
        name = f"the {words} of {function.name}"
        return Constraint(name, left, relation, right, domains={y: function.domain_along(0)})

    if function.bounds.lo:
        yield stated("lower bound", value, ">=", function.bounds.lo.written)
    if function.bounds.hi:
        yield stated("upper bound", value, "<=", function.bounds.hi.written)
    if rule.direction() != 0:
        yield stated("direction", rise, ">=" if rule.direction() > 0 else "<=", NOUGHT)
    if rule.slope.lo:
        yield stated("least slope", rise, ">=", Product(rule.slope.lo.written, run))
    if rule.slope.hi:
        yield stated("greatest slope", rise, "<=", Product(rule.slope.hi.written, run))
