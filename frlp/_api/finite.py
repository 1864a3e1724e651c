"""Proved bounds on a finite LP."""

from collections.abc import Mapping
from dataclasses import replace

from frlp_certify.core.result import Result
from frlp_models.base.budget import Budget
from frlp_models.base.errors import OutOfTime
from frlp_models.finite.lp import FiniteLP

_OUT_OF_TIME = "the time limit was reached; try a longer one"


def bound(problem: object, *, time_limit: float | None = None) -> Result:
    r"""Prove bounds on the optimum of a finite LP, or that it is infeasible or unbounded.

    Args:
        problem: A PuLP problem, or the path of an `.lp` or `.mps` file (gzipped or not), or of a
            `.py` file that defines `problem`.
        time_limit: Seconds, after which the verdict is "undecided".

    Returns:
        A `Result`, whose `notes` say how the LP's numbers were read.

    Example:
        >>> with open("third.lp", "w") as file:
        ...     print("Maximize", "obj: x", "Subject To", "3 x <= 1", "End", sep="\n", file=file)
        >>> result = frlp.bound("third.lp")
        >>> result.lower, result.upper
        (Fraction(1, 3), Fraction(1, 3))
    """
    return bound_within(problem, Budget(time_limit))


def bound_within(problem: object, budget: Budget, *, weights_only: bool = False) -> Result:
    """`bound`, also for a FiniteLP.

    `weights_only` proves just the upper bound of a maximum, or the lower bound of a minimum, and
    the certificate then states only the rows whose weight is not zero.
    """
    from frlp_solvers.formats.sources import read_source

    try:
        lp, notes, near_misses = read_source(problem, budget)
    except OutOfTime:
        return Result("undecided", str(getattr(problem, "name", problem)), reason=_OUT_OF_TIME)
    result = replace(_prove(lp, budget, weights_only), notes=notes)
    return _with_suspect(result, near_misses)


def _with_suspect(result: Result, near_misses: Mapping[str, str]) -> Result:
    """A float that just misses a short number may be all that makes the rows contradict."""
    from frlp_solvers.formats.reading import row_place

    if result.verdict == "infeasible" and result.certificate:
        for place in map(row_place, result.certificate["weights"]):
            if place in near_misses:
                return replace(result, reason=f"{result.reason}; in that sum, {near_misses[place]}")
    return result


def _prove(lp: FiniteLP, budget: Budget, weights_only: bool) -> Result:
    from frlp_certify.finite.certificate import to_document
    from frlp_certify.finite.check import check_finite
    from frlp_solvers.finite.findings import Findings
    from frlp_solvers.finite.search import search

    findings, in_time = Findings(lp), True
    try:
        # What has been found must still be written down and checked, so some time is kept.
        search(findings, ("weights",) if weights_only else ("weights", "point"), budget.share(0.8))
    except OutOfTime:
        in_time = False
    if weights_only and not findings.has_no_optimum:
        findings.point = None
    if (certificate := findings.certificate()) is None:
        reason = "no exact point or weights were found; try a smaller or better scaled LP"
        return Result("undecided", lp.name, reason=reason if in_time else _OUT_OF_TIME)
    if weights_only and not certificate.verdict:
        certificate = certificate.on_weighted_rows()
    try:
        # The verdict is that of the file, read back as a referee would read it.
        result = check_finite(to_document(certificate, budget), budget)
    except OutOfTime:
        return Result("undecided", lp.name, reason=_OUT_OF_TIME)
    if in_time or result.verdict != "proved":
        return result
    return replace(result, verdict="undecided", reason=f"{result.reason}; {_OUT_OF_TIME}")
