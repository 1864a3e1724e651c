"""`frlp checker`."""

from importlib import resources

import click


@click.command("checker")
def checker() -> None:
    """Print the stand-alone checker: one file that needs only Python.

    Save it as check.py, read it, and run `python -I -S check.py FILE`.
    """
    click.echo((resources.files("frlp_certify") / "standalone.py").read_bytes(), nl=False)
