"""Expressions and plain words in LaTeX."""

import re
import unicodedata
from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby

from frlp_models.base.names import SPELLING_OF, character_code
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import PRODUCT, Notation, needs_dot

_ESCAPES = {
    **{c: "\\" + c for c in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "'": r"\textquotesingle{}",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "ł": r"\l{}",
    "–": r"\textendash{}",
    "—": r"\textemdash{}",
    "’": "'{}",
    "“": "{}``{}",
    "”": "{}''{}",
    "…": r"\dots{}",
    "−": r"\ensuremath{-}",
    "≤": r"\ensuremath{\le}",
    "≥": r"\ensuremath{\ge}",
    **{symbol: rf"\ensuremath{{\{name}}}" for symbol, name in SPELLING_OF.items()},
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030b\u030c\u0327", "`'^~\"Hvc", strict=True))

# Inside \text, MathJax knows no commands, so all that needs one is set as mathematics instead.
_IN_MATHEMATICS = {
    **{c: "\\" + c for c in "&%$#_{}"},
    **{c: f"{{{c}}}" for c in "<>|"},
    "\\": r"{\backslash}",
    "^": r"\hat{\ }",
    "~": r"{\sim}",
    '"': r'\texttt{"}',
    "`": r"\grave{\ }",
    "≤": r"{\le}",
    "≥": r"{\ge}",
    **{symbol: rf"{{\{name}}}" for symbol, name in SPELLING_OF.items()},
}


def latex_text(text: str) -> str:
    """Any text, safe for pdflatex. A character that it cannot set is shown by its code."""
    escaped = "".join(map(_latex_character, text))
    escaped = re.sub(r"(?<=[A-Za-z])\\textquotesingle\{\}(?=[A-Za-z])", "'", escaped)
    # TeX would join -- into a dash, and ,, into a quotation mark.
    return re.sub(r"([-,])(?=\1)", r"\1{}", escaped)


def _latex_character(c: str) -> str:
    if c in _ESCAPES or " " <= c <= "~":
        return _ESCAPES.get(c, c)
    letter, marks = (parts := unicodedata.normalize("NFD", c))[0], parts[1:]
    if letter.isascii() and marks in _ACCENTS:
        return f"\\{_ACCENTS[marks]}{{{letter}}}"
    return latex_text(character_code(c))


def _portable_words(text: str) -> str:
    """Upright text in a formula, which pdflatex, MathJax and KaTeX all set alike."""
    text = "".join(c if _is_portable(c) else character_code(c) for c in text)
    pieces = []
    for is_special, run in groupby(text, _IN_MATHEMATICS.__contains__):
        if is_special:
            pieces += [_IN_MATHEMATICS[c] for c in run]
        else:
            # Apart, or TeX would join -- into a dash, and '' into a quotation mark.
            parts = re.split(r"(?<=([-,']))(?=\1)", "".join(run))[::2]
            pieces += [rf"\text{{{part}}}" for part in parts]
    return pieces[0] if len(pieces) == 1 else f"{{{''.join(pieces)}}}"


def _is_portable(c: str) -> bool:
    letter, marks = (parts := unicodedata.normalize("NFD", c))[0], parts[1:]
    is_accented = c <= "ž" and letter.isascii() and marks in _ACCENTS
    return " " <= c <= "~" or c in _IN_MATHEMATICS or is_accented or c in "ßøł"


class Latex(Notation):
    """For a paper, and for a notebook."""

    relations = {">=": r"\ge", "<=": r"\le", "==": "=", "<": "<", "!=": r"\ne"}  # noqa: RUF012
    factorial = "!"
    gap, dots = r"\quad ", r"\dots"
    infinity, element_of, cross = r"\infty", r" \in ", r" \times "
    sets_letters = True

    def letter(self, letter: str, subscript: str) -> str:
        if letter in SPELLING_OF:
            return f"{{\\{SPELLING_OF[letter]}}}"
        return f"{{{letter}_{{{subscript}}}}}" if subscript else letter

    def words(self, text: str) -> str:
        return _portable_words(text)

    def operator(self, word: str) -> str:
        return rf"\{word}"

    def decimal(self, text: str) -> str:
        digits, _, exponent = text.partition("e")
        return digits + (exponent and rf"\times 10^{{{int(exponent)}}}")

    def bracketed(self, text: str) -> str:
        # Unlike \left and \right, these let a line break between them.
        is_tall = r"\int_" in text or r"\sum_" in text
        return rf"\Bigl({text}\Bigr)" if is_tall else f"({text})"

    def braced(self, members: str) -> str:
        return rf"\{{{members}\}}"

    def subscripted(self, head: str, indices: str) -> str:
        return f"{head}_{{{indices}}}"

    def total(self, variable: str, lo: Tree, hi: Tree, body: Tree) -> str:
        span = f"_{{{variable} = {self.expression(lo)}}}^{{{self.expression(hi)}}}"
        return rf"\sum{span} {self.expression(body, PRODUCT)}"

    def binomial(self, n: Tree, k: Tree) -> str:
        return rf"\binom{{{self.expression(n)}}}{{{self.expression(k)}}}"

    def absolute(self, operand: Tree) -> str:
        return rf"\lvert {self.expression(operand)}\rvert "

    def number(self, value: Fraction) -> str:
        if value.denominator == 1:
            return str(value)
        return rf"{'-' * (value < 0)}\frac{{{abs(value.numerator)}}}{{{value.denominator}}}"

    def product(self, a: Tree, b: Tree) -> str:
        left, right = self._first_factor(a), self.expression(b, PRODUCT)
        return left + (r" \cdot " if needs_dot(a, b) else r"\,") + right

    def quotient(self, a: Tree, b: Tree) -> str:
        return rf"\frac{{{self.expression(a)}}}{{{self.expression(b)}}}"

    def power(self, base: str, exponent: Tree) -> str:
        return f"{{{base}}}^{{{self.expression(exponent)}}}"

    def exponential(self, exponent: Tree) -> str:
        return self.power("e", exponent)

    def logarithm(self, operand: Tree) -> str:
        return self.applied(r"\ln", [operand])

    def root(self, operand: Tree) -> str:
        return rf"\sqrt{{{self.expression(operand)}}}"

    def partial(self, name: str, axis: int) -> str:
        return rf"\partial_{{{axis + 1}}}{self.name(name)}"

    def integral(self, variable: str, lo: Tree, hi: Tree, body: Tree) -> str:
        span = f"_{{{self.expression(lo)}}}^{{{self.expression(hi)}}}"
        return rf"\int{span} {self.expression(body, PRODUCT)}\,\mathrm{{d}}{variable}"

    def extreme_over(self, word: str, variable: str, lo: Tree, hi: Tree, body: Tree) -> str:
        span = self.between(self.expression(lo), variable, self.expression(hi))
        return rf"\{word}_{{{span}}}\{{{self.expression(body)}\}}"

    def extreme(self, word: str, options: Sequence[Tree]) -> str:
        return rf"\{word}\{{{', '.join(map(self.expression, options))}\}}"


LATEX = Latex()
