"""Proving one constraint as it stands, for given unknowns. Its meaning: format-general.md."""

from collections.abc import Mapping
from fractions import Fraction

from flint import ctx

from frlp_certify.core.failure import worst_check
from frlp_certify.core.result import Check
from frlp_certify.general import formulas, identities, polynomials
from frlp_certify.general.base import Formula
from frlp_certify.general.boxes import Box
from frlp_certify.general.doubts import NotShown, OutOfWork
from frlp_certify.general.numbers import PRECISION, rough
from frlp_certify.general.reading import Reader, nesting, point_name
from frlp_certify.general.rules import RULES
from frlp_certify.general.scopes import Precision, Scope
from frlp_certify.general.search import Region, Search
from frlp_certify.general.steering import TOLERANCES
from frlp_certify.general.towers import Affine, Geometry
from frlp_certify.general.work import Work
from frlp_models.base.budget import Budget
from frlp_models.base.names import title_text
from frlp_models.base.rationals import to_fraction
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.statement.lemma import Constraint, Lemma
from frlp_models.syntax import nodes


def prove_enclosed(
    statement: Lemma,
    constraint: Constraint,
    scalars: Mapping[str, Fraction],
    functions: Mapping[str, PiecewiseLinear],
    budget: Budget,
) -> Check:
    """The functions are in shares, and the check's place is in the user's coordinates.

    May raise OutOfTime.
    """
    reader = Reader(statement, scalars, functions)
    checks = []
    for is_negated in (False, True) if constraint.relation == "==" else (False,):
        with ctx.workprec(PRECISION):
            try:
                checks.append(_check(statement, constraint, is_negated, reader, budget))
            except (NotShown, OutOfWork) as failure:
                detail = str(failure) or "the work limit was reached"
                checks.append(Check(constraint.name, "undecided", detail=detail))
        if checks[-1].verdict == "refuted":
            break
    worst = worst_check(checks)
    is_stated = constraint.name in statement.constraint_names  # the goal has a new name
    return Check(worst.name, worst.verdict, worst.slack, worst.at, worst.detail, is_stated)


def _check(
    statement: Lemma, constraint: Constraint, is_negated: bool, reader: Reader, budget: Budget
) -> Check:
    depth = nesting(nodes.Sum((*constraint.sides, *statement.domain_ends, *_ends(constraint))))
    ring, work = polynomials.ring_of(len(constraint.points) + depth), Work(budget)
    precisions = [Precision(ring, work, tolerance, RULES) for tolerance in TOLERANCES]
    constants = precisions[-1].constants
    slack = reader.read(constraint.slack)
    search = Search(
        -slack if is_negated else slack, _region(constraint, reader, constants), precisions
    )
    verdict, detail, place, least = search.prove(title_text(constraint.name), budget)
    at = {p: _shown(place[point_name(p)], constants) for p in constraint.points} if place else {}
    return Check(
        constraint.name, verdict, None if least is None else to_fraction(least), at, detail
    )


def _ends(constraint: Constraint) -> list[nodes.Tree]:
    return [end for _, domain in constraint.domains for end in domain.finite_ends]


def _region(constraint: Constraint, reader: Reader, constants: Scope) -> Region:
    geometry = Geometry([point_name(point) for point in constraint.points], constants)
    closed = [reader.read(b) - reader.read(a) for a, b in constraint.where]
    for point in constraint.points:
        domain, x = constraint.domain_of(point), formulas.variable(point_name(point))
        closed += [x - reader.read(domain.lo), reader.read(domain.hi) - x]
    strict = [reader.read(b) - reader.read(a) for a, b in constraint.strictly]
    gaps = [_affine(gap, geometry) for gap in closed]
    # A condition such as p ≤ p holds everywhere, though its gap is nowhere positive.
    gaps = [gap for gap in gaps if any(map(geometry.sign, gap))]
    gaps += [_affine(gap, geometry) for gap in strict]
    boxes = [Box.of(tower, geometry) for tower in geometry.towers(gaps)]
    if not boxes:
        raise NotShown("its conditions leave no interior")
    return Region(geometry, boxes, strict)


def _affine(gap: Formula, geometry: Geometry) -> Affine:
    affine = geometry.affine(gap)
    if affine is None:
        raise NotShown("a condition is not linear")
    return affine


def _shown(constant: Formula, constants: Scope) -> Fraction | float:
    """A float only if it is irrational."""
    constants.work.limit += constants.work.spent  # the verdict is in, and must not be lost
    simple = identities.simplified(constant, constants.ring)
    if isinstance(simple, formulas.Number):
        return to_fraction(simple.value)
    return rough(constants.model(constant).bounds[0])
