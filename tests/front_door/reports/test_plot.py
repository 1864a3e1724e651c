import os
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from matplotlib.text import Text

import frlp
from frlp._plots.figures import figure_bytes
from frlp._plots.functions import certified_figure, functions_figure
from frlp._plots.plotting import Plotter
from frlp._plots.sweep import sweep_figure
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.functions.grid import Grid
from frlp_models.functions.piecewise import PiecewiseLinear
from front_door.reports.hostile_model import NAME

SCALARS = Path(__file__).with_name("scalar_model.py")


def drawn(path, slack=False, verify=True):
    return Plotter(slack, Budget()).of_file(str(path), verify)


def texts(figure):
    return [" ".join(text.get_text().split()) for text in figure.findobj(Text)]


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
@pytest.mark.long
def test_each_format_has_the_same_bytes_each_time(cli, certificate, suffix, start):
    for stem in "ab":
        assert cli("plot", certificate("appendix"), "-o", f"{stem}.{suffix}").code == 0
    assert Path(f"a.{suffix}").read_bytes().startswith(start)
    assert Path(f"a.{suffix}").read_bytes() == Path(f"b.{suffix}").read_bytes()


@pytest.mark.long
def test_no_display_is_needed_and_a_matplotlibrc_changes_nothing(cli, certificate):
    Path("matplotlibrc").write_text("text.usetex: True\nlines.marker: o\nfont.size: 30\n")
    environment = {k: v for k, v in os.environ.items() if "DISPLAY" not in k}
    script = (
        "import sys; from frlp._cli import run; code = run(sys.argv[1:]);"
        "assert not {'matplotlib.pyplot', 'tkinter'} & set(sys.modules); sys.exit(code)"
    )
    arguments = ["plot", str(certificate("appendix")), "-o"]
    subprocess.run(
        [sys.executable, "-c", script, *arguments, "there.png"],
        env={**environment, "MPLBACKEND": "TkAgg"},
        check=True,
    )
    cli(*arguments, "here.png")
    assert Path("there.png").read_bytes() == Path("here.png").read_bytes()


@pytest.mark.long
def test_curves_are_the_certified_functions_and_differ_without_colour(certificate):
    result = frlp.verify(certificate("three-points"))
    axes = certified_figure(result).axes[0]
    for line, function in zip(axes.lines, result.functions.values(), strict=True):
        assert list(line.get_ydata()) == list(map(float, function.values))
    assert len({line.get_linestyle() for line in axes.lines}) == 3
    assert [t.get_text() for t in axes.get_legend().texts] == ["$f(x)$", "$g(x)$", "$ℓ(x)$"]


def test_the_first_argument_of_a_surface_runs_across():
    knots = Grid.even(1).knots
    across = PiecewiseLinear(knots, ((Fraction(0),) * 2, (Fraction(1),) * 2))
    axes = functions_figure({"h": across}, "").axes[0]
    image = axes.images[0].get_array()
    assert np.allclose(image[:, 0], 0) and np.allclose(image[:, -1], 1)
    assert len(axes.collections) == 1  # the contours


def test_a_constant_surface_is_drawn_and_a_vast_value_is_refused():
    knots = Grid.even(1).knots
    flat = PiecewiseLinear(knots, ((Fraction(1),) * 2,) * 2)
    assert figure_bytes(functions_figure({"h": flat}, ""), "svg").startswith(b"<?xml")
    with pytest.raises(InputError, match="too large to draw"):
        functions_figure({"h": PiecewiseLinear(knots, (Fraction(0), Fraction(10**400)))}, "")


def test_only_what_was_just_checked_is_called_proved(cli, certificate, cases):
    assert "proved: 0.5" in drawn(certificate("continuum")).get_suptitle()
    cli("solve", "lemma-4.4", "-n", 4, "-o", "solution.json")
    assert "not a proof" in drawn("solution.json").get_suptitle()
    assert drawn(cases / "identity.csv").get_suptitle() == "identity.csv"
    unchecked = drawn(certificate("continuum"), verify=False)
    assert unchecked.get_suptitle() == "eager-water-filling\nnot verified"


def test_a_tampered_certificate_is_drawn_only_on_request(cli, tampered):
    run = cli("plot", tampered, "-o", "plot.png")
    assert run.code == 1 and "refuted" in run.out and not Path("plot.png").exists()
    assert "fails" in texts(drawn(tampered, slack=True, verify=False))


def test_a_model_is_certified_and_drawn(cli):
    assert cli("plot", "lemma-4.4", "-n", 4, "--formulation", "paper", "-o", "h.svg").code == 0
    assert "proved: optimum" in Path("h.svg").read_text(encoding="utf-8")


def test_a_time_limit_leaves_no_plot(cli):
    assert cli("plot", "lemma-4.4", "--time-limit", "1e-9", "-o", "h.svg").code == 3
    assert not Path("h.svg").exists()


@pytest.mark.long
@pytest.mark.parametrize("slack", [False, True])
def test_names_stay_text(certificate, slack):
    figure = drawn(certificate("hostile"), slack)
    assert figure_bytes(figure, "svg").startswith(b"<?xml")
    named = [text for text in figure.findobj(Text) if "a_b" in text.get_text()]
    assert len(named) >= 2
    for text in named:
        assert text.get_text().count("$") == text.get_text().count(r"\$")
    assert any(NAME.replace("$", r"\$") in text for text in texts(figure))
    assert slack or r'"_g\\"(x)' in texts(figure)


@pytest.mark.long
def test_the_slack_plot_has_a_panel_or_a_line_for_each_constraint(certificate):
    shown = texts(drawn(certificate("three-points"), slack=True))
    assert {"C1: least over θ", "C1: least over γ", "C1: least over τ", "C2", "C3"} <= set(shown)
    assert any(text.startswith("“f(1) + g(1) <= 1”: slack") for text in shown)
    assert {"C1: summed over θ", "ell is convex"} <= set(shown)
    assert any(text.startswith("atoms, ") for text in shown)


def test_weights_are_drawn_without_functions(certificate):
    shown = texts(drawn(certificate("ceiling-only"), slack=True))
    assert "Dual weights, in floating point" in shown and "Slack of each inequality" not in shown


def test_inequalities_with_no_points_are_listed(certificate):
    (listing,) = (t for t in texts(drawn(certificate("scalars"), slack=True)) if "first" in t)
    assert "“second”: slack 0, binds with weight 1 “loose”: slack 8.3, does not bind" in listing


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        ("appendix", ["-o", "plot.jpg"], "ends in .png, .svg or .pdf"),
        ("appendix", ["-o", "missing/plot.png"], "cannot write"),
        ("appendix", ["-n", 5], "apply to a model"),
        ("scalars", [], "--slack draws its inequalities"),
        ("ceiling-only", [], "--slack draws its weights"),
        ("finite-bracket", [], "finite LP"),
    ],
)
def test_bad_requests_for_files(cli, certificate, source, options, cause):
    run = cli("plot", certificate(source), "-o", "plot.png", *options)
    assert run.code == 2 and cause in run.err and not os.listdir()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([SCALARS], "has no functions"),
        (["lemma-4.5"], "did you mean"),
        (["lemma-4.4", "--no-verify"], "applies to a certificate"),
        (["table.csv", "--slack"], "needs a certificate or a model"),
    ],
)
def test_other_bad_requests(cli, arguments, cause):
    run = cli("plot", *arguments, "-o", "plot.png")
    assert run.code == 2 and cause in run.err and not os.listdir()


def test_a_plot_does_not_replace_its_input(cli):
    Path("table.png").write_text("x,h\n0,0\n1,1\n")
    run = cli("plot", "table.png", "-o", "table.png")
    assert run.code == 2 and "its own input" in run.err
    assert Path("table.png").read_text() == "x,h\n0,0\n1,1\n"


def test_a_sweep_shows_each_side_and_their_gap():
    rows = [(20, Fraction(5, 10), Fraction(6, 10)), (10, Fraction(4, 10), Fraction(7, 10))]
    bounds, gap = sweep_figure(NAME, [*rows, (40, Fraction(11, 20), None), (80, None, None)]).axes
    lower, upper = (line.get_xydata().tolist() for line in bounds.lines)
    assert (lower, upper) == ([[10, 0.4], [20, 0.5], [40, 0.55]], [[10, 0.7], [20, 0.6]])
    assert gap.lines[0].get_xydata().tolist() == [[10, 0.3], [20, 0.1]]


@pytest.mark.parametrize("rows", [[], [(3, None, None)], [(3, Fraction(1), Fraction(1))]])
def test_a_sweep_with_little_to_show(rows):
    figure = sweep_figure("model", rows)
    assert len(figure.axes) == 1 and figure_bytes(figure, "svg").startswith(b"<?xml")


def test_a_curve_that_would_flatten_the_others_gets_its_own_panel():
    def rising_to(top):
        return PiecewiseLinear((Fraction(0), Fraction(1)), (Fraction(0), Fraction(top)))

    curves = {"f": rising_to(2), "tall": rising_to(-50), "zero": rising_to(0), "g": rising_to(1)}
    panels = functions_figure(curves, "").axes
    assert [[line.get_ydata()[-1] for line in axes.lines] for axes in panels] == [[2, 0, 1], [-50]]
