"""The tables of docs/finite-lps.md, in processor time.

python benchmarks/finite.py examples
python benchmarks/finite.py delay 100 200      beside HiGHS in floats
python benchmarks/finite.py wide               300,000 columns, with bounds written as rows
python benchmarks/finite.py files A.mps ...    beside SoPlex's exact mode, if it is installed
"""

import json
import random
import runpy
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

import highspy
from meter import Run, print_row, run_command

import frlp
from frlp._api.finite_export import export_finite

EXAMPLES = Path(__file__).parents[1] / "examples" / "finite"
SIZES = {
    "balance": (100, 500),
    "secretary": (5, 300),
    "facility_location": (10, 20, 50),
    "ranking_random_order": (5, 10, 20),
}
SOPLEX_EXACT = [
    "--readmode=1",
    "--solvemode=2",
    "--int:syncmode=1",
    "--int:checkmode=2",
    "-f0",
    "-o0",
]


def examples(_: Path) -> None:
    print("| Example | k | Rows × columns | Optimum | Width | Certificate | CPU time |")
    print("|---|---|---|---|---|---|---|")
    for name, sizes in SIZES.items():
        build = runpy.run_path(str(EXAMPLES / f"{name}.py"))["build"]
        for k in sizes:
            problem = build(k)
            start = time.process_time()
            result = frlp.bound(problem)
            seconds = time.process_time() - start
            if result.lower is None or result.upper is None:
                raise SystemExit(f"{name} at k = {k} lacks a side: {result}")
            width = result.upper - result.lower
            if width > Fraction(1, 10**8):
                raise SystemExit(f"{name} at k = {k} is too wide: {result}")
            cells = [
                f"`{name}.py`",
                str(k),
                f"{problem.numConstraints():,} × {problem.numVariables():,}",
                f"≈ {float(result.lower):.9f}",
                f"{float(width):.0e}" if width else "0",
                f"{len(json.dumps(result.certificate)) / 1000:,.0f} kB",
                f"{seconds:.1f} s",
            ]
            print_row(*cells)


def delay(folder: Path, *sizes: str) -> None:
    """Our time runs from the PuLP problem to the saved certificate. HiGHS's is its solve alone."""
    print("| N | Sides | Upper bound | Above HiGHS's optimum | `frlp` | HiGHS | Ratio |")
    print("|---|---|---|---|---|---|---|")
    build = runpy.run_path(str(EXAMPLES / "delay.py"))["build"]
    for size in sizes or ("100", "200"):
        problem = build(int(size))
        export_finite(problem, folder / "delay.mps")
        _, inside = by_highs(folder / "delay.mps", crossover="off")
        optimum, to_vertex = by_highs(folder / "delay.mps", crossover="on")
        for side, theirs in ("upper", inside), ("both", to_vertex):
            start = time.process_time()
            result = frlp.bound(problem, side=side)
            result.save(folder / "delay.json")
            ours = time.process_time() - start
            if result.upper is None or (side == "both" and result.lower is None):
                raise SystemExit(f"N = {size} lacks a side: {result}")
            upper = float(result.upper)
            times = f"{ours:.1f} s", f"{theirs:.1f} s", f"{ours / theirs:.2f}"
            print_row(size, side, f"≈ {upper:.9f}", f"{upper - optimum:.0e}", *times)


def by_highs(path: Path, crossover: str) -> tuple[float, float]:
    """The optimum by the interior-point method at its default tolerances, and the time."""
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    for option in ("threads", 1), ("solver", "ipx"), ("run_crossover", crossover):
        highs.setOptionValue(*option)
    start = time.process_time()
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise SystemExit(f"HiGHS did not solve {path}")
    return highs.getObjectiveValue(), time.process_time() - start


def wide(folder: Path, columns: str = "300000") -> None:
    path, certificate = folder / "wide.lp", folder / "wide.json"
    with path.open("w") as file:
        file.writelines(wide_lp(int(columns), rows=300))
    print("| Command | Verdict | Width | CPU time | Memory |\n|---|---|---|---|---|")
    for command in ["bound", path, "-o", certificate], ["verify", certificate]:
        run = run_command(sys.executable, "-m", "frlp", *command, "--json")
        verdict, width = verdict_and_width(run)
        print_row(
            f"`{command[0]}`", verdict, width, f"{run.seconds:.0f} s", f"{run.megabytes:,.0f} MB"
        )


def wide_lp(columns: int, rows: int) -> Iterator[str]:
    """A packing LP. Each column is free, is in three real rows, and has two rows for its bounds."""
    rng = random.Random(0)
    terms: list[list[str]] = [[] for _ in range(rows)]
    yield "Maximize\n"
    for j in range(columns):
        yield f" + {rng.randint(1, 9999) / 1000} x{j}\n"
        for i in rng.sample(range(rows), 3):
            terms[i].append(f" + {rng.randint(1, 99) / 10} x{j}\n")
    yield "Subject To\n"
    yield from (f"{''.join(row)} <= {len(row)}\n" for row in terms)
    yield from (f" - x{j} <= 0\n x{j} <= 1\n" for j in range(columns))
    yield "Bounds\n"
    yield from (f" x{j} free\n" for j in range(columns))
    yield "End\n"


def files(folder: Path, *paths: str) -> None:
    """Whole commands. Ours includes starting Python, and checking and writing the certificate."""
    print("| File | Verdict | Width | `frlp` | SoPlex, exact |\n|---|---|---|---|---|")
    soplex, ours, theirs = shutil.which("soplex"), [], []

    def cells(times: slice) -> list[str]:
        return [f"{sum(ours[times]):.1f} s", f"{sum(theirs[times]):.1f} s" if soplex else "absent"]

    for path in paths:
        run = run_command(sys.executable, "-m", "frlp", "bound", path, "--json", "-o", folder / "a")
        ours.append(run.seconds)
        if soplex:
            exact = run_command(soplex, *SOPLEX_EXACT, path)
            if "problem is solved" not in exact.output:
                raise SystemExit(f"SoPlex did not solve {path}")
            theirs.append(exact.seconds)
        print_row(f"`{Path(path).name}`", *verdict_and_width(run), *cells(slice(-1, None)))
    print_row("All", "", "", *cells(slice(None)))


def verdict_and_width(run: Run) -> tuple[str, str]:
    result = json.loads(run.output)
    if None in (result["lower"], result["upper"]):
        return result["verdict"], "one side" if result["verdict"] == "proved" else ""
    width = Fraction(result["upper"]) - Fraction(result["lower"])
    return result["verdict"], f"{float(width):.0e}" if width else "0"


if __name__ == "__main__":
    tables = {"examples": examples, "delay": delay, "wide": wide, "files": files}
    table, *arguments = sys.argv[1:] or ["examples"]
    if table not in tables:
        raise SystemExit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        tables[table](Path(scratch), *arguments)
