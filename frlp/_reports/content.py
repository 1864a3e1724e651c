"""What a report is made of. Every `str` in it is text, and never markup."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from frlp_models.functions.entries import Entries
from frlp_models.functions.on_domain import UserFunction
from frlp_models.syntax.printing import Notation


@dataclass(frozen=True)
class Math:
    written: Callable[[Notation], str]


@dataclass(frozen=True)
class Code:
    text: str


Inline = str | Math | Code
Text = Sequence[Inline]


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: Text


@dataclass(frozen=True)
class Bullets:
    items: Sequence[Text]


@dataclass(frozen=True)
class Formulas:
    """Displayed lines, each a plain label and its mathematics."""

    written: Callable[[Notation], Sequence[tuple[str, str]]]


@dataclass(frozen=True)
class Table:
    header: Sequence[Text]
    rows: Sequence[Sequence[Text]]


@dataclass(frozen=True)
class Commands:
    lines: Sequence[str]


@dataclass(frozen=True)
class Picture:
    functions: Mapping[str, UserFunction]
    caption: Text
    symbols: Collection[str]  # of the statement
    sequences: Mapping[str, Entries] = field(default_factory=dict)

    @property
    def subject(self) -> str:
        return "functions" if self.functions else "sequences"


@dataclass(frozen=True)
class Lemma:
    """A theorem environment."""

    blocks: Sequence[Paragraph | Formulas]


Block = Heading | Lemma | Paragraph | Bullets | Formulas | Table | Commands | Picture


@dataclass(frozen=True)
class Report:
    title: str
    blocks: Sequence[Block]


def paragraph(*parts: Inline) -> Paragraph:
    return Paragraph(parts)


def table(header: Sequence[str], rows: Sequence[Sequence[Text]]) -> Table:
    """Without the columns that are empty."""
    kept = [k for k in range(len(header)) if any(row[k] for row in rows)]
    return Table([[header[k]] for k in kept], [[row[k] for k in kept] for row in rows])


def listed(items: Iterable[Inline]) -> list[Inline]:
    return [part for item in items for part in (", ", item)][1:]


def symbol(name: str, symbols: Collection[str]) -> Math:
    """A name, as it looks in a statement with these symbols."""
    return Math(lambda notation: notation.among(symbols).name(name))


def decimal(text: str) -> Math:
    return Math(lambda notation: notation.decimal(text.replace("e-0", "e-")))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
