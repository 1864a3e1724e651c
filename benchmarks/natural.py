"""Certify seeded natural models with default settings, and list those that go wrong.

python benchmarks/natural.py [FIRST_SEED [COUNT]]
"""

import statistics
import sys
import time
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "tests"))

from support.natural_models import natural_model, shortfall

ALLOWED_SHORTFALL = 1e-3


def main(first: int = 0, count: int = 500) -> int:
    seconds, losses, undecided = [], [], 0
    for seed in range(first, first + count):
        start = time.process_time()
        result, lost = shortfall(natural_model(seed), time_limit=600)
        seconds.append(time.process_time() - start)
        if lost is None:
            undecided += 1
            print(f"seed {seed}: {result.verdict}: {result.reason}", flush=True)
            continue
        losses.append(lost)
        if lost > ALLOWED_SHORTFALL or seconds[-1] > 20:
            print(f"seed {seed}: {lost:.1e} short, in {seconds[-1]:.0f} s", flush=True)
    short = sum(lost > ALLOWED_SHORTFALL for lost in losses)
    print(f"{count} models: {undecided} undecided, {short} over {ALLOWED_SHORTFALL:g} short")
    print(f"largest shortfall {max(losses, default=0):.1e}")
    print(f"processor seconds: median {statistics.median(seconds):.1f}, most {max(seconds):.0f}")
    return int(bool(undecided or short))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
