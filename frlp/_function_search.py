"""The side of a bound that functions prove: the solver proposes them, and the certifier decides."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from frlp._given_functions import certificate_for, with_free_objective
from frlp._grid_search import Given, default_bound_notes, grid_optimum
from frlp._subject import Subject
from frlp_certify.appendix.repair import appendix_certificate
from frlp_certify.best_claim import best_claim, holds_back, may_gain
from frlp_certify.repair import Values, repaired
from frlp_certify.result import Result
from frlp_certify.verification import check_certificate
from frlp_models.budget import Budget
from frlp_models.errors import Undecided
from frlp_models.exact import round_up
from frlp_models.forms import Argument, Form
from frlp_models.statement import Statement
from frlp_solvers.centre import Centre, find_centre, least_share
from frlp_solvers.highs import Floats
from frlp_solvers.program import Program
from frlp_solvers.row_generation import FINEST_TOLERANCE, Optimum
from frlp_solvers.tight import Lattice, tight_program, usual_parts

_SLACK = 0.01  # over n²: small beside what polylines lose, and enough for a quick proof
_LEAST_SHARE = 1e-7


def proposal(subject: Subject, n: int, formulation: str, given: Given, budget: Budget) -> Optimum:
    statement = with_free_objective(subject.statement)
    tolerance = _slack(n) / 2 if formulation == "tight" else 0
    return grid_optimum(
        subject, statement, n, formulation, budget, given, max(tolerance, FINEST_TOLERANCE)
    )


def proof(
    subject: Subject, n: int, formulation: str, given: Given, optimum: Optimum, budget: Budget
) -> Result:
    if formulation == "tight":
        return _on_the_continuum(subject, n, given, optimum, budget)
    floats = _floats(optimum.program, optimum.x)
    certificate = appendix_certificate(
        subject.name, subject.statement, formulation, n, floats, budget
    )
    return _as_our_attempt(check_certificate(certificate, budget), n)


def _slack(n: int) -> float:
    return min(max(_SLACK / n**2, FINEST_TOLERANCE), 1e-5)


def _on_the_continuum(
    subject: Subject, n: int, given: Given, optimum: Optimum, budget: Budget
) -> Result:
    statement = with_free_objective(subject.statement)
    notes = default_bound_notes(subject, n, given, budget)
    slack = _slack(n) * (abs(optimum.objective) or 1)
    for values in _candidates(statement, optimum, n, given, budget):
        claim = None
        if _is_adjustable(statement):
            claim = best_claim(statement, values.scalars, values.functions, slack, budget)
        claim = values.scalars[statement.objective[1]] if claim is None else claim
        result = check_certificate(
            certificate_for(subject, values.scalars, values.functions, claim), budget
        )
        if result.verdict == "proved" or budget.remaining() <= 0:
            break
    return replace(_as_our_attempt(result, n), notes=notes)


def _candidates(
    statement: Statement, optimum: Optimum, n: int, given: Given, budget: Budget
) -> Iterator[Values]:
    """The optimum, with ever more of the centre mixed in."""
    centre, cells = _centre(statement, optimum, n, given, budget)
    best, roomy = (
        Values.from_floats(statement, {k: v for k, v in _floats(p, x).items() if k not in given})
        for p, x in ((optimum.program, optimum.x), (centre.program, centre.x))
    )
    inequalities = [i for i in statement.inequalities if not i.is_equality]
    share, tight = _LEAST_SHARE, list(_tight_slacks(statement, centre, cells))
    adjustable = _is_adjustable(statement)
    needy = [k for k, i in enumerate(inequalities) if not (adjustable and holds_back(statement, i))]
    if needy:
        # Looking between the LP's own rows shows how much they let through.
        finer = tight_program(
            statement, n, 4 * usual_parts(statement, n) if _one_argument(statement) else None, given
        )
        places = (
            finer.interpolated(optimum.program, optimum.x),
            finer.interpolated(centre.program, centre.x),
        )
        share = max(share, 1.5 * least_share(finer, needy, *places, budget))
    while True:
        exact_share = min(round_up(Fraction(share), 8), Fraction(1))
        yield repaired(statement, best, roomy, exact_share, tight, given, budget)
        if share >= 1:
            return
        share *= 3 if share > 1e-5 else 10


def _is_adjustable(statement: Statement) -> bool:
    """Whether giving up some of the objective can break nothing."""
    return not any(may_gain(statement, inequality) for inequality in statement.inequalities)


def _one_argument(statement: Statement) -> bool:
    return all(function.arity == 1 for function in statement.functions)


def _centre(
    statement: Statement, optimum: Optimum, n: int, given: Given, budget: Budget
) -> tuple[Centre, int]:
    """On a coarse grid, where one serves. A divisor of n carries over to n without error."""
    sizes = range(12, 65) if _one_argument(statement) else range(8, 21)
    divisors = [cells for cells in sizes if n % cells == 0]
    coarse = divisors[0] if divisors else sizes[-1] if n > 6 * sizes[-1] else n
    for cells in dict.fromkeys([coarse, n]):
        program = tight_program(statement, cells, given=given)
        if centre := find_centre(program, program.interpolated(optimum.program, optimum.x), budget):
            return centre, cells
    raise Undecided(f"the constraints leave too little room at n = {n}: try another n")


def _tight_slacks(statement: Statement, centre: Centre, cells: int) -> Iterator[Form]:
    inequalities = [i for i in statement.inequalities if not i.is_equality]
    for inequality, sites in zip(inequalities, centre.tight, strict=True):
        lattice = Lattice.for_inequality(
            centre.program, inequality, cells, usual_parts(statement, cells)
        )
        for places in lattice.places[sites].tolist():
            exact = (Argument.constant(Fraction(x).limit_denominator(10**6)) for x in places)
            yield inequality.form.substituted(dict(zip(inequality.points, exact, strict=False)))


def _floats(program: Program, x: Floats) -> dict[str, Floats]:
    return {name: block.read(x) for name, block in program.blocks.items()}


def _as_our_attempt(result: Result, n: int) -> Result:
    """Functions that we found ourselves refute nothing."""
    if result.verdict == "proved":
        return result
    reason = f"for the functions found at n = {n}, {result.reason}"
    if "time limit" not in reason:
        reason += "; try another n, or loosen a constraint that leaves no room"
    checks = (
        replace(c, verdict="undecided") if c.verdict == "refuted" else c for c in result.checks
    )
    return replace(result, verdict="undecided", reason=reason, checks=tuple(checks))
