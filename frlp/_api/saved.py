"""Opening what frlp saves: certificates, solutions and tables of functions."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from frlp._api import solution
from frlp._api.paths import Kind, kind_of
from frlp._api.solution import Solution
from frlp_certify.core.certificate import Certificate
from frlp_certify.core.envelope import checked_document
from frlp_certify.core.result import Check, Result
from frlp_certify.indexed.certificate import KIND as INDEXED_KIND
from frlp_certify.indexed.certificate import IndexedCertificate
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, naming
from frlp_models.functions.entries import ByIndex
from frlp_models.functions.on_domain import UserFunction
from frlp_models.indexed.members import gathered_sequences, spread_functions
from frlp_models.io.files import PathLike
from frlp_models.io.function_tables import Domains, read_functions
from frlp_models.io.json_files import read_json
from frlp_models.io.scripts import is_script
from frlp_models.io.sequence_tables import read_sequences
from frlp_models.io.tables import Note
from frlp_models.language.model import Model
from frlp_models.reductions.chain import derivation_of
from frlp_models.statement.lemma import Lemma

Saved = Certificate | IndexedCertificate | Solution | dict[str, Any]


def open_saved(path: PathLike, budget: Budget | None = None) -> Saved:
    """Unchecked. A finite LP's certificate is left as its JSON."""
    if is_script(path):
        raise InputError(f"{path} is no certificate: `frlp certify {path}` makes one of it")
    document = read_json(path, budget)
    with naming(path):
        if isinstance(document, dict) and document.get("format") == solution.FORMAT:
            return solution.solution_from_json(document)
        return certificate_in(document, budget or Budget())


def certificate_in(content: object, budget: Budget) -> Saved:
    document = checked_document(content)
    if document.get("kind") == "finite-lp":
        return document
    if document.get("kind") == INDEXED_KIND:
        return IndexedCertificate.from_json(document, budget)
    return Certificate.from_json(document, budget)


def saved_functions(
    path: PathLike, domains: Domains, budget: Budget, note: Note
) -> dict[str, UserFunction]:
    """`domains` has those of all the model's functions, or is None if there is no model."""
    if kind_of(path) is not Kind.SAVED:
        return read_functions(path, domains, budget, note, domains)
    saved = open_saved(path, budget)
    if isinstance(saved, dict | IndexedCertificate) or not saved.functions:
        raise InputError(f"{path} holds no functions")
    if isinstance(saved, Certificate):  # its auxiliaries suit only its own claim
        return derivation_of(saved.statement).invert(saved.user_functions).own
    return spread_functions(saved.functions)


def saved_sequences(
    path: PathLike, lemma: Lemma, budget: Budget, note: Note
) -> Mapping[str, object]:
    """Those of the lemma's sequences that the file has."""
    if kind_of(path) is not Kind.SAVED:
        arities = {spec.name: len(spec.domain) for spec in lemma.sequences}
        return read_sequences(path, arities, budget, note)
    saved = open_saved(path, budget)
    found: Mapping[str, object] = {}
    if isinstance(saved, IndexedCertificate) and saved.needs_point:
        found = saved.values()[1]
    elif isinstance(saved, Certificate):
        found = gathered_sequences(saved.user_scalars, lemma, ByIndex[Fraction])[1]
    elif isinstance(saved, Solution):  # its file has each entry among the scalars
        found = gathered_sequences(saved.scalars, lemma, ByIndex[float])[1]
    if not found:
        raise InputError(f"{path} holds no sequences of the model")
    return found


def unread(source: object) -> Result:
    """The answer when time runs out while a model or a certificate is still being read."""
    name = source.name if isinstance(source, Model) else str(source)
    reason = "the time limit was reached while reading; allow more time"
    check = Check("the input", "undecided", detail=reason)
    return Result("undecided", name, checks=(check,), reason=reason)
