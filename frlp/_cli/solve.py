"""`frlp solve`: the floating-point optimum, which proves nothing."""

import click

from frlp._api.solution import check_solution_path
from frlp._api.solving import solve_within
from frlp._api.subjects import load_any
from frlp._cli.options import (
    formulation_option,
    json_option,
    n_option,
    set_option,
    time_limit_option,
)
from frlp._cli.terminal import print_json, say, working
from frlp_models.io.files import check_not_an_input


@click.command("solve")
@click.argument("model")
@n_option
@formulation_option
@set_option
@click.option("-o", "--output", metavar="FILE", help="Write the solution, as .json or .csv.")
@time_limit_option
@json_option
def solve(
    model: str,
    n: int | None,
    formulation: str,
    parameters: dict[str, str],
    output: str | None,
    time_limit: float | None,
    as_json: bool,
) -> None:
    """Find the floating-point optimum of a grid LP. It is not a proof."""
    if output is not None:
        check_not_an_input(output, model)
        check_solution_path(output)
    with working(time_limit, as_json, objective=None) as budget:
        solution = solve_within(load_any(model, parameters), n, formulation, budget)
    if output is not None:
        solution.save(output)
    if as_json:
        print_json(solution.to_json())
        return
    say(solution._headline())
    say("This is floating point, and not a proof: `frlp certify` makes one.")
    for line in (*solution.notes, *([f"Solution: {output}"] if output else [])):
        say(line)
