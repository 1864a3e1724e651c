"""How a name is shown, so that what is printed is what was checked.

A name may be any text. An ordinary one is shown as it is. Any other is shown as a Python string
in quotes, with a code for each character that cannot be seen or could be taken for another. So
different names look different, and none looks like mathematics or like a line of our own.
Each notation starts from this text, and only escapes its own markup.
"""

import hashlib
import re

_SPELLINGS = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega ell"
)
# The letters of mathematics beyond the Latin ones, and how LaTeX spells each.
SPELLING_OF = dict(zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩℓ", _SPELLINGS.split(), strict=True))
_LETTER_OF = {spelling: letter for letter, spelling in SPELLING_OF.items()}

_VERDICTS = "proved", "refuted", "undecided", "infeasible", "unbounded"
_NOT_AFTER_A_VERDICT = "".join(f"(?<!{verdict})" for verdict in _VERDICTS)
_PIECE = re.compile(
    rf"""(?P<clear>
        [!-9;-\[\]-~]+                             # ASCII, but for backslash, space and colon
      | (?<![ ])[ ]                                # a run of spaces cannot be counted
      | (?i:{_NOT_AFTER_A_VERDICT}):               # or a wrapped line could start as a verdict does
      | (?![×÷ĐďıĲĳĸĽľĿŀŉť])[À-ž]                  # Latin letters with a mark that shows
      | (?![ικνρυ])[{"".join(SPELLING_OF)}]
      | (?<![A-Za-z])[ικνρυ](?![A-Za-z])           # beside Latin letters, these pass for Latin
      | (?<![^\W_])(?=[А-я]*[джийлцчшщыэюя])[А-яЁё]+(?![^\W_])  # a word that is plainly Cyrillic
      | [\u3041-\u3096\u4e00-\u9fff\uac00-\ud7a3]  # hiragana, Chinese characters and hangul
      | [≤≥≠≈→∞∫√±²³₀-₉]
    ) | .""",
    re.VERBOSE | re.DOTALL,
)
# Constants and operators, and the words that stand between formulas.
_NOT_A_SYMBOL = re.compile(
    r"e|exp|log|ln|sqrt|sin|cos|arccos|abs|min|max|inf|sup|infimum|supremum|integral|derivative"
    rf"|binomial|factorial|optimum|for|all|with|on|[一二三十丨]+|(?i:{'|'.join(_VERDICTS)}).*"
)
_WORDS = re.compile(r"\w+(([ .]|(?<=\w\w)-)\w+)*")
# How our own lines and checks begin.
_NOT_A_TITLE = re.compile(
    rf"{'|'.join(_VERDICTS)}|(no )?(lower|upper) bound|wrote "
    r"|(error|internal error|interrupted|warning|note|certificate|solution|source|known value)$"
    r"|the (claimed bound|ceiling|floor|rest|statement|certificate)"
    r"|\w+ is (strictly |convex|concave|nonincreasing|nondecreasing)",
    re.IGNORECASE,
)
_INDICES = re.compile(r"\[-?[0-9]+(,-?[0-9]+)*\]\Z")
_DIGEST = 8  # characters
_WITH_FORMULA = re.compile(r" with (\w+(\[[-0-9,]+\])?|\".+\")\(.+\) = ")


def symbol_text(name: str) -> str:
    """The name of what stands in a formula: a function, scalar, parameter, point or column.

    >>> print(symbol_text("x_1"), symbol_text("1 - p"), symbol_text("min"))
    x_1 "1 - p" "min"
    """
    stem = without_indices(name)
    return _shown(name, stem.isidentifier() and not _NOT_A_SYMBOL.fullmatch(stem))


def title_text(name: str) -> str:
    """The name of a model, a constraint or a row.

    >>> print(title_text("v arrives first"), title_text("h(0) = 0"))
    v arrives first "h(0) = 0"
    """
    stem = without_indices(name)
    return _shown(name, bool(_WORDS.fullmatch(stem)) and not _NOT_A_TITLE.match(stem))


def without_indices(name: str) -> str:
    """A member of a family, such as q[1,2], is as ordinary as the family's name is."""
    return _INDICES.sub("", name)


def title_with_formula(title: str, equation: str) -> str:
    """The name of the lemma in which a formula has taken the place of an unknown function."""
    return f"{title} with {equation}"


def has_given_formula(title: str) -> bool:
    """Whether the lemma is about a given formula. In a certificate, only its name shows that.

    >>> has_given_formula(title_with_formula("cap", "g(y) = y")), has_given_formula("cap with ties")
    (True, False)
    """
    return bool(_WITH_FORMULA.search(title))


def _shown(name: str, is_ordinary: bool) -> str:
    literal = in_quotes(name)
    return name if is_ordinary and literal[1:-1] == name else literal


def in_quotes(name: str, quotes: str = '""') -> str:
    r"""The name as a Python string, in which every character shows for what it is.

    >>> print(in_quotes("rati\N{CYRILLIC SMALL LETTER O}\n"))
    "rati\u043e\n"
    """
    inside = _PIECE.sub(lambda piece: piece["clear"] or character_code(piece[0]), name)
    opening, closing = quotes[0], quotes[1]
    return opening + inside.replace(closing, "\\" + closing) + closing


def character_code(character: str) -> str:
    """How Python writes it in a string. A name's own backslashes are doubled, so none is a code."""
    code = ascii(character)[1:-1]
    return code if code != character else f"\\x{ord(character):02x}"


def abridged(text: str, most: int) -> str:
    """A text that is too long is cut, and a digest of the whole keeps it apart from others."""
    if len(text) <= most:
        return text
    digest = hashlib.sha256(ascii(text).encode()).hexdigest()[:_DIGEST]
    return f"{text[: most - _DIGEST - 1]}…{digest}"


def letter_of(name: str) -> tuple[str, str] | None:
    """The letter and the subscript, if the name can be set as mathematics.

    >>> letter_of("theta"), letter_of("x1"), letter_of("ratio")
    (('θ', ''), ('x', '1'), None)
    """
    if name in SPELLING_OF or name in _LETTER_OF:
        return _LETTER_OF.get(name, name), ""
    match = re.fullmatch(r"([A-Za-z])(?:_?([0-9]+))?", name)
    return (match[1], match[2] or "") if match and name != "e" else None


def usual_spelling(name: str) -> str:
    """Two names may stand for one letter. This is θ for theta, and x_1 for x1."""
    return "_".join(filter(None, letter_of(name) or [name]))
