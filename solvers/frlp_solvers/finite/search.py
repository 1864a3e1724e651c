"""The search for a certificate of a finite LP: floats propose, and exact arithmetic repairs."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Literal, NamedTuple

from frlp_certify.finite.certificate import Certificate
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, OutOfTime
from frlp_models.base.exact import fits
from frlp_models.finite.lp import FiniteLP, Vector
from frlp_solvers.finite import auxiliary
from frlp_solvers.finite.elimination import Meter, TooCostly, TooLong
from frlp_solvers.finite.findings import Findings, Side
from frlp_solvers.finite.floating import Optimum, Solution, find_vertex, is_large
from frlp_solvers.finite.implied_bounds import ImpliedBounds
from frlp_solvers.finite.interior import interior_weights
from frlp_solvers.finite.margins import guesses_with_margin
from frlp_solvers.finite.rounding import rounded_points
from frlp_solvers.finite.row_bounds import RowsAsBounds
from frlp_solvers.finite.simplex import Evidence, exact_pivots
from frlp_solvers.lp.highs import SolverFailure

Kind = Literal["weights", "point"]
Wanted = tuple[Kind, ...]

# An exact vertex gives way to a rounded one if its numbers pass this many bits, each and in all.
_SHORT_BITS_EACH, _SHORT_BITS_IN_ALL = 500, 1_000_000
_SHORT_BITS_IF_SIDES_MEET = 8_000_000  # in all: the optimum itself is worth a longer file
# How near the floating-point optimum a rounded side must come, relative to that optimum.
_NEAR_FROM_A_VERTEX, _NEAR_FROM_INSIDE = Fraction(1, 10**9), Fraction(1, 10**7)


class Found(NamedTuple):
    certificate: Certificate | None
    in_time: bool


def find_certificate(
    lp: FiniteLP, wanted: Wanted, budget: Budget, *, from_a_vertex: bool = False
) -> Found:
    """The best that is found in time. Weights `from_a_vertex` are mostly 0."""
    bounds = RowsAsBounds(lp, budget)
    findings, in_time = Findings(bounds.smaller), True
    try:
        _search(findings, wanted, _short_bits(lp, wanted), from_a_vertex, budget)
    except OutOfTime:
        in_time = False
    if not findings.has_no_optimum:
        findings.point = findings.point if "point" in wanted else None
        findings.weights = findings.weights if "weights" in wanted else None
    certificate = findings.certificate()
    return Found(certificate and _about_given_rows(certificate, lp, bounds), in_time)


def _about_given_rows(found: Certificate, lp: FiniteLP, bounds: RowsAsBounds) -> Certificate | None:
    if found.weights is None:
        return replace(found, lp=lp)
    with suppress(InputError):  # a sum may be too long
        weights = bounds.given_weights(found.weights, {} if found.verdict else lp.gain, Budget())
        if all(map(fits, weights.values())):
            return replace(found, lp=lp, weights=weights)
    if found.primal_bound is None:
        return None
    lower, upper = (found.lower, None) if lp.sign > 0 else (None, found.upper)
    return Certificate(lp, None, lower, upper, found.point)


def _short_bits(lp: FiniteLP, wanted: Wanted) -> int:
    most_in_a_basis = min(len(lp.rows), len(lp.columns))
    in_all = _SHORT_BITS_IF_SIDES_MEET if len(wanted) == 2 else _SHORT_BITS_IN_ALL
    return max(_SHORT_BITS_EACH, in_all // (most_in_a_basis + 1))


def _search(
    findings: Findings, wanted: Wanted, short_bits: int, from_a_vertex: bool, budget: Budget
) -> None:
    """Add to the findings, which stay valid if time runs out."""
    lp = findings.lp
    if findings.has_no_optimum:
        return
    inside_may_do = wanted == ("weights",) and not from_a_vertex and is_large(lp)
    if inside_may_do and _settles_from_inside(findings, budget):
        return
    solution = find_vertex(lp, budget)
    if solution.status != "optimal":
        _find_rays(findings, budget)
        if findings.has_no_optimum:
            return
        if is_large(lp):  # the interior-point method may have been wrong
            solution = find_vertex(lp, budget, simplex_only=True)
    _repair(findings, solution, wanted, short_bits, budget)


def _settles_from_inside(findings: Findings, budget: Budget) -> bool:
    with suppress(SolverFailure, TooCostly):
        if proposal := interior_weights(findings.lp, budget):
            findings.offer(Evidence("weights", proposal.weights), budget)
            return findings.is_near("weights", proposal.float_optimum, _NEAR_FROM_INSIDE)
    return False


def _find_rays(findings: Findings, budget: Budget) -> None:
    """Look for a proof that the LP is infeasible, and then that it is unbounded."""
    lp = findings.lp
    if weights := _one_side(auxiliary.least_violation(lp), "weights", budget):
        findings.offer(Evidence("contradiction", weights.vector), budget)
    if findings.has_no_optimum or not (ray := _one_side(auxiliary.best_ray(lp), "point", budget)):
        return
    if findings.offer(Evidence("ray", ray.vector), budget) and (
        point := _one_side(auxiliary.any_point(lp), "point", budget)
    ):
        findings.offer(Evidence("point", point.vector), budget)


def _one_side(lp: FiniteLP, kind: Kind, budget: Budget) -> Side | None:
    findings = Findings(lp)
    _repair(findings, find_vertex(lp, budget), (kind,), _short_bits(lp, (kind,)), budget)
    return findings.side(kind)


def _repair(
    findings: Findings, solution: Solution, wanted: Wanted, short_bits: int, budget: Budget
) -> None:
    """The exact vertex if its numbers are short, else a rounded one, else the exact one anyway."""
    optimum = solution.optimum

    def lacking() -> list[Kind]:
        if findings.has_no_optimum:
            return []
        if not optimum:
            return list(wanted)
        return [k for k in wanted if not findings.is_near(k, optimum.value, _NEAR_FROM_A_VERTEX)]

    was_too_long = False
    try:
        _pivot(findings, solution, wanted, Meter(budget, short_bits))
        if findings.has_no_optimum or all(map(findings.side, wanted)):
            return
    except TooCostly as error:
        was_too_long = isinstance(error, TooLong)
    if optimum and "weights" in lacking():
        _round_weights(findings, optimum, budget)
    for kind in lacking():
        _round_with_margin(findings, kind, solution, budget)
    if was_too_long and lacking():
        with suppress(TooCostly):
            _pivot(findings, solution, wanted, Meter(budget))


def _pivot(findings: Findings, solution: Solution, wanted: Wanted, meter: Meter) -> None:
    for evidence in exact_pivots(findings.lp, solution.basis, meter):
        holds = findings.offer(evidence, meter.budget)
        # From an optimal basis, the first weights that hold are as good as any.
        if holds and solution.optimum and wanted == ("weights",) and findings.weights:
            return


def _round_weights(findings: Findings, optimum: Optimum, budget: Budget) -> None:
    with suppress(TooCostly):
        weights = ImpliedBounds(findings.lp, budget).repaired(optimum.weights, budget)
        findings.offer(Evidence("weights", weights), budget)


def _round_with_margin(findings: Findings, kind: Kind, solution: Solution, budget: Budget) -> None:
    lp = findings.lp
    with suppress(TooCostly):
        for vector in _points(lp, solution, budget) if kind == "point" else _weights(lp, budget):
            if findings.offer(Evidence(kind, vector), budget):
                return


def _points(lp: FiniteLP, start: Solution | None, budget: Budget) -> Iterator[Vector]:
    basis = start.basis if start and start.optimum else None
    return rounded_points(lp, *guesses_with_margin(lp, basis, budget), budget)


def _weights(lp: FiniteLP, budget: Budget) -> Iterator[Vector]:
    dual, owners = auxiliary.dual(lp)
    for point in _points(dual, None, budget):
        weights: dict[int, Fraction] = {}
        for k, i in enumerate(owners):
            if k in point:
                weights[i] = weights.get(i, 0) + point[k]
        yield weights
