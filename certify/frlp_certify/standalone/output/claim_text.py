"""Saying just what is claimed of a lemma

The two sides of the optimum speak of different functions, and the statement in a file may not be
the one that its author began with.
"""

from collections.abc import Iterator

from ..basics.claims import claim_lines
from ..basics.files import JsonObject
from ..lemmas import Lemma, has_rewrites
from ..statement.expressions import (
    Call,
    Derivative,
    Envelope,
    Expression,
    Infinity,
    Integral,
    Literal,
    Log,
    Quotient,
    Raised,
    Root,
    contains,
    free_points,
)
from ..statement.statements import Statement
from .lemma_text import Writer
from .names import name_text
from .origins import about_origin


def lemma_claim_lines(lemma: Lemma, content: JsonObject) -> Iterator[str]:
    statement = lemma.statement
    if statement.has_objective:
        yield from bound_lines(lemma, content)
    elif statement.unknowns:
        yield "Claim: the constraints can be met. There is no objective."
        yield from (f"  {line}" for line in about_solution(statement))
    else:
        yield "Claim: every constraint holds. There is no unknown, and no objective."
    if lemma.claim.reached(statement.sign) is not None and may_diverge(statement, content):
        yield "With the file's solution, an integral to infinity of a curved term may diverge,"
        yield "  but only in the direction that helps."
    if has_entropy_at_zero(content):
        yield "In a term u*log(u) that has an unknown, 0*log(0) counts as 0."
    if lemma.claim.reached(statement.sign) is None and may_be_undefined_far_out(statement):
        yield "Beyond the cutoff, the known formulas are taken to be defined: that is not checked."
    bounds = lemma.claim if statement.has_objective else None
    yield from about_origin(content, bounds, statement.sign, "functions")


def bound_lines(lemma: Lemma, content: JsonObject) -> Iterator[str]:
    statement, claim = lemma
    for side, end in (1, claim._replace(upper=None)), (-1, claim._replace(lower=None)):
        if end == (None, None):
            yield f"No {'lower' if side > 0 else 'upper'} bound on the optimum is claimed."
            continue
        yield from claim_lines(end)
        is_reached = side == statement.sign
        about = about_solution(statement) if is_reached else about_ceiling(statement, content)
        yield from (f"  {line}" for line in about)
        if not is_reached and has_bent_diagonals(statement, content):
            yield "  The diagonals are bent very slightly, by the warp that this ceiling takes."


def about_solution(statement: Statement) -> Iterator[str]:
    ending = ", and reach this bound." if statement.has_objective else "."
    if not any(each.arity for each in statement.unknowns.values()):
        yield f"The values in the file meet the statement{ending}"
        return
    yield f"The piecewise linear functions in the file meet the statement{ending}"
    if any(domain.is_endless() for each in statement.unknowns.values() for domain in each.domain):
        yield "On a half-line, each goes on from its last knot in a straight line."
    if differentiated(statement):
        yield "A derivative is taken on each cell, and from one side at a knot:"
        yield "no differentiable function is claimed."


def about_ceiling(statement: Statement, content: JsonObject) -> Iterator[str]:
    """format-ceiling.md, Admissible functions."""
    functions = [each for each in statement.unknowns.values() if each.arity]
    if not functions:
        yield "No values that meet the statement pass this bound."
        return
    yield "This holds for all integrable functions that meet the statement, continuous or not."
    if statement.uses(Envelope):
        yield "Each infimum or supremum must be finite, and integrable as a function is."
    if statement.uses(Infinity):
        yield "On a half-line they need only be so on each bounded part,"
        yield "  but each integral to infinity must converge absolutely."
        # An auxiliary may have two arguments.
        if has_rewrites(content) or any(function.arity > 1 for function in functions):
            yield "  It must do so on average too, over any bounded range of its points."
    for function in functions:
        name = name_text(function.name)
        if function.arity > 1:
            yield f"The function {name} must also be integrable on each line along an axis,"
            yield "  and on both diagonals."
        for axis in sorted(axis for of, axis in differentiated(statement) if of == function.name):
            along = f" along axis {axis}" if function.arity > 1 else ""
            yield f"But {name} must be absolutely continuous{along}, with an integrable derivative:"
            yield f"  nothing is claimed for a function {name} that jumps{along}."
    for text in derivatives_at_constants(statement):
        yield f"The bound holds for functions that have this derivative: {text}."


def may_diverge(statement: Statement, content: JsonObject) -> bool:
    """The proof shows that the integral of an auxiliary converges, and not that of its term."""
    integrals = (node for node in statement.nodes() if isinstance(node, Integral))
    return has_rewrites(content) and any(isinstance(each.hi, Infinity) for each in integrals)


def has_entropy_at_zero(content: JsonObject) -> bool:
    """Only tangents with no lowest s serve a u that can be 0 (format-rewrites.md, tangents)."""
    rewrites = content.get("rewrites")
    for rewrite in rewrites if isinstance(rewrites, list) else []:
        match rewrite:
            case {"term": ["*", _], "range": [None, _]}:
                return True
    return False


def may_be_undefined_far_out(statement: Statement) -> bool:
    """A proof by functions reads all of a half-line. A ceiling need not look beyond its cutoff."""
    return statement.uses(Infinity) and any(map(is_partial_formula, statement.nodes()))


def is_partial_formula(node: Expression) -> bool:
    """Whether it is defined only for some values of a known operand that moves."""
    match node:
        case Raised(_, Literal(k)) if k >= 0 and k.denominator == 1:
            return False
        case Log(a) | Root(a) | Quotient(_, a) | Raised(a, _):
            return bool(free_points(a)) and not contains(a, Call, Derivative)
    return False


def has_bent_diagonals(statement: Statement, content: JsonObject) -> bool:
    """format-domains.md, The warp."""
    steps = content.get("relaxation")
    is_warped = isinstance(steps, list) and any(
        isinstance(step, dict) and step.get("kind") == "warp" for step in steps
    )
    return is_warped and any(each.arity > 1 for each in statement.unknowns.values())


def differentiated(statement: Statement) -> set[tuple[str, int]]:
    """Each function and axis along which the statement takes a derivative."""
    return {(node.name, node.axis) for node in statement.nodes() if isinstance(node, Derivative)}


def derivatives_at_constants(statement: Statement) -> list[str]:
    """A constraint says nothing where any other derivative fails to exist, but these must exist."""
    derivatives = (node for node in statement.nodes() if isinstance(node, Derivative))
    at_constants = (node for node in derivatives if not free_points(node.arguments[node.axis]))
    return sorted(set(map(Writer(statement.parameters).text, at_constants)))
