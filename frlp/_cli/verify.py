"""`frlp verify`: checking certificates afresh, and showing each check."""

from contextlib import suppress

import click

from frlp._api.saved import Saved, open_saved, unread
from frlp._api.verification import verify_saved
from frlp._cli.findings import show_finite, show_lemma
from frlp._cli.options import json_option, time_limit_option
from frlp._cli.terminal import EXIT_CODES, print_json, say, working, worst_verdict
from frlp_models.base.errors import OutOfTime
from frlp_models.syntax.printing import visible


@click.command("verify")
@click.argument("files", nargs=-1, required=True)
@time_limit_option
@json_option
def verify(files: tuple[str, ...], time_limit: float | None, as_json: bool) -> int:
    """Check certificates afresh, with no solver. The exit code is that of the worst."""
    opened: dict[str, Saved] = {}
    with working(time_limit) as budget:
        # All are read first, so that a bad file is refused before any long work.
        with suppress(OutOfTime):
            for file in files:
                opened[file] = open_saved(file, budget)
        results = [verify_saved(opened[f], f, budget) if f in opened else unread(f) for f in files]
    verdict = worst_verdict(results)
    if as_json:
        entries = [{"file": file, **r.to_json()} for file, r in zip(files, results, strict=True)]
        print_json(entries[0] if len(files) == 1 else {"verdict": verdict, "results": entries})
        return EXIT_CODES[verdict]
    for number, (file, result) in enumerate(zip(files, results, strict=True)):
        if len(files) > 1:
            say("\n" * (number > 0) + f"== {visible(file)}")
        if isinstance(opened.get(file), dict):
            say("The certificate is about one finite LP, and not about a lemma.")
            show_finite(result)
        else:
            show_lemma(result, with_statement=True)
    return EXIT_CODES[verdict]
