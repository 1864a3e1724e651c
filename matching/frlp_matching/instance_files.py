"""Opening and saving instances, as JSON or as tables. docs/how-to/algorithms.md describes both."""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from frlp_matching.instance import Instance, build_instance
from frlp_matching.instance_json import from_json
from frlp_matching.instance_tables import COLUMNS, LAYOUT, from_table
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, naming
from frlp_models.io.csv_files import csv_text
from frlp_models.io.earlier_proofs import write_output
from frlp_models.io.files import PathLike, check_writable
from frlp_models.io.json_files import naming_faults
from frlp_models.io.tables import Note, find_table, no_note, read_content


def read_instance(path: PathLike, budget: Budget | None = None, note: Note = no_note) -> Instance:
    budget = budget or Budget()
    content = read_content(path, budget)
    named_json = Path(path).suffix.lower() == ".json"
    if isinstance(content, str) and (named_json or re.match(r"\s*\{", content)):
        with naming_faults(path):
            vertices, edges = from_json(content, budget, note)
    else:
        vertices, edges = from_table(find_table(path, content, LAYOUT, budget, note), budget)
    with naming(path):
        return build_instance(vertices, edges, budget)


def check_instance_path(path: PathLike) -> None:
    if Path(path).suffix.lower() not in (".json", ".csv"):
        raise InputError(f"cannot write {path}: an instance's name ends in .json or .csv")
    check_writable(path)


def write_instance(instance: Instance, path: PathLike) -> None:
    """Save a generated instance, whose names are single words and whose times are integers."""
    check_instance_path(path)
    as_json = Path(path).suffix.lower() == ".json"
    write_output(path, _json_text(instance) if as_json else _table_text(instance))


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
    return csv_text(COLUMNS, rows)
