"""The last guard of `certify`: "proved" must answer what the user asked, about the user's lemma.

A checker vouches only for the certificate that it is handed. On the way there, formulas, values and
constants are put into the lemma, and each option chooses sides. A slip in any of that would give a
true proof of something else, so the outcome is compared here with the request.
"""

from collections.abc import Iterator, Set

from frlp._api.requests import Request
from frlp_certify.core.result import Result
from frlp_models.algebra.expansion import Scope
from frlp_models.language.constants import given_constant
from frlp_models.language.given import given_number
from frlp_models.reductions.chain import derivation_of
from frlp_models.reductions.steps import Derivation
from frlp_models.statement.lemma import Constraint, Lemma
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree


def confirm_faithful(asked: Lemma, request: Request, result: Result) -> None:
    """Raises `RuntimeError`, as a fault here is ours and never the user's."""
    if result.verdict != "proved":
        return
    if not (proof := result._contents or result._indexed):
        raise RuntimeError("a result is called proved, and has no certificate")
    faults = [*_missing_bounds(asked, proof.statement, request, result)]
    if proof.statement is not asked:
        faults += _changes(_derivation(asked).written, _derivation(proof.statement).written)
    if faults:
        raise RuntimeError(f"what was proved is not what was asked for: {faults[0]}")


def _missing_bounds(asked: Lemma, proved: Lemma, request: Request, result: Result) -> Iterator[str]:
    if not asked.has_objective:
        return
    lower, upper = result.lower, result.upper
    side = asked.theorem_side if request.functions is None else asked.sign
    if (bound := lower if side > 0 else upper) is None:
        yield "it lacks the bound that the model is about"
        return
    if request.ceiling or request.gap is not None:
        if lower is None or upper is None:
            yield "it has only one side"
        elif request.gap is not None and upper - lower > given_number(request.gap):
            yield "its sides are further apart than the gap"
    if request.ratio is not None:
        ratio = given_constant(request.ratio, Scope(**vars(asked.declarations)), "the ratio")
        is_reached = bound >= ratio.hi if side > 0 else bound <= ratio.lo
        if not (is_reached or _demands(_derivation(proved).stated, ratio.tree)):
            yield "it does not reach the ratio"


def _demands(lemma: Lemma, constant: Tree) -> bool:
    """Whether each of its solutions attains the constant, whatever decimal is claimed."""
    if lemma.worst_case:
        return False
    goal = _comparison(lemma.goal(constant))
    return lemma.objective == constant or goal in map(_comparison, lemma.constraints)


def _changes(asked: Lemma, proved: Lemma) -> Iterator[str]:
    """A formula may replace a function, and a constant the objective. All else must stay."""
    replaced = asked.set_of_names - proved.set_of_names
    if (asked.sense, asked.parameters) != (proved.sense, proved.parameters):
        yield "its sense or its parameters differ"
    if asked.objective != proved.objective and not trees.depends_on(asked.objective, replaced):
        yield "its objective differs"
    if not {*proved.functions} <= {*asked.functions}:
        yield "it declares a function differently"
    for scalar in {*asked.scalars} - {*proved.scalars}:
        if scalar.name not in replaced or nodes.Scalar(scalar.name) != asked.objective:
            yield f"it has lost the scalar {scalar.name!r}, or its bounds"
    if asked.sequences != proved.sequences:
        yield "it declares a sequence differently"
    by_name = {constraint.name: constraint for constraint in proved.constraints}
    for constraint in asked.constraints:
        if not _is_kept(constraint, by_name.get(constraint.name), replaced):
            yield f"it has lost or changed the constraint {constraint.name!r}"


def _is_kept(asked: Constraint, proved: Constraint | None, replaced: Set[str]) -> bool:
    if proved is None or proved.relation != asked.relation:
        return False
    return _comparison(asked) == _comparison(proved) or trees.depends_on(asked.slack, replaced)


def _comparison(constraint: Constraint) -> tuple[Tree, str, Tree]:
    return constraint.left, constraint.relation, constraint.right


def _derivation(lemma: Lemma) -> Derivation:
    return derivation_of(lemma) if isinstance(lemma, LinearLemma) else Derivation(lemma, ())
