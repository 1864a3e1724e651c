"""`frlp sweep`: proved bounds on several grids, as a table or a plot."""

import click

from frlp._api.certification import Request
from frlp._api.sweeping import COLUMNS, finished_rows, table_rows
from frlp._cli.options import (
    WHOLE_NUMBERS,
    formulation_option,
    json_option,
    set_option,
    time_limit_option,
)
from frlp._cli.terminal import EXIT_CODES, print_json, print_table, say, working, worst_verdict
from frlp._cli.workers import worker_pool
from frlp._plots.figures import check_figure_path, save_figure
from frlp_certify.core.result import Result
from frlp_models.base.errors import InputError
from frlp_models.io.files import check_not_an_input


@click.command("sweep")
@click.argument("model")
@click.option(
    "-n",
    "sizes",
    type=WHOLE_NUMBERS,
    default="10,20,50",
    show_default=True,
    help="The grids.",
)
@formulation_option
@click.option("--ceiling", is_flag=True, help="Prove both sides at each n.")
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
    formulation: str,
    ceiling: bool,
    parameters: dict[str, str],
    jobs: int,
    outputs: tuple[str, ...],
    time_limit: float | None,
    as_json: bool,
) -> int:
    """Prove bounds at several values of n. An interrupted sweep keeps the rows that it finished."""
    request = Request(formulation=formulation, ceiling=ceiling)
    for path in outputs:
        check_not_an_input(path, model)
    tables = [path for path in outputs if path.lower().endswith(".csv")]
    if len(tables) > 1:
        raise InputError("-o takes one .csv file")
    plots = [path for path in outputs if path not in tables]
    for path in plots:
        check_figure_path(path)
    results: dict[int, Result] = {}
    try:
        with working(time_limit) as budget, worker_pool(jobs) as executor:
            csv = tables[0] if tables else None
            results.update(finished_rows(model, parameters, sizes, request, executor, csv, budget))
    finally:
        results = dict(sorted(results.items()))
        if results:
            _show(results, as_json)
    for path in plots:
        from frlp._plots.sweep import sweep_figure

        bounds = [(n, result.lower, result.upper) for n, result in results.items()]
        save_figure(sweep_figure(results[sizes[0]].model, bounds), path)
    return EXIT_CODES[worst_verdict(list(results.values()))]


def _show(results: dict[int, Result], as_json: bool) -> None:
    if as_json:
        name = next(iter(results.values())).model
        rows = [{"n": n, **result.to_json()} for n, result in results.items()]
        print_json({"model": name, "verdict": worst_verdict(list(results.values())), "rows": rows})
        return
    print_table(COLUMNS, table_rows(results))
    for n, result in results.items():
        if result.reason:
            say(f"n = {n}: {result.reason}")
