"""How processor time grows with the size of a model, as a table for docs/reference/performance.md.

Each family is run at two sizes, with no options. It exits with 1 if a model is not proved, or if
ten times the size costs `certify` over 12 times the time.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from meter import Meter, measured, print_row, run_command

sys.path.append(str(Path(__file__).parents[1] / "tests"))

SMALL = {"constraints": 50, "functions": 5, "scalars": 200, "places": 50, "terms": 50}
GROWTH = 10
ALLOWED_GROWTH = 12


class Seconds(NamedTuple):
    certify: float  # from the model's first line to the certificate
    verify: float
    stand_alone: float


def timed(meter: Meter, family: str, size: int) -> Seconds:
    import frlp
    from support import size_families

    frlp.certify("water-filling", n=2)  # so that no model pays for the imports
    with tempfile.TemporaryDirectory() as folder, meter.stage("all"):
        certificate, checker = Path(folder, "certificate.json"), Path(folder, "check.py")
        start = time.process_time()
        result = frlp.certify(getattr(size_families, family)(size))
        result.save(certificate)
        certified = time.process_time()
        again = frlp.verify(certificate)
        verified = time.process_time()
        checker.write_text(run_command(sys.executable, "-m", "frlp", "checker").output)
        alone = run_command(sys.executable, "-I", "-S", checker, certificate)
    if not result.verdict == again.verdict == alone.output.splitlines()[-1] == "proved":
        raise RuntimeError(f"{size} {family} are not proved by both checkers")
    return Seconds(certified - start, verified - certified, alone.seconds)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", help=f"any of {', '.join(SMALL)}; all by default")
    families = parser.parse_args().families or list(SMALL)
    print_row("Family", "Sizes", "`certify`", "`verify`", "Stand-alone checker", "Peak memory")
    print_row(*["---"] * 6)
    growths = []
    for family in families:
        sizes = SMALL[family], GROWTH * SMALL[family]
        small, large = (measured(timed, family, size) for size in sizes)
        pairs = list(zip(small.value, large.value, strict=True))
        growths.append(large.value.certify / small.value.certify)
        times = (f"{a:.2f} s → {b:.1f} s, {b / a:.1f} times" for a, b in pairs)
        print_row(family, f"{sizes[0]} → {sizes[1]:,}", *times, f"{large.megabytes['all']:.0f} MB")
    return int(max(growths) > ALLOWED_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
