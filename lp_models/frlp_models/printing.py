"""Expressions as plain text and as LaTeX, in the shape in which they were written."""

import re
from fractions import Fraction

from frlp_models import trees
from frlp_models.trees import Tree

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_SYMBOL_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega ell"
)
SYMBOLS = dict(zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩℓ", _SYMBOL_NAMES.split(), strict=True))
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
    **{symbol: rf"\ensuremath{{\{name}}}" for symbol, name in SYMBOLS.items()},
}


def expression_text(tree: Tree) -> str:
    return TEXT.expression(tree)


def latex_text(text: str) -> str:
    """Any text, safe for pdflatex. A character that it cannot set is shown by its code."""
    return "".join(_ESCAPES.get(c, c if " " <= c <= "~" else f"(U+{ord(c):04X})") for c in text)


class Notation:
    """Plain text. LaTeX overrides the spellings and shares the rules for brackets."""

    relations = {">=": ">=", "<=": "<=", "==": "="}  # noqa: RUF012

    def expression(self, tree: Tree, least: int = _SUM) -> str:
        text, binding = self._written(tree)
        return self.bracketed(text) if binding < least else text

    def _written(self, tree: Tree) -> tuple[str, int]:
        show = self.expression
        match tree:
            case Fraction():
                binding = _SUM if tree < 0 else _ATOM if tree.denominator == 1 else _PRODUCT
                return self.number(tree), binding
            case ("+", first, *rest):
                return show(first) + "".join(map(self._added, rest)), _SUM
            case ("-", a):
                return "-" + show(a, _PRODUCT), _SUM
            case ("-", a, b):
                return f"{show(a)} - {show(b, _PRODUCT)}", _SUM
            case ("*", a, b):
                return self.product(a, b), _PRODUCT
            case ("/", a, b):
                return self.quotient(a, b), _PRODUCT
            case ("^", a, k):
                return self.power(show(a, _ATOM), k), _POWER
            case ("exp", a):
                return ("e", _ATOM) if a == 1 else (self.exponential(a), _POWER)
            case ("call", name, *arguments):
                return self.applied(self.name(name), arguments), _ATOM
            case ("derivative", name, axis, *arguments):
                head = self.name(name) + "'" if len(arguments) == 1 else self.partial(name, axis)
                return self.applied(head, arguments), _ATOM
            case ("integral", variable, lo, hi, body):
                return self.integral(self.name(variable), lo, hi, body), _POWER
            case ("min" | "max", *options):
                return self.extreme(tree[0], options), _ATOM
        return self.name(tree[1]), _ATOM

    def _added(self, tree: Tree) -> str:
        if trees.kind(tree) == "-" and len(tree) == 2:
            return " - " + self.expression(tree[1], _PRODUCT)
        return " + " + self.expression(tree, _PRODUCT)

    def name(self, name: str) -> str:
        # Quotes keep a name such as "x + 1" or "e" from being read as mathematics.
        return (
            name if name.isidentifier() and name not in ("e", "exp", "min", "max") else repr(name)
        )

    def words(self, text: str) -> str:
        return text

    def number(self, value: Fraction) -> str:
        return str(value)

    def bracketed(self, text: str) -> str:
        return f"({text})"

    def applied(self, head: str, arguments: list[Tree]) -> str:
        return f"{head}({', '.join(map(self.expression, arguments))})"

    def product(self, a: Tree, b: Tree) -> str:
        return f"{self.expression(a, _PRODUCT)}*{self.expression(b, _PRODUCT)}"

    def quotient(self, a: Tree, b: Tree) -> str:
        return f"{self.expression(a, _PRODUCT)}/{self.expression(b, _POWER)}"

    def power(self, base: str, exponent: Tree) -> str:
        return f"{base}^{self.expression(exponent, _ATOM)}"

    def exponential(self, exponent: Tree) -> str:
        return self.applied("exp", [exponent])

    def partial(self, name: str, axis: int) -> str:
        return f"derivative({self.name(name)}, {axis})"

    def integral(self, variable: str, lo: Tree, hi: Tree, body: Tree) -> str:
        span = f"{self.expression(lo, _PRODUCT)}..{self.expression(hi, _PRODUCT)}"
        return f"integral({self.expression(body)}, {variable} = {span})"

    def extreme(self, word: str, options: list[Tree]) -> str:
        return self.applied(word, options)


class Latex(Notation):
    relations = {">=": r"\ge", "<=": r"\le", "==": "="}  # noqa: RUF012

    def name(self, name: str) -> str:
        name = SYMBOLS.get(name, name)
        if name in SYMBOLS.values():
            return f"{{\\{name}}}"
        if name != "e" and (letter := re.fullmatch(r"([A-Za-z])_?([0-9]*)", name)):
            return f"{{{letter[1]}_{{{letter[2]}}}}}" if letter[2] else letter[1]
        return self.words(name)

    def words(self, text: str) -> str:
        return rf"\text{{{latex_text(text)}}}"

    def number(self, value: Fraction) -> str:
        if value.denominator == 1:
            return str(value)
        return rf"{'-' * (value < 0)}\frac{{{abs(value.numerator)}}}{{{value.denominator}}}"

    def product(self, a: Tree, b: Tree) -> str:
        left, right = self.expression(a, _PRODUCT), self.expression(b, _PRODUCT)
        # Side by side, 2·3 would read as 23, and c·(1 − p) as a call.
        unclear = re.match(r"[0-9]|\\frac", right) or trees.kind(a) in ("scalar", "parameter")
        return left + (r" \cdot " if unclear else r"\,") + right

    def quotient(self, a: Tree, b: Tree) -> str:
        return rf"\frac{{{self.expression(a)}}}{{{self.expression(b)}}}"

    def power(self, base: str, exponent: Tree) -> str:
        return f"{{{base}}}^{{{self.expression(exponent)}}}"

    def exponential(self, exponent: Tree) -> str:
        return self.power("e", exponent)

    def partial(self, name: str, axis: int) -> str:
        return rf"\partial_{{{axis + 1}}}{self.name(name)}"

    def integral(self, variable: str, lo: Tree, hi: Tree, body: Tree) -> str:
        span = f"_{{{self.expression(lo)}}}^{{{self.expression(hi)}}}"
        return rf"\int{span} {self.expression(body, _PRODUCT)}\,\mathrm{{d}}{variable}"

    def extreme(self, word: str, options: list[Tree]) -> str:
        return rf"\{word}\{{{', '.join(map(self.expression, options))}\}}"


TEXT, LATEX = Notation(), Latex()
