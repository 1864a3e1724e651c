"""The one reader and the one writer of tables, for files as people really save them."""

import csv
import io
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice, pairwise

from frlp_models.base import limits
from frlp_models.base.errors import InputError
from frlp_models.base.exact import exact_text, quoted
from frlp_models.io.files import PathLike, read_text

Cell = str | int | float | Fraction | None

_SEPARATORS = ",;\t|"
_TITLE_LINES = 100
_PADDING = " \t\n\u00a0\u202f\u200b\ufeff"
_NUMERIC = re.compile(r"[+\-−]?[.,]?[0-9][0-9.,/eE+\-% ]*")
_NEGATIVE = re.compile(r"-[0-9]+(/[0-9]+|(\.[0-9]+)?([eE][+-]?[0-9]+)?)")
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_UNNAMED = re.compile(r"|unnamed: [0-9]+(\.[0-9]+)?")
_COUNTERS = {"index", "level_0", "#", "row", "no", "no.", "nr"}


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    cells: tuple[str, ...]


@dataclass(frozen=True)
class Table:
    """Text only. Every row has one cell for each name in the header."""

    path: PathLike
    separator: str
    header: Row
    rows: tuple[Row, ...]

    def error(self, row: Row, cause: str) -> InputError:
        return _error(self.path, row.line, cause)

    def has_numbers(self, column: int) -> bool:
        return any(_NUMERIC.fullmatch(row.cells[column]) for row in self.rows)


def read_table(
    path: PathLike,
    required: Sequence[str],
    aliases: Mapping[str, str] | None = None,
    optional: Collection[str] = (),
) -> Table:
    """The table under the first header that has the required columns.

    Columns are compared by `column_key`. A row may stop short of the optional ones.
    """
    lines = read_text(path).split("\n")
    if len(lines) > limits.TABLE_LINES:
        raise InputError(f"{path} has more than {limits.TABLE_LINES} lines")
    # The csv module's own limit is less than the neighbours of one large vertex.
    usual_limit = csv.field_size_limit(limits.FILE_BYTES)
    try:
        start, separator = _find_header(path, lines, required, aliases)
        header, *body = _records(path, _from_header(lines, start), start, separator)
    finally:
        csv.field_size_limit(usual_limit)
    rows = [row for row in body if row.cells != header.cells and not _is_remark(row)]
    if not rows:
        raise _error(path, header.line, "there are no rows under this header")
    kept = _named_columns(header, rows)
    needed = max(i for i in kept if column_key(header.cells[i], aliases) not in optional) + 1

    def tidy(row: Row) -> Row:
        if len(row.cells) < needed:
            cause = f"the header has {len(header.cells)} columns, but this row has {len(row.cells)}"
            raise _error(path, row.line, f"{cause} (separated by {separator!r})")
        for i in range(kept[0], len(row.cells)):
            if row.cells[i] and (i >= len(header.cells) or not header.cells[i]):
                cause = f"{quoted(row.cells[i])} is under no column"
                if separator == ",":
                    cause += "; put quotes around a cell with a comma in it, such as a decimal"
                raise _error(path, row.line, cause)
        return Row(row.line, tuple(row.cells[i] if i < len(row.cells) else "" for i in kept))

    return Table(path, separator, tidy(header), tuple(map(tidy, rows)))


def column_key(name: str, aliases: Mapping[str, str] | None = None) -> str:
    """A column's name without its letter case, and in its standard spelling."""
    key = name.casefold()
    return aliases.get(key, key) if aliases else key


def csv_text(header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> str:
    """CSV in which fractions are exact, and a spreadsheet takes no name for a formula."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_as_text, header))
    writer.writerows(map(_written, row) for row in rows)
    return text.getvalue()


def _written(cell: Cell) -> Cell:
    if isinstance(cell, Fraction):
        return exact_text(cell)
    return _as_text(cell) if isinstance(cell, str) and not _NEGATIVE.fullmatch(cell) else cell


def _as_text(name: str) -> str:
    return "'" + name if _FORMULA.match(name) else name


def _as_typed(cell: str) -> str:
    cell = cell.strip(_PADDING)
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def _error(path: PathLike, line: int, cause: str) -> InputError:
    return InputError(f"{path}, line {line}: {cause}")


def _from_header(lines: list[str], start: int) -> Iterator[str]:
    # NumPy writes its header as a comment.
    yield re.sub(r"^# *(?=\w)", "", lines[start])
    yield from islice(lines, start + 1, None)


def _records(path: PathLike, lines: Iterable[str], start: int, separator: str) -> Iterator[Row]:
    """The rows that are not empty, each with the line on which it begins."""
    if separator == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    # Padding after a closing quote is harmless, but strict parsing would refuse it.
    padding = re.compile(rf'(?<=") +(?={re.escape(separator)}|$)' if separator != " " else "$^")
    reader = csv.reader(
        (padding.sub("", line) + "\n" for line in lines),
        delimiter=separator,
        skipinitialspace=True,
        strict=True,
    )
    line = start + 1
    try:
        for record in reader:
            cells = tuple(map(_as_typed, record))
            if any(cells):
                yield Row(line, cells)
            line = start + reader.line_num + 1
    except csv.Error:
        raise _error(path, line, "a quote is not closed, or text follows it in its cell") from None


def _find_header(
    path: PathLike, lines: list[str], required: Sequence[str], aliases: Mapping[str, str] | None
) -> tuple[int, str]:
    """The header's line and separator. A title may name the columns too, but has no data next."""
    filled = list(islice((i for i, line in enumerate(lines) if line.strip()), _TITLE_LINES))
    without_data = []
    nearest: tuple[int, list[str]] = (0, list(required))
    for separators in _SEPARATORS, " ":
        for start in filled:
            for separator in separators:
                window = _from_header(lines[start : start + _TITLE_LINES], 0)
                records = _records(path, window, start, separator)
                header = _next_or_none(records)
                if header is None or header.line != start + 1 or len(header.cells) < 2:
                    continue
                keys = {column_key(cell, aliases) for cell in header.cells}
                missing = [name for name in required if name not in keys]
                if len(missing) < len(nearest[1]):
                    nearest = header.line, missing
                if missing:
                    continue
                first = _next_or_none(row for row in records if not _is_remark(row))
                if first and len(first.cells) > 1 and any(map(_NUMERIC.fullmatch, first.cells)):
                    return start, separator
                without_data.append((start, separator))
        if without_data:
            break
    if without_data:
        return without_data[0]
    if nearest[0]:
        raise _error(path, nearest[0], f"the header has no column {nearest[1][0]!r}")
    raise _error(
        path,
        filled[0] + 1,
        f"found no header here or below; it has two or more columns, with {', '.join(required)}",
    )


def _next_or_none(rows: Iterator[Row]) -> Row | None:
    try:
        return next(rows, None)
    except InputError:
        return None


def _is_remark(row: Row) -> bool:
    """A comment, a Markdown fence, or a rule under the header. None has a number for a cell."""
    if row.cells[0].startswith(("#", "```")):
        return not any(map(_NUMERIC.fullmatch, row.cells[1:]))
    return not any(cell.strip("-=:+") for cell in row.cells) and "---" in "".join(row.cells)


def _named_columns(header: Row, rows: Sequence[Row]) -> list[int]:
    """All columns but the unnamed ones, and a first one that only counts the rows."""
    kept = [i for i, name in enumerate(header.cells) if not _UNNAMED.fullmatch(name.casefold())]
    if header.cells[kept[0]].casefold() in _COUNTERS:
        counts = ["".join(row.cells[kept[0] : kept[0] + 1]) for row in rows]
        if all(re.fullmatch("[0-9]{1,9}", count) for count in counts) and all(
            int(a) + 1 == int(b) for a, b in pairwise(counts)
        ):
            return kept[1:]
    return kept
