"""`frlp sweep`: proved bounds against n or a parameter, as a table or a plot."""

from fractions import Fraction

import click

from frlp._api.plotting import plot
from frlp._api.requests import Request
from frlp._api.sweeping import MOST_ROWS, Plan
from frlp._api.sweeps import Sweep
from frlp._cli.options import (
    WHOLE_NUMBERS,
    formulation_option,
    json_option,
    set_option,
    time_limit_option,
    was_given,
)
from frlp._cli.terminal import EXIT_CODES, print_json, say, working, worst_verdict
from frlp._cli.workers import worker_pool
from frlp._plots.figures import check_figure_path, save_figure
from frlp_models.base.errors import InputError
from frlp_models.base.exact import parse_number, quoted
from frlp_models.io.files import check_not_an_input


def _swept(
    context: click.Context, option: click.Parameter, given: tuple[str, ...]
) -> dict[str, list[Fraction]]:
    over = {}
    for text in given:
        name, _, values = (part.strip() for part in text.rpartition("="))
        if not name:
            raise click.BadParameter(f"write NAME=VALUES, as in c=1.6,2,3, not {quoted(text)}")
        if name in over:
            raise click.BadParameter(f"{quoted(name)} is swept twice")
        over[name] = [value for part in values.split(",") for value in _numbers(part)]
    return over


def _numbers(text: str) -> list[Fraction]:
    """One number, or FIRST:LAST:COUNT."""
    numbers = list(map(parse_number, text.split(":")))
    if len(numbers) == 1:
        return numbers
    if len(numbers) != 3 or numbers[2].denominator != 1 or not 2 <= numbers[2] <= MOST_ROWS:
        raise click.BadParameter(
            f"a range is FIRST:LAST:COUNT, with a count from 2 to {MOST_ROWS:,}, not {quoted(text)}"
        )
    first, last, count = numbers
    return [first + (last - first) * k / (count - 1) for k in range(int(count))]


@click.command("sweep")
@click.argument("model")
@click.option(
    "-n",
    "sizes",
    type=WHOLE_NUMBERS,
    default="10,20,50",
    show_default=True,
    help="The grids. With --over it is one grid, and by default frlp chooses the knots.",
)
@click.option(
    "--over",
    metavar="NAME=VALUES",
    multiple=True,
    callback=_swept,
    help="Vary a parameter: c=1.6,2,3, or c=1.6:3:8 for eight evenly spaced values.",
)
@formulation_option
@click.option("--ceiling", is_flag=True, help="Prove both sides in each row.")
@set_option
@click.option("--jobs", type=click.IntRange(1, 61), default=1, help="Processes to use.")
@click.option(
    "-o",
    "--output",
    "outputs",
    metavar="FILE",
    multiple=True,
    help="The table as .csv, or a plot as .png, .svg or .pdf. Give it twice for both.",
)
@time_limit_option
@json_option
def sweep(
    model: str,
    sizes: list[int],
    over: dict[str, list[Fraction]],
    formulation: str,
    ceiling: bool,
    parameters: dict[str, str],
    jobs: int,
    outputs: tuple[str, ...],
    time_limit: float | None,
    as_json: bool,
) -> int:
    """Prove bounds at several values of n, or of a parameter.

    An interrupted sweep keeps the rows that it finished.
    """
    request = Request(formulation=formulation, ceiling=ceiling)
    for path in outputs:
        check_not_an_input(path, model)
    tables = [path for path in outputs if path.lower().endswith(".csv")]
    if len(tables) > 1:
        raise InputError("-o takes one .csv file")
    plots = [path for path in outputs if path not in tables]
    for path in plots:
        check_figure_path(path)
    n = sizes if not over or was_given("sizes") else None
    plan = Plan.checked(model, parameters, n, over or None)
    results = Sweep(plan.over)
    try:
        with working(time_limit) as budget, worker_pool(jobs) as executor:
            plan.run(results, request, executor, tables[0] if tables else None, budget)
    finally:
        if results:
            _show(results, as_json)
    for path in plots:
        save_figure(plot(results), path)
    return EXIT_CODES[worst_verdict(list(results.values()))]


def _show(results: Sweep, as_json: bool) -> None:
    if not as_json:
        say(repr(results))
        return
    verdict = worst_verdict(list(results.values()))
    print_json({"model": results._model, "verdict": verdict, "rows": results._json_rows()})
