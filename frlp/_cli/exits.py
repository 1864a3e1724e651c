"""How a command ends without a verdict: one line that names the cause, and an exit code.

Exit 1 is a verdict, so nothing here gives it. Python and click would, for any failure.
"""

import os
import signal
import traceback
from contextlib import suppress
from types import FrameType
from typing import NoReturn

import click

from frlp._cli.usage import check_is_no_habit, usage_text
from frlp_models.base.errors import InputError, Undecided
from frlp_models.syntax.printing import visible

BAD_INPUT, UNDECIDED, INTERNAL_ERROR = 2, 3, 4
INTERRUPTED, CLOSED_PIPE = 130, 141  # as a shell reports SIGINT and SIGPIPE

_SIGNALS_TO_STOP = [each for each in signal.Signals if each.name in ("SIGTERM", "SIGHUP")]


class Commands(click.Group):
    """Keeps a closed pipe from click, which would exit with 1."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)  # --help and --version print here
        except BrokenPipeError:
            ctx.exit(CLOSED_PIPE)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in self.commands and not ctx.resilient_parsing:
            check_is_no_habit(args[0])
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            return CLOSED_PIPE


class Terminated(BaseException):
    """A signal asked the process to stop. On its way up, this ends workers and removes drafts."""

    def __init__(self, signal_number: int) -> None:
        self._signal_number = signal_number

    def end_process(self) -> NoReturn:
        """By the same signal, so that the caller sees what stopped it."""
        signal.signal(self._signal_number, signal.SIG_DFL)
        signal.raise_signal(self._signal_number)
        os._exit(128 + self._signal_number)  # the first process of a container outlives it


def clean_up_on_signals() -> None:
    for number in _SIGNALS_TO_STOP:
        if signal.getsignal(number) != signal.SIG_IGN:  # as it is under nohup
            signal.signal(number, _terminate)


def _terminate(signal_number: int, frame: FrameType | None) -> None:
    # A second signal must not cut the cleaning short, and `timeout` sends two.
    for number in _SIGNALS_TO_STOP:
        signal.signal(number, lambda *_: None)
    raise Terminated(signal_number)


def exit_code_after(error: BaseException) -> int:
    """Say why the command stopped, and give its exit code."""
    match error:
        case click.Abort() if error.__cause__:  # click's wrapping of Ctrl-C, or of an EOFError
            return exit_code_after(error.__cause__)
        case SystemExit(code=0):  # click has completed a word for the shell
            return 0
        case BrokenPipeError():
            return CLOSED_PIPE
        case KeyboardInterrupt():
            return _stop("interrupted", INTERRUPTED)
        case click.ClickException():
            return _stop(f"error: {usage_text(error)}", BAD_INPUT)
        case InputError():
            return _stop(f"error: {error}", BAD_INPUT)
        case OSError():
            return _stop(f"error: {error.strerror or error}", BAD_INPUT)
        case Undecided():
            return _stop(f"undecided: {error}", UNDECIDED)
        case MemoryError():
            return _stop("undecided: out of memory; try a smaller n", UNDECIDED)
    if os.environ.get("FRLP_TRACEBACK"):
        with suppress(OSError):
            traceback.print_exception(error)
    cause = "".join(traceback.format_exception_only(error))
    return _stop(f"internal error: {cause} (FRLP_TRACEBACK=1 shows where)", INTERNAL_ERROR)


def _stop(message: str, code: int) -> int:
    with suppress(OSError):  # standard error may be full or closed, and the code still tells
        click.echo(visible(" ".join(message.split())), err=True)
    return code
