"""The part of a report that says which inequalities bind."""

import math
from collections.abc import Collection, Iterator, Sequence
from functools import partial

from frlp._reports.common import Source
from frlp._reports.content import (
    Block,
    Code,
    Heading,
    Math,
    Text,
    decimal,
    listed,
    paragraph,
    symbol,
    table,
)
from frlp_certify.core.certificate import Certificate
from frlp_certify.core.result import Check
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.names import in_quotes, title_text
from frlp_models.statement.bound_text import dual_word
from frlp_models.syntax.printing import Notation
from frlp_solvers.binding import Mass, Tightness, masses, tightness


def what_binds(
    certificate: Certificate, checks: Sequence[Check], source: Source, budget: Budget
) -> Iterator[Block]:
    names = [c.name for c in certificate.statement.constraints if c.relation != "=="]
    if not names:
        return
    yield Heading("Which inequalities bind")
    try:
        slacks = {item.constraint.name: item for item in tightness(certificate, budget, checks)}
        weights = {item.constraint.name: item for item in masses(certificate, budget)}
    except InputError as error:
        yield paragraph(f"This is not known: {error}.")
        return
    binding = [name for name in names if (slacks[name].binds if slacks else name in weights)]
    quoted = ", ".join(in_quotes(name, "“”") for name in binding)
    verdict = f"Binding: {quoted}." if binding else "No inequality binds."
    if len(binding) == len(names) > 1:
        verdict = "Every inequality binds."
    by_slack = (
        " An inequality binds if its slack, sampled in floating point, falls to the tolerance,"
        " which is about the precision of this certificate."
    )
    by_weight = (
        f" The weight is an inequality's total in the {dual_word(certificate.statement)}, with 1"
        " for the objective: the bound rests on just those that have some."
    )
    yield paragraph(
        verdict,
        by_slack * bool(slacks),
        by_weight * (certificate.dual_bound is not None),
        " This section is no part of the proof. For pictures, run ",
        Code(f"frlp plot {source.argument} --slack -o slack.pdf"),
        ".",
    )
    rows = [
        [
            [title_text(name)],
            ["yes" if name in binding else "no"],
            *_slack_cells(slacks.get(name), certificate.statement.symbols),
            [] if certificate.dual_bound is None else _weight(weights.get(name)),
        ]
        for name in names
    ]
    yield table(["inequality", "binds", "slack", "tolerance", "tight within", "weight"], rows)


def _slack_cells(item: Tightness | None, symbols: Collection[str]) -> list[Text]:
    if item is None:
        return [[], [], []]
    least = item.least
    spans = [(symbol(point, symbols), *item.span(point)) for point in item.constraint.points]
    return [
        ["about 0"] if least <= item.noise else [decimal(f"{least:.2g}")] * math.isfinite(least),
        [decimal(f"{item.tolerance:.2g}")],
        listed(Math(partial(_span, *span)) for span in spans if not math.isnan(span[1])),
    ]


def _span(point: Math, least: float, most: float, notation: Notation) -> str:
    lo, hi = (notation.decimal(f"{round(end, 2):g}") for end in (least, most))
    if lo == hi:
        return notation.related(point.written(notation), "==", lo)
    return notation.between(lo, point.written(notation), hi)


def _weight(mass: Mass | None) -> Text:
    return [decimal(f"{mass.total if mass else 0:.3g}")]
