"""Loading the model that a user names, and checking its settings before any long work."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from numbers import Integral

from frlp._api.paths import Kind, kind_of
from frlp_models.approximations.kinds import typical
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.base.time_limit import in_force
from frlp_models.functions.grid import Grid
from frlp_models.general.routes import statement_of
from frlp_models.indexed.sides import is_indexed_lp
from frlp_models.io.files import PathLike
from frlp_models.io.scripts import MissingVariable, Script, is_script, run_script
from frlp_models.language.model import Model
from frlp_models.language.non_terms import shown
from frlp_models.lemmas import appendix
from frlp_models.lemmas.catalogue import BUILT_INS, borrows_name, built_in
from frlp_models.lemmas.formulations import TIGHT, check_formulation
from frlp_models.statement.lemma import Lemma
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.subject import Subject

ModelLike = Model | PathLike
_FOR_A_FINITE_LP = "for an LP file, or an LP of another library, use `frlp bound`"


@dataclass(frozen=True)
class IndexedSubject:
    """An LP with indices. It is expanded as arrays, and never unrolled or multiplied out."""

    name: str
    statement: Lemma


def load_any(
    model: ModelLike, parameters: Mapping[str, object] | None = None
) -> Subject | IndexedSubject:
    """For a caller who takes an LP with indices as it stands."""
    if isinstance(model, str) and built_in(model):
        return load_subject(model, parameters)
    model = load_model(model)
    written = model._as_written(parameters)
    if is_indexed_lp(written) and not built_in(model.name):
        return IndexedSubject(model.name, written)
    return _subject(model.name, statement_of(written))


def load_subject(model: ModelLike, parameters: Mapping[str, object] | None = None) -> Subject:
    if isinstance(model, str) and not parameters and (lemma := built_in(model)):
        with in_force(Budget()):  # it is read in a moment, and the answer can then name it
            return Subject(lemma.name, lemma.statement, own_cells=lemma.n)
    model = load_model(model)
    return _subject(model.name, model._statement(parameters))


def _subject(name: str, statement: LinearLemma) -> Subject:
    if borrows_name(name, statement):
        raise InputError(
            f"the model is named {quoted(name)} but is not that built-in lemma: rename it"
        )
    if lemma := built_in(name):
        return Subject(lemma.name, statement, lemma.n)
    return Subject(name, statement)


def checked_n(subject: Subject, n: int | None, formulation: str = TIGHT) -> int:
    """The number of even cells to use, with it and the formulation checked."""
    check_formulation(subject.name, formulation)
    if n is None:
        return (
            typical(subject).even_cells if formulation == TIGHT else appendix.PAPER_N[subject.name]
        )
    return checked_count(n, typical(subject).most_cells)


def checked_count(n: int, most: int) -> int:
    if not isinstance(n, Integral) or isinstance(n, bool) or not 1 <= n <= most:
        raise InputError(f"n must be a whole number from 1 to {most:,}, not {quoted(n)}")
    return int(n)


def chosen_grid(subject: Subject, n: int | None, formulation: str = TIGHT) -> Grid | None:
    """The even grid that the user or the paper chose. None leaves the knots to be placed."""
    cells = checked_n(subject, n, formulation)
    return None if n is None and formulation == TIGHT else Grid.even(cells)


def load_model(model: ModelLike) -> Model:
    if isinstance(model, Model):
        return model
    if not isinstance(model, str | os.PathLike):
        raise InputError(f"a {type(model).__name__} is not a Model, a built-in name or a path")
    if isinstance(model, str) and (lemma := built_in(model)):
        return lemma.model()
    path = os.fspath(model)
    if not os.path.exists(path) and not is_script(path):
        names = [name for lemma in BUILT_INS for name in (lemma.name, lemma.alias) if name]
        beside = [file for file in (f"{path}.py", f"{path}.ipynb") if os.path.exists(file)]
        close = beside or get_close_matches(path, names, 1)
        hint = f"did you mean {close[0]}?" if close else "`frlp models` lists them"
        raise InputError(f"{path!r} is neither a file nor a built-in model: {hint}")
    if kind_of(path) is Kind.LP_FILE:
        raise InputError(f"{path} is not a model file: {_FOR_A_FINITE_LP}")
    return _model_in(run_script(model))


def _model_in(script: Script) -> Model:
    others = [name for name, value in script.variables.items() if isinstance(value, Model)]
    if others and "model" not in script.variables:
        raise MissingVariable(
            f"{script} does not define `model` at its top level: "
            f"end it with {' or with '.join(f'`model = {name}`' for name in others)}"
        )
    loaded = script.variable("model")
    if not isinstance(loaded, Model):
        raise InputError(
            f"{script}: `model` is {shown(loaded)}, not an frlp.Model: {_FOR_A_FINITE_LP}"
        )
    return loaded
