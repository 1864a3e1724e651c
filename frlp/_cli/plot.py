"""`frlp plot`: a picture of the functions, or of where each inequality is tight."""

import click

from frlp._api.plotting import is_saved
from frlp._api.requests import Request
from frlp._api.subjects import load_any
from frlp._cli.options import formulation_option, n_option, set_option, time_limit_option, was_given
from frlp._cli.terminal import EXIT_CODES, say, working
from frlp._plots.figures import check_figure_path, save_figure
from frlp_certify.core.result import Result
from frlp_models.base.errors import InputError
from frlp_models.base.names import title_text
from frlp_models.io.files import check_not_an_input


@click.command("plot")
@click.argument("source", metavar="FILE-OR-MODEL")
@click.option("-o", "--output", metavar="FILE", required=True, help=".png, .svg or .pdf")
@click.option("--slack", is_flag=True, help="Draw each inequality's slack, and the dual weights.")
@n_option
@formulation_option
@set_option
@click.option("--ceiling", is_flag=True, help="For a model: also prove what no functions can beat.")
@click.option("--no-verify", is_flag=True, help="Draw a certificate without checking it.")
@time_limit_option
def plot(
    source: str,
    output: str,
    slack: bool,
    n: int | None,
    formulation: str,
    parameters: dict[str, str],
    ceiling: bool,
    no_verify: bool,
    time_limit: float | None,
) -> int:
    """Draw the functions and sequences, or the slack of each inequality.

    FILE is a certificate, a solution or a table. A certificate is verified first, and a model is
    certified.
    """
    check_figure_path(output)
    check_not_an_input(output, source)
    is_file = is_saved(source)
    if is_file and was_given("n", "formulation", "parameters", "ceiling"):
        raise InputError(
            f"-n, --formulation, --set and --ceiling apply to a model, and {source} is not one"
        )
    if no_verify and not is_file:
        raise InputError(f"--no-verify applies to a certificate, and {source} is a model")
    from matplotlib import style

    from frlp._plots.plotting import Plotter

    # A matplotlibrc must not change the bytes, nor hand names to TeX.
    with working(time_limit) as budget, style.context("default"):
        plotter = Plotter(slack, budget, note=say)
        if not is_file:
            request = Request(n, formulation, ceiling=ceiling)
            drawn = plotter.of_model(load_any(source, parameters), request)
        else:
            drawn = plotter.of_file(source, verify=not no_verify)
        if not isinstance(drawn, Result):
            save_figure(drawn, output)
    if isinstance(drawn, Result):
        say(f"{drawn.verdict}: {title_text(drawn.model)}: {drawn.reason}")
        say("No plot was written." + " --no-verify draws it all the same." * is_file)
        return EXIT_CODES[drawn.verdict]
    say(f"Wrote {output}")
    return 0
