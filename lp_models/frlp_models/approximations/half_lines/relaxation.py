"""What all admissible functions on half-lines meet: up to the cutoff, and on average beyond it."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from frlp_models.algebra.forms import ZERO
from frlp_models.approximations.half_lines.cutting import (
    check_starts,
    cut_domain,
    cut_functions,
    whole_region,
)
from frlp_models.approximations.half_lines.far_reach import check_far_reach
from frlp_models.approximations.half_lines.moments import (
    FAR,
    FAR_POINT,
    FarReader,
    Moments,
    added_up,
    far_calls,
)
from frlp_models.approximations.half_lines.parts import (
    conditions_in,
    endless_places,
    endless_points,
    has_interior,
)
from frlp_models.approximations.half_lines.regions import Region, TooNear, within
from frlp_models.approximations.half_lines.tails import FLAT, Curve, Tail, Term, along
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.statement.lemma import Constraint, FunctionSpec
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Tree


def relaxation(lemma: LinearLemma, cutoff: Fraction) -> LinearLemma:
    check_starts(lemma, cutoff)
    moments = Moments(lemma, cutoff)
    if FAR in lemma.symbols:
        raise InputError(f"the name {quoted(FAR)} is frlp's own")
    with_moments, constraints = [], []
    for constraint in lemma.constraints:
        with within(f"in {quoted(constraint.name)}"):
            with_moments.append(_with_moments(constraint, moments))
            constraints.append(_up_to_cutoff(with_moments[-1], constraint, moments))
    with within("in the objective"):
        objective = _with_moments(lemma.goal(ZERO), moments).left
    if moments.specs:
        constraints += _rows_beyond(lemma, with_moments, moments)
    return replace(
        moments.with_unknowns,
        functions=cut_functions(moments.with_unknowns, cutoff),
        constraints=tuple(constraints),
        objective=objective,
        written=None,
        cutoff=cutoff,
    )


def _with_moments(constraint: Constraint, moments: Moments) -> Constraint:
    """Each integral to inf ends at the cutoff, and moments stand for the rest of it."""
    region = whole_region(moments.lemma, constraint, moments.cutoff)
    check_far_reach(constraint, region)
    return constraint.with_sides(lambda side: _ended_at(nodes.Infinity(), side, region, moments))


def _ended_at(limit: Tree, tree: Tree, region: Region, moments: Moments) -> Tree:
    """The same for each integral that has this upper limit."""
    if not isinstance(tree, nodes.Integral):
        parts = (_ended_at(limit, child, region, moments) for child in trees.children(tree))
        return trees.with_children(tree, tuple(parts))
    inside = region.with_span(tree.variable, region.span_of(Domain(tree.lo, tree.hi)))
    before = replace(tree, body=_ended_at(limit, tree.body, inside, moments))
    if tree.hi != limit:
        return before
    with within("beyond the cutoff"):
        if FAR in trees.free_points(nodes.Sum((tree.lo, tree.body))):
            raise InputError("its upper limit may stand nowhere else in an integral")
        body = trees.with_points(tree.body, {tree.variable: FAR_POINT})
        rest = moments.integrated(FarReader.of(region).read(body))
    return nodes.Sum((replace(before, hi=region.cutoff), rest))


def _up_to_cutoff(constraint: Constraint, stated: Constraint, moments: Moments) -> Constraint:
    cutoff = moments.cutoff
    domains = {point: cut_domain(stated.domain_of(point), cutoff) for point in stated.points}
    cut = constraint.with_domains(domains)
    region = Region.of(moments.lemma, stated.with_domains(domains), cutoff)
    places = endless_places(stated, region)
    where = *cut.where, *((x, cutoff) for x in places if not region.span(x).greatest <= cutoff)
    if not has_interior(region, where):
        raise TooNear("no part of it lies before the cutoff")
    return replace(cut, where=where)


def _rows_beyond(
    lemma: LinearLemma, constraints: list[Constraint], moments: Moments
) -> Iterator[Constraint]:
    """A row that cannot be made is left out, which is always sound."""
    stated = _curves_of(moments)
    for constraint in (one for c in constraints for one in _with_one_far_point(c, moments)):
        with moments.if_possible():
            yield _at_far_place(constraint, moments)
        yield from _means(constraint, stated, moments)
    used = _curves_of(moments)
    for function in lemma.functions:
        if function.arity == 1 and any(key[0] == function.name for key in moments.specs):
            for shape in _shapes_beyond(lemma, function, moments.cutoff):
                yield from _means(shape, used, moments)


def _with_one_far_point(constraint: Constraint, moments: Moments) -> Iterator[Constraint]:
    """Each endless point in turn stays so, while the others end at the cutoff."""
    endless, cutoff = endless_points(constraint), moments.cutoff
    if len(endless) == 1:
        yield constraint
        return
    places = endless_places(constraint, Region(moments.with_unknowns, cutoff))
    if not all(isinstance(place, nodes.Point) for place in places):
        return
    for point in endless:
        others = {p: cut_domain(constraint.domain_of(p), cutoff) for p in endless if p != point}
        yield replace(constraint.with_domains(others), name=f"{constraint.name}, in {point}")


def _curves_of(moments: Moments) -> list[Curve]:
    """The kernels of functions' moments, but for those with dampers."""
    kernels = (kernel for function, _, kernel in moments.specs if function)
    return sorted({k.curve(FAR) for k in kernels if k is not None and not k.dampers})


def _means(constraint: Constraint, kernels: list[Curve], moments: Moments) -> Iterator[Constraint]:
    """Its integrals over the tail, against each weight that gives one of its values a kernel."""
    try:
        far, region = _beyond_cutoff(constraint, moments)
        tail = FarReader.of(region).read(far.slack)
        rates = {term.curve(FAR).rate for term in tail.terms if far_calls(term)}
    except InputError:
        return
    for weight in sorted({k._replace(rate=k.rate - rate) for k in kernels for rate in rates}):
        with moments.if_possible():
            mean = moments.integrated(tail * along(FAR, weight))
            yield _row(far, mean, f"weighted by {' '.join(map(str, weight))}")


def _at_far_place(constraint: Constraint, moments: Moments) -> Constraint:
    """At R, where each of its integrals up to its endless point has moments too."""
    far, region = _beyond_cutoff(constraint, moments)
    slack = _ended_at(FAR_POINT, far.slack, region, moments)
    if slack == far.slack or _may_magnify(far.slack):
        raise InputError("it has no such integral, or the error of one may not vanish")
    terms = []
    for term, multiple in FarReader.of(region).read(slack):
        coefficient, curve = Tail([(Term(factors=term.factors), multiple)]), term.curve(FAR)
        if curve == FLAT and not term.dampers:
            terms.append(moments.at_far_place(coefficient.as_tree()))
        elif not curve.decays or not _is_the_same_for_all_r(term, moments):
            raise InputError("a term has no limit")
    return _row(far, added_up(terms), "at the end")


def _may_magnify(tree: Tree) -> bool:
    """Whether something that depends on R acts on an integral, other than by being added to it.

    An integral up to R is such a thing itself, and may grow faster than another's error falls.
    """

    def is_involved(part: Tree) -> bool:
        return FAR in trees.free_points(part) or trees.contains(part, nodes.Integral)

    if FAR not in trees.free_points(tree) or not trees.contains(tree, nodes.Integral):
        return False
    match tree:
        case nodes.Sum() | nodes.Difference() | nodes.Negation() | nodes.Integral():
            return any(map(_may_magnify, trees.children(tree)))
        case nodes.Product(a, b) | nodes.Quotient(a, b) if not is_involved(b):
            return _may_magnify(a)
        case nodes.Product(a, b) if not is_involved(a):
            return _may_magnify(b)
    return True


def _is_the_same_for_all_r(term: Term, moments: Moments) -> bool:
    """Whether its factors are."""
    names = {spec.name for spec in moments.specs.values()}
    return not far_calls(term) and not any(
        (isinstance(node, nodes.Scalar) and node.name in names)
        or (isinstance(node, nodes.Call) and node.function in names)
        for node in trees.walk(nodes.Sum(term.factors))
    )


def _beyond_cutoff(constraint: Constraint, moments: Moments) -> tuple[Constraint, Region]:
    """With `FAR` for its one endless point, for which it holds on all of the tail."""
    endless = endless_points(constraint)
    if len(endless) != 1 or trees.contains(constraint.slack, nodes.Derivative | nodes.Infinity):
        raise InputError("it needs one endless point, and no derivative")
    far = constraint.with_sides(lambda side: trees.with_points(side, {endless[0]: FAR_POINT}))
    far = far.with_domains({FAR: Domain(moments.cutoff, nodes.Infinity())})
    region = Region.of(moments.with_unknowns, far, moments.cutoff)
    if (where := conditions_in(FarReader.of(region).region, far.where)) is None:
        raise InputError("it says nothing of the tail")
    if not has_interior(region, where):
        raise InputError("its other conditions leave nothing before the cutoff")
    return replace(far, where=where), region


def _row(far: Constraint, left: Tree, words: str) -> Constraint:
    relation = "==" if far.relation == "==" else ">="
    name = f"{far.name}, beyond the cutoff, {words}"
    return replace(far, name=name, left=left, relation=relation, right=ZERO).with_domains({})


def _shapes_beyond(
    lemma: LinearLemma, function: FunctionSpec, cutoff: Fraction
) -> Iterator[Constraint]:
    """What is declared of a function of one argument, as constraints on its values in the tail."""
    point = nodes.Point(trees.fresh_name("y", lemma.symbols))
    value = nodes.Call(function.name, (point,))
    rise = nodes.Difference(value, nodes.Call(function.name, (cutoff,)))
    (direction,), (slopes,) = lemma.directions(function), function.slope
    run = nodes.Difference(point, cutoff)
    least, greatest = (None if slope is None else nodes.Product(slope, run) for slope in slopes)
    rules: list[tuple[str, Tree, str, Tree | None]] = [
        ("lower bound", value, ">=", function.bounds[0]),
        ("upper bound", value, "<=", function.bounds[1]),
        ("direction", rise, ">=" if direction > 0 else "<=", ZERO if direction else None),
        ("least slope", rise, ">=", least),
        ("greatest slope", rise, "<=", greatest),
    ]
    for words, left, relation, right in rules:
        if right is not None:
            rule = Constraint(f"the {words} of {function.name}", left, relation, right)
            yield rule.with_domains({point.name: Domain(cutoff, nodes.Infinity())})
