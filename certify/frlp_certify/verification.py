"""Checking a lemma's certificate afresh. Every "proved" for a lemma comes from here."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from frlp_certify.appendix import check_appendix
from frlp_certify.ceiling.check import check_ceiling
from frlp_certify.continuum.prover import prove
from frlp_certify.core.certificate import Certificate
from frlp_certify.core.hypotheses import check_function, check_scalars
from frlp_certify.core.result import Check, Result
from frlp_models.base.budget import Budget
from frlp_models.base.errors import OutOfTime
from frlp_models.lemmas.catalogue import borrows_name
from frlp_models.statement.statement import Constraint

_WORST_FIRST = ("refuted", "undecided", "proved")


def check_certificate(certificate: Certificate, budget: Budget) -> Result:
    checks: list[Check] = []
    try:
        for check in _checks(certificate, budget):
            checks.append(check)  # kept if time runs out
    except OutOfTime as error:
        checks.append(Check("the rest", "undecided", detail=f"{error}; allow more time"))
    return result_of(certificate, checks)


def result_of(certificate: Certificate, checks: Sequence[Check]) -> Result:
    """`checks` must cover all that the certificate claims."""
    worst = _worst(checks)
    if worst.verdict != "proved":
        return Result(
            worst.verdict, certificate.model, checks=tuple(checks), reason=worst.sentence()
        )
    return Result(
        "proved",
        certificate.model,
        *certificate.bounds,
        tuple(checks),
        certificate=certificate.to_json(),
        scalars=certificate.scalars,
        functions=certificate.functions,
    )


def _checks(certificate: Certificate, budget: Budget) -> Iterator[Check]:
    if borrows_name(certificate.model, certificate.statement):
        detail = f"it is not the statement of the built-in {certificate.model}"
        yield Check("the statement", "refuted", detail=detail)
        return
    if certificate.primal_bound is not None:
        yield from _function_checks(certificate, certificate.primal_bound, budget)
    if certificate.dual_bound is not None:
        assert certificate.ceiling is not None
        yield from check_ceiling(
            certificate.statement, certificate.ceiling, certificate.dual_bound, budget
        )


def _function_checks(certificate: Certificate, claim: Fraction, budget: Budget) -> Iterator[Check]:
    statement = certificate.statement
    hypotheses = list(check_scalars(statement, certificate.scalars))
    for spec in statement.functions:
        budget.check(f"checking the shape of {spec.name}")
        hypotheses += check_function(statement, spec, certificate.functions[spec.name], budget)
    yield from hypotheses
    # What follows rests on the shapes: a minimum inside an integral needs its function monotone.
    if not _all_proved(hypotheses):
        return
    for constraint in statement.goal(claim), *statement.constraints:
        if not certificate.appendix_lp or not constraint.points:
            yield _check_constraint(certificate, constraint, budget)
    if certificate.appendix_lp:
        rows = check_appendix(certificate, budget)
        yield from rows
        if not _all_proved(rows):  # the appendix's proof fails; does the lemma?
            found = (
                _check_constraint(certificate, c, budget) for c in statement.constraints if c.points
            )
            yield from (check for check in found if check.verdict == "refuted")


def _check_constraint(certificate: Certificate, constraint: Constraint, budget: Budget) -> Check:
    checks = []
    for branch in certificate.statement.branches(constraint):
        form = branch.form.with_scalars(certificate.scalars)
        for side in (form, -form) if branch.is_equality else (form,):
            checks.append(prove(branch, side, certificate.functions, budget))
    worst = _worst(checks)
    # A split is ours, not the user's; and a point that the branch lacks can be anything.
    at = {point: worst.at.get(point, Fraction(0)) for point in constraint.points}
    return replace(worst, at={} if worst.slack is None else at)


def _worst(checks: Iterable[Check]) -> Check:
    return min(checks, key=lambda c: (_WORST_FIRST.index(c.verdict), c.slack is None, c.slack or 0))


def _all_proved(checks: Iterable[Check]) -> bool:
    return all(check.verdict == "proved" for check in checks)
