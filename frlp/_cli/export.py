"""`frlp export`: functions, LPs and proofs in the formats of other programs."""

from pathlib import Path

import click

from frlp._api.certification import Request, certify_within
from frlp._api.coq_export import export_coq
from frlp._api.exporting import whole_lp
from frlp._api.finite_export import export_finite
from frlp._api.saved import is_json, open_saved, saved_functions
from frlp._api.subjects import is_data_file, load_subject
from frlp._cli.options import formulation_option, n_option, set_option, time_limit_option, was_given
from frlp._cli.terminal import say, working
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, Undecided
from frlp_models.io.files import PathLike, check_not_an_input, check_writable, write_atomically
from frlp_models.io.function_tables import functions_csv
from frlp_models.io.scripts import MissingVariable
from frlp_models.io.tables import is_table
from frlp_models.lemmas.catalogue import built_in
from frlp_models.statement.subject import Subject


@click.command("export")
@click.argument("source", metavar="FILE-OR-MODEL")
@n_option
@formulation_option
@set_option
@click.option("-o", "--output", metavar="FILE", required=True, help=".csv, .lp, .mps, .vipr or .v")
@time_limit_option
def export(
    source: str,
    n: int | None,
    formulation: str,
    parameters: dict[str, str],
    output: str,
    time_limit: float | None,
) -> None:
    """Write functions as .csv, an LP as .lp or .mps, an LP's proof as .vipr, or a theorem as .v.

    A model gives its certified functions, or its whole grid LP. A certificate or a solution gives
    its functions. A finite LP, or its certificate, gives that LP. A .v file is for Coq, and holds
    the bound that any of these proves.
    """
    suffix = Path(output).suffix.lower()
    if suffix not in (".csv", ".lp", ".mps", ".vipr", ".v"):
        raise InputError(
            f"cannot write {output}: an export's name ends in .csv, .lp, .mps, .vipr or .v"
        )
    check_not_an_input(output, source)
    check_writable(output)
    from frlp_solvers.formats.scripts import run_lp_script

    is_script = Path(source).exists() and not is_data_file(source) and not built_in(source)
    with working(time_limit) as budget:
        loaded = run_lp_script(source) if is_script else source
        subject = _subject_or_none(loaded, parameters)
        if subject is None and was_given("n", "formulation", "parameters"):
            raise InputError(
                f"-n, --formulation and --set apply to a model, and {source} is not one"
            )
        if suffix == ".csv":
            write_atomically(output, _table(source, subject, Request(n, formulation), budget))
        elif suffix == ".v":
            for note in export_coq(subject or loaded, output, Request(n, formulation), budget):
                say(note)
        elif subject:
            export_finite(whole_lp(subject, n, formulation, budget), output, budget)
        elif is_table(source) or (
            is_json(source) and not isinstance(open_saved(source, budget), dict)
        ):
            raise InputError(
                f"{source} holds functions, not an LP: export it as .csv, or export its model"
            )
        else:
            try:
                export_finite(loaded, output, budget)
            except MissingVariable:
                raise InputError(f"{source} defines neither `model` nor `problem`") from None
    say(f"Wrote {output}")


def _subject_or_none(source: PathLike, parameters: dict[str, str]) -> Subject | None:
    if is_data_file(str(source)):
        return None
    try:
        return load_subject(source, parameters)
    except MissingVariable:  # it may define a PuLP `problem` instead
        return None


def _table(source: str, subject: Subject | None, request: Request, budget: Budget) -> str:
    if subject is None:
        if not is_json(source) and not is_table(source):
            raise InputError(f"{source} has no functions to write as .csv")
        return functions_csv(saved_functions(source, None, budget, note=say))
    result = certify_within(subject, request, budget)
    if result.verdict != "proved":
        raise Undecided(result.reason)
    return functions_csv(result.functions)
