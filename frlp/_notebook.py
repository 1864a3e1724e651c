"""How results show in a notebook: a short summary, with a small plot where that helps.

Importing this module registers them. Matplotlib is loaded only when one is shown.
"""

import base64
import html
from collections.abc import Mapping, Sequence
from fractions import Fraction

from frlp._api.plotting import Drawable, plot
from frlp._api.solution import Solution
from frlp._api.sweeps import Sweep
from frlp._explain.explanation import Explanation
from frlp._explain.indexed_explanation import IndexedExplanation
from frlp._explain.witness import text_tables
from frlp._explain.wording import result_meaning
from frlp._plots.figures import figure_bytes
from frlp_certify.core.result import Result
from frlp_models.base.display import notebook_html
from frlp_models.base.errors import InputError
from frlp_models.base.exact import rough
from frlp_models.base.names import symbol_text
from frlp_models.functions.on_domain import UserFunction
from frlp_models.indexed.members import spread_functions
from frlp_models.syntax.printing import visible

_DPI = 72
_MOST_SCALARS = 8
_MOST_KNOTS = 12  # of a function whose values are listed


@notebook_html.register
def _result(result: Result) -> str:
    parts = [_lines([repr(result)], "b")]
    lines = result_meaning(result, both_sides="ceiling=True")
    parts.append(_lines([*lines, *result.notes]))
    if result.certificate is not None:
        parts += [
            _scalars(result.scalars),
            _picture(result)
            if result.sequences
            else _side_by_side(result, spread_functions(result.functions)),
        ]
    return "".join(parts)


@notebook_html.register
def _solution(solution: Solution) -> str:
    summary = _lines([repr(solution)], "b") + _lines(solution.notes)
    return summary + _scalars(solution.scalars) + _picture(solution)


@notebook_html.register
def _function(function: UserFunction) -> str:
    return _lines([repr(function)]) + _side_by_side(function, {"f": function})


@notebook_html.register
def _sweep(sweep: Sweep) -> str:
    return _table(*sweep._table()) + _lines(sweep._remarks()) + _picture(sweep)


@notebook_html.register
def _explanation(explanation: Explanation | IndexedExplanation) -> str:
    opening = _lines([explanation.opening()], "b")
    return opening + _table(*explanation.table()) + _lines(explanation.meaning())


def _scalars(scalars: Mapping[str, Fraction] | Mapping[str, float]) -> str:
    """A lone scalar is nearly always the objective, which the summary has."""
    if len(scalars) < 2:
        return ""
    shown = [f"{symbol_text(name)} ≈ {_roughly(value)}" for name, value in scalars.items()]
    rest = len(shown) - _MOST_SCALARS
    return _lines([", ".join(shown[:_MOST_SCALARS]) + f", and {rest} more" * (rest > 0)])


def _roughly(value: Fraction | float) -> str:
    return f"{float(value):.6g}" if -1e300 < value < 1e300 else rough(Fraction(value))


def _side_by_side(source: Drawable, functions: Mapping[str, UserFunction]) -> str:
    """The plot, and beside it the values of the functions that have few."""
    if not functions:
        return ""
    few = {name: f for name, f in functions.items() if len(f.flat_values) <= _MOST_KNOTS}
    parts = [_picture(source), *(_table(*table) for table in text_tables(few))]
    layout = "display: flex; flex-wrap: wrap; gap: 1.5em; align-items: center"
    return f'<div style="{layout}">{"".join(f"<div>{part}</div>" for part in parts)}</div>'


def _picture(source: Drawable) -> str:
    try:
        figure = plot(source)
    except InputError:  # there is nothing to draw, or it is too large
        return ""
    figure.suptitle("")  # the summary says the same
    content = base64.b64encode(figure_bytes(figure, "png", _DPI)).decode()
    return f'<img alt="A plot" src="data:image/png;base64,{content}">'


def _lines(lines: Sequence[str], tag: str = "span") -> str:
    return f"<p><{tag}>{'<br>'.join(map(_escaped, lines))}</{tag}></p>" if lines else ""


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        inside = (f'<{tag} style="text-align: left">{_escaped(cell)}</{tag}>' for cell in cells)
        return f"<tr>{''.join(inside)}</tr>"

    body = "".join(line("td", row) for row in rows)
    return f"<table><thead>{line('th', header)}</thead><tbody>{body}</tbody></table>"


def _escaped(text: str) -> str:
    """A notebook typesets what lies between dollar signs or after a backslash, but not in code."""
    escaped = html.escape(visible(text))
    return escaped.replace("$", "<code>$</code>").replace("\\", "<code>\\</code>")
