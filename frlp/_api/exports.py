"""`export`: functions, LPs and proofs in the formats of other programs."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from frlp._api.certification import certify_within, no_proof, with_witness
from frlp._api.coq_export import export_coq
from frlp._api.exporting import whole_lp
from frlp._api.finite_export import export_finite
from frlp._api.indexed import refuse_grid
from frlp._api.indexed_export import export_indexed
from frlp._api.paths import Kind, kind_of
from frlp._api.progress import job
from frlp._api.requests import Request
from frlp._api.saved import open_saved, saved_functions
from frlp._api.solution import Solution
from frlp._api.subjects import IndexedSubject, ModelLike, load_any
from frlp._api.verification import verify_document, verify_saved
from frlp._explain.indexed_wording import tail_text
from frlp_certify.core.certificate import Certificate
from frlp_certify.core.result import Result
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.misuse import with_usage
from frlp_models.base.names import symbol_text
from frlp_models.functions.entries import EndlessEntries, Entries
from frlp_models.functions.on_domain import UserFunction, with_axes
from frlp_models.indexed.members import spread_functions
from frlp_models.io.earlier_proofs import write_output
from frlp_models.io.files import PathLike, check_not_an_input, check_writable
from frlp_models.io.function_tables import functions_csv
from frlp_models.io.plain_tables import plain_csv, plain_sequences_csv
from frlp_models.io.scripts import MissingVariable, is_script
from frlp_models.io.sequence_tables import sequences_csv, sequences_in
from frlp_models.io.tables import Note
from frlp_models.language.given import given_flag
from frlp_models.language.model import Model
from frlp_models.lemmas.formulations import TIGHT
from frlp_models.statement.subject import Subject

Exportable = ModelLike | Result | Solution
AnySubject = Subject | IndexedSubject


@with_usage
def export(
    source: Exportable,
    path: PathLike,
    *,
    plain: bool = False,
    n: int | None = None,
    formulation: str = TIGHT,
    parameters: Mapping[str, object] | None = None,
    time_limit: float | None = None,
) -> list[str]:
    """Write functions as `.csv`, an LP as `.lp` or `.mps`, a proof as `.vipr`, a theorem as `.v`.

    Args:
        source: A model, which gives its certified functions or its whole grid LP. A `Result`, a
            `Solution`, or the path of a certificate, which is verified first, of a solution or of a
            table. Or a finite LP, in any form that `bound` takes. An LP with indices gives its
            sequences, or its rows.
        path: The file to write. Its ending chooses the format.
        plain: Whether a `.csv` file has only decimals and no empty cells, for NumPy and pandas.
        n: For a model, as in `certify`.
        formulation: For a model, as in `certify`.
        parameters: For a model, as in `certify`.
        time_limit: Seconds, after which `Undecided` is raised.

    Returns:
        Notes on the file, such as whether a plain table is exact.

    Example:
        >>> result = frlp.certify("water-filling", ratio=0.58, short=True)
        >>> frlp.export(result, "g.csv", plain=True)
        ['Every number in the table is exact.']
    """
    notes: list[str] = []
    with job(time_limit) as budget:
        exporter = Exporter(Request(n, formulation), parameters, budget, notes.append)
        is_for_a_model = n is not None or formulation != TIGHT or bool(parameters)
        exporter.write(source, path, given_flag(plain, "plain"), is_for_a_model)
    return notes


@dataclass(frozen=True)
class Exporter:
    request: Request
    parameters: Mapping[str, object] | None
    budget: Budget
    note: Note

    def write(self, source: Exportable, path: PathLike, plain: bool, is_for_a_model: bool) -> None:
        """`is_for_a_model` says that an option was given which only a model can take."""
        suffix = _checked_suffix(source, path, plain)
        source = _run_if_script(source)
        subject = self._subject_or_none(source)
        if subject is None and is_for_a_model:
            raise InputError(
                f"-n, --formulation and --set apply to a model, and {_named(source)} is not one"
            )
        content = subject or self._opened(source, suffix)
        if suffix == ".csv":
            self._write_values(content, _named(source), path, plain)
            return
        if isinstance(content, Result) and (proof := content._indexed):
            content = IndexedSubject(proof.model, proof.statement)
        _refuse_functions(content, suffix, _named(source))
        try:
            if isinstance(content, IndexedSubject):
                refuse_grid(None, self.request.formulation)
                notes = export_indexed(content, path, self.request.n, self.budget)
            elif suffix == ".v":
                notes = export_coq(content, path, self.request, self.budget)
            else:
                notes = export_finite(self._lp(content), path, self.budget)
        except MissingVariable:
            raise InputError(f"{source} defines neither `model` nor `problem`") from None
        for note in notes:
            self.note(note)

    def _subject_or_none(self, source: Exportable) -> AnySubject | None:
        if not isinstance(source, Model | str | os.PathLike):
            return None
        if not isinstance(source, Model) and kind_of(source) is not Kind.MODEL:
            return None
        try:
            return load_any(source, self.parameters)
        except MissingVariable:  # it may define a PuLP `problem` instead
            return None

    def _opened(self, source: Exportable, suffix: str) -> Exportable:
        """A saved solution is read. A certificate is checked, and must hold."""
        if isinstance(source, str | os.PathLike) and kind_of(source) is Kind.SAVED:
            saved = open_saved(source, self.budget)
            if isinstance(saved, Solution):
                return saved
            if isinstance(saved, Certificate) and suffix == ".v":
                from frlp_solvers.coq.scope import check_scope

                check_scope(saved.statement)  # before the long work of checking it
            source = verify_saved(saved, source, self.budget)
        elif isinstance(source, Result) and source.certificate and not _is_of_a_model(source):
            source = verify_document(source.certificate, self.budget)
        if isinstance(source, Result) and source.certificate is None:
            raise no_proof(source, "export")
        return source

    def _write_values(
        self, source: Exportable | AnySubject, name: str, path: PathLike, plain: bool
    ) -> None:
        """A table holds functions, or else sequences."""
        functions, sequences = self._values(source, name)
        if functions:
            self._write_table(functions, path, plain)
            if sequences:
                self.note("The table has only the functions. A certificate has the sequences too.")
        elif not sequences:
            raise InputError(f"{name} has no functions or sequences to write as .csv")
        elif plain:
            text, note = plain_sequences_csv(sequences)
            write_output(path, text)
            self.note(note)
        else:
            write_output(path, sequences_csv(sequences))
        for key, sequence in sequences.items():
            if isinstance(sequence, EndlessEntries):
                self.note(f"The table ends early: {symbol_text(key)} {tail_text(sequence)}")

    def _values(
        self, source: Exportable | AnySubject, name: str
    ) -> tuple[Mapping[str, UserFunction], Mapping[str, Entries]]:
        if kind_of(source) is Kind.TABLE:
            if sequences := sequences_in(name, self.budget, self.note):
                return {}, sequences
            return saved_functions(name, None, self.budget, self.note), {}
        if isinstance(source, AnySubject):
            source = certify_within(source, with_witness(source, self.request), self.budget)
            if source.certificate is None or source.verdict == "infeasible":
                raise no_proof(source, "export")
        if not isinstance(source, Result | Solution):
            return {}, {}
        exact = source.sequences if isinstance(source, Result) else source._exact_sequences()
        sequences = {key: entries for key, entries in exact.items() if entries}
        return spread_functions(source.functions), sequences

    def _write_table(
        self, functions: Mapping[str, UserFunction], path: PathLike, plain: bool
    ) -> None:
        if not plain:
            write_output(path, functions_csv(functions))
            if not all(axis.is_rational for f in functions.values() for axis in with_axes(f).axes):
                self.note("Irrational knots are rounded to floats. A certificate has them exactly.")
            return
        text, note = plain_csv(functions, self.budget)
        write_output(path, text)
        self.note(note)

    def _lp(self, source: Exportable | Subject) -> object:
        if isinstance(source, Subject):
            return whole_lp(source, self.request.n, self.request.formulation, self.budget)
        return source


def _is_of_a_model(result: Result) -> bool:
    return bool(result._contents or result._indexed)


def _refuse_functions(source: Exportable | AnySubject, suffix: str, name: str) -> None:
    """For the formats that need a proof or an LP."""
    has_no_proof = isinstance(source, Solution) or kind_of(source) is Kind.TABLE
    if suffix == ".v" and has_no_proof:
        raise InputError(f"{name} holds functions, not a proof: export their certificate")
    if suffix != ".v" and (has_no_proof or (isinstance(source, Result) and source._contents)):
        raise InputError(
            f"{name} holds functions, not an LP: export it as .csv, or export its model"
        )


def _checked_suffix(source: Exportable, path: PathLike, plain: bool) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in (".csv", ".lp", ".mps", ".vipr", ".v"):
        raise InputError(
            f"cannot write {path}: an export's name ends in .csv, .lp, .mps, .vipr or .v"
        )
    if plain and suffix != ".csv":
        raise InputError(f"cannot write {path}: only a .csv file can be plain")
    if suffix == ".v":
        from frlp_solvers.coq.names import check_file_name

        check_file_name(path)
    check_not_an_input(path, source)
    check_writable(path)
    return suffix


def _run_if_script(source: Exportable) -> Exportable:
    """Once only, though it is then asked both for a model and for an LP."""
    if not (isinstance(source, str | os.PathLike) and is_script(source)):
        return source
    from frlp_solvers.formats.scripts import run_lp_script

    return run_lp_script(os.fspath(source))


def _named(source: Exportable) -> str:
    if isinstance(source, str | os.PathLike):
        return os.fspath(source)
    kinds = {Result: "result", Solution: "solution", Model: "model"}
    return f"the {kinds.get(type(source), 'source')}"
