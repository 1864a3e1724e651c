"""Checking a lemma's certificate afresh. Every "proved" for a lemma comes from here.

Each side of the optimum is checked on its own, and becomes a `Bound` or a `Failure`. A `Bracket`
joins the bounds into one certificate, so that keeping a side never means checking it again.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import InitVar, dataclass, replace
from fractions import Fraction
from functools import cached_property

from frlp_certify.appendix import check_appendix
from frlp_certify.ceiling.chain import check_chain
from frlp_certify.ceiling.check import best_ceiling, check_ceiling
from frlp_certify.ceiling.stations import Chain, Stop, chain_of
from frlp_certify.ceiling.weights import Weights, check_well_formed
from frlp_certify.continuum.problem import Claim
from frlp_certify.continuum.steps import prove
from frlp_certify.core.certificate import Certificate
from frlp_certify.core.failure import Cause, Failure, all_proved, worst_check
from frlp_certify.core.hints import PLAIN_BOXES, Hint
from frlp_certify.core.hypotheses import check_function, check_scalars
from frlp_certify.core.result import Check, Result
from frlp_models.approximations.stations import denominator_name
from frlp_models.base.budget import Budget
from frlp_models.base.errors import OutOfTime, Undecided
from frlp_models.base.names import symbol_text, title_text
from frlp_models.base.time_limit import in_force
from frlp_models.lemmas.catalogue import borrows_name
from frlp_models.statement.as_text import faces_left_out
from frlp_models.statement.lemma import Constraint, Premise
from frlp_models.statement.products import quotient_of
from frlp_models.statement.subject import Subject
from frlp_models.syntax import nodes
from frlp_models.syntax.printing import TEXT

_THE_CHECKER = object()


@dataclass(frozen=True)
class Bound:
    """One side of the optimum, proved. Only this module can make one, or alter one."""

    value: Fraction
    certificate: Certificate  # which claims this side alone
    checks: tuple[Check, ...]
    maker: InitVar[object]

    def __post_init__(self, maker: object) -> None:
        if maker is not _THE_CHECKER:
            raise TypeError("only the checker makes a Bound")


@dataclass(frozen=True)
class Bracket:
    """The proved sides of one statement's optimum. It has at least one."""

    primal: Bound | None
    dual: Bound | None

    @cached_property
    def certificate(self) -> Certificate:
        first, *others = (side.certificate for side in (self.primal, self.dual) if side)
        if not others:
            return first
        (dual,) = others
        if (first.model, first.statement) != (dual.model, dual.statement):
            raise ValueError("the two sides of a bracket are about different statements")
        both = first.with_dual_side_of(dual)
        lower, upper = both.bounds
        if lower is not None and upper is not None and lower > upper:
            raise RuntimeError("the two sides of a bracket cross, so a checker is at fault")
        return both

    def result(self) -> Result:
        checks = tuple(check for side in (self.primal, self.dual) if side for check in side.checks)
        with in_force(Budget()):  # what was proved in time is not lost to the time limit now
            return Result._of_checked(self.certificate, checks)


def check_certificate(certificate: Certificate, budget: Budget) -> Result:
    """The verdict on all that the certificate claims."""
    primal = dual = None
    if certificate.primal_bound is not None:
        primal = check_primal(certificate, budget)
    if isinstance(primal, Failure) and primal.cause is Cause.OUT_OF_TIME:
        return primal.result(certificate.model)
    if certificate.dual_bound is not None:
        dual = check_dual(certificate, budget)
    if isinstance(primal, Failure) or isinstance(dual, Failure):
        checks = [check for side in (primal, dual) if side for check in side.checks]
        return Failure.among(checks).result(certificate.model)
    return Bracket(primal, dual).result()


def check_primal(certificate: Certificate, budget: Budget) -> Bound | Failure:
    """Whether the functions and scalars meet every constraint, and attain the primal bound."""
    claim, side = certificate.primal_bound, certificate.primal_side
    if claim is None:
        raise ValueError("the certificate claims no primal bound")
    hints: list[Hint] = []
    bound = _judged(claim, side, _function_checks(side, claim, budget, hints))
    if isinstance(bound, Failure):
        return bound
    return Bound(claim, replace(side, hints=tuple(hints)), bound.checks, _THE_CHECKER)


def check_dual(certificate: Certificate, budget: Budget) -> Bound | Failure:
    """Whether the weights show that no functions can beat the dual bound."""
    claim, weights = certificate.dual_bound, certificate.ceiling
    if claim is None or weights is None:
        raise ValueError("the certificate claims no dual bound")

    def checks() -> Iterator[Check]:
        if isinstance(weights, Chain):
            yield check_chain(certificate.relaxation, weights, claim, budget)
        else:
            yield from check_ceiling(certificate.relaxation, weights, claim, budget)

    return _judged(claim, certificate.dual_side, checks())


def best_dual(subject: Subject, weights: Weights, budget: Budget, unit: Fraction) -> Bound:
    """All that the solver's weights prove, for an objective of about the unit's size.

    May raise BadWeights or OutOfTime.
    """
    side = Certificate(subject.name, subject.stated, ceiling=weights, relaxed_by=subject.steps)
    check_well_formed(side.relaxation, weights, budget)
    claim, check = best_ceiling(side.relaxation, weights, budget, unit)
    side = replace(side, dual_bound=claim)
    if isinstance(bound := _judged(claim, side, [check]), Failure):
        raise Undecided(bound.reason)
    return bound


def dual_by_stops(
    subject: Subject, scalar: str | None, stops: Sequence[Stop], claim: Fraction, budget: Budget
) -> Bound:
    """For a lemma with a multiplier or a quotient. Raises Undecided if the stops fall short."""
    side = Certificate(subject.name, subject.stated, dual_bound=claim, relaxed_by=subject.steps)
    chain = chain_of(side.relaxation, claim, scalar, stops)
    if isinstance(bound := check_dual(replace(side, ceiling=chain), budget), Failure):
        budget.check()
        raise Undecided(bound.reason)
    return bound


def confirm_readable(result: Result) -> None:
    """Make sure that a reader of the saved certificate gets the very thing that was checked."""
    with in_force(Budget()):  # as in `Bracket.result`
        read_back = Certificate.from_json(result.certificate or {})
    if read_back != result._contents:
        raise RuntimeError("the certificate does not read back as it was checked")


def _judged(claim: Fraction, side: Certificate, pending: Iterable[Check]) -> Bound | Failure:
    """`pending` makes its checks one by one, so those that are done outlast a time limit."""
    checks: list[Check] = []
    try:
        # Such a statement may well be true, but "proved" would be taken to be about the built-in.
        if borrows_name(side.model, side.statement):
            title = title_text(side.model)
            detail = f"it is not the statement of the built-in {title}: rename the model"
            return Failure.among([Check("the statement", "undecided", detail=detail)])
        for check in pending:
            checks.append(check)
    except OutOfTime as error:
        checks.append(Check("the claim", "undecided", detail=f"{error}; allow more time"))
        return Failure.among(checks, Cause.OUT_OF_TIME)
    if not all_proved(checks):
        return Failure.among(checks)
    return Bound(claim, side, tuple(checks), _THE_CHECKER)


def _function_checks(
    certificate: Certificate, claim: Fraction, budget: Budget, hints: list[Hint]
) -> Iterator[Check]:
    """As it goes, it adds to `hints` the steps that another checker could not guess."""
    statement = certificate.restriction.lemma
    hypotheses = list(check_scalars(statement, certificate.scalars))
    for spec in statement.functions:
        budget.check(f"checking the shape of {symbol_text(spec.name)}")
        hypotheses += check_function(statement, spec, certificate.functions[spec.name], budget)
    yield from hypotheses
    # What follows rests on the shapes: a minimum inside an integral needs its function monotone.
    if not all_proved(hypotheses):
        return
    # Until an integral is seen to converge, the other constraints lack a part of its tail.
    premises = (c for c in statement.constraints if isinstance(c, Premise))
    convergence = [_check_constraint(certificate, c, budget, hints) for c in premises]
    yield from convergence
    if not all_proved(convergence):
        return
    # Such a goal is enclosed, since a restriction would have taken the quotient away.
    if quotient := quotient_of(statement):
        reciprocal = nodes.Quotient(Fraction(1), quotient.divisor)  # defined and ≥ 0: positive
        positive = Constraint(denominator_name(statement), reciprocal, ">=", Fraction(0))
        if statement.encloses(positive):
            yield _check_enclosed(certificate, positive, budget)
    others = (c for c in statement.constraints if not isinstance(c, Premise))
    goals = [statement.goal(claim)] if certificate.statement.has_objective else []
    for constraint in *goals, *others:
        if not certificate.appendix_lp or not constraint.points:
            yield _check_constraint(certificate, constraint, budget, hints)
    if certificate.appendix_lp:
        rows = check_appendix(certificate, budget)
        yield from rows
        if not all_proved(rows):  # the appendix's proof fails; does the lemma?
            with_points = (c for c in statement.constraints if c.points)
            found = (_check_constraint(certificate, c, budget, hints) for c in with_points)
            yield from (check for check in found if check.verdict == "refuted")


def _check_enclosed(certificate: Certificate, constraint: Constraint, budget: Budget) -> Check:
    from frlp_certify.general.prover import prove_enclosed  # a linear lemma need not load it

    statement = certificate.statement
    scalars, functions = certificate.scalars, certificate.functions
    check = prove_enclosed(statement, constraint, scalars, functions, budget)
    if check.verdict != "proved" or not constraint.strictly:
        return check
    faces = f"not claimed at {faces_left_out(constraint, TEXT)}"
    return replace(check, detail="; ".join(filter(None, (check.detail, faces))))


def _check_constraint(
    certificate: Certificate, constraint: Constraint, budget: Budget, hints: list[Hint]
) -> Check:
    statement, stricter = certificate.restriction
    if statement.encloses(constraint):
        return _check_enclosed(certificate, constraint, budget)
    is_stated = constraint.name in statement.constraint_names  # the goal has a new name
    name = constraint.name if is_stated else None
    checks = []
    for branch in statement.branches(constraint):
        form = branch.form.with_scalars(certificate.scalars)
        for negated in (False, True) if branch.is_equality else (False,):
            claim = Claim.of(branch, -form if negated else form)
            check, step = prove(claim, certificate.functions, budget)
            checks.append(check)
            if step != PLAIN_BOXES:
                hints.append(Hint(name, branch.choices, negated, step))
    worst = worst_check(checks)
    if worst.verdict == "refuted" and name in stricter:
        worst = replace(worst, verdict="undecided")
    # A split is ours, not the user's; and a point that the branch lacks can be anything.
    axes = {point: statement.axis(constraint.domain_of(point)) for point in constraint.points}
    at = {point: axis.place(worst.at.get(point, Fraction(0))) for point, axis in axes.items()}
    return replace(worst, at={} if worst.slack is None else at, is_constraint=is_stated)
