"""Instances as JSON and CSV files. docs/algorithms.md describes both."""

import json
import re
from collections.abc import Collection, Hashable, Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

from frlp_matching.instance import Instance, Time, Vertex, build_instance
from frlp_models.base.errors import InputError
from frlp_models.base.exact import parse_number, quoted
from frlp_models.io.files import PathLike, check_writable, read_json, read_text, write_atomically
from frlp_models.io.table_numbers import read_numbers
from frlp_models.io.tables import column_key, csv_text, read_table

Edge = tuple[Hashable, Hashable]

_COLUMNS = "vertex", "arrival", "deadline", "neighbours"
_ALIASES = {"name": "vertex", "neighbors": "neighbours"}


def read_instance(path: PathLike) -> Instance:
    vertices, edges = _read_json(path) if _holds_json(path) else _read_table(path)
    try:
        return build_instance(vertices, edges)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _holds_json(path: PathLike) -> bool:
    """Whether a file is JSON, and not a table: by its name, or else by its first character."""
    return Path(path).suffix.lower() == ".json" or read_text(path).lstrip().startswith("{")


def check_instance_path(path: PathLike) -> None:
    if Path(path).suffix.lower() not in (".json", ".csv"):
        raise InputError(f"cannot write {path}: an instance's name ends in .json or .csv")
    check_writable(path)


def write_instance(instance: Instance, path: PathLike) -> None:
    """Save a generated instance, whose names are single words and whose times are integers."""
    check_instance_path(path)
    as_json = Path(path).suffix.lower() == ".json"
    write_atomically(path, _json_text(instance) if as_json else _table_text(instance))


def _json_text(instance: Instance) -> Iterator[str]:
    vertices = ",\n  ".join(json.dumps(vertex._asdict()) for vertex in instance.vertices)
    yield f'{{"vertices": [\n  {vertices}],\n "edges": ['
    names = [json.dumps(vertex.name) for vertex in instance.vertices]
    separator = ""
    for event in instance.events():
        if event.kind == "arrival" and event.neighbours:
            edges = (f"[{names[v]}, {names[event.vertex]}]" for v in event.neighbours)
            yield f"{separator}\n  {', '.join(edges)}"
            separator = ","
    yield "]}\n"


def _table_text(instance: Instance) -> str:
    names = [str(vertex.name) for vertex in instance.vertices]
    earlier = {
        event.vertex: " ".join(names[v] for v in event.neighbours)
        for event in instance.events()
        if event.kind == "arrival"
    }
    rows = ((names[i], v.arrival, v.deadline, earlier[i]) for i, v in enumerate(instance.vertices))
    return csv_text(_COLUMNS, rows)


def _read_table(path: PathLike) -> tuple[list[Vertex], list[Edge]]:
    table = read_table(path, _COLUMNS, _ALIASES, optional=["neighbours"])
    keys = [column_key(heading, _ALIASES) for heading in table.header.cells]
    for column in _COLUMNS:
        if keys.count(column) > 1:
            raise table.error(table.header, f"there are two columns for {column!r}")
    name_at, arrival_at, deadline_at, neighbours_at = map(keys.index, _COLUMNS)
    names = {row.cells[name_at] for row in table.rows}
    times = read_numbers(table, [arrival_at, deadline_at])
    vertices: list[Vertex] = []
    edges: list[Edge] = []
    for row, (arrival, deadline) in zip(table.rows, times, strict=True):
        name = row.cells[name_at]
        if not name:
            raise table.error(row, "the vertex has no name")
        if arrival is None or deadline is None:
            missing = "arrival" if arrival is None else "deadline"
            raise table.error(row, f"the vertex {quoted(name)} has no {missing}")
        vertices.append(Vertex(name, _simplest(arrival), _simplest(deadline)))
        cell = row.cells[neighbours_at]
        others = _neighbours(cell, names)
        if cell in names and len(others) > 1:
            raise table.error(row, f"{quoted(cell)} could be one vertex or several: rename it")
        for other in others:
            if other not in names:
                cause = f"{quoted(name)} has the unknown vertex {quoted(other)} as a neighbour"
                raise table.error(row, cause)
            edges.append((name, other))
    if _is_total(vertices[-1], vertices[:-1]) and not any(vertices[-1].name in e for e in edges):
        vertices.pop()
    return vertices, edges


def _is_total(last: Vertex, others: list[Vertex]) -> bool:
    """Whether the last row is one in which a spreadsheet has added up the others."""
    if str(last.name).casefold() not in ("total", "sum") or len(others) < 2:
        return False
    return last[1:] == (sum(v.arrival for v in others), sum(v.deadline for v in others))


def _neighbours(cell: str, names: Collection[str]) -> list[str]:
    words = cell.split()
    if all(word in names for word in words):
        return words
    if cell in names:
        return [cell]
    listed = [part.strip() for part in re.split("[,;]", cell) if part.strip()]
    if all(part in names for part in listed):
        return listed
    # pandas saves a column of single numbers with gaps as 1.0, 2.0 and so on.
    return [cell[:-2]] if re.fullmatch(r"[0-9]+\.0", cell) else re.findall(r"[^\s,;]+", cell)


def _read_json(path: PathLike) -> tuple[list[Vertex], list[Edge]]:
    content = read_json(path, parse_float=parse_number)
    try:
        fields = _fields(content, "an instance", "vertices", "edges")
        for key, value in fields.items():
            if not isinstance(value, list):
                raise InputError(f'"{key}" must be a list')
        vertices = [_json_vertex(entry, i) for i, entry in enumerate(fields["vertices"], 1)]
        return vertices, list(map(_json_edge, fields["edges"]))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _fields(content: object, what: str, *keys: str) -> dict[str, Any]:
    if not isinstance(content, dict):
        raise InputError(f"{what} must be an object with {', '.join(keys)}")
    fields = {}
    for key in keys:
        values = [value for typed, value in content.items() if typed.casefold() == key]
        if len(values) != 1:
            raise InputError(f'{what} has {"more than one" if values else "no"} "{key}"')
        fields[key] = values[0]
    return fields


def _json_vertex(entry: object, position: int) -> Vertex:
    name = _json_name(_fields(entry, f"vertex number {position}", "name")["name"])
    if name is None:
        raise InputError(f"the name of vertex number {position} must be text or an integer")
    times = []
    for key, time in _fields(entry, f"the vertex {quoted(name)}", "arrival", "deadline").items():
        try:
            exact = time if type(time) in (int, Fraction) else parse_number(str(time))
        except InputError:
            cause = f"is {quoted(time)}, not a number"
            raise InputError(f"the {key} of the vertex {quoted(name)} {cause}") from None
        times.append(_simplest(exact))
    return Vertex(name, *times)


def _json_edge(entry: object) -> Edge:
    if isinstance(entry, list) and len(entry) == 2:
        u, v = _json_name(entry[0]), _json_name(entry[1])
        if u and v:
            return u, v
    raise InputError(f"the edge {quoted(entry)} is not a pair of names")


def _json_name(name: object) -> str | None:
    return str(name) if type(name) in (str, int) and name != "" else None


def _simplest(time: int | Fraction) -> Time:
    # Integers sort many times faster than fractions.
    return time.numerator if time.denominator == 1 else time
