"""`frlp report`: a verified certificate, written up for a paper."""

import click

from frlp._cli.options import time_limit_option
from frlp._cli.terminal import EXIT_CODES, say, working
from frlp_models.base.names import title_text


@click.command("report")
@click.argument("file")
@click.option("-o", "--output", metavar="FILE", required=True, help=".tex, .html or .md")
@time_limit_option
def report(file: str, output: str, time_limit: float | None) -> int:
    """Verify a certificate, and write it up for a paper."""
    from frlp._reports.writing import write_report

    with working(time_limit) as budget:
        result, written = write_report(file, output, budget)
    if not written:
        say(f"{result.verdict}: {title_text(result.model)}: {result.reason}")
        say("No report was written.")
        return EXIT_CODES[result.verdict]
    for path in written:
        say(f"Wrote {path}")
    return 0
