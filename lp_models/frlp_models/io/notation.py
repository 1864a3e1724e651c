"""What to write, where a model file stops on an error of Python's own, before frlp is asked."""

import re

from frlp_models.base.habits import FUNCTIONS, advice_on

_UNKNOWN_NAME = re.compile(r"name '(\w+)' (?:is not defined|from 'frlp')")
_PRODUCT = "write each product with *, as in 2 * p * (1 - p)"
# The kind of error, a pattern in its message, a pattern in its line, and the advice.
_SLIPS = (
    (SyntaxError, "", r"[≤≥]|=>|=<", "write <= and >="),
    (SyntaxError, "invalid character", "", "type the operators as + - * / and **"),
    (SyntaxError, "invalid syntax", r"[\w)]!(?!=)", "write factorial(n) for n!"),
    (SyntaxError, "line continuation", r"\\[a-z]", "frlp reads no LaTeX: write a / b, x**2, a[i]"),
    (SyntaxError, "", r"\w['′]\(", "write derivative(g)(p) for g'(p)"),
    (SyntaxError, "cannot contain assignment", "", "write an equation with =="),
    (SyntaxError, "invalid decimal literal", r"\d[A-Za-z]", _PRODUCT),
    (SyntaxError, "invalid syntax", r"[(,=+*-]\s*\|.+\|", "write abs(x) for |x|"),
    (TypeError, "'float' object is not callable", r"\binf\(", "write infimum(f, lo, hi)"),
    (TypeError, "'(int|float|Fraction)' object is not callable", "", _PRODUCT),
    (TypeError, "instances of 'list' and", "", "compare the items of a list one by one"),
    (TypeError, "Fraction.__format__", "", "it is exact, so take float(...) of it to round it"),
    (TypeError, r"operand type\(s\) for \^", "", "write a power with **"),
    (
        TypeError,
        r"Cannot cast array data from dtype\('O'\)",
        "",
        "this function of NumPy's takes only numbers: write its formula out, with + - * /",
    ),
    (
        IndexError,
        "only integers",
        "",
        "an index of frlp's cannot pick from an array: loop over plain integers, with range",
    ),
)


def advice_for(error: BaseException, line: str) -> str | None:
    """`line` is the source at which the error arose."""
    if isinstance(error, NameError | ImportError) and (name := _UNKNOWN_NAME.search(str(error))):
        return advice_on(name[1], FUNCTIONS)
    for kind, in_message, in_line, advice in _SLIPS:
        is_this_error = isinstance(error, kind) and re.search(in_message, str(error))
        if is_this_error and re.search(in_line, line):
            return advice
    return None
