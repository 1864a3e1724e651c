"""Proof by a ray: from a feasible point no slack shrinks along it, and the objective improves."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from flint import fmpq

from frlp_certify.core.failure import worst_check
from frlp_certify.indexed.certificate import Vector
from frlp_certify.indexed.families import Family, at_text, declared_unknowns
from frlp_certify.indexed.numbers import ONE, ZERO, Doubt, Flaw, Number, require
from frlp_certify.indexed.points import feasibility
from frlp_certify.indexed.sums import WeightedSum
from frlp_certify.indexed.values import Evaluator
from frlp_models.base.errors import InputError
from frlp_models.base.names import in_quotes
from frlp_models.indexed.endless import runs_to_inf
from frlp_models.statement.products import quotient_of
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree


def show_improving(known: Evaluator, ray: Vector) -> None:
    """The rates obey the statement that has 0 for each constant term and each bound."""
    lemma = known.lemma
    if quotient_of(lemma):
        raise InputError("a ray proves nothing about a quotient")
    if runs_to_inf(lemma):
        raise InputError("a ray proves nothing where a range or a sum of unknowns runs to inf")
    _show_concave(known)
    constraints = (replace(c, left=_rate(c.left), right=_rate(c.right)) for c in lemma.constraints)
    rates = Evaluator(replace(lemma, constraints=tuple(constraints)), known.budget, ray)
    directions = (
        declared._replace(lower=_zero_if_any(declared.lower), upper=_zero_if_any(declared.upper))
        for declared in declared_unknowns(known).values()
    )
    checks = list(feasibility(rates, directions))
    if checks and (worst := worst_check(checks)).verdict != "proved":
        fault = Flaw if worst.verdict == "refuted" else Doubt
        raise fault(f"along the ray, {worst.sentence()}")
    gain = lemma.sign * rates.constant(_rate(lemma.objective))
    require(gain > 0, gain <= 0, "the ray does not improve the objective")


def _show_concave(known: Evaluator) -> None:
    """Adding an expression to a sum tests the sign of the factor of each of its min and max."""
    lemma, total = known.lemma, WeightedSum(known)

    def evenly(count: int) -> list[fmpq]:
        return [ONE] * count

    total.adder(lemma.objective)({}, fmpq(lemma.sign), evenly)
    for constraint in (c for c in lemma.constraints if any(_extremes(c.slack))):
        title, family = in_quotes(constraint.name), Family(constraint, known)
        weights = (ONE, -ONE) if constraint.relation == "==" else (ONE,)
        add_slack = total.adder(constraint.slack, family.indices)
        for place in family.rows():
            try:
                for weight in weights:
                    add_slack(place, weight, evenly)
            except (Flaw, Doubt) as fault:
                raise type(fault)(f"in {title}{at_text(place)}, {fault}") from None


def _extremes(tree: Tree) -> Iterator[Tree]:
    return (n for n in trees.walk(tree) if isinstance(n, nodes.Extreme) and trees.has_unknown(n))


def _rate(linear: Tree) -> Tree:
    """With 0 for each term and each option that has no unknown. Factors and limits stay."""
    if not trees.has_unknown(linear):
        return Fraction(0)
    parts = trees.children(linear)
    match linear:
        case nodes.Product() | nodes.Quotient() | nodes.Total() | nodes.Entry():
            changed = (_rate(part) if trees.has_unknown(part) else part for part in parts)
            return trees.with_children(linear, tuple(changed))
    return trees.with_children(linear, tuple(map(_rate, parts)))


def _zero_if_any(bound: Number | None) -> Number | None:
    return None if bound is None else ZERO
