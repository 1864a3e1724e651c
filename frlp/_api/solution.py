"""A floating-point solution, and the file that holds one."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from frlp_models.base.display import Displayed
from frlp_models.base.errors import InputError
from frlp_models.base.exact import parse_number, quoted
from frlp_models.base.json_fields import check_function_size, name_text, one_of, sized, typed
from frlp_models.base.misuse import Findings
from frlp_models.base.names import title_text
from frlp_models.functions.entries import ByIndex, Entries
from frlp_models.functions.fitting import fitted, flat_values, own_axis
from frlp_models.functions.on_domain import UserFunction, on_axes, with_axes
from frlp_models.functions.piecewise import MOST_ARGUMENTS, Nested, PiecewiseLinear
from frlp_models.indexed.members import (
    gathered_functions,
    gathered_sequences,
    sequences_by_look,
    spread_functions,
    spread_sequences,
)
from frlp_models.io.earlier_proofs import write_output
from frlp_models.io.files import PathLike, check_writable
from frlp_models.io.function_tables import functions_csv
from frlp_models.io.sequence_tables import sequences_csv
from frlp_models.io.tables import no_note
from frlp_models.language.given import witness_number
from frlp_models.reductions.chain import derivation_of
from frlp_models.statement.linear_lemma import LinearLemma

FORMAT, VERSION = "frlp-solution", 1
LOCAL = "local"  # in place of a formulation, if no LP was solved
_SIMPLE_DENOMINATOR = 10**7  # two fractions with smaller ones are never the same float


@dataclass(frozen=True, repr=False)
class Solution(Findings, Displayed):
    """The optimum of a grid LP as the solver saw it, from `solve`. It is not a proof of anything.

    Args:
        model: The model's name.
        formulation: Which LP was solved, or "local" for a local search, which may miss the optimum.
        n: The number of cells.
        objective: The LP's optimum.
        scalars: The value of each unknown number, by name.
        functions: Each unknown function, by name. It is callable, and has `knots` and `values`.
        notes: Remarks that were saved with it.
        auxiliaries: The functions and numbers that frlp added to make the lemma linear, by name.
        sequences: Each unknown sequence, by name. It is a dict from indices to values.

    Example:
        >>> solution = frlp.solve("water-filling", n=4)
        >>> list(solution.scalars), len(solution.functions["g"].knots)
        (['ratio'], 5)
    """

    model: str
    formulation: str
    n: int
    objective: float
    scalars: Mapping[str, float]
    functions: Mapping[str, UserFunction | Any]  # as in a `Result`
    notes: tuple[str, ...] = ()
    auxiliaries: Mapping[str, UserFunction | float] = field(default_factory=dict)
    sequences: Mapping[str, ByIndex[float]] = field(default_factory=dict)

    _noun = "a solution, which proves nothing,"
    _numbers = ".objective"

    def __repr__(self) -> str:
        return f"{self._headline()}, in floating point and not a proof"

    def _headline(self) -> str:
        unknowns = [*spread_functions(self.functions).values(), *self.auxiliaries.values()]
        has_knots = any(isinstance(unknown, UserFunction) for unknown in unknowns)
        facts = [title_text(self.model)]
        if self.formulation == LOCAL:
            facts.append("local search")
        elif has_knots:
            facts.append(f"{self.formulation} LP")
        if has_knots:
            facts.append(f"n = {self.n}")
        return f"{', '.join(facts)}: {objective_text(self.objective)}"

    def to_json(self) -> dict[str, Any]:
        """What `frlp solve --json` prints, as a dict.

        Example:
            >>> frlp.solve("water-filling", n=2).to_json()["functions"]["g"]["knots"]
            [0.0, 0.5, 1.0]
        """
        return {
            "format": FORMAT,
            "version": VERSION,
            "model": self.model,
            "formulation": self.formulation,
            "n": self.n,
            "objective": self.objective,
            "scalars": {**self.scalars, **spread_sequences(self.sequences)},
            "functions": {
                name: _table(function)
                for name, function in spread_functions(self.functions).items()
            },
            "auxiliaries": {
                name: _table(value) if isinstance(value, UserFunction) else value
                for name, value in self.auxiliaries.items()
            },
            "notes": list(self.notes),
        }

    def save(self, path: PathLike) -> None:
        """Write the solution, whole or not at all. A proof under that name is kept beside it.

        Args:
            path: A `.json` file for all of it, or a `.csv` file for a table of the functions.
                With no functions, the table has the sequences.

        Example:
            >>> frlp.solve("water-filling", n=4).save("g.csv")
            >>> frlp.certify("water-filling", functions="g.csv").verdict
            'proved'
        """
        check_solution_path(path)
        as_table = Path(path).suffix.lower() == ".csv"
        write_output(path, self._csv() if as_table else json.dumps(self.to_json()) + "\n")

    def _csv(self) -> str:
        if self.functions or not self.sequences:
            return functions_csv(spread_functions(self.functions))
        return sequences_csv(self._exact_sequences())

    def _exact_sequences(self) -> dict[str, Entries]:
        """One that was read from a file has each entry among its scalars."""
        entries = {**self.scalars, **spread_sequences(self.sequences)}
        return sequences_by_look({name: witness_number(x) for name, x in entries.items()})


def objective_text(objective: float) -> str:
    """Eleven places, or as many digits of a number that is far from 1."""
    is_ordinary = objective == 0 or 0.01 <= abs(objective) < 1000
    return f"{objective:.11f}" if is_ordinary else f"{objective:.11g}"


def for_written_lemma(solution: Solution, linear: LinearLemma) -> Solution:
    """From a solution of the linear lemma, whose unknowns include the auxiliaries."""
    derivation = derivation_of(linear)
    scalars, functions = derivation.invert(solution.scalars), derivation.invert(solution.functions)
    own_scalars, sequences = gathered_sequences(scalars.own, linear.unrolled_from, ByIndex[float])
    return replace(
        solution,
        scalars=own_scalars,
        sequences=sequences,
        functions=gathered_functions(functions.own, linear.unrolled_from),
        auxiliaries={**functions.auxiliaries, **scalars.auxiliaries},
    )


def check_solution_path(path: PathLike) -> None:
    if Path(path).suffix.lower() not in (".json", ".csv"):
        raise InputError(f"cannot write {path}: a solution's name ends in .json or .csv")
    check_writable(path)


def solution_from_json(document: Mapping[str, Any]) -> Solution:
    one_of(document.get("version"), "the solution's version", VERSION)
    scalars, tables = (typed(document.get(key), dict, key) for key in ("scalars", "functions"))
    # The first release had no such key, and kept them among the functions and scalars.
    auxiliaries = typed(document.get("auxiliaries", {}), dict, "auxiliaries")
    return Solution(
        name_text(document.get("model"), "the model"),
        name_text(document.get("formulation"), "the formulation"),
        typed(document.get("n"), int, "n"),
        float(_exact(document.get("objective"))),
        {name: float(_exact(value)) for name, value in scalars.items()},
        {name: _function(typed(table, dict, name)) for name, table in tables.items()},
        tuple(map(str, typed(document.get("notes"), list, "notes"))),
        {
            name: _function(value) if isinstance(value, dict) else float(_exact(value))
            for name, value in auxiliaries.items()
        },
    )


def _function(table: Mapping[str, object]) -> UserFunction:
    function = with_axes(_up_to_last_knot(table))
    slopes = sized(table.get("last_slopes", [None] * function.arity), function.arity, "last_slopes")
    pairs = zip(function.axes, slopes, strict=True)
    axes = tuple(replace(axis, is_endless=slope is not None) for axis, slope in pairs)
    return on_axes(function.in_shares, axes, _exact(slopes[0] or 0) * (function.arity == 1))


def _up_to_last_knot(table: Mapping[str, object]) -> UserFunction:
    """It lives where its knots are. If its arguments' domains differ, each has a list of knots."""
    check_function_size(table.get("knots"), table.get("values"))
    listed = typed(table.get("knots"), list, "a function's knots")
    if not listed or not isinstance(listed[0], list):
        knots = tuple(map(_knot, listed))
        axis = own_axis(knots)
        shares = tuple((knot - axis.lo.value) / axis.width for knot in knots)
        function = sampled(shares, table.get("values"))
        return on_axes(function, (axis,) * function.arity)
    along = [tuple(map(_knot, typed(each, list, "a function's knots"))) for each in listed]
    values = flat_values(_nested(table.get("values"), MOST_ARGUMENTS), along)
    return fitted("a function", along, values, tuple(map(own_axis, along)), no_note)


def _knot(value: object) -> Fraction:
    """A float that stands for a simple fraction, as i/n does, is read as that fraction."""
    decimal = _exact(value)
    simple = decimal.limit_denominator(_SIMPLE_DENOMINATOR)
    return simple if float(simple) == value else decimal


def sampled(knots: tuple[Fraction, ...], values: object) -> PiecewiseLinear:
    """The function with these floats at its knots."""
    return PiecewiseLinear(knots, _nested(values, MOST_ARGUMENTS))


def _nested(values: object, most_levels: int) -> Nested:
    items = typed(values, list, "a function's values")
    if items and isinstance(items[0], list) and most_levels > 1:
        return tuple(_nested(item, most_levels - 1) for item in items)
    return tuple(map(_exact, items))


def _exact(value: object) -> Fraction:
    if not isinstance(value, int | float) or not abs(value) < 1e300:
        raise InputError(f"{quoted(value)} is not a number of a usable size")
    return parse_number(repr(value))


def _table(function: UserFunction) -> dict[str, list[object]]:
    table = {"knots": _floats(function.knots), "values": _floats(function.values)}
    if (placed := with_axes(function)).is_endless:
        slope = float(placed.last_slope)
        table["last_slopes"] = [slope if axis.is_endless else None for axis in placed.axes]
    return table


def _floats(numbers: Nested) -> list[object]:
    return [_floats(item) if isinstance(item, tuple) else float(item) for item in numbers]
