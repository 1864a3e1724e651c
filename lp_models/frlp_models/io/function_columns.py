"""The header of a function table: which columns hold the knots, and which hold each function."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence

from frlp_models.base import limits
from frlp_models.base.exact import quoted
from frlp_models.base.names import symbol_text
from frlp_models.io.tables import Layout, Note, Table

# The model's functions, or None if there is no model.
Names = Collection[str] | None

ARGUMENTS = "xyz"

_ELL = {"l": "ell", "ℓ": "ell"}
_ARGUMENTS = re.compile(r" ?\(x(, ?y(, ?z)?)?\)$", re.IGNORECASE)
_USUAL_KNOTS = {"theta", "θ", "tau", "τ", "t", "y", "z", "knot", "knots"}


def layout_for(names: Names) -> Layout:
    def lacks_x(cells: Sequence[str]) -> list[str]:
        return [] if "x" in cells or "X" in cells else ["x"]

    def lacks_other_knots(cells: Sequence[str]) -> list[str]:
        return [] if _knot_candidates(cells, names) else ["x"]

    most_values = (limits.SURFACE_CELLS + 1) ** 2
    return Layout(
        header_tests=[lacks_x, lacks_other_knots],
        most_rows=lambda columns: (columns - 1) * most_values,
        too_many_rows=f"the table has more than {most_values:,} rows for each column beside x",
    )


def columns_of(table: Table, names: Names, note: Note) -> tuple[list[int], dict[str, int]]:
    """The places of x and perhaps y and z; and the place of each function, by its name."""
    headings = list(table.header.cells)
    if "x" not in headings and "X" not in headings:
        place = _knot_column(table, names)
        knots = headings[place]
        note(f"{table.sheet.name}: the column {quoted(knots)} was taken for the knots")
        headings = [heading.replace(f"({knots})", "(x)") for heading in headings]
        headings[place] = "x"
    arguments = _argument_columns(table, headings, names)
    return arguments, _function_columns(table, headings, arguments, names)


def heading_for(name: str, arity: int, table_arity: int) -> str:
    """The name, with its arguments where it would otherwise be read as something else."""
    key, arguments = name.casefold(), ARGUMENTS[: max(table_arity, 2)]
    if key in (*arguments, *_ELL) or key.startswith("unnamed:") or _ARGUMENTS.search(name):
        return f"{name}({','.join(ARGUMENTS[:arity])})"
    return name


def _knot_candidates(headings: Sequence[str], names: Names) -> list[int]:
    """In a header without x, the columns that may hold the knots."""
    places = range(len(headings))
    arguments = {heading[:-1].rpartition("(")[2] for heading in headings if heading.endswith(")")}
    if shown := [i for i in places if headings[i] and headings[i] in arguments]:
        return shown  # as theta, beside h(theta)
    if names is None:
        return [i for i in places if headings[i].casefold() in _USUAL_KNOTS]
    others = [i for i in places if not _matches(headings[i], names)]
    return others if len(others) < len(headings) else []


def _knot_column(table: Table, names: Names) -> int:
    headings = table.header.cells
    places = [i for i in _knot_candidates(headings, names) if table.has_numbers(i)]
    if len(places) == 1:
        return places[0]
    cause = "the header has no column 'x'"
    if places:
        cause += f", and the knots could be {' or '.join(quoted(headings[i]) for i in places[:9])}"
    raise table.error(table.header, f"{cause}: call the first argument x, and a second one y")


def _argument_columns(table: Table, headings: Sequence[str], names: Names) -> list[int]:
    def places(name: str) -> list[int]:
        return [headings.index(typed) for typed in (name, name.upper()) if typed in headings]

    x = places("x")[0]
    if not places("y") or len(headings) == 2:
        return [x]
    # A function of two arguments has each x more than once; otherwise y may be a function's name.
    may_be_function = names is None or "y" in {name.casefold() for name in names}
    if may_be_function and len({row.cells[x] for row in table.rows}) == len(table.rows):
        return [x]
    y = places("y")[0]
    if places("z") and len(headings) > 3 and _is_third_argument(table, x, y, places("z")[0]):
        return [x, y, places("z")[0]]
    return [x, y]


def _is_third_argument(table: Table, x: int, y: int, z: int) -> bool:
    """Whether most pairs of x and y come with several values of z. Or else z is a function.

    A mistyped x makes a pair of its own, and must be reported as the fault that it is.
    """
    found = defaultdict(set)
    for cells in (row.cells for row in table.rows if row.cells[z]):
        found[cells[x], cells[y]].add(cells[z])
    return 2 * sum(len(values) > 1 for values in found.values()) > len(found)


def _function_columns(
    table: Table, headings: Sequence[str], arguments: Sequence[int], names: Names
) -> dict[str, int]:
    columns: dict[str, int] = {}
    for index, heading in enumerate(headings):
        holds_remarks = not table.has_numbers(index) and not _matches(heading, names or ())
        if index in arguments or holds_remarks:
            continue
        if names is None:
            # A capital X shows that the whole header was put in capitals.
            typed = heading.lower() if headings[arguments[0]] == "X" else heading
            name = _ELL.get(typed.casefold()) or _ARGUMENTS.sub("", typed) or typed
        else:
            name = _known_name(table, heading, names)
        if name in columns:
            raise table.error(table.header, f"there are two columns for {quoted(name)}")
        columns[name] = index
    if not columns:
        raise table.error(table.header, "no column holds the values of a function, as in x,h")
    return columns


def _matches(heading: str, names: Collection[str]) -> list[str]:
    """The names nearest to a heading: as typed, or else in another case, or else as ell."""
    bare = _ARGUMENTS.sub("", heading)
    for spelling in bare, heading:
        if spelling in names:
            return [spelling]
    key = bare.casefold()
    return [name for name in names if name.casefold() == key] or [
        name for name in names if _ELL.get(name.casefold(), name.casefold()) == _ELL.get(key, key)
    ]


def _known_name(table: Table, heading: str, names: Collection[str]) -> str:
    matches = _matches(heading, names)
    if len(matches) == 1:
        return matches[0]
    if matches:
        cause = f"could be {' or '.join(map(quoted, matches))}: spell it as one of them"
    else:
        known = ", ".join(map(symbol_text, names)) or "none"
        cause = f"is not one of the functions, which are: {known}"
    raise table.error(table.header, f"the column {quoted(heading)} {cause}")
