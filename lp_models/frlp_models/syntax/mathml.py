"""Expressions in MathML."""

import html
import re
from collections.abc import Sequence
from fractions import Fraction

from frlp_models.base.names import character_code
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import PRODUCT, Notation, Unicode, needs_dot, visible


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
        return sign + self.expression(body, PRODUCT)

    def binomial(self, n: Tree, k: Tree) -> str:
        return self.bracketed(f'<mfrac linethickness="0">{self._row(n)}{self._row(k)}</mfrac>')

    def absolute(self, operand: Tree) -> str:
        return self.bracketed(self.expression(operand), "||")

    def product(self, a: Tree, b: Tree) -> str:
        between = "<mo>⋅</mo>" if needs_dot(a, b) else self._THIN
        return self._first_factor(a) + between + self.expression(b, PRODUCT)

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
        return sign + self.expression(body, PRODUCT) + differential

    def extreme_over(self, word: str, variable: str, lo: Tree, hi: Tree, body: Tree) -> str:
        span = self.between(self.expression(lo), variable, self.expression(hi))
        head = f"<munder><mi>{word}</mi><mrow>{span}</mrow></munder>"
        return head + self.bracketed(self.expression(body), "{}")

    def extreme(self, word: str, options: Sequence[Tree]) -> str:
        listed = self.comma.join(map(self.expression, options))
        return f"<mi>{word}</mi>{self.bracketed(listed, '{}')}"

    def _row(self, tree: Tree) -> str:
        return f"<mrow>{self.expression(tree)}</mrow>"


MATHML = MathML()
