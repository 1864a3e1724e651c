"""The passages that reports on lemmas and on finite LPs share."""

import re
import shlex
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import partial
from importlib.metadata import version

from frlp._explain.witness import LONGEST_NUMBER
from frlp._reports.content import (
    Block,
    Bullets,
    Code,
    Commands,
    Heading,
    Inline,
    Math,
    Text,
    decimal,
    listed,
    paragraph,
    symbol,
)
from frlp_models.base.exact import exact_text, rough
from frlp_models.base.names import letter_of
from frlp_models.functions.axes import Place
from frlp_models.statement.bound_text import bound_decimal
from frlp_models.statement.lemma import Lemma
from frlp_models.syntax.printing import UNICODE, Notation

_WORD = re.compile(r'(?:"(?:\\.|[^"\\])*"|[^ "])+| ')  # a name in quotes is never taken apart
_LONGEST_FRACTION = 40  # characters; a longer one is written out, so that lines can break in it


@dataclass(frozen=True)
class Source:
    """The file that was verified."""

    name: str
    sha256: str

    @property
    def argument(self) -> str:
        return shlex.quote("./" * self.name.startswith("-") + self.name)


def exact(value: Fraction) -> Inline:
    if len(str(value)) > _LONGEST_FRACTION:
        return Code(str(value))
    return Math(lambda notation: notation.number(value))


def roughly(value: Fraction | None) -> Text:
    """Three digits, rounded toward zero."""
    if value is None:
        return []
    text = rough(value)
    return [decimal(f"{Decimal(text):e}" if 0 < abs(value) < Fraction(1, 10**4) else text)]


def exact_bound(value: Fraction, side: int) -> list[Inline]:
    """A lower bound, side 1, or an upper bound, side -1: exactly, and as an outward decimal."""
    rounded = bound_decimal(value, side)
    words: list[Inline] = ["at least " if side > 0 else "at most ", exact(value)]
    if Fraction(rounded) == value and len(rounded) <= _LONGEST_FRACTION:
        return [words[0], decimal(rounded)]
    if len(rounded) > _LONGEST_FRACTION:
        return words
    return [*words, " ≥ " if side > 0 else " ≤ ", decimal(rounded)]


def condition_title(name: str, statement: Lemma) -> Text:
    """The name of a declared bound or shape, with its letters typeset."""

    def typeset(word: str) -> Inline:
        if word in (*statement.names, "x", "y", "z") and letter_of(word):
            return symbol(word, statement.symbols)
        return UNICODE.relations.get(word, word)

    return list(map(typeset, _WORD.findall(name)))


def place_of(at: Mapping[str, Place], symbols: Collection[str]) -> Text:
    def coordinate(point: str, value: Place, notation: Notation) -> str:
        short = exact_text(Fraction(value))
        digits = short if len(short) <= LONGEST_NUMBER else f"{float(value):.6g}"
        return notation.related(notation.among(symbols).name(point), "==", notation.decimal(digits))

    return listed(Math(partial(coordinate, *item)) for item in at.items())


def trust(own: Sequence[Text], arithmetic: str) -> Iterator[Block]:
    yield Heading("What is trusted")
    checker = (
        f"The checker in frlp {version('frlp')}, which verified the certificate for this report,"
        f" and {arithmetic}. The stand-alone checker is a second program, which shares no code"
        " with it and needs only Python's standard library."
    )
    yield Bullets([*own, [checker]])
    yield paragraph("The LP solver is not trusted: it only proposed what the certificate holds.")


def how_to_check(source: Source, in_coq: str | None) -> Iterator[Block]:
    """`in_coq` is what the Coq export proves of this certificate, if anything."""
    yield Heading("How to check it")
    yield paragraph("The certificate is the file ", Code(source.name), ". Its SHA-256 is")
    yield Commands([source.sha256])
    yield paragraph("It is data only, and checking it needs no solver:")
    yield Commands([f"sha256sum {source.argument}", f"frlp verify {source.argument}"])
    yield paragraph("Or, with the stand-alone checker:")
    yield Commands(
        [
            f"frlp checker --for {source.argument} > check.py",
            f"python -I -S check.py {source.argument}",
        ]
    )
    if in_coq:
        yield paragraph(
            f"Or, trusting neither checker, have the Coq proof assistant prove {in_coq}."
            " The file begins with the statement, and needs the libraries Coquelicot and Bignums:"
        )
        yield Commands([f"frlp export {source.argument} -o Lemma.v", "coqc Lemma.v"])
