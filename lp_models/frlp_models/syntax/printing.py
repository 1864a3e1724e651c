"""Expressions as plain text, LaTeX and MathML, in the shape in which they were written."""

import copy
import html
import re
import unicodedata
from collections.abc import Collection, Sequence
from fractions import Fraction
from itertools import groupby
from typing import Self, assert_never

from frlp_models.base.names import (
    SPELLING_OF,
    abridged,
    character_code,
    in_quotes,
    letter_of,
    symbol_text,
    usual_spelling,
    without_indices,
)
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Tree

# How tightly each kind of expression holds together. A looser one needs brackets.
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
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


def expression_text(tree: Tree) -> str:
    return TEXT.expression(tree)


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


def visible(text: str) -> str:
    """The text, with each character that would not print shown by its code."""
    return "".join(c if c.isprintable() else character_code(c) for c in text)


class Notation:
    """Plain text. The others override the spellings and share the rules for brackets and names."""

    relations = {">=": ">=", "<=": "<=", "==": "=", "<": "<", "!=": "!="}  # noqa: RUF012
    plus, minus, negative, comma, prime, gap, euler = " + ", " - ", "-", ", ", "'", "  ", "e"
    infinity, element_of, cross = "inf", " in ", " x "
    dots = "..."
    factorial = ""  # its sign. Plain text has none, as i! = j would look like i != j
    sets_letters = False  # whether theta is shown as θ, and x1 as x₁
    _symbols: Collection[str] = ()

    def among(self, symbols: Collection[str]) -> Self:
        """The notation for a statement with these symbols, which it keeps apart."""
        notation = copy.copy(self)
        notation._symbols = symbols
        return notation

    def name(self, name: str, most: int | None = None) -> str:
        """How a symbol looks. In a picture, it is cut to `most` characters."""
        stem = without_indices(name)
        looks_like_an_entry = stem != name and stem in self._symbols
        text = in_quotes(name) if looks_like_an_entry else symbol_text(name)
        if most is not None and len(text) > most:
            return self.words(abridged(text, most))
        parts = self.as_letter(name)
        return self.letter(*parts) if parts else self.words(text)

    def as_letter(self, name: str) -> tuple[str, str] | None:
        """Its letter and subscript, if it is set so. Beside a θ, theta stays a word."""
        is_taken = name != usual_spelling(name) and usual_spelling(name) in self._symbols
        return letter_of(name) if self.sets_letters and not is_taken else None

    def expression(self, tree: Tree, needed: int = _SUM) -> str:
        """In brackets, if it holds together less tightly than is needed."""
        text, precedence = self._text_and_precedence(tree)
        return self.bracketed(text) if precedence < needed else text

    def _text_and_precedence(self, tree: Tree) -> tuple[str, int]:
        show = self.expression
        match tree:
            case Fraction():
                precedence = _SUM if tree < 0 else _ATOM if tree.denominator == 1 else _PRODUCT
                return self.number(tree), precedence
            case nodes.Parameter(name) | nodes.Point(name) | nodes.Scalar(name):
                return self.name(name), _ATOM
            case nodes.Infinity():
                return self.infinity, _ATOM
            case nodes.Pi():
                return self._pi(), _ATOM
            case nodes.Sum(terms):
                return show(terms[0]) + "".join(map(self._later_term, terms[1:])), _SUM
            case nodes.Negation(a):
                return self.negative + show(a, _PRODUCT), _SUM
            case nodes.Difference(a, b):
                return show(a) + self.minus + show(b, _PRODUCT), _SUM
            case nodes.Product(a, b):
                return self.product(a, b), _PRODUCT
            case nodes.Quotient(a, b):
                return self.quotient(a, b), _PRODUCT
            case nodes.Power(a, k):
                return self.power(show(a, _ATOM), k), _POWER
            case nodes.Exp(a):
                return (self.euler, _ATOM) if a == 1 else (self.exponential(a), _POWER)
            case nodes.Log(a):
                return self.logarithm(a), _ATOM
            case nodes.Sqrt(a):
                return self.root(a), _POWER
            case nodes.Sin(a):
                return self.applied(self.operator("sin"), [a]), _ATOM
            case nodes.Cos(a):
                return self.applied(self.operator("cos"), [a]), _ATOM
            case nodes.Call(name, arguments):
                return self.applied(self.name(name), arguments), _ATOM
            case nodes.Derivative(name, axis, arguments):
                head = self.derivative(name, axis, len(arguments))
                return self.applied(head, arguments), _ATOM
            case nodes.Integral(variable, lo, hi, body):
                return self.integral(self.name(variable), lo, hi, body), _POWER
            case nodes.Infimum(variable, lo, hi, body):
                return self.extreme_over("inf", self.name(variable), lo, hi, body), _POWER
            case nodes.Supremum(variable, lo, hi, body):
                return self.extreme_over("sup", self.name(variable), lo, hi, body), _POWER
            case nodes.Minimum(options):
                return self.extreme("min", options), _ATOM
            case nodes.Maximum((a, b)) if b == nodes.Negation(a) or a == nodes.Negation(b):
                return self.absolute(a), _ATOM
            case nodes.Maximum(options):
                return self.extreme("max", options), _ATOM
            case nodes.Entry(name, indices):
                return self.entry(name, indices), _ATOM
            case nodes.Total(variable, lo, hi, body):
                return self.total(self.name(variable), lo, hi, body), _POWER
            case nodes.Binomial(n, k):
                return self.binomial(n, k), _ATOM
            case nodes.Factorial(n) if not self.factorial:
                return self.applied("factorial", [n]), _ATOM
            case nodes.Factorial(n):
                return show(n, _ATOM) + self.factorial, _POWER
        assert_never(tree)

    def _pi(self) -> str:
        """Papers also call a price or a policy π, and then that letter is theirs."""
        if "pi" in self._symbols or "π" in self._symbols:
            return self.applied(self.operator("arccos"), [Fraction(-1)])
        return self.name("pi")

    def entry(self, name: str, indices: Sequence[Tree]) -> str:
        listed = self.comma.join(map(self.expression, indices))
        if self._has_numbered_namesake(name):
            return self.name(name) + self.interval(listed, "[]")
        return self.subscripted(self.name(name), listed)

    def _has_numbered_namesake(self, name: str) -> bool:
        """Beside a symbol that is set as x₁, an entry of x cannot have a subscript."""
        letter, _ = letter_of(name) or (None, "")
        others = filter(None, map(letter_of, (name, *self._symbols)))
        return any(other == letter and subscript for other, subscript in others)

    def _first_factor(self, tree: Tree) -> str:
        """A ∑ would take in the factor that follows it."""
        last = tree
        while isinstance(last, nodes.Product):
            last = last.right
        return self.expression(tree, _ATOM if isinstance(last, nodes.Total) else _PRODUCT)

    def _later_term(self, tree: Tree) -> str:
        if isinstance(tree, nodes.Negation):
            return self.minus + self.expression(tree.operand, _PRODUCT)
        return self.plus + self.expression(tree, _PRODUCT)

    def letter(self, letter: str, subscript: str) -> str:
        return letter + subscript.translate(_SUBSCRIPTS)

    def words(self, text: str) -> str:
        """Upright text inside a formula."""
        return text

    def operator(self, word: str) -> str:
        """The name of a standard function, such as sin."""
        return word

    def number(self, value: Fraction) -> str:
        return str(value)

    def decimal(self, text: str) -> str:
        """A number that is written as -0.25 or 2.5e-07."""
        return text

    def bracketed(self, text: str) -> str:
        return f"({text})"

    def applied(self, head: str, arguments: Sequence[Tree]) -> str:
        return head + self.bracketed(self.comma.join(map(self.expression, arguments)))

    def related(self, left: str, relation: str, right: str) -> str:
        return f"{left} {self.relations[relation]} {right}"

    def between(self, lo: str | None, middle: str, hi: str | None) -> str:
        """As in 0 <= x <= 1. An end that is None is left out."""
        return f" {self.relations['<=']} ".join(part for part in (lo, middle, hi) if part)

    def domain(self, domain: Domain) -> str:
        if domain.is_range:
            first, *last = map(self.expression, domain.finite_ends)
            return self.braced(self.comma.join([first, self.dots, *last]))
        ends = self.expression(domain.lo) + self.comma + self.expression(domain.hi)
        return self.interval(ends, "[)" if domain.is_endless else "[]")

    def box(self, domains: Sequence[Domain]) -> str:
        """Where a function lives, from the domain of each argument."""
        if len(domains) > 1 and len(set(domains)) == 1:
            return self.power(self.domain(domains[0]), Fraction(len(domains)))
        return self.cross.join(map(self.domain, domains))

    def interval(self, ends: str, brackets: str) -> str:
        return brackets[0] + ends + brackets[1]

    def braced(self, members: str) -> str:
        return self.interval(members, "{}")

    def subscripted(self, head: str, indices: str) -> str:
        return f"{head}[{indices}]"

    def total(self, variable: str, lo: Tree, hi: Tree, body: Tree) -> str:
        return self._over("sum", variable, lo, hi, body)

    def binomial(self, n: Tree, k: Tree) -> str:
        return self.applied("binomial", [n, k])

    def absolute(self, operand: Tree) -> str:
        return self.applied("abs", [operand])

    def derivative(self, name: str, axis: int, arity: int) -> str:
        return self.name(name) + self.prime if arity == 1 else self.partial(name, axis)

    def product(self, a: Tree, b: Tree) -> str:
        return f"{self.expression(a, _PRODUCT)}*{self.expression(b, _PRODUCT)}"

    def quotient(self, a: Tree, b: Tree) -> str:
        return f"{self.expression(a, _PRODUCT)}/{self.expression(b, _POWER)}"

    def power(self, base: str, exponent: Tree) -> str:
        return f"{base}^{self.expression(exponent, _ATOM)}"

    def exponential(self, exponent: Tree) -> str:
        return self.applied("exp", [exponent])

    def logarithm(self, operand: Tree) -> str:
        return self.applied("log", [operand])

    def root(self, operand: Tree) -> str:
        return self.applied("sqrt", [operand])

    def partial(self, name: str, axis: int) -> str:
        return f"derivative({self.name(name)}, {axis})"

    def integral(self, variable: str, lo: Tree, hi: Tree, body: Tree) -> str:
        return self._over("integral", variable, lo, hi, body)

    def extreme_over(self, word: str, variable: str, lo: Tree, hi: Tree, body: Tree) -> str:
        """An infimum or a supremum."""
        return self._over(word, variable, lo, hi, body)

    def _over(self, word: str, variable: str, lo: Tree, hi: Tree, body: Tree) -> str:
        span = f"{self.expression(lo, _PRODUCT)}..{self.expression(hi, _PRODUCT)}"
        return f"{word}({self.expression(body)}, {variable} = {span})"

    def extreme(self, word: str, options: Sequence[Tree]) -> str:
        return self.applied(word, options)


class Unicode(Notation):
    """Plain text with θ, x₁ and ≥, for where mathematics cannot be typeset."""

    relations = {">=": "≥", "<=": "≤", "==": "=", "<": "<", "!=": "≠"}  # noqa: RUF012
    factorial = "!"
    infinity, element_of, cross = "∞", " ∈ ", " × "
    sets_letters = True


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
        return rf"\sum{span} {self.expression(body, _PRODUCT)}"

    def binomial(self, n: Tree, k: Tree) -> str:
        return rf"\binom{{{self.expression(n)}}}{{{self.expression(k)}}}"

    def absolute(self, operand: Tree) -> str:
        return rf"\lvert {self.expression(operand)}\rvert "

    def number(self, value: Fraction) -> str:
        if value.denominator == 1:
            return str(value)
        return rf"{'-' * (value < 0)}\frac{{{abs(value.numerator)}}}{{{value.denominator}}}"

    def product(self, a: Tree, b: Tree) -> str:
        left, right = self._first_factor(a), self.expression(b, _PRODUCT)
        return left + (r" \cdot " if _needs_dot(a, b) else r"\,") + right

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
        return rf"\int{span} {self.expression(body, _PRODUCT)}\,\mathrm{{d}}{variable}"

    def extreme_over(self, word: str, variable: str, lo: Tree, hi: Tree, body: Tree) -> str:
        span = self.between(self.expression(lo), variable, self.expression(hi))
        return rf"\{word}_{{{span}}}\{{{self.expression(body)}\}}"

    def extreme(self, word: str, options: Sequence[Tree]) -> str:
        return rf"\{word}\{{{', '.join(map(self.expression, options))}\}}"


class MathML(Notation):
    """A run of elements, to go inside <math>."""

    relations = {  # noqa: RUF012
        key: f'<mo form="infix">{html.escape(sign)}</mo>' for key, sign in Unicode.relations.items()
    }
    plus, minus = '<mo form="infix">+</mo>', '<mo form="infix">−</mo>'
    negative, comma = '<mo form="prefix">−</mo>', "<mo>,</mo>"
    prime, gap, euler = '<mo lspace="0" rspace="0">′</mo>', '<mspace width="1em"/>', "<mi>e</mi>"
    infinity, element_of, cross = "<mi>∞</mi>", "<mo>∈</mo>", "<mo>×</mo>"
    dots, factorial = "<mi>…</mi>", '<mo form="postfix">!</mo>'
    sets_letters = True
    _THIN = '<mspace width="0.17em"/>'

    def letter(self, letter: str, subscript: str) -> str:
        element = f"<mi>{letter}</mi>"
        return f"<msub>{element}<mn>{subscript}</mn></msub>" if subscript else element

    def words(self, text: str) -> str:
        # A browser that lacks a font for East Asian characters would leave them out of a formula.
        text = re.sub("[\u3000-\ud7a3]", lambda found: character_code(found[0]), text)
        # Ordinary spaces at the ends of an element are dropped.
        return "<mtext>{}</mtext>".format(html.escape(visible(text)).replace(" ", "&#160;"))

    def operator(self, word: str) -> str:
        return f"<mi>{word}</mi>"

    def number(self, value: Fraction) -> str:
        digits = f"<mn>{abs(value.numerator)}</mn>"
        if value.denominator != 1:
            digits = f"<mfrac>{digits}<mn>{value.denominator}</mn></mfrac>"
        return self.negative * (value < 0) + digits

    def decimal(self, text: str) -> str:
        digits, _, exponent = text.removeprefix("-").partition("e")
        scale = exponent and "<mo>×</mo>" + self.power("<mn>10</mn>", Fraction(int(exponent)))
        return self.negative * text.startswith("-") + f"<mn>{digits}</mn>{scale}"

    def bracketed(self, text: str, pair: str = "()") -> str:
        is_tall = any(tag in text for tag in ("<mfrac", "<msubsup>", "<munderover>"))
        stretchy = "true" if is_tall else "false"
        left, right = (f'<mo stretchy="{stretchy}">{bracket}</mo>' for bracket in pair)
        return f"<mrow>{left}{text}{right}</mrow>"

    def interval(self, ends: str, brackets: str) -> str:
        return self.bracketed(ends, brackets)

    def subscripted(self, head: str, indices: str) -> str:
        return f"<msub>{head}<mrow>{indices}</mrow></msub>"

    def total(self, variable: str, lo: Tree, hi: Tree, body: Tree) -> str:
        start = self.related(variable, "==", self.expression(lo))
        sign = f"<munderover><mo>∑</mo><mrow>{start}</mrow>{self._row(hi)}</munderover>"
        return sign + self.expression(body, _PRODUCT)

    def binomial(self, n: Tree, k: Tree) -> str:
        return self.bracketed(f'<mfrac linethickness="0">{self._row(n)}{self._row(k)}</mfrac>')

    def absolute(self, operand: Tree) -> str:
        return self.bracketed(self.expression(operand), "||")

    def product(self, a: Tree, b: Tree) -> str:
        between = "<mo>⋅</mo>" if _needs_dot(a, b) else self._THIN
        return self._first_factor(a) + between + self.expression(b, _PRODUCT)

    def quotient(self, a: Tree, b: Tree) -> str:
        return f"<mfrac>{self._row(a)}{self._row(b)}</mfrac>"

    def power(self, base: str, exponent: Tree) -> str:
        return f"<msup><mrow>{base}</mrow>{self._row(exponent)}</msup>"

    def exponential(self, exponent: Tree) -> str:
        return self.power(self.euler, exponent)

    def logarithm(self, operand: Tree) -> str:
        return self.applied("<mi>ln</mi>", [operand])

    def root(self, operand: Tree) -> str:
        return f"<msqrt>{self.expression(operand)}</msqrt>"

    def partial(self, name: str, axis: int) -> str:
        return f"<msub><mi>∂</mi><mn>{axis + 1}</mn></msub>{self.name(name)}"

    def integral(self, variable: str, lo: Tree, hi: Tree, body: Tree) -> str:
        sign = f"<msubsup><mo>∫</mo>{self._row(lo)}{self._row(hi)}</msubsup>"
        differential = f'{self._THIN}<mi mathvariant="normal">d</mi>{variable}'
        return sign + self.expression(body, _PRODUCT) + differential

    def extreme_over(self, word: str, variable: str, lo: Tree, hi: Tree, body: Tree) -> str:
        span = self.between(self.expression(lo), variable, self.expression(hi))
        head = f"<munder><mi>{word}</mi><mrow>{span}</mrow></munder>"
        return head + self.bracketed(self.expression(body), "{}")

    def extreme(self, word: str, options: Sequence[Tree]) -> str:
        listed = self.comma.join(map(self.expression, options))
        return f"<mi>{word}</mi>{self.bracketed(listed, '{}')}"

    def _row(self, tree: Tree) -> str:
        return f"<mrow>{self.expression(tree)}</mrow>"


def _needs_dot(a: Tree, b: Tree) -> bool:
    """Side by side, 2·3 would read as 23, and c·(1 − p) as a call."""
    while isinstance(a, nodes.Product):
        a = a.right
    while isinstance(b, nodes.Product | nodes.Power | nodes.Factorial):
        b = trees.children(b)[0]
    return isinstance(a, nodes.Scalar | nodes.Parameter) or isinstance(b, Fraction | nodes.Quotient)


TEXT, UNICODE, LATEX, MATHML = Notation(), Unicode(), Latex(), MathML()
