"""What the statement of an exported file says, read as Coq reads it. Nothing here uses the product.

Expressions come back as the JSON trees of docs/formats/format.md, for `slack.Evaluator`.
"""

import re
from dataclasses import dataclass, field
from fractions import Fraction as F

_TOKEN = re.compile(r"\s*(\d+(?:\.\d+)?|[A-Za-z]\w*|->|=>|<=|>=|:=|/\\|[-+*/^()<>=:,.])", re.ASCII)
_RELATIONS = ("<", "<=", ">", ">=", "=")


@dataclass
class Clause:
    """For all of its variables, the hypotheses imply the conclusions.

    Each of those is (left, relation, right), or ("continuous", function, place).
    """

    variables: list
    hypotheses: list
    conclusions: list


@dataclass
class Theorem:
    parameters: dict = field(default_factory=dict)
    functions: list = field(default_factory=list)
    scalars: list = field(default_factory=list)
    clauses: list = field(default_factory=list)


def without_comments(text):
    """Comments nest, and a string inside one hides whatever it holds."""
    kept, depth = [], 0
    for piece in re.findall(r'"[^"]*"|\(\*|\*\)|.', text, re.DOTALL):
        depth += piece == "(*"
        kept.append(" " if depth else piece)
        depth -= piece == "*)"
        assert depth >= 0
    assert depth == 0
    return "".join(kept)


def read_theorem(text):
    preamble, _, rest = without_comments(text).partition("Definition statement : Prop :=")
    assert " ".join(preamble.split()) == (
        "From Coq Require Import Reals. From Coquelicot Require Import Hierarchy Continuity RInt. "
        "Open Scope R_scope."
    )
    return _Reader(rest[: re.search(r"\.\s", rest).end()]).theorem()


class _Reader:
    def __init__(self, text):
        self.tokens = _TOKEN.findall(text)
        assert "".join(self.tokens) == "".join(text.split())
        self.binders = []  # (name, kind), with the innermost last

    def take(self, words):
        """Reads these words, if they come next."""
        wanted = words.split()
        if found := self.tokens[: len(wanted)] == wanted:
            del self.tokens[: len(wanted)]
        return found

    def expect(self, words):
        assert self.take(words), (words, self.tokens[:10])

    def bind(self, kind):
        # With no name hidden by another, trees can be evaluated by name.
        name = self.tokens.pop(0)
        assert name not in dict(self.binders)
        assert name not in ("R", "RInt", "Rmin", "Rmax", "continuous", "fun", "forall", "exists")
        self.binders.append((name, kind))
        return name

    def theorem(self):
        theorem = Theorem()
        while self.take("let"):
            name = self.bind("parameter")
            self.expect(": R :=")
            theorem.parameters[name] = self.sum()
            self.expect("in")
        while self.take("exists"):
            is_function = self.tokens[3] == "->"
            names = theorem.functions if is_function else theorem.scalars
            names.append(self.bind("function" if is_function else "scalar"))
            self.expect(": R -> R ," if is_function else ": R ,")
        theorem.clauses.append(self.clause())
        while self.take("/\\"):
            theorem.clauses.append(self.clause())
        assert self.tokens == ["."]
        return theorem

    def clause(self):
        self.expect("(")
        variables = []
        if self.take("forall"):
            while not self.take(": R ,"):
                variables.append(self.bind("point"))
        hypotheses, conclusions = [], self.comparisons()
        while self.take("->"):
            hypotheses, conclusions = hypotheses + conclusions, self.comparisons()
        self.expect(")")
        del self.binders[len(self.binders) - len(variables) :]
        return Clause(variables, hypotheses, conclusions)

    def comparisons(self):
        if self.take("continuous"):
            return [("continuous", self.tokens.pop(0), self.atom())]
        found, left = [], self.sum()
        while self.tokens[0] in _RELATIONS:
            relation, right = self.tokens.pop(0), self.sum()
            found.append((left, relation, right))
            left = right
        assert found
        return found

    def sum(self):
        tree = self.product()
        while self.tokens[0] in ("+", "-"):
            tree = [self.tokens.pop(0), tree, self.product()]
        return tree

    def product(self):
        tree = self.signed()
        while self.tokens[0] in ("*", "/"):
            tree = [self.tokens.pop(0), tree, self.signed()]
        return tree

    def signed(self):
        if self.take("-"):
            return ["-", self.signed()]
        base = self.application()
        return ["^", base, str(int(self.tokens.pop(0)))] if self.take("^") else base

    def application(self):
        if self.tokens[0] in ("Rmin", "Rmax"):
            return [self.tokens.pop(0)[1:], self.atom(), self.atom()]
        if self.take("RInt"):
            variable, body = self.integrand()
            return ["integral", variable, self.atom(), self.atom(), body]
        if dict(self.binders).get(self.tokens[0]) == "function":
            return ["call", self.tokens.pop(0), self.atom()]
        return self.atom()

    def integrand(self):
        if not self.take("( fun"):
            assert dict(self.binders)[self.tokens[0]] == "function"
            return "#", ["call", self.tokens.pop(0), ["point", "#"]]
        variable = self.bind("point")
        self.expect(": R =>")
        body = self.sum()
        self.expect(")")
        self.binders.pop()
        return variable, body

    def atom(self):
        if self.take("("):
            tree = self.sum()
            self.expect(")")
            return tree
        word = self.tokens.pop(0)
        if word[0].isdigit():
            return str(F(word))
        kind = dict(self.binders)[word]
        assert kind != "function"
        return [kind, word]
