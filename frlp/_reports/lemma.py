"""The report on a lemma's certificate."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial

from frlp._explain.wording import admissible_text, provenance, route_text
from frlp._plots.functions import is_drawable
from frlp._plots.style import bounds_title
from frlp._reports.binding_section import what_binds
from frlp._reports.common import Source, exact, exact_bound, how_to_check, roughly, trust
from frlp._reports.content import (
    Block,
    Bullets,
    Formulas,
    Heading,
    Inline,
    Math,
    Paragraph,
    Picture,
    Report,
    Text,
    counted,
    listed,
    paragraph,
    symbol,
    table,
)
from frlp_certify.core.certificate import Certificate
from frlp_certify.core.result import Check, Result
from frlp_models.base.budget import Budget
from frlp_models.base.exact import exact_text
from frlp_models.base.names import letter_of, title_text
from frlp_models.rewrites.rewriting import Rewrite, rewrites_behind
from frlp_models.statement.as_text import statement_lines, statement_notes
from frlp_models.statement.bound_text import dual_word
from frlp_models.statement.statement import Statement
from frlp_models.syntax import nodes
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import UNICODE, Notation
from frlp_solvers.coq.scope import in_scope

_LONGEST_NUMBER = 12  # characters of a coordinate or a scalar; a longer one is rounded
_WORD = re.compile(r'(?:"(?:\\.|[^"\\])*"|[^ "])+| ')  # a name in quotes is never taken apart


def lemma_report(
    certificate: Certificate, result: Result, source: Source, budget: Budget
) -> Report:
    blocks = [
        paragraph(f"Proved: {bounds_title(result.lower, result.upper)}."),
        *_lemma(certificate),
        *_method(certificate),
        *_checks(certificate.statement, result),
        *what_binds(certificate, result.checks, source, budget),
        *trust(
            list(_trusted(certificate)),
            "its arithmetic: exact rationals, outward-rounded IEEE 754 intervals, and FLINT",
        ),
        *how_to_check(source, _proved_in_coq(certificate)),
    ]
    return Report(f"Certificate for {title_text(certificate.model)}", blocks)


def _proved_in_coq(certificate: Certificate) -> str | None:
    if certificate.primal_bound is None or not in_scope(certificate.statement):
        return None
    return f"the {'lower' if certificate.statement.sign > 0 else 'upper'} bound"


def _lemma(certificate: Certificate) -> Iterator[Block]:
    statement = certificate.statement
    rewrites = rewrites_behind(statement)
    written = statement.written if statement.written and rewrites else statement
    yield Heading("The lemma")
    yield paragraph(" ".join(["Consider this program.", *statement_notes(written)]))
    yield Formulas(partial(statement_lines, written))
    sides = [_by_functions(certificate), _by_weights(certificate)]
    for side in reversed(sides) if statement.worst_case else sides:
        yield from side
    if rewrites:
        yield from _rewrites(statement, rewrites)


def _by_functions(certificate: Certificate) -> Iterator[Block]:
    statement, sign = certificate.statement, certificate.statement.sign
    unknowns = "functions" if statement.functions else "values"
    other_side = "upper" if sign > 0 else "lower"
    if certificate.primal_bound is not None:
        yield paragraph(
            f"There are {unknowns} that meet all of these conditions, so that the optimum is ",
            *exact_bound(certificate.primal_bound, sign),
            "." + " They are a hard instance." * statement.worst_case,
            f" No {other_side} bound is claimed." * (certificate.dual_bound is None),
        )


def _by_weights(certificate: Certificate) -> Iterator[Block]:
    statement, sign = certificate.statement, certificate.statement.sign
    unknowns = "functions" if statement.functions else "values"
    other_side = "lower" if sign > 0 else "upper"
    role = f"This {dual_word(statement)} limits the analysis, not the algorithm."
    if certificate.dual_bound is not None:
        yield paragraph(
            f"For all {unknowns} that meet the conditions, the objective is ",
            *exact_bound(certificate.dual_bound, -sign),
            ". This is the theorem." if statement.worst_case else f". {role}",
            f" {admissible_text(statement)}" * bool(statement.functions),
            f" No {other_side} bound is claimed." * (certificate.primal_bound is None),
        )


def _rewrites(statement: Statement, rewrites: Sequence[Rewrite]) -> Iterator[Block]:
    def formula(tree: Tree) -> Math:
        return Math(lambda notation: notation.among(statement.symbols).expression(tree))

    yield Heading("The form that is proved")
    yield paragraph("The certificate states the program with auxiliary unknowns.")
    yield Bullets(
        [
            [formula(auxiliary), " stands for ", formula(term), f": {reason}."]
            for auxiliary, term, reason in rewrites
        ]
    )
    yield Formulas(partial(statement_lines, statement))


def _method(certificate: Certificate) -> Iterator[Block]:
    yield Heading("Method")
    if certificate.primal_bound is not None:
        yield Paragraph(list(_about_the_unknowns(certificate)))
        if any(c.points for c in certificate.statement.constraints):
            yield paragraph(_route(certificate))
    if certificate.ceiling is not None:
        cells = len(certificate.ceiling.knots) - 1
        count = sum(len(group.rows) for group in certificate.ceiling.groups)
        grid = (
            f" Each stands on a mean of the objective or of one constraint, over knots and cells"
            f" of a grid of {counted(cells, 'cell')}."
        )
        scope = " admissible functions"
        has_functions = bool(certificate.statement.functions)
        yield paragraph(
            f"The {dual_word(certificate.statement)} rests on {counted(count, 'dual weight')}.",
            grid * any(c.points for c in certificate.statement.constraints),
            " The weighted sum is bounded rigorously over all",
            f"{scope if has_functions else ' values within the declared bounds'}.",
        )
    functions = certificate.functions
    if functions and all(map(is_drawable, functions.values())):
        plural = "s" * (len(functions) > 1)
        symbols = certificate.statement.symbols
        names = listed(symbol(name, symbols) for name in functions)
        yield Picture(functions, [f"The certified function{plural} ", *names, "."], symbols)


def _about_the_unknowns(certificate: Certificate) -> Iterator[Inline]:
    yield "The certificate gives every unknown in exact rationals."
    symbols = certificate.statement.symbols
    alike: dict[tuple[int, int], list[Math]] = {}
    for name, function in certificate.functions.items():
        alike.setdefault((function.arity, len(function.knots) - 1), []).append(
            symbol(name, symbols)
        )
    for (arity, cells), names in alike.items():
        yield " The functions " if len(names) > 1 else " The function "
        yield from listed(names)
        yield " are " if len(names) > 1 else " is "
        if arity == 1:
            yield f"piecewise linear, on {counted(cells, 'cell')}."
        else:
            yield f"piecewise bilinear, on {cells} by {cells} cells."
    for name, value in certificate.scalars.items():
        if certificate.statement.objective != nodes.Scalar(name):
            is_short = len(str(value)) <= _LONGEST_NUMBER
            shown = [exact(value)] if is_short else ["about ", *roughly(value)]
            yield from (" The scalar ", symbol(name, symbols), " is ", *shown, ".")
    if certificate.functions:
        yield " Bounds and shapes are checked exactly at the knots, which is enough."


def _route(certificate: Certificate) -> str:
    opening = f"The inequalities are proved by {route_text(certificate)}."
    if certificate.appendix_lp:
        return (
            f"{opening} Each is strengthened by a margin and checked at every grid point, with"
            " outward-rounded intervals, and exactly where those cannot decide. Each margin is then"
            " shown to cover the error of interpolation, which follows from the actual slopes."
        )
    return (
        f"{opening} The domain of each is covered by boxes, and a box is done only when"
        " outward-rounded intervals, or exact arithmetic, show the inequality all over it."
    )


def _checks(statement: Statement, result: Result) -> Iterator[Block]:
    yield Heading("Checks")
    yield paragraph(
        "Every condition below holds. The table gives the least slack that the checker met, and"
        " where. An inequality may come nearer to zero elsewhere, but never falls below it."
    )
    rows = [
        [
            list(_title(statement, check)),
            roughly(check.slack),
            _point(check.at, statement.symbols),
        ]
        for check in result.checks
    ]
    yield table(["condition", "slack", "at"], rows)


def _title(statement: Statement, check: Check) -> Iterator[Inline]:
    """A constraint's name stays as it is. In the name of a hypothesis, letters are typeset."""
    if check.is_constraint:
        yield check.title
        return
    for word in _WORD.findall(check.name):
        is_letter = word in (*statement.names, "x", "y") and letter_of(word)
        yield symbol(word, statement.symbols) if is_letter else UNICODE.relations.get(word, word)


def _point(at: Mapping[str, Fraction], symbols: Collection[str]) -> Text:
    def coordinate(point: str, value: Fraction, notation: Notation) -> str:
        short = exact_text(value)
        digits = short if len(short) <= _LONGEST_NUMBER else f"{float(value):.6g}"
        return notation.related(notation.among(symbols).name(point), "==", notation.decimal(digits))

    return listed(Math(partial(coordinate, *item)) for item in at.items())


def _trusted(certificate: Certificate) -> Iterator[Text]:
    yield [
        " ".join(provenance(certificate))
        or "That the program above is the one that the analysis needs. It is not a built-in lemma."
        " The step from it to any claim about an algorithm is trusted, not checked."
    ]
    if certificate.appendix_lp and certificate.primal_bound is not None:
        yield [
            "The formulas for the strengthened rows and for the error of interpolation, which are"
            " particular to this lemma. The stand-alone checker does without them."
        ]
