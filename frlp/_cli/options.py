"""Options that several commands share."""

import click

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
time_limit_option = click.option(
    "--time-limit", type=float, metavar="SECONDS", help="Stop, undecided, after this long."
)
