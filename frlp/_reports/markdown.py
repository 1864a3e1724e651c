"""A report as Markdown, with displayed mathematics as GitHub, GitLab and VS Code read it."""

import re
from collections.abc import Iterator
from urllib.parse import quote

from frlp._reports import content
from frlp._reports.content import Block, Code, Math, Report, Text
from frlp_models.syntax.latex import Latex
from frlp_models.syntax.printing import UNICODE, visible

# Renderers differ on what is markup inside \text, so only these go there.
_SAFE_WORDS = re.compile(r"[A-Za-z0-9 ,.()=+-]*")
_NOT_PORTABLE = "\0"  # marks a formula that has any other
_MARKUP = re.compile(r"[\\`*_\[\]<>&|$~^#@]|:(?=\S)|(?<=www)\.")


class _PortableLatex(Latex):
    def words(self, text: str) -> str:
        return super().words(text) if _SAFE_WORDS.fullmatch(text) else _NOT_PORTABLE


def markdown_text(report: Report, image_name: str) -> str:
    """The picture, if there is one, is the file `image_name` beside it."""
    blocks = (_block(block, image_name) for block in report.blocks)
    return "\n\n".join([f"# {_inline(report.title)}", *blocks]) + "\n"


def _block(block: Block, image_name: str) -> str:
    match block:
        case content.Heading(text):
            return f"## {_inline(text)}"
        case content.Lemma(blocks):
            return "**Lemma.** " + "\n\n".join(_block(part, image_name) for part in blocks)
        case content.Paragraph(text):
            return _text(text)
        case content.Bullets(items):
            return "\n".join(f"- {_text(item)}" for item in items)
        case content.Formulas():
            return "\n\n".join(_formulas(block))
        case content.Table(header, rows):
            cells = [map(_text, header), ["---"] * len(header), *(map(_text, r) for r in rows)]
            return "\n".join(f"| {' | '.join(row)} |" for row in cells)
        case content.Commands(lines):
            return _fenced("text", *lines)
        case content.Picture(_, caption):
            return f"![A plot of the {block.subject}]({quote(image_name)})\n\n{_text(caption)}"


def _formulas(block: content.Formulas) -> Iterator[str]:
    """A line whose names are not safe in mathematics is shown as plain text."""
    lines = zip(block.written(_PortableLatex()), block.written(UNICODE), strict=True)
    previous = None
    for (label, latex), (_, plain) in lines:
        if label != previous:
            yield f"**{_inline(label)}**"
        previous = label
        yield _fenced("text", plain) if _NOT_PORTABLE in latex else _fenced("math", latex)


def _fenced(language: str, *lines: str) -> str:
    fence = _backticks("".join(lines), 3)
    return "\n".join([fence + language, *map(visible, lines), fence])


def _backticks(text: str, least: int) -> str:
    return "`" * max([least, *(len(run) + 1 for run in re.findall("`+", text))])


def _text(text: Text) -> str:
    return "".join(map(_inline, text))


def _inline(part: content.Inline) -> str:
    if isinstance(part, Math):
        return _inline(part.written(UNICODE))
    if isinstance(part, Code):
        fence, pad = _backticks(part.text, 1), " " * ("`" in part.text)
        return f"{fence}{pad}{visible(part.text)}{pad}{fence}"
    return _MARKUP.sub(r"\\\g<0>", visible(part))
