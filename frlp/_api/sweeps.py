"""What a sweep found: a result for each grid, or for each value of some parameters."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from numbers import Rational, Real
from typing import Any, NamedTuple

from frlp._explain.columns import aligned
from frlp_certify.core.result import Result
from frlp_models.base.display import Displayed
from frlp_models.base.errors import InputError
from frlp_models.base.exact import exact_text, parse_number
from frlp_models.base.floats import short_fraction
from frlp_models.base.names import symbol_text
from frlp_models.base.read_only import ReadOnlyDict
from frlp_models.io.csv_files import Cell, csv_text
from frlp_models.io.plain_tables import plain_decimal
from frlp_models.language.given import given_number
from frlp_models.statement.bound_text import bracket_decimals

Key = int | Fraction | tuple[Fraction, ...]
_FINDINGS = ["lower", "upper", "verdict"]


class Setting(NamedTuple):
    """What one row of a sweep is about."""

    n: int | None
    parameters: Mapping[str, Fraction]  # all of the model's, swept or not


class Sweep(ReadOnlyDict[Key, Result], Displayed):
    """A dict of results, in rising order of its keys, that prints as a table. It is read-only.

    A key is n, or the exact value of the swept parameter, or a tuple of several. A number that was
    given to the sweep finds its row too, as 1.6 finds that of 8/5.
    """

    def __init__(self, over: Iterable[str] = (), rows: Iterable[tuple[Key, Result]] = ()) -> None:
        super().__init__(rows)
        self._over = tuple(over)
        self._settings: dict[Key, Setting] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Sweep, (self._over, list(self.items())), vars(self)

    def __copy__(self) -> "Sweep":
        return self

    def __deepcopy__(self, memo: object) -> "Sweep":
        return self

    def __missing__(self, key: object) -> Result:
        try:
            exact = tuple(map(swept_value, key)) if isinstance(key, tuple) else swept_value(key)
        except InputError:
            raise KeyError(key) from None
        if not dict.__contains__(self, exact):
            raise KeyError(key)
        return self[exact]

    def get(self, key: Any, default: Any = None) -> Any:
        try:
            return self[key]
        except KeyError:
            return default

    def __contains__(self, key: object) -> bool:
        return self.get(key) is not None

    def __repr__(self) -> str:
        return "\n".join([*aligned(*self._table()), *self._remarks()])

    @property
    def _model(self) -> str:
        return next((result.model for result in self.values()), "")

    def _add(self, setting: Setting, result: Result) -> None:
        values = tuple(setting.parameters[name] for name in self._over)
        key = values if len(values) > 1 else values[0] if values else setting.n or 0
        self._settings[key] = setting
        rows: list[tuple[Any, Result]] = [*self.items(), (key, result)]
        dict.clear(self)
        dict.update(self, sorted(rows, key=lambda row: row[0]))

    def _table(self) -> tuple[list[str], list[list[str]]]:
        rows = [[*map(exact_text, self._place(key)), *_findings(r)] for key, r in self.items()]
        return [*self._labels(), *_FINDINGS], rows

    def _remarks(self) -> list[str]:
        """Why a row was not proved, and the notes on each row."""
        rows_with = defaultdict(list)
        for key, result in self.items():
            for remark in filter(None, [result.reason, result._faces, *result.notes]):
                rows_with[remark].append(self._row_name(key))
        remarks = [f"{'; '.join(rows)}: {remark}" for remark, rows in rows_with.items()]
        return [*remarks, *self._caveats()]

    def _caveats(self) -> list[str]:
        """A family of LPs invites a guess at its limit."""
        if not (self._over and any(map(_has_indices, self.values()))):
            return []
        names = " and ".join(self._labels())
        return [f"Each bound holds only at its own {names}: together they prove no limit."]

    def _csv(self) -> str:
        """A parameter is a plain decimal, so that the table loads. Its exact value comes last."""
        if not self._over:
            return csv_text(*self._table())
        names = [f"parameter {name}" if name in _FINDINGS else name for name in self._over]
        rows: list[list[Cell]] = [
            [*map(plain_decimal, self._place(key)), *_findings(result), *self._place(key)]
            for key, result in self.items()
        ]
        return csv_text([*names, *_FINDINGS, *(f"exact {name}" for name in self._over)], rows)

    def _json_rows(self) -> list[dict[str, Any]]:
        rows = []
        for key, result in self.items():
            n, parameters = self._settings[key]
            exact = {name: str(value) for name, value in parameters.items()}
            rows.append({"n": n, "parameters": exact, **result.to_json()})
        return rows

    def _labels(self) -> list[str]:
        return list(map(symbol_text, self._over)) or ["n"]

    def _row_name(self, key: Key) -> str:
        pairs = zip(self._labels(), self._place(key), strict=True)
        return ", ".join(f"{label} = {exact_text(value)}" for label, value in pairs)

    @staticmethod
    def _place(key: Key) -> tuple[Fraction, ...]:
        return key if isinstance(key, tuple) else (Fraction(key),)


def swept_value(value: object) -> Fraction:
    """Any float will do, as a sweep says which exact number it took it for.

    That is the short fraction which it nearly is, or else the decimal that it prints as.
    """
    if not isinstance(value, Real) or isinstance(value, Rational):
        return given_number(value)
    printed = parse_number(str(value))  # a float32 prints fewer digits than it would as a float
    return short_fraction(float(printed)) or printed


def _has_indices(result: Result) -> bool:
    return bool(result._indexed or (result._contents and result._contents.statement.unrolled_from))


def _findings(result: Result) -> list[str]:
    return [*bracket_decimals(result.lower, result.upper), result.verdict]
