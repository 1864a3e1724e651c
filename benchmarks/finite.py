"""The tables of finite LPs in docs/reference/performance.md, in processor time.

python benchmarks/finite.py examples
python benchmarks/finite.py delay 200          from IPX's solution file, and with no solution
python benchmarks/finite.py reach 400 800      the upper bound alone, with no solution
python benchmarks/finite.py rows 2000000       an LP of so many rows, with its solution
python benchmarks/finite.py wrong              solutions of another LP, or with signs flipped
python benchmarks/finite.py wide               300,000 columns, with bounds written as rows
python benchmarks/finite.py files A.mps ...    beside SoPlex's exact mode, if it is installed

With FRLP_BESIDE set to another checkout, `reach` and `files` run its frlp too.
"""

import json
import os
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
import numpy as np
from default_runs import SOURCE_FOLDERS
from meter import Run, print_row, run_command
from planted import Planted

import frlp
from frlp._api.finite_export import export_finite

BESIDE = os.environ.get("FRLP_BESIDE")
ROOT = Path(__file__).parents[1]
# The LPs of examples/indexed, expanded by plain loops in PuLP.
SCRIPTS = {
    path.stem: path
    for folder in ("examples/finite", "tests/cases/pulp")
    for path in (ROOT / folder).glob("*.py")
}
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
        build = runpy.run_path(str(SCRIPTS[name]))["build"]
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


def run_frlp(*arguments: str | Path, checkout: str | None = None) -> Run:
    """A whole command, with starting Python and writing the certificate."""
    folders = [str(Path(checkout, folder)) for folder in SOURCE_FOLDERS] if checkout else []
    program = f"import sys; sys.path[:0] = {folders}; from frlp._cli import main; main()"
    return run_command(sys.executable, "-c", program, *arguments, "--json")


def answer_of(run: Run) -> dict:
    return json.loads(run.output.splitlines()[-1])  # an older checkout lets HiGHS print a banner


def delay_file(folder: Path, size: str, growth: float | None = None) -> Path:
    build = runpy.run_path(str(SCRIPTS["delay"]))["build"]
    if growth:
        build.__globals__["G"] = growth
    path = folder / f"delay-{size}-{growth}.lp"
    export_finite(build(int(size)), path)
    return path


def by_ipx(path: Path) -> tuple[highspy.Highs, float]:
    """Solved at HiGHS's default tolerances, with no crossover, and the time of the solve alone."""
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    for option in ("threads", 1), ("solver", "ipx"), ("run_crossover", "off"):
        highs.setOptionValue(*option)
    start = time.process_time()
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise SystemExit(f"HiGHS did not solve {path}")
    return highs, time.process_time() - start


def delay(folder: Path, size: str = "200") -> None:
    path, solution = delay_file(folder, size), folder / "ipx.sol"
    highs, theirs = by_ipx(path)
    highs.writeSolution(str(solution), 0)
    runs = {
        (start, side): run_frlp(
            "bound", path, "--side", side, *options, "-o", folder / f"{side}{len(options)}.json"
        )
        for start, options in (("IPX's file", ["--solution", solution]), ("No solution", []))
        for side in ("upper", "both")
    }
    # The optimum is no less than the best lower bound that is proved.
    least = max(Fraction(answer_of(run)["lower"] or 0) for run in runs.values())
    print(f"IPX takes {theirs:.1f} s. The optimum is at least {float(least):.12f}.\n")
    print("| Start | Sides | Upper bound, above the optimum | `frlp` | Share of IPX's time |")
    print("|---|---|---|---|---|")
    for (start, side), run in runs.items():
        excess = float(Fraction(answer_of(run)["upper"]) - least)
        print_row(
            start, side, f"{excess:.0e}", f"{run.seconds:.1f} s", f"{run.seconds / theirs:.2f}"
        )


def reach(folder: Path, *sizes: str) -> None:
    print("| N | Upper bound | Time | Memory | Beside | Ratio |\n|---|---|---|---|---|---|")
    for size in sizes or ("400",):
        command = "bound", delay_file(folder, size), "--side", "upper", "-o"
        run, others = run_frlp(*command, folder / f"{size}.json"), ["", ""]
        if BESIDE:
            seconds = run_frlp(*command, folder / f"{size}-beside.json", checkout=BESIDE).seconds
            others = [f"{seconds:.0f} s", f"{seconds / run.seconds:.1f}"]
        upper = float(Fraction(answer_of(run)["upper"]))
        print_row(
            size, f"≈ {upper:.9f}", f"{run.seconds:.0f} s", f"{run.megabytes:,.0f} MB", *others
        )


def rows(folder: Path, count: str = "2000000") -> None:
    path, solution, certificate = (folder / name for name in ("a.lp", "a.sol", "a.json"))
    planted = Planted(int(count))
    for name, lines in (path, planted.lp_lines()), (solution, planted.solution_lines()):
        with name.open("w") as file:
            file.writelines(lines)
    print("| Command | Width, relative | CPU time | Memory |\n|---|---|---|---|")
    for command in (
        ["bound", path, "--solution", solution, "-o", certificate],
        ["verify", certificate],
    ):
        run = run_frlp(*command)
        lower, upper = (Fraction(answer_of(run)[side]) for side in ("lower", "upper"))
        if not lower <= planted.optimum <= upper:
            raise SystemExit(f"the bounds miss the optimum: {run.output}")
        width = float((upper - lower) / planted.optimum)
        print_row(
            f"`{command[0]}`", f"{width:.0e}", f"{run.seconds:.0f} s", f"{run.megabytes:,.0f} MB"
        )
    lp_size, proof_size = (f"{name.stat().st_size / 1e6:,.0f} MB" for name in (path, certificate))
    print(f"\nThe LP has {lp_size}, and its certificate {proof_size}.")


def wrong(folder: Path, size: str = "140") -> None:
    """At this size frlp keeps to the solution that it is given, and does not solve afresh."""
    path = delay_file(folder, size)
    right, other = (by_ipx(each)[0].getSolution() for each in (path, delay_file(folder, size, 2.5)))
    values, duals = np.array(right.col_value), np.array(right.row_dual)
    signs = np.random.default_rng(0).choice([1, -1], len(duals))
    solutions = {
        "The right one": (values, duals),
        "All duals negated": (values, -duals),
        "Half of the duals negated": (values, signs * duals),
        "All values negated": (-values, duals),
        "That of the LP with G = 2.5": other,
    }
    print("| Solution | Lower bound | Upper bound |\n|---|---|---|")
    results = {name: frlp.bound(path, solution=solution) for name, solution in solutions.items()}
    for name, result in results.items():
        print_row(name, f"{float(result.lower):.9f}", f"{float(result.upper):.9f}")
    if max(r.lower for r in results.values()) > min(r.upper for r in results.values()):
        raise SystemExit("a bound is false")


def wide(folder: Path, columns: str = "300000") -> None:
    path, certificate = folder / "wide.lp", folder / "wide.json"
    with path.open("w") as file:
        file.writelines(wide_lp(int(columns), rows=300))
    print("| Command | Verdict | Width | CPU time | Memory |\n|---|---|---|---|---|")
    for command in ["bound", path, "-o", certificate], ["verify", certificate]:
        run = run_frlp(*command)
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
    print("| File | Verdict | Width | `frlp` | Width, beside | Time, beside | SoPlex, exact |")
    print("|---|---|---|---|---|---|---|")
    soplex, totals = shutil.which("soplex"), np.zeros(3)

    def cells(times: np.ndarray, width_beside: str = "") -> list[str]:
        ours, *others = (f"{seconds:.1f} s" if seconds else "absent" for seconds in times)
        return [ours, width_beside, *others]

    for number, path in enumerate(paths):
        run = run_frlp("bound", path, "-o", folder / f"{number}.json")
        beside = BESIDE and run_frlp(
            "bound", path, "-o", folder / f"{number}b.json", checkout=BESIDE
        )
        exact = soplex and run_command(soplex, *SOPLEX_EXACT, path)
        if exact and "problem is solved" not in exact.output:
            raise SystemExit(f"SoPlex did not solve {path}")
        times = np.array([each.seconds if each else 0 for each in (run, beside, exact)])
        totals += times
        width_beside = verdict_and_width(beside)[1] if beside else ""
        print_row(f"`{Path(path).name}`", *verdict_and_width(run), *cells(times, width_beside))
    print_row("All", "", "", *cells(totals))


def verdict_and_width(run: Run) -> tuple[str, str]:
    result = answer_of(run)
    if None in (result["lower"], result["upper"]):
        return result["verdict"], "one side" if result["verdict"] == "proved" else ""
    width = Fraction(result["upper"]) - Fraction(result["lower"])
    return result["verdict"], f"{float(width):.0e}" if width else "0"


if __name__ == "__main__":
    tables = {each.__name__: each for each in (examples, delay, reach, rows, wrong, wide, files)}
    table, *arguments = sys.argv[1:] or ["examples"]
    if table not in tables:
        raise SystemExit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        tables[table](Path(scratch), *arguments)
