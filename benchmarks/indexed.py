"""The table of LPs with indices in docs/reference/performance.md, in processor time.

python benchmarks/indexed.py                      each model at its own size
python benchmarks/indexed.py delay 400            one model, at this k
python benchmarks/indexed.py delay 400 FILE       and keep its certificate

It exits with 1 if a certificate is not proved, is over 10 MB, or takes over 20 s to verify.
"""

import json
import sys
import tempfile
import time
from pathlib import Path

from meter import print_row, run_command

import frlp
from frlp._api.subjects import load_any
from frlp_models.base.budget import Budget
from frlp_models.statement.bound_text import bracket_decimals
from frlp_solvers.indexed.expansion import expanded
from frlp_solvers.indexed.rounding import roughly

ROOT = Path(__file__).parents[1]
FOLDERS = "examples/indexed", "tests/cases/indexed"
MODELS = {file.stem: file for folder in FOLDERS for file in (ROOT / folder).glob("*.py")}
SIZES = {"secretary": 5, "facility_location": 50, "delay": 100, "bernstein": 400}
MOST_MEGABYTES, MOST_SECONDS = 10, 20


def measure(name: str, k: int, certificate: Path) -> bool:
    """Prints a row of the table, and says whether the certificate is within the limits."""
    model = MODELS[name]
    start = time.process_time()
    expansion = expanded(load_any(model, {"k": k}).statement, Budget())
    rows = list(roughly(expansion.lp).finite(name, "maximize").rows)
    count, built = len(rows), time.process_time()
    del rows, expansion
    result = frlp.certify(model, parameters={"k": k})
    certified = time.process_time()
    result.save(certificate)
    check = run_command(sys.executable, "-m", "frlp", "verify", certificate, "--json")
    megabytes = certificate.stat().st_size / 1e6
    print_row(
        f"`{name}`",
        str(k),
        f"{count:,}",
        *bracket_decimals(result.lower, result.upper),
        f"{built - start:.2f} s",
        f"{certified - built:.1f} s",
        f"{check.seconds:.1f} s",
        f"{megabytes:.3f} MB",
    )
    is_proved = json.loads(check.output)["verdict"] == "proved"
    return is_proved and megabytes < MOST_MEGABYTES and check.seconds < MOST_SECONDS


def main(name: str | None = None, k: str | None = None, keep: str | None = None) -> int:
    sizes = SIZES if name is None else {name: int(k or SIZES[name])}
    header = "Model", "k", "Rows", "Lower", "Upper", "Building the rows", "`certify`", "`verify`"
    print_row(*header, "Certificate")
    print_row(*["---"] * (len(header) + 1))
    with tempfile.TemporaryDirectory() as scratch:
        passed = [
            measure(model, size, Path(keep or f"{scratch}/{model}.json"))
            for model, size in sizes.items()
        ]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
