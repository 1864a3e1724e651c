"""What to write, for a command line that click refuses. Its own guess goes by spelling alone."""

import click

from frlp_models.base.habits import Habits, advice_on
from frlp_models.io.scripts import is_script

_COMMANDS: Habits = {
    "prove run optimize optimise": "write `frlp certify MODEL`",
    "check": "write `frlp verify CERTIFICATE`",
    "list": "write `frlp models`",
    "help": "write `frlp --help`",
}
_OPTIONS: Habits = {
    "n cells grid": "write -n",
    "timeout timelimit maxtime": "write --time-limit",
    "param parameter parameters": "write --set NAME=VALUE",
}


def usage_text(error: click.ClickException) -> str:
    context = error.ctx if isinstance(error, click.UsageError) else None
    text = error.format_message()
    if context is None:
        return text
    if isinstance(error, click.NoSuchOption):
        advice = advice_on(error.option_name.replace("-", ""), _OPTIONS)
        flags = {flag for parameter in context.command.params for flag in parameter.opts}
        return f"{error.message} To set that, {advice}" if _names_one(advice, flags) else text
    if "unexpected extra argument" in text:
        return f"{text}: each value follows its option, and `{context.command_path} -h` lists those"
    return text


def check_is_no_habit(command: str) -> None:
    """For a word that names no command."""
    advice = advice_on(command, _COMMANDS)
    if is_script(command):
        advice = f"write `frlp certify {command}`"
    if advice:
        raise click.UsageError(f"No such command {command!r}: {advice}")


def _names_one(advice: str | None, flags: set[str]) -> bool:
    return advice is not None and not flags.isdisjoint(advice.split())
