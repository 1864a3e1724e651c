"""A report as one LaTeX file, whose body can be pasted into a paper."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from fractions import Fraction

from frlp._reports import content
from frlp._reports.content import Block, Code, Math, Report, Text
from frlp._reports.tikz import tikz_panels
from frlp._reports.tikz_sequences import sequence_panels
from frlp_models.syntax.latex import Latex, latex_text
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import TEXT

_PREAMBLE = r"""\documentclass[11pt]{article}
\usepackage[T1]{fontenc}
\usepackage{lmodern}
\usepackage[margin=1.1in]{geometry}
% The appendix needs only these packages.
\usepackage{amsmath, array, booktabs, tikz}
\begin{document}
\appendix
% ---- Paste from here ----"""
_LAYOUT = r"\begingroup \parindent=0pt \parskip=4pt plus 1pt \emergencystretch=6em \medmuskip=4mu"
# A paper's own lemma environment is used if it has one.
_LEMMA = r"\ifdefined\lemma\else\newtheorem{lemma}{Lemma}\fi"
_END = "% ---- to here ----\n\\end{document}\n"
# The most characters of source that are kept on one line.
_SHORT_NAME, _SHORT_FRACTION, _SHORT_GROUP = 12, 24, 70
_LONGEST_WORD = 20  # the most characters in a row with no place for a line to break
_LINES_PER_TABLE = 32  # a tabular cannot break across pages, and longtable fails in two columns
_TABLE_WIDTH, _NARROW_TABLE = 90, 80  # characters
_LONGEST_LABEL = 12  # characters that fit beside a formula


class _ForPdflatex(Latex):
    """A report is for pdflatex alone, which can set a whole name as text."""

    def words(self, text: str) -> str:
        return rf"\text{{{latex_text(text)}}}"


class _Breakable(_ForPdflatex):
    """For mathematics that is set as a paragraph, and so may take several lines."""

    gap = r"\allowbreak\quad "

    def words(self, text: str) -> str:
        if text == ", ":
            return r",\allowbreak\ "
        if len(text) <= _SHORT_NAME or re.fullmatch("[a-z ]{,45}", text):
            return r"\allowbreak" * text.startswith(" ") + super().words(text)
        pieces = re.findall(r"[^ ]{1,12} *| +", text)
        return r"\penalty900 ".join(map(super().words, pieces))

    def bracketed(self, text: str) -> str:
        return _whole_if_short(super().bracketed(text))

    def quotient(self, a: Tree, b: Tree) -> str:
        if len(TEXT.expression(a)) <= _SHORT_GROUP:
            return super().quotient(a, b)
        # A fraction cannot break across lines, and a/b c could be read as a/(b c).
        return super().quotient(Fraction(1), b) + self.bracketed(self.expression(a))

    def power(self, base: str, exponent: Tree) -> str:
        if len(base) <= _SHORT_GROUP:
            return super().power(base, exponent)
        return base + super().power("", exponent)

    def extreme(self, word: str, options: Sequence[Tree]) -> str:
        return _whole_if_short(super().extreme(word, options))

    def number(self, value: Fraction) -> str:
        if len(str(value)) <= 2 * _LONGEST_WORD:
            return super().number(value)
        digits = r"\allowbreak ".join(textwrap.wrap(str(abs(value)), 8))
        return "-" * (value < 0) + (digits if value.denominator == 1 else f"({digits})")


class _InLine(_Breakable):
    def number(self, value: Fraction) -> str:
        text = str(value)
        return text if len(text) <= _SHORT_FRACTION else text.replace("/", r"/\allowbreak ")


def _whole_if_short(formula: str) -> str:
    return (
        f"{{{formula}}}"
        if len(formula) <= _SHORT_GROUP and not re.search("penalty|allowbreak", formula)
        else formula
    )


def latex_document(report: Report) -> str:
    blocks = "\n\n".join(_blocks(report.blocks))
    title = _text([report.title])
    lines = f"{_LEMMA}\n{_LAYOUT}\n\\section{{{title}}}\n\n{blocks}\n\\par\\endgroup".split("\n")
    wrapped = (textwrap.fill(s, 100, break_long_words=False, break_on_hyphens=False) for s in lines)
    return "\n".join([_PREAMBLE, *wrapped, _END])


def _blocks(blocks: Sequence[Block]) -> Iterator[str]:
    """No page ends inside the paragraph before a table, so a table stays with its heading."""
    for block, following in zip(blocks, [*blocks[1:], None], strict=True):
        if isinstance(block, content.Paragraph) and isinstance(following, content.Table):
            yield rf"{{\interlinepenalty=10000 {_block(block)}\par}}\nopagebreak"
        else:
            yield _block(block)


def _block(block: Block) -> str:
    match block:
        case content.Heading(text):
            return rf"\subsection*{{{_text([text])}}}"
        case content.Lemma(blocks):
            return _environment("lemma", "\n".join(map(_block, blocks)))
        case content.Paragraph(text):
            return _text(text)
        case content.Bullets(items):
            return _environment("itemize", *(rf"\item {_text(item)}" for item in items))
        case content.Formulas(written):
            return _formulas(list(written(_Breakable())))
        case content.Table():
            return "\n".join(_tables(block))
        case content.Commands(lines):
            typed = (rf"{_text([Code(line)])}\par" for line in lines)
            layout = r"\small\raggedright\parskip=0pt"
            return "\\nopagebreak\n" + _environment("quote", layout, *typed)
        case content.Picture(functions, caption, symbols, sequences):
            notation = _ForPdflatex().among(symbols)
            drawn = (
                *tikz_panels(functions, notation),
                *sequence_panels(sequences, symbols, notation),
            )
            panels = "\n\\quad\n".join(drawn)
            figure = r"[!htb]\centering", panels, rf"\caption{{{_text(caption)}}}"
            return _environment("figure", *figure)


def _environment(name: str, *lines: str) -> str:
    return "\n".join([rf"\begin{{{name}}}", *lines, rf"\end{{{name}}}"])


def _formulas(lines: list[tuple[str, str]]) -> str:
    layout = (
        r"{}{\leftmargin=7em \labelwidth=6em \labelsep=0.5em \itemsep=0pt \parsep=3pt}"
        r"\upshape\raggedright\lineskip=4pt \lineskiplimit=4pt"
    )
    items = []
    for label, formula in lines:
        shown, mathematics = rf"\textit{{{_text([label])}}}", rf"$\displaystyle {formula}$"
        if len(label) <= _LONGEST_LABEL:
            items.append(rf"\item[{{{shown}\hfill}}] {mathematics}")
        else:
            items.append(rf"\item[] \hspace*{{-6.5em}}{shown}\\*\relax {mathematics}")
    return _environment("list", layout, *items)


def _tables(table: content.Table) -> Iterator[str]:
    """Columns take their own widths. If those are too much, the wide ones share what is left."""
    lengths = [list(map(_length, row)) for row in [table.header, *table.rows]]
    widths = [max(column) + 3 for column in zip(*lengths, strict=True)]
    most = max(widths)
    while sum(min(width, most) for width in widths) > _TABLE_WIDTH:
        most -= 1
    columns = "".join(
        rf">{{\raggedright\arraybackslash}}p{{\dimexpr{min(width, most) / _TABLE_WIDTH:.3f}"
        r"\linewidth-2\tabcolsep\relax}"
        for width in widths
    )
    if sum(widths) <= _NARROW_TABLE:
        columns = "l" * len(widths)
    header = " & ".join(map(_text, table.header)) + r" \\ \midrule"
    pages: list[list[str]] = [[]]
    used = 0
    for row, sizes in zip(table.rows, lengths[1:], strict=True):
        height = 1 + max(sizes) // most
        if used and used + height > _LINES_PER_TABLE:
            pages.append([])
            used = 0
        used += height
        pages[-1].append(" & ".join(map(_text, row)) + r" \\\relax")
    for rows in pages:
        rows[-1] = rows[-1].removesuffix(r"\relax")
        rules = rf"{{@{{}}{columns}@{{}}}}", r"\toprule", header, *rows, r"\bottomrule"
        # A `center` environment would invite a page break above the table.
        yield rf"\smallskip{{\centering\small {_environment('tabular', *rules)}\par}}\medskip"


def _length(text: Text) -> int:
    """About how many characters wide it is."""
    return sum(
        len(re.sub(r"e(?=[-+])", " × 10", part.written(TEXT)))
        if isinstance(part, Math)
        else len(str(part))
        for part in text
    )


def _text(text: Text) -> str:
    return "".join(map(_inline, text))


def _inline(part: content.Inline) -> str:
    if isinstance(part, Math):
        return f"${_whole_if_short(part.written(_InLine()))}$"
    if isinstance(part, Code):
        return rf"\texttt{{{_inline(part.text)}}}"
    return " ".join(map(_word, part.split(" ")))


def _word(word: str) -> str:
    # A character that pdflatex cannot set takes the room of its code.
    if len(ascii(word)[1:-1]) <= _LONGEST_WORD:
        return latex_text(word)
    return r"\hspace{0pt}".join(map(latex_text, re.findall("[ -~]{1,8}|[^ -~]", word)))
