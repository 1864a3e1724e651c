"""The part of a report that gives the unknowns. A short witness is printed in full."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product

from frlp._explain.indexed_wording import tail_text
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
from frlp_models.functions.entries import EndlessEntries, Entries
from frlp_models.functions.on_domain import UserFunction, with_axes
from frlp_models.indexed.members import index_letters, spread_functions
from frlp_models.statement.lemma import Lemma
from frlp_models.syntax import nodes
from frlp_models.syntax.printing import Notation

_KINDS = {1: "linear", 2: "bilinear", 3: "trilinear"}
_SCALARS_IN_A_SENTENCE = 3
_SCALARS_IN_A_ROW = 3
_MOST_ROWS, _MOST_COLUMNS = 41, 6  # of a sequence that is printed


def witness(certificate: Certificate, result: Result) -> list[Block]:
    if certificate.primal_bound is None:
        return []
    functions = spread_functions(result.functions)
    return unknowns(certificate.statement, functions, result.sequences, result.scalars)


def unknowns(
    statement: Lemma,
    functions: Mapping[str, UserFunction],
    sequences: Mapping[str, Entries],
    scalars: Mapping[str, Fraction],
) -> list[Block]:
    sequences = {name: entries for name, entries in sequences.items() if entries}
    if not (functions or sequences or scalars or statement.has_objective):
        return []
    # The letters that stand for a sequence's indices may be those of the statement's own indices.
    symbols = (statement.unrolled_from or statement).names if sequences else statement.symbols
    opening = _opening(functions, sequences, scalars)
    blocks: list[Block] = [
        Heading("The hard instance" if statement.worst_case else "The witness"),
        Paragraph(
            [
                *opening,
                *_kinds(functions, symbols),
                *_tails(sequences, symbols),
                *_few(scalars, symbols),
            ]
        ),
    ]
    for columns, rows in witness_tables(functions):
        header = [[_X], *([_applied(name, arguments, symbols)] for name, arguments in columns)]
        blocks.append(Table(header, [list(map(_number, row)) for row in rows]))
    blocks += _sequence_tables(sequences, symbols)
    if len(scalars) > _SCALARS_IN_A_SENTENCE:
        blocks.append(_scalar_table(scalars, symbols))
    drawn: list[UserFunction | Entries] = [*functions.values(), *sequences.values()]
    if drawn and all(map(is_drawable, drawn)):
        kinds = {"function": len(functions), "sequence": len(sequences)}
        what = " and ".join(kind + "s" * (count > 1) for kind, count in kinds.items() if count)
        names = listed(symbol(name, symbols) for name in [*functions, *sequences])
        blocks.append(
            Picture(functions, [f"The certified {what} ", *names, "."], symbols, sequences)
        )
    return blocks


_X = Math(lambda notation: notation.name("x"))


def _opening(
    functions: Mapping[str, UserFunction],
    sequences: Mapping[str, Entries],
    scalars: Mapping[str, Fraction],
) -> Iterator[str]:
    are_short = [*map(is_short, functions.values()), *map(_is_short_sequence, sequences.values())]
    are_short += [
        _is_short_number(s.last_slope) for s in sequences.values() if isinstance(s, EndlessEntries)
    ]
    if all(are_short) and all(map(_is_short_number, scalars.values())):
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


def _tails(sequences: Mapping[str, Entries], symbols: Collection[str]) -> Iterator[Inline]:
    for name, sequence in sequences.items():
        if isinstance(sequence, EndlessEntries):
            yield from (" The sequence ", symbol(name, symbols), f" {tail_text(sequence)}")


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


def _is_short_sequence(sequence: Entries) -> bool:
    """Whether it fits in one table, with its first index running down."""
    down, *across = sequence.ranges
    fits = len(down) <= _MOST_ROWS and math.prod(map(len, across)) <= _MOST_COLUMNS
    return fits and all(map(_is_short_number, sequence.values()))


def _sequence_tables(sequences: Mapping[str, Entries], symbols: Collection[str]) -> Iterator[Table]:
    """Of those that are short. The ones that have the same rows stand side by side."""
    (index,) = index_letters(1, symbols)
    columns: defaultdict[range, list[tuple[Math, list[Fraction]]]] = defaultdict(list)
    for name, sequence in sequences.items():
        if _is_short_sequence(sequence):
            (down, *across), values = sequence.ranges, sequence.by_tuple()
            for later in product(*across):
                heading = _entry(name, [nodes.Point(index), *map(Fraction, later)], symbols)
                columns[down].append((heading, [values[i, *later] for i in down]))
    for down, alike in columns.items():
        for start in range(0, len(alike), _MOST_COLUMNS):
            headings, listings = zip(*alike[start : start + _MOST_COLUMNS], strict=True)
            rows = zip(map(Fraction, down), *listings, strict=True)
            header = [[symbol(index, symbols)], *([heading] for heading in headings)]
            yield Table(header, [list(map(_number, row)) for row in rows])


def _entry(name: str, indices: Sequence[nodes.Tree], symbols: Collection[str]) -> Math:
    return Math(lambda notation: notation.among(symbols).entry(name, indices))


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
