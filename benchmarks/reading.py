"""A table of docs/reference/performance.md: python benchmarks/reading.py [WORD]

Each file is read by a process of its own, whose processor time and peak memory are shown.
"""

import gzip
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, repeat
from pathlib import Path

import openpyxl
from meter import Meter, measured

from frlp._api.saved import open_saved
from frlp_matching.families import generate
from frlp_matching.instance_files import read_instance, write_instance
from frlp_models.base.errors import InputError
from frlp_models.io.function_tables import read_functions

Writer = Callable[[Path], None]


def packed(*parts: Iterable[str]) -> Writer:
    def write(path: Path) -> None:
        with gzip.open(path, "wt", compresslevel=1) as file:
            file.writelines(chain(*parts))

    return write


def flood(start: str, unit: str, mebibytes: int = 255) -> Writer:
    return packed([start], repeat(unit * (2**20 // len(unit)), mebibytes))


def vertices(count: int, as_json: bool) -> Writer:
    if not as_json:
        rows = (f"v{i},{i},{i + 1},\n" for i in range(count))
        return packed(["vertex,arrival,deadline,neighbours\n"], rows)
    entry = '{"name": "v%d", "arrival": %d, "deadline": %d}'
    entries = ("," * (i > 0) + entry % (i, i, i + 1) for i in range(count))
    return packed(['{"edges": [], "vertices": ['], entries, ["]}"])


def triangle(path: Path) -> None:
    write_instance(generate("upper-triangular", 4898), path)


def knots(cells: int) -> Iterator[str]:
    yield "x,h\n"
    yield from (f"{i}/{cells},{i / cells:.9f}\n" for i in range(cells + 1))


def workbook(cells: int, path: Path) -> None:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    sheet.append(["x", "h"])
    for i in range(cells + 1):
        sheet.append([i / cells, i / cells])
    book.save(path)


CASES: dict[str, tuple[Callable[[Path], object], Writer]] = {
    "certificate of 1,025 MiB.json": (open_saved, flood("", " ", 1025)),
    "certificate of empty lists.json": (open_saved, flood("[", "[],")),
    "certificate of zeros.json": (open_saved, flood("[", "0,")),
    "instance of empty lists.json": (read_instance, flood('{"edges": [', "[],")),
    "instance of 25 million of them.json": (read_instance, flood('{"edges": [', "[],", 72)),
    "1,000,001 vertices.json": (read_instance, vertices(1_000_001, as_json=True)),
    "1,000,001 vertices.csv": (read_instance, vertices(1_000_001, as_json=False)),
    "table of empty lines.csv": (read_functions, flood("x,h", "\n")),
    "table of commas.csv": (read_functions, flood("x,h\n", "," * 999 + "\n")),
    "100,001 cells.csv": (read_functions, packed(knots(100_001))),
    "1,900,000 cells.csv": (read_functions, packed(knots(1_900_000))),
    "100,000 cells.csv": (read_functions, packed(knots(100_000))),
    "100,000 cells.xlsx": (read_functions, partial(workbook, 100_000)),
    "1,000,000 vertices.json": (read_instance, vertices(1_000_000, as_json=True)),
    "1,000,000 vertices.csv": (read_instance, vertices(1_000_000, as_json=False)),
    "11,997,651 edges.json": (read_instance, triangle),
    "11,997,651 edges.csv": (read_instance, triangle),
}


def attempt(meter: Meter, read: Callable[[Path], object], path: Path) -> tuple[str, float]:
    start = time.process_time()
    with meter.stage("reading"):
        try:
            read(path)
            outcome = "read"
        except InputError as error:
            outcome = f"refused{str(error).removeprefix(str(path))}"
    return outcome, time.process_time() - start


def main(word: str = "") -> None:
    print("| File | Outcome | CPU time | Peak memory |\n|---|---|---|---|")
    for name, (read, write) in CASES.items():
        if word not in name:
            continue
        with tempfile.TemporaryDirectory() as folder:
            write(Path(folder, name))
            meter = measured(attempt, read, Path(folder, name))
        outcome, seconds = meter.value
        print(f"| {name} | {outcome} | {seconds:.1f} s | {meter.megabytes['reading']:.0f} MB |")


if __name__ == "__main__":
    main(*sys.argv[1:])
