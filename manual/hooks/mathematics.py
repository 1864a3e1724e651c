"""Typeset mathematics as MathML while the site is built, so that a reader's browser loads nothing.

The Markdown extension arithmatex finds the formulas, and latex2mathml converts them.
"""

import html
import logging
import re
from collections.abc import Iterator
from itertools import pairwise
from xml.etree.ElementTree import Element, tostring

from latex2mathml.converter import convert_to_element
from mkdocs.structure.pages import Page

_log = logging.getLogger("mkdocs.hooks.mathematics")
_FORMULA = re.compile(r'<(span|div) class="arithmatex">\s*\\[(\[](.*?)\\[)\]]\s*</\1>', re.DOTALL)
_OPENING, _CLOSING = set("([{"), set(")]}")
_NO_OPERATORS = set("|∞")  # though a browser would space them so
_FUNCTIONS = {"ln", "log", "exp", "sin", "cos", "tan", "sinh", "cosh", "tanh"}
_RELATIONS, _SIGNS = set("=<>≤≥≠"), set("+−")


def on_page_content(content: str, page: Page, **_: object) -> str:
    def typeset(found: re.Match[str]) -> str:
        tag, latex = found[1], html.unescape(found[2]).strip()
        try:
            mathml = _mathml(latex, is_displayed=tag == "div")
        except Exception as error:  # latex2mathml's errors have no common class
            _log.warning(f"{page.file.src_uri}: cannot typeset {latex}: {error!r}")
            return found[0]
        return f'<{tag} class="mathematics">{mathml}</{tag}>'

    return _FORMULA.sub(typeset, content)


def _mathml(latex: str, is_displayed: bool) -> str:
    """A browser never breaks a line inside <math>, so each term gets one of its own."""
    if latex.count("{") - latex.count(r"\{") != latex.count("}") - latex.count(r"\}"):
        raise ValueError("the braces do not match")  # latex2mathml would drop what follows
    display = "block" if is_displayed else "inline"
    (row,) = convert_to_element(latex.replace("{aligned}", "{align*}"), display=display)
    for element in row.iter():
        element.text = element.text and html.unescape(element.text)
        if element.text and re.match(r"\\[A-Za-z]", element.text):
            raise ValueError(f"unknown command {element.text}")
        if element.tag == "mo" and element.text in _NO_OPERATORS and not element.attrib:
            element.attrib.update(stretchy="false", lspace="0", rspace="0")
    for inner_row in list(row.iter("mrow")):
        _space_functions(inner_row)
    pieces = []
    for term in _terms(row):
        math = Element("math", displaystyle=str(is_displayed).lower())
        math.extend(term)
        pieces.append(tostring(math, encoding="unicode"))
    return "<wbr>".join(pieces)


def _space_functions(row: Element) -> None:
    """As TeX does, put a thin space between a name such as ln and a factor on either side of it."""
    spaced = list(row[:1])
    for left, right in pairwise(row):
        factor_before = _is_function(right) and _is_operand(left)
        factor_after = _is_function(left) and not _starts_with_bracket_or_sign(right)
        if (factor_before or factor_after) and "mspace" not in (left.tag, right.tag):
            spaced.append(Element("mspace", width="0.167em"))
        spaced.append(right)
    row[:] = spaced


def _is_function(element: Element) -> bool:
    name = element[0] if element.tag in ("msub", "msup", "msubsup") else element
    return name.tag == "mi" and name.text in _FUNCTIONS


def _starts_with_bracket_or_sign(element: Element) -> bool:
    first = element[0] if element.tag == "mrow" and len(element) else element
    return first.tag == "mo"


def _terms(row: Element) -> Iterator[list[Element]]:
    """Split before a relation, before a sign outside small brackets, and after a space."""
    term: list[Element] = []
    depth = 0
    for element in row:
        symbol = element.text if element.tag == "mo" else None
        is_joint = symbol in _RELATIONS or (symbol in _SIGNS and depth == 0)
        if is_joint and term and _is_operand(term[-1]):
            element.set("form", "infix")  # at the start of a row, it would be spaced as a prefix
            yield term
            term = []
        term.append(element)
        if "minsize" not in element.attrib:  # tall brackets may hold more than a line
            depth += (symbol in _OPENING) - (symbol in _CLOSING)
        if element.get("width") == "1em" or (element.text or "").endswith("\N{NO-BREAK SPACE}"):
            yield term
            term = []
    if term:
        yield term


def _is_operand(element: Element) -> bool:
    return element.tag != "mo" or element.text in _CLOSING
