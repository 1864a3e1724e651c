"""`frlp bound`: proved bounds on a finite LP."""

import click

from frlp._api.finite import bound_within
from frlp._cli.findings import show_finite
from frlp._cli.options import json_option, time_limit_option
from frlp._cli.terminal import EXIT_CODES, print_json, say, working
from frlp_models.io.files import check_not_an_input, check_writable


@click.command("bound")
@click.argument("file")
@click.option("-o", "--output", metavar="FILE", help="Write the certificate here.")
@time_limit_option
@json_option
def bound(file: str, output: str | None, time_limit: float | None, as_json: bool) -> int:
    """Prove bounds on a finite LP.

    FILE is an .lp or .mps file, gzipped or not, or a .py file that defines a PuLP `problem`.
    An LP that is proved infeasible or unbounded exits with 1.
    """
    if output is not None:
        check_not_an_input(output, file)
        check_writable(output)
    with working(time_limit) as budget:
        result = bound_within(file, budget)
    # A run that was cut short must not replace the certificate of one that finished.
    saved = output if result.verdict != "undecided" else None
    if saved is not None:
        result.save(saved)
    if as_json:
        print_json(result.to_json())
    else:
        show_finite(result)
        if saved is not None:
            say(f"Certificate: {saved}")
    return EXIT_CODES[result.verdict]
