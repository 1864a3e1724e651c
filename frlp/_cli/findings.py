"""A result on the terminal: its checks, its verdict, and what that means."""

from fractions import Fraction

from frlp._cli.terminal import print_table, say
from frlp._explain.witness import text_tables
from frlp._explain.wording import result_meaning
from frlp_certify.core.result import Check, Result
from frlp_models.base.exact import exact_text, rough
from frlp_models.base.names import symbol_text, title_text
from frlp_models.functions.axes import place_text
from frlp_models.indexed.members import spread_functions
from frlp_models.lemmas.catalogue import built_in
from frlp_models.reductions.chain import derivation_of
from frlp_models.statement.as_text import statement_notes, statement_text
from frlp_models.statement.bound_text import bound_decimal

_PLACES = 12
_LONGEST_FRACTION = 60
_MARKS = {"proved": "ok", "refuted": "FAILS", "undecided": "not shown"}


def show_lemma(result: Result, with_statement: bool = False) -> None:
    certificate = result._contents
    if certificate and with_statement and not built_in(certificate.model):
        say("The statement is not a built-in lemma. It reads:")
        derivation = derivation_of(certificate.statement)
        say(statement_text(derivation.stated) + "\n")
        if derivation.steps:
            say("The checks are of this form of it:")
            say(statement_text(certificate.statement) + "\n")
    elif certificate and with_statement:
        say("".join(f"{note}\n" for note in statement_notes(certificate.statement)))
    elif result._indexed and with_statement:
        say("The statement is an LP with indices. It reads:")
        say(statement_text(result._indexed.statement) + "\n")
    if result.checks:
        print_table(
            ["check", "", "least slack seen", "at"], [_row(check) for check in result.checks]
        )
        say()
    if result.verdict == "proved":
        say(f"proved: {title_text(result.model)}, {result._bounds_text()}")
    else:
        say(f"{result.verdict}: {title_text(result.model)}: {result.reason}")
    for line in (*result_meaning(result), *result.notes):
        say(line)


def show_witness(result: Result) -> None:
    """Every value of the functions that are short enough to print."""
    for header, rows in text_tables(spread_functions(result.functions)):
        say()
        print_table(header, rows)
    say()


def _row(check: Check) -> list[str]:
    at = ", ".join(
        f"{symbol_text(point)} = {place_text(x, exact_text)}" for point, x in check.at.items()
    )
    return [
        check.title,
        _MARKS[check.verdict],
        "" if check.slack is None else rough(check.slack),
        at,
    ]


def show_finite(result: Result) -> None:
    say(f"{result.verdict}: {result.reason}")
    if result.verdict == "proved" or (result.lower, result.upper) != (None, None):
        say(f"  lower bound: {_side(result.lower, 1)}")
        say(f"  upper bound: {_side(result.upper, -1)}")
    if result.lower is not None and result.lower == result.upper:
        exact = str(result.lower)
        shown = exact if len(exact) <= _LONGEST_FRACTION else "a long fraction, which --json prints"
        say(f"The bounds meet: the optimum is exactly {shown}.")
    for note in result.notes:
        say(note)


def _side(value: Fraction | None, side: int) -> str:
    return "not proved" if value is None else bound_decimal(value, side, _PLACES)
