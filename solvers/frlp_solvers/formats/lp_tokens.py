"""The words of an LP file, one at a time: headings, labels, numbers, signs, relations, names."""

import re
from collections import deque
from collections.abc import Iterator
from fractions import Fraction

from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_solvers.formats.dialects import Writer
from frlp_solvers.formats.reading import not_linear, numbered_lines, read_number

# A heading has its line to itself, so that a variable may be called "gen" or "end". The
# exceptions cannot start a row or a bound.
_THEN_A_WORD = r"(?=\s*+$|\s++(?!free\b)[\w.])"
_HEADING = re.compile(
    rf"""\s*+(?:(?P<maximize>max(?:imi[sz]e|imum)?)\s*+$ | (?P<minimize>min(?:imi[sz]e|imum)?)\s*+$
    | (?P<rows>subject\s++to|such\s++that|lazy\s++constraints(?:\s++[1-3]$)?)(?:\s*+:|(?!\S))
    | (?P<other>general\s++constraints|user\s++cuts|sos[12]?|pwl(?:obj)?|scenario\s++\w+)\s*+$
    | (?P<short_rows>st\.?|s\.t\.?){_THEN_A_WORD} | (?P<bounds>bounds?){_THEN_A_WORD}
    | (?P<integer>gen(?:erals?)?|integers?){_THEN_A_WORD}
    | (?P<binary>bin(?:ary|aries)?){_THEN_A_WORD}
    | (?P<semi>semi(?:s|-?continuous)?){_THEN_A_WORD} | (?P<end>end)\s*+$)""",
    re.IGNORECASE | re.VERBOSE,
)
_FIRST_HEADING = re.compile(
    r"\s*+(?:(?P<maximize>max)|(?P<minimize>min))(?:imi[sz]e|imum)?(?!\S)", re.IGNORECASE
)
_LABEL = re.compile(r"\s*+([^\s:]++)\s*+:")
_NUMBER = r"[0-9]++/[0-9]++|(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?"
# Most of a large file is signed terms that leave no doubt. A run of them is one token, for speed.
_PLAIN_TERM = re.compile(
    rf"\s++[+-](?:\s*+(?:{_NUMBER}))?\s++(?!(?i:inf|nan))"
    r"[A-Za-z_][\w(),.]*+(?:\[[\w,]*+\])?+(?!\S)"
)
_PARTS_OF_A_PLAIN_TERM = re.compile(r"([+-])\s*+([0-9.]\S*+)?+\s*+(\S++)")
# A sign belongs to a name inside brackets, as in g[-1] and g(-1,2), and after "_", as in g_-1.
_TOKEN = re.compile(
    rf"""(?P<terms>(?:{_PLAIN_TERM.pattern}){{1,1000}}+)
    | \s*+(?:(?P<number>{_NUMBER})
    | (?P<indicator><?->) | (?P<sign>[+-]) | (?P<relation>[<>]=?|=[<>=]?)
    | (?P<name>(?:[^\W\d]|[!"\#$%&?@`'{{}}|~])
        (?:\[[^\s\[\]]*+\]|[_(,]-(?=[0-9])|[\w!"\#$%&?@`'{{}}|~(),./;])*+)
    | (?P<other>\S))""",
    re.VERBOSE,
)
_RELATIONS = {"<": "<=", "=<": "<=", ">": ">=", "=>": ">=", "==": "="}
_INFINITIES = "inf", "infinity"
_DIVISION = re.compile(r"/[0-9.]++$")
_PARTS_OF_A_NAME = {("name", "sign"), ("number", "sign"), ("number", "name"), ("sign", "name")}


_Token = tuple[str, str, int, bool]  # its kind, its text, its line, and whether it starts that line


class Tokens:
    """The current token is `kind` and `text`. `line` is where a complaint about it belongs."""

    def __init__(self, text: str, writer: Writer | None, budget: Budget) -> None:
        self.kind, self.text, self.line, self.starts_line = "start", "", 1, True
        self.line_before = 1
        self._writer = writer
        self._budget = budget
        self._source = self._scan(text)
        self._ahead: deque[_Token] = deque()

    def advance(self) -> None:
        self.line_before = self.line
        token = self._ahead.popleft() if self._ahead else next(self._source)
        self.kind, self.text, self.line, self.starts_line = token

    def take(self, kind: str) -> str | None:
        if self.kind != kind:
            return None
        text = self.text
        self.advance()
        return text

    def expect(self, kind: str, wanted: str) -> str:
        if (text := self.take(kind)) is None:
            raise self.unexpected(wanted)
        return text

    def number(self, negative: bool) -> Fraction:
        if self.kind != "number":
            raise self.unexpected("a number")
        value = read_number("-" + self.text if negative else self.text)
        self.advance()
        return value

    def terms(self) -> list[tuple[str, Fraction]]:
        """The names and the coefficients of this run of terms. The caller advances."""
        parts = _PARTS_OF_A_PLAIN_TERM.findall(self.text)
        return [(name, read_number(sign + (number or "1"))) for sign, number, name in parts]

    def take_infinity(self) -> bool:
        """Where a number must come, a name such as `inf` is no name."""
        is_infinity = self.kind in ("infinity", "name") and self.text.lower() in _INFINITIES
        if is_infinity:
            self.advance()
        return is_infinity

    def starts_a_range(self) -> bool:
        """Whether a lone number and a relation come next, as in "-1 <= x + y <= 1"."""
        while len(self._ahead) < 2:
            self._ahead.append(next(self._source))
        kinds = [self.kind, *(kind for kind, *_ in self._ahead)]
        first, second = kinds[1:] if self.kind == "sign" else kinds[:2]
        return first in ("number", "infinity") and second == "relation"

    def unexpected(self, wanted: str) -> InputError:
        if self.kind == "eof":
            return InputError("the file stops before its End line, so it may be cut short")
        first = self.text.lstrip()[0] if self.kind == "terms" else self.text
        return InputError(f"expected {wanted}, not {quoted(first)}")

    def _scan(self, text: str) -> Iterator[_Token]:
        heading, number = _FIRST_HEADING, 1
        for number, whole in numbered_lines(text, self._budget):
            line, comment, _ = whole.partition("\\")
            if not line.strip():
                continue
            try:
                if self._writer and comment and not line[-1].isspace():
                    raise _may_be_a_name(line.split()[-1] + comment)
                starts_line = True
                for kind, word in self._budget.in_time(self._words(line.rstrip(), heading)):
                    yield kind, word, number, starts_line
                    starts_line = False
            except InputError:
                self.line = number
                raise
            heading = _HEADING
        while True:
            yield "eof", "", number, True

    def _words(self, line: str, heading: re.Pattern[str]) -> Iterator[tuple[str, str]]:
        start = 0
        if match := heading.match(line):
            # A column that is called `st`, say, may be all that its line holds.
            if self._writer and line[0].isspace() and len(line.split()) == 1:
                raise InputError(
                    f"{quoted(line.strip())} may be a heading or a variable: "
                    "remove the indent, or rename the variable"
                )
            section = str(match.lastgroup).removeprefix("short_")
            yield "section", match["other"] if section == "other" else section
            start = match.end()
            if line[start:].strip().lower() == "multi-objectives":
                raise InputError("there are several objectives")
        if ":" in line and (match := _LABEL.match(line, start)):
            yield "label", match[1]
            start = match.end()
        before = ""
        for match in _TOKEN.finditer(line, start):
            kind = str(match.lastgroup)
            word = match[kind]
            is_glued = match[0] == word
            if kind == "terms":
                before = "name"
                yield kind, word
                continue
            if kind == "name":
                _check_name(word, self._writer)
                could_be_a_name = self._writer and not (is_glued and before == "sign")
                if word.lower() in _INFINITIES and not could_be_a_name:
                    kind = "infinity"
            elif kind == "indicator":
                raise not_linear("an indicator constraint")
            elif kind == "other":
                raise _stray(word, line[match.start(kind) :], line)
            if self._writer and is_glued and (before, kind) in _PARTS_OF_A_NAME:
                raise _may_be_a_name(line[: match.end()].split()[-1])
            before = kind
            yield kind, _RELATIONS.get(word, word)


def _may_be_a_name(text: str) -> InputError:
    return InputError(
        f"{quoted(text)} may be one name or several words: add spaces, or rename the variable"
    )


def _check_name(name: str, writer: Writer | None) -> None:
    if "_-" in name and not writer:
        raise _may_be_a_name(name)
    if name.lower() == "nan":
        raise InputError(f"{quoted(name)} is not a number")
    if name.endswith(";"):
        raise InputError(f"{quoted(name)} may be a name, or end a statement: remove the semicolon")
    if "/" in name and _DIVISION.search(name):
        raise InputError(f"{quoted(name)} may be a name or a quotient: write it as in 1/3 x")


def _stray(character: str, rest: str, line: str) -> InputError:
    if character in "[^":
        return not_linear(
            f"the quadratic term {quoted(rest if character == '[' else line.strip())}"
        )
    if character == "*":
        return InputError(
            f"{quoted(line.strip())} holds a product: quadratic terms cannot be bounded, "
            "and a coefficient is written with no *"
        )
    return InputError(f"unexpected {quoted(character)} in {quoted(line.strip())}")
