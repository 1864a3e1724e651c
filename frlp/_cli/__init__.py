"""The `frlp` command. Each module here is one subcommand, and imports its work lazily."""

import io
import os
import sys
from typing import NoReturn

import click

from frlp._cli.bound import bound
from frlp._cli.certify import certify
from frlp._cli.checker import checker
from frlp._cli.compare import compare
from frlp._cli.export import export
from frlp._cli.generate import generate
from frlp._cli.models import models
from frlp._cli.plot import plot
from frlp._cli.report import report
from frlp._cli.simulate import simulate
from frlp._cli.solve import solve
from frlp._cli.sweep import sweep
from frlp._cli.verify import verify
from frlp_models.base.errors import InputError, Undecided
from frlp_models.syntax.printing import visible


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="frlp")
def cli() -> None:
    """Solve factor-revealing linear programs, and prove their answers.

    Exit codes: 0 proved, 1 refuted, 2 bad input, 3 undecided, 130 interrupted.
    """


for command in (
    bound, certify, checker, compare, export, generate, models, plot, report, simulate,
    solve, sweep, verify
):  # fmt: skip
    cli.add_command(command)


def run(arguments: list[str]) -> int:
    """Run one command line, and give its exit code."""
    try:
        return cli.main(arguments, prog_name="frlp", standalone_mode=False) or 0
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
        return 2
    except click.ClickException as error:
        return _stop(f"error: {error.format_message()}", 2)
    except InputError as error:
        return _stop(f"error: {error}", 2)
    except Undecided as error:
        return _stop(f"undecided: {error}", 3)
    except MemoryError:
        return _stop("undecided: out of memory; try a smaller n", 3)
    except (click.Abort, KeyboardInterrupt):
        return _stop("interrupted", 130)


def main() -> NoReturn:
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        code = run(sys.argv[1:])
        sys.stdout.flush()
    except OSError as error:
        code = _stop(f"error: {error.strerror or error}", 2)
    sys.stderr.flush()
    # An abandoned HiGHS thread would delay or crash an orderly shutdown.
    os._exit(code)


def _stop(message: str, code: int) -> int:
    click.echo(visible(" ".join(message.split())), err=True)
    return code
