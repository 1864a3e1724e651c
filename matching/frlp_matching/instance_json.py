"""The vertices and edges in an instance's JSON, taken a few at a time so that limits bite early."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from frlp_matching.instance import Edge, Time, Vertex, check_listed_edges, check_size, simplest
from frlp_matching.instance_tables import NEIGHBOURS, listed_neighbours
from frlp_models.base import limits
from frlp_models.base.errors import InputError
from frlp_models.base.exact import parse_number, quoted
from frlp_models.io.json_files import JsonStream
from frlp_models.io.tables import Note

_VERTEX_KEYS = "name", "arrival", "deadline", *NEIGHBOURS


def from_json(stream: JsonStream, note: Note) -> tuple[list[Vertex], Iterable[Edge]]:
    if stream.next_is("["):
        raise InputError("an instance must be an object with vertices, edges")
    graph = _Graph()
    seen = set()
    for typed in stream.members():
        key = typed.casefold()
        if key not in ("vertices", "edges"):
            graph.ignore(typed, stream.value())
            continue
        if key in seen:
            raise InputError(f'an instance has more than one "{key}"')
        if not stream.next_is("["):
            raise InputError(f'"{key}" must be a list')
        seen.add(key)
        if key == "vertices":
            check_size(stream.count_entries(limits.VERTICES + 1), 0)
        add = graph.add_vertex if key == "vertices" else graph.add_edge
        for entry in stream.entries():
            add(entry)
    if "vertices" not in seen:
        raise InputError('an instance has no "vertices"')
    if "edges" not in seen and not graph.has_neighbours:
        raise InputError('an instance has no "edges", and its vertices have no "neighbours"')
    if graph.ignored is not None:
        note(f'the list {quoted(graph.ignored)} was ignored: edges go in "edges" or "neighbours"')
    return graph.vertices, graph.edges()


class _Graph:
    """What has been read so far. Edges may come before their vertices."""

    def __init__(self) -> None:
        self.vertices: list[Vertex] = []
        self.has_neighbours = False
        self.ignored: str | None = None  # an unknown key whose list might be meant as edges
        self._names: dict[str, str] = {}  # each to itself, so that edges share the strings
        self._ends: list[str] = []  # two for each edge
        self._neighbours_as_text: list[tuple[str, str]] = []

    def ignore(self, key: str, value: object) -> None:
        if isinstance(value, list) and value:
            self.ignored = key

    def add_vertex(self, entry: object) -> None:
        position = len(self.vertices) + 1
        fields = self._fields(entry, position)
        name = self._name(fields.get("name"))
        if name is None:
            raise InputError(f"the name of vertex number {position} must be text or an integer")
        arrival, deadline = _time(name, fields, "arrival"), _time(name, fields, "deadline")
        self.vertices.append(Vertex(name, arrival, deadline))
        for key in fields.keys() & NEIGHBOURS:
            self._add_neighbours(name, fields[key])

    def add_edge(self, entry: object) -> None:
        if isinstance(entry, list) and len(entry) == 2:
            u, v = self._name(entry[0]), self._name(entry[1])
            if u and v:
                self._ends += u, v
                # Calling the checks for each of millions of edges would be slow.
                if len(self._ends) > 4 * limits.EDGES or len(self._names) > limits.VERTICES + 1:
                    check_listed_edges(len(self._ends) // 2)
                    check_size(len(self._names), 0)
                return
        raise InputError(f"the edge {quoted(entry)} is not a pair of names")

    def edges(self) -> Iterator[Edge]:
        ends = iter(self._ends)
        yield from zip(ends, ends, strict=True)
        listed = len(self._ends) // 2
        for name, text in self._neighbours_as_text:
            others = listed_neighbours(name, text, self._names)
            listed += len(others)
            check_listed_edges(listed)
            yield from ((name, other) for other in others)

    def _fields(self, entry: object, position: int) -> dict[str, object]:
        """A vertex's keys may be in any letter case."""
        if not isinstance(entry, dict):
            raise InputError(f"vertex number {position} must be an object with a name")
        fields = {}
        for typed, value in entry.items():
            key = typed.casefold()
            if key not in _VERTEX_KEYS:
                self.ignore(typed, value)
            elif key in fields:
                raise InputError(f'vertex number {position} has more than one "{key}"')
            fields[key] = value
        return fields

    def _name(self, name: object) -> str | None:
        text = name if isinstance(name, str) else str(name) if type(name) is int else ""
        return self._names.setdefault(text, text) if text else None

    def _add_neighbours(self, name: str, neighbours: object) -> None:
        self.has_neighbours = True
        if isinstance(neighbours, list):
            for other in neighbours:
                self.add_edge([name, other])
        elif isinstance(neighbours, str):  # as in a table; it is split once all names are known
            self._neighbours_as_text.append((name, neighbours.strip()))
        elif neighbours is not None:
            # A bare number could be one neighbour's name, or how many there are.
            raise InputError(f"the neighbours of {quoted(name)} must be a list of names")


def _time(name: str, fields: dict[str, object], key: str) -> Time:
    if key not in fields:
        raise InputError(f'the vertex {quoted(name)} has no "{key}"')
    time = fields[key]
    if type(time) is int:
        return time
    try:
        return simplest(time if isinstance(time, Fraction) else parse_number(str(time)))
    except InputError:
        cause = f"is {quoted(time)}, not a number"
        raise InputError(f"the {key} of the vertex {quoted(name)} {cause}") from None
