"""The part of a report that gives the unknowns. A short witness is printed in full."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction

from frlp._explain.witness import LONGEST_NUMBER, Entry, is_short, witness_tables
from frlp._plots.functions import is_drawable
from frlp._reports.common import exact, roughly
from frlp._reports.content import (
    Block,
    Heading,
    Inline,
    Math,
    Paragraph,
    Picture,
    Table,
    Text,
    counted,
    decimal,
    listed,
    symbol,
)
from frlp_certify.core.certificate import Certificate
from frlp_certify.core.result import Result
from frlp_models.base.exact import exact_text
from frlp_models.functions.on_domain import UserFunction, with_axes
from frlp_models.indexed.members import spread_functions
from frlp_models.reductions.chain import derivation_of
from frlp_models.syntax.printing import Notation

_KINDS = {1: "linear", 2: "bilinear", 3: "trilinear"}
_SCALARS_IN_A_SENTENCE = 3
_SCALARS_IN_A_ROW = 3


def witness(certificate: Certificate, result: Result) -> Iterator[Block]:
    if certificate.primal_bound is None:
        return
    statement, derivation = certificate.statement, derivation_of(certificate.statement)
    functions = spread_functions(result.functions)
    scalars = derivation.invert(certificate.user_scalars).own  # with the entries of sequences
    if not (functions or scalars or statement.has_objective):
        return
    symbols = statement.symbols
    yield Heading("The hard instance" if statement.worst_case else "The witness")
    yield Paragraph(
        [*_opening(functions, scalars), *_kinds(functions, symbols), *_few(scalars, symbols)]
    )
    for columns, rows in witness_tables(functions):
        header = [[_X], *([_applied(name, arguments, symbols)] for name, arguments in columns)]
        yield Table(header, [list(map(_number, row)) for row in rows])
    if len(scalars) > _SCALARS_IN_A_SENTENCE:
        yield _scalar_table(scalars, symbols)
    if functions and all(map(is_drawable, functions.values())):
        names = listed(symbol(name, symbols) for name in functions)
        caption = [f"The certified function{'s' * (len(functions) > 1)} ", *names, "."]
        yield Picture(functions, caption, symbols)


_X = Math(lambda notation: notation.name("x"))


def _opening(
    functions: Mapping[str, UserFunction], scalars: Mapping[str, Fraction]
) -> Iterator[str]:
    has_short_functions = all(map(is_short, functions.values()))
    if has_short_functions and all(map(_is_short_number, scalars.values())):
        yield "Every unknown is given here in full, and each number is exact as printed."
    else:
        yield "The certificate gives every unknown in exact rationals."


def _kinds(functions: Mapping[str, UserFunction], symbols: Collection[str]) -> Iterator[Inline]:
    alike: dict[tuple[int, int], list[Math]] = {}
    for name, function in functions.items():
        alike.setdefault((function.arity, len(function.values) - 1), []).append(
            symbol(name, symbols)
        )
    for (arity, cells), names in alike.items():
        yield " The functions " if len(names) > 1 else " The function "
        yield from listed(names)
        yield " are " if len(names) > 1 else " is "
        size = (
            counted(cells, "cell") if arity == 1 else " by ".join([str(cells)] * arity) + " cells"
        )
        yield f"piecewise {_KINDS[arity]}, on {size}."
    for name, function in functions.items():
        if (placed := with_axes(function)).is_endless:
            yield from (" The function ", symbol(name, symbols), f" goes on, {placed.tail_text()}.")
    if any(map(is_short, functions.values())):
        yield " A table gives the values at the knots, which are the ends of the cells."


def _few(scalars: Mapping[str, Fraction], symbols: Collection[str]) -> Iterator[Inline]:
    if not 0 < len(scalars) <= _SCALARS_IN_A_SENTENCE:
        return
    for index, (name, value) in enumerate(scalars.items()):
        yield ", and " if index else " The scalar "
        yield from (symbol(name, symbols), " is ", *_number(value))
    yield "."


def _scalar_table(scalars: Mapping[str, Fraction], symbols: Collection[str]) -> Table:
    """Side by side, and read down each column."""
    pairs: list[list[Text]] = [[[symbol(k, symbols)], _number(v)] for k, v in scalars.items()]
    height = math.ceil(len(pairs) / _SCALARS_IN_A_ROW)
    width = math.ceil(len(pairs) / height)
    pairs += [[[], []]] * (height * width - len(pairs))
    rows = [[cell for pair in pairs[row::height] for cell in pair] for row in range(height)]
    return Table([["scalar"], ["value"]] * width, rows)


def _applied(name: str, later: Sequence[Entry], symbols: Collection[str]) -> Math:
    def written(notation: Notation) -> str:
        places = (
            notation.words(x) if isinstance(x, str) else notation.decimal(exact_text(x))
            for x in later
        )
        inside = notation.comma.join([notation.name("x"), *places])
        return notation.among(symbols).name(name) + notation.bracketed(inside)

    return Math(written)


def _is_short_number(value: Fraction) -> bool:
    return len(exact_text(value)) <= LONGEST_NUMBER


def _number(value: Entry) -> Text:
    if isinstance(value, str):
        return [value]
    if not _is_short_number(value):
        return ["about ", *roughly(value)]
    return [exact(value) if "/" in exact_text(value) else decimal(exact_text(value))]
