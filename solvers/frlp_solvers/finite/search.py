"""The search for evidence about a finite LP: floats propose, and exact arithmetic repairs."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Literal

from frlp_models.base.budget import Budget
from frlp_models.finite.lp import Basis, FiniteLP, Vector
from frlp_solvers.finite import auxiliary
from frlp_solvers.finite.basis import find_basis
from frlp_solvers.finite.elimination import TooCostly
from frlp_solvers.finite.findings import Findings, Side
from frlp_solvers.finite.margins import guesses_with_margin
from frlp_solvers.finite.rounding import rounded_points
from frlp_solvers.finite.simplex import Evidence, exact_pivots

Wanted = tuple[Literal["weights", "point"], ...]

# An exact vertex that is longer than this gives way to a rounded one that is nearly as good.
_LONG_BITS, _LONG_AVERAGE_BITS = 2_000_000, 500
_NEARLY = Fraction(1, 10**9)


def search(findings: Findings, wanted: Wanted, budget: Budget) -> None:
    """Add to the findings, which stay valid if time runs out."""
    if findings.has_no_optimum:
        return
    status, basis = find_basis(findings.lp, budget)
    if status != "optimal":
        _find_rays(findings, budget)
    if not findings.has_no_optimum:
        _repair(findings, basis, wanted, budget)


def _find_rays(findings: Findings, budget: Budget) -> None:
    lp = findings.lp
    if weights := _one_side(auxiliary.least_violation(lp), "weights", budget):
        findings.offer(Evidence("contradiction", weights.vector), budget)
    if findings.has_no_optimum or not (ray := _one_side(auxiliary.best_ray(lp), "point", budget)):
        return
    if findings.offer(Evidence("ray", ray.vector), budget) and (
        point := _one_side(auxiliary.any_point(lp), "point", budget)
    ):
        findings.offer(Evidence("point", point.vector), budget)


def _one_side(lp: FiniteLP, kind: Literal["weights", "point"], budget: Budget) -> Side | None:
    findings = Findings(lp)
    _repair(findings, find_basis(lp, budget)[1], (kind,), budget)
    return findings.point if kind == "point" else findings.weights


def _repair(findings: Findings, basis: Basis | None, wanted: Wanted, budget: Budget) -> None:
    is_optimal = False
    with suppress(TooCostly):
        for evidence in exact_pivots(findings.lp, basis, budget):
            findings.offer(evidence, budget)
            if basis and wanted == ("weights",) and findings.weights:
                break
        is_optimal = True
    for kind in wanted:
        exact: Side | None = getattr(findings, kind)
        if findings.has_no_optimum or (exact and is_optimal and not _is_long(exact.vector)):
            continue
        if not (short := _rounded(findings.lp, kind, budget)):
            continue
        loss = findings.lp.sign * (short.value - exact.value) if exact else Fraction(0)
        if not exact or (loss if kind == "weights" else -loss) <= _NEARLY * abs(exact.value):
            setattr(findings, kind, short)


def _rounded(lp: FiniteLP, kind: Literal["weights", "point"], budget: Budget) -> Side | None:
    findings = Findings(lp)
    with suppress(TooCostly):
        for vector in _points(lp, budget) if kind == "point" else _weights(lp, budget):
            if findings.offer(Evidence(kind, vector), budget):
                break
    return findings.point or findings.weights


def _points(lp: FiniteLP, budget: Budget) -> Iterator[Vector]:
    return rounded_points(lp, *guesses_with_margin(lp, budget), budget)


def _weights(lp: FiniteLP, budget: Budget) -> Iterator[Vector]:
    dual, owners = auxiliary.dual(lp)
    for point in _points(dual, budget):
        weights: dict[int, Fraction] = {}
        for k, i in enumerate(owners):
            if k in point:
                weights[i] = weights.get(i, 0) + point[k]
        yield weights


def _is_long(vector: Vector) -> bool:
    bits = sum(
        value.numerator.bit_length() + value.denominator.bit_length() for value in vector.values()
    )
    return bits > max(_LONG_BITS, _LONG_AVERAGE_BITS * len(vector))
