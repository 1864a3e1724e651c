"""The table of docs/finite-lps.md: python benchmarks/finite.py"""

import json
import runpy
import time
from fractions import Fraction
from pathlib import Path

import frlp

EXAMPLES = Path(__file__).parents[1] / "examples" / "finite"
SIZES = {
    "balance": (100, 500),
    "secretary": (5, 300),
    "facility_location": (10, 20, 50),
    "ranking_random_order": (5, 10, 20),
}


def main() -> None:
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
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
