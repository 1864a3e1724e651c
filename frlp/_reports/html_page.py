"""A report as one HTML page, with MathML and no script. It loads nothing."""

import base64
import html
from collections.abc import Iterable, Iterator
from xml.etree import ElementTree

from frlp._plots.figures import figure_bytes
from frlp._plots.functions import functions_figure
from frlp._reports import content
from frlp._reports.content import Block, Code, Math, Report, Text
from frlp_models.syntax.mathml import MATHML
from frlp_models.syntax.printing import visible

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_LONGEST_GROUP = 60  # characters between brackets that are kept on one line
_STYLE = """
body { max-width: 52rem; margin: 2.5rem auto; padding: 0 1rem; color: #1a1a1a; background: white;
  font: 1.05rem/1.55 Georgia, "Times New Roman", serif; overflow-wrap: break-word }
h1 { font-size: 1.7rem; line-height: 1.25 }
h2 { font-size: 1.2rem; margin-top: 2rem; border-bottom: 1px solid #ddd }
.lemma { margin: 1.5rem 0; padding-left: 1.2rem; border-left: 3px solid #0072b2 }
h2, h2 + p { break-after: avoid }
table { break-inside: avoid }
math { font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", math; font-size: 1.05em }
dl { display: grid; grid-template-columns: fit-content(28%) minmax(0, 1fr); gap: 0.2rem 1.2rem;
  align-items: baseline; padding: 0.7rem 1rem; background: #f7f8fa }
dt { font-style: italic; overflow-wrap: anywhere }
dd { margin: 0; padding: 0.2rem 0; overflow: auto hidden }
dd math { padding: 0.15em 0 }
.scroll, pre { overflow-x: auto }
table { margin: 1rem auto; border-collapse: collapse; border-block: 2px solid; font-size: 0.95rem }
th { border-bottom: 1px solid }
th, td { padding: 0.15rem 0.7rem; text-align: left; vertical-align: baseline }
code { font: 0.85em ui-monospace, Menlo, Consolas, monospace }
pre { padding: 0.7rem 1rem; background: #f7f8fa }
figure { margin: 1.5rem 0; text-align: center }
img { max-width: 100% }
"""


def html_page(report: Report) -> str:
    title = _inline(report.title)
    lines = [
        "<!DOCTYPE html>",
        '<html lang="en">',
        '<meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        '<link rel="icon" href="data:,">',  # or a browser asks the server for one
        f"<title>{title}</title>",
        f"<style>{_STYLE}</style>",
        f"<h1>{title}</h1>",
        *map(_block, report.blocks),
        "</html>\n",
    ]
    return "\n".join(lines)


def _block(block: Block) -> str:
    match block:
        case content.Heading(text):
            return _elements("h2", [[text]])
        case content.Lemma(blocks):
            inside = "\n".join(map(_block, blocks)).replace("<p>", "<p><b>Lemma.</b> ", 1)
            return f'<section class="lemma">{inside}</section>'
        case content.Paragraph(text):
            return _elements("p", [text])
        case content.Bullets(items):
            return f"<ul>{_elements('li', items)}</ul>"
        case content.Formulas(written):
            lines = (f"<dt>{_inline(k)}</dt><dd>{_display(v)}</dd>\n" for k, v in written(MATHML))
            return f"<dl>\n{''.join(lines)}</dl>"
        case content.Table(header, rows):
            cells = [
                _elements("th", header),
                *(_elements("td", r) for r in rows),
            ]
            body = "".join(f"<tr>{row}</tr>\n" for row in cells)
            return f'<div class="scroll"><table>\n{body}</table></div>'
        case content.Commands(commands):
            return "<pre><code>{}</code></pre>".format("\n".join(map(_inline, commands)))
        case content.Picture(functions, caption, symbols, sequences):
            figure = functions_figure(functions, "", symbols, sequences)
            drawing = base64.b64encode(figure_bytes(figure, "svg")).decode()
            alt = f"A plot of the {block.subject}"
            image = f'<img alt="{alt}" src="data:image/svg+xml;base64,{drawing}">'
            return f"<figure>{image}{_elements('figcaption', [caption])}</figure>"


def _elements(tag: str, texts: Iterable[Text]) -> str:
    return "".join(f"<{tag}>{''.join(map(_inline, text))}</{tag}>" for text in texts)


def _inline(part: content.Inline) -> str:
    if isinstance(part, Math):
        return f'<math displaystyle="true">{part.written(MATHML)}</math>'
    if isinstance(part, Code):
        return f"<code>{_inline(part.text)}</code>"
    return html.escape(visible(part))


def _display(formula: str) -> str:
    """Browsers do not break a line inside <math>, so each term is an element of its own."""
    terms = [""]
    for element in _opened(ElementTree.fromstring(f"<math>{formula}</math>")):
        if element.get("form") == "infix" or (element.text or "").startswith("\N{NO-BREAK SPACE}"):
            terms.append("")
        terms[-1] += ElementTree.tostring(element, encoding="unicode")
        if element.get("width") == "1em" or element.text == ",\N{NO-BREAK SPACE}":
            terms.append("")
    return "<wbr>".join(f'<math displaystyle="true">{term}</math>' for term in terms if term)


def _opened(row: ElementTree.Element) -> Iterator[ElementTree.Element]:
    """The elements of a row. A long one in brackets is taken apart, so that it can break."""
    for element in row:
        if element.tag == "mrow" and len("".join(element.itertext())) > _LONGEST_GROUP:
            yield from _opened(element)
        else:
            yield element
