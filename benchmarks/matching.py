"""Time and memory of `frlp simulate`, the hard families at full size, and the manual's figure.

python benchmarks/matching.py [speed | families | figure]
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import frlp
from frlp._api.simulation_functions import certified_pricing
from frlp._plots.comparison import comparison_figure
from frlp._plots.figures import save_figure
from frlp_matching.algorithms import ALGORITHMS
from frlp_matching.audit import audit
from frlp_matching.comparison import compare_within
from frlp_matching.families import groups, random_lifetimes, upper_triangular
from frlp_matching.online import play
from frlp_matching.ranking import Ranking
from frlp_matching.settings import Settings
from frlp_matching.water_filling import WaterFilling
from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from frlp_models.functions.piecewise import PiecewiseLinear

SECONDS, MEGABYTES, MOST_GROWTH = 60, 2000, 15
FIGURE = Path(__file__).parents[1] / "docs" / "images" / "hard-families.png"
IDENTITY = PiecewiseLinear(Grid.even(1).knots, Grid.even(1).knots)


def measure(*arguments: object) -> tuple[str, float, float]:
    """The output, seconds and peak megabytes of one command, from its start to its exit."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "frlp", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(command)}")
    unit = 1 if sys.platform == "darwin" else 1024
    return output, time.perf_counter() - start, usage.ru_maxrss * unit / 1e6


def speed(folder: Path) -> bool:
    def simulate(algorithm: str, family: str) -> None:
        instance, certificate = folder / "instance.json", folder / f"{algorithm}.json"
        if not certificate.exists():
            frlp.certify(algorithm).save(certificate)
        counts = measure("generate", *family.split(), "-o", instance)[0].split(": ")[-1].strip()
        output, seconds, megabytes = measure(
            "simulate", algorithm, instance, "--functions", certificate, "--json"
        )
        print(f"{algorithm:<21}{family:<45}{counts:<36}{seconds:5.1f} s {megabytes:6.0f} MB")
        passed.append(seconds < SECONDS and megabytes < MEGABYTES)
        passed.append(json.loads(output)["consistent"])

    passed: list[bool] = []
    for algorithm in "water-filling", "eager-water-filling":
        simulate(algorithm, "random --size 101000 --degree 20")
        simulate(algorithm, "groups --size 90")
    simulate("balanced-ranking", "random-bipartite --size 200 --degree 20")
    simulate("balanced-ranking", "upper-triangular --size 100")
    for algorithm in "water-filling", "eager-water-filling":
        passed.append(growth(algorithm, folder / f"{algorithm}.json") < MOST_GROWTH)
    return all(passed)


def growth(name: str, certificate: Path) -> float:
    """What ten times the edges cost in the run and its audit, without the fixed cost of a start."""
    functions, seconds = frlp.verify(certificate).functions, []
    for count in 10_100, 101_000:
        instance = random_lifetimes(count, 20, seed=0)
        start = time.process_time()
        audit(ALGORITHMS[name], instance, functions, None, Settings(), Budget())
        seconds.append(time.process_time() - start)
    small, large = seconds
    print(
        f"{name:<21}ten times the edges: {small:.2f} s to {large:.2f} s, {large / small:.1f} times"
    )
    return large / small


def layered_ratio(k: int, m: int, samples: int) -> float:
    """Ranking on the layered family, event by event, as its edges would not fit in memory."""
    ranking = Ranking(IDENTITY, samples, np.random.SeedSequence(0))
    for v in range(2 * k * m):
        ranking.arrive(v, [])
    for layer in range(m):
        following = list(range((layer + 1) * k, min(layer + 2, m) * k))
        for u in range(layer * k, (layer + 1) * k):
            ranking.leave(u, [*following, k * m + u])
            # A leaf has no other edge, so its deadline may as well come now.
            ranking.leave(k * m + u, [])
    return float(ranking.sizes.mean()) / (k * m)


def families() -> None:
    for name, instance in [("upper-triangular 1000", upper_triangular(1000))] + [
        (f"groups {k}", groups(k, k)) for k in (10, 30, 60)
    ]:
        water = WaterFilling(IDENTITY.knots, IDENTITY.values, float)
        play(water, instance, False, Budget())
        # Each of these families has a perfect matching.
        print(f"water-filling  {name:<24}{2 * water.size / len(instance.vertices):.6f}", flush=True)
    for k, m, samples in (100, 1000, 20), (500, 2000, 2):
        print(
            f"ranking        {f'layered {k} {m}':<24}{layered_ratio(k, m, samples):.4f}", flush=True
        )


def figure() -> None:
    comparisons = [
        compare_within(
            "layered", [2, 4, 8, 16, 32], None, certified_pricing, Settings(4000), Budget()
        ),
        compare_within(
            "groups", [2, 4, 8, 16, 32], None, certified_pricing, Settings(4000), Budget()
        ),
    ]
    for comparison in comparisons:
        print(comparison.family, comparison.members[-1])
    save_figure(comparison_figure(comparisons), FIGURE)


if __name__ == "__main__":
    if sys.argv[1:] == ["families"]:
        families()
    elif sys.argv[1:] == ["figure"]:
        figure()
    elif sys.argv[1:] in ([], ["speed"]):
        with tempfile.TemporaryDirectory() as scratch:
            sys.exit(0 if speed(Path(scratch)) else "a target was missed")
    else:
        sys.exit(__doc__)
