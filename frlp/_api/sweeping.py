"""`sweep`: proved bounds against n."""

import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, as_completed
from contextlib import suppress
from dataclasses import replace

from frlp._api.certification import Request, certify_within
from frlp._api.saved import unread
from frlp._api.subjects import ModelLike, checked_n, load_subject
from frlp_certify.core.result import Result
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, OutOfTime
from frlp_models.base.time_limit import in_force
from frlp_models.io.csv_files import csv_text
from frlp_models.io.files import PathLike, check_not_an_input, check_writable, write_atomically
from frlp_models.language.given import given_flag
from frlp_models.lemmas.formulations import TIGHT
from frlp_models.statement.bound_text import bracket_decimals
from frlp_models.statement.subject import Subject

COLUMNS = ["n", "lower", "upper", "verdict"]


def sweep(
    model: ModelLike,
    n: Iterable[int],
    formulation: str = TIGHT,
    *,
    ceiling: bool = False,
    executor: Executor | None = None,
    csv: PathLike | None = None,
    parameters: Mapping[str, object] | None = None,
    time_limit: float | None = None,
) -> dict[int, Result]:
    """`certify` on several grids, to see how the bounds close.

    Args:
        model: A `Model`, a built-in name, or the path of a model file.
        n: The numbers of cells.
        formulation: "tight" suits any model. "paper" and "printed" are the LPs of the paper's
            appendix, and exist only for its two lemmas.
        ceiling: Whether to prove both sides at each n.
        executor: Any `concurrent.futures` executor, to share the rows.
        csv: A file for the table. It is written anew as each row finishes, so an interruption
            loses none of those.
        parameters: New values for the model's parameters, by name.
        time_limit: Seconds for the whole sweep. A row that is not finished by then is "undecided".

    Returns:
        The result for each n, in rising order of n.

    Example:
        >>> results = frlp.sweep("water-filling", [8, 2])
        >>> list(results), results[2].lower < results[8].lower
        ([2, 8], True)
    """
    if csv is not None:
        check_not_an_input(csv, model)
    request = Request(formulation=formulation, ceiling=given_flag(ceiling, "ceiling"))
    with in_force(Budget(time_limit)) as budget:
        return dict(sorted(finished_rows(model, parameters, n, request, executor, csv, budget)))


def finished_rows(
    model: ModelLike,
    parameters: Mapping[str, object] | None,
    sizes: Iterable[int],
    request: Request,
    executor: Executor | None,
    csv: PathLike | None,
    budget: Budget,
) -> Iterator[tuple[int, Result]]:
    """Each n with its result, in the order in which they finish."""
    if not isinstance(sizes, Iterable) or not (sizes := list(sizes)):
        raise InputError("a sweep needs a list of values of n")
    try:
        subject = load_subject(model, parameters)
    except OutOfTime:
        yield from dict.fromkeys(sizes, unread(model)).items()
        return
    requests = [
        replace(request, n=n)
        for n in sorted({checked_n(subject, n, request.formulation) for n in sizes})
    ]
    if csv is not None:
        check_writable(csv)
    done: dict[int, Result] = {}
    for n, result in _results(subject, requests, executor, budget):
        done[n] = result
        if csv is not None:
            write_atomically(csv, csv_text(COLUMNS, table_rows(done)))
        yield n, result


def table_rows(results: Mapping[int, Result]) -> list[list[str]]:
    return [
        [str(n), *bracket_decimals(result.lower, result.upper), result.verdict]
        for n, result in sorted(results.items())
    ]


def _results(
    subject: Subject, requests: Sequence[Request], executor: Executor | None, budget: Budget
) -> Iterator[tuple[int, Result]]:
    if executor is None:
        yield from ((r.n or 0, certify_within(subject, r, budget)) for r in requests)
        return
    deadline = time.time() + budget.remaining()  # the one clock that other machines share
    futures = {executor.submit(_row, subject, r, deadline): r.n or 0 for r in requests}
    try:
        _report(budget, 0, len(futures))
        for count, future in enumerate(as_completed(futures), 1):
            _report(budget, count, len(futures))
            yield futures[future], future.result()
    finally:
        for future in futures:
            future.cancel()


def _report(budget: Budget, finished: int, total: int) -> None:
    with suppress(OutOfTime):  # each row keeps the time limit itself, and then says so
        budget.check(f"{finished} of {total} rows finished")


def _row(subject: Subject, request: Request, deadline: float) -> Result:
    with in_force(Budget(max(deadline - time.time(), 1e-9))) as budget:
        return certify_within(subject, request, budget)
