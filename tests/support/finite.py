"""LPs that several test files use."""

import random
import runpy
from fractions import Fraction
from pathlib import Path

from frlp._api.finite import bound_within
from frlp_models.base.budget import Budget
from frlp_models.finite.lp import Column, FiniteLP, Row
from frlp_solvers.formats.lp_reader import read_lp

ROOT = Path(__file__).parents[2]
SAMPLES = ROOT / "tests" / "samples" / "v1"
PULP_SCRIPTS = sorted([*ROOT.glob("examples/finite/*.py"), *ROOT.glob("tests/cases/pulp/*.py")])
WRITTEN = ROOT / "tests" / "solvers" / "formats" / "written"

# The LPs of the sample certificates.
BRACKET = """Minimize
 cost: 2 x + 3 y - z + 1/2
Subject To
 demand: x + y >= 4
 link: x - 3 z = 1
 spread: -1 <= x - y <= 2
 idle: x + z <= 100
Bounds
 y free
 -2 <= z <= 5
End"""
INFEASIBLE = "Maximize\n x\nSubject To\n below: x + y <= 1\n above: x - y >= 1.00000005\nEnd"
UNBOUNDED = "Maximize\n x + y\nSubject To\n near: x - 2 y <= 1\n start: x + y >= 3\nEnd"


def parse(text, name="test"):
    return read_lp(text, name, Budget()).lp


def prove(lp, **options):
    return bound_within(parse(lp) if isinstance(lp, str) else lp, Budget(), **options)


def outcome(result):
    return result.verdict, result.lower, result.upper


def exactly(value):
    return "proved", Fraction(value), Fraction(value)


def example(name, k):
    """An LP of examples/indexed, expanded by plain loops in PuLP."""
    (path,) = (path for path in PULP_SCRIPTS if path.stem == name)
    return runpy.run_path(str(path))["build"](k)


def random_lp(seed):
    """Small, with every kind of end. By seed: plain, degenerate, badly scaled or nearly tied."""
    rng, style = random.Random(seed), seed % 4
    n, m = rng.randint(1, 7), rng.randint(1, 8)
    spread = 14 if style == 2 else 0

    def number():
        return Fraction(
            rng.randint(-2, 2) if style == 1 else rng.randint(-9, 9), rng.choice([1, 3])
        )

    def scale():
        return Fraction(10) ** rng.randint(-spread, spread)

    def ends(value, unit):
        """Mostly around the value, so that most of the LPs are feasible."""
        below, above = (unit * rng.choice([0, 0, 0 if style == 1 else 1, 2]) for _ in range(2))
        if style == 3:
            value += Fraction(rng.randint(-1, 1), 10 ** rng.choice([9, 13, 30]))
        if rng.random() < 0.04:
            value += 3 * unit
        low, high = value - below, value + above
        return rng.choice([(low, None), (None, high), (low, high), (low, None), (None, high)])

    units = [scale() for _ in range(n)]
    point = [number() * unit for unit in units]

    def terms():
        values = {j: number() / units[j] for j in range(n) if rng.random() < 0.7}
        return {j: a * (scale() if rng.random() < 0.2 else 1) for j, a in values.items() if a}

    columns = [
        Column(f"x{j}", *((None, None) if rng.random() < 0.2 else ends(point[j], units[j])))
        for j in range(n)
    ]
    rows = []
    for i in range(m):
        unit = scale()
        copied = rows and rng.random() < 0.2
        row = {j: a * unit for j, a in (rng.choice(rows).terms if copied else terms()).items()}
        rows.append(
            Row(f"r{i}", row, *ends(sum(a * point[j] for j, a in row.items()) + Fraction(0), unit))
        )
    sense = rng.choice(["maximize", "minimize"])
    return FiniteLP(f"random-{seed}", sense, columns, rows, terms(), number())
