"""A figure that shows itself in a notebook."""

from matplotlib.figure import Figure

from frlp._plots.figures import figure_bytes

SCREEN_DPI = 90


class Canvas(Figure):
    """A notebook draws a plain `Figure` only after pyplot has been used, and frlp never uses it."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__(figsize=(width, height), layout="constrained")

    def _repr_png_(self) -> bytes:
        return figure_bytes(self, "png", SCREEN_DPI)
