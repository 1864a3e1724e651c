"""The program

It prints the statement, the claim, and one verdict, or else one line of error.
"""

import os
import sys
from collections.abc import Sequence

from .basics.files import entry, load_certificate, one_of
from .basics.outcomes import (
    BUDGET,
    DEFAULT_BUDGET,
    FullCheckerNeeded,
    Malformed,
    Refuted,
    Undecided,
    need,
)
from .finite.programs import check_finite_certificate, read_finite_certificate
from .indexed.certificates import check_indexed_certificate, read_indexed_certificate
from .indexed.families import read_indexed_statement
from .indexed.unrolling import unrolled_statement
from .lemmas import check_lemma, has_indices, read_lemma
from .output.claim_text import lemma_claim_lines
from .output.finite_text import finite_lines
from .output.indexed_claims import indexed_claim_lines
from .output.indexed_text import about_unrolling, indexed_statement_lines
from .output.lemma_text import statement_lines

KINDS = ("lemma", "finite-lp", "indexed-lp")
VERDICT_CODES = {"proved": 0, "refuted": 1, "infeasible": 1, "unbounded": 1, "undecided": 3}
BAD_INPUT = 2
INTERNAL_ERROR = 4
INTERRUPTED = 130
CLOSED_PIPE = 141


def check_file(path: str, lines: list[str]) -> str:
    """The claim in the file is true. Gives the word for it, and adds the statement to `lines`."""
    content = load_certificate(path)
    kind = one_of(content.get("kind"), KINDS, "the kind")
    if kind == "finite-lp":
        certificate = read_finite_certificate(content)
        lines += finite_lines(certificate)
        return check_finite_certificate(certificate)
    if kind == "indexed-lp":
        indexed = read_indexed_certificate(content)
        lines += indexed_statement_lines(indexed.lp.statement)
        lines += indexed_claim_lines(indexed, content)
        return check_indexed_certificate(indexed, content)
    if has_indices(written := entry(content, "statement", "the certificate")):
        families = read_indexed_statement(written)
        lines += [*indexed_statement_lines(families), *about_unrolling(families)]
        lemma = read_lemma({**content, "statement": unrolled_statement(families)})
    else:
        lemma = read_lemma(content)
        lines += statement_lines(lemma.statement)
    lines += lemma_claim_lines(lemma, content)
    check_lemma(lemma, content)
    return "proved"


def print_verdict(path: str) -> int:
    lines: list[str] = []
    try:
        verdict, reason = check_file(path, lines), ""
    except Refuted as refutation:
        verdict, reason = "refuted", f": {refutation}"
    except Undecided as doubt:
        verdict, reason = "undecided", f": {doubt}"
    except MemoryError:
        verdict, reason = "undecided", ": out of memory"
    print(*lines, verdict + reason, sep="\n", flush=True)
    return VERDICT_CODES[verdict]


def read_command(arguments: Sequence[str]) -> tuple[str, int]:
    """The file and the budget."""
    usage = "usage: check.py FILE [BUDGET]"
    need(len(arguments) in (1, 2), usage)
    budget = arguments[1] if len(arguments) == 2 else str(DEFAULT_BUDGET)
    need(budget.isascii() and budget.isdigit() and len(budget) < 100, usage)
    return arguments[0], int(budget)


def main(arguments: Sequence[str]) -> int:
    """Gives the exit code. Only a verdict gives 0, 1 or 3."""
    try:
        path, budget = read_command(arguments)
        BUDGET.restart(budget)
        return print_verdict(path)
    except (Malformed, FullCheckerNeeded) as cause:
        return complain(f"error: {cause}", BAD_INPUT)
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        drop_unwritten_output()
        return CLOSED_PIPE
    except OSError as error:  # Reading has its own message, so this is from writing.
        drop_unwritten_output()
        return complain(f"error: cannot write the verdict: {error.strerror}", BAD_INPUT)
    except Exception as error:
        return complain(f"internal error: {error!a}", INTERNAL_ERROR)


def complain(message: str, code: int) -> int:
    try:
        print(message[:400], file=sys.stderr, flush=True)
    except OSError:
        return CLOSED_PIPE
    return code


def drop_unwritten_output() -> None:
    """Otherwise Python tries to write it once more as it exits, and changes the exit code."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
