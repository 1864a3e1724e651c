"""The part of a report that says what holds the optimum down. It is the answer of `explain`."""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from typing import TypeVar

from frlp._api.explaining import explain_certificate
from frlp._explain.explanation import Condition, Explanation, Piece, PointName
from frlp._explain.families import FamilyWeights
from frlp._explain.indexed_explanation import IndexedExplanation
from frlp._reports.common import Source, condition_title
from frlp._reports.content import Block, Code, Heading, Inline, decimal, paragraph, symbol, table
from frlp_certify.core.certificate import Certificate
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, OutOfTime, Undecided
from frlp_models.base.names import in_quotes
from frlp_models.statement.linear_lemma import LinearLemma

Answer = TypeVar("Answer", bound=Explanation | IndexedExplanation)
_MOST_NAMED = 6  # constraints in the opening sentence


def what_binds(certificate: Certificate, source: Source, budget: Budget) -> Iterator[Block]:
    statement = certificate.statement
    if not statement.has_objective:
        return
    yield optimum_heading(statement.sign)
    explain = partial(explain_certificate, certificate, budget)
    yield from explained(explain, partial(_conditions, statement), source)


def optimum_heading(sign: int) -> Heading:
    return Heading(f"What holds the optimum {'down' if sign > 0 else 'up'}")


def explained(
    explain: Callable[[], Answer], details: Callable[[Answer], Iterator[Block]], source: Source
) -> Iterator[Block]:
    """A summary of the explanation and then its details, or why there is none."""
    try:
        explanation = explain()
    except OutOfTime:
        raise
    except (InputError, Undecided) as error:
        yield paragraph(f"This is not known: {error}.")
        return
    yield paragraph(
        " ".join([_binding_text(explanation.constraints), *explanation.meaning()]),
        " For pictures, run ",
        Code(f"frlp plot {source.argument} --slack -o slack.pdf"),
        ".",
    )
    yield from details(explanation)


def _conditions(statement: LinearLemma, explanation: Explanation) -> Iterator[Block]:
    rows = [
        [
            [c.title] if c.is_constraint else condition_title(c.name, statement),
            ["yes" if c.binds else "no"],
            [decimal(f"{c.weight:.3g}")],
            phrase(c.where(), statement.symbols),
        ]
        for c in explanation.lines
    ]
    if rows:
        yield table(["condition", "binds", "weight", "where"], rows)


def _binding_text(constraints: Sequence[Condition | FamilyWeights]) -> str:
    binding = [in_quotes(c.name, "“”") for c in constraints if c.binds]
    if len(binding) == len(constraints) > 1:
        return "Every constraint binds."
    if len(binding) > _MOST_NAMED:
        return f"Of the {len(constraints)} constraints, {len(binding)} bind."
    return f"Binding: {', '.join(binding)}." if binding else "No constraint binds."


def phrase(pieces: Sequence[Piece], symbols: Collection[str]) -> list[Inline]:
    return [_inline(symbols, piece) for piece in pieces]


def _inline(symbols: Collection[str], piece: Piece) -> Inline:
    if isinstance(piece, PointName):
        return symbol(piece.name, symbols)
    return decimal(f"{piece:.3g}") if isinstance(piece, float) else piece
