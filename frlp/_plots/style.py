"""What the plots share: line styles, names and titles."""

import textwrap
from fractions import Fraction
from typing import Any

from matplotlib.axes import Axes

from frlp._plots.figures import plain_text
from frlp_models.statement.bound_text import bound_decimal
from frlp_models.syntax.printing import abridged, letter_of

# Colours that stay apart for colour-blind readers, and dashes that do in black and white.
COLOURS = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#000000"
_DASHES = "-", "--", "-.", ":"
PANEL = 4.4, 3.6  # inches


def line_style(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "ls": _DASHES[index % len(_DASHES)], "lw": 1.8}


def symbol(name: str, arguments: str = "") -> str:
    """A letter is set as mathematics, and any other name stays text."""
    if parts := letter_of(name):
        return f"${parts[0]}_{{{parts[1]}}}{arguments}$" if parts[1] else f"${parts[0]}{arguments}$"
    return plain_text(abridged(name, 30) + arguments)


def heading(text: str, width: int = 48) -> str:
    return "\n".join(map(plain_text, textwrap.wrap(text, width, max_lines=3, placeholder="…")))


def bounds_title(lower: Fraction | None, upper: Fraction | None) -> str:
    low, high = (v if v is None else bound_decimal(v, s) for v, s in ((lower, 1), (upper, -1)))
    if low and high:
        return f"{low} ≤ optimum ≤ {high}"
    return f"optimum ≥ {low}" if low else f"optimum ≤ {high}"


def tidy(axes: Axes) -> None:
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)
