"""`frlp bound`: proved bounds on a finite LP."""

from dataclasses import replace

import click

from frlp._api.finite import SIDES, Side, bound_within
from frlp._cli.findings import show_finite
from frlp._cli.options import json_option, time_limit_option
from frlp._cli.terminal import EXIT_CODES, print_json, say, working
from frlp_certify.core.result import Result
from frlp_models.base.errors import InputError
from frlp_models.io.files import check_not_an_input, check_writable
from frlp_models.io.json_files import read_json


@click.command("bound")
@click.argument("file")
@click.option("-o", "--output", metavar="FILE", help="Write the certificate here.")
@click.option("--side", type=click.Choice(SIDES), default="both", help="Prove only this bound.")
@time_limit_option
@json_option
def bound(
    file: str, output: str | None, side: Side, time_limit: float | None, as_json: bool
) -> int:
    """Prove bounds on a finite LP.

    FILE is an .lp or .mps file, gzipped or not, or a script or notebook that makes one LP.
    An LP that is proved infeasible or unbounded exits with 1.
    """
    if output is not None:
        check_not_an_input(output, file)
        check_writable(output)
    with working(time_limit) as budget:
        result = bound_within(file, budget, side)
    saved = None
    if output is not None and result.certificate is not None:
        if result.verdict == "undecided" and _holds_both_sides(output, result):
            kept = f"{output} already has both sides of this LP, and was kept."
            result = replace(result, notes=(*result.notes, kept))
        else:
            result.save(saved := output)
    if as_json:
        print_json(result.to_json())
    else:
        show_finite(result)
        if saved is not None:
            say(f"Certificate: {saved}")
    return EXIT_CODES[result.verdict]


def _holds_both_sides(path: str, result: Result) -> bool:
    """A run that was cut short must not replace the certificate of one that finished."""
    try:
        old = read_json(path)
    except InputError:
        return False
    if not isinstance(old, dict) or result.certificate is None:
        return False
    is_same_lp = old.get("statement") == result.certificate["statement"]
    return is_same_lp and "point" in old and "weights" in old
