"""Lemmas

A claim about a lemma has two sides. Functions show that one bound is reached, and weights that
the other cannot be passed (format.md, Claim).
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from .algebra.arguments import points_in
from .basics.claims import Claim, read_claim
from .basics.files import JsonObject, entry, typed
from .basics.numbers import ZERO
from .basics.outcomes import PastLimit, check_all, need
from .ceilings.by_weights import check_ceiling
from .ceilings.stations import check_route, read_route
from .ceilings.weights import read_ceiling
from .functions.by_functions import check_solution
from .functions.solutions import read_solution
from .general.by_models import checks_of_enclosed, enclosed_and_rest
from .rewrites.rewriting import after_rewrites
from .search.hints import Hints
from .statement.approximations import relaxation_of, restriction_of
from .statement.expressions import Extremum, contains, expand
from .statement.minima import cases_of_minima
from .statement.reach import check_reach
from .statement.reading import MOST_POINTS, read_statement, ready_to_expand
from .statement.statements import Case, Constraint, Statement


class Lemma(NamedTuple):
    statement: Statement
    claim: Claim


def has_indices(statement: object) -> bool:
    """Whether it must first be unrolled (format-indices.md). `read_statement` takes no such one."""
    waiting = [statement]
    while waiting:
        match waiting.pop():
            case ["entry" | "total" | "binomial" | "factorial", *_]:
                return True
            case {"relation": str(), "unequal": [_, *_]}:
                return True
            case {"domain": list(domains)} if any(isinstance(each, dict) for each in domains):
                return True
            case {"domains": dict(named)} if any(isinstance(x, dict) for x in named.values()):
                return True
            case dict(content):
                waiting += content.values()
            case list(items):
                waiting += items
    return False


def read_lemma(content: JsonObject) -> Lemma:
    statement = read_statement(entry(content, "statement", "the certificate"))
    claim = entry(content, "claim", "the certificate")
    if statement.has_objective:
        return Lemma(statement, read_claim(claim))
    need(claim == {"lower": None, "upper": None}, "a statement with no objective has no bound")
    return Lemma(statement, Claim(lower=ZERO, upper=None))


def check_lemma(lemma: Lemma, content: JsonObject) -> None:
    """Each side that is claimed is true."""
    statement, claim = rewritten_statement(lemma.statement, content), lemma.claim
    reached = claim.reached(statement.sign)
    unbeaten = claim.unbeaten(statement.sign)
    checks: list[Callable[[], None]] = []
    enclosed: list[Constraint] = []
    if names := enclosed_names(lemma.statement, content):
        enclosed, statement = enclosed_and_rest(lemma.statement, names, claim, content)
    if unbeaten is not None and needs_route(statement, content):
        relaxation = relaxation_of(statement, content)
        route = read_route(content["ceiling"], statement, relaxation, unbeaten)
        for stop in route.stops:
            cases_with_goal(stop.statement, ZERO)
        checks.append(partial(check_route, route))
    elif unbeaten is not None:
        relaxation = ready_to_expand(relaxation_of(statement, content))
        cases_with_goal(relaxation, ZERO)  # Forming them shows that it keeps to the format.
        ceiling = read_ceiling(entry(content, "ceiling", "the certificate"), relaxation)
        checks.append(partial(check_ceiling, relaxation, ceiling, unbeaten))
    if reached is not None:
        restriction = restriction_of(statement, content)
        cases = cases_with_goal(restriction, reached)
        solution = read_solution(content, restriction)
        hints = Hints(content["hints"]) if "hints" in content else None
        checks.append(partial(check_solution, restriction, cases, solution, hints))
        if enclosed:
            checks += checks_of_enclosed(enclosed, lemma.statement.unknowns, solution)
    check_all(checks)


def enclosed_names(statement: Statement, content: JsonObject) -> list[object]:
    """Of the constraints that are checked as they stand (format-general.md). None is the goal."""
    proof = content.get("proof")
    listed = proof.get("enclosed", []) if isinstance(proof, dict) else []
    names = typed(listed, list, "`enclosed`")
    for name, constraint in statement.constraints.items():
        fault = f"{constraint.title()} has `strictly`, and is not enclosed"
        need(not constraint.strictly or name in names, fault)
    return names


def has_rewrites(content: JsonObject) -> bool:
    return content.get("rewrites", []) != []


def rewritten_statement(stated: Statement, content: JsonObject) -> Statement:
    """It has the same optimum."""
    if not has_rewrites(content):
        return stated
    need(
        not enclosed_names(stated, content), "a file with rewrites can have no enclosed constraint"
    )
    return after_rewrites(stated, content["rewrites"])


def needs_route(statement: Statement, content: JsonObject) -> bool:
    """Whether the ceiling is that of a quotient, or covers the values of a scalar."""
    ceiling = typed(entry(content, "ceiling", "the certificate"), dict, "the ceiling")
    return statement.quotient() is not None or "stations" in ceiling


def cases_with_goal(statement: Statement, bound: Fraction) -> list[tuple[Constraint, Case]]:
    constraints = [*statement.constraints.values(), statement.goal(bound)]
    return [(each, case) for each in constraints for case in all_cases(statement, each)]


def all_cases(statement: Statement, constraint: Constraint) -> list[Case]:
    """The constraint holds if all of these do."""
    check_reach(constraint.slack(), constraint.conditions())
    if not contains(constraint.slack(), Extremum):
        return [Case(expand(constraint.slack()), constraint.conditions())]
    cases = cases_of_minima(statement, constraint)
    for case in cases:
        in_conditions = points_in(x for condition in case.conditions for x in condition)
        if len(constraint.points() | in_conditions) > MOST_POINTS:
            raise PastLimit(f"{constraint.title()} has over 8 points, with its splits")
    return cases
