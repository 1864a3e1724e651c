"""`frlp export`: functions, LPs and proofs in the formats of other programs."""

import click

from frlp._api.exports import Exporter
from frlp._api.requests import Request
from frlp._cli.options import formulation_option, n_option, set_option, time_limit_option, was_given
from frlp._cli.terminal import say, working


@click.command("export")
@click.argument("source", metavar="FILE-OR-MODEL")
@n_option
@formulation_option
@set_option
@click.option("-o", "--output", metavar="FILE", required=True, help=".csv, .lp, .mps, .vipr or .v")
@click.option("--plain", is_flag=True, help="A .csv of decimals alone, for NumPy and pandas.")
@time_limit_option
def export(
    source: str,
    n: int | None,
    formulation: str,
    parameters: dict[str, str],
    output: str,
    plain: bool,
    time_limit: float | None,
) -> None:
    """Write functions as .csv, an LP as .lp or .mps, an LP's proof as .vipr, or a theorem as .v.

    A model gives its certified functions, or its whole grid LP. A certificate or a solution gives
    its functions. A finite LP, or its certificate, gives that LP. An LP with indices gives its
    sequences, or its rows. A .v file is for Coq, and holds the bound that any of these proves.
    A certificate is verified first.
    """
    with working(time_limit) as budget:
        exporter = Exporter(Request(n, formulation), parameters, budget, note=say)
        exporter.write(source, output, plain, was_given("n", "formulation", "parameters"))
    say(f"Wrote {output}")
