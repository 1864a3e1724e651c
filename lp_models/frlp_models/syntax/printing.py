"""Expressions as plain text, in the shape in which they were written.

`latex.py` and `mathml.py` change the spellings, and keep the rules for brackets and names.
"""

import copy
from collections.abc import Collection, Sequence
from fractions import Fraction
from typing import Self, assert_never

from frlp_models.base.names import (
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
SUM, PRODUCT, POWER, ATOM = range(4)
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def expression_text(tree: Tree) -> str:
    return TEXT.expression(tree)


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

    def expression(self, tree: Tree, needed: int = SUM) -> str:
        """In brackets, if it holds together less tightly than is needed."""
        text, precedence = self._text_and_precedence(tree)
        return self.bracketed(text) if precedence < needed else text

    def _text_and_precedence(self, tree: Tree) -> tuple[str, int]:
        show = self.expression
        match tree:
            case Fraction():
                precedence = SUM if tree < 0 else ATOM if tree.denominator == 1 else PRODUCT
                return self.number(tree), precedence
            case nodes.Parameter(name) | nodes.Point(name) | nodes.Scalar(name):
                return self.name(name), ATOM
            case nodes.Infinity():
                return self.infinity, ATOM
            case nodes.Pi():
                return self._pi(), ATOM
            case nodes.Sum(terms):
                return show(terms[0]) + "".join(map(self._later_term, terms[1:])), SUM
            case nodes.Negation(a):
                return self.negative + show(a, PRODUCT), SUM
            case nodes.Difference(a, b):
                return show(a) + self.minus + show(b, PRODUCT), SUM
            case nodes.Product(a, b):
                return self.product(a, b), PRODUCT
            case nodes.Quotient(a, b):
                return self.quotient(a, b), PRODUCT
            case nodes.Power(a, k):
                return self.power(show(a, ATOM), k), POWER
            case nodes.Exp(a):
                return (self.euler, ATOM) if a == 1 else (self.exponential(a), POWER)
            case nodes.Log(a):
                return self.logarithm(a), ATOM
            case nodes.Sqrt(a):
                return self.root(a), POWER
            case nodes.Sin(a):
                return self.applied(self.operator("sin"), [a]), ATOM
            case nodes.Cos(a):
                return self.applied(self.operator("cos"), [a]), ATOM
            case nodes.Call(name, arguments):
                return self.applied(self.name(name), arguments), ATOM
            case nodes.Derivative(name, axis, arguments):
                head = self.derivative(name, axis, len(arguments))
                return self.applied(head, arguments), ATOM
            case nodes.Integral(variable, lo, hi, body):
                return self.integral(self.name(variable), lo, hi, body), POWER
            case nodes.Infimum(variable, lo, hi, body):
                return self.extreme_over("inf", self.name(variable), lo, hi, body), POWER
            case nodes.Supremum(variable, lo, hi, body):
                return self.extreme_over("sup", self.name(variable), lo, hi, body), POWER
            case nodes.Minimum(options):
                return self.extreme("min", options), ATOM
            case nodes.Maximum((a, b)) if b == nodes.Negation(a) or a == nodes.Negation(b):
                return self.absolute(a), ATOM
            case nodes.Maximum(options):
                return self.extreme("max", options), ATOM
            case nodes.Entry(name, indices):
                return self.entry(name, indices), ATOM
            case nodes.Total(variable, lo, hi, body):
                return self.total(self.name(variable), lo, hi, body), POWER
            case nodes.Binomial(n, k):
                return self.binomial(n, k), ATOM
            case nodes.Factorial(n) if not self.factorial:
                return self.applied("factorial", [n]), ATOM
            case nodes.Factorial(n):
                return show(n, ATOM) + self.factorial, POWER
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
        return self.expression(tree, ATOM if isinstance(last, nodes.Total) else PRODUCT)

    def _later_term(self, tree: Tree) -> str:
        if isinstance(tree, nodes.Negation):
            return self.minus + self.expression(tree.operand, PRODUCT)
        return self.plus + self.expression(tree, PRODUCT)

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
        return f"{self.expression(a, PRODUCT)}*{self.expression(b, PRODUCT)}"

    def quotient(self, a: Tree, b: Tree) -> str:
        return f"{self.expression(a, PRODUCT)}/{self.expression(b, POWER)}"

    def power(self, base: str, exponent: Tree) -> str:
        return f"{base}^{self.expression(exponent, ATOM)}"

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
        span = f"{self.expression(lo, PRODUCT)}..{self.expression(hi, PRODUCT)}"
        return f"{word}({self.expression(body)}, {variable} = {span})"

    def extreme(self, word: str, options: Sequence[Tree]) -> str:
        return self.applied(word, options)


class Unicode(Notation):
    """Plain text with θ, x₁ and ≥, for where mathematics cannot be typeset."""

    relations = {">=": "≥", "<=": "≤", "==": "=", "<": "<", "!=": "≠"}  # noqa: RUF012
    factorial = "!"
    infinity, element_of, cross = "∞", " ∈ ", " × "
    sets_letters = True


def needs_dot(a: Tree, b: Tree) -> bool:
    """Side by side, 2·3 would read as 23, and c·(1 − p) as a call."""
    while isinstance(a, nodes.Product):
        a = a.right
    while isinstance(b, nodes.Product | nodes.Power | nodes.Factorial):
        b = trees.children(b)[0]
    return isinstance(a, nodes.Scalar | nodes.Parameter) or isinstance(b, Fraction | nodes.Quotient)


TEXT, UNICODE = Notation(), Unicode()
