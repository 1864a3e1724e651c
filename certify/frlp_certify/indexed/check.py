"""The verdict on the certificate of an LP with indices: each part of its claim, checked."""

from collections.abc import Callable, Iterator
from fractions import Fraction

from flint import ctx

from frlp_certify.core.failure import Failure, all_proved
from frlp_certify.core.result import Check, Result
from frlp_certify.indexed.certificate import IndexedCertificate, Weights
from frlp_certify.indexed.endless.tails import with_tails
from frlp_certify.indexed.numbers import PRECISION, Doubt, Flaw, Number, middle, require
from frlp_certify.indexed.points import NO_ROWS, feasibility, objective_at
from frlp_certify.indexed.rays import show_improving
from frlp_certify.indexed.sums import WeightedSum
from frlp_certify.indexed.values import Evaluator
from frlp_certify.indexed.weights import crossed, top_of
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, OutOfTime, naming
from frlp_models.base.exact import quoted
from frlp_models.base.names import title_text
from frlp_models.base.rationals import to_flint
from frlp_models.indexed.checks import check_size, empty_family_note
from frlp_models.indexed.endless import is_endless_sum
from frlp_models.indexed.values import Place
from frlp_models.lemmas.catalogue import built_in
from frlp_models.statement.products import quotient_of
from frlp_models.syntax import nodes, trees

BY_WEIGHTS = "the claimed bound, by weights"
_REASONS = {
    None: "",
    "infeasible": "its rows and bounds contradict each other",
    "unbounded": "from a feasible point, a ray improves the objective for ever",
}


def check_indexed(claimed: IndexedCertificate, budget: Budget) -> Result:
    """Raises `InputError` if the certificate is malformed."""
    checks: list[Check] = []
    try:
        with ctx.workprec(PRECISION):
            checks.extend(_checks(claimed, budget))
    except OutOfTime as error:
        checks.append(Check("the claim", "undecided", detail=f"{error}; allow more time"))
    if not all_proved(checks):
        return Failure.among(checks).result(claimed.model)
    return _proved(claimed, tuple(checks))


def _checks(claimed: IndexedCertificate, budget: Budget) -> Iterator[Check]:
    budget.check("checking the certificate")
    lemma, weights = claimed.statement, claimed.weights or Weights()
    known = Evaluator(lemma, budget)
    _check_is_an_indexed_lp(known)
    if built_in(claimed.model):  # "proved" would be taken to be about that lemma
        detail = f"it is not that of the built-in {title_text(claimed.model)}: rename the model"
        yield Check("the statement", "undecided", detail=detail)
        return
    if claimed.needs_point:
        straight, values = with_tails(lemma, claimed.point or {}, claimed.tails)
        for sequence in straight.sequences:  # the result lists each entry
            check_size(sequence, Place(lemma.parameters, {}))
        point = Evaluator(straight, budget, values)
        yield from feasibility(point)
        if (attained := claimed.primal_bound) is not None:
            yield _outcome("the claimed bound, at the point", lambda: _attains(point, attained))
    budget.check("checking the certificate")
    if (limit := claimed.dual_bound) is not None:
        yield _outcome(BY_WEIGHTS, lambda: _limits(known, weights, limit))
    if claimed.verdict == "infeasible":
        yield _outcome("the rows contradict each other", lambda: _contradict(known, weights))
    if claimed.verdict == "unbounded":
        yield _outcome(
            "the ray improves for ever", lambda: show_improving(known, claimed.ray or {})
        )


def _check_is_an_indexed_lp(known: Evaluator) -> None:
    lemma, total = known.lemma, WeightedSum(known)
    if lemma.functions:
        raise InputError("an LP with indices has no functions")
    quotient = quotient_of(lemma)
    with naming("in the objective"):
        for part in trees.children(quotient) if quotient else [lemma.objective]:
            total.adder(part)
    for constraint in lemma.constraints:
        with naming(f"in {quoted(constraint.name)}"):
            if constraint.real_points:
                raise InputError("an LP with indices has no real points")
            compared = nodes.Sum(constraint.sides[2:])
            if trees.has_unknown(compared):
                raise InputError("a condition has an unknown")
            if any(map(is_endless_sum, trees.walk(compared))):
                raise InputError("a condition has a sum to inf")
            total.adder(constraint.slack)


def _attains(point: Evaluator, bound: Fraction) -> Number:
    slack = point.lemma.sign * (objective_at(point) - to_flint(bound))
    require(slack >= 0, slack < 0, "the point does not reach it")
    return slack


def _limits(known: Evaluator, weights: Weights, bound: Fraction) -> Number:
    top = top_of(known, weights, bound)
    require(top <= 0, top > 0, "the weights prove only a weaker bound")
    return -top


def _contradict(known: Evaluator, weights: Weights) -> None:
    if weights.objective or weights.divisor:
        raise InputError("the weights of a contradiction have no objective and no divisor")
    if not crossed(known):
        top = top_of(known, weights, None)
        require(top < 0, top >= 0, "the weighted rows can be met")


def _outcome(name: str, step: Callable[[], Number | None]) -> Check:
    """The step may give its slack."""
    try:
        slack = step()
    except Flaw as flaw:
        return Check(name, "refuted", detail=str(flaw))
    except Doubt as doubt:
        return Check(name, "undecided", detail=str(doubt))
    return Check(name, "proved", None if slack is None else middle(slack))


def _proved(certificate: IndexedCertificate, checks: tuple[Check, ...]) -> Result:
    scalars, sequences = certificate.values() if certificate.needs_point else ({}, {})
    return Result(
        certificate.verdict or "proved",
        certificate.model,
        *certificate.bounds,
        checks,
        _REASONS[certificate.verdict],
        notes=tuple(empty_family_note(c.name) for c in checks if c.detail == NO_ROWS),
        certificate=certificate.to_json(),
        scalars=scalars,
        sequences=sequences,
        _indexed=certificate,
    )
