"""`frlp checker`."""

import click

from frlp_models.base.errors import InputError


@click.command("checker")
@click.option(
    "--for",
    "certificate",
    metavar="FILE",
    help="Print only the parts that this certificate needs.",
)
def checker(certificate: str | None) -> None:
    """Print the stand-alone checker: one file that needs only Python.

    Save it as check.py, read it, and run `python -I -S check.py FILE`.
    """
    # Imported here, so that the other commands need not load the whole checker.
    from frlp_certify.standalone.assembly import checker_text
    from frlp_certify.standalone.basics.outcomes import Malformed
    from frlp_certify.standalone.features import EVERYTHING, features_for

    try:
        features = EVERYTHING if certificate is None else features_for(certificate)
    except Malformed as cause:
        raise InputError(str(cause)) from None
    click.echo(checker_text(features).encode("ascii"), nl=False)
