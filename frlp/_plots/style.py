"""What the plots share: line styles, names and titles."""

import textwrap
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.lines import Line2D

from frlp_certify.core.result import Result
from frlp_models.base.names import abridged, character_code, title_text
from frlp_models.functions.axes import Axis
from frlp_models.indexed.members import name_and_indices
from frlp_models.syntax.printing import UNICODE, Notation

# Colours that stay apart for colour-blind readers, and dashes that do in black and white.
COLOURS = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#000000"
_DASHES = "-", "--", "-.", ":"
PANEL = 4.4, 3.6  # inches
LONGEST_SYMBOL = 30  # characters


def line_style(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "ls": _DASHES[index % len(_DASHES)], "lw": 1.8}


class _MathText(Notation):
    """Names in Matplotlib's own subset of TeX."""

    sets_letters = True

    def letter(self, letter: str, subscript: str) -> str:
        return f"${letter}_{{{subscript}}}$" if subscript else f"${letter}$"

    def words(self, text: str) -> str:
        return plain_text(text)


def symbol(name: str, symbols: Collection[str], arguments: str = "") -> str:
    """A function's or a point's name, told apart from the other symbols of the picture."""
    notation = _MathText().among(symbols)
    name, indices = name_and_indices(name)
    label, arguments = notation.name(name, LONGEST_SYMBOL), indices + arguments
    return f"{label[:-1]}{arguments}$" if label.startswith("$") else label + arguments


def heading(name: str, width: int = 48) -> str:
    """The name of a model, a constraint or a file, on a few lines."""
    return _wrapped(title_text(name), width)


def _wrapped(title: str, width: int, rest: str = "") -> str:
    text = abridged(_drawable(title), 2 * width) + rest
    return "\n".join(map(plain_text, textwrap.wrap(text, width)))


def plain_text(text: str) -> str:
    """Matplotlib would read dollar signs as mathematics."""
    return _drawable(text).replace("$", r"\$")


def _drawable(text: str) -> str:
    """The letters that the font lacks would all be drawn as one box, so they go by their codes."""
    font = get_font(findfont(FontProperties()))
    return "".join(c if font.get_char_index(ord(c)) else character_code(c) for c in text)


def with_faces(title: str, *results: Result) -> str:
    """With further lines, if a constraint is claimed off a face."""
    faces = dict.fromkeys(result._faces for result in results if result._faces)
    return "\n".join([title, *(_wrapped(text, 48) for text in faces)])


def bounds_title(result: Result) -> str:
    return result._bounds_text().replace("<=", "≤").replace(">=", "≥")


def tidy(axes: Axes) -> None:
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)


def legend_above(axes: Axes, keys: Sequence[Line2D]) -> None:
    axes.legend(
        handles=keys,
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=2,
        fontsize=8,
        frameon=False,
        borderaxespad=0.1,
        handlelength=0.6,
    )


def view_title(
    axes: Axes,
    title: str,
    points: Sequence[str],
    view: Collection[str],
    symbols: Collection[str],
    how: str,
) -> None:
    """For a panel that shows some of a condition's points. `how` says what became of the others."""
    notation = UNICODE.among(symbols)
    hidden = ", ".join(notation.name(p, LONGEST_SYMBOL) for p in points if p not in view)
    axes.set_title(_wrapped(title, 36, hidden and f": {how} over {hidden}"), fontsize=10, pad=20)


def label_points(
    axes: Axes,
    title: str,
    points: Sequence[str],
    view: Mapping[str, Axis],
    symbols: Collection[str],
    how: str,
) -> None:
    view_title(axes, title, points, view, symbols, how)
    across, *up = view
    axes.set(xlim=view[across].float_ends, xlabel=symbol(across, symbols))
    for point in up:
        axes.set(ylim=view[point].float_ends, ylabel=symbol(point, symbols))
        axes.set_aspect(float(view[across].width / view[point].width))  # so that it is square
