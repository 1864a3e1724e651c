"""What `frlp certify` proves on knots that it places itself, and in how much processor time.

python benchmarks/defaults.py [--beside CHECKOUT] [--stand-alone] [JOB ...]

A job is a model and its options, in one argument. With none, those of docs/knots.md are run.
"""

import argparse
import json
import os
import sys
import tempfile
from fractions import Fraction
from pathlib import Path

from meter import Run, print_row, run_command

ROOT = Path(__file__).parents[1]
MODEL_FOLDERS = ROOT / "tests" / "cases" / "models", ROOT / "examples" / "models"
SOURCE_FOLDERS = ".", "lp_models", "solvers", "certify", "matching"
JOBS = [
    "square",
    "tight-integral",
    "root",
    "exp-zero",
    "step",
    "smoothness",
    "two-secretaries",
    "greedy-integrated",
    "measured-integrated",
    "measured-greedy",
    "growth",
    "prophet",
    "five-points",
    "general-arrival",
    "history-pricing",
    "lemma-4.4 --gap 1e-7",
    "lemma-3.6 --gap 1e-6",
]


def certify(checkout: Path, job: str, certificate: Path) -> Run:
    """Runs the frlp of this checkout, whichever is installed."""
    name, *options = job.split()
    files = (folder / f"{name}.py" for folder in MODEL_FOLDERS)
    model = next((file for file in files if file.exists()), name)
    sources = os.pathsep.join(str(checkout / folder) for folder in SOURCE_FOLDERS)
    frlp = "env", f"PYTHONPATH={sources}", sys.executable, "-P", "-m", "frlp"
    return run_command(*frlp, "certify", model, *options, "--json", "-o", certificate)


def cells_of(run: Run) -> list[str]:
    result = json.loads(run.output)
    sides = (result[side] for side in ("lower", "upper"))
    bounds = " to ".join(f"{float(Fraction(side)):.8f}" for side in sides if side is not None)
    if result["verdict"] != "proved":
        bounds = f"{result['verdict']} {bounds}"
    return [bounds, f"{run.seconds:.1f} s, {run.megabytes:.0f} MB"]


def checked_alone(certificate: Path) -> str:
    checker = certificate.with_suffix(".py")
    checker.write_text(run_command(sys.executable, "-m", "frlp", "checker").output)
    run = run_command(sys.executable, "-I", "-S", checker, certificate)
    verdict = run.output.splitlines()[-1].split(":")[0] if run.output else "no certificate"
    return f"{verdict}, {run.seconds:.1f} s"


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("jobs", nargs="*", default=JOBS)
    parser.add_argument("--beside", type=Path, help="another checkout, to run each job in too")
    parser.add_argument("--stand-alone", action="store_true", help="check each certificate again")
    arguments = parser.parse_args()
    for job in arguments.jobs:
        with tempfile.TemporaryDirectory() as scratch:
            certificate = Path(scratch, "certificate.json")
            cells = cells_of(certify(ROOT, job, certificate))
            if arguments.stand_alone:
                cells.append(checked_alone(certificate))
            if arguments.beside:
                cells += cells_of(certify(arguments.beside, job, certificate))
        print_row(f"`{job}`", *cells)


if __name__ == "__main__":
    main()
