"""The lemma for functions that go on in a straight line from the cutoff."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from math import prod

from frlp_models.algebra.forms import ONE, ZERO
from frlp_models.approximations.half_lines import last_slopes
from frlp_models.approximations.half_lines.cutting import check_starts, cut_functions, whole_region
from frlp_models.approximations.half_lines.formulas import curve_at
from frlp_models.approximations.half_lines.lower_bounds import sufficient_polynomial
from frlp_models.approximations.half_lines.parts import Part, cases_of, parts_of
from frlp_models.approximations.half_lines.reading import TailReader
from frlp_models.approximations.half_lines.regions import Region, within
from frlp_models.approximations.half_lines.tails import (
    UNITY,
    Curve,
    Tail,
    Term,
    integrable,
    primitive,
)
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.statement.approximation import Restriction
from frlp_models.statement.lemma import Constraint, Premise
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text


def restriction(lemma: LinearLemma, cutoff: Fraction) -> Restriction:
    check_starts(lemma, cutoff)
    slopes = last_slopes.scalars_for(lemma)
    convergence: list[Constraint] = []
    constraints: list[Constraint] = []
    stricter: set[str | None] = set()
    for constraint in lemma.constraints:
        with within(f"in {quoted(constraint.name)}"):
            for part, is_stricter in _restricted(lemma, constraint, cutoff, convergence):
                constraints.append(part)
                stricter |= {part.name} if is_stricter else set()
    with within("in the objective"):
        objective, is_exact = _objective(lemma, cutoff, convergence)
    for number, equality in enumerate(dict.fromkeys(convergence), 1):
        constraints.append(replace(equality, name=f"convergence of the integrals, {number}"))
        stricter.add(constraints[-1].name)
    shapes = list(last_slopes.constraints_for(lemma, cutoff))
    cut = replace(
        lemma,
        functions=cut_functions(lemma, cutoff),
        scalars=(*lemma.scalars, *slopes),
        constraints=(*constraints, *shapes),
        objective=objective,
        written=None,
        cutoff=cutoff,
    )
    stricter.update(shape.name for shape in shapes)
    return Restriction(cut, frozenset(stricter if is_exact else {*stricter, None}))


@dataclass(frozen=True)
class _Reader(TailReader):
    lemma: LinearLemma
    domains: Mapping[str, Domain]  # of the constraint's points
    convergence: list[Constraint]  # it gains the equalities under which the integrals converge

    def _call_beyond(self, call: nodes.Call | nodes.Derivative, axes: list[int]) -> Tail:
        cutoff, function = self.region.cutoff, self.region.function(call.function)
        slope = Tail.of_factor(last_slopes.tree_for(self.lemma, function))
        if isinstance(call, nodes.Derivative) and call.axis in axes:
            return slope
        at = tuple(cutoff if axis in axes else x for axis, x in enumerate(call.arguments))
        distance = self.read(call.arguments[axes[0]]) - Tail.of_factor(cutoff)
        return Tail.of_factor(replace(call, arguments=at)) + slope * distance

    def _integral_beyond(self, integral: nodes.Integral) -> Tail:
        variable, cutoff = integral.variable, Tail.of_factor(self.region.cutoff)
        body = integrable(self._in_tail(variable).read(integral.body), variable)
        lo = self.read(integral.lo) - cutoff
        hi = None if isinstance(integral.hi, nodes.Infinity) else self.read(integral.hi) - cutoff
        parts = []
        for shape, coefficient in body.coefficients().items():
            curve = shape.curve(variable)
            if hi is None and not curve.has_finite_area:
                self._require_zero(coefficient.as_tree(), integral)
                continue
            area = (self._primitive_at(curve, hi) if hi else Tail()) - self._primitive_at(curve, lo)
            # A curve is ≥ 0, so the dampers may be taken out of its integral, as their mean.
            mean = Tail.of_damper(shape, variable, lo, hi) if shape.dampers else UNITY
            parts.append(coefficient * Tail.of(Term(shape.without(variable).curves)) * mean * area)
        return Tail.sum(parts)

    def _primitive_at(self, curve: Curve, distance: Tail) -> Tail:
        parts = primitive(curve)
        return Tail.sum(curve_at(part, distance, self.region).scaled(c) for part, c in parts)

    def _require_zero(self, coefficient: Tree, integral: nodes.Integral) -> None:
        if not trees.has_unknown(coefficient):
            raise InputError(
                f"the integral of {expression_text(integral.body)} to inf is not seen to converge"
            )
        spans = {point: self.region.spans[point] for point in trees.free_points(coefficient)}
        domains = {point: Domain(*span.ends()) for point, span in spans.items()}
        equality = Premise("", coefficient, "==", ZERO)
        self.convergence.append(equality.with_domains({**domains, **self.domains}))


def _restricted(
    lemma: LinearLemma, constraint: Constraint, cutoff: Fraction, convergence: list[Constraint]
) -> Iterator[tuple[Constraint, bool]]:
    """Constraints that together imply it, each with whether it asks more than was stated."""
    number = 0
    for part in parts_of(constraint, whole_region(lemma, constraint, cutoff)):
        is_first = not part.region.tail and not part.region.beyond
        if is_first and part.region.is_plain(constraint.slack):
            yield part.constraint, False
            continue
        domains = {point: part.constraint.domain_of(point) for point in constraint.points}
        reader = _Reader(part.region, lemma, domains, convergence)
        for case in cases_of(constraint.slack, part.region):
            tail = reader.read(case)
            is_stricter = bool(part.region.tail) or not tail.is_fixed
            for condition in _conditions(tail, part):
                number += not is_first
                name = constraint.name + ("" if is_first else f", beyond the cutoff, {number}")
                is_first = False
                yield replace(condition, name=name), is_stricter


def _conditions(tail: Tail, part: Part) -> Iterator[Constraint]:
    """If they hold, the tail is ≥ 0, or is 0, at all distances. There is at least one."""
    constraint, region = part
    relation = "==" if constraint.relation == "==" else ">="
    if relation == ">=":
        tail = sufficient_polynomial(tail, region)
    lefts = [coefficient.as_tree() for coefficient in tail.coefficients().values()] or [ZERO]
    if relation == ">=" and not _suits_coefficients(tail, region):
        lefts = [_on_unit_cube(tail, part)]
    for left in lefts:
        yield replace(constraint, left=left, relation=relation, right=ZERO).with_domains({})


def _suits_coefficients(polynomial: Tail, region: Region) -> bool:
    """Whether to ask that each be ≥ 0. For one endless point, a far cutoff makes that exact."""
    if all(term.degree <= 1 for term in polynomial.terms):
        return True
    enclosures = (region.enclose(each.as_tree()) for each in polynomial.coefficients().values())
    return region.endless_points == 1 and not any(ends and ends[1] < 0 for ends in enclosures)


def _on_unit_cube(polynomial: Tail, part: Part) -> Tree:
    """The distances add up to T·u/(1 − u), which further points share out. It clears 1 − u."""
    taken, distances = {*part.region.lemma.symbols}, polynomial.distances
    points = []
    for _ in distances:
        points.append(trees.fresh_name("u", taken))
        taken.add(points[-1])
    shares = [Tail.of_factor(nodes.Point(point)) for point in points]
    rests = [Tail.of_factor(nodes.Difference(ONE, nodes.Point(point))) for point in points]
    numerators = {
        name: prod([*shares[: k + 1], *rests[k + 1 : k + 2]], start=UNITY).scaled(
            part.region.cutoff
        )
        for k, name in enumerate(distances)
    }
    degree = max(term.degree for term in polynomial.terms)
    return Tail.sum(
        prod((numerators[name] ** curve.power for name, curve in shape.curves), start=coefficient)
        * rests[0] ** (degree - shape.degree)
        for shape, coefficient in polynomial.coefficients().items()
    ).as_tree()


def _objective(
    lemma: LinearLemma, cutoff: Fraction, convergence: list[Constraint]
) -> tuple[Tree, bool]:
    """One that is no better, and whether it is the same."""
    region = whole_region(lemma, lemma.goal(ZERO), cutoff)
    if region.is_plain(lemma.objective):
        return lemma.objective, True
    reader = _Reader(region, lemma, {}, convergence)
    if isinstance(quotient := lemma.objective, nodes.Quotient) and trees.has_unknown(
        quotient.divisor
    ):
        dividend, divisor = map(reader.read, trees.children(quotient))
        if not (dividend.is_fixed and divisor.is_fixed):
            raise InputError("in a quotient, the tail of each integral needs a closed form")
        return nodes.Quotient(dividend.as_tree(), divisor.as_tree()), True
    tail = reader.read(lemma.objective).scaled(lemma.sign)
    return sufficient_polynomial(tail, region).scaled(lemma.sign).as_tree(), tail.is_fixed
