"""`frlp explain`: what holds the optimum down."""

import click

from frlp._api.explaining import explain_source
from frlp._cli.options import json_option, n_option, set_option, time_limit_option
from frlp._cli.terminal import print_json, say, working


@click.command("explain")
@click.argument("source", metavar="FILE-OR-MODEL")
@n_option
@set_option
@time_limit_option
@json_option
def explain(
    source: str, n: int | None, parameters: dict[str, str], time_limit: float | None, as_json: bool
) -> None:
    """Say which constraints and bounds hold the optimum down, by how much, and where.

    FILE is a certificate. The answer is in floating point, and is not a proof.
    """
    with working(time_limit, as_json, constraints=None) as budget:
        explanation = explain_source(source, n, parameters, budget)
    if as_json:
        print_json(explanation.to_json())
    else:
        say(repr(explanation))
