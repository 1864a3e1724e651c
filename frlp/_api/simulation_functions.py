"""The functions that drive an algorithm, with the ratio that is proved for them, if any."""

import os
from collections.abc import Mapping
from typing import Any

from frlp._api.certification import certify_within
from frlp._api.given_functions import with_functions
from frlp._api.paths import Kind, kind_of
from frlp._api.requests import Request
from frlp._api.saved import open_saved
from frlp._api.subjects import load_subject
from frlp._api.verification import verify_saved
from frlp_certify.core.result import Result
from frlp_matching.algorithms import ALGORITHMS, Algorithm, Pricing, check_functions
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, Undecided
from frlp_models.base.exact import quoted
from frlp_models.base.names import title_text
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.io.files import PathLike
from frlp_models.io.function_tables import read_functions
from frlp_models.io.tables import Note


def pricing_for(algorithm: Algorithm, given: object, budget: Budget, note: Note) -> Pricing:
    """A guarantee is given only if it has just been proved, and for the algorithm's own lemma."""
    if given is None:
        return certified_pricing(algorithm, budget)
    if isinstance(given, str | os.PathLike):
        if kind_of(given) is Kind.SAVED:
            return _from_certificate(algorithm, given, budget)
        return _measured(algorithm, _from_table(algorithm, given, budget, note), budget)
    if isinstance(given, Result):
        _check_lemma(algorithm, given)
        return _measured(algorithm, given.functions, budget)
    if isinstance(given, Mapping):
        return _measured(algorithm, given, budget)
    raise InputError(f"functions are a path or a result of certify, not {type(given).__name__}")


def certified_pricing(algorithm: Algorithm, budget: Budget) -> Pricing:
    budget.check(f"certifying {algorithm.name}")
    result = certify_within(load_subject(algorithm.name), Request(), budget)
    if result.verdict != "proved":
        budget.check()
        raise Undecided(f"{algorithm.name} was not certified: {result.reason}")
    return Pricing(_usable(algorithm, result.functions), result.lower)


def _from_certificate(algorithm: Algorithm, path: PathLike, budget: Budget) -> Pricing:
    budget.check("verifying the certificate")
    result = verify_saved(open_saved(path, budget), path, budget)
    budget.check()
    if result.verdict != "proved":
        raise InputError(f"the certificate {path} is {result.verdict}: {result.reason}")
    _check_lemma(algorithm, result)
    if result.model == algorithm.name and result.lower is not None:
        return Pricing(_usable(algorithm, result.functions), result.lower)
    return _measured(algorithm, result.functions, budget)


def _from_table(
    algorithm: Algorithm, path: PathLike, budget: Budget, note: Note
) -> Mapping[str, object]:
    if len(algorithm.functions) > 1:
        return read_functions(path, [*algorithm.functions, "ell"], budget, note)
    # A lone function is taken under any name: the water-filling price is called both f and g.
    functions = read_functions(path, None, budget, note)
    if len(functions) > 1:
        found = ", ".join(map(quoted, functions))
        raise InputError(f"{path} has the functions {found}, but {algorithm.title} takes one")
    return dict(zip(algorithm.functions, functions.values(), strict=True))


def _measured(algorithm: Algorithm, given: Mapping[str, Any], budget: Budget) -> Pricing:
    """The given functions, with the best ratio that they support."""
    lemma = load_subject(algorithm.name)
    names = [spec.name for spec in lemma.statement.functions]
    wanted = {name: given[name] for name in names if name in given}
    _, tables = with_functions(lemma, wanted, budget)
    functions = _usable(algorithm, tables)
    budget.check("certifying the functions")
    result = certify_within(lemma, Request(functions=tables), budget)
    budget.check()
    if result.verdict != "proved" or result.lower is None:
        return _unproved(functions, result.reason)
    if result.lower <= 0:
        return _unproved(functions, "they support none above 0")
    return Pricing(functions, result.lower)


def _unproved(functions: Mapping[str, PiecewiseLinear], reason: str) -> Pricing:
    return Pricing(functions, None, (f"no ratio is certified for these functions: {reason}",))


def _usable(algorithm: Algorithm, given: Mapping[str, Any]) -> dict[str, PiecewiseLinear]:
    check_functions(algorithm, given)
    return {name: given[name] for name in algorithm.functions}


def _check_lemma(algorithm: Algorithm, result: Result) -> None:
    if result.model in ALGORITHMS and result.model != algorithm.name:
        title = title_text(result.model)
        raise InputError(f"the functions were certified for {title}, not {algorithm.name}")
