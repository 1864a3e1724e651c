"""`frlp bound`: proved bounds on a finite LP."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

import click

from frlp._api.finite import SIDES, Side, bound_within
from frlp._api.interruption import Interrupted
from frlp._cli.better_proofs import better_proof_in, kept_text
from frlp._cli.findings import show_finite, show_lemma
from frlp._cli.options import json_option, time_limit_option
from frlp._cli.terminal import EXIT_CODES, print_json, say, working
from frlp_models.io.endings import check_certificate_path
from frlp_models.io.files import check_not_an_input

_PARTIAL_COLLECTIONS_PER_FULL = 1000


@click.command("bound")
@click.argument("file")
@click.option("-o", "--output", metavar="FILE", help="Write the certificate here.")
@click.option("--side", type=click.Choice(SIDES), default="both", help="Prove only this bound.")
@click.option(
    "--solution", metavar="FILE", help="Start from this solution of HiGHS, Gurobi, CPLEX or GLPK."
)
@time_limit_option
@json_option
def bound(
    file: str,
    output: str | None,
    side: Side,
    solution: str | None,
    time_limit: float | None,
    as_json: bool,
) -> int:
    """Prove bounds on a finite LP.

    FILE is an .lp or .mps file, gzipped or not, or a script or notebook that makes one LP.
    A model file that is an LP with indices will do too.
    An LP that is proved infeasible or unbounded exits with 1.
    """
    if output is not None:
        check_not_an_input(output, file, solution)
        check_certificate_path(output)
    saved = None
    with working(time_limit) as budget, _rare_full_collections():
        try:
            result = bound_within(file, budget, side, solution)
        except Interrupted as stop:
            result = stop.result
        if output is not None and result.certificate is not None:
            budget.without_limit().check(f"writing {output}")
            if result.verdict == "undecided" and better_proof_in(output, result):
                result = result._with_notes([*result.notes, kept_text(output)])
            else:
                result.save(saved := output)
    if as_json:
        print_json(result.to_json())
    else:
        (show_lemma if result._indexed else show_finite)(result)
        if saved is not None:
            say(f"Certificate: {saved}")
    if budget.was_interrupted:
        raise KeyboardInterrupt
    return EXIT_CODES[result.verdict]


@contextmanager
def _rare_full_collections() -> Iterator[None]:
    """A full one takes seconds over millions of rows, finds nothing, and holds up Ctrl-C."""
    usual = gc.get_threshold()
    gc.set_threshold(*usual[:2], _PARTIAL_COLLECTIONS_PER_FULL)
    try:
        yield
    finally:
        gc.set_threshold(*usual)
