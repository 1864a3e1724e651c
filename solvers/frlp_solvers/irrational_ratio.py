"""Answering for a ratio such as 1 − 1/e, though the claim of a certificate is rational.

A rational just past the constant proves it, and only one just short of it can refute it. Functions
that attain the constant exactly are proved for the lemma that has it in place of the objective.
"""

from collections.abc import Container
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Protocol

from frlp_certify.core.result import Result
from frlp_models.algebra.forms import ONE
from frlp_models.base.errors import OutOfTime
from frlp_models.base.exact import round_down, round_up
from frlp_models.general.routes import statement_of
from frlp_models.language.constants import Constant
from frlp_models.language.given_values import with_values
from frlp_models.reductions.chain import derivation_of
from frlp_models.statement.bound_text import leading_zeros, unknowns_word
from frlp_models.statement.lemma import Constraint, Lemma
from frlp_models.statement.products import quotient_of
from frlp_models.statement.subject import Subject
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

_PLACES = 12


class Answer(Protocol):
    """Certifies a subject for a rational ratio. A search goes on until it has proved the aim."""

    def __call__(
        self, subject: Subject, ratio: Fraction, aim: Fraction | None = None
    ) -> Result: ...


def against_constant(
    subject: Subject,
    constant: Constant,
    answer: Answer,
    only_checks: bool,
) -> Result:
    """If `answer` only checks given functions, it claims just what it is asked, and no more."""
    sign, text = subject.statement.theorem_side, expression_text(constant.tree)
    places = _PLACES + leading_zeros(constant.hi if constant.lo * constant.hi > 0 else ONE)
    below, above = round_down(constant.lo, places), round_up(constant.hi, places)
    short, past = (below, above) if sign > 0 else (above, below)

    def reaches(result: Result) -> bool:
        bound = result.lower if sign > 0 else result.upper
        return result.verdict == "proved" and bound is not None and sign * (bound - past) >= 0

    first = answer(subject, short, aim=past)
    if first.verdict != "proved" or reaches(first):
        return first
    if only_checks and not subject.statement.worst_case:  # attaining it says nothing of the rest
        if reaches(second := answer(subject, past)):
            return second
        is_quotient = quotient_of(subject.stated)  # which only an objective may be
        exact = None
        with suppress(OutOfTime):  # in making the other lemma
            exact = None if is_quotient else answer(_attaining(subject, constant.tree), short)
        if exact and exact.verdict == "proved":
            note = f"The certificate's statement holds with exactly {text}. Its claim is a decimal."
            return exact._with_notes((*exact.notes, note))
    evidence = "weights" if subject.statement.worst_case else unknowns_word(subject.statement)
    reason = f"the {evidence} come within 1e-{places} of {text}, but were not shown to reach it"
    return first._without_certificate()._undecided(reason)


def _attaining(subject: Subject, constant: Tree) -> Subject:
    """The lemma that the objective reaches the constant, named after both.

    It is a new subject, since its certificate must state that lemma, and not the one before.
    """
    lemma = _with_goal(derivation_of(subject.stated).stated, constant, subject.given_scalars)
    title = f"{subject.name}, attaining {expression_text(constant)}"
    attaining = Subject(title, statement_of(lemma), subject.own_cells, guess=subject.guess)
    return with_values(attaining, subject.given_scalars)


def _with_goal(lemma: Lemma, constant: Tree, given: Container[str]) -> Lemma:
    objective = lemma.objective
    taken = {constraint.name for constraint in lemma.constraints}
    if not isinstance(objective, nodes.Scalar) or objective.name in given:
        goal = replace(lemma.goal(constant), name=trees.fresh_name("attained", taken))
        return replace(lemma, constraints=(*lemma.constraints, goal))
    # A scalar's value must be rational, so the constant takes its place.
    (scalar,) = (scalar for scalar in lemma.scalars if scalar.name == objective.name)
    within = [
        Constraint(trees.fresh_name(f"{word} bound", taken), constant, relation, end)
        for word, relation, end in (
            ("lower", ">=", scalar.bounds[0]),
            ("upper", "<=", scalar.bounds[1]),
        )
        if end is not None
    ]
    put_in = partial(trees.rewritten, rule=lambda node: constant if node == objective else node)
    return replace(
        lemma,
        scalars=tuple(other for other in lemma.scalars if other != scalar),
        constraints=(*within, *(c.with_sides(put_in) for c in lemma.constraints)),
        objective=constant,
    )
