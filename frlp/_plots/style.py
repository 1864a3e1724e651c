"""What the plots share: line styles, names and titles."""

import textwrap
from collections.abc import Collection
from fractions import Fraction
from typing import Any

from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties, findfont, get_font

from frlp_models.base.names import abridged, character_code, title_text
from frlp_models.statement.bound_text import bracket_text
from frlp_models.syntax.printing import Notation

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
    label = notation.name(name, LONGEST_SYMBOL)
    return f"{label[:-1]}{arguments}$" if label.startswith("$") else label + arguments


def heading(name: str, width: int = 48, rest: str = "") -> str:
    """The name of a model, a constraint or a file, on a few lines."""
    text = abridged(_drawable(title_text(name)), 2 * width) + rest
    return "\n".join(map(plain_text, textwrap.wrap(text, width)))


def plain_text(text: str) -> str:
    """Matplotlib would read dollar signs as mathematics."""
    return _drawable(text).replace("$", r"\$")


def _drawable(text: str) -> str:
    """The letters that the font lacks would all be drawn as one box, so they go by their codes."""
    font = get_font(findfont(FontProperties()))
    return "".join(c if font.get_char_index(ord(c)) else character_code(c) for c in text)


def bounds_title(lower: Fraction | None, upper: Fraction | None) -> str:
    return bracket_text(lower, upper).replace("<=", "≤").replace(">=", "≥")


def tidy(axes: Axes) -> None:
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)
