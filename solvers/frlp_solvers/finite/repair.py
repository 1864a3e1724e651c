"""From a floating-point solution to exact evidence, by the cheapest means that comes near it."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import chain

from frlp_models.base.budget import Budget
from frlp_models.finite.lp import FiniteLP, Vector
from frlp_solvers.finite import auxiliary
from frlp_solvers.finite.elimination import Meter, TooCostly
from frlp_solvers.finite.faces import on_the_face
from frlp_solvers.finite.findings import Findings
from frlp_solvers.finite.floating import Solution, coefficient_count
from frlp_solvers.finite.guesses import Guess
from frlp_solvers.finite.margins import points_with_margin
from frlp_solvers.finite.mending import mended
from frlp_solvers.finite.polishing import polished
from frlp_solvers.finite.rounding import in_short_fractions
from frlp_solvers.finite.simplex import Evidence, exact_pivots
from frlp_solvers.finite.systems import Kind, system_of

Wanted = tuple[Kind, ...]

QUICK_TO_SOLVE = 100_000  # coefficients, which take seconds

# How near the floating-point optimum a rounded side must come, relative to that optimum.
_NEAR_A_VERTEX = Fraction(1, 10**9)
# Once the sides are near, exact ones are worth only so much.
_MOST_COEFFICIENTS = 1_000_000
_SPARE_WORK = 1_000_000
_SHORT_BITS_EACH, _SHORT_BITS_IN_ALL = 500, 1_000_000
_SHORT_BITS_IF_SIDES_MEET = 24_000_000  # in all: the optimum itself is worth a longer file


def mend(findings: Findings, guess: Guess, wanted: Wanted, near: Fraction, budget: Budget) -> bool:
    """Whether each side comes near the guess's value."""
    for kind in wanted:
        if (vector := guess.vector(kind)) is None or findings.is_near(kind, guess.gain, near):
            continue
        findings.report(f"mending the {kind}", budget)
        system = system_of(kind, findings.lp, guess.floats)
        for exact in chain(
            in_short_fractions(system, vector, budget), mended(system, vector, budget)
        ):
            findings.offer(Evidence(kind, exact), budget)
            if findings.is_near(kind, guess.gain, near):
                break
    return all(findings.is_near(kind, guess.gain, near) for kind in wanted)


def move_to_the_face(findings: Findings, guess: Guess, wanted: Wanted, budget: Budget) -> None:
    """It is worth much work for a side that has no bound yet, and little for a better one."""
    lp = findings.lp
    for kind in wanted:
        meter = Meter(budget)
        if findings.side(kind):
            if findings.sides_meet or coefficient_count(lp) > _MOST_COEFFICIENTS:
                continue
            meter = Meter(budget, _short_bits(lp, wanted))
            meter.limit(_SPARE_WORK)
        findings.report(f"solving for the {kind} in exact arithmetic", budget)
        _offer_until_one_holds(findings, kind, on_the_face(lp, guess, kind, meter), budget)


def repair_vertex(
    findings: Findings, solution: Solution, wanted: Wanted, budget: Budget, is_rounded: bool = False
) -> None:
    """The exact vertex if it is cheap and short, else a mended one, else the exact one anyway.

    If the LP `is_rounded` from another, its exact vertex is worth no more than a mended one.
    """
    lp, size = findings.lp, coefficient_count(findings.lp)

    def mends(solution: Solution) -> bool:
        optimum = solution.optimum
        return optimum is not None and mend(findings, optimum, wanted, _NEAR_A_VERTEX, budget)

    if is_rounded and mends(solution):
        return
    if size >= QUICK_TO_SOLVE and not is_rounded:
        mends(solution)  # so that there is an answer in hand
    short = Meter(budget, _short_bits(lp, wanted))
    if size <= _MOST_COEFFICIENTS and _pivot(findings, solution, wanted, short, _SPARE_WORK):
        return
    if mends(solution):
        return
    solution = polished(solution, budget) or solution
    if mends(solution) or _pivot(findings, solution, wanted, Meter(budget)):
        return
    for kind in wanted:
        if not (solution.optimum and findings.is_near(kind, solution.optimum.gain, _NEAR_A_VERTEX)):
            _offer_until_one_holds(findings, kind, _with_margin(lp, kind, solution, budget), budget)


def _short_bits(lp: FiniteLP, wanted: Wanted) -> int:
    most_in_a_basis = min(len(lp.rows), len(lp.columns))
    in_all = _SHORT_BITS_IF_SIDES_MEET if len(wanted) == 2 else _SHORT_BITS_IN_ALL
    return max(_SHORT_BITS_EACH, in_all // (most_in_a_basis + 1))


def _pivot(
    findings: Findings, solution: Solution, wanted: Wanted, meter: Meter, work: int | None = None
) -> bool:
    """Whether the exact simplex method settles all that is wanted."""
    held = set()
    findings.report("solving for the vertex in exact arithmetic", meter.budget)
    with suppress(TooCostly):
        for evidence in exact_pivots(findings.lp, solution.basis, meter, work):
            if findings.offer(evidence, meter.budget):
                held.add(evidence.kind)
            # From an optimal basis, the first weights that hold are as good as any.
            if solution.optimum and wanted == ("weights",) and "weights" in held:
                break
        return findings.has_no_optimum or held.issuperset(wanted)
    return False


def _offer_until_one_holds(
    findings: Findings, kind: Kind, vectors: Iterable[Vector], budget: Budget
) -> None:
    with suppress(TooCostly):
        any(findings.offer(Evidence(kind, vector), budget) for vector in vectors)


def _with_margin(lp: FiniteLP, kind: Kind, solution: Solution, budget: Budget) -> Iterator[Vector]:
    if kind == "point":
        yield from points_with_margin(lp, solution.basis if solution.optimum else None, budget)
        return
    dual, owners = auxiliary.dual(lp)
    for point in points_with_margin(dual, None, budget):
        weights: dict[int, Fraction] = {}
        for k, i in enumerate(owners):
            if k in point:
                weights[i] = weights.get(i, 0) + point[k]
        yield weights
