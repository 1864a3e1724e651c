"""Draw the pictures of the manual: python benchmarks/figures.py docs/images"""

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import frlp
from frlp._cli import run
from frlp._plots.figures import save_figure
from frlp._plots.functions import draw_curves
from frlp_models.base.exact import decimal_down

SKI_ADVICE = Path(__file__).parents[1] / "examples/gallery/ski_advice.py"
LEMMAS = {"lemma-3.6": "Balanced Ranking", "lemma-4.4": "Eager Water-filling"}


def both_lemmas() -> Figure:
    figure = Figure(figsize=(8, 3.1), layout="constrained")
    for axes, (lemma, title) in zip(figure.subplots(1, 2), LEMMAS.items(), strict=True):
        result = frlp.certify(lemma)
        if result.verdict != "proved":
            sys.exit(f"{lemma}: {result.reason}")
        draw_curves(axes, result.functions, result.functions)
        axes.set_ylim(0, 1)
        axes.set_title(f"{title}: ratio ≥ {decimal_down(result.lower, 5)}", fontsize=11)
    return figure


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    folder = Path(sys.argv[1])
    save_figure(both_lemmas(), folder / "functions.png")
    over = {"robustness": np.linspace(1.6, 3, 8)}
    curve = frlp.sweep(SKI_ADVICE, over=over, ceiling=True)
    save_figure(frlp.plot(curve), folder / "trade-off.png")
    slack = str(folder / "slack.png")
    sys.exit(run(["plot", "lemma-4.4", "-n", "100", "--ceiling", "--slack", "-o", slack]))
