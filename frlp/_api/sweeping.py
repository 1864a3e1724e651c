"""`sweep`: proved bounds against n, or against parameters."""

import math
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, as_completed
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice, product
from typing import NamedTuple

from frlp._api.certification import certify_within
from frlp._api.indexed import refuse_grid
from frlp._api.progress import job
from frlp._api.requests import Request
from frlp._api.saved import unread
from frlp._api.subjects import IndexedSubject, ModelLike, checked_n, load_any, load_model
from frlp._api.sweeps import Setting, Sweep, swept_value
from frlp_certify.core.result import Result
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, OutOfTime, naming
from frlp_models.base.exact import exact_text, quoted
from frlp_models.base.misuse import with_usage
from frlp_models.base.names import symbol_text
from frlp_models.base.time_limit import in_force
from frlp_models.io.earlier_proofs import keeping_proofs
from frlp_models.io.endings import check_sweep_path
from frlp_models.io.files import PathLike, check_not_an_input, write_atomically
from frlp_models.language.given import given_flag
from frlp_models.lemmas.formulations import TIGHT
from frlp_models.statement.subject import Subject

MOST_ROWS = 10_000


@with_usage
def sweep(
    model: ModelLike,
    n: Iterable[int] | int | None = None,
    formulation: str = TIGHT,
    *,
    over: Mapping[str, Iterable[object]] | None = None,
    ceiling: bool = False,
    executor: Executor | None = None,
    csv: PathLike | None = None,
    parameters: Mapping[str, object] | None = None,
    time_limit: float | None = None,
) -> Sweep:
    """`certify` on several grids, or for several values of a parameter.

    Args:
        model: A `Model`, a built-in name, or the path of a model file.
        n: A list of the numbers of cells. With `over` it is one number, or None to place the knots.
        formulation: "tight" suits any model. "paper" and "printed" are the LPs of the paper's
            appendix, and exist only for its two lemmas.
        over: The values of a parameter, by its name. With several names, each combination is a row.
            A float is taken for the short fraction that it nearly is, or else for the decimal that
            it prints as.
        ceiling: Whether to prove both sides in each row.
        executor: Any `concurrent.futures` executor, to share the rows.
        csv: A file for the table. It is written anew as each row finishes, so an interruption
            loses none of those.
        parameters: New values for the model's other parameters, by name.
        time_limit: Seconds for the whole sweep. A row that is not finished by then is "undecided".

    Returns:
        A dict of results, in rising order, which prints as a table and which `plot` draws. Its
        keys are n, or the exact values of the parameter, or tuples of several.

    Example:
        >>> results = frlp.sweep("water-filling", [8, 2])
        >>> list(results), results[2].lower < results[8].lower
        ([2, 8], True)
        >>> model = Model("capped")
        >>> model.maximize(model.scalar("ratio", bounds=(0, model.parameter("cap", 1))))
        >>> frlp.sweep(model, over={"cap": [0.5, 1 / 3]})
        cap  lower         upper  verdict
        ---  ------------  -----  -------
        1/3  0.3333333333         proved
        0.5  0.5                  proved
    """
    if csv is not None:
        check_not_an_input(csv, model)
    request = Request(formulation=formulation, ceiling=given_flag(ceiling, "ceiling"))
    plan = Plan.checked(model, parameters or {}, n, over)
    results = Sweep(plan.over)
    with job(time_limit) as budget:
        plan.run(results, request, executor, csv, budget)
    return results


@dataclass(frozen=True)
class Plan:
    """The rows of a sweep: one for each size, or one for each combination of the swept values."""

    model: ModelLike
    parameters: Mapping[str, object]
    sizes: Sequence[int | None]
    over: Mapping[str, Sequence[Fraction]]

    @staticmethod
    def checked(
        model: ModelLike,
        parameters: Mapping[str, object],
        n: Iterable[int] | int | None,
        over: Mapping[str, Iterable[object]] | None,
    ) -> "Plan":
        sizes: list[int | None] = list(n) if isinstance(n, Iterable) else [n]
        if over is None:
            if not isinstance(n, Iterable) or not sizes:
                raise InputError("a sweep needs a list of values of n, or a parameter to go over")
            return Plan(model, parameters, sizes, {})
        if not isinstance(over, Mapping) or not over:
            raise InputError('`over` gives the values of a parameter, as in {"c": [1, 2]}')
        if len(sizes) != 1:
            raise InputError("a sweep over a parameter takes one value of n, or none")
        if both := [name for name in over if name in parameters]:
            raise InputError(f"the parameter {quoted(both[0])} is both set and swept")
        exact = {name: _swept_values(name, values) for name, values in over.items()}
        if math.prod(map(len, exact.values())) > MOST_ROWS:
            raise InputError(f"a sweep has at most {MOST_ROWS:,} rows")
        return Plan(model, parameters, sizes, exact)

    def run(
        self,
        results: Sweep,
        request: Request,
        executor: Executor | None,
        csv: PathLike | None,
        budget: Budget,
    ) -> None:
        """Adds each row to the results as it finishes, so that an interruption keeps it."""
        try:
            rows = self._rows(request)
        except OutOfTime:
            for values, n in product(self._combinations(), self.sizes):
                results._add(Setting(n, values), unread(self.model))
            return
        if csv is not None:
            check_sweep_path(csv)
        with nullcontext() if csv is None else keeping_proofs(csv):
            for row, result in _finished(rows, executor, budget):
                results._add(Setting(row.request.n, row.subject.statement.parameters), result)
                if csv is not None:
                    write_atomically(csv, results._csv())

    def _combinations(self) -> list[dict[str, Fraction]]:
        return [dict(zip(self.over, v, strict=True)) for v in product(*self.over.values())]

    def _rows(self, request: Request) -> list["_Row"]:
        """Every row is checked before the first is solved. A model file is run once."""
        model = load_model(self.model) if self.over else self.model
        rows = []
        for values in self._combinations():
            place = ", ".join(f"{symbol_text(k)} = {exact_text(v)}" for k, v in values.items())
            with naming(f"at {place}") if place else nullcontext():
                subject = load_any(model, {**self.parameters, **values})
            subject.statement.refuse_if_no_objective("a sweep")
            sizes = self._sizes_for(subject, request.formulation)
            rows += [_Row(subject, replace(request, n=n)) for n in sizes]
        return rows

    def _sizes_for(self, subject: Subject | IndexedSubject, formulation: str) -> list[int | None]:
        if isinstance(subject, Subject):
            checked = {checked_n(subject, n, formulation) for n in self.sizes}
            return [None] if self.over and self.sizes == [None] else [*sorted(checked)]
        if not self.over:
            raise InputError(
                "an LP with indices has no grid: sweep a parameter, as in --over k=5,10,20"
            )
        refuse_grid(self.sizes[0], formulation)
        return [None]


class _Row(NamedTuple):
    subject: Subject | IndexedSubject
    request: Request


def _swept_values(name: str, values: object) -> list[Fraction]:
    with naming(f"the values of {quoted(name)}"):
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise InputError(f"give a list of numbers, not {quoted(values)}")
        if not (exact := sorted(set(map(swept_value, islice(values, MOST_ROWS + 1))))):
            raise InputError("the list is empty")
    return exact


def _finished(
    rows: Sequence[_Row], executor: Executor | None, budget: Budget
) -> Iterator[tuple[_Row, Result]]:
    if executor is None:
        for count, row in enumerate(rows, 1):
            with budget.stage(f"row {count} of {len(rows)}"):
                result = certify_within(*row, budget)
            yield row, result
        return
    deadline = time.time() + budget.remaining()  # the one clock that other machines share
    futures = {executor.submit(_certified, row, deadline): row for row in rows}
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


def _certified(row: _Row, deadline: float) -> Result:
    with in_force(Budget(max(deadline - time.time(), 1e-9))) as budget:
        return certify_within(*row, budget)
