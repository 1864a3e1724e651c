"""The report on the certificate of an LP with indices."""

from collections.abc import Iterator
from functools import partial

from frlp._api.indexed_explaining import explain_proof
from frlp._explain.indexed_explanation import IndexedExplanation
from frlp._explain.indexed_wording import rows_met_text, settings_text
from frlp._reports.binding_section import explained, optimum_heading, phrase
from frlp._reports.common import (
    Source,
    condition_title,
    exact_bound,
    how_to_check,
    place_of,
    roughly,
    trust,
)
from frlp._reports.content import (
    Block,
    Formulas,
    Heading,
    Inline,
    Lemma,
    Paragraph,
    Report,
    counted,
    decimal,
    paragraph,
    table,
)
from frlp._reports.tidying import tidy_lines
from frlp._reports.witness_section import unknowns
from frlp_certify.core.result import Result
from frlp_certify.indexed.certificate import IndexedCertificate
from frlp_models.base.budget import Budget
from frlp_models.base.names import title_text
from frlp_models.indexed.endless import runs_to_inf
from frlp_models.statement.as_text import statement_notes
from frlp_models.statement.products import quotient_of

_TRUSTED = (
    "That the program above is the one that the analysis needs. Any step from it to other values of"
    " its parameters, to a limit or to an algorithm is trusted, not checked."
)


def indexed_report(
    proof: IndexedCertificate, result: Result, source: Source, budget: Budget
) -> Report:
    blocks = [
        Lemma(list(_lemma(proof))),
        *([paragraph(text)] if (text := settings_text(proof.statement)) else []),
        *(unknowns(proof.statement, {}, result.sequences, result.scalars) * proof.needs_point),
        *_method(proof),
        *_checks(proof, result),
        *_what_binds(proof, source, budget),
        *trust([[_TRUSTED]], "its arithmetic: exact rationals, and the enclosures of FLINT"),
        *how_to_check(source, None),
    ]
    return Report(f"Certificate for {title_text(proof.model)}", blocks)


def _lemma(proof: IndexedCertificate) -> Iterator[Paragraph | Formulas]:
    yield paragraph(" ".join(["Consider this program.", *statement_notes(proof.statement)]))
    yield Formulas(partial(tidy_lines, proof.statement))
    yield Paragraph(list(_claim(proof)))


def _claim(proof: IndexedCertificate) -> Iterator[Inline]:
    lemma, primal, dual = proof.statement, proof.primal_bound, proof.dual_bound
    if proof.verdict:
        yield f"It is {proof.verdict}, and so it has no optimum."
    elif not lemma.has_objective:
        yield rows_met_text(lemma)
    elif primal is not None and primal == dual:
        yield from ("Its optimum is exactly ", *exact_bound(primal, 1)[1:], ".")
    else:
        by_point, by_weights = ("lower", "upper")[:: lemma.sign]
        sides: list[list[Inline]] = [
            [f"No {by_point} bound is claimed."]
            if primal is None
            else [
                "At some feasible point the objective is ",
                *exact_bound(primal, lemma.sign),
                ".",
            ],
            [f"No {by_weights} bound is claimed."]
            if dual is None
            else [
                "At every feasible point the objective is ",
                *exact_bound(dual, -lemma.sign),
                ".",
            ],
        ]
        first, second = reversed(sides) if lemma.worst_case else sides
        yield from (*first, " ", *second)


def _method(proof: IndexedCertificate) -> Iterator[Block]:
    yield Heading("Method")
    sentences = ["The certificate states the families as above, and the checker expands them."]
    if proof.needs_point:
        sentences.append("Every bound, direction and row is shown to hold at the point.")
    if runs_to_inf(proof.statement):
        sentences.append("What runs to infinity is read as a closed form, for all the integers.")
    if proof.ray is not None:
        sentences.append("Along a ray from there, no row tightens and the objective improves.")
    if proof.needs_weights and (weights := proof.weights):
        count = sum(map(len, weights.constraints.values())) + sum(map(len, weights.shapes.values()))
        aim = "leaves no value for" if proof.verdict else "bounds the objective for all values of"
        sentences.append(
            f"A weighted sum of {counted(count, 'row')} {aim} the unknowns within their bounds."
        )
        if not proof.verdict and quotient_of(proof.statement):
            sentences.append(
                "The objective enters it as its numerator minus the bound times its denominator."
            )
    sentences.append(
        "Arithmetic is exact, but a number that is irrational or very long is enclosed."
    )
    yield paragraph(" ".join(sentences))


def _checks(proof: IndexedCertificate, result: Result) -> Iterator[Block]:
    lemma = proof.statement
    yield Heading("Checks")
    yield paragraph(
        "Every condition below holds. The table gives the least slack that was met, and where."
    )
    rows = [
        [
            [check.title] if check.is_constraint else condition_title(check.name, lemma),
            roughly(check.slack),
            place_of(check.at, lemma.symbols),
        ]
        for check in result.checks
    ]
    if rows:
        yield table(["condition", "slack", "at"], rows)


def _what_binds(proof: IndexedCertificate, source: Source, budget: Budget) -> Iterator[Block]:
    lemma = proof.statement
    if proof.verdict == "infeasible":
        yield Heading("Which rows contradict each other")
    elif lemma.has_objective and not proof.verdict:
        yield optimum_heading(lemma.sign)
    else:
        return
    yield from explained(partial(explain_proof, proof, budget), partial(_families, proof), source)


def _families(proof: IndexedCertificate, explanation: IndexedExplanation) -> Iterator[Block]:
    lemma = proof.statement
    rows = [
        [
            [family.title] if family.is_constraint else condition_title(family.name, lemma),
            [decimal(f"{family.weight:.3g}")],
            [family.tally()] * bool(family.indices),
            phrase(family.where(), lemma.symbols),
        ]
        for family in explanation.shown
    ]
    if rows:
        yield table(["condition", "weight", "rows", "where"], rows)
