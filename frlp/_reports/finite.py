"""The report on a finite LP's certificate."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import partial
from typing import Any

from frlp._reports.common import Source, exact_bound, how_to_check, roughly, trust
from frlp._reports.content import (
    Block,
    Bullets,
    Formulas,
    Heading,
    Lemma,
    Paragraph,
    Report,
    counted,
    paragraph,
    table,
)
from frlp_certify.core.result import Result
from frlp_certify.finite.certificate import Certificate, from_document
from frlp_models.base.budget import Budget
from frlp_models.base.names import title_text
from frlp_models.finite.lp import Column, FiniteLP, Row, Vector
from frlp_models.statement.as_text import Line, spelling_lines
from frlp_models.syntax import nodes
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import Notation

_MOST_LINES, _MOST_TERMS = 24, 120  # of an LP that is printed whole
_MOST_ROWS = 15  # in the table of those that bind


def finite_report(
    document: Mapping[str, Any], result: Result, source: Source, budget: Budget
) -> Report:
    certificate = from_document(document, budget)
    own = (
        "That this LP is the one that the analysis needs. The certificate is about one finite LP:"
        " any step from it to other sizes, to a limit or to an algorithm is trusted, not checked."
    )
    blocks = [
        Lemma(list(_claim(certificate))),
        Heading("Method"),
        paragraph(f"In exact rational arithmetic, {result.reason}. These checks passed:"),
        Bullets([[f"{check.name.capitalize()}."] for check in result.checks]),
        *_binding(certificate),
        *trust([[own]], "its exact rational arithmetic"),
        *how_to_check(source, None if certificate.verdict else "the claim"),
    ]
    return Report(f"Certificate for the LP {title_text(certificate.lp.name)}", blocks)


def _claim(certificate: Certificate) -> Iterator[Paragraph | Formulas]:
    lp, lower, upper = certificate.lp, certificate.lower, certificate.upper
    terms = sum(len(row.terms) for row in lp.rows)
    is_small = len(lp.columns_and_rows()) <= _MOST_LINES and terms <= _MOST_TERMS
    yield paragraph(
        f"The LP {lp.sense}s a linear objective in {counted(len(lp.columns), 'variable')}, subject"
        f" to {counted(len(lp.rows), 'row')} with {counted(terms, 'coefficient')}.",
        " The certificate states it in full." * (not is_small),
    )
    if is_small:
        yield Formulas(partial(_lines, lp))
    if certificate.verdict:
        yield paragraph(f"It is {certificate.verdict}, and so it has no optimum.")
    elif lower is not None and lower == upper:
        yield paragraph("Its optimum is exactly ", *exact_bound(lower, 1)[1:], ".")
    else:
        for bound, side, other, word in (lower, 1, upper, "upper"), (upper, -1, lower, "lower"):
            if bound is not None:
                rest = f" No {word} bound is claimed." * (other is None)
                yield paragraph("Its optimum is ", *exact_bound(bound, side), f".{rest}")


def _lines(lp: FiniteLP, notation: Notation) -> list[Line]:
    symbols = [column.name for column in lp.columns]
    notation = notation.among(symbols)

    def between(item: Column | Row, middle: str) -> str:
        lo, hi = (None if end is None else notation.number(end) for end in (item.lower, item.upper))
        if lo and hi in (lo, None):
            return notation.related(middle, "==" if hi else ">=", lo)
        return notation.between(lo, middle, hi)

    show = notation.expression
    columns = [between(column, notation.name(column.name)) for column in lp.columns]
    return [
        (lp.sense, show(_sum(lp, lp.objective, lp.constant))),
        *([("variables", notation.words(", ").join(columns))] if columns else []),
        *((f"{title_text(row.name)}:", between(row, show(_sum(lp, row.terms)))) for row in lp.rows),
        *spelling_lines(symbols, notation),
    ]


def _sum(lp: FiniteLP, terms: Vector, constant: Fraction = Fraction(0)) -> Tree:
    def term(coefficient: Fraction, column: Tree | None) -> Tree:
        size: Tree = abs(coefficient)
        if column is not None:
            size = column if size == 1 else nodes.Product(size, column)
        return nodes.Negation(size) if coefficient < 0 else size

    parts = [term(c, nodes.Scalar(lp.columns[j].name)) for j, c in terms.items() if c]
    if constant or not parts:
        parts.append(term(constant, None))
    return nodes.Sum(tuple(parts))


def _binding(certificate: Certificate) -> Iterator[Block]:
    lp, point = certificate.lp, certificate.point
    if certificate.verdict == "unbounded" or not lp.rows:
        return
    yield Heading("Which rows bind")
    weights = {i: weight for i, weight in (certificate.weights or {}).items() if weight}
    if certificate.weights is not None:
        chosen = sorted(weights, key=lambda i: -abs(weights[i]))
        finding = "The proof puts weight on"
    else:
        chosen = [i for i, row in enumerate(lp.rows) if _slack(row, point or {}) == 0]
        finding = "The point leaves no slack in"
    order = "heaviest" if weights else "first"
    yield paragraph(
        f"{finding} {len(chosen):,} of {counted(len(lp.rows), 'row')}.",
        f" The table has the {_MOST_ROWS} {order}." * (len(chosen) > _MOST_ROWS),
    )
    rows = [
        [
            [title_text(lp.rows[i].name)],
            roughly(weights.get(i)),
            roughly(None if point is None else _slack(lp.rows[i], point)),
        ]
        for i in chosen[:_MOST_ROWS]
    ]
    if rows:
        yield table(["row", "weight", "slack at the point"], rows)


def _slack(row: Row, point: Vector) -> Fraction | None:
    value = sum((c * point.get(j, 0) for j, c in row.terms.items()), Fraction(0))
    return min(
        (abs(value - end) for end in (row.lower, row.upper) if end is not None), default=None
    )
